//! What to grade, and how.

use std::path::PathBuf;
use std::time::Duration;

use crate::exec::{SandboxMode, SandboxSettings};
use crate::formats::ReadSettings;
use crate::problem::units::{MAX_SIZE, MAX_TIME};
use crate::problem::{Build, DerivedTime, LimitOverrides, OutputCheck, Problem, Solution};

/// The settings of one grading. By default each problem's declared solutions are graded
/// on all its cases, under its own limits, in the sandbox.
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub(crate) solutions: Vec<Solution>,
    pub(crate) jobs: Option<usize>,
    pub(crate) limits: LimitOverrides,
    pub(crate) time_scale: Option<f64>,
    /// Each problem's time limit is stretched as far as its right solutions need.
    pub(crate) auto_time_scale: bool,
    pub(crate) checker: Option<OutputCheck>,
    pub(crate) ignore_case: bool,
    pub(crate) input_file: Option<String>,
    pub(crate) output_file: Option<String>,
    pub(crate) reading: ReadSettings,
    /// Anything that is left out is an error.
    pub(crate) strict: bool,
    /// Added to the build of each solution that is graded.
    pub(crate) build: Build,
    /// Folders of libraries, for every program.
    pub(crate) include: Vec<PathBuf>,
    pub(crate) filters: Vec<String>,
    pub(crate) fail_fast: bool,
    pub(crate) lazy: bool,
    pub(crate) reuse: bool,
    /// The real path of the folder that keeps each case's stdout and stderr.
    pub(crate) save_outputs: Option<PathBuf>,
    pub(crate) sandbox: SandboxSettings,
    /// The flags that a command to rerun a case must repeat.
    pub(crate) rerun_flags: Vec<String>,
}

impl Options {
    /// Grades this solution in place of the declared ones; call it again to add another.
    #[must_use]
    pub fn solution(mut self, solution: Solution) -> Self {
        self.solutions.push(solution);
        self
    }

    /// How many cases run at once.
    #[must_use]
    pub fn jobs(mut self, jobs: usize) -> Self {
        self.jobs = Some(jobs.max(1));
        self
    }

    /// Replaces every problem's limit of CPU time.
    #[must_use]
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.limits.time = Some(limit.min(MAX_TIME));
        self
    }

    /// Replaces every problem's limit of resident memory.
    #[must_use]
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.limits.memory = Some(bytes.min(MAX_SIZE));
        self
    }

    /// Replaces every problem's output limit.
    #[must_use]
    pub fn output_limit(mut self, bytes: u64) -> Self {
        self.limits.output = Some(bytes.min(MAX_SIZE));
        self
    }

    /// Grades only the cases whose names match this glob, or another that was given.
    #[must_use]
    pub fn filter(mut self, glob: impl Into<String>) -> Self {
        self.filters.push(glob.into());
        self
    }

    /// Starts no case after the first unexpected failure.
    #[must_use]
    pub fn fail_fast(self, fail_fast: bool) -> Self {
        Self { fail_fast, ..self }
    }

    /// Runs no case that can no longer change a solution's verdict, score or expectation.
    #[must_use]
    pub fn lazy(self, lazy: bool) -> Self {
        Self { lazy, ..self }
    }

    /// Whether programs are contained.
    #[must_use]
    pub fn sandbox(mut self, sandbox: SandboxMode) -> Self {
        self.sandbox.mode = sandbox;
        self
    }

    /// Starts programs through this `assize` executable, which must be of the same version.
    /// Without it they are started through the calling program, which a shared library cannot do.
    #[must_use]
    pub fn launcher(mut self, executable: impl Into<PathBuf>) -> Self {
        self.sandbox.launcher = Some(executable.into());
        self
    }

    /// How the time limit of `problem` is derived, unless it has a fixed one or a flag gives one.
    pub(crate) fn derived_time<'p>(&self, problem: &'p Problem) -> Option<&'p DerivedTime> {
        let rule = problem.derived_time.as_ref();
        rule.filter(|_| self.limits.time.is_none())
    }
}
