//! The flags that choose the reports, and the end of a command that writes them.

use std::path::PathBuf;

use super::exit::conclude;
use crate::exec::Cancel;
use crate::problem::{Fault, Report};
use crate::report::{self, ReportTarget};
use crate::workflow::OverwriteGuard;

/// The flags that choose the reports.
#[derive(Debug, clap::Args)]
pub(super) struct ReportFlags {
    /// table, json, junit, github, markdown, csv or html; without a file it takes the
    /// table's place on stdout (repeatable)
    #[arg(long, value_name = "FORMAT[=FILE]")]
    pub report: Vec<ReportTarget>,

    /// List every case, and more of the failures
    #[arg(short, long)]
    verbose: bool,
}

impl ReportFlags {
    /// The reports' files, if they can be written.
    pub fn check(&self) -> Result<Vec<PathBuf>, Fault> {
        report::check(&self.report)
    }

    /// An error if a report would replace a file that the command reads.
    pub fn check_against(&self, guard: &OverwriteGuard) -> Result<(), Fault> {
        (self.report.iter()).try_for_each(|target| target.check_against(guard))
    }

    /// Writes the reports, prints the errors, and returns the exit code.
    pub fn conclude(&self, report: &Report, cancel: &Cancel) -> u8 {
        let unwritten = report::emit(&self.report, report, self.verbose);
        let errors = [&report.errors[..], &unwritten].concat();
        conclude(&errors, false, cancel).max(report.exit_code())
    }
}
