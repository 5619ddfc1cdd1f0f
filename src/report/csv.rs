//! The CSV report: one row for each case or, for a class, for each student.

use std::collections::HashMap;
use std::io::{self, Write};

use super::changes;
use super::gradebook::{self, Gradebook, StudentRow};
use super::run_status::{RunFailure, RunStatus, is_measured};
use super::scores::number;
use super::table::plain;
use crate::problem::{CaseResult, Report, RunResult, Verdict};

const HEADINGS: [&str; 13] = [
    "problem",
    "solution",
    "case",
    "verdict",
    "status",
    "cpu_ms",
    "wall_ms",
    "memory_kib",
    "time_limit_ms",
    "memory_limit_kib",
    "run_score",
    "run_max_score",
    "message",
];
/// The status of a file that was not used.
const LEFT_OUT: &str = "left_out";
const INTERRUPTED: &str = "grading was interrupted, so results are missing";

/// A row of the table of cases.
#[derive(Default)]
struct CsvRow<'a> {
    /// The problem, the solution and the case.
    names: [&'a str; 3],
    verdict: &'a str,
    status: &'a str,
    usage: [Option<f64>; 5],
    scores: [Option<f64>; 2],
    message: String,
}

impl CsvRow<'_> {
    fn fields(&self) -> impl Iterator<Item = String> {
        let words = self.names.into_iter().chain([self.verdict, self.status]);
        let numbers = self.usage.into_iter().chain(self.scores).map(figure);
        words.map(text).chain(numbers).chain([text(&self.message)])
    }
}

pub(super) fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    let written = match Gradebook::of(report) {
        Some(gradebook) => write_gradebook(&mut writer, report, &gradebook),
        None => write_cases(&mut writer, report),
    };
    // The kind of an I/O error tells a closed pipe from a full disk.
    written.map_err(|error| match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => error.into(),
    })?;
    writer.flush()
}

fn write_cases(writer: &mut csv::Writer<&mut dyn Write>, report: &Report) -> csv::Result<()> {
    writer.write_record(HEADINGS)?;
    let mut write = |row: CsvRow| writer.write_record(row.fields());
    for run in &report.runs {
        let status = RunStatus::of(run);
        let whole = RunFailure::of_whole(run);
        if whole.is_some()
            || run.cases.is_empty()
            || matches!(status, RunStatus::Unfinished | RunStatus::Undecided)
        {
            write(CsvRow {
                message: whole.map_or_else(|| run.message.clone(), |whole| whole.message()),
                ..run_row(run, status)
            })?;
        }
        for case in &run.cases {
            write(case_row(run, status, case))?;
        }
    }
    for (change, fails) in changes::all(report) {
        let case = change.case.as_deref().unwrap_or_default();
        write(CsvRow {
            names: [&change.problem, &change.solution, case],
            status: if fails { "failed" } else { "changed" },
            message: changes::describe(change),
            ..CsvRow::default()
        })?;
    }
    for (status, message) in other_errors(report) {
        write(CsvRow {
            status,
            message,
            ..CsvRow::default()
        })?;
    }
    Ok(())
}

fn run_row(run: &RunResult, status: RunStatus) -> CsvRow<'_> {
    CsvRow {
        names: [&run.problem, &run.solution, ""],
        verdict: run.verdict.code(),
        status: match status {
            RunStatus::Passed => "passed",
            RunStatus::AsDeclared => "expected",
            RunStatus::Undecided => "undecided",
            RunStatus::Failed => "failed",
            RunStatus::Unfinished => "skipped",
            RunStatus::JudgeError => "error",
        },
        scores: [Some(run.score), run.max_score],
        ..CsvRow::default()
    }
}

fn case_row<'a>(run: &'a RunResult, status: RunStatus, case: &'a CaseResult) -> CsvRow<'a> {
    let usage = [
        case.cpu_ms,
        case.wall_ms,
        case.memory_kib as f64,
        case.time_limit_ms,
        case.memory_limit_kib as f64,
    ];
    CsvRow {
        names: [&run.problem, &run.solution, &case.name],
        verdict: case.verdict.code(),
        status: match case.verdict {
            Verdict::Accepted => "passed",
            Verdict::Skipped => "skipped",
            Verdict::JudgeError => "error",
            _ if run.passed => "expected",
            _ => "failed",
        },
        usage: usage.map(|value| is_measured(case).then_some(value)),
        message: case.message.clone(),
        ..run_row(run, status)
    }
}

