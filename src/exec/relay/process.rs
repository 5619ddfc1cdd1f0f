//! One process of the solution, with its two channels to the jury's program.

use std::time::Instant;

use super::channel::{BACKLOG, Channel, Side};
use super::end::End;
use super::program::RelayedProgram;
use crate::exec::{Exit, Stopped};

pub(super) struct SolutionProcess<'a> {
    pub program: RelayedProgram<'a>,
    pub channels: [Channel; 2],
    pub ended: Option<Instant>,
    /// The jury's program has been shown that this process will write no more.
    pub is_end_shown: bool,
    /// The jury's program ended before that.
    pub is_jury_first: bool,
    /// It left so much unread that the jury's program could not get to its end.
    pub overflowed: bool,
}

impl<'a> SolutionProcess<'a> {
    /// Each side has the end that it reads, and then the one that it writes.
    pub fn new(program: RelayedProgram<'a>, own: [End; 2], jury: [End; 2]) -> Self {
        let ([reads, writes], [jury_reads, jury_writes]) = (own, jury);
        Self {
            program,
            channels: [
                Channel::new(jury_reads, writes, Side::Solution),
                Channel::new(jury_writes, reads, Side::Jury),
            ],
            ended: None,
            is_end_shown: false,
            is_jury_first: false,
            overflowed: false,
        }
    }

    pub fn is_open(&self, side: Side) -> bool {
        self.channels.iter().any(|it| it.is_open(side))
    }

    pub fn is_closed_by(&self, side: Side) -> bool {
        !self.is_open(side) && self.channels.iter().any(|it| it.is_closed_by(side))
    }

    pub fn backlog_for(&self, side: Side) -> usize {
        self.channels.iter().map(|it| it.backlog_for(side)).sum()
    }

    /// It has said all that it will, and the jury's program may learn that.
    pub fn has_finished(&self, eof_waits_for_exit: bool) -> bool {
        match self.ended {
            Some(_) => !self.is_open(Side::Solution),
            None => !eof_waits_for_exit && self.is_closed_by(Side::Solution),
        }
    }

    pub fn note_end(&mut self) {
        if self.ended.is_none() && self.program.usage.is_some() {
            self.ended = Some(Instant::now());
            self.overflowed |= self.backlog_for(Side::Solution) >= BACKLOG;
        }
    }

    /// It reads no replies while it writes far ahead, which keeps a slow jury's program busy.
    pub fn writes_ahead(&self) -> bool {
        self.backlog_for(Side::Jury) >= BACKLOG / 2 && self.backlog_for(Side::Solution) > 0
    }

    /// Its failure is the verdict, whatever the jury's program makes of the end of its input. A
    /// process that was left waiting may only have been waiting for a program that hangs.
    pub fn has_decided(&self) -> bool {
        let has_failed = self.program.usage.is_some_and(|usage| match usage.stopped {
            Some(Stopped::Asked | Stopped::Wall { .. }) => self.overflowed,
            stopped => stopped.is_some() || usage.exit != Exit::Status(0),
        });
        has_failed && (self.overflowed || self.is_end_shown) && !self.is_jury_first
    }
}
