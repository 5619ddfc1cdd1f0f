//! The report for a terminal: a table for each problem, then the failures, then one line.
//!
//! It is written with colours, which [`super::print`] takes out where they are not wanted.

mod failure;
mod remark;

use std::io::{self, Write};

use super::gradebook::{self, Gradebook};
use super::grouping::by_problem;
use super::run_status::{RunFailure, RunStatus};
use super::scores::score;
use super::summary::{Summary, write_last_line};
use super::table::{Table, Tone, plain};
use super::{changes, repeats, tables};
use crate::problem::units::{counted, show_ms};
use crate::problem::{Report, RunResult, Verdict};
pub(crate) use failure::write_failure;
use failure::write_run_failure;
pub(super) use failure::{
    failure_text, write_evidence, write_excerpt, write_remark, write_section, write_streams,
};
pub(super) use remark::remarks;

/// How many failures are shown in full, without and with `--verbose`.
const FAILURES: usize = 5;
const VERBOSE_FAILURES: usize = 200;
/// The most solutions that fit side by side.
const COLUMNS: usize = 6;

pub(super) fn write(
    out: &mut dyn Write,
    report: &Report,
    verbose: bool,
    width: usize,
) -> io::Result<()> {
    let gradebook = Gradebook::of(report);
    if let Some(gradebook) = &gradebook {
        write_titled(out, "Gradebook", &gradebook.table())?;
        for (title, table) in gradebook::remarks(report) {
            write_titled(out, title, &table)?;
        }
    } else {
        for runs in by_problem(report) {
            write_problem(out, &runs, verbose, width)?;
            writeln!(out)?;
        }
    }
    if let Some(comparison) = &report.baseline {
        let title = plain(&changes::title(comparison));
        writeln!(out, "{}", Tone::Plain.strong(&title))?;
        changes::table(comparison, verbose).write(out)?;
        writeln!(out)?;
    }

    if verbose {
        let (remarks, not_shown) = remarks(report, VERBOSE_FAILURES);
        for remark in &remarks {
            remark.write(out)?;
            writeln!(out)?;
        }
        if not_shown > 0 {
            let line = format!("… {not_shown} more not shown (--report html=FILE shows all)");
            writeln!(out, "{}\n", Tone::Faint.paint(&line))?;
        }
    }

    // In a class, wrong answers are the grades; only the jury's faults need attention.
    let needs_attention = |run: &&RunResult| {
        run.absent.is_none() && (verbose || gradebook.is_none() || run.has_judge_error())
    };
    let limit = if verbose { VERBOSE_FAILURES } else { FAILURES };
    let (failures, not_shown) =
        RunFailure::select(report.runs.iter().filter(needs_attention), limit);
    for failure in &failures {
        write_run_failure(out, failure)?;
        writeln!(out)?;
    }
    if not_shown > 0 {
        let remedy = match verbose {
            true => "--report html=FILE",
            false => "--verbose",
        };
        let more = counted(not_shown, "more failure");
        let line = format!("… {more} not shown ({remedy} shows more)");
        writeln!(out, "{}\n", Tone::Faint.paint(&line))?;
    }
    repeats::write_left_out(out, &report.left_out, verbose)?;
    write_last_line(out, report.exit_code(), &Summary::of(report).text)
}

fn write_titled(out: &mut dyn Write, title: &str, table: &Table) -> io::Result<()> {
    if table.is_empty() {
        return Ok(());
    }
    writeln!(out, "{}", Tone::Plain.strong(title))?;
    table.write(out)?;
    writeln!(out)
}

fn write_problem(
    out: &mut dyn Write,
    runs: &[&RunResult],
    verbose: bool,
    width: usize,
) -> io::Result<()> {
    write!(out, "{}", Tone::Plain.strong(&plain(&runs[0].problem)))?;
    if let [run] = runs {
        write!(out, " · {}", plain(&run.solution))?;
    }
    if let Some(limits) = tables::limits(runs) {
        write!(out, "  {}", Tone::Faint.paint(&format!("({limits})")))?;
    }
    writeln!(out)?;

    let has_groups = runs.iter().any(|run| !run.groups.is_empty());
    if let [run] = runs {
        tables::cases(run, verbose).fit(width).write(out)?;
        if has_groups {
            writeln!(out)?;
            tables::groups(run).write_within(2, width, out)?;
        }
        return write_total(out, run);
    }

    let has_cases = runs.iter().any(|run| !run.cases.is_empty());
    let declared = runs.iter().any(|run| run.expected.is_some());
    if has_cases && (verbose || (runs.len() <= COLUMNS && !declared)) {
        for some in runs.chunks(COLUMNS) {
            tables::side_by_side(some, verbose).write_within(1, width, out)?;
            writeln!(out)?;
        }
    }
    if has_groups {
        tables::scores(runs).write_within(1, width, out)?;
        writeln!(out)?;
    }
    let solutions = tables::solutions(runs).without_spare(&tables::PICTURES, width);
    solutions.write_within(2, width, out)
}

/// The line under the cases of a lone run.
fn write_total(out: &mut dyn Write, run: &RunResult) -> io::Result<()> {
    let mut parts = Vec::new();
    if run.verdict == Verdict::CompileError {
        parts.push("does not compile".to_owned());
    } else if !run.cases.is_empty() {
        let accepted = run.cases_with(Verdict::Accepted).count();
        parts.push(format!("{accepted}/{} passed", run.cases.len()));
    }
    if run.scored {
        parts.push(format!("{} points", score(run)));
    }
    if let Some((slowest, largest)) = tables::extremes(&run.cases) {
        parts.push(format!("slowest {}", show_ms(slowest.cpu_ms)));
        parts.push(format!("peak {}", tables::memory(largest.memory_kib)));
    }
    if run.expected.is_some() || run.unfinished {
        parts.push(tables::declaration(run).painted());
    }
    let tone = RunStatus::of(run).tone();
    let verdict = tone.strong(&format!("= {}", run.verdict));
    let line = format!("{verdict}  {}", parts.join(" · "));
    writeln!(out, "{}", line.trim_end())
}
