//! Runs a comparer that is no more than its rules, and describes what it finds.

use assize_fast::compare::{ReadError, Walk};

use super::context::DiffContext;
use super::difference::Difference;
use super::{message, window};

pub(super) fn compare(walk: &mut Walk) -> Result<Option<Difference>, ReadError> {
    let rules = walk.rules;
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
        share: 0.0,
    }))
}
