//! The problem setter's tools, built on grading.

pub(crate) mod expect;
pub(crate) mod export;
pub(crate) mod generate;
mod jury_runs;
pub(crate) mod new;
pub(crate) mod new_case;
pub(crate) mod placement;
mod recorder;
mod shrink;
pub(crate) mod stress;
pub(crate) mod try_input;
mod validate;
pub(crate) mod verify;
pub(crate) mod written;
