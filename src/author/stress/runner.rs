//! The programs of one stress test, built, and what they make of one input.

use std::sync::Arc;
use std::time::Duration;

use super::inputs::{GeneratorArgs, InputSource};
use crate::author::validate::Validators;
use crate::check::Data;
use crate::exec::Halt;
use crate::judge::{PreparedCase, ProblemJudge};
use crate::problem::units::GIB;
use crate::problem::{CaseResult, CaseRules, Fault, Verdict};
use crate::program::Built;

/// A reference may be a brute force: it gets this many times the time limit.
const REFERENCE_SLACK: u32 = 10;

/// An input on which the solution fails.
#[derive(Debug, Clone)]
pub(crate) struct Counterexample {
    pub input: Vec<u8>,
    /// The reference's output.
    pub answer: Vec<u8>,
    /// The solution's; empty in an interaction.
    pub output: Vec<u8>,
    pub result: CaseResult,
    pub(super) reference_time: Duration,
}

pub(super) enum InputVerdict {
    Passes,
    Fails(Box<Counterexample>),
    /// The validator's rejection.
    Invalid(String),
    /// How the reference or the checker failed.
    Unjudged(CaseResult),
}

pub(super) struct StressRunner<'a> {
    pub judge: &'a ProblemJudge<'a>,
    pub source: &'a InputSource,
    pub validators: Validators<'a>,
    /// An interactor can do without.
    pub reference: Option<Arc<Built>>,
    pub solution: Arc<Built>,
    pub rules: CaseRules,
}

impl StressRunner<'_> {
    pub fn generate(&self, args: GeneratorArgs) -> Result<Vec<u8>, Halt> {
        self.source.generate(self.judge.context, args)
    }

    pub fn reference_limit(&self) -> Duration {
        let limit = self.judge.limits(&self.rules, &self.solution).time;
        limit * REFERENCE_SLACK
    }

    /// Runs the validators, the reference for at most `reference_limit`, the solution and the checker.
    pub fn examine(&self, input: &[u8], reference_limit: Duration) -> Result<InputVerdict, Halt> {
        if let Some(rejection) = self
            .validators
            .rejection_of_new(Data::Bytes(input), &self.rules)?
        {
            return Ok(InputVerdict::Invalid(rejection));
        }
        let (mut answer, mut reference_time) = (Vec::new(), Duration::ZERO);
        if let Some(reference) = &self.reference {
            let mut case = self.case(reference, input, &[]);
            case.limits.time = reference_limit;
            case.limits.memory = case.limits.memory.max(2 * GIB);
            let mut result = self.judge.produce(reference, &case, &mut answer)?;
            if result.verdict != Verdict::Accepted {
                let (label, verdict) = (&reference.label, result.verdict);
                result.message =
                    format!("the reference {label} gets {verdict}: {}", result.message);
                return Ok(InputVerdict::Unjudged(result));
            }
            reference_time = Duration::from_secs_f64(result.cpu_ms / 1000.0);
        }
        let case = self.case(&self.solution, input, &answer);
        let mut output = Vec::new();
        let result =
            (self.run_solution(&case, &mut output)).or_else(|halt| halt.into_result(case.name))?;
        Ok(match result.verdict {
            Verdict::Accepted => InputVerdict::Passes,
            Verdict::JudgeError => InputVerdict::Unjudged(result),
            _ => InputVerdict::Fails(Box::new(Counterexample {
                input: input.to_vec(),
                answer,
                output,
                result,
                reference_time,
            })),
        })
    }

    fn run_solution(&self, case: &PreparedCase, output: &mut Vec<u8>) -> Result<CaseResult, Halt> {
        let judge = self.judge;
        if judge.problem.task.is_interactive() {
            return judge.judge(&self.solution, case);
        }
        let mut result = judge.produce(&self.solution, case, output)?;
        if result.verdict != Verdict::Accepted && !result.only_thread_crashed {
            return Ok(result);
        }
        let check = judge.check_output(case, &mut &output[..])?;
        if check.verdict.is_failure() && judge.problem.comparer(case.rules).is_none() {
            let mut answer = case.answer.open(case.normalization)?;
            let own = judge.check_output(case, &mut answer)?;
            if own.rejects() {
                let cause = "the checker rejects the reference's output";
                return Err(Fault::new(format!("{cause}: {}", own.message)).into());
            }
        }
        if !(result.only_thread_crashed && check.verdict == Verdict::WrongAnswer) {
            (result.verdict, result.message) = (check.verdict, check.message);
        }
        Ok(result)
    }

    fn case<'t>(&'t self, program: &Built, input: &'t [u8], answer: &'t [u8]) -> PreparedCase<'t> {
        let data = [input, answer].map(Data::Bytes);
        self.judge.case("stress", data, &self.rules, program)
    }
}
