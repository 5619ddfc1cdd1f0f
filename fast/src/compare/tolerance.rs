//! Which tokens are numbers, and when one number is near enough to another.

use super::decimal::{self, Decimal, Scaled};

/// A longer token is text. Any `f64` written out in full is shorter.
pub const LONGEST_NUMBER: usize = 2048;

#[derive(Debug, Clone, Copy)]
pub struct FloatTolerance {
    /// Negative where that kind of error is not allowed for.
    absolute: f64,
    relative: f64,
    arithmetic: Arithmetic,
}

#[derive(Debug, Clone, Copy)]
enum Arithmetic {
    /// Exact, on the digits as written, with this tolerance.
    Decimal(Scaled),
    /// In `f64`, rounding included, as the Kattis validator does it.
    Binary,
}

impl FloatTolerance {
    pub fn decimal(eps: f64) -> Self {
        Self {
            absolute: eps,
            relative: eps,
            arithmetic: Arithmetic::Decimal(Scaled::shortest(eps)),
        }
    }

    pub fn binary(absolute: Option<f64>, relative: Option<f64>) -> Option<Self> {
        let absolute = absolute.unwrap_or(-1.0);
        let relative = relative.unwrap_or(-1.0);
        (absolute >= 0.0 || relative >= 0.0).then_some(Self {
            absolute,
            relative,
            arithmetic: Arithmetic::Binary,
        })
    }

    /// The nearest `f64`, if the token is a number.
    pub fn value(&self, token: &[u8]) -> Option<f64> {
        if token.len() > LONGEST_NUMBER {
            return None;
        }
        let value = fast_float2::parse::<f64, _>(token).ok();
        let value = match self.arithmetic {
            // An exponent past the cap makes any token either infinite or zero.
            Arithmetic::Decimal(_) => {
                value.filter(|&value| value != 0.0 || Decimal::parse(token).is_some())
            }
            Arithmetic::Binary => value.or_else(|| hexadecimal(token)),
        };
        value.filter(|value| value.is_finite())
    }

    /// Whether both tokens are numbers, and near enough.
    pub fn accepts(&self, expected: &[u8], actual: &[u8]) -> bool {
        let (Some(wanted), Some(got)) = (self.value(expected), self.value(actual)) else {
            return false;
        };
        match self.arithmetic {
            Arithmetic::Binary => {
                let error = (wanted - got).abs();
                error <= self.absolute || error <= self.relative * wanted.abs()
            }
            Arithmetic::Decimal(eps) => {
                self.surely_accepts(wanted, got)
                    || (Decimal::parse(expected).zip(Decimal::parse(actual)))
                        .is_some_and(|(wanted, got)| decimal::within(&wanted, &got, eps))
            }
        }
    }

    /// Whether two numbers are near enough even if each value given here is wrong by
    /// 10^-15 times the larger of itself and 1.
    #[inline(always)]
    pub fn surely_accepts(&self, wanted: f64, got: f64) -> bool {
        const ROUNDING: f64 = 2e-15;
        let error = (wanted - got).abs() + ROUNDING * (wanted.abs() + got.abs() + 2.0);
        let least_wanted = wanted.abs() - ROUNDING;
        let error = error * (1.0 + 2.0 * ROUNDING);
        (error < self.absolute) | ((error < self.relative * least_wanted) & (least_wanted > 0.0))
    }

    /// Says by how much a number that was not accepted is off.
    pub fn describe_error(&self, wanted: f64, got: f64) -> String {
        let error = (wanted - got).abs();
        if error == 0.0 || error.is_infinite() {
            return "the error is over the tolerance".to_owned();
        }
        let relative = error / wanted.abs();
        let kinds = [
            ("absolute", error, self.absolute),
            ("relative", relative, self.relative),
        ];
        let parts: Vec<String> = (kinds.into_iter())
            .filter(|&(_, error, allowed)| allowed >= 0.0 && error.is_finite())
            .map(|(kind, error, allowed)| format!("{kind} error {}", over(error, allowed)))
            .collect();
        match parts.is_empty() {
            true => format!("absolute error {error:.1e}, and only a relative one is allowed"),
            false => parts.join(", "),
        }
    }
}

/// `error > allowed`, with as many digits as it takes to see that.
fn over(error: f64, allowed: f64) -> String {
    let limit = match allowed == 0.0 {
        true => "0".to_owned(),
        false => format!("{allowed:e}"),
    };
    let mut spellings = (1..=16).map(|digits| format!("{error:.digits$e}"));
    match spellings.find(|text| text.parse().is_ok_and(|shown: f64| shown > allowed)) {
        Some(shown) => format!("{shown} > {limit}"),
        None => format!("just over {limit}"),
    }
}

/// A number like `0x1.8p3`, which the Kattis validator reads because C's `scanf` does.
fn hexadecimal(token: &[u8]) -> Option<f64> {
    let (negative, rest) = decimal::split_sign(token);
    let rest = (rest.strip_prefix(b"0x")).or_else(|| rest.strip_prefix(b"0X"))?;
    let (whole, fraction, exponent) = decimal::split(rest, b'p', u8::is_ascii_hexdigit)?;
    let (mut bits, mut exponent) = (0u64, exponent - 4 * fraction.len() as i32);
    for &byte in whole.iter().chain(fraction) {
        let digit = u64::from(char::from(byte).to_digit(16)?);
        if bits >> 60 == 0 {
            bits = bits << 4 | digit;
        } else {
            // Digits this far down only break a tie in rounding.
            bits |= u64::from(digit != 0);
            exponent += 4;
        }
    }
    // In two halves, as the power alone may be out of range when the product is not.
    let exponent = exponent.clamp(-2000, 2000);
    let value = bits as f64 * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2);
    Some(if negative { -value } else { value })
}
