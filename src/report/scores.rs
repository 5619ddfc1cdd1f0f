//! Scores as every format shows them.

use crate::problem::RunResult;
use crate::problem::units::rounded;

/// A score without the noise of binary fractions.
pub(super) fn number(score: f64) -> f64 {
    // Adding zero turns -0, the sum of nothing, into 0.
    rounded(score, 4) + 0.0
}

/// `30/100`, or `30` where the points are unbounded.
pub(super) fn points(score: f64, max_score: Option<f64>) -> String {
    match max_score {
        Some(max_score) => format!("{}/{}", number(score), number(max_score)),
        None => number(score).to_string(),
    }
}

/// The run's score, marked where it is only a lower bound.
pub(super) fn score(run: &RunResult) -> String {
    let bound = if run.partial { "≥" } else { "" };
    format!("{bound}{}", points(run.score, run.max_score))
}
