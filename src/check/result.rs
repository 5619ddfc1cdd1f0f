//! What a comparer, a checker or an interactor made of an output.

use crate::problem::Verdict;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct CheckResult {
    pub verdict: Verdict,
    pub message: String,
    /// The share of the case's points, where the jury gave a score.
    pub fraction: Option<f64>,
    /// The score, where it was given in points.
    pub points: Option<f64>,
}

impl CheckResult {
    pub fn new(verdict: Verdict, message: impl Into<String>) -> Self {
        Self {
            verdict,
            message: message.into(),
            fraction: None,
            points: None,
        }
    }

    pub fn accepted() -> Self {
        Self::new(Verdict::Accepted, "")
    }

    pub fn rejects(&self) -> bool {
        self.verdict == Verdict::WrongAnswer
    }
}
