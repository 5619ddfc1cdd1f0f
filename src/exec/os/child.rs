//! What a new process does between `fork` and `exec`.

use std::ffi::{CString, c_char};
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};

use rustix::process::{Pid, Resource};

use super::common::set_limit;
use super::placement::Placement;
use super::system::{confine, fork_and_exec, keep_output_blocking};
use crate::exec::wire::StartRequest;

/// Starts a program with `streams` as its descriptors from 0 on. Each of `limits` is a soft and a
/// hard one. With `adds_filter`, it installs the filter that keeps its output blocking.
pub(in crate::exec) fn spawn(
    start: &StartRequest,
    streams: &[OwnedFd],
    ruleset: Option<&OwnedFd>,
    limits: &[(Resource, u64, Option<u64>)],
    placement: &Placement,
    adds_filter: bool,
) -> io::Result<Pid> {
    let pointers = |strings: &[CString]| -> Vec<*const c_char> {
        let pointers = strings.iter().map(|string| string.as_ptr());
        pointers.chain([std::ptr::null()]).collect()
    };
    let (args, env) = (pointers(&start.args), pointers(&start.env));
    let exec = || {
        // Its own group: `kill 0` in a script must not reach the launcher.
        rustix::process::setpgid(None, None)?;
        rustix::process::chdir(start.directory.as_c_str())?;
        for (number, stream) in streams.iter().enumerate() {
            // SAFETY: the streams and the ruleset lie above these numbers, so this closes
            // nothing that the child needs.
            if unsafe { libc::dup2(stream.as_raw_fd(), number as i32) } < 0 {
                return Err(io::Error::last_os_error());
            }
        }
        for &(resource, soft, hard) in limits {
            // This fails only where a lower hard limit is already in force.
            set_limit(resource, Some(soft), hard);
        }
        confine(ruleset)?;
        if adds_filter {
            keep_output_blocking(true);
        }
        placement.undo_in_child();
        // SAFETY: the set is initialised by `sigemptyset`; both arrays end in a null
        // pointer, and point into strings that `start` keeps alive.
        unsafe {
            let mut none = std::mem::zeroed();
            libc::sigemptyset(&mut none);
            libc::sigprocmask(libc::SIG_SETMASK, &none, std::ptr::null_mut());
            libc::execve(start.executable.as_ptr(), args.as_ptr(), env.as_ptr());
        }
        Err(io::Error::last_os_error())
    };
    // SAFETY: `exec` makes system calls and nothing else.
    unsafe { fork_and_exec(streams, &exec) }
}
