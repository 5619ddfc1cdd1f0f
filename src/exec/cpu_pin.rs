//! Keeps a worker and its launcher on one CPU.
//!
//! They take turns, and waking the other on a different CPU costs more than a tiny case's
//! whole overhead. The program that the launcher starts is free to run anywhere.

use std::cell::Cell;
use std::sync::LazyLock;

use super::os;

/// The CPUs that the harness may use, read before any thread is pinned.
pub(super) static CPUS: LazyLock<Vec<usize>> = LazyLock::new(os::allowed_cpus);

thread_local!(static PINNED_TO: Cell<Option<usize>> = const { Cell::new(None) });

/// Holds this thread on its CPU until dropped. It has the CPUs that the thread had before.
pub(crate) struct CpuPin(Vec<usize>);

impl CpuPin {
    /// Pins one of `workers` only if they fill every CPU, so that none is left idle for it.
    pub fn take(worker: usize, workers: usize) -> Option<Self> {
        let cpu = *CPUS.get(worker).filter(|_| workers == CPUS.len())?;
        let before = os::allowed_cpus();
        os::run_on(&[cpu]);
        PINNED_TO.set(Some(cpu));
        Some(Self(before))
    }

    /// This thread's CPU, if it is pinned.
    pub(super) fn current() -> Option<usize> {
        PINNED_TO.get()
    }
}

impl Drop for CpuPin {
    fn drop(&mut self) {
        os::run_on(&self.0);
        PINNED_TO.set(None);
    }
}
