//! Where and how a launcher is scheduled, which the programs that it starts do not inherit.

use super::system::{has_usual_scheduling, run_on, set_batch_scheduling};

pub(in crate::exec) struct Placement<'a> {
    /// Where programs may run.
    cpus: &'a [usize],
    pinned_to: Option<usize>,
    /// A scheduling policy that the user chose is left as it is.
    may_change_policy: bool,
}

impl<'a> Placement<'a> {
    pub fn new(cpus: &'a [usize]) -> Self {
        // The launcher may have been started by a thread that is pinned to one CPU.
        run_on(cpus);
        Self {
            cpus,
            pinned_to: None,
            may_change_policy: has_usual_scheduling(),
        }
    }

    /// A launcher that shares its worker's CPU also lets the worker fall asleep first. Otherwise
    /// the kernel finds that CPU busy at `exec`, and moves the program behind another job's.
    pub fn pin_to(&mut self, cpu: Option<usize>) {
        if std::mem::replace(&mut self.pinned_to, cpu) == cpu {
            return;
        }
        run_on(cpu.as_ref().map_or(self.cpus, std::slice::from_ref));
        if self.may_change_policy {
            set_batch_scheduling(cpu.is_some());
        }
    }

    /// It allocates nothing.
    pub(super) fn undo_in_child(&self) {
        if self.pinned_to.is_some() {
            if self.may_change_policy {
                set_batch_scheduling(false);
            }
            run_on(self.cpus);
        }
    }
}
