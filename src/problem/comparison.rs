//! How a report differs from an earlier one.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::fault::Fault;
use super::verdict::Verdict;

/// What changed since a baseline.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Comparison {
    /// The baseline's path.
    pub file: String,
    /// A case is slower when its CPU time grew by more than this share...
    pub threshold: f64,
    /// ...and by more than this.
    pub floor_ms: f64,
    /// A slower case makes the exit code 1.
    pub enforced: bool,
    /// How many cases were graded both times.
    pub compared: usize,
    /// How many graded cases the baseline has no result for.
    pub unmatched: usize,
    /// In the report's order.
    pub changes: Vec<Change>,
}

impl Comparison {
    pub fn slowdowns(&self) -> impl Iterator<Item = &Change> {
        self.changes.iter().filter(|change| change.is_slowdown())
    }

    /// A limit on slowdowns that had nothing to measure must not pass.
    pub fn vacuity(&self) -> Option<Fault> {
        let cause = "it has no result for any case that was graded";
        let help = "problems, solutions and cases are matched by name; make a new baseline";
        let is_vacuous = self.enforced && self.compared == 0 && self.unmatched > 0;
        is_vacuous.then(|| Fault::at(self.file.as_ref(), cause).help(help))
    }

    pub fn fails(&self) -> bool {
        self.enforced && self.slowdowns().next().is_some()
    }
}

/// A verdict that changed or, where both verdicts are the same, a case that became slower.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Change {
    /// The problem's name.
    pub problem: String,
    /// The solution's name.
    pub solution: String,
    /// The case's name; null for a run that has no cases on one side, as with CE.
    pub case: Option<String>,
    /// The verdict in the baseline.
    pub old_verdict: Verdict,
    /// The verdict now.
    pub verdict: Verdict,
    /// The CPU time in the baseline.
    pub old_cpu_ms: f64,
    /// The CPU time now; for a slowdown, the least of all its runs.
    pub cpu_ms: f64,
}

impl Change {
    pub fn is_slowdown(&self) -> bool {
        self.verdict == self.old_verdict
    }

    /// The names of the problem, the solution and the case.
    pub fn names(&self) -> (&str, &str, Option<&str>) {
        (&self.problem, &self.solution, self.case.as_deref())
    }
}
