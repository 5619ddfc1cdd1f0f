//! Runs a solution against an interactor, carrying the bytes between them.
//!
//! Each side's pipes end at the harness, so neither ever gets SIGPIPE, and the harness
//! decides when the end of a stream is passed on. The end of the solution's output is
//! held back until the interactor has ended or is waiting for more. So "it rejected what
//! the solution wrote" and "it rejected because the solution was gone" are told apart by
//! cause, not by which process the scheduler ran first.

use std::collections::VecDeque;
use std::io::{self, PipeReader, PipeWriter, Write};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags};

use super::capture::{OutputPipe, POLL_TIME, StallTimer, readable, ready};
use super::transcript::Transcript;
use super::wire::{Reply, Request};
use super::{Excerpt, Exit, FinishedProcess, Halt, Job, Launcher, Stdin, Stopped, Usage};
use crate::problem::Fault;

/// How much one side may write ahead of the other's reading.
const BACKLOG: usize = 1 << 20;
/// How often a side is asked whether it is waiting.
const PROBE_EVERY: Duration = Duration::from_millis(2);

/// A finished interaction.
pub(crate) struct Interaction {
    pub solution: FinishedProcess,
    pub interactor: FinishedProcess,
    /// The interactor ended, or closed its output, without having seen the solution's end.
    pub interactor_first: bool,
    pub transcript: String,
}

/// One of the two programs.
struct RelayedProgram<'a> {
    launcher: &'a mut Launcher,
    output_limit: u64,
    /// The harness reads here what the program writes for the other.
    from_program: OutputPipe,
    stderr: OutputPipe,
    /// An SIO2 interactor's stdout; for any other program, it has ended from the start.
    sio2_stdout: OutputPipe,
    /// The harness writes here what the program is to read; `None` once EOF is passed on.
    to_program: Option<PipeWriter>,
    /// The other end of `to_program`, kept open so that writing never raises SIGPIPE.
    _program_reads: PipeReader,
    backlog: VecDeque<u8>,
    usage: Option<Usage>,
    stopped: Option<Stopped>,
    /// How many probes in a row found it waiting, with no bytes moved in between.
    found_waiting: u32,
    cpu: Duration,
    probing: bool,
}

impl<'a> RelayedProgram<'a> {
    fn start(
        launcher: &'a mut Launcher,
        job: &Job,
        sio2_input: Option<Stdin>,
    ) -> Result<Self, Fault> {
        let failed = |error| Fault::system("make a pipe", &error);
        let (program_reads, to_program) = io::pipe().map_err(failed)?;
        rustix::io::ioctl_fionbio(&to_program, true).map_err(|error| failed(error.into()))?;
        let (mut from_program, program_writes) = OutputPipe::open(Excerpt::SEARCHED)?;
        let (mut stderr, err) = OutputPipe::open(job.kept)?;
        let copies = launcher.recording.take().map(|it| (it.stdout, it.stderr));
        (from_program.copy, stderr.copy) = copies.unzip();
        let (reads, writes) = (program_reads.as_fd(), program_writes.as_fd());
        let sio2_stdout = if sio2_input.is_some() {
            let (stdout, out) = OutputPipe::open(job.kept)?;
            launcher.spawn(job, sio2_input, &[out.as_fd(), err.as_fd(), reads, writes])?;
            stdout
        } else {
            launcher.spawn(job, None, &[reads, writes, err.as_fd()])?;
            OutputPipe::default()
        };
        Ok(Self {
            launcher,
            output_limit: job.bounds.output,
            from_program,
            stderr,
            sio2_stdout,
            to_program: Some(to_program),
            _program_reads: program_reads,
            backlog: VecDeque::new(),
            usage: None,
            stopped: None,
            found_waiting: 0,
            cpu: Duration::ZERO,
            probing: false,
        })
    }

