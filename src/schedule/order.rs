//! The order in which the cases of all runs start.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::run::ActiveRun;
use crate::context::Context;
use crate::problem::order;

/// Pairs of a problem's name and a case's.
pub(crate) type CaseNames = HashSet<(String, String)>;

/// A run, and the index of one of its problem's cases.
pub(super) type RunCase<'r, 'a> = (&'r ActiveRun<'a>, usize);

/// Long cases go first, so that none is left to end the run alone. Where the first failure
/// is wanted soonest, the problem's order stands. The cases in `first` go before all others.
pub(super) fn in_order<'r, 'a>(
    context: &Context,
    runs: impl Iterator<Item = &'r ActiveRun<'a>>,
    first: &CaseNames,
) -> Vec<RunCase<'r, 'a>> {
    let of_run = |run: &'r ActiveRun<'a>| run.planned.cases.iter().map(move |&case| (run, case));
    let mut cases: Vec<_> = runs.flat_map(of_run).collect();
    let is_parallel = context.pool.jobs > 1 && !context.options.fail_fast;
    if context.options.lazy {
        // Each run keeps its order. The runs take turns, so that few cases start before the
        // result that makes them needless is in.
        if is_parallel {
            order::sort_by_key(&mut cases, |&(_, case)| case);
        }
        return cases;
    }
    if is_parallel {
        // The size of its files is the best guess at how long a case takes. A repeat would only
        // keep a job waiting for the case that it repeats.
        order::sort_by_key(&mut cases, |&(ActiveRun { same_cases, .. }, case)| {
            (same_cases.is_repeat(case), Reverse(same_cases.size(case)))
        });
    }
    if !first.is_empty() {
        order::sort_by_key(&mut cases, |&(ActiveRun { problem, .. }, case)| {
            !first.contains(&(problem.name.clone(), problem.cases[case].name.clone()))
        });
    }
    cases
}
