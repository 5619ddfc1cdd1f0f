//! What tasks with an interactor and with a manager share: whoever failed first decides.
//! docs/checkers.md spells the rule out.

use super::attempt::{Attempt, Pass};
use super::ending;
use crate::check::CheckResult;
use crate::exec::{
    Connection, FinishedProcess, Interaction, Launcher, Party, Sandbox, Stdin, Stopped, Usage,
};
use crate::problem::Fault;

/// One process of the solution, on the standard streams. Unless it `limits_output`, only
/// `--output-limit` bounds what it says.
pub(super) fn party<'a>(
    attempt: &Attempt,
    launcher: &'a mut Launcher,
    limits_output: bool,
) -> Result<Party<'a>, Fault> {
    let mut job = attempt.job(launcher, Sandbox::SCRATCH_STEP, false)?;
    if !limits_output && attempt.context.options.limits.output.is_none() {
        job.bounds.output = u64::MAX;
    }
    Ok(Party {
        launcher,
        job,
        connection: Connection::Streams,
        stdin: Stdin::Empty,
    })
}

/// `answer` is what the jury's program said. The pass shows the process that failed, or else the
/// first, with the highest time and memory of all; if it `adds_times`, with the sum of the times.
pub(super) fn conclude(
    attempt: &Attempt,
    dialogue: Interaction,
    answer: Result<CheckResult, Fault>,
    adds_times: bool,
) -> Result<Pass, Fault> {
    let (limits, mut processes) = (&attempt.case.limits, dialogue.processes);
    let timed_out = |ran: &FinishedProcess| matches!(ran.usage.stopped, Some(Stopped::Wall { .. }));
    let failure = |(ran, is_jury_first): &(FinishedProcess, bool)| {
        let is_decided = *is_jury_first && answer.as_ref().map_or(true, CheckResult::rejects);
        if is_decided && answer.is_ok() {
            ending::excess(ran, limits)
        } else if is_decided || (timed_out(ran) && timed_out(&dialogue.jury)) {
            None
        } else {
            ending::failure(ran, limits)
        }
    };
    let failures = processes
        .iter()
        .enumerate()
        .filter_map(|(index, it)| Some((index, failure(it)?)));
    // A process that only waited may have been waiting for one that failed.
    let (index, mut failure) = failures
        .min_by_key(|&(index, _)| timed_out(&processes[index].0))
        .unzip();
    let count = processes.len();
    if let Some((index, failure)) = index.zip(failure.as_mut()).filter(|_| count > 1) {
        failure.message.insert_str(0, &format!("process {index}: "));
    }
    let (mut ran, _) = processes.remove(index.unwrap_or(0));
    for (FinishedProcess { usage, .. }, _) in &processes {
        add_usage(&mut ran.usage, usage, adds_times);
    }
    if failure.is_none() && answer.is_ok() && count > 1 {
        failure = ending::excess(&ran, limits).map(|mut excess| {
            excess
                .message
                .insert_str(0, &format!("the {count} processes together "));
            excess
        });
    }
    let mut pass = Pass::new(ran, failure.map_or(answer, Ok)?);
    pass.detail.transcript = dialogue.transcript;
    if pass.ran.usage.stopped == Some(Stopped::Wall { idle: true }) {
        let hint = "if it is waiting for a reply, flush the output after each message";
        pass.detail.hint = hint.to_owned();
    }
    Ok(pass)
}

fn add_usage(all: &mut Usage, more: &Usage, adds_times: bool) {
    all.cpu = match adds_times {
        true => all.cpu + more.cpu,
        false => all.cpu.max(more.cpu),
    };
    (all.wall, all.memory) = (all.wall.max(more.wall), all.memory.max(more.memory));
}
