//! Runs one solution on one case and gives the verdict: a file for each kind of task.

mod attempt;
mod batch;
mod case;
mod communication;
mod comparison;
mod crash;
mod dialogue;
mod ending;
mod evidence;
mod file_hint;
#[cfg(any(test, fuzzing))]
pub(crate) mod fuzz;
mod hint;
mod interactive;
mod output_only;
mod own_files;
mod printed;
mod problem;
mod rerun;
mod saved;
mod scratch;
mod tidy;

pub(crate) use case::{PreparedCase, input_normalization};
pub(crate) use ending::is_within_time;
pub(crate) use problem::ProblemJudge;
pub(crate) use saved::SavedOutputs;
pub(crate) use scratch::{add_case_files, add_input, add_own_files, room_for_own_files};
