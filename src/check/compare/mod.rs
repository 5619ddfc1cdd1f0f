//! Compares two outputs, and describes the difference that [`assize_fast::compare`] finds.
//! Nothing is prepared for a report until a difference stands.
//!
//! Checked: against the whole-buffer comparers in `model.rs`, on seeded random outputs
//! that arrive in pieces of random sizes.

mod context;
mod difference;
#[cfg(fuzzing)]
pub(crate) mod fuzz;
mod hint;
mod message;
#[cfg(any(test, fuzzing))]
pub(crate) mod model;
mod snippet;
mod stock;
#[cfg(test)]
mod tests;
mod tolerance;
mod verdict;
mod window;

use std::io::Read;

use assize_fast::compare::{Buffers, ComparerRules, ReadError};

use crate::problem::Comparer;
use context::DiffContext;
pub(crate) use difference::Difference;
pub(crate) use hint::{OutputCopy, Rejected, answer_normalization};
pub(crate) use tolerance::tolerance_warning;

/// The first difference that `comparer` does not forgive. Unless reading fails, both
/// streams are read to their ends.
pub(crate) fn compare(
    comparer: Comparer,
    ignore_case: bool,
    expected: &mut dyn Read,
    actual: &mut dyn Read,
    buffers: &mut Buffers,
) -> Result<Option<Difference>, ReadError> {
    let rules = ComparerRules::of(comparer, ignore_case);
    let mut walk = buffers.walk(rules, expected, actual);
    if let Comparer::Stock(checker) = comparer {
        return stock::compare(checker, &mut walk);
    }
    let mismatch = walk.run();
    walk.check_reads()?;
    let Some(mismatch) = mismatch else {
        return Ok(None);
    };

    let (expected_blanks, actual_blanks) = mismatch.blanks_passed();
    let expected = DiffContext::take(&mut walk.expected, expected_blanks, rules);
    let actual = DiffContext::take(&mut walk.actual, actual_blanks, rules);
    let only = walk.only_difference(mismatch);
    let line_counts = (walk.expected.count_lines(), walk.actual.count_lines());
    walk.check_reads()?;
    Ok(Some(Difference {
        message: message::describe(rules, mismatch, &expected, &actual, only),
        diff: Some(window::around(
            rules,
            None,
            mismatch,
            &expected,
            &actual,
            line_counts,
        )),
        only,
        expected_is_not_utf8: !expected.token_is_utf8() && actual.token_is_utf8(),
    }))
}
