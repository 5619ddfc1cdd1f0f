//! Any Unix but Linux: limits without a sandbox.
//!
//! Nothing here can look at a running process, so CPU time and memory are judged from
//! what `wait4` reports at the end, and descendants are ended through their process group.

use std::ffi::{CStr, CString};
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::os::fd::{BorrowedFd, OwnedFd};
use std::path::{Path, PathBuf};

use rustix::net::{RecvFlags, SendFlags};
use rustix::process::{Pid, Signal, WaitOptions};

use super::common::{ExecInChild, ProcessSample};
use crate::exec::Policy;

pub(crate) const SEND_FLAGS: SendFlags = SendFlags::empty();
pub(crate) const RECEIVE_FLAGS: RecvFlags = RecvFlags::empty();
pub(crate) const WAIT_ALL: i32 = 0;
pub(crate) const MAXRSS_UNIT: u64 = if cfg!(target_vendor = "apple") {
    1
} else {
    1024
};

fn unsupported<T>() -> io::Result<T> {
    Err(io::Error::other("only Linux has it"))
}

pub(crate) fn own_executable() -> PathBuf {
    std::env::current_exe().unwrap_or_default()
}

/// Nothing here can tell.
pub(crate) fn is_in_shared_library() -> bool {
    false
}

/// Nothing here can tell.
pub(crate) fn has_other_threads() -> bool {
    false
}

pub(crate) fn path_to(_folder: &File, inside: &Path) -> PathBuf {
    inside.to_owned()
}

pub(crate) fn sealed_copy(data: &mut dyn Read) -> io::Result<File> {
    let mut file = tempfile::tempfile()?;
    io::copy(data, &mut file)?;
    file.rewind()?;
    Ok(file)
}

/// # Safety
///
/// `exec` must neither allocate nor unwind: the child may share the launcher's memory.
pub(super) unsafe fn fork_and_exec(streams: &[OwnedFd], exec: ExecInChild) -> io::Result<Pid> {
    for stream in streams {
        rustix::io::fcntl_setfd(stream, rustix::io::FdFlags::CLOEXEC)?;
    }
    let (mut reader, mut writer) = io::pipe()?;
    // SAFETY: the launcher has one thread, so the child inherits no lock that another holds.
    let pid = unsafe { libc::fork() };
    if pid == 0 {
        let Err(error) = exec();
        let _ = writer.write_all(&error.raw_os_error().unwrap_or(libc::EIO).to_ne_bytes());
        // SAFETY: `_exit` is always sound.
        unsafe { libc::_exit(127) }
    }
    let pid = Pid::from_raw(pid.max(0)).ok_or_else(io::Error::last_os_error)?;
    drop(writer);
    let mut errno = [0; 4];
    if reader.read_exact(&mut errno).is_ok() {
        rustix::process::waitpid(Some(pid), WaitOptions::empty())?;
        return Err(io::Error::from_raw_os_error(i32::from_ne_bytes(errno)));
    }
    Ok(pid)
}

pub(crate) fn visit_descendants(root: Option<Pid>, visit: &mut dyn FnMut(Pid)) {
    root.into_iter().for_each(visit);
}

pub(crate) fn end_group(root: Option<Pid>) {
    if let Some(root) = root {
        let _ = rustix::process::kill_process_group(root, Signal::KILL);
    }
}

pub(crate) fn sample(_pid: Pid) -> Option<ProcessSample> {
    None
}

pub(crate) fn is_waiting(_pid: Pid) -> bool {
    true
}

pub(crate) fn proportional_memory(_pid: Pid) -> u64 {
    0
}

pub(crate) fn stack_size(_pid: Pid) -> Option<u64> {
    None
}

pub(crate) fn adopt_orphans() -> io::Result<()> {
    Ok(())
}

pub(super) fn confine(_ruleset: Option<&OwnedFd>) -> io::Result<()> {
    Ok(())
}

pub(crate) fn allowed_cpus() -> Vec<usize> {
    Vec::new()
}

pub(crate) fn run_on(_cpus: &[usize]) {}

pub(crate) fn has_usual_scheduling() -> bool {
    false
}

pub(crate) fn set_batch_scheduling(_is_batch: bool) {}

pub(crate) fn child_events() -> io::Result<File> {
    let (reader, writer) = std::os::unix::net::UnixStream::pair()?;
    signal_hook::low_level::pipe::register(libc::SIGCHLD, writer)?;
    Ok(OwnedFd::from(reader).into())
}

pub(crate) fn set_name(_name: &CStr) {}

pub(crate) fn close_inherited() {}

pub(crate) struct LauncherFootprint;

impl LauncherFootprint {
    pub fn new() -> Self {
        Self
    }

    pub fn for_this_process(self) -> Self {
        self
    }

    pub fn shrink(self) {}
}

pub(crate) fn widen_pipe(_pipe: BorrowedFd) {}

pub(crate) fn keep_output_blocking(_forgo_setuid: bool) -> bool {
    false
}

pub(crate) fn needs_setuid(_executable: &Path) -> bool {
    false
}

pub(crate) fn place_for_real_tmp() -> Option<&'static Path> {
    None
}

pub(crate) fn release_scratch(_scratch: &Path, _real_tmp: Option<&Path>) {}

pub(crate) fn unshare() -> io::Result<()> {
    unsupported()
}

pub(crate) fn set_up_mounts(_: &[CString], _: &Path, _: u64, _: Option<&Path>) -> io::Result<()> {
    unsupported()
}

pub(crate) fn restrict(_namespaces: bool) -> io::Result<()> {
    unsupported()
}

pub(crate) fn landlock_version() -> io::Result<u32> {
    unsupported()
}

pub(crate) fn ruleset(
    _: &Policy,
    _: &[PathBuf],
    _: &[&File],
    _: Option<&File>,
) -> io::Result<OwnedFd> {
    unsupported()
}
