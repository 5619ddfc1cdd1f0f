//! Decides whether an output is right: comparers, checker programs, interactors and managers.

mod checker;
pub(crate) mod compare;
mod data;
pub(crate) mod protocol;
mod replies;
mod result;
mod workdir;

pub(crate) use checker::Checker;
pub(crate) use data::Data;
#[cfg(any(test, fuzzing))]
pub(crate) use protocol::assert_sane as fuzz_replies;
pub(crate) use result::CheckResult;
pub(crate) use workdir::CheckerWorkdir;
