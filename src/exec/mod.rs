//! Runs one process under limits, in a sandbox.
//!
//! The harness never starts a solution itself. It leases a [`Launcher`]: a small,
//! long-lived copy of this binary (see [`server`]) that spawns, watches and reports.
//! A child's peak memory is at least its parent's, and namespaces and filters are
//! inherited, so a small parent gives true figures and pays for the sandbox once.
//! Everything that depends on the operating system is in [`os`].

mod allowance;
mod capture;
mod cgroup;
mod cleanup;
mod cpu_pin;
mod excerpt;
mod launch_settings;
mod launcher;
mod os;
mod policy;
mod private_tmp;
mod recording;
mod relay;
mod sandbox;
mod secrets;
pub(crate) mod server;
mod transcript;
mod wire;

use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde::{Deserialize, Serialize};

pub(crate) use allowance::{Allowance, cpu_allowance, memory_allowance};
pub(crate) use capture::{FinishedProcess, run, run_briefly};
pub(crate) use cpu_pin::CpuPin;
pub(crate) use excerpt::Excerpt;
pub(crate) use launcher::Launcher;
pub(crate) use os::{load_no_libraries, physical_memory, stack_ceiling};
pub(crate) use policy::Policy;
pub(crate) use recording::{Recording, StreamCopy};
pub(crate) use relay::{Connection, Interaction, Party, Relay};
pub use sandbox::SandboxMode;
pub(crate) use sandbox::{Grants, Lease, Sandbox, SandboxSettings, most_jobs};
pub(crate) use secrets::Secrets;

use crate::problem::units::{GIB, show_size, show_time};
use crate::problem::{CaseResult, Fault, Limits};

/// The most processes and threads that one sandboxed program may have at once.
pub(crate) const MAX_TASKS: u64 = 256;

/// A process to run.
#[derive(Debug, Clone)]
pub(crate) struct Job {
    pub executable: PathBuf,
    /// From `argv[0]` on.
    pub args: Vec<OsString>,
    /// Added to the sandbox's own small environment.
    pub env: Vec<(String, String)>,
    /// Searched for programs before the system's folders.
    pub search_path: Vec<PathBuf>,
    /// The working folder: absolute, or relative to the scratch folder.
    pub directory: PathBuf,
    pub policy: Arc<Policy>,
    /// Files that this run alone may read.
    pub also_read: Vec<PathBuf>,
    pub bounds: Bounds,
    /// How many bytes are kept of either end of its stderr.
    pub kept: usize,
}

/// Where a process is stopped.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Bounds {
    pub cpu: Duration,
    /// Time running or idle. Time starved of a CPU comes on top, up to [`Bounds::last_moment`].
    pub wall: Duration,
    /// Resident bytes.
    pub memory: u64,
    /// Bytes on stdout.
    pub output: u64,
    /// Bytes in any one file.
    pub file: u64,
}

impl Bounds {
    /// For the jury's programs and for compilers, whose time is not measured for a verdict.
    pub fn jury(cpu: Duration, memory: u64, output: u64) -> Self {
        Self {
            cpu,
            wall: cpu + Duration::from_secs(1),
            memory,
            output,
            file: output,
        }
    }

    /// For a checker, an interactor, a validator or an aggregator.
    pub fn checker(limits: &Limits) -> Self {
        let (memory, output) = (limits.memory.max(2 * GIB), limits.output.max(GIB));
        Self::jury(limits.checker_time, memory, output)
    }

    fn last_moment(&self) -> Duration {
        self.wall * 10
    }
}

