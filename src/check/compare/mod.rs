//! Compares two outputs, and describes the difference that [`assize_fast::compare`] finds.
//! Nothing is prepared for a report until a difference stands.
//!
//! Checked: against the whole-buffer comparers in `model.rs`, on seeded random outputs
//! that arrive in pieces of random sizes.

mod context;
#[cfg(fuzzing)]
pub(crate) mod fuzz;
mod message;
#[cfg(any(test, fuzzing))]
pub(crate) mod model;
mod snippet;
#[cfg(test)]
mod tests;
mod tolerance;
mod window;

use std::io::Read;

use assize_fast::compare::{Buffers, ComparerRules, Mismatch, ReadError};

use crate::problem::{Comparer, Diff};
use context::DiffContext;
pub(crate) use tolerance::tolerance_warning;

/// Why an output is wrong.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Difference {
    /// One bounded line, safe to show.
    pub message: String,
    pub diff: Diff,
    /// The tokens agree from start to end.
    pub only_whitespace: bool,
    /// The expected token is in some other encoding, and the output's is not.
    pub expected_is_not_utf8: bool,
}

/// The first difference that `comparer` does not forgive. Unless reading fails, both
/// streams are read to their ends.
pub(crate) fn compare(
    comparer: Comparer,
    expected: &mut dyn Read,
    actual: &mut dyn Read,
    buffers: &mut Buffers,
) -> Result<Option<Difference>, ReadError> {
    let rules = ComparerRules::of(comparer);
    let mut walk = buffers.walk(rules, expected, actual);
    let mismatch = walk.run();
    walk.check_reads()?;
    let Some(mismatch) = mismatch else {
        return Ok(None);
    };

    let (expected_blanks, actual_blanks) = mismatch.blanks_passed();
    let expected = DiffContext::take(&mut walk.expected, expected_blanks, rules);
    let actual = DiffContext::take(&mut walk.actual, actual_blanks, rules);
    let only_whitespace = matches!(mismatch, Mismatch::Gap { .. }) && walk.remaining_tokens_agree();
    let line_counts = (walk.expected.count_lines(), walk.actual.count_lines());
    walk.check_reads()?;
    Ok(Some(Difference {
        message: message::describe(rules, mismatch, &expected, &actual, only_whitespace),
        diff: window::around(rules, mismatch, &expected, &actual, line_counts),
        only_whitespace,
        expected_is_not_utf8: !expected.token_is_utf8() && actual.token_is_utf8(),
    }))
}
