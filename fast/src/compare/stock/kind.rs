//! The kinds of token: how each is spelled, and when one may stand for another.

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

    #[inline]
    pub(super) fn parse(self, token: &[u8]) -> Option<Value> {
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
