//! The comparers written as simply as can be, on whole buffers, for tests and fuzzing.
//! They share no code with the real ones. Those of other judges, but for Kattis's and SIO2's,
//! have no model here; nor have `prompts` and testlib's stock checkers.

use num_bigint::BigInt;

use crate::problem::{Comparer, KattisFlags};

const SPACES: &[u8] = b" \t\n\x0b\x0c\r";
const SPACES_AND_NUL: &[u8] = b" \t\n\x0b\x0c\r\0";

pub(crate) fn accepts(comparer: Comparer, expected: &[u8], actual: &[u8]) -> bool {
    match comparer {
        Comparer::Exact => expected == actual,
        Comparer::Lines => lines(expected, SPACES) == lines(actual, SPACES),
        Comparer::LineTokens => {
            let table = |text| -> Vec<_> {
                let lines = lines(text, SPACES_AND_NUL).into_iter();
                lines.map(|line| tokens(line, SPACES_AND_NUL)).collect()
            };
            table(expected) == table(actual)
        }
        Comparer::Kattis(flags) if flags.space_change_sensitive => {
            // Between tokens at the same index, and before the first and after the last.
            let gaps = |text: &[u8]| -> Vec<Vec<u8>> {
                let runs = text.chunk_by(|a, b| SPACES.contains(a) == SPACES.contains(b));
                let gap = |run: &[u8]| run.iter().copied().filter(|b| SPACES.contains(b)).collect();
                runs.map(gap).collect()
            };
            gaps(expected) == gaps(actual) && tokens_agree(comparer, expected, actual)
        }
        _ => tokens_agree(comparer, expected, actual),
    }
}

/// The text with one form for each letter, as `--ignore-case` sees it.
pub(crate) fn folded(text: &[u8]) -> Vec<u8> {
    let changed = |letter: char, to: String| to.parse().unwrap_or(letter);
    let mut all = Vec::new();
    for chunk in text.utf8_chunks() {
        for mut letter in chunk.valid().chars() {
            if letter.is_ascii() {
                all.push(letter.to_ascii_lowercase() as u8);
                continue;
            }
            if letter != 'ı' {
                letter = changed(letter, letter.to_uppercase().to_string());
                letter = changed(letter, letter.to_lowercase().to_string());
            }
            all.extend(letter.to_string().bytes());
        }
        all.extend(chunk.invalid());
    }
    all
}

/// Whether the outputs agree when spacing is ignored.
pub(crate) fn tokens_agree(comparer: Comparer, expected: &[u8], actual: &[u8]) -> bool {
    first_wrong_token(comparer, expected, actual).is_none()
}

/// The index of the first token that is wrong, missing or extra.
pub(crate) fn first_wrong_token(
    comparer: Comparer,
    expected: &[u8],
    actual: &[u8],
) -> Option<usize> {
    let spaces = match comparer {
        Comparer::LineTokens => SPACES_AND_NUL,
        _ => SPACES,
    };
    let (expected, actual) = (tokens(expected, spaces), tokens(actual, spaces));
    (0..expected.len().max(actual.len())).find(|&index| {
        let (Some(wanted), Some(got)) = (expected.get(index), actual.get(index)) else {
            return true;
        };
        !match comparer {
            Comparer::Float(eps) => wanted == got || near_exactly(eps, wanted, got),
            Comparer::Kattis(flags) => kattis_accepts(flags, wanted, got),
            _ => wanted == got,
        }
    })
}

fn tokens<'a>(text: &'a [u8], spaces: &[u8]) -> Vec<&'a [u8]> {
    let pieces = text.split(|byte| spaces.contains(byte));
    pieces.filter(|piece| !piece.is_empty()).collect()
}

fn trim_end<'a>(text: &'a [u8], spaces: &[u8]) -> &'a [u8] {
    let last = text.iter().rposition(|byte| !spaces.contains(byte));
    &text[..last.map_or(0, |index| index + 1)]
}

fn lines<'a>(text: &'a [u8], spaces: &[u8]) -> Vec<&'a [u8]> {
    let lines = trim_end(text, spaces).split(|&byte| byte == b'\n');
    lines.map(|line| trim_end(line, spaces)).collect()
}

fn number_text(token: &[u8]) -> Option<String> {
    let text = str::from_utf8(token).ok()?;
    (text.len() <= 2048).then(|| text.to_ascii_lowercase())
}

/// A whole number, and the power of ten to multiply it by.
fn exact_value(token: &[u8]) -> Option<(BigInt, i32)> {
    let text = number_text(token)?;
    text.parse::<f64>().ok().filter(|value| value.is_finite())?;
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let exponent = exponent.parse::<i32>().ok();
    let exponent = exponent.filter(|size| (-9999..=9999).contains(size));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let digits = format!("{whole}{fraction}").parse().ok()?;
    Some((digits, exponent? - fraction.len() as i32))
}

fn near_exactly(eps: f64, wanted: &[u8], got: &[u8]) -> bool {
    let eps = format!("{eps:e}");
    let [Some(eps), Some(wanted), Some(got)] = [eps.as_bytes(), wanted, got].map(exact_value)
    else {
        return false;
    };
    let relative = (&eps.0 * &wanted.0, eps.1 + wanted.1);
    let unit = eps.1.min(relative.1).min(wanted.1).min(got.1);
    let [absolute, relative, wanted, got] = [eps, relative, wanted, got]
        .map(|(digits, power)| digits * BigInt::from(10).pow((power - unit) as u32));
    (wanted - got).magnitude() <= absolute.magnitude().max(relative.magnitude())
}

fn c_value(token: &[u8]) -> Option<f64> {
    let text = number_text(token)?;
    let value = match text.split_once("0x") {
        Some((sign @ ("" | "+" | "-"), rest)) => {
            let (digits, exponent) = rest.split_once('p').unwrap_or((rest, "0"));
            let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
            let digits = format!("{whole}{fraction}");
            if exponent.contains('_') || !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
                return None;
            }
            let digits = BigInt::parse_bytes(digits.as_bytes(), 16)?;
            let cap = BigInt::from(20_000);
            let exponent = exponent.parse::<BigInt>().ok()?.clamp(-&cap, cap);
            let power = i32::try_from(exponent).ok()? - 4 * fraction.len() as i32;
            // The same number in decimal, for the standard library to round.
            let factor = BigInt::from(if power < 0 { 5 } else { 2 }).pow(power.unsigned_abs());
            format!("{sign}{}e{}", digits * factor, power.min(0)).parse()
        }
        _ => text.parse(),
    };
    value.ok().filter(|value: &f64| value.is_finite())
}

fn kattis_accepts(flags: KattisFlags, wanted: &[u8], got: &[u8]) -> bool {
    let (absolute, relative) = (flags.absolute_tolerance, flags.relative_tolerance);
    match absolute.or(relative).and_then(|_| c_value(wanted)) {
        Some(wanted) => c_value(got).is_some_and(|got| {
            let error = (wanted - got).abs();
            absolute.is_some_and(|allowed| error <= allowed)
                || relative.is_some_and(|allowed| error <= allowed * wanted.abs())
        }),
        None if flags.case_sensitive => wanted == got,
        None => wanted.eq_ignore_ascii_case(got),
    }
}
