//! Turns a [`Report`] into what people and CI systems read: one file for each format.
//!
//! A report may have been read from a file, so no string in it is trusted.

mod changes;
mod csv;
mod earlier;
mod github;
mod gradebook;
mod html;
mod junit;
mod markdown;
mod output;
pub(crate) mod progress;
pub(crate) mod repeats;
mod run_status;
pub(crate) mod stress;
mod summary;
pub(crate) mod table;
mod tables;
mod target;
pub(crate) mod terminal;
pub(crate) mod tried;
pub(crate) mod verify;

use std::io::{self, Write};

use crate::files::{atomic, json};
use crate::problem::{Fault, LeftOut, Report};
pub(crate) use output::{print, print_fault};
use output::{terminal_width, to_stdout, unstyled, write_fault};
use target::Format;
pub(crate) use target::{ReportTarget, check};

/// Writes every target, and the table on stdout unless a target takes its place.
/// Returns what could not be written.
pub(crate) fn emit(targets: &[ReportTarget], report: &Report, verbose: bool) -> Vec<Fault> {
    let mut faults = Vec::new();
    let mut on_stdout = Format::Table;
    for target in targets {
        match &target.file {
            Some(file) => {
                let fill = |out: &mut dyn Write| write(out, target.format, report, verbose);
                faults.extend(atomic::write(file, fill).err());
            }
            None => on_stdout = target.format,
        }
    }
    if targets.iter().any(|target| target.format == Format::Github) {
        faults.extend(github::append_summary(report, verbose).err());
    }

    // A lost report makes the exit code 2, and what is printed must agree with it.
    let amended = (!faults.is_empty()).then(|| {
        let mut amended = report.clone();
        amended.errors.extend(faults.iter().cloned());
        amended.settle();
        amended
    });
    let report = amended.as_ref().unwrap_or(report);
    let printed = match on_stdout {
        Format::Table => print(|out| terminal::write(out, report, verbose, terminal_width())),
        format => to_stdout(|out| write(out, format, report, verbose)),
    };
    faults.extend(printed.err());
    faults
}

fn write(out: &mut dyn Write, format: Format, report: &Report, verbose: bool) -> io::Result<()> {
    match format {
        Format::Table => {
            let text = unstyled(|out| {
                for fault in &repeats::faults(&report.errors) {
                    write_fault(out, fault)?;
                }
                terminal::write(out, report, verbose, usize::MAX)
            });
            out.write_all(text.as_bytes())
        }
        Format::Json => json::write(out, report),
        Format::Junit => junit::write(out, report),
        Format::Github => github::write(out, report),
        Format::Markdown => out.write_all(markdown::render(report, verbose, usize::MAX).as_bytes()),
        Format::Csv => csv::write(out, report),
        Format::Html => html::write(out, report),
    }
}

/// Warns on stderr of what is left out, for the commands that write no report.
pub(crate) fn print_left_out(entries: &[LeftOut], all: bool) {
    // A failure to write to stderr has nowhere to be reported.
    let _ = repeats::write_left_out(&mut anstream::stderr().lock(), entries, all);
}
