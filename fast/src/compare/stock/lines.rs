//! Compares line by line, as `lcmp` and `fcmp` do.

use crate::compare::case::{CaseFolding, LONGEST_CHARACTER, Unit};
use crate::compare::rules::is_space;
use crate::compare::stream::Stream;

/// Whether the answer has a line left to compare. An empty last one is not compared.
pub(super) fn has_line(answer: &mut Stream) -> bool {
    !matches!(answer.ahead(3), b"" | b"\n" | b"\r\n")
}

/// Moves through a line of each side while they agree, and tells whether both ended. A side
/// that has ended has empty lines.
pub(super) fn pass_same<'a>(
    expected: &mut Stream<'a>,
    actual: &mut Stream<'a>,
    case: CaseFolding,
    spacing_counts: bool,
) -> bool {
    let mut starts_line = true;
    loop {
        let mut units = (next_unit(expected, case), next_unit(actual, case));
        let is_gap = |unit: Option<Unit>| unit.is_none_or(is_blank);
        if !spacing_counts && (starts_line || (is_gap(units.0) && is_gap(units.1))) {
            units = (skip_blanks(expected, case), skip_blanks(actual, case));
        }
        starts_line = false;
        match units {
            (None, None) => break,
            (Some(left), Some(right)) if left.key == right.key => {
                expected.advance(left.length);
                actual.advance(right.length);
            }
            _ => return false,
        }
    }
    for stream in [expected, actual] {
        let length = line_end(stream.ahead(2));
        stream.advance(length.unwrap_or(0));
    }
    true
}

/// The length of the line end that `text` starts with.
#[inline]
fn line_end(text: &[u8]) -> Option<usize> {
    match text {
        [] => Some(0),
        [b'\n', ..] => Some(1),
        [b'\r', b'\n', ..] => Some(2),
        _ => None,
    }
}

/// What is at the cursor, unless the line ends there.
#[inline]
fn next_unit(stream: &mut Stream, case: CaseFolding) -> Option<Unit> {
    // testlib drops a CR that has no LF after it, and takes whatever follows as text: even
    // another CR, and the end of the file as the byte 255.
    match stream.ahead(1 + LONGEST_CHARACTER) {
        text if line_end(text).is_some() => None,
        b"\r" => case.first_unit(b"\xff"),
        [b'\r', rest @ ..] => case.first_unit(rest).map(|unit| Unit {
            length: unit.length + 1,
            ..unit
        }),
        text => case.first_unit(text),
    }
}

#[inline]
fn is_blank(unit: Unit) -> bool {
    u8::try_from(unit.key).is_ok_and(|byte| is_space(byte, false))
}

fn skip_blanks(stream: &mut Stream, case: CaseFolding) -> Option<Unit> {
    loop {
        match next_unit(stream, case) {
            Some(unit) if is_blank(unit) => stream.advance(unit.length),
            other => return other,
        }
    }
}
