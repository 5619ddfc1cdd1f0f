//! Prepares the runs of a grading: every solution and every problem's jury is built.

use std::collections::HashMap;
use std::sync::Arc;

use super::problem::PreparedProblem;
use crate::context::{Context, Stage};
use crate::exec::Halt;
use crate::problem::Solution;
use crate::program::{BuildError, Built};

/// One solution on one problem.
#[derive(Debug, Clone)]
pub(crate) struct PlannedRun {
    /// An index into the context's problems.
    pub problem: usize,
    pub solution: Solution,
    /// The problem itself declares it.
    pub is_jury: bool,
    pub student: Option<String>,
    /// Ascending indices into the problem's cases.
    pub cases: Arc<[usize]>,
}

pub(crate) struct PreparedRuns<'a> {
    context: &'a Context<'a>,
    problems: HashMap<usize, Result<PreparedProblem<'a>, Halt>>,
}

pub(crate) fn prepare<'a>(context: &'a Context<'a>, runs: &[PlannedRun]) -> PreparedRuns<'a> {
    let problems = context.problems;
    let mut used: Vec<_> = runs.iter().map(|run| run.problem).collect();
    used.dedup();
    let jury = used.iter().flat_map(|&it| problems[it].task.programs());
    let solution = |run: &PlannedRun| {
        (
            problems[run.problem].as_solution(&run.solution.program),
            run.is_jury,
        )
    };
    let programs: Vec<_> = jury
        .map(|it| (it.clone(), true))
        .chain(runs.iter().map(solution))
        .collect();
    // The builder remembers each outcome, and gives it to whoever asks next.
    context
        .pool
        .stage(Stage::Building, &programs, |(program, is_jury)| {
            drop(context.builder.build(program, *is_jury));
        });
    let prepared = |index| (index, PreparedProblem::new(context, &problems[index]));
    let problems = used.into_iter().map(prepared).collect();
    PreparedRuns { context, problems }
}

impl<'a> PreparedRuns<'a> {
    /// The problem and the solution of one of the runs that were prepared.
    pub fn get(&self, run: &PlannedRun) -> Result<(&PreparedProblem<'a>, Arc<Built>), BuildError> {
        let prepared = self.problems[&run.problem].as_ref().map_err(Halt::clone)?;
        let program = prepared.judge.problem.as_solution(&run.solution.program);
        Ok((prepared, self.context.builder.build(&program, run.is_jury)?))
    }
}
