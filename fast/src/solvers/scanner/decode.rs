//! Turning one chunk of text into numbers.
//!
//! The vector decoders take only blanks and words of up to 15 digits, and decline a chunk with
//! anything else. The portable decoder takes everything, so it alone decides what is an error.

use super::chunk::Decoded;
use crate::simd::Simd;
use crate::solvers::field::LARGEST;

/// The most bytes in a number, leading zeros included.
pub const LONGEST_WORD: usize = 40;

/// How long `numbers` must be for a text of this length: decoders write whole vectors.
pub const fn room_for(text_bytes: usize) -> usize {
    text_bytes / 2 + 8
}

/// Decodes `text`, which starts with `MARGIN` blanks and ends with one, into `numbers`.
pub fn decode(simd: Simd, text: &[u8], numbers: &mut [u64]) -> Decoded {
    vector(simd, text, numbers).unwrap_or_else(|| portable(text, numbers))
}

/// The vector decoder's result, if `simd` has one and it takes this text.
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub fn vector(simd: Simd, text: &[u8], numbers: &mut [u64]) -> Option<Decoded> {
    match simd {
        Simd::Portable => None,
        // SAFETY: a `Simd` holds this level only if the CPU has the decoder's features.
        #[cfg(target_arch = "x86_64")]
        Simd::Avx2(_) => unsafe { super::avx2::decode(text, numbers) },
        // SAFETY: a `Simd` holds this level only if the CPU has the decoder's features.
        #[cfg(target_arch = "x86_64")]
        Simd::Avx512(_) => unsafe { super::avx512::decode(text, numbers) },
    }
}

pub fn portable(text: &[u8], numbers: &mut [u64]) -> Decoded {
    let mut decoded = Decoded::default();
    let mut rest = text;
    while let Some(&byte) = rest.first() {
        if is_blank(byte) {
            decoded.line_breaks += u64::from(byte == b'\n');
            rest = &rest[1..];
        } else if let Some((value, length)) = short_number(rest).or_else(|| any_number(rest)) {
            numbers[decoded.numbers] = value;
            decoded.numbers += 1;
            rest = &rest[length..];
        } else {
            decoded.stuck = true;
            break;
        }
    }
    decoded
}

/// The value and length of the first word, if it has at most seven digits. All eight bytes are
/// worked on in one register, so no branch depends on the length.
#[inline]
fn short_number(text: &[u8]) -> Option<(u64, usize)> {
    const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    let bytes = text.first_chunk::<8>()?;
    let digits = u64::from_le_bytes(*bytes) ^ (EACH_BYTE * u64::from(b'0'));
    let past_nine = (digits.wrapping_add(EACH_BYTE * (0x80 - 10)) | digits) & (EACH_BYTE * 0x80);
    let length = past_nine.trailing_zeros() as usize / 8;
    if length == 0 || !is_blank(*bytes.get(length)?) {
        return None;
    }
    let digits = digits << (64 - 8 * length);
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some(((fours & 0xffff) * 10_000 + (fours >> 32), length))
}

/// The value and length of the first word, if it is a number.
fn any_number(text: &[u8]) -> Option<(u64, usize)> {
    let mut value = 0_u64;
    for (length, &byte) in text.iter().enumerate().take(LONGEST_WORD + 1) {
        if !byte.is_ascii_digit() {
            return (is_blank(byte) && value <= LARGEST).then_some((value, length));
        }
        value = value.checked_mul(10)?.checked_add(u64::from(byte - b'0'))?;
    }
    None
}

/// Whether C's `isspace` holds.
#[inline]
pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

pub fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| is_blank(byte))
        .filter(|word| !word.is_empty())
}
