//! Programs that are built by their project's own tool: Cargo, Go or make.

mod cargo;
mod cargo_build;
mod cargo_home;
mod cargo_manifest;
mod find;
mod go;
mod go_build;
mod make;
mod plan;

pub(super) use find::{gather, language_of};
pub(super) use plan::{Gathered, Project};
