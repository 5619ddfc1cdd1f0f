//! Says when a failure may be the answer's: the record has it as made from something else.

use std::collections::BTreeSet;

use super::answer_faults::failing_cases;
use super::run::ActiveRun;
use crate::context::Context;
use crate::exec::Halt;
use crate::prepare::records::{Records, Staleness, Tracked};
use crate::problem::CaseResult;

/// Adds a hint to each such failure of `runs`, which are all of one problem, and warns once.
/// Nothing is read unless a case failed.
pub(super) fn point_out(context: &Context, records: &Records, runs: &[&ActiveRun]) {
    let (problem, mut failed) = (runs[0].problem, BTreeSet::new());
    for run in runs {
        let results = run.results();
        failed
            .extend((0..results.len()).filter(|&it| results[it].as_ref().is_some_and(has_failed)));
    }
    let failed = Vec::from_iter(failed);
    let found = context.pool.map(&failed, |&case| {
        context.state.cancel.check()?;
        // One whose files could not be made has said so.
        runs[0].prepared.files(case).or(Err(Halt::Cancelled))?;
        records.find(context, problem, &problem.cases[case])
    });
    let mut older = Vec::new();
    for (&index, tracked) in failed.iter().zip(found) {
        let tracked = match tracked {
            Ok(Some(tracked)) => tracked,
            Err(Halt::Fault(fault)) => {
                let why = fault.headline();
                context
                    .state
                    .warn(format!("stale answers cannot be told: {why}"));
                break;
            }
            _ => continue,
        };
        let case = &problem.cases[index];
        if tracked.changed_input(case).is_some() && !tracked.has_other_answer() {
            older.push(case.name.as_str());
        }
        for run in runs {
            let program = &run.planned.solution.program;
            let is_jury = run.planned.is_jury;
            let writer =
                is_jury.then(|| records.writer(context, problem, program, &tracked.record));
            if let Some(staleness) = tracked.staleness(case, writer.as_ref())
                && let Some(result) = run.results()[index].as_mut().filter(|it| has_failed(it))
            {
                let (stale, own) = (hint(&tracked, staleness), &mut result.detail_mut().hint);
                *own = match own.is_empty() {
                    true => stale,
                    false => format!("{stale}. Also: {own}"),
                };
            }
        }
    }
    if !older.is_empty() {
        context.state.warn(format!(
            "{}: the expected output is older than the input for {}; run `assize expect`",
            problem.name,
            failing_cases(&older)
        ));
    }
}

fn has_failed(result: &CaseResult) -> bool {
    result.verdict.is_failure()
}

fn hint(tracked: &Tracked, staleness: Staleness) -> String {
    let why = staleness.describe();
    if tracked.has_other_answer() {
        return format!(
            "the expected output may be stale: {why}, perhaps after it was edited by hand"
        );
    }
    let remedy = match tracked.is_edited() {
        true => "a person wrote it, so correct it by hand",
        false => "`assize expect` rewrites it",
    };
    format!("the expected output is stale: {why} after it was written; {remedy}")
}