fn write_gradebook(
    writer: &mut csv::Writer<&mut dyn Write>,
    report: &Report,
    gradebook: &Gradebook,
) -> csv::Result<()> {
    let is_export = (report.class.as_ref()).is_some_and(|it| it.platform.is_some());
    let headings = gradebook_headings(gradebook, is_export);
    writer.write_record(headings.iter().map(|heading| text(heading)))?;

    let mut notes: HashMap<_, Vec<_>> = HashMap::new();
    for (student, note) in [gradebook::choices(report), gradebook::notes(report)].concat() {
        notes.entry(student).or_default().push(note);
    }
    let notes_of = |student: &str| notes.get(student).cloned().unwrap_or_default();
    for row in &gradebook.rows {
        let mut fields = student_fields(row, is_export);
        fields.push(text(&notes_of(row.student).join(" | ")));
        writer.write_record(fields)?;
    }

    let errors = other_errors(report).map(|(status, message)| match status {
        LEFT_OUT => message,
        _ => format!("{status}: {message}"),
    });
    let slow = changes::all(report).filter(|&(_, fails)| fails);
    let slow = slow.map(|(it, _)| format!("{}: {}", changes::subject(it), changes::describe(it)));
    for note in notes_of("").into_iter().chain(slow).chain(errors) {
        let mut fields = vec![String::new(); headings.len() - 1];
        fields.push(text(&note));
        writer.write_record(fields)?;
    }
    Ok(())
}

/// A class that `is_export` of a platform has three more columns.
fn gradebook_headings(gradebook: &Gradebook, is_export: bool) -> Vec<String> {
    let for_each = |suffix: &'static str| {
        let problems = gradebook.problems.iter();
        problems.map(move |problem| format!("{problem}{suffix}"))
    };
    let mut headings = vec!["student".to_owned()];
    headings.extend(for_each(""));
    headings.extend(["total", "max_total"].map(str::to_owned));
    headings.extend(for_each(" verdict").chain(for_each(" cases passed")));
    if is_export {
        headings.extend(["name", "id", "late"].map(str::to_owned));
    }
    headings.push("notes".to_owned());
    headings
}

/// A student's fields under [`gradebook_headings`], but for the notes.
fn student_fields(row: &StudentRow, is_export: bool) -> Vec<String> {
    let runs = || row.runs.iter().map(|run| run.map(|(_, run)| run));
    let accepted = |run: &RunResult| run.cases_with(Verdict::Accepted).count() as f64;
    let mut fields = vec![text(row.student)];
    fields.extend(runs().map(|run| figure(run.and_then(gradebook::grade))));
    fields.extend([figure(row.total()), figure(row.max_total())]);
    fields.extend(runs().map(|run| run.map_or("", gradebook::outcome).to_owned()));
    fields.extend(runs().map(|run| figure(run.map(accepted))));
    if is_export {
        let info = row.info.map(|it| (&*it.name, it.id.as_deref(), it.late));
        let (name, id, is_late) = info.unwrap_or_default();
        let late = if is_late { "late" } else { "" };
        fields.extend([name, id.unwrap_or_default(), late].map(text));
    }
    fields
}

/// What went wrong or was left out outside any run, as a status and a message.
fn other_errors(report: &Report) -> impl Iterator<Item = (&'static str, String)> {
    let errors = report.errors.iter();
    let errors = errors.map(|fault| ("error", fault.to_string().replace("\n ", "")));
    let stopped = || ("interrupted", INTERRUPTED.to_owned());
    let left_out = report.left_out.iter().map(|it| (LEFT_OUT, it.to_string()));
    errors
        .chain(left_out)
        .chain(report.interrupted.then(stopped))
}

fn figure(value: Option<f64>) -> String {
    value.map_or_else(String::new, |value| number(value).to_string())
}

/// A field that no spreadsheet takes for a formula, even one that splits rows at `;`.
fn text(field: &str) -> String {
    let guarded = |part: &str| {
        let start = part.trim_start_matches([' ', '"']);
        let risky = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{part}", if risky { "'" } else { "" })
    };
    let parts: Vec<_> = plain(field).split(';').map(guarded).collect();
    parts.join(";")
}
