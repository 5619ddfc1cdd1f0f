//! Compares two outputs, and describes the difference that [`assize_fast::compare`] finds.
//! Nothing is prepared for a report until a difference stands.
//!
//! Checked: against the whole-buffer comparers in `model.rs`, on seeded random outputs
//! that arrive in pieces of random sizes.

mod context;
mod difference;
#[cfg(any(test, fuzzing))]
pub(crate) mod fuzz;
mod hint;
mod judges;
mod message;
#[cfg(any(test, fuzzing))]
mod model;
mod prompts;
mod snippet;
mod stock;
#[cfg(test)]
mod tests;
mod tolerance;
mod verdict;
mod walk;
mod window;

use std::io::Read;

use assize_fast::compare::{Buffers, ComparerRules, ReadError};

use crate::problem::Comparer;
pub(crate) use difference::Difference;
pub(crate) use hint::{OutputCopy, Rejected, answer_normalization, is_about_answer};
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
    match comparer {
        Comparer::Prompts => prompts::compare(rules, expected, actual, buffers),
        Comparer::Judge(it) => judges::compare(it, rules, expected, actual, buffers),
        Comparer::Stock(it) => stock::compare(it, &mut buffers.walk(rules, expected, actual)),
        _ => walk::compare(&mut buffers.walk(rules, expected, actual)),
    }
}
