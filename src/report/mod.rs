//! Turns a [`Report`] into what people and CI systems read: one file for each format.
//!
//! A report may have been read from a file, so no string in it is trusted.

mod changes;
mod csv;
mod earlier;
mod feedback;
#[cfg(any(test, fuzzing))]
pub(crate) mod fuzz;
mod github;
mod gradebook;
mod gradescope;
mod grouping;
mod html;
mod junit;
mod markdown;
mod output;
pub(crate) mod progress;
pub(crate) mod repeats;
mod request;
mod run_status;
mod scores;
pub(crate) mod stress;
mod student_view;
mod summary;
pub(crate) mod table;
mod tables;
mod target;
pub(crate) mod terminal;
pub(crate) mod tried;
pub(crate) mod verify;
mod worksheet;

use std::io::{self, Write};

use crate::files::{atomic, json};
use crate::problem::{Fault, LeftOut, Report};
pub(crate) use output::{print, print_fault};
use output::{print_warning, terminal_width, to_stdout, unstyled, write_fault};
pub(crate) use request::ReportRequest;
use target::Format;
pub(crate) use target::ReportTarget;
pub(crate) use worksheet::Sheet;

/// Writes every target, and the table on stdout unless a target takes its place.
/// Returns what could not be written.
pub(crate) fn emit(request: &ReportRequest, report: &Report) -> Vec<Fault> {
    let (mut faults, verbose) = (Vec::new(), request.verbose);
    let mut on_stdout = Format::Table;
    for target in request.targets {
        match (&target.file, target.format) {
            (Some(folder), Format::Feedback) => faults.extend(feedback::write(folder, report)),
            (file, format @ (Format::Worksheet | Format::Gradescope)) => {
                let put = |bytes: Vec<u8>| match file {
                    Some(file) => atomic::write_with_folders(file, |out| out.write_all(&bytes)),
                    None => to_stdout(|out| out.write_all(&bytes)),
                };
                faults.extend(for_platform(format, request, report).and_then(put).err());
            }
            (Some(file), format) => {
                let fill = |out: &mut dyn Write| write(out, format, report, verbose);
                faults.extend(atomic::write_with_folders(file, fill).err());
            }
            (None, _) => {}
        }
        if target.file.is_none() {
            on_stdout = target.format;
        }
    }
    if request.has(Format::Github) {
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

/// A file for a learning platform. Unlike the other reports, it cannot be made of every grading.
fn for_platform(
    format: Format,
    request: &ReportRequest,
    report: &Report,
) -> Result<Vec<u8>, Fault> {
    if let (Format::Worksheet, Some(sheet)) = (format, request.sheet) {
        let filled = worksheet::fill(sheet, report)?;
        filled.warnings.iter().for_each(|it| print_warning(it));
        return Ok(filled.bytes);
    }
    let mut bytes = Vec::new();
    let written = json::write(&mut bytes, &gradescope::results(report)?);
    written.map_err(|error| Fault::system("write the results", &error))?;
    Ok(bytes)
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
        // `emit` has written these.
        Format::Feedback | Format::Worksheet | Format::Gradescope => Ok(()),
    }
}

/// Warns on stderr of what is left out, for the commands that write no report.
pub(crate) fn print_left_out(entries: &[LeftOut], all: bool) {
    // A failure to write to stderr has nowhere to be reported.
    let _ = repeats::write_left_out(&mut anstream::stderr().lock(), entries, all);
}
