//! The kinds of task beyond batch and interactive ones, as `problem.toml` declares them.

mod communication;
pub mod graders;
mod outputs;
