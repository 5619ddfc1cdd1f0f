//! One problem with its jury's programs built: the way to judge or run a solution on a case.

use std::cell::Cell;
use std::io::Read;
use std::path::PathBuf;

use super::attempt::Attempt;
use super::batch::BatchJudge;
use super::case::{OutputUse, PreparedCase, Sink, input_normalization, opening};
use super::communication::CommunicationJudge;
use super::interactive::InteractiveJudge;
use super::output_only;
use super::rerun::{self, RerunCause};
use super::saved::SavedOutputs;
use crate::check::{CheckResult, Data};
use crate::context::Context;
use crate::exec::Halt;
use crate::problem::units::{KIB, MAX_TIME, millis};
use crate::problem::{CaseResult, CaseRules, Fault, Limits, Problem, TaskType};
use crate::program::Built;

pub(crate) struct ProblemJudge<'a> {
    pub context: &'a Context<'a>,
    pub problem: &'a Problem,
    /// The problem's, with a derived time limit once that is known.
    pub base_limits: Limits,
    /// The factor that `--time-scale auto` has found; else 1.
    pub stretch: f64,
    task: TaskJudge<'a>,
}

enum TaskJudge<'a> {
    Batch(BatchJudge<'a>),
    Interactive(InteractiveJudge<'a>),
    Communication(CommunicationJudge<'a>),
}

impl<'a> ProblemJudge<'a> {
    pub fn new(context: &'a Context<'a>, problem: &'a Problem) -> Result<Self, Halt> {
        let task = match &problem.task {
            TaskType::Batch(task) => TaskJudge::Batch(BatchJudge::new(context, task)?),
            TaskType::OutputOnly(task) => TaskJudge::Batch(BatchJudge::new(context, &task.batch)?),
            TaskType::Communication(task) => {
                TaskJudge::Communication(CommunicationJudge::new(context, task)?)
            }
            TaskType::Interactive(task) => {
                TaskJudge::Interactive(InteractiveJudge::new(context, task)?)
            }
        };
        Ok(Self {
            context,
            problem,
            base_limits: problem.limits,
            stretch: 1.0,
            task,
        })
    }

    /// The limits in force: flags before the language's, the case's and the problem's.
    pub fn limits(&self, rules: &CaseRules, solution: &Built) -> Limits {
        let options = self.context.options;
        let mut limits = self.base_limits.with(&rules.limits);
        for (language, own) in &rules.language_limits {
            if Some(language) == solution.language.as_ref() {
                limits = limits.with(own);
            }
        }
        for (language, scale) in &self.problem.time_scales {
            if Some(language) == solution.language.as_ref() {
                limits.time = limits.time.mul_f64(*scale).min(MAX_TIME);
            }
        }
        limits = limits.with(&options.limits);
        if solution.is_debug {
            limits = limits.for_debugging();
        }
        let scale = options.time_scale.unwrap_or(self.stretch);
        if scale != 1.0 {
            limits.time = limits.time.mul_f64(scale).min(MAX_TIME);
            limits.checker_time = limits.checker_time.mul_f64(scale.max(1.0)).min(MAX_TIME);
        }
        limits
    }

    /// A case of this input and answer, as `solution` is to run it.
    pub fn case<'c>(
        &self,
        name: &'c str,
        [input, answer]: [Data<'c>; 2],
        rules: &'c CaseRules,
        solution: &Built,
    ) -> PreparedCase<'c> {
        PreparedCase {
            name,
            input,
            answer,
            rules,
            limits: self.limits(rules, solution),
            normalization: input_normalization(self.problem, rules),
            ignore_case: self.problem.task.ignores_case(),
        }
    }

    /// Runs `solution` and judges its output. The error is only ever [`Halt::Cancelled`].
    pub fn judge(&self, solution: &Built, case: &PreparedCase) -> Result<CaseResult, Halt> {
        self.judge_saving(solution, case, None)
    }

    /// [`Self::judge`], and all that the solution prints goes to `saved` too.
    pub fn judge_saving(
        &self,
        solution: &Built,
        case: &PreparedCase,
        saved: Option<&SavedOutputs>,
    ) -> Result<CaseResult, Halt> {
        self.run(solution, case, OutputUse::Check, saved, None)
    }

    /// [`Self::judge`], but it keeps the output, and AC means only that it ran cleanly. Of an
    /// interaction, the output is the file that the interactor wrote.
    pub fn produce(
        &self,
        solution: &Built,
        case: &PreparedCase,
        sink: &mut dyn Sink,
    ) -> Result<CaseResult, Halt> {
        self.run(solution, case, OutputUse::Keep(sink), None, None)
    }

    /// [`Self::produce`], and it keeps stderr too, up to the output limit.
    pub fn produce_with_stderr(
        &self,
        solution: &Built,
        case: &PreparedCase,
        sink: &mut dyn Sink,
        stderr: &mut Vec<u8>,
    ) -> Result<CaseResult, Halt> {
        self.run(solution, case, OutputUse::Keep(sink), None, Some(stderr))
    }

    /// Judges an output that is already there, as if a solution had printed it.
    pub fn check_output(
        &self,
        case: &PreparedCase,
        output: &mut dyn Read,
    ) -> Result<CheckResult, Halt> {
        let comparer = self.problem.comparer(case.rules);
        match &self.task {
            TaskJudge::Batch(task) => {
                Ok(task.check_output(self.context, comparer, case, output)?.0)
            }
            _ => Err(Fault::new("a dialogue has no output to judge").into()),
        }
    }

    fn run(
        &self,
        solution: &Built,
        case: &PreparedCase,
        output: OutputUse,
        saved: Option<&SavedOutputs>,
        stderr: Option<&mut Vec<u8>>,
    ) -> Result<CaseResult, Halt> {
        let result = match &solution.outputs {
            Some(files) => self.judge_file(files.get(case.name), case, &output),
            None => self.run_program(solution, case, output, saved, stderr),
        };
        let mut result = result.or_else(|halt| self.unjudged(case, halt))?;
        result.time_limit_ms = millis(case.limits.time);
        result.memory_limit_kib = case.limits.memory / KIB;
        if result.verdict.is_failure()
            && let Ok(mut input) = case.input.open(case.normalization)
        {
            result.detail_mut().input = opening(&mut input);
        }
        Ok(result)
    }

    /// The JE of a case that `halt` stopped, unless the grading was interrupted.
    fn unjudged(&self, case: &PreparedCase, halt: Halt) -> Result<CaseResult, Halt> {
        let halt = self.context.state.cancel.explain(halt);
        halt.into_result(case.name)
    }

    fn judge_file(
        &self,
        file: Option<&Result<PathBuf, String>>,
        case: &PreparedCase,
        output: &OutputUse,
    ) -> Result<CaseResult, Halt> {
        let (TaskJudge::Batch(task), Some(file), OutputUse::Check) = (&self.task, file, output)
        else {
            let fault = Fault::new("this needs a program, and cannot be done with outputs");
            return Err(fault.help("name one with -s FILE").into());
        };
        self.context.state.cancel.check()?;
        output_only::judge(
            self.context,
            task,
            self.problem.comparer(case.rules),
            case,
            file,
        )
    }

    fn run_program(
        &self,
        solution: &Built,
        case: &PreparedCase,
        mut output: OutputUse,
        saved: Option<&SavedOutputs>,
        stderr: Option<&mut Vec<u8>>,
    ) -> Result<CaseResult, Halt> {
        let (context, problem) = (self.context, self.problem);
        let attempt = Attempt {
            context,
            problem,
            solution,
            case,
            saved,
            keeps_all_stderr: stderr.is_some(),
            jury_killed: Cell::new(None),
        };
        let mut run = || match &self.task {
            TaskJudge::Batch(task) => task.run(&attempt, &mut output),
            TaskJudge::Interactive(task) => task.run(&attempt, &mut output),
            TaskJudge::Communication(task) => task.run(&attempt, &mut output),
        };
        let shared = context.pool.share_cpus();
        let mut pass = run();
        drop(shared);
        let cause = rerun::cause(&attempt, &pass);
        if cause.is_some() {
            let _alone = context.pool.take_cpus();
            pass = run();
        }
        if let (Some(stderr), Ok(pass)) = (stderr, &pass) {
            stderr.extend_from_slice(pass.ran.stderr.head());
        }
        let killed = rerun::killed(&attempt, &pass);
        let mut result = match pass {
            Ok(pass) => pass.into_result(&attempt, matches!(output, OutputUse::Keep(_))),
            Err(halt) => self.unjudged(case, halt)?,
        };
        (result.rerun, result.killed_from_outside) = (cause.is_some(), killed.is_some());
        if let Some(RerunCause::Killed(role)) = cause {
            rerun::explain_kill(&attempt, killed.unwrap_or(role), &mut result);
        }
        Ok(result)
    }
}