/// What a process reads.
pub(crate) enum Stdin<'a> {
    Empty,
    /// Copied into a sealed file in memory, so it can be mapped and sought like any file.
    Data(&'a mut dyn Read),
    File(&'a Path),
}

/// How a process ended, and what it and all its descendants used.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Usage {
    pub exit: Exit,
    /// Why it was stopped, if it did not end by itself.
    pub stopped: Option<Stopped>,
    pub cpu: Duration,
    pub wall: Duration,
    /// Peak resident bytes.
    pub memory: u64,
    /// The size of its main thread's stack, if it was stopped for its memory; else 0.
    pub stack: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Exit {
    Status(i32),
    Signal(i32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Stopped {
    Cpu,
    /// At the wall-clock cap; `idle` if it had spent most of its time waiting.
    Wall {
        idle: bool,
    },
    Memory,
    Output,
    Tasks,
    Scratch,
    /// The harness had no more use for it.
    Asked,
}

impl Usage {
    /// Its exit status, if it exited by itself within `bounds`; else what happened, in words.
    pub fn status(&self, bounds: &Bounds) -> Result<i32, String> {
        let over_memory = (self.memory > bounds.memory).then_some(Stopped::Memory);
        let Some(stopped) = self.stopped.or(over_memory) else {
            return match self.exit {
                Exit::Status(status) => Ok(status),
                Exit::Signal(_) => Err(self.exit.to_string()),
            };
        };
        Err(match stopped {
            Stopped::Cpu => format!("ran out of time ({})", show_time(bounds.cpu)),
            Stopped::Wall { .. } => format!("hung, and was stopped after {}", show_time(self.wall)),
            Stopped::Memory => format!("used more than {} of memory", show_size(bounds.memory)),
            Stopped::Output => format!("wrote more than {}", show_size(bounds.output)),
            Stopped::Tasks => format!("started more than {MAX_TASKS} processes and threads"),
            Stopped::Scratch => "filled its scratch folder".to_owned(),
            Stopped::Asked => "was stopped".to_owned(),
        })
    }

    pub fn was_killed_from_outside(&self) -> bool {
        self.stopped.is_none() && matches!(self.exit, Exit::Signal(libc::SIGKILL | libc::SIGTERM))
    }

    /// A shell passes a child's signal on as a status, and so does the JVM its own.
    pub fn may_have_been_killed_from_outside(&self) -> bool {
        let passed_on = [libc::SIGKILL, libc::SIGTERM].map(|signal| Exit::Status(128 + signal));
        self.was_killed_from_outside() || (self.stopped.is_none() && passed_on.contains(&self.exit))
    }

    /// Whether it exited with status 0 within `bounds`; else what happened, in words.
    pub fn success(&self, bounds: &Bounds) -> Result<(), String> {
        match self.status(bounds)? {
            0 => Ok(()),
            status => Err(Exit::Status(status).to_string()),
        }
    }
}

impl std::fmt::Display for Exit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Status(status) => write!(f, "exited with status {status}"),
            Self::Signal(signal) => match signal_hook::low_level::signal_name(signal) {
                Some(name) => write!(f, "was killed by signal {signal} ({name})"),
                None => write!(f, "was killed by signal {signal}"),
            },
        }
    }
}

/// Why work ended without a result.
#[derive(Debug, Clone)]
pub(crate) enum Halt {
    Cancelled,
    Fault(Fault),
}

impl Halt {
    pub fn fault(self) -> Option<Fault> {
        match self {
            Self::Cancelled => None,
            Self::Fault(fault) => Some(fault),
        }
    }

    /// A fault becomes JE for the case; an interruption remains the error.
    pub fn into_result(self, case: &str) -> Result<CaseResult, Self> {
        let fault = self.fault().ok_or(Self::Cancelled)?;
        Ok(CaseResult::unjudged(case, fault))
    }
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

/// Set from anywhere, a signal handler included, to stop all running programs.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cancel(pub Arc<AtomicBool>);

impl Cancel {
    pub fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub fn check(&self) -> Result<(), Halt> {
        match self.is_set() {
            true => Err(Halt::Cancelled),
            false => Ok(()),
        }
    }

    /// An interrupt breaks the work in hand in many ways: Ctrl-C reaches the tools that assize
    /// has started too, and a wait for the cache is given up. So a failure that is seen after
    /// an interrupt is put down to that.
    pub fn explain(&self, halt: Halt) -> Halt {
        self.check().err().unwrap_or(halt)
    }
}
