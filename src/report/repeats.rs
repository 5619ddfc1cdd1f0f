//! Sums up what is said of many files alike, so that it takes one line.

use std::collections::HashSet;
use std::io::{self, Write};

use super::grouping::grouped;
use super::output::write_warning;
use super::table::plain;
use crate::problem::{Fault, LeftOut};

/// Up to this many files with the same thing said of them get a line each.
const APART: usize = 3;

/// A sentence for each entry, or for each reason that many share; with `all`, for every entry.
pub(super) fn left_out(entries: &[LeftOut], all: bool) -> Vec<String> {
    let mut lines = Vec::new();
    for group in grouped(entries, |it| &it.reason) {
        if all || group.len() <= APART {
            lines.extend(group.iter().map(ToString::to_string));
        } else {
            let (first, last) = (group[0], group[group.len() - 1]);
            let more = group.len() - 1;
            lines.push(format!("{first} (so are {more} more, up to {})", last.path));
        }
    }
    lines.iter().map(|line| plain(line)).collect()
}

/// Writes [`left_out`] as warnings.
pub(crate) fn write_left_out(
    out: &mut dyn Write,
    entries: &[LeftOut],
    all: bool,
) -> io::Result<()> {
    for line in left_out(entries, all) {
        write_warning(out, &line)?;
    }
    Ok(())
}

/// Each fault once, with one in place of many that differ only in their files and cases.
pub(crate) fn faults(all: &[Fault]) -> Vec<Fault> {
    let mut seen = HashSet::new();
    let distinct = all.iter().filter(|it| seen.insert(it.to_string()));
    let kind = |fault: &Fault| {
        // A fault at a line names a key there, which matters; the others name a case.
        let step = if fault.line.is_some() || fault.file.is_none() {
            1
        } else {
            2
        };
        let words: Vec<&str> = fault.cause.split('`').step_by(step).collect();
        format!("{:?}", (words, fault.file.is_some(), &fault.help))
    };
    let mut faults = Vec::new();
    for group in grouped(distinct, kind) {
        if group.len() <= APART {
            faults.extend(group.into_iter().cloned());
            continue;
        }
        let (mut first, last) = (group[0].clone(), group[group.len() - 1]);
        let (more, last) = (group.len() - 1, last.file.as_deref().unwrap_or_default());
        let end = first.cause.find('\n').unwrap_or(first.cause.len());
        let others = format!(" (and {more} more like it, up to {})", plain(last));
        first.cause.insert_str(end, &others);
        faults.push(first);
    }
    faults
}
