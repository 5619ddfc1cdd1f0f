//! The words and the table for what changed since a baseline.

use super::table::{Cell, Table, Tone, plain};
use crate::problem::units::{counted, rounded, show_ms};
use crate::problem::{Change, Comparison, Report, Verdict};

const LISTED: usize = 30;

/// `Against old.json: 40 cases compared, 1 changed verdict, 2 slower by over 20% and 20 ms`
pub(super) fn title(comparison: &Comparison) -> String {
    let slower = comparison.slowdowns().count();
    let unmatched = match comparison.unmatched {
        0 => String::new(),
        count => format!(" ({count} more are not in it)"),
    };
    format!(
        "Against {}: {} compared{unmatched}, {}, {slower} slower by over {}% and {}",
        comparison.file,
        counted(comparison.compared, "case"),
        counted(comparison.changes.len() - slower, "changed verdict"),
        rounded(comparison.threshold * 100.0, 1),
        show_ms(comparison.floor_ms),
    )
}

pub(super) fn table(comparison: &Comparison, verbose: bool) -> Table {
    let mut table = Table::left_aligned(["problem", "solution", "case", "change"]);
    let limit = if verbose { usize::MAX } else { LISTED };
    for change in comparison.changes.iter().take(limit) {
        let tone = match (change.is_slowdown(), change.verdict) {
            (true, _) if comparison.enforced => Tone::Bad,
            (false, Verdict::Accepted) => Tone::Good,
            _ => Tone::Warning,
        };
        table.push(vec![
            change.problem.as_str().into(),
            change.solution.as_str().into(),
            change.case.as_deref().unwrap_or_default().into(),
            Cell::new(tone, &describe(change)),
        ]);
    }
    if comparison.changes.len() > limit {
        let more = comparison.changes.len() - limit;
        table.footnote = format!("… {more} more (--verbose lists them)");
    }
    table
}

/// `AC → WA`, or `slower: 100 ms → 250 ms (+150%)`
pub(super) fn describe(change: &Change) -> String {
    if !change.is_slowdown() {
        return format!("{} → {}", change.old_verdict, change.verdict);
    }
    let (old, new) = (change.old_cpu_ms, change.cpu_ms);
    let times = format!("slower: {} → {}", show_ms(old), show_ms(new));
    if old > 0.0 {
        format!("{times} (+{:.0}%)", (new / old - 1.0) * 100.0)
    } else {
        times
    }
}

/// `problem · solution · case`
pub(super) fn subject(change: &Change) -> String {
    let mut parts = vec![change.problem.as_str(), &change.solution];
    parts.extend(change.case.as_deref());
    plain(&parts.join(" · "))
}

/// Each change, and whether it makes the exit code 1.
pub(super) fn all(report: &Report) -> impl Iterator<Item = (&Change, bool)> {
    report.baseline.iter().flat_map(|comparison| {
        let changes = comparison.changes.iter();
        changes.map(|change| (change, comparison.enforced && change.is_slowdown()))
    })
}
