//! The AVX-512 decoder: eight words at a time, without leaving the registers.
//!
//! For each block of 64 bytes, the places where words end are compressed into a list. A byte
//! permutation then brings the eight bytes before each end into a 64-bit lane of their own.

use std::arch::x86_64::*;
use std::array;
use std::mem::transmute;

use super::chunk::{BLANKS, Decoded, blocks};

/// Decodes `text`, unless it holds anything but blanks and words of up to 15 digits.
#[target_feature(enable = "popcnt,avx512f,avx512bw,avx512cd,avx512vbmi,avx512vbmi2")]
pub fn decode(text: &[u8], numbers: &mut [u64]) -> Option<Decoded> {
    let blanks = vector(array::from_fn(|byte| BLANKS[byte % 16]));
    let places = vector(array::from_fn(|byte| byte as u8));
    let lane_of_byte = vector(array::from_fn(|byte| byte as u8 / 8));
    // A permutation's indices run over the previous block and then this one.
    let last_eight = vector(array::from_fn(|byte| 56 + byte as u8 % 8));
    let eight = _mm512_set1_epi8(8);

    let mut decoded = Decoded::default();
    let mut previous = _mm512_set1_epi8(-1);
    let mut open_word = 0;
    let (whole, last) = blocks(text);
    for index in 0..=whole.len() {
        let bytes = vector(*whole.get(index).unwrap_or(&last));
        let values = _mm512_sub_epi8(bytes, _mm512_set1_epi8(b'0' as i8));
        let is_digit = _mm512_cmplt_epu8_mask(values, _mm512_set1_epi8(10));
        let is_blank = _mm512_cmpeq_epi8_mask(bytes, _mm512_shuffle_epi8(blanks, bytes));
        if is_digit | is_blank != u64::MAX {
            return None;
        }
        let is_line_break = _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(b'\n' as i8));
        decoded.line_breaks += u64::from(is_line_break.count_ones());

        let is_end = is_blank & (is_digit << 1 | open_word);
        let ends = _mm512_maskz_compress_epi8(is_end, places);
        let mut word_of_byte = lane_of_byte;
        let mut next = decoded.numbers;
        decoded.numbers += is_end.count_ones() as usize;
        while next < decoded.numbers {
            let low = _mm512_add_epi8(_mm512_permutexvar_epi8(word_of_byte, ends), last_eight);
            let (mut value, longer) = trailing(_mm512_permutex2var_epi8(previous, low, values));
            if longer != 0 {
                let high = _mm512_sub_epi8(low, eight);
                let (upper, longest) = trailing(_mm512_permutex2var_epi8(previous, high, values));
                let in_use = u8::MAX >> (next + 8).saturating_sub(decoded.numbers);
                if longer & longest & in_use != 0 {
                    return None;
                }
                let upper = _mm512_mul_epu32(upper, _mm512_set1_epi64(100_000_000));
                value = _mm512_mask_add_epi64(value, longer, value, upper);
            }
            numbers[next..next + 8].copy_from_slice(&lanes(value));
            word_of_byte = _mm512_add_epi8(word_of_byte, eight);
            next += 8;
        }
        previous = values;
        open_word = is_digit >> 63;
    }
    Some(decoded)
}

/// The number that the digits at the end of each lane spell, and the lanes that are all digits.
/// A digit is a byte from 0 to 9; a blank has its top bit set.
#[target_feature(enable = "avx512f,avx512bw,avx512cd")]
#[inline]
fn trailing(values: __m512i) -> (__m512i, u8) {
    let blanks = _mm512_and_si512(values, _mm512_set1_epi8(i8::MIN));
    let before_word = _mm512_srlv_epi64(_mm512_set1_epi8(-1), _mm512_lzcnt_epi64(blanks));
    let digits = _mm512_andnot_si512(before_word, values);
    let pairs = _mm512_maddubs_epi16(digits, _mm512_set1_epi16(1 << 8 | 10));
    let fours = _mm512_madd_epi16(pairs, _mm512_set1_epi32(1 << 16 | 100));
    let number = _mm512_add_epi64(
        _mm512_mul_epu32(fours, _mm512_set1_epi64(10_000)),
        _mm512_srli_epi64::<32>(fours),
    );
    (number, _mm512_testn_epi64_mask(blanks, blanks))
}

#[inline(always)]
fn vector(bytes: [u8; 64]) -> __m512i {
    // SAFETY: both types are 64 bytes of plain integers.
    unsafe { transmute(bytes) }
}

#[inline(always)]
fn lanes(vector: __m512i) -> [u64; 8] {
    // SAFETY: both types are 64 bytes of plain integers.
    unsafe { transmute(vector) }
}
