//! The messages between the harness and a launcher, and the descriptors that go with them.

use std::ffi::CString;
use std::io::{self, IoSlice, IoSliceMut, Read, Write};
use std::mem::MaybeUninit;
use std::os::fd::{BorrowedFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::time::Duration;

use rustix::event::{PollFd, Timespec};
use rustix::io::{Errno, retry_on_intr};
use rustix::net::{
    RecvAncillaryBuffer, RecvAncillaryMessage, SendAncillaryBuffer, SendAncillaryMessage,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Bounds, Usage, os};
use crate::problem::Communication;

/// The most descriptors that a program is given: the standard three, and on SIO2 two for each
/// process of the solution.
const MAX_STREAMS: usize = 3 + 2 * Communication::MAX_PROCESSES;
/// How many it is given otherwise.
pub(super) const USUAL_STREAMS: usize = 3;

/// The first message to a launcher.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Setup {
    pub sandboxed: bool,
    pub namespaces: bool,
    pub scratch_bytes: u64,
    /// Where to make the scratch folder; `None` mounts it over the shared-memory folder.
    pub scratch_parent: Option<CString>,
    /// With namespaces, where the machine's `/tmp` is moved to make room for a private one.
    pub real_tmp: Option<PathBuf>,
    /// What stays writable when the rest is mounted read-only.
    pub writable: Vec<CString>,
    /// Where programs may run.
    pub cpus: Vec<usize>,
}

/// The answer to [`Setup`]. With it come the scratch folder, the private `/tmp` if there is one
/// and, when sandboxed, `/proc`.
#[derive(Debug, Serialize, Deserialize)]
pub(super) enum SetupReply {
    Ready {
        scratch: CString,
        filter_error: Option<String>,
    },
    NoNamespaces(String),
    NoScratch(i32),
    /// A thread was started before the start-up hook ran.
    HasThreads,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Request {
    /// With the program's descriptors in order, then its ruleset if `confined`.
    Start(Box<StartRequest>),
    Kill,
    Probe,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct StartRequest {
    pub executable: CString,
    pub args: Vec<CString>,
    pub env: Vec<CString>,
    pub directory: CString,
    /// The launcher opens this as stdin, through its read-only view of the files.
    pub stdin: Option<CString>,
    pub confined: bool,
    /// The CPU that the launcher itself is to stay on.
    pub cpu: Option<usize>,
    pub bounds: Bounds,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Reply {
    Done(Usage),
    /// The program could not be started, with this `errno`.
    Failed(i32),
    /// The answer to a probe; there is none once the program has ended.
    Alive {
        waiting: bool,
        cpu: Duration,
    },
}

pub(super) fn c_string(text: impl AsRef<std::ffi::OsStr>) -> io::Result<CString> {
    Ok(CString::new(text.as_ref().as_encoded_bytes())?)
}

pub(super) fn path_of(text: &std::ffi::CStr) -> PathBuf {
    use std::os::unix::ffi::OsStrExt;
    std::ffi::OsStr::from_bytes(text.to_bytes()).into()
}

const FD_SPACE: usize = rustix::cmsg_space!(ScmRights(MAX_STREAMS + 1));

pub(super) fn send(
    mut socket: &UnixStream,
    message: &impl Serialize,
    fds: &[BorrowedFd],
) -> io::Result<()> {
    let mut frame = Vec::with_capacity(512);
    frame.extend([0; 4]);
    let mut frame = postcard::to_extend(message, frame).map_err(io::Error::other)?;
    let length = frame.len() as u32 - 4;
    frame[..4].copy_from_slice(&length.to_ne_bytes());
    let mut space = [MaybeUninit::uninit(); FD_SPACE];
    let mut control = SendAncillaryBuffer::new(&mut space);
    if !fds.is_empty() {
        control.push(SendAncillaryMessage::ScmRights(fds));
    }
    let data = [IoSlice::new(&frame)];
    let sent = retry_on_intr(|| rustix::net::sendmsg(socket, &data, &mut control, os::SEND_FLAGS))?;
    socket.write_all(&frame[sent..])
}

/// The next message; `UnexpectedEof` when the other side has gone.
pub(super) fn receive<T: DeserializeOwned>(
    mut socket: &UnixStream,
) -> io::Result<(T, Vec<OwnedFd>)> {
    let mut length = [0; 4];
    let mut space = [MaybeUninit::uninit(); FD_SPACE];
    let mut control = RecvAncillaryBuffer::new(&mut space);
    let received = retry_on_intr(|| {
        let data = &mut [IoSliceMut::new(&mut length)];
        rustix::net::recvmsg(socket, data, &mut control, os::RECEIVE_FLAGS)
    })?;
    if received.flags.contains(rustix::net::ReturnFlags::CTRUNC) {
        return Err(Errno::MFILE.into());
    }
    let mut fds = Vec::new();
    for message in control.drain() {
        if let RecvAncillaryMessage::ScmRights(rights) = message {
            fds.extend(rights);
        }
    }
    socket.read_exact(&mut length[received.bytes..])?;
    let mut body = vec![0; u32::from_ne_bytes(length) as usize];
    socket.read_exact(&mut body)?;
    Ok((postcard::from_bytes(&body).map_err(io::Error::other)?, fds))
}

/// Waits until one of `fds` is ready, `timeout` has passed, or a signal arrives.
pub(super) fn poll(fds: &mut [PollFd], timeout: Duration) -> io::Result<()> {
    let timeout = Timespec::try_from(timeout).ok();
    match rustix::event::poll(fds, timeout.as_ref()) {
        Ok(_) | Err(Errno::INTR) => Ok(()),
        Err(error) => Err(error.into()),
    }
}
