//! What is the same on every system.

use std::convert::Infallible;
use std::io;
use std::time::Duration;

use rustix::process::{Resource, Rlimit};

/// Turns a new process into a program, and returns only on failure.
pub(super) type ExecInChild<'a> = &'a dyn Fn() -> io::Result<Infallible>;

/// The folder that the scratch file system is mounted over, so that POSIX shared memory
/// and semaphores work, and are private and bounded too.
pub(crate) const SHARED_MEMORY: &str = "/dev/shm";
pub(crate) const TMP: &str = "/tmp";
/// The most files in a scratch folder.
pub(crate) const SCRATCH_FILES: u64 = 20_000;

/// One look at one process.
pub(crate) struct ProcessSample {
    /// Its own, and that of the children it has waited for.
    pub cpu: Duration,
    /// Resident bytes.
    pub memory: u64,
    pub threads: u64,
    pub runnable: bool,
}

/// Sets a limit of this process, where the system agrees. It allocates nothing.
pub(crate) fn set_limit(resource: Resource, current: Option<u64>, maximum: Option<u64>) {
    let _ = rustix::process::setrlimit(resource, Rlimit { current, maximum });
}
