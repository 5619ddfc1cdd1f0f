//! A problem that solutions can be timed on.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::files::CaseFiles;
use super::{dependencies, time_limit};
use crate::context::Context;
use crate::exec::Halt;
use crate::files::dependencies::Dependencies;
use crate::judge::ProblemJudge;
use crate::problem::Problem;
use crate::program::Built;

pub(crate) struct PreparedProblem<'a> {
    pub judge: ProblemJudge<'a>,
    /// For each case that has files to generate.
    generated: HashMap<usize, OnceLock<Result<CaseFiles<'a>, Halt>>>,
    task: Arc<Dependencies>,
}

impl<'a> PreparedProblem<'a> {
    /// Builds the jury's programs and derives the time limit. That uses the pool, so this
    /// cannot run on it.
    pub fn new(context: &'a Context<'a>, problem: &'a Problem) -> Result<Self, Halt> {
        let mut judge = ProblemJudge::new(context, problem)?;
        if let Some(rule) = &problem.derived_time
            && context.options.limits.time.is_none()
        {
            judge.base_limits.time = time_limit::derive(&judge, rule)?;
        }
        let generated = (0..problem.cases.len()).filter(|&it| problem.cases[it].is_generated());
        Ok(Self {
            judge,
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

    /// What the result of `solution` on a case depends on.
    pub fn dependencies_of_result(&self, solution: &Built, files: &CaseFiles) -> Dependencies {
        let (context, rules) = (self.judge.context, &files.case.rules);
        let limits = format!("{:?}", self.judge.limits(rules, solution));
        let output = dependencies::of_output(&self.task, solution, &files.input, rules);
        let assize = context.builder.own_dependencies();
        let judged = output.value(limits).local(assize);
        (files.answer.iter()).fold(judged, |all, answer| all.file(answer))
    }
}
