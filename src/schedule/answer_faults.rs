//! Warns of failures whose hint puts the fault in the expected output. A class's table shows no
//! hints, and such a fault costs every student their points.

use std::collections::BTreeMap;

use super::run::ActiveRun;
use crate::check::compare::is_about_answer;
use crate::context::RunState;
use crate::problem::text::clipped;
use crate::problem::units::counted;

/// Warns once for each such hint in `runs`, which are all of one problem.
pub(super) fn warn(state: &RunState, runs: &[&ActiveRun]) {
    let mut cases_by_hint = BTreeMap::<String, BTreeMap<usize, String>>::new();
    for run in runs {
        for (index, result) in run.results().iter().enumerate() {
            if let Some(result) = result
                && let Some(detail) = &result.detail
                && is_about_answer(&detail.hint)
            {
                let cases = cases_by_hint.entry(detail.hint.clone()).or_default();
                cases.insert(index, result.name.clone());
            }
        }
    }
    for (hint, cases) in cases_by_hint {
        let cases = failing_cases(&Vec::from_iter(cases.values().map(String::as_str)));
        state.warn(format!("{}: in {cases}, {hint}", runs[0].problem.name));
    }
}

/// Such as `2 failing cases (a, b)`.
pub(super) fn failing_cases(names: &[&str]) -> String {
    let count = counted(names.len(), "failing case");
    format!("{count} ({})", clipped(&names.join(", "), 80))
}
