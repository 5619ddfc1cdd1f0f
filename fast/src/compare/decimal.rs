//! Exact arithmetic on numbers as they are written, for errors too near the tolerance
//! for `f64` to decide.
//!
//! Idea: only the sign of a sum is needed. Add column by column as on paper, letting the
//! carry go negative; the last carry has the sign of the sum.

use std::io::Write;

/// A token with an exponent beyond this, either way, is text.
const LARGEST_EXPONENT: i32 = 9999;

/// A number without a sign: `digits` times ten to the `power`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Scaled {
    digits: i64,
    power: i32,
}

impl Scaled {
    /// The shortest decimal that reads as `value`, which is how a person wrote it.
    /// It has at most 17 digits.
    pub fn shortest(value: f64) -> Self {
        let mut text = [b' '; 32];
        // No `f64` takes more than 24 bytes this way.
        let _ = write!(text.as_mut_slice(), "{value:e}");
        let number = Decimal::parse(text.trim_ascii_end()).unwrap_or(ZERO);
        let columns = (number.lowest..number.end()).rev();
        Self {
            digits: columns.fold(0, |sum, power| sum * 10 + number.digit(power)),
            power: number.lowest,
        }
    }
}

/// The digits of a token, in place.
#[derive(Debug)]
pub(super) struct Decimal<'a> {
    /// 1 or -1.
    sign: i64,
    whole: &'a [u8],
    fraction: &'a [u8],
    /// The power of ten that the last digit stands for.
    lowest: i32,
}

const ZERO: Decimal = Decimal::digit_alone(b"0");
const ONE: Decimal = Decimal::digit_alone(b"1");

impl<'a> Decimal<'a> {
    const fn digit_alone(whole: &'a [u8; 1]) -> Self {
        Self {
            sign: 1,
            whole,
            fraction: &[],
            lowest: 0,
        }
    }

    pub fn parse(token: &'a [u8]) -> Option<Self> {
        let (negative, rest) = split_sign(token);
        let (whole, fraction, exponent) = split(rest, b'e', u8::is_ascii_digit)?;
        if exponent.abs() > LARGEST_EXPONENT {
            return None;
        }
        // Otherwise `0e9999` would cost thousands of empty columns.
        if whole.iter().chain(fraction).all(|&digit| digit == b'0') {
            return Some(ZERO);
        }
        Some(Self {
            sign: if negative { -1 } else { 1 },
            whole,
            fraction,
            lowest: exponent - fraction.len() as i32,
        })
    }

    /// The first power above all the digits.
    fn end(&self) -> i32 {
        self.lowest + (self.whole.len() + self.fraction.len()) as i32
    }

    fn digit(&self, power: i32) -> i64 {
        if !(self.lowest..self.end()).contains(&power) {
            return 0;
        }
        let index = (self.end() - 1 - power) as usize;
        let byte = match index.checked_sub(self.whole.len()) {
            Some(index) => self.fraction[index],
            None => self.whole[index],
        };
        i64::from(byte - b'0')
    }
}

/// Whether `|wanted - got|` is at most `eps` times the larger of 1 and `|wanted|`.
pub(super) fn within(wanted: &Decimal, got: &Decimal, eps: Scaled) -> bool {
    let at_least_one = (wanted.lowest.max(0)..wanted.end()).any(|power| wanted.digit(power) != 0);
    let scale = if at_least_one { wanted } else { &ONE };
    let lowest = (scale.lowest + eps.power).min(wanted.lowest.min(got.lowest));
    let end = (scale.end() + eps.power).max(wanted.end().max(got.end()));
    // The carries of the allowance plus the difference, and of the allowance minus it.
    let (mut plus, mut minus) = (0, 0);
    for power in lowest..end {
        let allowance = eps.digits * scale.digit(power - eps.power);
        let difference = wanted.sign * wanted.digit(power) - got.sign * got.digit(power);
        plus = (plus + allowance + difference).div_euclid(10);
        minus = (minus + allowance - difference).div_euclid(10);
    }
    plus >= 0 && minus >= 0
}

/// Whether the text starts with a minus, and what follows any sign.
pub(super) fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

/// The digits before and after the point, and the exponent after the letter `marker`.
/// An exponent beyond a million comes out as a million.
pub(super) fn split(
    text: &[u8],
    marker: u8,
    is_digit: impl Fn(&u8) -> bool,
) -> Option<(&[u8], &[u8], i32)> {
    let digits = |text: &[u8]| text.iter().take_while(|byte| is_digit(byte)).count();
    let (whole, rest) = text.split_at(digits(text));
    let rest = rest.strip_prefix(b".").unwrap_or(rest);
    let (fraction, rest) = rest.split_at(digits(rest));
    let exponent = match rest {
        [] => 0,
        [letter, rest @ ..] if letter.to_ascii_lowercase() == marker => {
            let (negative, rest) = split_sign(rest);
            if rest.is_empty() || !rest.iter().all(u8::is_ascii_digit) {
                return None;
            }
            let append = |size: i32, &byte| (size * 10 + i32::from(byte - b'0')).min(1_000_000);
            let size = rest.iter().fold(0, append);
            if negative { -size } else { size }
        }
        _ => return None,
    };
    (whole.len() + fraction.len() > 0).then_some((whole, fraction, exponent))
}
