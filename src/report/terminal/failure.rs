//! One failure with its evidence. Every line of foreign text stands behind a label or a rule.

use std::io::{self, Write};

use crate::problem::text::{clipped, visible_lines};
use crate::problem::units::counted;
use crate::problem::{CaseResult, Detail, Diff, Side, Verdict};
use crate::report::output::unstyled;
use crate::report::run_status::{RunFailure, RunStatus};
use crate::report::table::{Tone, inert, plain};

/// Bounds on one excerpt, which a report read from a file need not have kept to.
const HEIGHT: usize = 60;
const WIDTH: usize = 400;
pub(super) const WARNINGS: &str = "compiler warnings";

/// Writes a failed case in colour: its verdict, its message and all its evidence.
pub(crate) fn write_failure(out: &mut dyn Write, case: &CaseResult) -> io::Result<()> {
    let tone = RunStatus::Failed.tone_of(case.verdict);
    write_title(out, tone, case.verdict, &case.name)?;
    write_evidence(out, &case.message, case.detail.as_deref())
}

pub(super) fn write_run_failure(out: &mut dyn Write, failure: &RunFailure) -> io::Result<()> {
    let status = RunStatus::of(failure.run);
    let tone = match failure.case {
        Some(case) => status.tone_of(case.verdict),
        None => status.tone(),
    };
    write_title(out, tone, failure.verdict(), &failure.subject())?;
    let detail = failure.case.and_then(|case| case.detail.as_deref());
    // The warnings are the same for all of a run's cases, so only its first failure has them.
    let first = failure.run.failed_cases().next().map(std::ptr::from_ref);
    let warnings = match failure.case.map(std::ptr::from_ref) == first {
        true => &failure.run.compiler_warnings[..],
        false => "",
    };
    write_parts(out, &failure.message(), detail, warnings)
}

/// All that the terminal shows of a failure, without colour.
pub(in crate::report) fn failure_text(failure: &RunFailure) -> String {
    unstyled(|out| write_run_failure(out, failure))
}

pub(super) fn write_title(
    out: &mut dyn Write,
    tone: Tone,
    verdict: Verdict,
    name: &str,
) -> io::Result<()> {
    let name = Tone::Plain.strong(&plain(name));
    writeln!(out, "{}  {name}", tone.strong(verdict.code()))
}

pub(in crate::report) fn write_evidence(
    out: &mut dyn Write,
    message: &str,
    detail: Option<&Detail>,
) -> io::Result<()> {
    write_parts(out, message, detail, "")
}

fn write_parts(
    out: &mut dyn Write,
    message: &str,
    detail: Option<&Detail>,
    warnings: &str,
) -> io::Result<()> {
    match message.trim_end() {
        "" => {}
        lines if lines.contains('\n') => write_excerpt(out, lines)?,
        line => writeln!(out, "  {}", plain(&clipped(line, WIDTH)))?,
    }
    let Some(detail) = detail else {
        return write_section(out, WARNINGS, warnings);
    };
    if !detail.exit.is_empty() {
        let line = plain(&format!("it {}", clipped(&detail.exit, WIDTH)));
        writeln!(out, "  {}", Tone::Faint.paint(&line))?;
    }
    write_section(out, "arguments", &detail.arguments)?;
    write_section(out, "input", &detail.input)?;
    if let Some(diff) = &detail.diff {
        write_diff(out, diff)?;
    }
    write_section(out, "output", &detail.output)?;
    write_streams(out, detail)?;
    write_section(out, WARNINGS, warnings)?;
    write_remark(out, "hint:", &detail.hint)?;
    write_remark(out, "saved:", &detail.saved)?;
    write_remark(out, "rerun:", &detail.command)
}

/// The dialogue with an interactor, and the solution's stderr.
pub(in crate::report) fn write_streams(out: &mut dyn Write, detail: &Detail) -> io::Result<()> {
    let dialogue = "dialogue (< to the solution, > from it)";
    write_section(out, dialogue, &detail.transcript)?;
    write_section(out, "stderr", &detail.stderr)
}

/// One line behind its `label`, unless it is empty.
pub(in crate::report) fn write_remark(
    out: &mut dyn Write,
    label: &str,
    text: &str,
) -> io::Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    writeln!(out, "  {} {}", Tone::Expected.paint(label), plain(text))
}

pub(in crate::report) fn write_section(
    out: &mut dyn Write,
    label: &str,
    text: &str,
) -> io::Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    writeln!(out, "  {}", Tone::Faint.paint(label))?;
    write_excerpt(out, text)
}

pub(in crate::report) fn write_excerpt(out: &mut dyn Write, text: &str) -> io::Result<()> {
    let rule = Tone::Faint.paint("│");
    let mut lines = text.split_terminator('\n');
    for line in lines.by_ref().take(HEIGHT) {
        writeln!(out, "  {rule} {}", shown(line))?;
    }
    write_rest(out, lines.count())
}

fn write_diff(out: &mut dyn Write, diff: &Diff) -> io::Result<()> {
    let (expected, got) = (Tone::Good.paint("- expected"), Tone::Bad.paint("+ got"));
    writeln!(out, "  {}  {expected}  {got}", Tone::Faint.paint("diff"))?;
    let lines = &diff.lines[..diff.lines.len().min(HEIGHT)];
    let last = lines.iter().map(|line| line.number).max().unwrap_or(0);
    let width = last.to_string().len();
    for line in lines {
        let tone = match line.side {
            Side::Both => Tone::Plain,
            Side::Expected => Tone::Good,
            Side::Got => Tone::Bad,
        };
        let gutter = Tone::Faint.paint(&format!("│ {:>width$}", line.number));
        let (sign, text) = (line.side.sign(), shown(&line.text).replace('\n', r"\n"));
        writeln!(out, "  {gutter} {}", tone.paint(&format!("{sign} {text}")))?;
    }
    write_rest(out, diff.lines.len() - lines.len())?;
    if !diff.omitted.is_empty() {
        let line = format!("│ … {}", plain(&clipped(&diff.omitted, WIDTH)));
        writeln!(out, "  {}", Tone::Faint.paint(&line))?;
    }
    Ok(())
}

fn write_rest(out: &mut dyn Write, lines: usize) -> io::Result<()> {
    if lines == 0 {
        return Ok(());
    }
    let line = format!("│ … {}", counted(lines, "more line"));
    writeln!(out, "  {}", Tone::Faint.paint(&line))
}

fn shown(line: &str) -> String {
    inert(visible_lines(clipped(line, WIDTH)))
}
