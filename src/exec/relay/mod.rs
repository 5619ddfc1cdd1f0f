//! Runs the processes of a solution against an interactor or a manager, which is called the jury
//! here, and carries the bytes between them.
//!
//! Each side's pipes end at the harness, so neither ever gets SIGPIPE, and the harness
//! decides when the end of a stream is passed on. The end of a process's output is held
//! back until the jury has ended, or it and all other processes are waiting. So "it rejected
//! what the solution wrote" and "it rejected because the solution was gone" are told apart by
//! cause, not by which process the scheduler ran first.

mod channel;
mod end;
mod process;
mod program;

use std::time::{Duration, Instant};

use super::capture::{POLL_TIME, StallTimer, ready_among};
use super::transcript::{Transcript, Turn};
use super::{Excerpt, FinishedProcess, Halt, Stopped};
use crate::problem::Fault;
use channel::Side;
use process::SolutionProcess;
use program::RelayedProgram;
pub(crate) use program::{Connection, Party};

/// How often a side is asked whether it is waiting.
const PROBE_EVERY: Duration = Duration::from_millis(2);
/// How often a FIFO is looked at while it waits to be opened.
const FIFO_EVERY: Duration = Duration::from_millis(1);

/// A finished interaction.
pub(crate) struct Interaction {
    /// Each with whether the jury ended without having seen its end.
    pub processes: Vec<(FinishedProcess, bool)>,
    pub jury: FinishedProcess,
    pub transcript: String,
}

/// An interaction that has started.
pub(crate) struct Relay<'a> {
    jury: RelayedProgram<'a>,
    processes: Vec<SolutionProcess<'a>>,
    wall: Duration,
    jury_wall: Duration,
    started: Instant,
    probed: Instant,
    stalls: StallTimer,
    transcript: Transcript,
    /// Some FIFO may be opened at any moment, with no event to tell of it.
    awaits_fifo: bool,
    /// The end of a process's output is held back until the process has ended too.
    pub eof_waits_for_exit: bool,
    /// A jury that closes its output counts as having ended. An interactor does that with its
    /// verdict, and a manager as soon as it has sent all that it has to.
    pub closing_is_ending: bool,
    buffer: Vec<u8>,
}

impl<'a> Relay<'a> {
    /// Starts them all. There is at least one process, and all have the same bounds.
    pub fn start(mut jury: Party<'a>, mut solution: Vec<Party<'a>>) -> Result<Self, Halt> {
        jury.launcher.settings.cancel.check()?;
        // A slow jury must not use up the solution's wall-clock time: the relay keeps
        // that cap itself, and the launchers' own are only fallbacks.
        let (own, jury_wall) = (solution[0].job.bounds, jury.job.bounds.wall);
        let fallback = own.last_moment() * solution.len() as u32 + jury.job.bounds.last_moment();
        (solution.iter_mut()).for_each(|party| party.job.bounds.wall = fallback);
        jury.job.bounds.wall = fallback * 2;
        let stalls = StallTimer::new();
        let (jury, jury_ends) = RelayedProgram::start(jury, solution.len())?;
        let mut processes = Vec::new();
        for (party, jury_ends) in solution.into_iter().zip(jury_ends) {
            let (program, mut ends) = RelayedProgram::start(party, 1)?;
            processes.push(SolutionProcess::new(program, ends.remove(0), jury_ends));
        }
        Ok(Self {
            jury,
            processes,
            wall: own.wall,
            jury_wall,
            started: Instant::now(),
            probed: Instant::now(),
            stalls,
            transcript: Transcript::default(),
            awaits_fifo: true,
            eof_waits_for_exit: false,
            closing_is_ending: false,
            buffer: vec![0; 1 << 16],
        })
    }

    /// Relays until the jury has ended. Returns its run, and its stdout if that was no part of the
    /// dialogue.
    pub fn wait_for_jury(&mut self) -> Result<(FinishedProcess, Excerpt), Halt> {
        loop {
            self.step()?;
            if let Some(ran) = self.jury.has_ended().then(|| self.jury.ran()).flatten() {
                return Ok((ran, self.jury.stdout.excerpt.clone()));
            }
            self.stop_if_due(true)?;
        }
    }

