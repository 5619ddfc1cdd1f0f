//! Passes in bulk over numbers that are spelled differently.
//!
//! Idea: most errors are far below the tolerance, so a quick estimate of each number,
//! made eight digits at a time, settles them. The rest get the full rules.

use super::rules::{ComparerRules, Spacing, is_space};
use super::tolerance::FloatTolerance;

/// How many bytes are looked at for one token.
const VIEW: usize = 64;

/// After this many tokens in a row that look alike, comparing bytes is likely faster.
const ALIKE: u32 = 16;

/// From the ends of two tokens, how many bytes of each side were found to agree.
/// It stops at the ends of two tokens again.
pub fn skip_agreeing(
    rules: &ComparerRules,
    tolerance: FloatTolerance,
    expected: &[u8],
    actual: &[u8],
) -> (usize, usize) {
    let (mut passed, mut alike) = ((0, 0), 0);
    while alike < ALIKE {
        let start = (next_token(expected, passed.0), next_token(actual, passed.1));
        let (Some(wanted), Some(got)) = (
            expected[start.0..].first_chunk(),
            actual[start.1..].first_chunk(),
        ) else {
            break;
        };
        if rules.spacing == Spacing::Exact
            && !(expected[passed.0..start.0].iter()).eq(&actual[passed.1..start.1])
        {
            break;
        }
        let (lengths, look_alike) = match (estimate(wanted), estimate(got)) {
            (Some(wanted), Some(got)) if tolerance.surely_accepts(wanted.value, got.value) => {
                ((wanted.length, got.length), wanted == got)
            }
            _ => {
                let lengths = (rules.token_after(wanted), rules.token_after(got));
                let (wanted, got) = (&wanted[..lengths.0], &got[..lengths.1]);
                if lengths.0.max(lengths.1) == VIEW || !rules.accepts(wanted, got) {
                    break;
                }
                (lengths, wanted == got)
            }
        };
        passed = (start.0 + lengths.0, start.1 + lengths.1);
        alike = (alike + 1) * u32::from(look_alike);
    }
    passed
}

#[inline(always)]
fn next_token(text: &[u8], mut index: usize) -> usize {
    while text.get(index).is_some_and(|&byte| is_space(byte, false)) {
        index += 1;
    }
    index
}

#[derive(Debug, PartialEq)]
pub struct Estimate {
    /// Wrong by less than 10^-15 times the larger of itself and 1.
    pub value: f64,
    pub length: usize,
}

/// The token at the start of `text`, if it is a number of an everyday form.
#[inline(always)]
pub fn estimate(text: &[u8; VIEW]) -> Option<Estimate> {
    const POWERS: [f64; 23] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
        1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];
    let negative = text[0] == b'-';
    let mut end = usize::from(negative);
    let first = Digits::take(text, &mut end)?;
    if first.count == 0 {
        return None;
    }
    let mut value = first.as_whole();
    if first.count == 8 {
        let second = Digits::take(text, &mut end)?;
        value = value * POWERS[second.count] + second.as_whole();
    }
    let mut digits_dropped = false;
    if *text.get(end)? == b'.' {
        end += 1;
        let first = Digits::take(text, &mut end)?;
        let mut fraction = first.as_eight_digits();
        if first.count == 8 {
            let mut more = Digits::take(text, &mut end)?;
            fraction += more.as_eight_digits() * 1e-8;
            while more.count == 8 {
                more = Digits::take(text, &mut end)?;
                digits_dropped |= more.count > 0;
            }
        }
        value += fraction * 1e-8;
    }
    if text.get(end)?.eq_ignore_ascii_case(&b'e') {
        let sign = *text.get(end + 1)?;
        end += 1 + usize::from(sign == b'-' || sign == b'+');
        let exponent = Digits::take(text, &mut end).filter(|digits| digits.count > 0)?;
        let power = POWERS.get(exponent.as_whole() as usize)?;
        value = match sign {
            b'-' => value / power,
            _ if digits_dropped => return None,
            _ => value * power,
        };
    }
    is_space(*text.get(end)?, false).then_some(Estimate {
        value: f64::from_bits(value.to_bits() | u64::from(negative) << 63),
        length: end,
    })
}

/// A run of up to eight digits.
struct Digits {
    /// The value of one digit in each byte, the first digit lowest; then zeros.
    bytes: u64,
    count: usize,
}

impl Digits {
    #[inline(always)]
    fn take(text: &[u8; VIEW], index: &mut usize) -> Option<Self> {
        const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
        let bytes = u64::from_le_bytes(*text.get(*index..)?.first_chunk()?) ^ (0x30 * EACH_BYTE);
        // The top bit of each byte over 9. A carry spoils only bytes after such a one.
        let others = (bytes.wrapping_add(0x76 * EACH_BYTE) | bytes) & (0x80 * EACH_BYTE);
        let count = others.trailing_zeros() as usize / 8;
        let before_first_other = (others >> 7).wrapping_sub(1) & !(others >> 7);
        *index += count;
        Some(Self {
            bytes: bytes & before_first_other,
            count,
        })
    }

    #[inline(always)]
    fn as_whole(&self) -> f64 {
        Self::join(self.bytes.wrapping_shl(64 - 8 * self.count as u32))
    }

    /// The value with zeros appended up to eight digits.
    #[inline(always)]
    fn as_eight_digits(&self) -> f64 {
        Self::join(self.bytes)
    }

    /// Joins digits into pairs, pairs into fours, and those into one number.
    #[inline(always)]
    fn join(digits: u64) -> f64 {
        let pairs = digits.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
        let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_ffff_0000_ffff;
        f64::from((fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32)
    }
}
