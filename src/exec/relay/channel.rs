//! One stream of bytes between the jury's program and a process of the solution.
//!
//! Each of the two has a pipe or a FIFO of its own, and the harness copies from one to the other.
//! A FIFO has no direction, and older managers use theirs the other way round. So between two
//! FIFOs, the side that writes first is the writer.

use std::collections::VecDeque;
use std::io::{self, Write};

use rustix::event::{PollFd, PollFlags};
use rustix::io::Errno;

use super::end::End;
use crate::exec::capture::widen_if_much_used;

/// How much one side may write ahead of the other's reading.
pub(super) const BACKLOG: usize = 1 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Jury,
    Solution,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Jury, Self::Solution];

    pub fn other(self) -> Self {
        match self {
            Self::Jury => Self::Solution,
            Self::Solution => Self::Jury,
        }
    }
}

pub(super) struct Channel {
    /// By [`Side`].
    ends: [End; 2],
    /// `None` until a byte has passed, if both ends are FIFOs.
    writer: Option<Side>,
    backlog: VecDeque<u8>,
    total: u64,
}

impl Channel {
    /// `usual` is the side that writes, unless both ends are FIFOs.
    pub fn new(jury: End, solution: End, usual: Side) -> Self {
        let mut channel = Self {
            ends: [jury, solution],
            writer: None,
            backlog: VecDeque::new(),
            total: 0,
        };
        if !channel.ends.iter().all(End::is_fifo) {
            channel.set_writer(usual);
        }
        channel
    }

    fn end(&self, side: Side) -> &End {
        &self.ends[side as usize]
    }

    fn end_mut(&mut self, side: Side) -> &mut End {
        &mut self.ends[side as usize]
    }

    fn set_writer(&mut self, side: Side) {
        self.writer = Some(side);
        let own = self.end_mut(side);
        own.close_writer();
        (own.is_closed, own.is_at_eof) = (false, false);
        let other = self.end_mut(side.other());
        other.open_writer();
        other.is_at_eof = false;
    }

    fn may_write(&self, side: Side) -> bool {
        self.writer != Some(side.other())
    }

    /// `side` writes here, and has not closed it.
    pub fn is_open(&self, side: Side) -> bool {
        self.writer == Some(side) && !self.end(side).is_closed
    }

    pub fn is_closed_by(&self, side: Side) -> bool {
        self.may_write(side) && self.end(side).is_closed
    }

    /// How many bytes wait for `side` to make room for them.
    pub fn backlog_for(&self, side: Side) -> usize {
        match self.may_write(side) {
            true => 0,
            false => self.backlog.len(),
        }
    }

    /// What to wait for at the end of `side`. A FIFO can be opened again after it was closed.
    pub fn wanted(&self, side: Side) -> Option<PollFd<'_>> {
        let end = self.end(side);
        if !self.may_write(side) {
            let pipe = end.writer.as_ref().filter(|_| !self.backlog.is_empty());
            return pipe.map(|pipe| PollFd::new(pipe, PollFlags::OUT));
        }
        let is_read = self.backlog.len() < BACKLOG && (!end.is_closed || end.is_fifo());
        is_read.then(|| PollFd::new(&end.reader, PollFlags::IN))
    }

    /// No event tells that a FIFO was opened, or that a program ended without opening it. So the
    /// end of `side` has to be read to find out.
    pub fn is_in_doubt(&self, side: Side, has_ended: bool) -> bool {
        let end = self.end(side);
        let is_unused = self.writer.is_none() && self.end(side.other()).writer.is_none();
        end.is_fifo()
            && end.writer.is_none()
            && !end.is_closed
            && self.may_write(side)
            && self.backlog.len() < BACKLOG
            && (has_ended || (is_unused && !self.end(side.other()).is_at_eof))
    }

    /// Reads what `side` has written. An empty read is the end of the stream only if `is_final`;
    /// otherwise the FIFO may not have been opened yet. `None` is no news.
    pub fn read(
        &mut self,
        side: Side,
        buffer: &mut [u8],
        is_final: bool,
    ) -> io::Result<Option<usize>> {
        if !self.may_write(side) {
            return Ok(None);
        }
        let reader = &self.end(side).reader;
        let count = match rustix::io::retry_on_intr(|| rustix::io::read(reader, &mut *buffer)) {
            Ok(0) if !is_final => return Ok(None),
            Ok(count) => count,
            Err(Errno::AGAIN) if self.writer.is_none() => {
                self.end_mut(side.other()).open_writer();
                return Ok(Some(0));
            }
            Err(Errno::AGAIN) => return Ok(None),
            Err(error) => return Err(error.into()),
        };
        if count == 0 {
            self.end_mut(side).is_closed = true;
            self.end_mut(side).forget_hang_up();
        } else if !self.is_open(side) {
            self.set_writer(side);
        }
        widen_if_much_used(&self.end(side).reader, self.total, count);
        self.total += count as u64;
        self.backlog.extend(&buffer[..count]);
        Ok(Some(count))
    }

    /// Sends `side` what it has room for, and says whether that was anything.
    pub fn deliver(&mut self, side: Side, has_ended: bool) -> bool {
        if self.backlog_for(side) == 0 {
            return false;
        }
        let Some(pipe) = self.ends[side as usize]
            .writer
            .as_mut()
            .filter(|_| !has_ended)
        else {
            self.backlog.clear();
            return false;
        };
        // With the read end held open, the only failure is a full pipe.
        let count = pipe.write(self.backlog.as_slices().0).unwrap_or(0);
        self.backlog.drain(..count);
        count > 0
    }

    /// Gives `side` the end of the stream, if the other side has closed it and nothing is left to
    /// send. It says whether that is new.
    pub fn pass_eof(&mut self, side: Side) -> bool {
        let is_due = self.is_closed_by(side.other()) && self.backlog.is_empty();
        let end = self.end_mut(side);
        let is_new = is_due && !end.is_at_eof;
        if is_new {
            end.is_at_eof = true;
            end.close_writer();
        }
        is_new
    }

    /// A program that opens a FIFO after its end would wait for a writer for ever. So this opens
    /// and closes it for as long as that may happen, and says whether it did.
    pub fn repeat_eof(&mut self, side: Side, has_writer_ended: bool) -> bool {
        let is_unused = self.total == 0;
        let end = self.end_mut(side);
        let is_needed = end.is_at_eof
            && end.is_fifo()
            && (has_writer_ended || is_unused || end.has_unread_bytes());
        if is_needed {
            end.open_writer();
            end.close_writer();
        }
        is_needed
    }
}
