//! What differs between operating systems. Linux gets the sandbox; any other Unix gets
//! the limits alone. `--cfg assize_portable` builds the latter on Linux.

mod child;
mod common;
mod placement;
#[cfg_attr(all(target_os = "linux", not(assize_portable)), path = "linux/mod.rs")]
#[cfg_attr(any(not(target_os = "linux"), assize_portable), path = "portable.rs")]
mod system;

use rustix::process::Resource;

pub(super) use child::spawn;
pub(crate) use common::{SCRATCH_FILES, SHARED_MEMORY, TMP, set_limit};
pub(super) use placement::Placement;
pub(crate) use system::*;

pub(crate) fn physical_memory() -> u64 {
    // SAFETY: `sysconf` only reads a system setting.
    let pages = unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) };
    u64::try_from(pages).map_or(u64::MAX, |pages| pages * rustix::param::page_size() as u64)
}

/// The largest stack that a program can be given. Threads reserve that much each, which
/// the kernel refuses beyond the machine's memory.
pub(crate) fn stack_ceiling() -> u64 {
    let hard = rustix::process::getrlimit(Resource::Stack).maximum;
    hard.unwrap_or(u64::MAX).min(physical_memory() / 2)
}

/// Makes a static glibc look users up in `/etc/passwd` alone. For its other sources it would load
/// the machine's shared libraries, and crash. The standard library asks when `HOME` is not set.
pub(crate) fn load_no_libraries() {
    #[cfg(all(target_env = "gnu", target_feature = "crt-static"))]
    {
        use std::ffi::{c_char, c_int};
        unsafe extern "C" {
            fn __nss_configure_lookup(database: *const c_char, sources: *const c_char) -> c_int;
        }
        // SAFETY: this is its declaration in <nss.h>, and both strings last forever.
        unsafe { __nss_configure_lookup(c"passwd".as_ptr(), c"files".as_ptr()) };
    }
}
