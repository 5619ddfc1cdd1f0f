//! Prepares the runs of a grading: every solution and every problem's jury is built.

use std::collections::HashMap;
use std::sync::Arc;

use super::problem::PreparedProblem;
use crate::context::{Context, Stage};
use crate::exec::Halt;
use crate::problem::{Program, Solution};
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
    let mut programs: Vec<_> = jury.map(|it| (it.clone(), true)).collect();
    for run in runs {
        let program = problems[run.problem].as_solution(&run.solution.program);
        programs.push((program, run.is_jury));
    }
    build_all(context, &programs);
    let prepared = |index: usize| {
        let grades_all = grades_all(context, index, runs);
        (
            index,
            PreparedProblem::new(context, &problems[index], grades_all),
        )
    };
    let problems = used.into_iter().map(prepared).collect();
    PreparedRuns { context, problems }
}

/// The problem's own solutions are to run on all its cases, and nothing stands in for that.
fn grades_all(context: &Context, problem: usize, runs: &[PlannedRun]) -> bool {
    let (options, case_count) = (context.options, context.problems[problem].cases.len());
    let is_whole = |run: &PlannedRun| run.is_jury && run.cases.len() == case_count;
    let mut own = runs.iter().filter(|run| run.problem == problem);
    options.solutions.is_empty() && !options.reuse && own.all(is_whole)
}

/// Builds programs side by side, each with whether it is the jury's. The builder remembers
/// each outcome, and gives it to whoever asks next.
pub(crate) fn build_all(context: &Context, programs: &[(Program, bool)]) {
    context.builder.expect(programs);
    let build = |(program, is_jury): &(Program, bool)| {
        let built = context.builder.build(program, *is_jury);
        if let Some(warning) = built.ok().and_then(|it| it.departure.clone()) {
            context.state.warn(warning);
        }
    };
    context.pool.stage(Stage::Building, programs, build);
}

impl<'a> PreparedRuns<'a> {
    /// The problem and the solution of one of the runs that were prepared.
    pub fn get(&self, run: &PlannedRun) -> Result<(&PreparedProblem<'a>, Arc<Built>), BuildError> {
        let prepared = self.problems[&run.problem].as_ref().map_err(Halt::clone)?;
        let program = prepared.judge.problem.as_solution(&run.solution.program);
        Ok((prepared, self.context.builder.build(&program, run.is_jury)?))
    }
}
