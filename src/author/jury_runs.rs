//! Grades a problem's own solutions.

use std::sync::Arc;

use crate::context::Context;
use crate::exec::Halt;
use crate::prepare::PlannedRun;
use crate::problem::{Report, Solution};
use crate::schedule;

/// The report has a run for each of `solutions`, in their order.
pub(super) fn grade(
    context: &Context,
    problem: usize,
    solutions: &[Solution],
    cases: Arc<[usize]>,
) -> Result<Report, Halt> {
    let plan = |solution: &Solution| PlannedRun {
        problem,
        solution: solution.clone(),
        is_jury: true,
        student: None,
        cases: Arc::clone(&cases),
    };
    let runs: Vec<_> = solutions.iter().map(plan).collect();
    let report = schedule::grade(context, &runs, &Default::default(), Vec::new());
    context.state.cancel.check()?;
    Ok(report)
}
