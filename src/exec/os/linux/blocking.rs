//! Keeps a program's stdout and stderr blocking.
//!
//! They are pipes, and a write to a non-blocking pipe fails when the pipe is full. Node.js then
//! queues the rest, and drops it at `process.exit()`. On a file, the request for non-blocking
//! writes succeeds and changes nothing. A seccomp filter makes it do the same here.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use seccompiler::sock_filter;

pub(super) const LOAD: u32 = libc::BPF_LD | libc::BPF_W | libc::BPF_ABS;
const IF_EQUAL: u32 = libc::BPF_JMP | libc::BPF_JEQ;
const IF_ANY_BIT: u32 = libc::BPF_JMP | libc::BPF_JSET;

/// A test skips `jt` steps if it holds, and `jf` if it does not.
pub(super) const fn step(code: u32, k: u32, jt: u8, jf: u8) -> sock_filter {
    let code = code as u16;
    sock_filter { code, jt, jf, k }
}

/// A whole filter. Without its last step, it is the start of a longer one.
pub(super) const FILTER: [sock_filter; 14] = [
    step(LOAD, 0, 0, 0),
    // ioctl(_, FIONBIO, _)
    step(IF_EQUAL, libc::SYS_ioctl as u32, 0, 2),
    step(LOAD, 24, 0, 0),
    step(IF_EQUAL, libc::FIONBIO as u32, 5, 9),
    // fcntl(_, F_SETFL, O_NONBLOCK | _)
    step(IF_EQUAL, libc::SYS_fcntl as u32, 0, 8),
    step(LOAD, 24, 0, 0),
    step(IF_EQUAL, libc::F_SETFL as u32, 0, 6),
    step(LOAD, 32, 0, 0),
    step(IF_ANY_BIT, libc::O_NONBLOCK as u32, 0, 4),
    // On descriptor 1 or 2, either reports success.
    step(LOAD, 16, 0, 0),
    step(IF_EQUAL, 1, 1, 0),
    step(IF_EQUAL, 2, 0, 1),
    step(libc::BPF_RET, libc::SECCOMP_RET_ERRNO, 0, 0),
    step(libc::BPF_RET, libc::SECCOMP_RET_ALLOW, 0, 0),
];

/// Installs the filter by itself, for programs that run without the sandbox. The kernel allows
/// that only to root, or to a process that agrees to `forgo_setuid`. It allocates nothing.
pub(crate) fn keep_output_blocking(forgo_setuid: bool) -> bool {
    if forgo_setuid {
        let _ = rustix::thread::set_no_new_privs(true);
    }
    let filter = FILTER;
    let program = libc::sock_fprog {
        len: filter.len() as u16,
        filter: filter.as_ptr().cast_mut().cast(),
    };
    // Without this flag, older kernels slow a filtered program down against side channels.
    let flags = libc::SECCOMP_FILTER_FLAG_SPEC_ALLOW;
    let (call, mode) = (libc::SYS_seccomp, libc::SECCOMP_SET_MODE_FILTER);
    // SAFETY: the kernel only reads `program` and the steps that it points to, which have the
    // layout of its own `sock_filter` and outlive the call.
    unsafe { libc::syscall(call, mode, flags, &program) == 0 }
}

/// Whether a program is setuid, or is known to start one that is.
pub(crate) fn needs_setuid(executable: &Path) -> bool {
    const STARTERS: [&str; 4] = ["snap", "podman", "apptainer", "singularity"];
    fs::canonicalize(executable).is_ok_and(|real| {
        let has_bit = |file: fs::Metadata| file.mode() & (libc::S_ISUID | libc::S_ISGID) != 0;
        STARTERS.iter().any(|name| real.ends_with(name)) || fs::metadata(real).is_ok_and(has_bit)
    })
}
