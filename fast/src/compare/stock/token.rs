//! Reads tokens as testlib does. A function that reads a token leaves the cursor at its start,
//! so that a report can show it.

use super::kind::{TokenKind, Value, is_separator};
use crate::compare::case::{CaseFolding, LONGEST_CHARACTER};
use crate::compare::stream::Stream;

/// testlib reads no longer token, which also bounds the memory for a number.
const LONGEST_TOKEN: usize = 32 << 20;

/// The length of the least 64-bit integer.
const LONGEST_INT64: usize = 20;

/// The token at the cursor, if it is of this kind.
#[inline]
pub(super) fn read(kind: TokenKind, stream: &mut Stream) -> Option<Value> {
    let longest = match kind {
        TokenKind::Word => return Some(Value::Text),
        TokenKind::YesNo => "yes".len(),
        TokenKind::Int32 | TokenKind::Int64 => LONGEST_INT64,
        TokenKind::Integer | TokenKind::Real { .. } => LONGEST_TOKEN,
    };
    kind.parse(token(stream, longest)?)
}

/// Moves to the next token, and tells whether there is one.
#[inline]
pub(super) fn seek(stream: &mut Stream) -> bool {
    stream.skip_while(is_separator);
    stream.peek().is_some()
}

/// Moves to the end of the token at the cursor.
#[inline]
pub(super) fn pass(stream: &mut Stream) {
    stream.skip_while(|byte| !is_separator(byte));
}

pub(super) fn is_at(stream: &mut Stream, word: &[u8]) -> bool {
    token(stream, word.len()) == Some(word)
}

/// The token at the cursor, unless it is longer than `longest`.
#[inline]
fn token<'a>(stream: &'a mut Stream, longest: usize) -> Option<&'a [u8]> {
    let mut length = 0;
    while length <= longest {
        let rest = &stream.ahead(length + 1)[length..];
        let end = rest.iter().position(|&byte| is_separator(byte));
        length += end.unwrap_or(rest.len());
        if end.is_some() || rest.is_empty() {
            break;
        }
    }
    (length <= longest).then(|| &stream.ahead(0)[..length])
}

/// Moves through two tokens of any length while they agree, and tells whether both ended.
pub(super) fn pass_same(expected: &mut Stream, actual: &mut Stream, case: CaseFolding) -> bool {
    loop {
        let (left, right) = (
            expected.ahead(LONGEST_CHARACTER),
            actual.ahead(LONGEST_CHARACTER),
        );
        let is_plain = |byte: u8| byte.is_ascii() && !is_separator(byte);
        let pairs = left.iter().zip(right);
        let same = pairs.take_while(|(a, b)| a == b && is_plain(**a)).count();
        let unit = |text: &[u8]| case.first_unit(text).filter(|_| !is_separator(text[0]));
        let lengths = match (unit(left), unit(right)) {
            _ if same > 0 => (same, same),
            (None, None) => return true,
            (Some(left), Some(right)) if left.key == right.key => (left.length, right.length),
            _ => return false,
        };
        expected.advance(lengths.0);
        actual.advance(lengths.1);
    }
}
