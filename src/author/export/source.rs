//! The problem that is exported: its limits, its tests as solutions get them, and its solutions.

use super::contents::PackageFile;
use super::package::Refusals;
use crate::author::jury_runs;
use crate::check::compare::answer_normalization;
use crate::context::{Context, Stage};
use crate::exec::Halt;
use crate::files::data::Normalization;
use crate::judge::{ProblemJudge, input_normalization};
use crate::prepare::CaseFiles;
use crate::prepare::records::Records;
use crate::problem::{
    Case, CaseRules, Comparer, Fault, Limits, Problem, RunResult, Solution, Verdict,
};

pub(super) struct SourceProblem<'a> {
    pub context: &'a Context<'a>,
    index: usize,
    pub problem: &'a Problem,
}

/// The files of one case.
pub(super) struct TestFiles {
    pub input: PackageFile,
    /// Empty where the case needs none.
    pub answer: PackageFile,
}

impl<'a> SourceProblem<'a> {
    pub fn new(context: &'a Context<'a>, index: usize) -> Self {
        let problem = &context.problems[index];
        Self {
            context,
            index,
            problem,
        }
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::at(&self.problem.path, cause)
    }

    /// The name of the first case whose rules pass `test`.
    pub fn case_with(&self, test: impl Fn(&CaseRules) -> bool) -> Option<&'a str> {
        let mut cases = self.problem.cases.iter();
        cases.find(|it| test(&it.rules)).map(|it| &*it.name)
    }

    /// What some case gives a solution besides its input. Each completes "cannot express ...".
    pub fn arguments_and_files(&self) -> impl Iterator<Item = String> + use<> {
        let args = self.case_with(|it| !it.args.is_empty());
        let files = self.case_with(|it| it.files.is_some());
        let args = args.map(|case| format!("the arguments of {case}"));
        (args.into_iter()).chain(files.map(|case| format!("the data files of {case}")))
    }

    /// The limits of a case, with the flags that replace them, and with none of a language's.
    pub fn limits(&self, rules: &CaseRules) -> Limits {
        let own = self.problem.limits.with(&rules.limits);
        own.with(&self.context.options.limits)
    }

    /// A language that has limits of its own, which no flag replaces.
    pub fn language_with_own_limits(&self) -> Option<&'a str> {
        let flags = &self.context.options.limits;
        let mut scales = self.problem.time_scales.iter();
        let scaled = scales.find(|(_, scale)| *scale != 1.0 && flags.time.is_none());
        let of_case = |case: &'a Case| {
            let usual = self.limits(&case.rules);
            let mut own = case.rules.language_limits.iter();
            let (language, _) = own.find(|(_, own)| usual.with(own).with(flags) != usual)?;
            Some(&**language)
        };
        (scaled.map(|(language, _)| &**language))
            .or_else(|| self.problem.cases.iter().find_map(of_case))
    }

    /// Whether the time limit is worked out from the solutions' times.
    pub fn derives_time(&self) -> bool {
        self.context.options.derived_time(self.problem).is_some()
    }

    /// The declared solutions, and then those that flags name.
    pub fn solutions(&self) -> Vec<Solution> {
        let mut all = self.problem.declared_solutions();
        all.extend_from_slice(&self.context.options.solutions);
        all
    }

    /// An item for each case. What is not there yet is generated.
    pub fn tests(&self) -> Result<Vec<TestFiles>, Refusals> {
        let judge = ProblemJudge::new(self.context, self.problem)?;
        let (cases, records) = (&self.problem.cases, Records::default());
        let made = self.context.pool.stage(Stage::Generating, cases, |case| {
            self.context.state.cancel.check()?;
            self.check_record(&records, case)?;
            self.test(&judge, case)
        });
        let (mut tests, mut refusals) = (Vec::new(), Refusals::default());
        for (case, made) in cases.iter().zip(made) {
            match made {
                Ok(test) => tests.push(test),
                Err(Halt::Fault(mut fault)) => {
                    if fault.file.is_none() {
                        fault.file = Some(format!("{}/{}", self.problem.name, case.name));
                    }
                    refusals.0.push(fault);
                }
                Err(halt) => return Err(halt.into()),
            }
        }
        refusals.into_result().map(|()| tests)
    }

    /// An answer to an earlier input would be taken for right on the judge, where nothing records that.
    fn check_record(&self, records: &Records, case: &Case) -> Result<(), Halt> {
        let tracked = records.find(self.context, self.problem, case)?;
        let Some((why, tracked)) = tracked.and_then(|it| Some((it.staleness(case, None)?, it)))
        else {
            return Ok(());
        };
        let cause = format!("{} after its answer was written", why.describe());
        if !tracked.is_edited() {
            return Err(Fault::new(cause)
                .help("`assize expect` brings it up to date")
                .into());
        }
        let (problem, case) = (&self.problem.name, &case.name);
        self.context
            .state
            .warn(format!("{problem}/{case}: {cause}"));
        Ok(())
    }

    fn test(&self, judge: &ProblemJudge, case: &Case) -> Result<TestFiles, Halt> {
        let files = CaseFiles::new(judge, case)?;
        let usual = input_normalization(self.problem, &case.rules);
        let of_answer = match self.problem.comparer(&case.rules) {
            Some(comparer) if counts_line_ends(comparer) => {
                answer_normalization(comparer, usual == Normalization::Nothing)
            }
            _ => usual,
        };
        let answer = files
            .answer
            .map(|it| PackageFile::File(it.into(), of_answer));
        Ok(TestFiles {
            input: PackageFile::File(files.input.into(), usual),
            answer: answer.unwrap_or(PackageFile::text("")),
        })
    }

    /// Grades `solutions` on every case.
    pub fn grade(&self, solutions: &[Solution]) -> Result<Vec<RunResult>, Refusals> {
        let cases = (0..self.problem.cases.len()).collect();
        let report = jury_runs::grade(self.context, self.index, solutions, cases)?;
        let mut faults = report.errors;
        for run in &report.runs {
            if run.verdict == Verdict::JudgeError && !run.cases.is_empty() {
                faults.push(self.fault(format!("JE for {}: {}", run.solution, run.message)));
            }
        }
        Refusals(faults).into_result().map(|()| report.runs)
    }
}

fn counts_line_ends(comparer: Comparer) -> bool {
    match comparer {
        Comparer::Kattis(flags) => flags.space_change_sensitive,
        other => other == Comparer::Exact,
    }
}
