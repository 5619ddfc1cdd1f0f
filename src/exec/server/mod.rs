//! The launcher's own side: a process that starts programs for the harness, one at a time.
//!
//! ```text
//! harness ── keeper ── launcher ── program ── its descendants
//! ```
//!
//! The launcher is pid 1 of the new namespaces, so its death ends everything in them.
//! It leaves as soon as its socket closes, which is how a killed harness takes its
//! programs along. The keeper outlives it only to end what is left where there are no
//! namespaces, and to remove the scratch folder.

mod supervisor;
mod tree;

use std::ffi::CStr;
use std::fs::{self, File, Permissions};
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};

use rustix::process::{Pid, WaitOptions};

use super::os;
use super::wire::{self, Reply, Request, Setup, SetupReply};

/// The `argv[0]` that makes this binary a launcher.
pub(crate) const NAME: &CStr = c"assize-launcher";

/// Serves the harness on the socket at stdin, and ends the process. The host program's exit
/// handlers are not run, since descriptors that they own have been closed.
pub(crate) fn main() -> ! {
    let status = i32::from(start().is_err());
    // SAFETY: `_exit` is always sound.
    unsafe { libc::_exit(status) }
}

fn start() -> io::Result<()> {
    if os::has_other_threads() {
        let socket = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
        wire::receive::<Setup>(&socket)?;
        return wire::send(&socket, &SetupReply::HasThreads, &[]);
    }
    detach()?;
    let socket = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    rustix::stdio::dup2_stdin(File::open("/dev/null")?)?;

    let (setup, _): (Setup, _) = wire::receive(&socket)?;
    let folder = setup.scratch_parent.as_deref().map(TempFolder::new);
    let folder = match folder.transpose() {
        Ok(folder) => folder,
        Err(error) => return wire::send(&socket, &SetupReply::NoScratch(errno(&error)), &[]),
    };
    let footprint = os::LauncherFootprint::new();
    if setup.namespaces
        && let Err(error) = os::unshare()
    {
        return wire::send(&socket, &SetupReply::NoNamespaces(error.to_string()), &[]);
    }
    os::adopt_orphans()?;
    // SAFETY: there is one thread, as checked above, so the child inherits no lock that another holds.
    match unsafe { libc::fork() } {
        -1 => Err(io::Error::last_os_error()),
        0 => {
            let own = folder.as_ref().map(|folder| folder.inside(&setup));
            let scratch = own.as_deref().unwrap_or(Path::new(os::SHARED_MEMORY));
            let _ = serve(&socket, &setup, scratch, footprint.for_this_process());
            // SAFETY: `_exit` is always sound; it leaves `folder` for the keeper to remove.
            unsafe { libc::_exit(0) }
        }
        launcher => {
            drop(socket);
            let wait = || rustix::process::waitpid(Pid::from_raw(launcher), WaitOptions::empty());
            rustix::io::retry_on_intr(wait)?;
            tree::ProcessTree::default().end();
            if let Some(folder) = folder.as_ref().filter(|_| setup.namespaces) {
                os::release_scratch(&folder.0, setup.real_tmp.as_deref());
            }
            Ok(())
        }
    }
}

/// Leaves the terminal, and drops the descriptors and signal settings that were inherited.
fn detach() -> io::Result<()> {
    rustix::process::setsid()?;
    os::set_name(NAME);
    os::close_inherited();
    // SAFETY: the set is initialised by `sigemptyset` before use, and default
    // dispositions run no code of ours.
    unsafe {
        for signal in 1..32 {
            libc::signal(signal, libc::SIG_DFL);
        }
        let mut blocked = std::mem::zeroed();
        libc::sigemptyset(&mut blocked);
        for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGPIPE, libc::SIGTERM] {
            libc::sigaddset(&mut blocked, signal);
        }
        libc::sigprocmask(libc::SIG_SETMASK, &blocked, std::ptr::null_mut());
    }
    Ok(())
}

fn serve(
    socket: &UnixStream,
    setup: &Setup,
    scratch: &Path,
    footprint: os::LauncherFootprint,
) -> io::Result<()> {
    let (bytes, real_tmp) = (setup.scratch_bytes, setup.real_tmp.as_deref());
    if setup.namespaces
        && let Err(error) = os::set_up_mounts(&setup.writable, scratch, bytes, real_tmp)
    {
        return wire::send(socket, &SetupReply::NoNamespaces(error.to_string()), &[]);
    }
    os::adopt_orphans()?;
    let mut handles = vec![OwnedFd::from(File::open(scratch)?)];
    if real_tmp.is_some() {
        handles.push(File::open(os::TMP)?.into());
    }
    let mut supervisor = supervisor::Supervisor::new(socket, setup, scratch)?;
    let mut filter_error = None;
    if setup.sandboxed {
        handles.extend(File::open("/proc").ok().map(OwnedFd::from));
        filter_error = (os::restrict(setup.namespaces).err()).map(|error| error.to_string());
    }
    let reply = SetupReply::Ready {
        scratch: wire::c_string(scratch)?,
        filter_error,
    };
    let fds: Vec<_> = handles.iter().map(AsFd::as_fd).collect();
    wire::send(socket, &reply, &fds)?;
    drop(handles);
    footprint.shrink();
    loop {
        // A kill or a probe that crossed the end of its program needs no answer.
        if let (Request::Start(start), fds) = wire::receive(socket)? {
            let reply = match supervisor.start(&start, fds) {
                Ok(running) => Reply::Done(supervisor.supervise(running, &start.bounds)?),
                Err(error) => Reply::Failed(errno(&error)),
            };
            wire::send(socket, &reply, &[])?;
        }
    }
}

fn errno(error: &io::Error) -> i32 {
    error.raw_os_error().unwrap_or(libc::EIO)
}

/// A private temporary folder, removed whatever permissions a program left in it.
struct TempFolder(PathBuf);

impl TempFolder {
    fn new(parent: &CStr) -> io::Result<Self> {
        let folder = tempfile::Builder::new()
            .prefix("assize-")
            .permissions(Permissions::from_mode(0o700))
            .tempdir_in(fs::canonicalize(wire::path_of(parent))?)?;
        Ok(Self(folder.keep()))
    }

    /// Its path once the mounts are set up.
    fn inside(&self, setup: &Setup) -> PathBuf {
        match (&setup.real_tmp, self.0.strip_prefix(os::TMP)) {
            (Some(moved), Ok(rest)) => moved.join(rest),
            _ => self.0.clone(),
        }
    }
}

impl Drop for TempFolder {
    fn drop(&mut self) {
        let mut folders = vec![self.0.clone()];
        while let Some(folder) = folders.pop() {
            let _ = fs::set_permissions(&folder, Permissions::from_mode(0o700));
            let items = fs::read_dir(folder).into_iter().flatten().flatten();
            let inner = items.filter(|item| item.file_type().is_ok_and(|kind| kind.is_dir()));
            folders.extend(inner.map(|item| item.path()));
        }
        let _ = fs::remove_dir_all(&self.0);
    }
}