    /// It has ended, and all that it printed outside the dialogue has been read.
    fn has_ended(&self) -> bool {
        self.usage.is_some() && self.stderr.pipe.is_none() && self.sio2_stdout.pipe.is_none()
    }

    fn is_over(&self) -> bool {
        self.has_ended() && self.from_program.pipe.is_none()
    }

    fn ran(&self) -> Option<FinishedProcess> {
        let mut usage = self.usage?;
        if self.from_program.total > self.output_limit {
            usage.stopped = Some(Stopped::Output);
        } else if usage.stopped == Some(Stopped::Asked) {
            usage.stopped = self.stopped;
        }
        Some(FinishedProcess {
            usage,
            stdout: Excerpt::default(),
            stderr: self.stderr.excerpt.clone(),
            stalled: Duration::ZERO,
        })
    }

    fn stop(&mut self, reason: Stopped) -> Result<(), Fault> {
        if self.usage.is_none() && self.stopped.is_none() {
            self.stopped = Some(reason);
            self.launcher.request(&Request::Kill)?;
        }
        Ok(())
    }

    fn probe(&mut self) -> Result<(), Fault> {
        if self.usage.is_none() && !self.probing {
            self.probing = true;
            self.launcher.request(&Request::Probe)?;
        }
        Ok(())
    }

    fn is_blocked(&self) -> bool {
        self.usage.is_some() || self.found_waiting >= 2
    }

    /// What to wait for: its output only while `reader` has room for more.
    fn wanted(&self, reader: &RelayedProgram) -> [Option<PollFd<'_>>; 5] {
        let (output, input) = (self.from_program.pipe.as_ref(), self.to_program.as_ref());
        let input = input.filter(|_| !self.backlog.is_empty());
        [
            readable(output.filter(|_| reader.backlog.len() < BACKLOG)),
            readable(self.stderr.pipe.as_ref()),
            readable(self.sio2_stdout.pipe.as_ref()),
            readable(self.usage.is_none().then_some(&self.launcher.socket)),
            input.map(|pipe| PollFd::new(pipe, PollFlags::OUT)),
        ]
    }

    /// Handles all but `from_program`.
    fn handle(&mut self, [stderr, sio2_stdout, reply]: [bool; 3]) -> Result<(), Fault> {
        if stderr {
            self.stderr.read_to_excerpt()?;
        }
        if sio2_stdout {
            self.sio2_stdout.read_to_excerpt()?;
        }
        if reply {
            match self.launcher.reply()? {
                Reply::Alive { waiting, cpu } => {
                    self.found_waiting = if waiting { self.found_waiting + 1 } else { 0 };
                    (self.cpu, self.probing) = (cpu, false);
                }
                Reply::Done(usage) => (self.usage, self.cpu) = (Some(usage), usage.cpu),
                Reply::Failed(_) => {}
            }
        }
        Ok(())
    }

    fn deliver(&mut self) {
        if self.usage.is_some() {
            self.backlog.clear();
        } else if !self.backlog.is_empty()
            && let Some(pipe) = &mut self.to_program
        {
            // With the read end held open, the only failure is a full pipe.
            let count = pipe.write(self.backlog.as_slices().0).unwrap_or(0);
            self.backlog.drain(..count);
            self.found_waiting *= u32::from(count == 0);
        }
    }
}

/// An interaction that has started.
pub(crate) struct Relay<'a> {
    solution: RelayedProgram<'a>,
    interactor: RelayedProgram<'a>,
    wall: Duration,
    interactor_wall: Duration,
    started: Instant,
    probed: Instant,
    solution_ended: Option<Instant>,
    stalls: StallTimer,
    transcript: Transcript,
    interactor_first: bool,
    /// The solution left so much unread that the interactor could not get to its end.
    overflowed: bool,
    /// The end of the solution's output is held back until the solution has ended too.
    pub eof_waits_for_exit: bool,
    buffer: Vec<u8>,
}

