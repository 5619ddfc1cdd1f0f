//! `assize merge`.

use std::path::PathBuf;

use super::exit::CommandResult;
use super::report_flags::ReportFlags;
use crate::context::{Event, Options};
use crate::exec::Cancel;
use crate::report::progress::Progress;
use crate::workflow::{self, OverwriteGuard};

/// Join the JSON reports of `run --shard` into one report, with the exit code of a whole run
///
/// Groups, scores and declared verdicts are worked out again from all the cases. Given a single
/// report of a whole run, it only converts that to the formats of --report.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  assize merge shard-*.json --report junit=results.xml\n  \
    assize merge report.json --report html=report.html"
)]
pub(super) struct Args {
    /// The report of each shard, in any order
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    #[command(flatten)]
    reporting: ReportFlags,
}

pub(super) fn main(args: &Args) -> CommandResult {
    args.reporting.check()?;
    let options = Options::default();
    let mut guard = OverwriteGuard::new(&[], &options);
    guard.arguments = &args.files;
    args.reporting.check_against(&guard)?;
    let report = workflow::merge(&args.files);
    if !report.runs.is_empty() {
        args.reporting
            .request()
            .check_class(report.class.as_deref(), 0)?;
    }
    let progress = Progress::new();
    for warning in &report.warnings {
        progress.show(Event::Warning(warning));
    }
    Ok(args.reporting.conclude(&report, &Cancel::default()))
}
