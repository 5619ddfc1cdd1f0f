//! When a case is run again with no other beside it, and what is said of that.

use super::attempt::{Attempt, Pass};
use super::ending;
use crate::exec::Halt;
use crate::problem::{CaseResult, Verdict};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RerunCause {
    /// A TLE that may be owed to the other cases.
    DoubtfulTime,
    /// The program in this role ended by a signal that assize did not send.
    Killed(&'static str),
}

/// The role of a program that was, or may have been, killed from outside.
pub(super) fn killed(attempt: &Attempt, pass: &Result<Pass, Halt>) -> Option<&'static str> {
    let own = (pass.as_ref()).is_ok_and(|pass| pass.ran.usage.may_have_been_killed_from_outside());
    attempt.jury_killed.get().or(own.then_some("solution"))
}

pub(super) fn cause(attempt: &Attempt, pass: &Result<Pass, Halt>) -> Option<RerunCause> {
    let among_others = attempt.context.pool.is_parallel();
    match pass.as_ref().map(|pass| (pass.result.verdict, &pass.ran)) {
        Ok((Verdict::TimeLimit, ran)) if ending::is_doubtful(ran, among_others) => {
            Some(RerunCause::DoubtfulTime)
        }
        // Any other verdict was earned before the kill.
        Ok((Verdict::RuntimeError, _)) | Err(Halt::Fault(_)) => {
            killed(attempt, pass).map(RerunCause::Killed)
        }
        _ => None,
    }
}

/// Explains the `result` of a second run, after the first was ended by a kill of `role`.
pub(super) fn explain_kill(attempt: &Attempt, role: &str, result: &mut CaseResult) {
    if result.killed_from_outside && result.verdict.is_failure() {
        result.detail_mut().hint = format!(
            "assize did not kill the {role}, and it ended the same way when run again alone; \
             either it did that itself, or the machine or container is short of memory"
        );
        return;
    }
    attempt.context.state.warn(format!(
        "{}: the {role} was killed from outside while {} was graded, as happens when memory \
         runs short; the case was run again alone, and that run counts. If this recurs, lower -j",
        attempt.problem.name, attempt.solution.label
    ));
}
