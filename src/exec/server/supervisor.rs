//! Starts one program, and samples it until it ends or passes a bound.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::os::fd::OwnedFd;
use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags};
use rustix::process::{Pid, Resource};

use super::tree::ProcessTree;
use crate::exec::os;
use crate::exec::wire::{self, Reply, Request, Setup, StartRequest, USUAL_STREAMS};
use crate::exec::{Bounds, Exit, MAX_TASKS, Stopped, Usage};
use crate::problem::units::MIB;

/// A program can touch some tens of MiB in this time.
const TICK: Duration = Duration::from_millis(5);
/// Looking for new processes costs more than sampling the known ones.
const TICKS_PER_SEARCH: u32 = 4;
/// Adding up the memory of several processes holds them up. Under the limit, it is done only if it
/// could raise the figure by more than one part in this many.
const UNMEASURED_SHARE: u64 = 8;

pub(super) struct Supervisor<'a> {
    socket: &'a UnixStream,
    setup: &'a Setup,
    scratch: &'a Path,
    /// Readable when a child has ended.
    child_ended: File,
    stack_ceiling: u64,
    /// The user's hard limit, to which a program may raise its stack as it could in a shell.
    hard_stack: Option<u64>,
    open_files: u64,
    /// Programs inherit the filter that keeps their output blocking.
    has_filter: bool,
    placement: os::Placement<'a>,
}

pub(super) struct SampledRun {
    tree: ProcessTree,
    started: Instant,
    members: Vec<Pid>,
    ticks: u32,
    /// Time in which it neither ran nor wanted to.
    idle: Duration,
    sampled: Instant,
    /// How many samples in a row, past the wall-clock cap, found every process waiting.
    waiting_ticks: u32,
    /// The most that any sample saw; it includes children that nobody waited for.
    cpu: Duration,
    /// The most that several processes held together.
    memory: u64,
    /// What they held at the last sample.
    last_shared: u64,
}

impl<'a> Supervisor<'a> {
    pub fn new(socket: &'a UnixStream, setup: &'a Setup, scratch: &'a Path) -> io::Result<Self> {
        let open_files = rustix::process::getrlimit(Resource::Nofile).maximum;
        Ok(Self {
            placement: os::Placement::new(&setup.cpus),
            socket,
            setup,
            scratch,
            child_ended: os::child_events()?,
            stack_ceiling: os::stack_ceiling(),
            hard_stack: rustix::process::getrlimit(Resource::Stack).maximum,
            has_filter: setup.sandboxed || os::keep_output_blocking(false),
            open_files: open_files.unwrap_or(u64::MAX).min(1024),
        })
    }

    pub fn start(
        &mut self,
        start: &StartRequest,
        mut streams: Vec<OwnedFd>,
    ) -> io::Result<SampledRun> {
        if streams.len() + usize::from(start.stdin.is_some())
            > USUAL_STREAMS + usize::from(start.confined)
        {
            // Each must lie above the numbers that the program gets them under.
            let above = streams.len() as i32 + 1;
            for stream in &mut streams {
                *stream = rustix::io::fcntl_dupfd_cloexec(&*stream, above)?;
            }
        }
        let ruleset = if start.confined { streams.pop() } else { None };
        if let Some(path) = &start.stdin {
            streams.insert(0, File::open(wire::path_of(path))?.into());
        }
        self.placement.pin_to(start.cpu);
        let bounds = &start.bounds;
        // A little over the memory limit, so that endless recursion is MLE every time.
        let stack = (bounds.memory + 16 * MIB).min(self.stack_ceiling);
        let fixed = |resource, value| (resource, value, Some(value));
        let limits = [
            (Resource::Stack, stack, self.hard_stack),
            fixed(Resource::Fsize, bounds.file + 1),
            fixed(Resource::Core, 0),
            fixed(Resource::Nofile, self.open_files),
            // Only a fallback: sampling stops a program far sooner.
            fixed(Resource::Cpu, bounds.cpu.as_secs() + 2),
        ];
        let adds_filter = !self.has_filter && !os::needs_setuid(&wire::path_of(&start.executable));
        let (ruleset, placement) = (ruleset.as_ref(), &self.placement);
        // A program that was only just written is busy for as long as some other child of the
        // harness, between its fork and its exec, has a copy of the descriptor that wrote it.
        let mut tries_left = 400;
        let (root, started) = loop {
            let started = Instant::now();
            match os::spawn(start, &streams, ruleset, &limits, placement, adds_filter) {
                Err(error) if error.kind() == ErrorKind::ExecutableFileBusy && tries_left > 0 => {
                    tries_left -= 1;
                    std::thread::sleep(TICK);
                }
                outcome => break (outcome?, started),
            }
        };
        Ok(SampledRun {
            tree: ProcessTree {
                root: Some(root),
                ..ProcessTree::default()
            },
            started,
            members: vec![root],
            ticks: 0,
            idle: Duration::ZERO,
            sampled: started,
            waiting_ticks: 0,
            cpu: Duration::ZERO,
            memory: 0,
            last_shared: 0,
        })
    }

