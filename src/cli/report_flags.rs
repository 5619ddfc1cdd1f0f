//! The flags that choose the reports, and the end of a command that writes them.

use std::path::PathBuf;
use std::sync::OnceLock;

use super::exit::conclude;
use crate::exec::Cancel;
use crate::problem::{Fault, Report};
use crate::report::{self, ReportRequest, ReportTarget, Sheet};
use crate::workflow::OverwriteGuard;

/// The flags that choose the reports.
#[derive(Debug, clap::Args)]
pub(super) struct ReportFlags {
    /// Write a report: table, json, junit, github, markdown, csv or html, and for a class also
    /// feedback=DIR, worksheet or gradescope; without =FILE it replaces the table on stdout
    /// (repeatable)
    #[arg(long, value_name = "FORMAT[=FILE]")]
    pub report: Vec<ReportTarget>,

    /// The grade sheet from your learning platform; --report worksheet fills in a copy of it
    #[arg(long, value_name = "FILE")]
    worksheet: Option<PathBuf>,

    /// The column of that sheet that gets the grades, if it has several assignments
    #[arg(long, value_name = "HEADING", requires = "worksheet")]
    worksheet_column: Option<String>,

    /// List every case, and more of the failures
    #[arg(short, long)]
    verbose: bool,

    /// It is read once, by `check`.
    #[arg(skip)]
    sheet: OnceLock<Sheet>,
}

impl ReportFlags {
    pub fn request(&self) -> ReportRequest<'_> {
        ReportRequest {
            targets: &self.report,
            sheet: self.sheet.get(),
            verbose: self.verbose,
        }
    }

    /// The reports' files, if they can be written.
    pub fn check(&self) -> Result<Vec<PathBuf>, Fault> {
        if let Some(path) = &self.worksheet {
            let sheet = Sheet::read(path, self.worksheet_column.as_deref())?;
            self.sheet.get_or_init(|| sheet);
        }
        self.request().check()
    }

    /// An error if a report would replace a file that the command reads.
    pub fn check_against(&self, guard: &OverwriteGuard) -> Result<(), Fault> {
        self.request().check_against(guard)
    }

    /// Writes the reports, prints the errors, and returns the exit code.
    pub fn conclude(&self, report: &Report, cancel: &Cancel) -> u8 {
        let unwritten = report::emit(&self.request(), report);
        let errors = [&report.errors[..], &unwritten].concat();
        conclude(&errors, false, cancel).max(report.exit_code())
    }
}
