//! The verdict that the way a solution ended earns it, before its output is looked at.

use std::time::Duration;

use crate::check::CheckResult;
use crate::exec::{Bounds, Exit, FinishedProcess, Stopped};
use crate::problem::Verdict::{MemoryLimit, OutputLimit, RuntimeError, TimeLimit};
use crate::problem::units::{millis, show_size, show_time};
use crate::problem::{CaseResult, Limits};

/// What runtimes print when an allocation fails, which can be before anything is resident.
const OUT_OF_MEMORY: &[&str] = &[
    "std::bad_alloc",
    "\nMemoryError",
    "java.lang.OutOfMemoryError: Java heap space",
    "java.lang.OutOfMemoryError thrown from",
    "java.lang.OutOfMemoryError: GC overhead",
    "java.lang.OutOfMemoryError: Requested array size",
    "JavaScript heap out of memory",
    "memory allocation of ",
    "runtime: out of memory",
];

/// Where a solution is stopped. It may run a little past its time limit, which tells a
/// near miss from a run that would never end.
pub(super) fn bounds(limits: &Limits, file: u64) -> Bounds {
    Bounds {
        cpu: limits.time.mul_f64(1.3) + Duration::from_millis(20),
        wall: wall_cap(limits.time),
        memory: limits.memory,
        output: limits.output,
        file,
    }
}

fn wall_cap(limit: Duration) -> Duration {
    limit * 2 + Duration::from_secs(1)
}

/// Whether a run that had more time would have ended the same under `limit`.
pub(crate) fn is_within_time(result: &CaseResult, limit: Duration) -> bool {
    result.cpu_ms <= millis(limit) && result.wall_ms <= millis(wall_cap(limit))
}

/// The verdict and its message, if the solution passed a limit.
pub(super) fn excess(ran: &FinishedProcess, limits: &Limits) -> Option<CheckResult> {
    let usage = &ran.usage;
    let (cpu, time) = (show_time(usage.cpu), show_time(limits.time));
    let cpu_time = || format!("{cpu} of CPU time; the limit is {time}");
    let (verdict, message) = match usage.stopped {
        Some(Stopped::Output) => {
            let limit = show_size(limits.output);
            let message = format!("wrote more than the output limit of {limit}");
            (OutputLimit, message)
        }
        Some(Stopped::Scratch) => (OutputLimit, "filled its scratch folder".to_owned()),
        _ if usage.memory > limits.memory => {
            let (used, limit) = (show_size(usage.memory), show_size(limits.memory));
            let on_stack = match usage.stack > usage.memory / 2 {
                true => ", mostly stack (deep recursion?)",
                false => "",
            };
            let message = format!("used {used} of memory{on_stack}; the limit is {limit}");
            (MemoryLimit, message)
        }
        Some(Stopped::Cpu) => (TimeLimit, format!("stopped after {}", cpu_time())),
        _ if usage.cpu > limits.time => (TimeLimit, format!("used {}", cpu_time())),
        _ => return None,
    };
    Some(CheckResult::new(verdict, message))
}

/// The verdict and its message, if the solution did not end well within its limits.
pub(super) fn failure(ran: &FinishedProcess, limits: &Limits) -> Option<CheckResult> {
    if let Some(excess) = excess(ran, limits) {
        return Some(excess);
    }
    let usage = &ran.usage;
    let (verdict, message) = match (usage.stopped, usage.exit) {
        (Some(Stopped::Wall { idle }), _) => {
            let (wall, cpu) = (show_time(usage.wall), show_time(usage.cpu));
            let state = match idle {
                true => "idle (sleeping, or waiting for input)",
                false => "partly idle",
            };
            let message = format!("{state}: stopped after {wall} with {cpu} of CPU time");
            (TimeLimit, message)
        }
        (Some(Stopped::Asked), _) | (None, Exit::Status(0)) => return None,
        (None, _) if let Some(message) = out_of_memory(ran, limits) => (MemoryLimit, message),
        _ => (RuntimeError, usage.success(&bounds(limits, 0)).err()?),
    };
    Some(CheckResult::new(verdict, message))
}

/// The message for MLE, if the solution's runtime says that an allocation failed.
pub(super) fn out_of_memory(ran: &FinishedProcess, limits: &Limits) -> Option<String> {
    let message = || {
        format!(
            "ran out of memory; the limit is {}",
            show_size(limits.memory)
        )
    };
    ran.stderr.mentions(OUT_OF_MEMORY).then(message)
}

/// Whether a TLE may be owed to the other cases that were running, or to the harness.
pub(super) fn is_doubtful(ran: &FinishedProcess, among_others: bool) -> bool {
    match ran.usage.stopped {
        Some(Stopped::Cpu) => false,
        Some(Stopped::Wall { idle }) => (among_others && !idle) || ran.stalled > ran.usage.wall / 4,
        _ => among_others,
    }
}
