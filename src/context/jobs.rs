//! How many cases run at once, and whether a problem's memory limit can be met here.

use super::Options;
use crate::exec::{self, Allowance};
use crate::problem::Problem;
use crate::problem::units::show_size;

/// The highest memory limit that any of the problem's cases has, in any language.
pub(super) fn highest_memory_limit(problem: &Problem, options: &Options) -> u64 {
    let of_cases = problem.cases.iter().flat_map(|case| {
        let by_language = (case.rules.language_limits.iter()).filter_map(|(_, it)| it.memory);
        by_language.chain([problem.limits.with(&case.rules.limits).memory])
    });
    let highest = options.limits.memory.or_else(|| of_cases.max());
    highest.unwrap_or(problem.limits.memory)
}

/// Every core of a small machine and half of a larger one, whose cores are mostly shared
/// between two threads; and no more than fit in `memory` at the `limit`.
pub(super) fn default_jobs(limit: u64, memory: Allowance) -> usize {
    let fit = memory.amount / 4 * 3 / limit.max(1);
    if fit <= 1 {
        return 1;
    }
    let cores = exec::cpu_allowance().amount;
    (cores / 2).max(cores.min(4)).min(fit) as usize
}

/// One warning for all the problems whose limit, in `limits`, is more than there is.
pub(super) fn memory_warning(
    problems: &[Problem],
    limits: &[u64],
    memory: Allowance,
) -> Option<String> {
    let owner = memory.limited_by?;
    let over = || (problems.iter().zip(limits)).filter(|(_, limit)| **limit > memory.amount);
    let (problem, &limit) = over().max_by_key(|(_, limit)| **limit)?;
    let others = match over().count() - 1 {
        0 => String::new(),
        count => format!(", which is too little for {count} more of the problems as well"),
    };
    Some(format!(
        "{}: the memory limit is {}, but {owner} has only {}{others}; a solution may be killed \
         before it reaches the limit, so ask for more memory or lower --memory-limit",
        problem.name,
        show_size(limit),
        show_size(memory.amount),
    ))
}
