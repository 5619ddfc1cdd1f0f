//! A problem that solutions can be timed on.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::files::CaseFiles;
use super::same_cases::SameCases;
use super::timing::TimedRuns;
use super::{dependencies, time_limit, time_scale};
use crate::context::Context;
use crate::exec::Halt;
use crate::files::dependencies::Dependencies;
use crate::judge::ProblemJudge;
use crate::problem::{CaseResult, Problem};
use crate::program::Built;

pub(crate) struct PreparedProblem<'a> {
    pub judge: ProblemJudge<'a>,
    /// For each case that has files to generate.
    generated: HashMap<usize, OnceLock<Result<CaseFiles<'a>, Halt>>>,
    task: Arc<Dependencies>,
    /// The runs that found the time limit.
    timed: TimedRuns,
}

impl<'a> PreparedProblem<'a> {
    /// Builds the jury's programs and derives the time limit. That uses the pool, so this
    /// cannot run on it. `grades_all` says that all its own solutions are about to run on
    /// all its cases.
    pub fn new(
        context: &'a Context<'a>,
        problem: &'a Problem,
        grades_all: bool,
    ) -> Result<Self, Halt> {
        let (mut judge, mut timed) = (ProblemJudge::new(context, problem)?, TimedRuns::default());
        // A limit that is derived on this machine needs no stretching for it.
        if let Some(rule) = context.options.derived_time(problem) {
            (judge.base_limits.time, timed) = time_limit::derive(&judge, rule)?;
        } else if context.options.auto_time_scale {
            (judge.stretch, timed) = time_scale::stretch(&judge, grades_all)?;
        }
        let generated = (0..problem.cases.len()).filter(|&it| problem.cases[it].is_generated());
        Ok(Self {
            judge,
            timed,
            generated: generated.map(|case| (case, OnceLock::new())).collect(),
            task: Arc::new(dependencies::of_task(&context.builder, problem)),
        })
    }

    /// The files of a case. Those that are generated are made on the first call.
    pub fn files(&self, case: usize) -> Result<CaseFiles<'a>, Halt> {
        let find = || CaseFiles::new(&self.judge, &self.judge.problem.cases[case]);
        let slot = self.generated.get(&case);
        slot.map_or_else(find, |slot| slot.get_or_init(find).clone())
    }

    /// Which of `cases`, whose files are made by now, are the same. This uses the pool.
    pub fn same_cases(&self, cases: &[usize]) -> SameCases {
        let with_files = |&case: &usize| Some((case, self.files(case).ok()?));
        let cases: Vec<_> = cases.iter().filter_map(with_files).collect();
        SameCases::find(&self.judge, &cases)
    }

    /// The result of `solution` on `case`, if finding the time limit has given that already.
    pub fn timed_result(&self, solution: &Arc<Built>, case: usize) -> Option<CaseResult> {
        let rules = &self.judge.problem.cases[case].rules;
        (self.timed).result(solution, case, self.judge.limits(rules, solution).time)
    }

    /// What the result of `solution` on a case depends on.
    pub fn dependencies_of_result(&self, solution: &Built, files: &CaseFiles) -> Dependencies {
        let (context, rules) = (self.judge.context, &files.case.rules);
        let limits = format!("{:?}", self.judge.limits(rules, solution));
        let output = dependencies::of_output(&self.task, solution, &files.input, rules);
        let assize = context.builder.own_dependencies();
        // Among outputs, the name of the case picks the file.
        let name = solution.outputs.as_ref().map(|_| &files.case.name);
        let judged = output.value((limits, name)).local(assize);
        (files.answer.iter()).fold(judged, |all, answer| all.file(answer))
    }
}
