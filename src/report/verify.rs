//! What `verify` found, for a terminal: the checks of each problem, the flaws, then one line.

use std::io::{self, Write};

use super::run_status::RunStatus;
use super::summary::{self, write_last_line};
use super::table::{Cell, Table, Tone, plain};
use super::terminal::{write_evidence, write_excerpt};
use super::{repeats, tables};
use crate::author::verify::{Audit, Finding, Flaw, Mark, Verified};
use crate::problem::text::clipped;
use crate::problem::units::counted;
use crate::problem::{LeftOut, RunResult};

/// How many flaws of one check are shown, without and with `--verbose`.
const FLAWS: usize = 3;
const VERBOSE_FLAWS: usize = 200;
/// The room for the names of the cases that catch a solution.
const NAMES_WIDTH: usize = 44;

pub(crate) fn write(
    out: &mut dyn Write,
    verified: &Verified,
    left_out: &[LeftOut],
    code: u8,
    verbose: bool,
) -> io::Result<()> {
    for audit in &verified.audits {
        write_audit(out, audit, verbose)?;
    }
    let limit = if verbose { VERBOSE_FLAWS } else { FLAWS };
    for mark in [Mark::Warning, Mark::Fault] {
        for audit in &verified.audits {
            for check in audit.checks.iter().filter(|check| check.mark == mark) {
                write_flaws(out, audit, check, limit)?;
            }
        }
    }
    repeats::write_left_out(out, left_out, verbose)?;
    write_last_line(out, code, &summary(verified, left_out))
}

fn label(mark: Mark) -> (&'static str, Tone) {
    match mark {
        Mark::Sound => ("ok", Tone::Good),
        Mark::Unchecked => ("unchecked", Tone::Expected),
        Mark::Warning => ("warning", Tone::Warning),
        Mark::Fault => ("fault", Tone::Bad),
    }
}

fn write_audit(out: &mut dyn Write, audit: &Audit, verbose: bool) -> io::Result<()> {
    let mut facts = vec![counted(audit.cases, "case")];
    let runs: Vec<_> = audit.right.iter().chain(&audit.wrong).collect();
    facts.extend(tables::limits(&runs));
    let facts = Tone::Faint.paint(&format!("({})", facts.join(", ")));
    let title = Tone::Plain.strong(&plain(&audit.problem));
    writeln!(out, "{title}  {facts}")?;
    let mut checks = Table::left_aligned(["", "check", "finding"]);
    for check in &audit.checks {
        let (word, tone) = label(check.mark);
        let summary = check.summary.as_str().into();
        checks.push(vec![Cell::new(tone, word), check.subject.into(), summary]);
    }
    checks.write(out)?;
    writeln!(out)?;

    let headings = ["", "wrong solution", "declared", "fails", "caught by"];
    let mut catches = Table::left_aligned(headings).align_right(&["fails"]);
    for run in &audit.wrong {
        let declared = clipped(run.expected.as_deref().unwrap_or_default(), 30);
        let count = format!("{}/{}", run.failed_cases().count(), run.cases.len());
        catches.push(vec![
            Cell::new(RunStatus::of(run).tone(), run.verdict.code()),
            short_name(run, &audit.wrong).into(),
            declared.as_str().into(),
            count.as_str().into(),
            catchers(run, verbose),
        ]);
    }
    if catches.is_empty() {
        return Ok(());
    }
    catches.write(out)?;
    writeln!(out)
}

/// The file's name alone, unless another of `runs` has it too.
fn short_name<'a>(run: &'a RunResult, runs: &'a [RunResult]) -> &'a str {
    let file = |run: &'a RunResult| run.solution.rsplit('/').next().unwrap_or_default();
    match runs.iter().filter(|other| file(other) == file(run)).count() {
        1 => file(run),
        _ => &run.solution,
    }
}

fn catchers(run: &RunResult, verbose: bool) -> Cell {
    let names: Vec<_> = run.failed_cases().map(|case| case.name.as_str()).collect();
    let mut width = 0;
    let fitting = names.iter().take_while(|name| {
        width += name.len() + 1;
        verbose || width <= NAMES_WIDTH
    });
    let shown = fitting.count().max(1);
    match names.len() {
        0 => Cell::new(Tone::Faint, "no case"),
        count if count == shown => names.join(" ").as_str().into(),
        count => Cell::from(names[..shown].join(" ").as_str())
            .and(Tone::Faint, &format!(" … {} more", count - shown)),
    }
}

fn write_flaws(
    out: &mut dyn Write,
    audit: &Audit,
    check: &Finding,
    limit: usize,
) -> io::Result<()> {
    let (word, tone) = label(check.mark);
    for flaw in check.flaws.iter().take(limit) {
        let Flaw { name, message, .. } = flaw;
        let title = plain(&format!("{} · {} · {name}", audit.problem, check.subject));
        writeln!(out, "{}  {}", tone.strong(word), Tone::Plain.strong(&title))?;
        let (first, rest) = message.split_once('\n').unwrap_or((message, ""));
        if !first.is_empty() {
            writeln!(out, "  {}", plain(&clipped(first, 400)))?;
        }
        write_excerpt(out, rest)?;
        if let Some(help) = &flaw.help {
            writeln!(out, "  {} {}", Tone::Expected.paint("help:"), plain(help))?;
        }
        if let Some(case) = &flaw.evidence {
            let message = format!("{} on {}: {}", case.verdict, case.name, case.message);
            write_evidence(out, &message, case.detail.as_deref())?;
        }
        writeln!(out)?;
    }
    if check.flaws.len() > limit {
        let more = check.flaws.len() - limit;
        let line = format!("… {more} more of this kind (--verbose shows more)");
        writeln!(out, "{}\n", Tone::Faint.paint(&line))?;
    }
    Ok(())
}

/// `4 problems: 3 sound, 1 not; 2 faults, 1 warning, 1 unchecked`
fn summary(verified: &Verified, left_out: &[LeftOut]) -> String {
    let audits = &verified.audits;
    let total = |mark| audits.iter().map(|it| it.count(mark)).sum::<usize>();
    let faulty = audits.iter().filter(|it| it.count(Mark::Fault) > 0).count();
    let mut parts = Vec::new();
    if !verified.errors.is_empty() {
        parts.push(counted(verified.errors.len(), "error"));
    }
    let problems = counted(audits.len(), "problem");
    let faults = counted(total(Mark::Fault), "fault");
    parts.push(match (audits.len(), faulty) {
        (0, _) => "nothing was verified".to_owned(),
        (_, 0) => format!("{problems}: no fault"),
        (1, _) => format!("{problems}: {faults}"),
        _ => format!("{problems}: {faults} in {faulty}"),
    });
    if total(Mark::Warning) > 0 {
        parts.push(counted(total(Mark::Warning), "warning"));
    }
    if total(Mark::Unchecked) > 0 {
        parts.push(format!("{} unchecked", total(Mark::Unchecked)));
    }
    parts.extend(summary::left_out(left_out));
    parts.join("; ")
}
