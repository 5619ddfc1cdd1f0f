//! What a comparer has to say of a wrong output.

use assize_fast::compare::OnlyDifference;

use crate::problem::Diff;

/// Why an output is wrong.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Difference {
    /// One bounded line, safe to show.
    pub message: String,
    /// `None` where lines side by side would not show what is wrong.
    pub diff: Option<Diff>,
    /// Set if the outputs are known to agree from start to end but for this.
    pub only: Option<OnlyDifference>,
    /// The expected token is in some other encoding, and the output's is not.
    pub expected_is_not_utf8: bool,
    /// The part of the case's points that it earns all the same.
    pub share: f64,
}

impl Difference {
    pub fn new(message: String) -> Self {
        Self {
            message,
            diff: None,
            only: None,
            expected_is_not_utf8: false,
            share: 0.0,
        }
    }
}
