//! Sums up what is said of many files alike, so that it takes one line.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use super::table::{Tone, plain};
use crate::problem::{Fault, LeftOut};

/// Up to this many files with the same thing said of them get a line each.
const APART: usize = 3;

/// The indices of the items that have equal keys, in the order in which the keys first occur.
fn groups(keys: Vec<String>) -> Vec<Vec<usize>> {
    let (mut groups, mut index_of) = (Vec::<Vec<usize>>::new(), HashMap::new());
    for (item, key) in keys.into_iter().enumerate() {
        let index = *index_of.entry(key).or_insert(groups.len());
        groups.resize_with(groups.len().max(index + 1), Vec::new);
        groups[index].push(item);
    }
    groups
}

/// A sentence for each entry, or for each reason that many share; with `all`, for every entry.
pub(super) fn left_out(entries: &[LeftOut], all: bool) -> Vec<String> {
    let mut lines = Vec::new();
    for group in groups(entries.iter().map(|it| it.reason.clone()).collect()) {
        if all || group.len() <= APART {
            lines.extend(group.iter().map(|&index| entries[index].to_string()));
        } else {
            let (first, last) = (&entries[group[0]], &entries[group[group.len() - 1]]);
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
        writeln!(out, "{} {line}", Tone::Warning.strong("warning:"))?;
    }
    Ok(())
}

/// Each fault once, with one in place of many that differ only in their files and cases.
pub(crate) fn faults(all: &[Fault]) -> Vec<Fault> {
    let mut seen = HashSet::new();
    let all: Vec<_> = all
        .iter()
        .filter(|it| seen.insert(it.to_string()))
        .collect();
    let kind = |fault: &&Fault| {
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
    for group in groups(all.iter().map(kind).collect()) {
        if group.len() <= APART {
            faults.extend(group.iter().map(|&index| all[index].clone()));
            continue;
        }
        let (mut first, last) = (all[group[0]].clone(), all[group[group.len() - 1]]);
        let (more, last) = (group.len() - 1, last.file.as_deref().unwrap_or_default());
        let end = first.cause.find('\n').unwrap_or(first.cause.len());
        let others = format!(" (and {more} more like it, up to {})", plain(last));
        first.cause.insert_str(end, &others);
        faults.push(first);
    }
    faults
}
