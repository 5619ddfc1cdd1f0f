//! GitHub Actions: annotations as workflow commands, and Markdown for the step summary.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::run_status::RunFailure;
use super::summary::Summary;
use super::table::{inert, plain};
use super::terminal::failure_text;
use super::{changes, markdown, repeats};
use crate::problem::text::clipped;
use crate::problem::{Fault, Report, RunResult};
use crate::workflow::real_folder;

/// GitHub keeps this many annotations of each level from one step.
const ANNOTATIONS: usize = 10;
const MESSAGE_CHARS: usize = 4000;
/// A longer step summary is thrown away whole.
const SUMMARY_BYTES: u64 = 1 << 20;

struct Annotation {
    file: Option<String>,
    line: Option<u64>,
    title: String,
    message: String,
}

pub(super) fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    // One error is kept for the closing line.
    let room = ANNOTATIONS - 1;
    let (failures, mut not_shown) = RunFailure::select(report.runs.iter(), room);
    let mut errors: Vec<_> = repeats::faults(&report.errors)
        .iter()
        .map(Annotation::of_fault)
        .collect();
    errors.extend(failures.iter().map(Annotation::of_failure));
    let warning = |text: &String| Annotation::new("assize".to_owned(), plain(text));
    let left_out = repeats::left_out(&report.left_out, false);
    let mut warnings: Vec<_> = left_out
        .iter()
        .chain(&report.warnings)
        .map(warning)
        .collect();
    for (change, fails) in changes::all(report) {
        let list = if fails { &mut errors } else { &mut warnings };
        let (title, message) = (changes::subject(change), changes::describe(change));
        list.push(Annotation::new(title, message));
    }
    let strays = report.strays.iter();
    warnings.extend(strays.map(|stray| Annotation::new(plain(&stray.file), plain(&stray.message))));

    for (level, list, room) in [("error", errors, room), ("warning", warnings, ANNOTATIONS)] {
        not_shown += list.len().saturating_sub(room);
        for annotation in list.iter().take(room) {
            annotation.write(out, level)?;
        }
    }
    let mut summary = Summary::of(report).to_string();
    if not_shown > 0 {
        summary += &format!("\n{not_shown} more did not fit among the annotations");
    }
    let passed = report.exit_code() == 0;
    let level = if passed { "notice" } else { "error" };
    Annotation::new("assize".to_owned(), summary).write(out, level)
}

impl Annotation {
    fn new(title: String, message: String) -> Self {
        Self {
            file: None,
            line: None,
            title,
            message,
        }
    }

    fn of_fault(fault: &Fault) -> Self {
        Self {
            file: fault.file.as_deref().map(in_repository),
            line: fault.line,
            ..Self::new("Could not judge".to_owned(), inert(fault.to_string()))
        }
    }

    fn of_failure(failure: &RunFailure) -> Self {
        let RunResult { solution, file, .. } = failure.run;
        // A report of the first release has only the name.
        let by_name = Path::new(solution).is_file().then_some(solution);
        let title = plain(&format!("{}: {}", failure.verdict(), failure.subject()));
        Self {
            file: file.as_ref().or(by_name).map(|it| in_repository(it)),
            ..Self::new(title, failure_text(failure))
        }
    }

    fn write(&self, out: &mut dyn Write, level: &str) -> io::Result<()> {
        write!(out, "::{level} ")?;
        if let Some(file) = &self.file {
            write!(out, "file={},", property(file))?;
            if let Some(line) = self.line {
                write!(out, "line={line},")?;
            }
        }
        let title = property(&clipped(&self.title, 200));
        let message = data(&clipped(self.message.trim_end(), MESSAGE_CHARS));
        writeln!(out, "title={title}::{message}")
    }
}

/// GitHub finds a file only by its path from the top of the checkout, whatever folder the step is in.
fn in_repository(file: &str) -> String {
    let top = std::env::var_os("GITHUB_WORKSPACE").filter(|it| !it.is_empty());
    let from_top = || {
        let top = std::fs::canonicalize(top.unwrap_or(".".into())).ok()?;
        let real = real_folder(file.as_ref()).ok()?;
        Some(real.strip_prefix(top).ok()?.to_str()?.to_owned())
    };
    plain(
        from_top()
            .filter(|it| !it.is_empty())
            .as_deref()
            .unwrap_or(file),
    )
}

fn data(text: &str) -> String {
    let text = text.replace('%', "%25");
    text.replace('\r', "%0D").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

/// Checks that the step summary, if there is one, can be added to.
pub(super) fn check() -> Result<(), Fault> {
    with_summary(|_| Ok(()))
}

/// Adds the Markdown report to the step summary, in what room other commands have left.
pub(super) fn append_summary(report: &Report, verbose: bool) -> Result<(), Fault> {
    with_summary(|mut file| {
        let used = file.metadata()?.len();
        let gap = if used > 0 { "\n\n" } else { "" };
        let room = SUMMARY_BYTES.saturating_sub(used + gap.len() as u64);
        let text = markdown::render(report, verbose, room as usize);
        if text.is_empty() {
            return Ok(());
        }
        let written = file.write_all(format!("{gap}{text}").as_bytes());
        written.inspect_err(|_| drop(file.set_len(used)))
    })
}

fn with_summary(action: impl FnOnce(File) -> io::Result<()>) -> Result<(), Fault> {
    let path = std::env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty());
    let Some(path) = path.map(PathBuf::from) else {
        return Ok(());
    };
    let opened = File::options().append(true).create(true).open(&path);
    (opened.and_then(action)).map_err(|error| Fault::unwritable(&path, &error))
}
