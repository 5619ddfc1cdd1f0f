//! Decides whether an output is right: comparers, checker programs and interactors.

pub(crate) mod compare;
mod data;
mod protocol;
mod result;
mod workdir;

pub(crate) use data::Data;
#[cfg(fuzzing)]
pub(crate) use protocol::assert_sane as fuzz_replies;
pub(crate) use result::CheckResult;
pub(crate) use workdir::{Checker, CheckerWorkdir};
