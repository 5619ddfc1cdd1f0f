//! Exit codes, and the signals that interrupt a command.

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::exec::Cancel;
use crate::problem::Fault;
use crate::report::{print_fault, repeats};

pub(super) const PASSED: u8 = 0;
const FAILED: u8 = 1;
pub(super) const CANNOT_JUDGE: u8 = 2;
pub(super) const INTERRUPTED: u8 = 130;

/// A command's exit code, or the fault that stopped it.
pub(super) type CommandResult = Result<u8, Fault>;

/// Is set by Ctrl-C and SIGTERM. A second one ends the process at once.
pub(super) fn cancel_on_signals() -> Cancel {
    let cancel = Cancel::default();
    for signal in [SIGINT, SIGTERM] {
        // Without a handler the signal still ends the run, and the launchers its programs.
        let _ = flag::register_conditional_shutdown(signal, INTERRUPTED.into(), cancel.0.clone());
        let _ = flag::register(signal, cancel.0.clone());
    }
    cancel
}

/// Prints `errors`, and returns the exit code that all this comes to.
pub(super) fn conclude(errors: &[Fault], failed: bool, cancel: &Cancel) -> u8 {
    repeats::faults(errors).iter().for_each(print_fault);
    match failed {
        _ if cancel.is_set() => INTERRUPTED,
        _ if !errors.is_empty() => CANNOT_JUDGE,
        true => FAILED,
        false => PASSED,
    }
}
