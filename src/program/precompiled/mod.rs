//! Does once the work that many builds would repeat: C++ headers, javac's start and Go's library.
//!
//! A precompiled file is made in the sandbox, with no program's files or permissions, and builds
//! can only read it. It must not show: a build that it may have changed is done again without it.

mod demand;
mod gcc;
mod go;
mod header;
pub(super) mod includes;
mod javac;
mod prefix;
mod store;
mod testlib;

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

pub(super) use demand::{Demand, Wanted};
pub(super) use go::GoPackages;
pub(super) use store::{PlainBuild, Store};

use super::BuildError;
use super::built::WARNINGS;
use super::compilation::{BuildTool, Compilation};
use super::sources::Sources;
use super::toolchain::Toolchain;
use crate::language::Language;
use crate::problem::Fault;
use gcc::GccCommand;
use header::Header;
use prefix::Prefix;

/// A program's `own` flags, and any that only make its build quicker. They do not depend on what
/// the cache holds.
pub(super) fn flags(
    language: &Language,
    toolchain: &Toolchain,
    sources: &Sources,
    own: &[String],
) -> Vec<String> {
    let command = GccCommand::of(language, toolchain, own);
    let more = command.and_then(|it| testlib::flags(&it, sources));
    [own, &more.unwrap_or_default()].concat()
}

/// What a program with these [`flags`] could use, of the files that are made only on demand.
pub(super) fn wanted(
    language: &Language,
    toolchain: &Toolchain,
    sources: &Sources,
    flags: &[String],
) -> Option<Wanted> {
    if let Some(jvm_flags) = javac::jvm_flags(language, toolchain, flags) {
        return Some(javac::wanted(&jvm_flags, sources));
    }
    let prefix = Prefix::of(GccCommand::of(language, toolchain, flags)?, sources)?;
    Some(header::wanted(&prefix, sources))
}

/// [`Compilation::run`], with whatever precompiled file serves the build.
pub(super) fn run(
    store: &Store,
    build: &PlainBuild,
    entry: &Path,
    command: &dyn Fn(&Path) -> Vec<OsString>,
) -> Result<Vec<PathBuf>, BuildError> {
    let (language, toolchain, plain) = (build.language, build.toolchain, build.compilation);
    let run_with = |tool: &dyn BuildTool| {
        let tool = Some(tool);
        Compilation { tool, ..plain }.run(entry, command)
    };
    // One command of several cannot be taken back.
    if !store.has_room() || language.compiles_with("{each}") {
        return plain.run(entry, command);
    }
    // Go checks by itself that a package suits the build, and doing without takes long.
    if let Some(packages) = GoPackages::find(store, build) {
        return run_with(&packages);
    }
    let header = GccCommand::of(language, toolchain, build.flags)
        .and_then(|command| Prefix::of(command, plain.sources))
        .and_then(|prefix| Header::find(store, build, &prefix));
    let archive = javac::jvm_flags(language, toolchain, build.flags)
        .and_then(|jvm_flags| javac::archive(store, build, &jvm_flags));
    let read = match (header, archive) {
        (Some(header), _) => run_with(&header.tool).ok().and_then(|read| {
            let said = fs::read_to_string(entry.join(WARNINGS)).unwrap_or_default();
            header.accept(read, &said)
        }),
        (None, Some(archive)) => run_with(&archive).ok(),
        (None, None) => None,
    };
    // Only a plain build can say that a program does not compile.
    read.map_or_else(
        || discard(entry, &plain).and_then(|()| plain.run(entry, command)),
        Ok,
    )
}

/// Removes from `entry` what a command has left there, if anything.
fn discard(entry: &Path, compilation: &Compilation) -> Result<(), BuildError> {
    compilation.sandbox.cancel().check()?;
    let (made, warnings) = (entry.join(compilation.kept), entry.join(WARNINGS));
    for removed in [fs::remove_dir_all(made), fs::remove_file(warnings)] {
        match removed {
            Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
                return Err(Fault::unwritable(entry, &error).into());
            }
            _ => {}
        }
    }
    Ok(())
}
