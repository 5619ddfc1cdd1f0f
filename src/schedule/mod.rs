//! Runs the cases of all runs on one pool: their order, early stops and reused results.

mod command;
mod reuse;
mod run;
mod scheduler;

pub(crate) use command::solution_flags;
pub(crate) use scheduler::{CaseNames, grade};