impl<'a> Relay<'a> {
    /// Starts both. With `sio2_input`, the interactor reads that on stdin and interacts on
    /// descriptors 3 and 4.
    pub fn start(
        solution_launcher: &'a mut Launcher,
        mut solution: Job,
        interactor_launcher: &'a mut Launcher,
        mut interactor: Job,
        sio2_input: Option<Stdin>,
    ) -> Result<Self, Halt> {
        solution_launcher.settings.cancel.check()?;
        // A slow interactor must not use up the solution's wall-clock time: the relay keeps
        // that cap itself, and the launchers' own are only fallbacks.
        let (wall, interactor_wall) = (solution.bounds.wall, interactor.bounds.wall);
        solution.bounds.wall = solution.bounds.last_moment() + interactor.bounds.last_moment();
        interactor.bounds.wall = solution.bounds.wall * 2;
        Ok(Self {
            stalls: StallTimer::new(),
            interactor: RelayedProgram::start(interactor_launcher, &interactor, sio2_input)?,
            solution: RelayedProgram::start(solution_launcher, &solution, None)?,
            wall,
            interactor_wall,
            started: Instant::now(),
            probed: Instant::now(),
            solution_ended: None,
            transcript: Transcript::default(),
            interactor_first: false,
            overflowed: false,
            eof_waits_for_exit: false,
            buffer: vec![0; 1 << 16],
        })
    }

    /// Relays until the interactor has ended. Returns its run, its stdout under SIO2, and what
    /// the solution has written.
    pub fn wait_for_interactor(&mut self) -> Result<(FinishedProcess, &Excerpt, &Excerpt), Halt> {
        loop {
            self.step()?;
            if self.interactor.has_ended()
                && let Some(ran) = self.interactor.ran()
            {
                let stdout = &self.interactor.sio2_stdout.excerpt;
                return Ok((ran, stdout, &self.solution.from_program.excerpt));
            }
            self.stop_if_due(true)?;
        }
    }

    /// Waits for the solution to end, after stopping it unless it is to `carry_on`.
    pub fn finish(mut self, carry_on: bool) -> Result<Interaction, Halt> {
        loop {
            self.stop_if_due(carry_on)?;
            if self.solution.is_over()
                && self.interactor.is_over()
                && let Some(mut solution) = self.solution.ran()
                && let Some(interactor) = self.interactor.ran()
            {
                solution.stalled = self.stalls.stalled;
                return Ok(Interaction {
                    solution,
                    interactor,
                    interactor_first: self.interactor_first,
                    transcript: self.transcript.finish(),
                });
            }
            self.step()?;
        }
    }

    fn step(&mut self) -> Result<(), Halt> {
        self.solution.launcher.settings.cancel.check()?;
        let now = self.stalls.tick();
        for program in [&mut self.solution, &mut self.interactor] {
            program.launcher.check_overdue(now, self.stalls.stalled)?;
        }
        let holding_eof = self.solution_has_finished() && self.interactor.to_program.is_some();
        let is_late = match self.solution_ended {
            None => now - self.started > self.wall,
            Some(end) => now - end > self.interactor_wall,
        };
        let probe_every = if holding_eof { PROBE_EVERY } else { POLL_TIME };
        if (holding_eof || is_late) && now - self.probed >= probe_every {
            self.probed = now;
            self.solution.probe()?;
            self.interactor.probe()?;
        }
        self.exchange(probe_every)?;
        self.forward_eof();
        Ok(())
    }

