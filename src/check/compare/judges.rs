//! Describes what the comparer of another judge finds wrong.

use std::io::Read;

use assize_fast::compare::judges::{JudgeComparer, Line, Shortfall};
use assize_fast::compare::{Buffers, CaseFolding, ComparerRules, ReadError};

use super::difference::Difference;
use super::walk;
use crate::problem::text;

/// The width to which a quoted line is cut.
const WIDTH: usize = 60;

/// `rules` are the nearest to the comparer's.
pub(super) fn compare(
    comparer: JudgeComparer,
    rules: ComparerRules,
    expected: &mut dyn Read,
    actual: &mut dyn Read,
    buffers: &mut Buffers,
) -> Result<Option<Difference>, ReadError> {
    let (mut wanted, mut got) = (Vec::new(), Vec::new());
    actual.read_to_end(&mut got).map_err(ReadError::Actual)?;
    expected
        .read_to_end(&mut wanted)
        .map_err(ReadError::Expected)?;
    let wanted = comparer.normalized(wanted);
    let folded = (rules.case != CaseFolding::Off).then(|| [&wanted, &got].map(|it| lower_case(it)));
    let [left, right] = folded.as_ref().map_or([&wanted, &got], |it| it.each_ref());
    let (message, share) = match comparer.check(left, right) {
        Ok(()) => return Ok(None),
        Err(Shortfall::Line { expected, actual }) => {
            // Where the tokens differ too, the usual report says more.
            let (mut wanted, mut got) = (&wanted[..], &got[..]);
            if let Some(found) = walk::compare(&mut buffers.walk(rules, &mut wanted, &mut got))? {
                return Ok(Some(found));
            }
            (of_lines(expected, actual), 0.0)
        }
        Err(Shortfall::Items(kind)) => (
            format!("it does not have the expected {kind}, in any order"),
            0.0,
        ),
        Err(Shortfall::Share { right, of, share }) => {
            (format!("{right} of {of} lines are right"), share)
        }
        Err(Shortfall::Weights) => {
            let cause =
                "it does not have one line for each number in `point_distribution`".to_owned();
            return Err(ReadError::Malformed { line: 1, cause });
        }
    };
    Ok(Some(Difference {
        share,
        ..Difference::new(message)
    }))
}

fn lower_case(bytes: &[u8]) -> Vec<u8> {
    let chunk =
        |it: std::str::Utf8Chunk| [it.valid().to_lowercase().as_bytes(), it.invalid()].concat();
    bytes.utf8_chunks().flat_map(chunk).collect()
}

fn of_lines(expected: Option<Line>, actual: Option<Line>) -> String {
    let quoted = |line: Option<Line>| match line {
        Some((_, bytes)) => {
            let start = text::visible(&bytes[..bytes.len().min(4 * WIDTH)]);
            format!("\"{}\"", text::clipped(&start, WIDTH))
        }
        None => "the end of the output".to_owned(),
    };
    let number = actual.or(expected).map_or(1, |(number, _)| number);
    let (expected, actual) = (quoted(expected), quoted(actual));
    format!(
        "line {number}: expected {expected}, got {actual}; this comparer minds how lines end and are spaced"
    )
}
