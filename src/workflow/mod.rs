//! The ways of grading: a suite, a class, a shard, against a baseline, and on every change.

mod baseline;
mod case_marks;
mod class;
mod grading;
mod merge;
mod outputs;
mod overwrite;
mod plan;
mod saved;
mod savings;
mod shard;
mod suite;
mod watch;

pub(crate) use baseline::{Baseline, SlowdownLimit};
pub(crate) use class::{Class, Submissions};
pub(crate) use grading::Grading;
pub(crate) use merge::merge;
pub(crate) use outputs::real_folder;
pub(crate) use overwrite::{OutputKind, OverwriteGuard};
pub(crate) use plan::DefaultSolutions;
pub(crate) use shard::ShardIndex;
pub use suite::Suite;
pub(crate) use watch::{BuildFiles, Watcher};
