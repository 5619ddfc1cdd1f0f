//! `assize clean`.

use super::exit::{CommandResult, PASSED};
use crate::files::cache::Cache;
use crate::problem::units::show_size;
use crate::report;

/// Empty the cache: builds, precompiled headers, generated inputs, unpacked archives and stored results
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  assize clean")]
pub(super) struct Args {}

pub(super) fn main() -> CommandResult {
    let freed = show_size(Cache::from_env().clean()?);
    report::print(|out| writeln!(out, "freed {freed}"))?;
    Ok(PASSED)
}
