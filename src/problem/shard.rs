//! What a shard's report carries, so that `merge` needs nothing but the reports.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::expectation::Expectation;
use super::scheme::Scheme;

/// One part of a grading that was split with `--shard`. Only `index` and `count` are
/// stable; the rest is for `assize merge` of the same version.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Shard {
    /// Which part, counted from 1.
    pub index: usize,
    /// How many parts there are.
    pub count: usize,
    /// A digest of the work and of how it was split, the same in every part.
    pub fingerprint: String,
    /// How many runs all the parts share out.
    pub total_runs: usize,
    /// Every problem, in the order of reports.
    pub problems: Vec<ProblemScoring>,
    /// One for each run of this report that had a solution to grade.
    pub shares: Vec<ShardRun>,
}

/// How a problem is scored.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Rules")]
pub(crate) struct ProblemScoring {
    /// The problem's name.
    pub name: String,
    /// How many cases it has.
    pub cases: usize,
    /// Its groups.
    pub scheme: Scheme,
}

/// The part of one run that fell to a shard.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Share")]
pub(crate) struct ShardRun {
    /// The run's place among all the runs.
    pub run: usize,
    /// What was declared of the solution.
    pub expectation: Expectation,
    /// How many cases the whole run has.
    pub total_cases: usize,
    /// This shard's, as rising indices into the problem's cases.
    pub cases: Vec<usize>,
}
