//! Runs a program to its end, handing its stdout to a reader while it runs.

use std::io::{self, PipeReader, Read};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags};

use super::wire::{self, Reply, Request};
use super::{Excerpt, Halt, Job, Launcher, Stdin, Stopped, StreamCopy, Usage, os};
use crate::problem::{Fault, text};

/// How soon a cancellation is noticed.
pub(super) const POLL_TIME: Duration = Duration::from_millis(50);
/// Most small cases end within this, and then wake the harness once instead of three times.
const FIRST_WAIT: Duration = Duration::from_millis(2);
/// The size of a pipe before it is widened.
const PIPE_BYTES: u64 = 1 << 16;

/// A finished run.
#[derive(Debug)]
pub(crate) struct FinishedProcess {
    pub usage: Usage,
    /// A few lines of either end; of an interaction, nothing.
    pub stdout: Excerpt,
    pub stderr: Excerpt,
    /// Time in which the harness did not read from the program, as when suspended.
    pub stalled: Duration,
}

impl FinishedProcess {
    /// A fault, with the end of stderr, unless the program called `name` ended well.
    pub fn check(&self, job: &Job, name: &str) -> Result<(), Fault> {
        self.usage.success(&job.bounds).map_err(|what| {
            let said = text::tail(&self.stderr.tail(), 8);
            Fault::new(format!("{name} {what}\n{said}").trim_end())
        })
    }
}

/// The read end of a pipe from a program. The default one has ended, with nothing read.
#[derive(Default)]
pub(super) struct OutputPipe {
    /// `None` after the end of the stream.
    pub pipe: Option<PipeReader>,
    pub total: u64,
    pub excerpt: Excerpt,
    pub copy: Option<Arc<StreamCopy>>,
}

impl OutputPipe {
    /// Its excerpt keeps `kept` bytes of either end.
    pub fn open(kept: usize) -> Result<(Self, io::PipeWriter), Fault> {
        let (reader, writer) = io::pipe().map_err(|error| Fault::system("make a pipe", &error))?;
        let output = Self {
            pipe: Some(reader),
            excerpt: Excerpt::new(kept),
            ..Self::default()
        };
        Ok((output, writer))
    }

    /// Reads once from a pipe that is ready.
    pub fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Fault> {
        let Some(pipe) = &self.pipe else { return Ok(0) };
        let count = rustix::io::retry_on_intr(|| rustix::io::read(pipe, &mut *buffer))
            .map_err(|error| Fault::system("read a program's output", &error.into()))?;
        widen_if_much_used(pipe, self.total, count);
        if count == 0 {
            self.pipe = None;
        }
        self.record(&buffer[..count]);
        Ok(count)
    }

    /// Takes note of the next bytes of the stream.
    pub fn record(&mut self, bytes: &[u8]) {
        self.excerpt.push(bytes);
        if let Some(copy) = &self.copy {
            copy.push(self.total, bytes);
        }
        self.total += bytes.len() as u64;
    }

    pub fn read_to_excerpt(&mut self) -> Result<(), Fault> {
        self.read(&mut [0; 16 << 10]).map(drop)
    }
}

/// Widens `pipe` once: when `count` bytes, after `before` others, add up to its first size.
pub(super) fn widen_if_much_used(pipe: impl AsFd, before: u64, count: usize) {
    if before < PIPE_BYTES && before + count as u64 >= PIPE_BYTES {
        os::widen_pipe(pipe.as_fd());
    }
}

/// Polls those of `wanted` that are present, and yields what each is ready for.
pub(super) fn ready_among<'a, 'fd>(
    wanted: &'a [Option<PollFd<'fd>>],
    timeout: Duration,
) -> Result<impl Iterator<Item = PollFlags> + use<'a, 'fd>, Fault> {
    let mut fds: Vec<_> = wanted.iter().flatten().cloned().collect();
    wire::poll(&mut fds, timeout).map_err(|error| Fault::system("wait for a program", &error))?;
    let mut events = fds.into_iter().map(|fd| fd.revents());
    Ok(wanted.iter().map(move |fd| {
        let own = fd.as_ref().and_then(|_| events.next());
        own.unwrap_or(PollFlags::empty())
    }))
}

fn ready<const N: usize>(
    wanted: [Option<PollFd>; N],
    timeout: Duration,
) -> Result<[PollFlags; N], Fault> {
    let mut events = ready_among(&wanted, timeout)?;
    Ok([(); N].map(|()| events.next().unwrap_or(PollFlags::empty())))
}

pub(super) fn readable(fd: Option<&impl AsFd>) -> Option<PollFd<'_>> {
    fd.map(|fd| PollFd::new(fd, PollFlags::IN))
}

/// Adds up the gaps in which the harness did not poll.
pub(super) struct StallTimer {
    last: Instant,
    pub stalled: Duration,
}

impl StallTimer {
    pub fn new() -> Self {
        Self {
            last: Instant::now(),
            stalled: Duration::ZERO,
        }
    }

