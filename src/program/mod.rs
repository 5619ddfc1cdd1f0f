//! Turns declared programs into runnable ones.
//!
//! A [`Resolver`] finds a program's files and runs nothing; a [`Builder`] compiles them.

mod builder;
mod built;
pub(crate) mod builtin;
mod command;
mod compile;
mod dep_info;
mod environment;
mod error;
mod executable;
mod flags;
mod imports;
mod java;
mod load;
mod placeholders;
mod resolver;
mod sources;
mod toolchain;

pub(crate) use builder::Builder;
pub(crate) use built::Built;
pub(crate) use compile::WORKSPACE;
pub(crate) use environment::Environment;
pub(crate) use error::BuildError;
pub(crate) use resolver::{ProgramDependencies, Resolver};
pub(crate) use toolchain::Toolchain;