    fn exchange(&mut self, timeout: Duration) -> Result<(), Fault> {
        let [a, b, c, d, e] = self.solution.wanted(&self.interactor);
        let [f, g, h, i, j] = self.interactor.wanted(&self.solution);
        let events =
            ready([a, b, c, d, e, f, g, h, i, j], timeout)?.map(|events| !events.is_empty());
        let was_running = self.solution.usage.is_none();
        self.solution.handle([events[1], events[2], events[3]])?;
        self.interactor.handle([events[6], events[7], events[8]])?;
        if was_running && self.solution.usage.is_some() {
            self.solution_ended = Some(Instant::now());
            self.overflowed |= self.solution.backlog.len() >= BACKLOG;
        }
        for (wrote, from_solution) in [(events[0], true), (events[5], false)] {
            let (writer, reader) = match from_solution {
                true => (&mut self.solution, &mut self.interactor),
                false => (&mut self.interactor, &mut self.solution),
            };
            if wrote {
                let count = writer.from_program.read(&mut self.buffer)?;
                self.transcript.push(from_solution, &self.buffer[..count]);
                reader.backlog.extend(&self.buffer[..count]);
                writer.found_waiting = 0;
                if writer.from_program.total > writer.output_limit {
                    writer.stop(Stopped::Output)?;
                }
            }
            reader.deliver();
        }
        Ok(())
    }

    /// It has said all that it will, and the interactor may learn that.
    fn solution_has_finished(&self) -> bool {
        self.solution.from_program.pipe.is_none()
            && (!self.eof_waits_for_exit || self.solution.usage.is_some())
    }

    fn forward_eof(&mut self) {
        let has_finished = self.solution_has_finished();
        let (solution, interactor) = (&mut self.solution, &mut self.interactor);
        if interactor.from_program.pipe.is_none() {
            self.interactor_first |= interactor.to_program.is_some();
            // This does not wait for its exit: it may close its output and carry on.
            if solution.backlog.is_empty() {
                solution.to_program = None;
            }
        }
        if has_finished && interactor.backlog.is_empty() {
            let polls = is_older(self.solution_ended, self.interactor_wall / 2);
            if interactor.usage.is_some() && interactor.to_program.is_some() {
                self.interactor_first = true;
            }
            if interactor.is_blocked() || polls {
                interactor.found_waiting *= u32::from(interactor.to_program.take().is_none());
            }
        }
    }

    fn stop_if_due(&mut self, carry_on: bool) -> Result<(), Fault> {
        let (solution, interactor) = (&mut self.solution, &mut self.interactor);
        if solution.usage.is_none() && solution.stopped.is_none() {
            // The rest of its output is read after it has ended, and may pass the limit.
            let wrote_too_much = interactor.from_program.total > interactor.output_limit;
            // It writes far ahead and reads no replies, which keeps a slow interactor busy.
            let writes_ahead =
                interactor.backlog.len() >= BACKLOG / 2 && !solution.backlog.is_empty();
            if interactor.has_ended() && (!carry_on || wrote_too_much) {
                solution.stop(Stopped::Asked)?;
            } else if self.started.elapsed() > self.wall + interactor.cpu
                && (writes_ahead || (solution.is_blocked() && interactor.is_blocked()))
            {
                self.overflowed = writes_ahead;
                let idle = (solution.cpu + interactor.cpu) * 4 < self.wall;
                solution.stop(Stopped::Wall { idle })?;
            }
        }
        // A solution that was left waiting may be waiting for an interactor that hangs;
        // any other failure stands, whatever the interactor makes of the end of its input.
        let has_failed = solution.usage.is_some_and(|usage| match usage.stopped {
            Some(Stopped::Asked | Stopped::Wall { .. }) => self.overflowed,
            stopped => stopped.is_some() || usage.exit != Exit::Status(0),
        });
        if has_failed
            && (self.overflowed || interactor.to_program.is_none())
            && !self.interactor_first
        {
            interactor.stop(Stopped::Asked)?;
            // It has now been shown the end, so its own cannot count as first.
            interactor.to_program = None;
        } else if interactor.is_blocked() && is_older(self.solution_ended, self.interactor_wall) {
            interactor.stop(Stopped::Wall { idle: true })?;
        }
        Ok(())
    }
}

/// Whether `moment` has come, and was more than `age` ago.
fn is_older(moment: Option<Instant>, age: Duration) -> bool {
    moment.is_some_and(|moment| moment.elapsed() > age)
}
