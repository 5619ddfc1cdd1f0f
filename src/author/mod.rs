//! The problem setter's tools, built on grading.

mod checker_data;
pub(crate) mod expect;
pub(crate) mod generate;
pub(crate) mod new;
mod shrink;
pub(crate) mod stress;
mod validate;
pub(crate) mod verify;
pub(crate) mod written;
