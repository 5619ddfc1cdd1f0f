//! Runs the cases of all runs on one pool: their order, early stops and reused results.

mod reuse;
mod run;
mod scheduler;

pub(crate) use run::solution_flags;
pub(crate) use scheduler::{CaseNames, grade};