    pub fn tick(&mut self) -> Instant {
        let now = Instant::now();
        self.stalled += (now - self.last).saturating_sub(POLL_TIME * 4);
        self.last = now;
        now
    }
}

/// Runs `job`. `consume` reads as much of its stdout as it likes; the rest is dropped.
/// The stream ends early if the program is stopped.
pub(crate) fn run<T>(
    launcher: &mut Launcher,
    job: &Job,
    stdin: Stdin,
    consume: impl FnOnce(&mut dyn Read) -> T,
) -> Result<(FinishedProcess, T), Halt> {
    launcher.settings.cancel.check()?;
    let (mut stdout, out) = OutputPipe::open(Excerpt::BRIEF)?;
    let (mut stderr, err) = OutputPipe::open(job.kept)?;
    (stdout.copy, stderr.copy) = launcher
        .recording
        .take()
        .map(|it| (it.stdout, it.stderr))
        .unzip();
    let stalls = StallTimer::new();
    let is_small = !matches!(stdin, Stdin::File(_));
    launcher.spawn(job, Some(stdin), &[out.as_fd(), err.as_fd()])?;
    drop((out, err));
    if is_small {
        ready([readable(Some(&launcher.socket))], FIRST_WAIT)?;
    }
    let mut output = StdoutReader {
        launcher,
        stdout,
        stderr,
        limit: job.bounds.output,
        stalls,
        usage: None,
        halt: None,
    };
    let consumed = consume(&mut output);
    Ok((output.finish()?, consumed))
}

/// Runs `job`, and returns the start of its stdout.
pub(crate) fn run_briefly(
    launcher: &mut Launcher,
    job: &Job,
    stdin: Stdin,
) -> Result<(FinishedProcess, Vec<u8>), Halt> {
    run(launcher, job, stdin, |stdout| {
        let mut start = Vec::new();
        let _ = stdout.take(Excerpt::KEPT as u64).read_to_end(&mut start);
        start
    })
}

/// A running program's stdout. Reading it also drains stderr and reads the launcher's replies.
struct StdoutReader<'a> {
    launcher: &'a mut Launcher,
    stdout: OutputPipe,
    stderr: OutputPipe,
    limit: u64,
    stalls: StallTimer,
    usage: Option<Usage>,
    halt: Option<Halt>,
}

impl StdoutReader<'_> {
    /// Waits for something to happen, and returns how much of stdout it read.
    fn step(&mut self, buffer: &mut [u8]) -> Result<usize, Halt> {
        self.launcher.settings.cancel.check()?;
        let now = self.stalls.tick();
        self.launcher.check_overdue(now, self.stalls.stalled)?;
        let running = self.usage.is_none();
        let is_within_limit = self.stdout.total <= self.limit;
        let wanted = [
            readable(self.stdout.pipe.as_ref().filter(|_| is_within_limit)),
            readable(self.stderr.pipe.as_ref()),
            readable(running.then_some(&self.launcher.socket)),
        ];
        let [stdout, stderr, reply] =
            ready(wanted, if running { POLL_TIME } else { Duration::ZERO })?;
        // With every process gone, a pipe holds all that it ever will.
        for (output, events) in [(&mut self.stdout, stdout), (&mut self.stderr, stderr)] {
            if events == PollFlags::HUP || (!running && events.is_empty()) {
                output.pipe = None;
            }
        }
        if !reply.is_empty()
            && let Reply::Done(usage) = self.launcher.reply()?
        {
            self.usage = Some(usage);
        }
        if !stderr.is_empty() && self.stderr.pipe.is_some() {
            self.stderr.read_to_excerpt()?;
        }
        if stdout.is_empty() {
            return Ok(0);
        }
        let count = self.stdout.read(buffer)?;
        if count > 0 && self.stdout.total > self.limit && self.usage.is_none() {
            self.launcher.request(&Request::Kill)?;
        }
        Ok(count)
    }

    fn finish(mut self) -> Result<FinishedProcess, Halt> {
        let mut discarded = Vec::new();
        loop {
            if let Some(halt) = self.halt {
                return Err(halt);
            }
            let is_drained = self.stdout.pipe.is_none() && self.stderr.pipe.is_none();
            if let Some(mut usage) = self.usage.filter(|_| is_drained) {
                if self.stdout.total > self.limit {
                    usage.stopped = Some(Stopped::Output);
                }
                return Ok(FinishedProcess {
                    usage,
                    stdout: self.stdout.excerpt,
                    stderr: self.stderr.excerpt,
                    stalled: self.stalls.stalled,
                });
            }
            if self.stdout.pipe.is_some() {
                discarded.resize(PIPE_BYTES as usize, 0);
            }
            self.step(&mut discarded)?;
        }
    }
}

impl Read for StdoutReader<'_> {
    /// Never fails: an error ends the stream, and `finish` reports it.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.stdout.pipe.is_some() && self.halt.is_none() && !buffer.is_empty() {
            match self.step(buffer) {
                Ok(0) => {}
                Ok(count) => return Ok(count),
                Err(halt) => self.halt = Some(halt),
            }
        }
        Ok(0)
    }
}