    /// Returns once every process of the program is gone; fails if the harness is.
    pub fn supervise(&mut self, mut run: SampledRun, bounds: &Bounds) -> io::Result<Usage> {
        let stopped = self.wait(&mut run, bounds);
        let wall = run.started.elapsed();
        let is_over_memory = matches!(stopped, Ok(Some(Stopped::Memory)));
        let stack = run
            .tree
            .root
            .filter(|_| is_over_memory)
            .and_then(os::stack_size);
        run.tree.end();
        let exit = run.tree.exit.unwrap_or(Exit::Signal(libc::SIGKILL));
        let by_signal = (exit == Exit::Signal(libc::SIGXFSZ)).then_some(Stopped::Output);
        Ok(Usage {
            exit,
            stopped: stopped?.or(by_signal),
            cpu: run.tree.cpu.max(run.cpu),
            wall,
            memory: run.tree.memory.max(run.memory),
            stack: stack.unwrap_or(0),
        })
    }

    fn wait(&mut self, run: &mut SampledRun, bounds: &Bounds) -> io::Result<Option<Stopped>> {
        let mut next_tick = run.started + TICK;
        loop {
            let mut fds = [
                PollFd::new(self.socket, PollFlags::IN),
                PollFd::new(&self.child_ended, PollFlags::IN),
            ];
            let timeout = next_tick.saturating_duration_since(Instant::now());
            wire::poll(&mut fds, timeout)?;
            let [asked, ended] = fds.map(|fd| !fd.revents().is_empty());
            if ended {
                let _ = self.child_ended.read(&mut [0; 256])?;
            }
            run.tree.reap();
            if run.tree.exit.is_some() {
                return Ok(None);
            }
            if asked {
                let (Request::Probe, _) = wire::receive(self.socket)? else {
                    return Ok(Some(Stopped::Asked));
                };
                run.search();
                let alive = Reply::Alive {
                    waiting: run.is_waiting(),
                    cpu: run.cpu,
                };
                wire::send(self.socket, &alive, &[])?;
            }
            if Instant::now() >= next_tick {
                if let Some(stopped) = self.sample(run, bounds) {
                    return Ok(Some(stopped));
                }
                next_tick = Instant::now() + TICK;
            }
        }
    }

    fn sample(&self, run: &mut SampledRun, bounds: &Bounds) -> Option<Stopped> {
        let searching = run.ticks.is_multiple_of(TICKS_PER_SEARCH);
        run.ticks += 1;
        if searching {
            run.search();
        }
        let pids = run.members.iter().copied();
        let samples: Vec<_> = pids.filter_map(os::sample).collect();
        let cpu = run.tree.cpu + samples.iter().map(|sample| sample.cpu).sum::<Duration>();
        let previous = std::mem::replace(&mut run.sampled, Instant::now());
        if cpu <= run.cpu && !samples.iter().any(|sample| sample.runnable) {
            run.idle += run.sampled - previous;
        }
        run.cpu = run.cpu.max(cpu);
        let memories = samples.iter().map(|sample| sample.memory);
        run.memory = memories.clone().fold(run.memory, u64::max);
        let total: u64 = memories.sum();
        let adds_much = total > run.memory + run.memory / UNMEASURED_SHARE;
        let may_be_over = total > run.memory.max(bounds.memory);
        if samples.len() > 1 && (may_be_over || (searching && adds_much)) {
            run.measure_total_memory();
        } else if !adds_much {
            run.last_shared = 0;
        }

        let wall = run.started.elapsed();
        let tasks: u64 = samples.iter().map(|sample| sample.threads).sum();
        let unmounted = self.setup.sandboxed && !self.setup.namespaces;
        if run.memory > bounds.memory {
            Some(Stopped::Memory)
        } else if self.setup.sandboxed && tasks > MAX_TASKS {
            Some(Stopped::Tasks)
        } else if run.cpu > bounds.cpu {
            Some(Stopped::Cpu)
        } else if unmounted && searching && self.scratch_is_full() {
            Some(Stopped::Scratch)
        } else if wall > bounds.last_moment()
            || (run.idle + run.cpu > bounds.wall && run.keeps_waiting())
        {
            let idle = run.idle > wall * 3 / 4;
            Some(Stopped::Wall { idle })
        } else {
            None
        }
    }

    /// Without a file system of its own, the scratch folder is held to its size by looking.
    fn scratch_is_full(&self) -> bool {
        let (mut files, mut bytes) = (0, 0);
        let mut items = walkdir::WalkDir::new(self.scratch).into_iter().flatten();
        items.any(|item| {
            files += 1;
            bytes += item.metadata().map_or(0, |it| it.blocks() * 512);
            files > os::SCRATCH_FILES || bytes > self.setup.scratch_bytes
        })
    }
}

impl SampledRun {
    fn search(&mut self) {
        self.members.clear();
        os::visit_descendants(self.tree.root, &mut |pid| self.members.push(pid));
    }

    fn is_waiting(&self) -> bool {
        self.members.iter().all(|&pid| os::is_waiting(pid))
    }

    /// One look is not enough: as a compiler goes from one child to the next, the known
    /// processes are all waiting for a moment.
    fn keeps_waiting(&mut self) -> bool {
        self.search();
        match self.is_waiting() {
            true => self.waiting_ticks += 1,
            false => self.waiting_ticks = 0,
        }
        self.waiting_ticks >= 3
    }

    /// Adds up the processes' memory with shared pages counted once. Between `vfork` and
    /// `exec` two processes report the same pages in full, so a figure must hold twice.
    fn measure_total_memory(&mut self) {
        let pids = self.members.iter().copied();
        let shared: u64 = pids.map(os::proportional_memory).sum();
        self.memory = self.memory.max(shared.min(self.last_shared));
        self.last_shared = shared;
    }
}
