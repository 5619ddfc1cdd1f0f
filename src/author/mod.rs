//! The problem setter's tools, built on grading.

mod checker_data;
pub(crate) mod expect;
pub(crate) mod generate;
pub(crate) mod new;
pub(crate) mod new_case;
mod shrink;
pub(crate) mod stress;
pub(crate) mod try_input;
mod validate;
pub(crate) mod verify;
pub(crate) mod written;
