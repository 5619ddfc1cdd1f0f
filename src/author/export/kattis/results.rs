//! The folder of `submissions/` that stands for a solution's result.

use super::subtasks::Scoring;
use super::target::Target;
use crate::problem::{RunResult, Solution, Total, Verdict};

pub(super) const ACCEPTED: &str = "accepted";
pub(super) const PARTIAL: &str = "partially_accepted";
const WRONG: &str = "wrong_answer";
const SLOW: &str = "time_limit_exceeded";
const CRASHING: &str = "run_time_error";
/// Only 2025-09 has it.
const REJECTED: &str = "rejected";

/// The format has no MLE or OLE.
fn folder_of(verdict: Verdict) -> Option<&'static str> {
    match verdict {
        Verdict::WrongAnswer | Verdict::OutputLimit | Verdict::Partial => Some(WRONG),
        Verdict::TimeLimit => Some(SLOW),
        Verdict::RuntimeError | Verdict::MemoryLimit => Some(CRASHING),
        _ => None,
    }
}

/// The one folder of all these failures.
fn common_folder(verdicts: impl IntoIterator<Item = Verdict>) -> Option<&'static str> {
    let mut folders = verdicts
        .into_iter()
        .filter(|it| it.is_failure())
        .map(folder_of);
    let first = folders.next()??;
    folders.all(|it| it == Some(first)).then_some(first)
}

/// `None` where the declaration does not tell.
pub(super) fn declared_folder(target: &Target, solution: &Solution) -> Option<&'static str> {
    let (expected, scheme) = (&solution.expectation, &target.problem.scheme);
    let own = solution
        .name
        .split_once('/')
        .filter(|_| target.keeps_groups());
    let kept = [ACCEPTED, PARTIAL, WRONG, SLOW, CRASHING]
        .into_iter()
        .find(|&it| own.is_some_and(|own| own.0 == it));
    if kept.is_some() || target.problem.is_right(solution) {
        return kept.or(Some(ACCEPTED));
    }
    let is_simple = !scheme.is_scored()
        && scheme.total != Total::Given
        && scheme.groups.iter().all(|it| it.requires.is_empty());
    let [claim] = &expected.cases[..] else {
        return None;
    };
    let must_fail = !claim.required.is_empty() && claim.required.iter().all(|it| it.is_failure());
    let possible = [&claim.permitted, &claim.required, &expected.overall]
        .into_iter()
        .flatten();
    let is_told = is_simple && must_fail && claim.scope.is_none() && !expected.compile_error;
    common_folder(possible.copied()).filter(|_| is_told)
}

/// `None` if it does not compile.
pub(super) fn folder_of_run(
    target: &Target,
    scoring: &Scoring,
    run: &RunResult,
) -> Option<&'static str> {
    if run.cases.len() < target.problem.cases.len() || run.verdict == Verdict::CompileError {
        return None;
    }
    let verdicts = Vec::from_iter(run.cases.iter().map(|it| it.verdict));
    let is_full = scoring.max_score.is_none_or(|most| run.score >= most);
    let accepted = Some(if is_full { ACCEPTED } else { PARTIAL });
    if target.keeps_groups() {
        return match run.verdict {
            Verdict::Partial => Some(PARTIAL),
            verdict => folder_of(verdict).or(accepted),
        };
    }
    let Some(first) = scoring.first_failure(&verdicts) else {
        let fails_sample = !target.is_legacy() && verdicts.iter().any(|it| !it.is_accepted());
        return if fails_sample {
            Some(REJECTED)
        } else {
            accepted
        };
    };
    match target.is_legacy() {
        true if scoring.is_scored && scoring.accepts(&verdicts) => {
            Some(if scoring.max_score == Some(run.score) {
                ACCEPTED
            } else {
                PARTIAL
            })
        }
        true => folder_of(first),
        // The package may run what was skipped here.
        false if verdicts.contains(&Verdict::Skipped) => Some(REJECTED),
        false => {
            let failures = verdicts.into_iter().filter(|&it| it != Verdict::Partial);
            common_folder(failures.chain([first])).or(Some(REJECTED))
        }
    }
}
