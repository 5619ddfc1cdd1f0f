//! Gathers the items of a report that belong together, and keeps the report's order.

use std::collections::HashMap;
use std::hash::Hash;

use crate::problem::{CaseResult, Report, RunResult};

/// The runs of each problem, in the order in which the problems first appear.
pub(super) fn by_problem(report: &Report) -> Vec<Vec<&RunResult>> {
    grouped(&report.runs, |run| &run.problem)
}

/// The items with equal keys, in the order in which the keys first occur.
pub(super) fn grouped<'a, T, K: Hash + Eq>(
    items: impl IntoIterator<Item = &'a T>,
    key: impl Fn(&'a T) -> K,
) -> Vec<Vec<&'a T>> {
    let mut places = HashMap::new();
    let mut groups = Vec::new();
    for item in items {
        let place = *places.entry(key(item)).or_insert_with(|| {
            groups.push(Vec::new());
            groups.len() - 1
        });
        groups[place].push(item);
    }
    groups
}

/// For each case that any of `runs` has: its name, and its result in each run.
pub(super) fn by_case<'a>(runs: &[&'a RunResult]) -> Vec<(&'a str, Vec<Option<&'a CaseResult>>)> {
    let mut places = HashMap::new();
    let mut rows = Vec::new();
    for (column, run) in runs.iter().enumerate() {
        for case in &run.cases {
            let place = *places.entry(&case.name).or_insert_with(|| {
                rows.push((case.name.as_str(), vec![None; runs.len()]));
                rows.len() - 1
            });
            rows[place].1[column] = Some(case);
        }
    }
    rows
}
