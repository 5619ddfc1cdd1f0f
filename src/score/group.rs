//! What a group comes to.

use crate::problem::Verdict;

/// The result of a group, or of one member of it.
#[derive(Debug, Clone, Copy)]
pub(super) struct GroupScore {
    /// From what was graded; SKIP if nothing was.
    pub verdict: Verdict,
    pub score: f64,
    /// Every case that it rests on was graded or ruled out.
    pub settled: bool,
}

impl GroupScore {
    pub const SKIPPED: Self = Self {
        verdict: Verdict::Skipped,
        score: 0.0,
        settled: true,
    };
}

/// JE if there is one; else the first failure; else AC if there is one; else SKIP.
pub(super) fn first_failure(verdicts: impl Iterator<Item = Verdict>) -> Verdict {
    verdicts.fold(Verdict::Skipped, |so_far, next| match next {
        Verdict::JudgeError => next,
        Verdict::Skipped => so_far,
        _ if so_far.is_failure() => so_far,
        _ => next,
    })
}
