//! The AVX2 decoder: one pass lists where the words end, and a second decodes four at a time.

use std::arch::x86_64::*;
use std::array;
use std::mem::transmute;

use super::chunk::{BLANKS, Decoded, MARGIN, blocks};

/// Decodes `text`, unless it holds anything but blanks and words of up to 15 digits.
#[target_feature(enable = "avx2,bmi1,popcnt")]
pub fn decode(text: &[u8], numbers: &mut [u64]) -> Option<Decoded> {
    let decoded = list_ends(text, numbers)?;
    // Lanes past the last word decode the opening blanks.
    numbers[decoded.numbers..][..4].fill(MARGIN as u64);
    let (groups, _) = numbers[..decoded.numbers.next_multiple_of(4)].as_chunks_mut::<4>();
    for group in groups {
        let (mut value, longer) = trailing(eight_bytes(text, group, 8));
        if _mm256_testz_si256(longer, longer) == 0 {
            let (upper, longest) = trailing(eight_bytes(text, group, 16));
            if _mm256_testz_si256(longer, longest) == 0 {
                return None;
            }
            let upper = _mm256_mul_epu32(upper, _mm256_set1_epi64x(100_000_000));
            value = _mm256_add_epi64(value, _mm256_and_si256(upper, longer));
        }
        *group = lanes(value);
    }
    Some(decoded)
}

/// Writes the place after each word to `ends`, unless a byte is neither a digit nor a blank.
#[target_feature(enable = "avx2,bmi1,popcnt")]
fn list_ends(text: &[u8], ends: &mut [u64]) -> Option<Decoded> {
    let blanks = vector(array::from_fn(|byte| BLANKS[byte % 16]));
    let splat = |byte: u8| _mm256_set1_epi8(byte as i8);
    let bits = |bytes: __m256i| u64::from(_mm256_movemask_epi8(bytes) as u32);

    let mut decoded = Decoded::default();
    let mut open_word = 0;
    let (whole, last) = blocks(text);
    for index in 0..=whole.len() {
        let (halves, _) = whole.get(index).unwrap_or(&last).as_chunks::<32>();
        let (mut is_digit, mut is_blank, mut is_line_break) = (0, 0, 0);
        for (half, shift) in [(halves[0], 0), (halves[1], 32)] {
            let bytes = vector(half);
            let values = _mm256_sub_epi8(bytes, splat(b'0'));
            is_digit |= bits(_mm256_cmpeq_epi8(values, _mm256_min_epu8(values, splat(9)))) << shift;
            is_blank |= bits(_mm256_cmpeq_epi8(bytes, _mm256_shuffle_epi8(blanks, bytes))) << shift;
            is_line_break |= bits(_mm256_cmpeq_epi8(bytes, splat(b'\n'))) << shift;
        }
        if is_digit | is_blank != u64::MAX {
            return None;
        }
        decoded.line_breaks += u64::from(is_line_break.count_ones());

        let mut is_end = is_blank & (is_digit << 1 | open_word);
        let mut next = decoded.numbers;
        decoded.numbers += is_end.count_ones() as usize;
        // Writing a few places too many costs less than a branch for each.
        while is_end != 0 {
            for end in &mut ends[next..next + 6] {
                *end = 64 * index as u64 + u64::from(is_end.trailing_zeros());
                is_end &= is_end.wrapping_sub(1);
            }
            next += 6;
        }
        open_word = is_digit >> 63;
    }
    Some(decoded)
}

/// In each lane, the eight bytes that start `back` bytes before one of `ends`.
#[inline(always)]
fn eight_bytes(text: &[u8], ends: &[u64; 4], back: usize) -> __m256i {
    let mut lanes = [[0_u8; 8]; 4];
    for (lane, &end) in lanes.iter_mut().zip(ends) {
        let start = end as usize - back;
        lane.copy_from_slice(&text[start..start + 8]);
    }
    // SAFETY: both types are 32 bytes of plain integers.
    unsafe { transmute(lanes) }
}

/// The number that the digits at the end of each lane spell, and the lanes that are all digits.
#[target_feature(enable = "avx2")]
#[inline]
fn trailing(bytes: __m256i) -> (__m256i, __m256i) {
    let zero = _mm256_set1_epi8(b'0' as i8);
    let mut before_word = _mm256_cmpgt_epi8(zero, bytes);
    before_word = _mm256_or_si256(before_word, _mm256_srli_epi64::<8>(before_word));
    before_word = _mm256_or_si256(before_word, _mm256_srli_epi64::<16>(before_word));
    before_word = _mm256_or_si256(before_word, _mm256_srli_epi64::<32>(before_word));
    let digits = _mm256_andnot_si256(before_word, _mm256_sub_epi8(bytes, zero));
    let pairs = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(1 << 8 | 10));
    let fours = _mm256_madd_epi16(pairs, _mm256_set1_epi32(1 << 16 | 100));
    let number = _mm256_add_epi64(
        _mm256_mul_epu32(fours, _mm256_set1_epi64x(10_000)),
        _mm256_srli_epi64::<32>(fours),
    );
    let all_digits = _mm256_cmpeq_epi64(before_word, _mm256_setzero_si256());
    (number, all_digits)
}

#[inline(always)]
fn vector(bytes: [u8; 32]) -> __m256i {
    // SAFETY: both types are 32 bytes of plain integers.
    unsafe { transmute(bytes) }
}

#[inline(always)]
fn lanes(vector: __m256i) -> [u64; 4] {
    // SAFETY: both types are 32 bytes of plain integers.
    unsafe { transmute(vector) }
}
