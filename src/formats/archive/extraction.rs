//! Writes an archive's entries out. Nothing is written outside their folder, no link among them
//! leads out, and they cannot expand past the caps.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::{OpenOptionsExt, symlink};
use std::path::{Path, PathBuf};

use crate::files::MAX_NAME_BYTES;
use crate::files::names::NameEncoding;
use crate::problem::Fault;
use crate::problem::units::{GIB, show_size};

/// The most that an archive may expand to.
pub(in crate::formats) const MAX_BYTES: u64 = 8 * GIB;
pub(super) const MAX_ENTRIES: usize = 500_000;
/// The most parts in an entry's path.
const MAX_DEPTH: usize = 64;

/// How much an archive may expand to.
#[derive(Debug, Clone, Copy, Hash)]
pub(crate) struct Caps {
    pub bytes: u64,
    pub entries: usize,
}

impl Caps {
    pub const LARGEST: Self = Self {
        bytes: MAX_BYTES,
        entries: MAX_ENTRIES,
    };
}

pub(super) enum Item<'a> {
    Folder,
    File {
        content: &'a mut dyn Read,
        size: u64,
        mode: u32,
    },
    /// With the text of its target.
    SymbolicLink(String),
    /// With the name of the earlier entry that it repeats.
    HardLink(String),
    /// A FIFO, a device or the like.
    Special,
}

pub(super) struct Extraction<'a> {
    archive: &'a Path,
    folder: &'a Path,
    pub caps: Caps,
    entries: usize,
    pub bytes: u64,
    /// Where this is set, an entry that can have no place is listed here, with the reason, and the
    /// others are still written.
    pub skipped: Option<Vec<(String, String)>>,
    /// That of the names which are not UTF-8. Where entries may be skipped, it is guessed if unset.
    pub encoding: Option<NameEncoding>,
    /// Writing has failed for a reason that is not the archive's, such as a full disk.
    pub has_machine_failed: bool,
    /// Each name, place and target. They are made last, so that nothing is written through one.
    links: Vec<(String, PathBuf, String)>,
}

impl<'a> Extraction<'a> {
    pub fn new(archive: &'a Path, folder: &'a Path) -> Self {
        Self {
            archive,
            folder,
            caps: Caps::LARGEST,
            skipped: None,
            encoding: None,
            has_machine_failed: false,
            entries: 0,
            bytes: 0,
            links: Vec::new(),
        }
    }

    /// Counts an entry of this size towards the caps; call it before [`Self::add`].
    pub fn count(&mut self, size: u64) -> Result<(), Fault> {
        (self.entries, self.bytes) = (self.entries + 1, self.bytes.saturating_add(size));
        if self.entries > self.caps.entries {
            return Err(self.refuse(format!("it has more than {} entries", self.caps.entries)));
        }
        if self.bytes > self.caps.bytes {
            let (size, cap) = (show_size(self.bytes), show_size(self.caps.bytes));
            return Err(self.refuse(format!(
                "it expands to {size} or more, over the cap of {cap}"
            )));
        }
        Ok(())
    }

    pub fn add(&mut self, name: &str, item: Item) -> Result<(), Fault> {
        let name = name.replace('\\', "/");
        let place = match (self.skipped.is_some(), enclosed(&name)) {
            (false, _) => self.place(&name, &name)?,
            (true, Ok(path)) => self.folder.join(shortened(&path)),
            (true, Err(why)) => {
                self.skip(&name, &format!("it {why}"));
                return Ok(());
            }
        };
        if self.skipped.is_some()
            && matches!(item, Item::File { .. })
            && fs::remove_file(&place).is_ok()
        {
            self.skip(&name, "a later file of this name in the archive is taken");
        }
        let make_parent = || fs::create_dir_all(place.parent().unwrap_or(self.folder));
        let written = match item {
            Item::Folder => fs::create_dir_all(&place),
            Item::File {
                content,
                size,
                mode,
            } => make_parent().and_then(|()| write_file(content, size, mode, &place)),
            Item::SymbolicLink(target) => {
                self.links.push((name.clone(), place.clone(), target));
                make_parent()
            }
            Item::HardLink(original) => {
                let original = self.place(&original.replace('\\', "/"), &name)?;
                make_parent().and_then(|()| fs::hard_link(original, &place))
            }
            Item::Special if self.skip(&name, "it is not a file, a folder or a link") => Ok(()),
            Item::Special => {
                let cause = format!("its entry `{name}` is not a file, a folder or a link");
                return Err(self.refuse(cause));
            }
        };
        written.or_else(|error| self.skip_or_fail(&name, &error))
    }

    /// False if no entry may be skipped.
    fn skip(&mut self, name: &str, why: &str) -> bool {
        let add = |all: &mut Vec<_>| all.push((name.to_owned(), why.to_owned()));
        self.skipped.as_mut().map(add).is_some()
    }

