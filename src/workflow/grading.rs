//! What `assize run` does with a suite.

use super::baseline::Baseline;
use super::class::Class;
use super::plan::DefaultSolutions;
use super::savings::lazy_would_save;
use super::shard::ShardIndex;
use super::suite::Suite;
use crate::context::{Options, RunState};
use crate::problem::{Comparison, Fault, Report};
use crate::schedule::CaseNames;

pub(crate) struct Grading<'a> {
    pub class: Option<Class<'a>>,
    /// The report is to say what each case is worth, as it always does for a class.
    pub with_worth: bool,
    pub shard: Option<ShardIndex>,
    pub baseline: Option<Baseline>,
    /// The cases to run before all others.
    pub first: CaseNames,
}

impl Grading<'_> {
    pub fn run(
        mut self,
        suite: &Suite,
        options: &Options,
        state: &RunState,
    ) -> Result<Report, Fault> {
        let submissions = self.class.as_ref().map(|it| it.path);
        let mut plan = match &mut self.class {
            Some(class) => std::mem::take(&mut class.plan),
            None => suite.plan(options, DefaultSolutions::Declared),
        };
        for run in plan.runs.iter_mut().filter(|run| run.student.is_some()) {
            run.solution.program = run.solution.program.with_build(&options.build);
        }
        plan.first = self.first;
        if let Some(baseline) = &mut self.baseline {
            baseline.match_up(&plan, suite);
        }
        let baseline = self.baseline.as_ref();
        let take = |shard: ShardIndex| shard.take_from(&mut plan, suite, options, baseline, state);
        let shard = self.shard.map(take).transpose()?;
        if let Some(folder) = &options.save_outputs {
            super::outputs::claim(folder, &mut plan, suite, options, submissions)?;
        }

        let mut report = suite.grade_plan(&plan, options, state);
        if !options.lazy && !report.interrupted {
            let note = lazy_would_save(&suite.problems, &plan.runs, &report.runs);
            note.into_iter().for_each(|note| state.emit(note));
        }
        if let Some(baseline) = baseline {
            baseline.compare(&mut report, &plan, suite, options, state);
        }
        let with_worth = self.with_worth || self.class.is_some();
        super::case_marks::add(&mut report.runs, &suite.problems, with_worth);
        if let Some(mut class) = self.class
            && self.shard.is_none_or(ShardIndex::is_first)
        {
            // If grading could not start, the absences alone must not add up to a grade.
            class.info.incomplete |= report.runs.len() < plan.runs.len();
            class.add_to(&mut report, suite);
        }
        // One shard may well have only new cases; the merge looks at them all.
        if shard.is_none() {
            let vacuity = report.baseline.as_ref().and_then(Comparison::vacuity);
            report.errors.extend(vacuity);
        }
        report.shard = shard.map(Box::new);
        report.settle();
        Ok(report)
    }
}
