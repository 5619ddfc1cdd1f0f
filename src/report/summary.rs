//! The one line that sums a report up. Its first word follows from the exit code alone.

use std::fmt;
use std::io::{self, Write};

use super::grouping::by_problem;
use super::run_status::RunStatus;
use super::table::Tone;
use crate::problem::units::counted;
use crate::problem::{LeftOut, Report, Verdict, order};

pub(super) struct Summary {
    pub word: &'static str,
    pub tone: Tone,
    /// Holds only counts and our own words.
    pub text: String,
}

impl Summary {
    pub fn of(report: &Report) -> Self {
        let (word, tone) = exit_label(report.exit_code());
        let mut parts = Vec::new();
        if let Some(shard) = &report.shard {
            parts.push(format!("shard {}/{}", shard.index, shard.count));
        }
        if !report.errors.is_empty() {
            parts.push(counted(report.errors.len(), "error"));
        }
        if report.runs.is_empty() {
            parts.push("nothing was graded".to_owned());
        } else {
            parts.push(solutions(report));
            parts.extend(cases(report));
        }
        parts.extend(left_out(&report.left_out));
        if let Some(comparison) = report.baseline.as_ref().filter(|found| found.fails()) {
            let slower = counted(comparison.slowdowns().count(), "case");
            parts.push(format!("{slower} slower than the baseline allows"));
        }
        let text = parts.join("; ");
        Self { word, tone, text }
    }
}

/// `3 left out`
pub(super) fn left_out(entries: &[LeftOut]) -> Option<String> {
    (!entries.is_empty()).then(|| format!("{} left out", entries.len()))
}

/// The word for an exit code.
fn exit_label(code: u8) -> (&'static str, Tone) {
    match code {
        0 => ("PASSED", Tone::Good),
        1 => ("FAILED", Tone::Bad),
        2 => ("ERROR", Tone::Error),
        _ => ("INTERRUPTED", Tone::Warning),
    }
}

/// The last line on a terminal: the word for the exit code, then `text`.
pub(super) fn write_last_line(out: &mut dyn Write, code: u8, text: &str) -> io::Result<()> {
    let (word, tone) = exit_label(code);
    writeln!(out, "{}  {text}", tone.strong(word))
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.word, self.text)
    }
}

/// `3 runs on 2 problems: 2 passed, 1 failed`
fn solutions(report: &Report) -> String {
    let statuses: Vec<_> = report.runs.iter().map(RunStatus::of).collect();
    let kinds = [
        (RunStatus::Passed, "passed"),
        (RunStatus::AsDeclared, "failed as declared"),
        (RunStatus::Undecided, "undecided on this machine"),
        (RunStatus::Failed, "failed"),
        (RunStatus::JudgeError, "could not be judged"),
        (RunStatus::Unfinished, "not graded"),
    ];
    let tally = kinds.into_iter().filter_map(|(kind, words)| {
        let count = statuses.iter().filter(|&&other| other == kind).count();
        (count > 0).then(|| format!("{count} {words}"))
    });
    let runs = counted(report.runs.len(), "run");
    let problems = counted(by_problem(report).len(), "problem");
    let tally = tally.collect::<Vec<_>>().join(", ");
    format!("{runs} on {problems}: {tally}")
}

/// `20 cases: 18 AC, 2 WA`
fn cases(report: &Report) -> Option<String> {
    let cases = report.runs.iter().flat_map(|run| &run.cases);
    let total = cases.clone().count();
    let tally = tally(cases.map(|case| case.verdict));
    (total > 0).then(|| format!("{}: {tally}", counted(total, "case")))
}

/// `18 AC, 2 WA`
pub(super) fn tally(verdicts: impl IntoIterator<Item = Verdict>) -> String {
    let mut all: Vec<_> = verdicts.into_iter().collect();
    order::sort_by(&mut all, Ord::cmp);
    let parts = (all.chunk_by(Verdict::eq)).map(|same| format!("{} {}", same.len(), same[0]));
    parts.collect::<Vec<_>>().join(", ")
}