    fn skip_or_fail(&mut self, name: &str, error: &io::Error) -> Result<(), Fault> {
        use io::ErrorKind::{
            AlreadyExists, InvalidFilename, IsADirectory, NotADirectory, NotFound,
        };
        let kinds = [
            AlreadyExists,
            InvalidFilename,
            IsADirectory,
            NotADirectory,
            NotFound,
        ];
        let is_for_its_name = kinds.contains(&error.kind()) || name.contains('\0');
        if is_for_its_name && self.skip(name, &format!("it cannot be unpacked: {error}")) {
            return Ok(());
        }
        // The decoder's errors have no number, and EPERM is that of a hard link to a folder.
        self.has_machine_failed = error.raw_os_error().is_some_and(|it| it != libc::EPERM);
        Err(Fault::io(
            &format!("unpack `{name}` from"),
            self.archive,
            error,
        ))
    }

    /// Removes the file that an earlier entry of this name wrote, if any did.
    pub fn remove_file(&self, name: &str) -> Result<(), Fault> {
        if self.skipped.is_none() {
            let _ = fs::remove_file(self.place(&name.replace('\\', "/"), name)?);
        }
        Ok(())
    }

    pub fn finish(&mut self) -> Result<(), Fault> {
        let links = std::mem::take(&mut self.links);
        // Every folder above a link exists by now, so no link is made inside another.
        for (name, link, target) in &links {
            symlink(target, link).or_else(|error| self.skip_or_fail(name, &error))?;
        }
        // All are judged before any is removed, since one may lead through another.
        let leads_out = |(_, link, target): &&(_, PathBuf, String)| {
            link.is_symlink() && !stays_inside(self.folder, link, target)
        };
        for (name, link, _) in Vec::from_iter(links.iter().filter(leads_out)) {
            if !self.skip(name, "it is a link that leads out of the archive") {
                return Err(self.refuse(format!("its symbolic link `{name}` leads out of it")));
            }
            fs::remove_file(link).or_else(|error| self.skip_or_fail(name, &error))?;
        }
        Ok(())
    }

    /// Where `path`, which the entry called `name` gives, lies in the folder.
    fn place(&self, path: &str, name: &str) -> Result<PathBuf, Fault> {
        let refuse = |why| self.refuse(format!("its entry `{name}` {why}"));
        Ok(self.folder.join(enclosed(path).map_err(refuse)?))
    }

    fn refuse(&self, cause: String) -> Fault {
        let help = "if you trust it, unpack it yourself and name the folder";
        Fault::at(self.archive, cause).help(help)
    }
}

/// The fault of an archive that is damaged, or is not a `kind` at all.
pub(super) fn unreadable(path: &Path, kind: &str, error: &dyn std::fmt::Display) -> Fault {
    Fault::at(path, format!("cannot read it as a {kind}: {error}"))
        .help("fetch it again, or unpack it with another tool and name the folder")
}

/// An entry's name as a path that stays inside the folder, or what is wrong with it.
fn enclosed(name: &str) -> Result<PathBuf, String> {
    let parts = || name.split('/').filter(|part| !matches!(*part, "" | "."));
    if name.starts_with('/') || parts().any(|part| part == "..") {
        Err("leads outside its folder".to_owned())
    } else if parts().count() > MAX_DEPTH {
        Err(format!("is nested more than {MAX_DEPTH} deep"))
    } else {
        Ok(parts().collect())
    }
}

/// A part that is too long loses the end of its stem.
fn shortened(path: &Path) -> PathBuf {
    let fit = |part: &std::ffi::OsStr| {
        let part = part.to_string_lossy();
        let dot = part.rfind('.').filter(|it| part.len() - it < 16);
        let (stem, extension) = part.split_at(dot.unwrap_or(part.len()));
        let end = stem.floor_char_boundary(MAX_NAME_BYTES - extension.len());
        format!("{}{extension}", &stem[..end])
    };
    path.iter().map(fit).collect()
}

fn write_file(content: &mut dyn Read, size: u64, mode: u32, path: &Path) -> io::Result<()> {
    let mode = if mode & 0o100 == 0 { 0o644 } else { 0o755 };
    let mut options = File::options();
    let mut file = options.write(true).create_new(true).mode(mode).open(path)?;
    // The caps were checked against the declared size, so no more may be written.
    if io::copy(&mut content.take(size + 1), &mut file)? == size {
        Ok(())
    } else {
        Err(io::Error::other("it is not of the size that it declares"))
    }
}

/// Follows a link step by step: it must never be outside `folder`, even on the way,
/// since the folder is yet to be moved. A link that dangles inside is left to the reader.
fn stays_inside(folder: &Path, link: &Path, target: &str) -> bool {
    let mut place = link.parent().unwrap_or(folder).to_owned();
    !target.starts_with('/')
        && target.split('/').all(|part| {
            place.push(part);
            match fs::canonicalize(&place) {
                Ok(real) => place = real,
                Err(_) => return true,
            }
            place.starts_with(folder)
        })
}
