//! Does all that comes before the clock starts: builds, generated files and derived limits.

pub(crate) mod dependencies;
mod files;
pub(crate) mod generate;
mod problem;
mod run;
mod time_limit;

pub(crate) use files::CaseFiles;
pub(crate) use problem::PreparedProblem;
pub(crate) use run::{PlannedRun, build_all, prepare};
