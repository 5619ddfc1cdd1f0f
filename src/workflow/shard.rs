//! Splits a plan into parts that machines grade without talking to each other.
//!
//! Every machine works out the same split: the longest piece of work goes to the part
//! with the least so far, until none is left.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::str::FromStr;

use super::baseline::Baseline;
use super::plan::RunPlan;
use super::suite::Suite;
use crate::context::{Event, Options, RunState};
use crate::prepare::PlannedRun;
use crate::problem::{Fault, Problem, ProblemScoring, Shard, ShardRun, order};

pub(super) const MAX_SHARDS: usize = 1_000_000;
/// With this many submissions to a shard, each is kept whole and so compiled only once.
const SUBMISSIONS_TO_KEEP_WHOLE: usize = 4;

/// `I/N`: one of `count` parts, counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct ShardIndex {
    index: usize,
    count: usize,
}

impl FromStr for ShardIndex {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text.split_once('/').and_then(|(index, count)| {
            Some((index.trim().parse().ok()?, count.trim().parse().ok()?))
        });
        match numbers {
            None => Err("write it like 2/5, for the second of five parts".to_owned()),
            Some((_, 0 | MAX_SHARDS..)) => Err(format!(
                "the number of parts must be from 1 to {}",
                MAX_SHARDS - 1
            )),
            Some((0, _)) => Err("parts are counted from 1; add 1 to the index".to_owned()),
            Some((index, count)) if index > count => {
                Err(format!("there is no part {index} of {count}"))
            }
            Some((index, count)) => Ok(Self { index, count }),
        }
    }
}

/// Work that goes to one part, whole.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum WorkUnit {
    /// Its time limit is found by measuring, which two machines would do differently.
    Problem(usize),
    Run(usize),
    /// A run, and a case of it.
    Case(usize, usize),
}

impl ShardIndex {
    pub fn is_first(self) -> bool {
        self.index == 1
    }

    /// Leaves in `plan` only this part's work, and returns what its report must carry.
    pub fn take_from(
        self,
        plan: &mut RunPlan,
        suite: &Suite,
        options: &Options,
        baseline: Option<&Baseline>,
        state: &RunState,
    ) -> Result<Shard, Fault> {
        let dependencies = suite.dependencies(plan, options)?;
        let is_measured =
            |problem: &Problem| options.auto_time_scale || options.derived_time(problem).is_some();
        let whole = std::mem::take(&mut plan.runs);
        let is_large_class = whole.iter().all(|planned| planned.student.is_some())
            && whole.len() >= self.count * SUBMISSIONS_TO_KEEP_WHOLE;
        let piece = |run: usize, case: usize| {
            let problem = &suite.problems[whole[run].problem];
            if is_measured(problem) {
                WorkUnit::Problem(whole[run].problem)
            } else if is_large_class || options.lazy || problem.scheme.uses_aggregator() {
                WorkUnit::Run(run)
            } else {
                WorkUnit::Case(run, case)
            }
        };

        let mut costs = BTreeMap::new();
        for (run, case, cost) in estimates(&whole, suite, baseline) {
            let total: &mut u64 = costs.entry(piece(run, case)).or_default();
            *total = total.saturating_add(cost);
        }
        let owners = distribute(&costs, self.count);
        for piece in owners.keys().filter(|_| self.count > 1) {
            if let &WorkUnit::Problem(problem) = piece {
                let problem = &suite.problems[problem].name;
                state.emit(Event::KeptInOneShard { problem });
            }
        }

        let mut shares = Vec::new();
        for (run, planned) in whole.iter().enumerate() {
            let is_ours = |&case: &usize| owners[&piece(run, case)] == self.index;
            let cases: Vec<_> = planned.cases.iter().copied().filter(is_ours).collect();
            if cases.is_empty() {
                continue;
            }
            plan.runs.push(PlannedRun {
                cases: cases.as_slice().into(),
                ..planned.clone()
            });
            shares.push(ShardRun {
                run,
                expectation: planned.solution.expectation.clone(),
                total_cases: planned.cases.len(),
                cases,
            });
        }
        let split: Vec<_> = owners.into_values().collect();
        Ok(Shard {
            index: self.index,
            count: self.count,
            fingerprint: dependencies.value(split).portable_key().hex(),
            total_runs: whole.len(),
            problems: suite.problems.iter().map(scoring).collect(),
            shares,
        })
    }
}

fn scoring(problem: &Problem) -> ProblemScoring {
    ProblemScoring {
        name: problem.name.clone(),
        cases: problem.cases.len(),
        scheme: problem.scheme.clone(),
    }
}

/// Each run and case, with its time in the baseline in microseconds, or else the mean.
fn estimates(
    runs: &[PlannedRun],
    suite: &Suite,
    baseline: Option<&Baseline>,
) -> Vec<(usize, usize, u64)> {
    let mut times = Vec::new();
    for (run, planned) in runs.iter().enumerate() {
        let problem = &suite.problems[planned.problem];
        let old = baseline.and_then(|old| old.nearest_run(&problem.name, &planned.solution.name));
        for &case in planned.cases.iter() {
            let old = old.and_then(|old| old.cases.get(&problem.cases[case].name));
            times.push((run, case, old.map(|old| (old.wall_ms * 1000.0) as u64)));
        }
    }
    let known = || times.iter().filter_map(|time| time.2);
    let mean = known().fold(0, u64::saturating_add) / known().count().max(1) as u64;
    let estimate =
        |&(run, case, time): &(_, _, Option<u64>)| (run, case, time.unwrap_or(mean).max(1));
    times.iter().map(estimate).collect()
}

/// The part, counted from 1, that each piece goes to.
fn distribute<P: Copy + Ord>(costs: &BTreeMap<P, u64>, count: usize) -> BTreeMap<P, usize> {
    let mut pieces: Vec<_> = costs.iter().collect();
    order::sort_by_key(&mut pieces, |&(_, cost)| Reverse(cost));
    let parts = 1..=count.min(pieces.len());
    let mut loads: BinaryHeap<_> = parts.map(|part| Reverse((0_u64, part))).collect();
    let assign = |(&piece, &cost): (&P, &u64)| {
        let Reverse((load, part)) = &mut *loads.peek_mut()?;
        *load = load.saturating_add(cost);
        Some((piece, *part))
    };
    pieces.into_iter().filter_map(assign).collect()
}

#[cfg(test)]
mod tests {
    use chacha20::ChaCha8Rng;
    use chacha20::rand_core::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn no_part_exceeds_another_by_more_than_one_piece() {
        let mut random = ChaCha8Rng::seed_from_u64(7);
        for _ in 0..500 {
            let (pieces, count) = (random.next_u64() % 60, random.next_u32() as usize % 9 + 1);
            let most = 1 + random.next_u64() % 1000;
            let cost = |piece| (piece, 1 + random.next_u64() % most);
            let costs: BTreeMap<_, _> = (0..pieces).map(cost).collect();
            let owners = distribute(&costs, count);
            assert!(owners.keys().eq(costs.keys()));
            let mut loads = vec![0; count];
            for (piece, part) in owners {
                loads[part - 1] += costs[&piece];
            }
            assert!(loads.iter().max().unwrap() - loads.iter().min().unwrap() <= most);
        }
    }
}
