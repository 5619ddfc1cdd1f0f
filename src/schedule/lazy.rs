//! `--lazy`: tells the jobs which cases of a run are no longer needed.
//!
//! Cases start in the problem's order, but end in any. A result is taken into account only once
//! all earlier ones are in. So a job may run a case that turns out not to have been needed, and
//! that result is dropped.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::problem::{CaseResult, Verdict};
use crate::score::Settlement;

/// Waiting only saves work, so it need not last.
const LONGEST_WAIT: Duration = Duration::from_secs(30);

pub(super) struct LazyRun<'a> {
    progress: Mutex<Progress<'a>>,
    advanced: Condvar,
}

struct Progress<'a> {
    settlement: Settlement<'a>,
    /// The cases that are yet to be taken into account, in order.
    remaining: &'a [usize],
    /// The results that wait for an earlier one; `None` for a case that has none.
    early: BTreeMap<usize, Option<CaseResult>>,
    /// Those that were not needed, in order.
    unneeded: Vec<usize>,
}

impl<'a> LazyRun<'a> {
    pub fn new(settlement: Settlement<'a>, cases: &'a [usize]) -> Self {
        Self {
            progress: Mutex::new(Progress {
                settlement,
                remaining: cases,
                early: BTreeMap::new(),
                unneeded: Vec::new(),
            }),
            advanced: Condvar::new(),
        }
    }

    /// Whether to run `case`. After a failure, it waits for the earlier cases that are still
    /// running, since the answer is then likely to be no.
    pub fn needs(&self, case: usize) -> bool {
        let is_about_to_change = |progress: &mut Progress| {
            let mut earlier = progress.early.range(..case).flat_map(|(_, result)| result);
            progress.settlement.needs(case) && earlier.any(|it| it.verdict.is_failure())
        };
        let waited =
            (self.advanced).wait_timeout_while(self.progress(), LONGEST_WAIT, is_about_to_change);
        let (progress, _) = waited.unwrap_or_else(PoisonError::into_inner);
        progress.settlement.needs(case)
    }

    /// To be called for every case, also for one that was interrupted. It gives the cases
    /// whose failures are now certain to count.
    pub fn record(&self, case: usize, result: Option<CaseResult>) -> Vec<usize> {
        let (progress, mut failed) = (&mut *self.progress(), Vec::new());
        progress.early.insert(case, result);
        while let Some((&next, rest)) = progress.remaining.split_first()
            && let Some(result) = progress.early.remove(&next)
        {
            progress.remaining = rest;
            match result {
                _ if !progress.settlement.needs(next) => progress.unneeded.push(next),
                Some(result) => {
                    progress.settlement.record(next, &result);
                    failed.extend(result.verdict.is_failure().then_some(next));
                }
                None => {}
            }
        }
        self.advanced.notify_all();
        failed
    }

    /// The cases that were not needed, whether or not they were run.
    pub fn unneeded(&self) -> Vec<usize> {
        self.progress().unneeded.clone()
    }

    fn progress(&self) -> MutexGuard<'_, Progress<'a>> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The result of a case that was not needed.
pub(super) fn skipped(name: &str) -> CaseResult {
    let message = "not run, since it could no longer change the outcome (--lazy)";
    CaseResult {
        settled: true,
        ..CaseResult::new(name, Verdict::Skipped, message)
    }
}