    /// Both ends of what each process has written so far.
    pub fn said_by_solution(&self) -> Vec<u8> {
        let each = self
            .processes
            .iter()
            .map(|it| it.program.said.excerpt.kept());
        each.collect::<Vec<_>>().join(&b'\n')
    }

    /// Waits for the solution to end, after stopping it unless it is to `carry_on`.
    pub fn finish(mut self, carry_on: bool) -> Result<Interaction, Halt> {
        loop {
            self.stop_if_due(carry_on)?;
            let result = |process: &SolutionProcess| {
                let is_read = Side::BOTH.iter().all(|&side| !process.is_open(side));
                let mut ran =
                    (is_read && process.program.has_ended()).then(|| process.program.ran())??;
                ran.stalled = self.stalls.stalled;
                Some((ran, process.is_jury_first))
            };
            if let Some(processes) = self
                .processes
                .iter()
                .map(result)
                .collect::<Option<Vec<_>>>()
                && let Some(jury) = self.jury.ran()
            {
                return Ok(Interaction {
                    transcript: self.transcript.finish(processes.len() > 1),
                    processes,
                    jury,
                });
            }
            self.step()?;
        }
    }

    fn programs(&mut self) -> impl Iterator<Item = &mut RelayedProgram<'a>> {
        let own = self.processes.iter_mut().map(|it| &mut it.program);
        own.chain([&mut self.jury])
    }

    /// When the last process ended, if all have.
    fn solution_ended(&self) -> Option<Instant> {
        let mut ends = self.processes.iter().map(|it| it.ended);
        ends.try_fold(self.started, |last, end| Some(last.max(end?)))
    }

    fn step(&mut self) -> Result<(), Halt> {
        self.jury.launcher.settings.cancel.check()?;
        let (now, stalled) = (self.stalls.tick(), self.stalls.stalled);
        (self.programs()).try_for_each(|it| it.launcher.check_overdue(now, stalled))?;
        let is_held =
            |it: &SolutionProcess| it.has_finished(self.eof_waits_for_exit) && !it.is_end_shown;
        let holding_eof = self.processes.iter().any(is_held);
        let is_late = match self.solution_ended() {
            None => now - self.started > self.wall,
            Some(end) => now - end > self.jury_wall,
        };
        let probe_every = if holding_eof { PROBE_EVERY } else { POLL_TIME };
        if (holding_eof || is_late) && now - self.probed >= probe_every {
            self.probed = now;
            self.programs().try_for_each(RelayedProgram::probe)?;
        }
        self.exchange(if self.awaits_fifo {
            FIFO_EVERY
        } else {
            probe_every
        })?;
        for program in self.programs().filter(|it| it.wrote_too_much()) {
            program.stop(Stopped::Output)?;
        }
        (0..self.processes.len()).for_each(|index| self.forward_eof(index));
        self.look_after_fifos();
        Ok(())
    }

    fn exchange(&mut self, timeout: Duration) -> Result<(), Fault> {
        let mut wanted = Vec::from(self.jury.wanted());
        for process in &self.processes {
            wanted.extend(process.program.wanted());
            wanted.extend(
                (process.channels.iter()).flat_map(|it| Side::BOTH.map(|side| it.wanted(side))),
            );
        }
        let mut events = Vec::from_iter(ready_among(&wanted, timeout)?).into_iter();
        let mut is_ready = || events.next().is_some_and(|it| !it.is_empty());
        self.jury.handle([(); 3].map(|()| is_ready()))?;
        for (index, process) in self.processes.iter_mut().enumerate() {
            process.program.handle([(); 3].map(|()| is_ready()))?;
            process.note_end();
            for (channel, side) in [0, 1]
                .into_iter()
                .flat_map(|it| Side::BOTH.map(|side| (it, side)))
            {
                let channel = &mut process.channels[channel];
                let (writer, reader) = match side {
                    Side::Jury => (&mut self.jury, &mut process.program),
                    Side::Solution => (&mut process.program, &mut self.jury),
                };
                let (is_ready, has_ended) = (is_ready(), writer.usage.is_some());
                let read = (is_ready || channel.is_in_doubt(side, has_ended))
                    .then(|| channel.read(side, &mut self.buffer, is_ready || has_ended));
                let failed = |error| Fault::system("read a program's output", &error);
                if let Some(count) = read.transpose().map_err(failed)?.flatten() {
                    let from_solution = side == Side::Solution;
                    let turn = Turn {
                        process: index,
                        from_solution,
                    };
                    self.transcript.push(turn, &self.buffer[..count]);
                    writer.said.record(&self.buffer[..count]);
                    writer.found_waiting = 0;
                    if count == 0 {
                        // It may have been waiting for this FIFO to be opened.
                        reader.found_waiting = 0;
                    }
                }
                if channel.deliver(side.other(), reader.usage.is_some()) {
                    reader.found_waiting = 0;
                }
            }
        }
        Ok(())
    }

    fn forward_eof(&mut self, index: usize) {
        let mut others = self.processes.iter().enumerate().filter(|it| it.0 != index);
        let others_wait = others.all(|(_, other)| other.program.is_blocked());
        let (jury, process) = (&mut self.jury, &mut self.processes[index]);
        let has_ended = jury.usage.is_some();
        let has_left = has_ended || (self.closing_is_ending && process.is_closed_by(Side::Jury));
        process.is_jury_first |= has_left && !process.is_end_shown;
        // This does not wait for the jury's exit: it may close its output and carry on.
        for channel in &mut process.channels {
            if channel.pass_eof(Side::Solution) {
                process.program.found_waiting = 0;
            }
        }
        // A jury that keeps polling its input is never found waiting.
        let is_overdue = is_older(process.ended, self.jury_wall / 2);
        if process.has_finished(self.eof_waits_for_exit)
            && process.backlog_for(Side::Jury) == 0
            && (has_ended || is_overdue || (jury.is_blocked() && others_wait))
        {
            process.is_end_shown = true;
            for channel in &mut process.channels {
                if channel.pass_eof(Side::Jury) {
                    jury.found_waiting = 0;
                }
            }
        }
    }

    fn look_after_fifos(&mut self) {
        self.awaits_fifo = false;
        for process in &mut self.processes {
            let have_ended = [self.jury.usage.is_some(), process.ended.is_some()];
            for channel in &mut process.channels {
                for side in Side::BOTH {
                    let [own, other] = [side, side.other()].map(|it| have_ended[it as usize]);
                    self.awaits_fifo |= !own && channel.repeat_eof(side, other);
                    self.awaits_fifo |= channel.is_in_doubt(side, own);
                }
            }
        }
    }

    fn stop_if_due(&mut self, carry_on: bool) -> Result<(), Fault> {
        let solution_ended = self.solution_ended();
        let (jury, processes) = (&mut self.jury, &mut self.processes);
        let all_wait = jury.is_blocked() && processes.iter().all(|it| it.program.is_blocked());
        let cpu = jury.cpu + processes.iter().map(|it| it.program.cpu).sum::<Duration>();
        let is_late = self.started.elapsed() > self.wall + jury.cpu;
        for process in processes.iter_mut().filter(|it| it.program.is_running()) {
            // The rest of the jury's output is read after it has ended, and may pass the limit.
            if jury.has_ended() && (!carry_on || jury.wrote_too_much()) {
                process.program.stop(Stopped::Asked)?;
            } else if is_late && (all_wait || process.writes_ahead()) {
                process.overflowed = process.writes_ahead();
                let idle = cpu * 4 < self.wall;
                process.program.stop(Stopped::Wall { idle })?;
            }
        }
        if let Some(process) = processes.iter_mut().find(|it| it.has_decided()) {
            jury.stop(Stopped::Asked)?;
            // The end of the jury follows from that of this process, so it cannot count as first.
            process.is_end_shown = true;
        } else if jury.is_blocked() && is_older(solution_ended, self.jury_wall) {
            jury.stop(Stopped::Wall { idle: true })?;
        }
        Ok(())
    }
}

/// Whether `moment` has come, and was more than `age` ago.
fn is_older(moment: Option<Instant>, age: Duration) -> bool {
    moment.is_some_and(|moment| moment.elapsed() > age)
}
