//! An interactive task: the solution talks to an interactor.

use super::attempt::{Attempt, Pass};
use super::case::{OutputUse, keep};
use super::dialogue;
use crate::check::{Checker, CheckerWorkdir};
use crate::context::Context;
use crate::exec::Halt;
use crate::problem::{Interactive, Protocol};

pub(super) struct InteractiveJudge<'a> {
    task: &'a Interactive,
    interactor: Checker,
    checker: Option<Checker>,
}

impl<'a> InteractiveJudge<'a> {
    pub fn new(context: &Context, task: &'a Interactive) -> Result<Self, Halt> {
        let build = |spec, role| Checker::build(&context.builder, spec, role);
        Ok(Self {
            task,
            checker: task
                .checker
                .as_ref()
                .map(|it| build(it, "checker"))
                .transpose()?,
            interactor: build(&task.interactor, "interactor")?,
        })
    }

    pub fn run(&self, attempt: &Attempt, output: &mut OutputUse) -> Result<Pass, Halt> {
        attempt.passes(|_, workdir| self.pass(attempt, workdir, output))
    }

    fn pass(
        &self,
        attempt: &Attempt,
        workdir: &mut CheckerWorkdir,
        output: &mut OutputUse,
    ) -> Result<Pass, Halt> {
        let mut launcher = attempt.launcher(0)?;
        let mut party = dialogue::party(attempt, &mut launcher, self.task.limits_output)?;
        if self.interactor.protocol == Protocol::Sio2 {
            // Its number among the solution's processes.
            party.job.args.push("0".into());
        }
        let (interaction, answer) = workdir.interact(&self.interactor, vec![party], false)?;
        let mut pass = dialogue::conclude(attempt, interaction, answer, false)?;
        match (output, &self.checker) {
            _ if !pass.result.verdict.is_accepted() => {}
            (OutputUse::Keep(sink), _) => {
                if let Some(mut file) = workdir.output() {
                    keep(&mut file, *sink)?;
                }
            }
            (OutputUse::Check, Some(checker)) => pass.result = workdir.check(checker)?,
            (OutputUse::Check, None) => {}
        }
        Ok(pass)
    }
}
