//! Does all that comes before the clock starts: builds, generated files and derived limits.

pub(crate) mod case_generator;
pub(crate) mod dependencies;
mod files;
pub(crate) mod generate;
mod problem;
pub(crate) mod provenance;
pub(crate) mod records;
mod run;
mod same_cases;
mod time_limit;
mod time_scale;
mod timing;

pub(crate) use files::CaseFiles;
pub(crate) use problem::PreparedProblem;
pub(crate) use run::{PlannedRun, PreparedRuns, build_all, prepare};
pub(crate) use same_cases::{SameCases, result_of_repeat};
