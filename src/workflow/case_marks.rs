//! Adds to each case's result what a page for students must know of the case itself.

use std::collections::HashMap;

use crate::problem::{Problem, Rule, RunResult, Scheme, Total};

/// Marks the hidden cases; `with_worth`, also says what each case is worth.
pub(super) fn add(runs: &mut [RunResult], problems: &[Problem], with_worth: bool) {
    for problem in problems {
        if !with_worth && !problem.cases.iter().any(|it| it.is_hidden) {
            continue;
        }
        let worths = worths(&problem.scheme, problem.cases.len());
        let index_of: HashMap<_, _> = problem.case_names().zip(0..).collect();
        let own = runs.iter_mut().filter(|run| run.problem == problem.name);
        for case in own.flat_map(|run| &mut run.cases) {
            if let Some(&index) = index_of.get(&*case.name) {
                case.hidden = problem.cases[index].is_hidden;
                case.worth = worths[index].filter(|_| with_worth);
            }
        }
    }
}

/// `None` for a case whose points depend on other cases.
fn worths(scheme: &Scheme, count: usize) -> Vec<Option<f64>> {
    let is_flat = scheme
        .groups
        .iter()
        .all(|it| it.subgroups().next().is_none());
    match scheme.total {
        Total::Share => vec![Some(100.0 / count as f64); count],
        Total::Sum if is_flat => {
            let mut worths = vec![Some(0.0); count];
            for group in &scheme.groups {
                let size = group.cases().count();
                let is_shared = group.rule == Rule::Sum || (group.rule == Rule::All && size == 1);
                let share = group.points.filter(|&it| is_shared || it == 0.0);
                for case in group.cases() {
                    worths[case] = worths[case]
                        .zip(share)
                        .map(|(sum, all)| sum + all / size as f64);
                }
            }
            worths
        }
        _ => vec![None; count],
    }
}
