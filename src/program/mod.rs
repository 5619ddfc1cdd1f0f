//! Turns declared programs into runnable ones.
//!
//! A [`Resolver`] finds a program's files and runs nothing; a [`Builder`] compiles them.

mod attempts;
mod builder;
mod built;
pub(crate) mod builtin;
mod command;
mod compilation;
mod compile;
mod dep_info;
mod encoding;
mod entry;
mod environment;
mod error;
mod executable;
mod flags;
#[cfg(any(test, fuzzing))]
pub(crate) mod fuzz;
mod hints;
mod imports;
mod java;
mod judge_toolchain;
mod load;
mod local_files;
mod node_modules;
mod outputs;
mod placeholders;
mod precompiled;
mod project;
mod resolver;
mod sources;
mod standalone;
mod start;
mod tokens;
mod toolchain;
mod tree;

pub(crate) use builder::Builder;
pub(crate) use built::Built;
pub(crate) use compilation::WORKSPACE;
pub(crate) use encoding::decode_legacy;
pub(crate) use entry::is_test;
pub(crate) use environment::Environment;
pub(crate) use error::BuildError;
pub(crate) use resolver::{ProgramDependencies, Resolver};
pub(crate) use standalone::Standalone;
pub(crate) use toolchain::Toolchain;
pub(crate) use tree::is_passed_over;
