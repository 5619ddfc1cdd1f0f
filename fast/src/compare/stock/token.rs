//! The kinds of token, and how testlib reads each. A function that reads a token leaves the
//! cursor at its start, so that a report can show it.

use crate::compare::case::{CaseFolding, LONGEST_CHARACTER};
use crate::compare::stream::Stream;

/// testlib reads no longer token, which also bounds the memory for a number.
const LONGEST_TOKEN: usize = 32 << 20;

/// The length of the least 64-bit integer.
const LONGEST_INT64: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TokenKind {
    Word,
    /// `YES` or `NO`, in any case.
    YesNo,
    Int32,
    Int64,
    /// An integer of any size.
    Integer,
    /// The error may always be absolute.
    Real {
        tolerance: f64,
        relative: bool,
    },
}

/// A token of the answer, as the output's is compared with it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Value {
    Text,
    Int(i64),
    Real(f64),
}

impl TokenKind {
    /// Whether a whole token is of this kind.
    pub fn allows(self, token: &[u8]) -> bool {
        self.parse(token).is_some()
    }

    /// How many bytes of `text` come before its first token that is not of this kind.
    pub(super) fn allowed_start(self, text: &[u8]) -> usize {
        if self == Self::Word {
            return text.len();
        }
        let mut start = 0;
        for token in text.split(|&byte| is_separator(byte)) {
            if !token.is_empty() && !self.allows(token) {
                return start;
            }
            start += token.len() + 1;
        }
        text.len()
    }

    /// The token at the cursor, if it is of this kind.
    #[inline]
    pub(super) fn read(self, stream: &mut Stream) -> Option<Value> {
        let longest = match self {
            Self::Word => return Some(Value::Text),
            Self::YesNo => "yes".len(),
            Self::Int32 | Self::Int64 => LONGEST_INT64,
            Self::Integer | Self::Real { .. } => LONGEST_TOKEN,
        };
        self.parse(token(stream, longest)?)
    }

    #[inline]
    fn parse(self, token: &[u8]) -> Option<Value> {
        let is = |word: &[u8]| token.eq_ignore_ascii_case(word);
        match self {
            Self::Word => Some(Value::Text),
            Self::YesNo => (is(b"yes") || is(b"no")).then_some(Value::Text),
            Self::Int32 => int64(token)
                .filter(|&value| i32::try_from(value).is_ok())
                .map(Value::Int),
            Self::Int64 => int64(token).map(Value::Int),
            Self::Integer => digits(token).map(|_| Value::Text),
            Self::Real { .. } => {
                // The only tokens that parse and end otherwise are names such as `nan`.
                token.last().filter(|it| matches!(it, b'0'..=b'9' | b'.'))?;
                fast_float2::parse(token).ok().map(Value::Real)
            }
        }
    }

    /// Whether one number of this kind may stand for another.
    #[inline]
    pub(super) fn accepts(self, expected: Value, actual: Value) -> bool {
        /// What testlib adds to every tolerance, for the sake of rounding.
        const SLACK: f64 = 1e-15;
        /// Where a relative error is allowed, all numbers beyond this count as one infinity.
        const HUGE: f64 = 1e300;
        let (
            Self::Real {
                tolerance,
                relative,
            },
            Value::Real(wanted),
            Value::Real(got),
        ) = (self, expected, actual)
        else {
            return expected == actual;
        };
        let allowed = tolerance + SLACK;
        let is_near = wanted == got || (wanted - got).abs() <= allowed;
        if !relative {
            return is_near;
        }
        if wanted.abs() > HUGE || got.abs() > HUGE {
            return wanted.min(got) > HUGE || wanted.max(got) < -HUGE;
        }
        let ends = (wanted * (1.0 - allowed), wanted * (1.0 + allowed));
        is_near || (ends.0.min(ends.1)..=ends.0.max(ends.1)).contains(&got)
    }
}

/// The digits of an integer in its one plain spelling: no plus, leading zero or `-0`.
fn digits(token: &[u8]) -> Option<&[u8]> {
    let digits = token.strip_prefix(b"-").unwrap_or(token);
    let is_plain = token == b"0" || matches!(digits, [b'1'..=b'9', ..]);
    (is_plain && digits.iter().all(u8::is_ascii_digit)).then_some(digits)
}

fn int64(token: &[u8]) -> Option<i64> {
    // Summed below zero, where there is room for one number more.
    let append = |sum: i64, digit: &u8| sum.checked_mul(10)?.checked_sub((digit - b'0').into());
    let negative = digits(token)?.iter().try_fold(0, append)?;
    match token[0] {
        b'-' => Some(negative),
        _ => negative.checked_neg(),
    }
}

/// testlib's whitespace, which lacks the vertical tab and the form feed.
#[inline(always)]
pub fn is_separator(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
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
