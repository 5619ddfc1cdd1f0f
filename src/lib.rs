//! An online-judge style batch grader: it finds problems, runs solutions on their cases
//! under real limits in a sandbox, and reports verdicts.
//!
//! ```
//! use assize::{Options, Solution, Suite, Verdict};
//!
//! # let folder = tempfile::tempdir()?;
//! # let tests = folder.path();
//! # let languages = tempfile::NamedTempFile::new()?;
//! # // SAFETY: the example has one thread so far.
//! # unsafe { std::env::set_var("ASSIZE_LANGUAGES", languages.path()) };
//! std::fs::write(tests.join("1.in"), "pear\napple\n")?;
//! std::fs::write(tests.join("1.out"), "apple\npear\n")?;
//!
//! let suite = Suite::load([tests]);
//! let report = suite.grade(&Options::default().solution(Solution::command(["sort"])));
//!
//! assert!(report.passed);
//! assert_eq!(report.runs[0].cases[0].verdict, Verdict::Accepted);
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! Solutions are started by small copies of the calling program, which a start-up hook in
//! this library takes over before `main`. The hook needs glibc's or macOS's loader, the library
//! linked into the executable itself, and no thread started before it runs. Where that does not
//! hold, as in a shared library, grading fails at once with an error that says so; name an
//! `assize` executable with [`Options::launcher`].

#![warn(missing_docs)]

mod author;
mod check;
mod cli;
mod context;
mod exec;
mod files;
mod formats;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod judge;
mod language;
mod prepare;
mod problem;
mod program;
mod report;
mod schedule;
mod score;
mod startup;
mod workflow;

pub use assize_fast::solvers::{SolveError, Solver};
#[doc(hidden)]
pub use cli::main as __main;
pub use context::Options;
pub use exec::SandboxMode;
pub use problem::{
    CaseResult, Fault, GroupResult, LeftOut, Problem, Report, RunResult, Solution, Verdict,
};
pub use workflow::Suite;
