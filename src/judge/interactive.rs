//! An interactive task: the solution talks to an interactor.

use super::attempt::{Attempt, Pass, build_checker};
use super::case::{OutputUse, keep};
use super::ending;
use crate::check::{CheckResult, Checker, CheckerWorkdir};
use crate::context::Context;
use crate::exec::{FinishedProcess, Halt, Sandbox, Stopped};
use crate::problem::Interactive;

pub(super) struct InteractiveJudge<'a> {
    task: &'a Interactive,
    interactor: Checker,
    checker: Option<Checker>,
}

impl<'a> InteractiveJudge<'a> {
    pub fn new(context: &Context, task: &'a Interactive) -> Result<Self, Halt> {
        let checker = task.checker().map(|spec| build_checker(context, spec));
        let (protocol, points) = task.protocol.of_answer();
        Ok(Self {
            task,
            checker: checker.transpose()?,
            interactor: Checker {
                built: context.builder.build_jury(&task.interactor, "interactor")?,
                role: "interactor",
                protocol,
                points,
            },
        })
    }

    pub fn run(&self, attempt: &Attempt, output: &mut OutputUse) -> Result<Pass, Halt> {
        attempt.passes(|_, workdir| self.pass(attempt, workdir, output))
    }

    /// Whoever failed first decides; docs/checkers.md spells the rule out.
    fn pass(
        &self,
        attempt: &Attempt,
        workdir: &mut CheckerWorkdir,
        output: &mut OutputUse,
    ) -> Result<Pass, Halt> {
        let limits = &attempt.case.limits;
        let mut launcher = attempt.launcher(0)?;
        let mut job = attempt.job(&launcher, Sandbox::SCRATCH_STEP, false)?;
        if !self.task.limits_output && attempt.context.options.limits.output.is_none() {
            job.bounds.output = u64::MAX;
        }
        let (dialogue, answer) =
            workdir.interact(&self.interactor, &self.task.protocol, &mut launcher, job)?;
        let timed_out =
            |ran: &FinishedProcess| matches!(ran.usage.stopped, Some(Stopped::Wall { .. }));
        let is_decided =
            answer.as_ref().map_or(true, CheckResult::rejects) && dialogue.interactor_first;
        let failure = if is_decided && answer.is_ok() {
            ending::excess(&dialogue.solution, limits)
        } else if is_decided || (timed_out(&dialogue.solution) && timed_out(&dialogue.interactor)) {
            None
        } else {
            ending::failure(&dialogue.solution, limits)
        };
        let mut result = failure.map_or(answer, Ok)?;
        match (output, &self.checker) {
            _ if !result.verdict.is_accepted() => {}
            (OutputUse::Keep(sink), _) => {
                if let Some(mut file) = workdir.output() {
                    keep(&mut file, *sink)?;
                }
            }
            (OutputUse::Check, Some(checker)) => result = workdir.check(checker)?,
            (OutputUse::Check, None) => {}
        }
        let mut pass = Pass::new(dialogue.solution, result);
        pass.detail.transcript = dialogue.transcript;
        if pass.ran.usage.stopped == Some(Stopped::Wall { idle: true }) {
            let hint = "if it is waiting for a reply, flush the output after each message";
            pass.detail.hint = hint.to_owned();
        }
        Ok(pass)
    }
}
