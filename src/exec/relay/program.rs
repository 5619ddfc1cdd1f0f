//! One running program of an interaction.

use std::os::fd::{AsFd, OwnedFd};
use std::path::PathBuf;
use std::time::Duration;

use rustix::event::PollFd;

use super::end::End;
use crate::exec::capture::{OutputPipe, readable};
use crate::exec::wire::{Reply, Request};
use crate::exec::{Excerpt, FinishedProcess, Job, Launcher, Stdin, Stopped, Usage};
use crate::problem::Fault;

/// Where a program reads and writes its part of the dialogue.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Connection {
    /// On stdin and stdout.
    Streams,
    /// On the descriptors from 3 on: for each partner, one to read and one to write.
    Descriptors,
    /// On the FIFOs that [`Connection::fifos`] names.
    Fifos,
}

impl Connection {
    /// The paths from which a program reads, and to which it writes, its partner of this number.
    pub fn fifos(launcher: &Launcher, partner: usize) -> [PathBuf; 2] {
        fifo_names(partner).map(|name| launcher.scratch_inside().join(name))
    }
}

fn fifo_names(partner: usize) -> [String; 2] {
    ["in", "out"].map(|way| format!("{way}{partner}.fifo"))
}

/// A program that is to take part.
pub(crate) struct Party<'a> {
    pub launcher: &'a mut Launcher,
    pub job: Job,
    pub connection: Connection,
    /// Unless the dialogue is on the standard streams.
    pub stdin: Stdin<'a>,
}

pub(super) struct RelayedProgram<'a> {
    pub launcher: &'a mut Launcher,
    output_limit: u64,
    /// What it has written in the dialogue; this has no pipe.
    pub said: OutputPipe,
    stderr: OutputPipe,
    /// If the dialogue is on stdout, this has ended from the start.
    pub stdout: OutputPipe,
    pub usage: Option<Usage>,
    stopped: Option<Stopped>,
    /// How many probes in a row found it waiting, with no bytes moved in between.
    pub found_waiting: u32,
    pub cpu: Duration,
    probing: bool,
}

impl<'a> RelayedProgram<'a> {
    /// Also returns, for each of its partners, the end that it reads and the end that it writes.
    pub fn start(party: Party<'a>, partners: usize) -> Result<(Self, Vec<[End; 2]>), Fault> {
        let Party { launcher, job, .. } = party;
        let (mut ends, mut pipes) = (Vec::new(), Vec::<OwnedFd>::new());
        for partner in 0..partners {
            let mut connect = || {
                if party.connection == Connection::Fifos {
                    let [reads, writes] = fifo_names(partner).map(|it| launcher.scratch().join(it));
                    return Ok([End::fifo(reads)?, End::fifo(writes)?]);
                }
                let ((to, reads), (from, writes)) = (End::to_program()?, End::of_program()?);
                pipes.extend([reads, writes]);
                Ok([to, from])
            };
            ends.push(connect().map_err(|error| Fault::system("make a pipe", &error))?);
        }
        let mut said = OutputPipe {
            excerpt: Excerpt::new(Excerpt::SEARCHED),
            ..OutputPipe::default()
        };
        let (mut stderr, err) = OutputPipe::open(job.kept)?;
        let copies = launcher.recording.take().map(|it| (it.stdout, it.stderr));
        (said.copy, stderr.copy) = copies.unzip();
        let pipes: Vec<_> = pipes.iter().map(AsFd::as_fd).collect();
        let stdout = if party.connection == Connection::Streams {
            launcher.spawn(&job, None, &[&pipes[..], &[err.as_fd()]].concat())?;
            OutputPipe::default()
        } else {
            let (stdout, out) = OutputPipe::open(job.kept)?;
            let streams = [&[out.as_fd(), err.as_fd()], &pipes[..]].concat();
            launcher.spawn(&job, Some(party.stdin), &streams)?;
            stdout
        };
        let program = Self {
            launcher,
            output_limit: job.bounds.output,
            said,
            stderr,
            stdout,
            usage: None,
            stopped: None,
            found_waiting: 0,
            cpu: Duration::ZERO,
            probing: false,
        };
        Ok((program, ends))
    }

    /// It has ended, and all that it printed outside the dialogue has been read.
    pub fn has_ended(&self) -> bool {
        self.usage.is_some() && self.stderr.pipe.is_none() && self.stdout.pipe.is_none()
    }

    /// It has neither ended nor been told to.
    pub fn is_running(&self) -> bool {
        self.usage.is_none() && self.stopped.is_none()
    }

    pub fn is_blocked(&self) -> bool {
        self.usage.is_some() || self.found_waiting >= 2
    }

    pub fn wrote_too_much(&self) -> bool {
        self.said.total + self.stdout.total > self.output_limit
    }

    pub fn ran(&self) -> Option<FinishedProcess> {
        let mut usage = self.usage?;
        if self.wrote_too_much() {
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

    pub fn stop(&mut self, reason: Stopped) -> Result<(), Fault> {
        if self.is_running() {
            self.stopped = Some(reason);
            self.launcher.request(&Request::Kill)?;
        }
        Ok(())
    }

    pub fn probe(&mut self) -> Result<(), Fault> {
        if self.usage.is_none() && !self.probing {
            self.probing = true;
            self.launcher.request(&Request::Probe)?;
        }
        Ok(())
    }

    /// What to wait for outside the dialogue.
    pub fn wanted(&self) -> [Option<PollFd<'_>>; 3] {
        [
            readable(self.stderr.pipe.as_ref()),
            readable(self.stdout.pipe.as_ref()),
            readable(self.usage.is_none().then_some(&self.launcher.socket)),
        ]
    }

    /// Handles those of [`Self::wanted`] that are ready.
    pub fn handle(&mut self, [stderr, stdout, reply]: [bool; 3]) -> Result<(), Fault> {
        if stderr {
            self.stderr.read_to_excerpt()?;
        }
        if stdout {
            self.stdout.read_to_excerpt()?;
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
}
