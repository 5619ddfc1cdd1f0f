//! Runs one solution on one case and gives the verdict: a file for each kind of task.

mod attempt;
mod batch;
mod case;
mod comparison;
mod ending;
mod interactive;
mod problem;
mod rerun;
mod scratch;

pub(crate) use case::{PreparedCase, input_normalization};
pub(crate) use problem::ProblemJudge;
