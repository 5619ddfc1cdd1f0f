//! What the harness holds of one pipe or FIFO of one program.

use std::fs::File;
use std::io;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};

use rustix::fs::{Mode, OFlags};

use crate::exec::os;

pub(super) struct End {
    /// Always open, so that neither the program nor the harness gets SIGPIPE.
    pub reader: File,
    /// Open while the program may be sent more.
    pub writer: Option<File>,
    /// Where it is, if it is a FIFO.
    fifo: Option<PathBuf>,
    /// The program has closed it after opening it for writing, or has ended.
    pub is_closed: bool,
    /// The program has been given the end of the stream.
    pub is_at_eof: bool,
}

impl End {
    fn new(reader: impl Into<OwnedFd>) -> Self {
        Self {
            reader: File::from(reader.into()),
            writer: None,
            fifo: None,
            is_closed: false,
            is_at_eof: false,
        }
    }

    /// A pipe, and the descriptor from which the program reads it.
    pub fn to_program() -> io::Result<(Self, OwnedFd)> {
        let (reader, writer) = io::pipe()?;
        rustix::io::ioctl_fionbio(&writer, true)?;
        let end = Self {
            writer: Some(OwnedFd::from(writer).into()),
            ..Self::new(reader.try_clone()?)
        };
        Ok((end, reader.into()))
    }

    /// A pipe, and the descriptor to which the program writes it.
    pub fn of_program() -> io::Result<(Self, OwnedFd)> {
        let (reader, writer) = io::pipe()?;
        Ok((Self::new(reader), writer.into()))
    }

    /// Makes a FIFO, which the program may open for reading or for writing.
    pub fn fifo(path: PathBuf) -> io::Result<Self> {
        let name = crate::exec::wire::c_string(&path)?;
        // SAFETY: the name is a C string that outlives the call.
        if unsafe { libc::mkfifo(name.as_ptr(), 0o600) } != 0 {
            return Err(io::Error::last_os_error());
        }
        let reader = open(&path, OFlags::RDONLY)?;
        Ok(Self {
            fifo: Some(path),
            ..Self::new(reader)
        })
    }

    pub fn is_fifo(&self) -> bool {
        self.fifo.is_some()
    }

    /// Goes by the descriptor, since the program may have put a link in the FIFO's place.
    fn reopen(&self, access: OFlags) -> Option<File> {
        let file = open(&os::path_to(&self.reader, self.fifo.as_ref()?), access).ok()?;
        let is_fifo =
            |it: std::fs::Metadata| std::os::unix::fs::FileTypeExt::is_fifo(&it.file_type());
        file.metadata().is_ok_and(is_fifo).then_some(file)
    }

    /// Lets a program that is opening the FIFO for reading go on.
    pub fn open_writer(&mut self) {
        self.writer = self.writer.take().or_else(|| self.reopen(OFlags::WRONLY));
    }

    pub fn close_writer(&mut self) {
        if self.writer.take().is_some() {
            self.forget_hang_up();
        }
    }

    /// A FIFO reports for ever that its last writer has left, except to a new reader.
    pub fn forget_hang_up(&mut self) {
        match self.reopen(OFlags::RDONLY) {
            Some(reader) => self.reader = reader,
            None => self.fifo = None,
        }
    }

    pub fn has_unread_bytes(&self) -> bool {
        rustix::io::ioctl_fionread(&self.reader).is_ok_and(|count| count > 0)
    }
}

fn open(path: &Path, access: OFlags) -> io::Result<File> {
    let flags = access | OFlags::NONBLOCK | OFlags::CLOEXEC;
    Ok(rustix::fs::open(path, flags, Mode::empty())?.into())
}
