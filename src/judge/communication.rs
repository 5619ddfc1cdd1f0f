//! A communication task: processes of the solution each talk to a manager.
//!
//! Each process has a launcher of its own, and so shares no folder, no process id and no FIFO
//! with another.

use super::attempt::{Attempt, Pass};
use super::case::{OutputUse, keep};
use super::dialogue;
use crate::check::Checker;
use crate::context::Context;
use crate::exec::{Connection, Halt};
use crate::problem::Communication;

pub(super) struct CommunicationJudge<'a> {
    task: &'a Communication,
    manager: Checker,
    checker: Option<Checker>,
}

impl<'a> CommunicationJudge<'a> {
    pub fn new(context: &Context, task: &'a Communication) -> Result<Self, Halt> {
        let build = |spec, role| Checker::build(&context.builder, spec, role);
        Ok(Self {
            task,
            manager: build(&task.manager, "manager")?,
            checker: task
                .checker
                .as_ref()
                .map(|it| build(it, "checker"))
                .transpose()?,
        })
    }

    pub fn run(&self, attempt: &Attempt, output: &mut OutputUse) -> Result<Pass, Halt> {
        attempt.passes(|_, workdir| {
            let task = self.task;
            // Only the streams of the first process are saved.
            let mut launchers = vec![attempt.launcher(0)?];
            for _ in 1..task.processes {
                launchers.push(attempt.unrecorded_launcher(0)?);
            }
            let mut parties = Vec::new();
            for (index, launcher) in launchers.iter_mut().enumerate() {
                let mut party = dialogue::party(attempt, launcher, false)?;
                if task.uses_fifos {
                    party.connection = Connection::Fifos;
                    let fifos = Connection::fifos(party.launcher, 0);
                    party.job.args.extend(fifos.map(Into::into));
                }
                if task.always_numbers || task.processes > 1 {
                    party.job.args.push(index.to_string().into());
                }
                parties.push(party);
            }
            let (interaction, mut answer) =
                workdir.interact(&self.manager, parties, self.checker.is_some())?;
            match (&mut *output, &self.checker) {
                (OutputUse::Keep(sink), Some(_)) if let Some(mut file) = workdir.output() => {
                    keep(&mut file, *sink)?
                }
                (OutputUse::Check, Some(checker)) if answer.is_ok() => {
                    answer = match workdir.check(checker) {
                        Err(Halt::Cancelled) => return Err(Halt::Cancelled),
                        Err(Halt::Fault(fault)) => Err(fault),
                        Ok(result) => Ok(result),
                    };
                }
                _ => {}
            }
            Ok(dialogue::conclude(
                attempt,
                interaction,
                answer,
                task.adds_times,
            )?)
        })
    }
}
