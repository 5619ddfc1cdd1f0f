//! Works out what `--lazy` would have saved of a grading that was run without it.

use std::collections::HashSet;

use crate::context::Event;
use crate::prepare::PlannedRun;
use crate::problem::{CaseResult, Problem, RunResult, Verdict};
use crate::score::Settlement;

/// Less than this is not worth a line.
const LEAST_SAVED_MS: f64 = 1000.0;

/// The note to show, if most of the time went on cases that were not needed. `results` are
/// aligned with `planned`.
pub(super) fn lazy_would_save(
    problems: &[Problem],
    planned: &[PlannedRun],
    results: &[RunResult],
) -> Option<Event<'static>> {
    let (mut cases, mut saved_ms, mut total_ms) = (0, 0.0, 0.0);
    for (planned, run) in planned.iter().zip(results) {
        let needed = needed(&problems[planned.problem], planned, run);
        let taken = run
            .cases
            .iter()
            .zip(&needed)
            .filter(|(_, is_needed)| **is_needed);
        let repeated: HashSet<_> = taken.filter_map(|(it, _)| it.same_as.as_deref()).collect();
        let was_run = |case: &CaseResult| {
            case.verdict != Verdict::Skipped && case.same_as.is_none() && !case.reused
        };
        for (case, is_needed) in run.cases.iter().zip(needed).filter(|(it, _)| was_run(it)) {
            total_ms += case.wall_ms;
            if !is_needed && !repeated.contains(case.name.as_str()) {
                (cases, saved_ms) = (cases + 1, saved_ms + case.wall_ms);
            }
        }
    }
    (saved_ms >= LEAST_SAVED_MS && saved_ms > total_ms / 2.0).then_some(Event::LazyWouldSave {
        cases,
        saved_ms,
        total_ms,
    })
}

/// For each case of `run`, whether `--lazy` would have needed it.
fn needed(problem: &Problem, planned: &PlannedRun, run: &RunResult) -> Vec<bool> {
    let can_settle = run.failed_cases().next().is_some() && run.cases.len() == planned.cases.len();
    let expectation = &planned.solution.expectation;
    let start = || Settlement::new(&problem.scheme, expectation, problem.cases.len());
    let Some(mut settlement) = can_settle.then(start).flatten() else {
        return vec![true; run.cases.len()];
    };
    let replay = |(&case, result): (&usize, &CaseResult)| {
        let is_needed = settlement.needs(case);
        if is_needed {
            settlement.record(case, result);
        }
        is_needed
    };
    planned.cases.iter().zip(&run.cases).map(replay).collect()
}
