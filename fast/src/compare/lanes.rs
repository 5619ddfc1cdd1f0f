//! The two steps that work on 64 bytes at once, for each kind of processor.
//!
//! A mask has one bit for each byte of a block, the first byte in the lowest bit.

use super::rules::is_space;
use crate::simd::Simd;

pub const BLOCK: usize = 64;

pub type Block = [u8; BLOCK];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ByteMasks {
    /// The bytes that separate tokens, line breaks included.
    pub spaces: u64,
    pub line_breaks: u64,
}

pub trait BlockOps: Copy {
    fn classify(self, block: &Block, nul_is_blank: bool) -> ByteMasks;

    /// Writes the bytes in `keep` to the start of `packed`, those in `flatten` as spaces.
    /// The rest of `packed` is left in any state.
    fn pack(self, block: &Block, keep: u64, flatten: u64, packed: &mut Block);
}

/// A loop over blocks. Its `run` is `#[inline(always)]`, so that it is compiled anew
/// with the instructions of each processor.
pub trait BlockLoop: Sized {
    type Output;

    fn run(self, lanes: impl BlockOps) -> Self::Output;

    fn run_with(self, simd: Simd) -> Self::Output {
        match simd {
            Simd::Portable => self.run(Portable),
            #[cfg(target_arch = "x86_64")]
            Simd::Avx2(found) => found.run(
                #[inline(always)]
                || self.run(found),
            ),
            #[cfg(target_arch = "x86_64")]
            Simd::Avx512(found) => found.run(
                #[inline(always)]
                || self.run(found),
            ),
        }
    }
}

#[derive(Clone, Copy)]
struct Portable;

impl Portable {
    #[inline(always)]
    fn mask(block: &Block, belongs: impl Fn(u8) -> bool) -> u64 {
        let mut flags = [0; BLOCK];
        for (flag, &byte) in flags.iter_mut().zip(block) {
            *flag = u8::from(belongs(byte));
        }
        // The product gathers the low bits of eight bytes in its top byte.
        let gather = |word| u64::from_le_bytes(word).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        let words = flags.as_chunks::<8>().0.iter().rev();
        words.fold(0, |mask, &word| mask << 8 | gather(word))
    }
}

impl BlockOps for Portable {
    #[inline(always)]
    fn classify(self, block: &Block, nul_is_blank: bool) -> ByteMasks {
        ByteMasks {
            spaces: Self::mask(block, |byte| is_space(byte, nul_is_blank)),
            line_breaks: Self::mask(block, |byte| byte == b'\n'),
        }
    }

    #[inline(always)]
    fn pack(self, block: &Block, mut keep: u64, mut flatten: u64, packed: &mut Block) {
        let mut block = *block;
        while flatten != 0 {
            block[flatten.trailing_zeros() as usize] = b' ';
            flatten &= flatten - 1;
        }
        for slot in &mut packed[..keep.count_ones() as usize] {
            *slot = block[keep.trailing_zeros() as usize % BLOCK];
            keep &= keep - 1;
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{BLOCK, Block, BlockOps, ByteMasks};
    use crate::simd::{Avx2, Avx512};

    /// One more byte that separates tokens: NUL if that is blank, or else the space again.
    #[inline(always)]
    fn extra_space(nul_is_blank: bool) -> i8 {
        if nul_is_blank { 0 } else { b' ' as i8 }
    }

    /// For each mask of eight bits, the indices of those that are set.
    static SET_BITS: [[u8; 8]; 256] = {
        let mut table = [[0; 8]; 256];
        let mut mask = 0;
        while mask < 256 {
            let (mut rest, mut count) = (mask, 0);
            while rest != 0 {
                table[mask][count] = rest.trailing_zeros() as u8;
                (rest, count) = (rest & (rest - 1), count + 1);
            }
            mask += 1;
        }
        table
    };

    impl BlockOps for Avx2 {
        #[inline(always)]
        fn classify(self, block: &Block, nul_is_blank: bool) -> ByteMasks {
            let (mut spaces, mut line_breaks) = (0, 0);
            for start in [0, 32] {
                // SAFETY: `self` proves AVX2, and the load takes one half of the block.
                unsafe {
                    let bytes = _mm256_loadu_si256(block.as_ptr().add(start).cast());
                    let past_tab = _mm256_sub_epi8(bytes, _mm256_set1_epi8(b'\t' as i8));
                    let capped = _mm256_min_epu8(past_tab, _mm256_set1_epi8(4));
                    let control = _mm256_cmpeq_epi8(past_tab, capped);
                    let plain = _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(b' ' as i8));
                    let extra = _mm256_set1_epi8(extra_space(nul_is_blank));
                    let any = _mm256_or_si256(control, plain);
                    let any = _mm256_or_si256(any, _mm256_cmpeq_epi8(bytes, extra));
                    let breaks = _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(b'\n' as i8));
                    spaces |= u64::from(_mm256_movemask_epi8(any) as u32) << start;
                    line_breaks |= u64::from(_mm256_movemask_epi8(breaks) as u32) << start;
                }
            }
            ByteMasks {
                spaces,
                line_breaks,
            }
        }

        #[inline(always)]
        fn pack(self, block: &Block, keep: u64, flatten: u64, packed: &mut Block) {
            const EACH_BYTE: i64 = 0x0101_0101_0101_0101;
            let mut flat = [0u8; BLOCK];
            for start in [0, 32] {
                // SAFETY: `self` proves AVX2; the load and the store take one half of a block.
                unsafe {
                    let bytes = _mm256_loadu_si256(block.as_ptr().add(start).cast());
                    let mask = _mm256_set1_epi32((flatten >> start) as i32);
                    let owner = _mm256_setr_epi64x(0, EACH_BYTE, 2 * EACH_BYTE, 3 * EACH_BYTE);
                    let bit = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
                    let own_bit = _mm256_and_si256(_mm256_shuffle_epi8(mask, owner), bit);
                    let chosen = _mm256_cmpeq_epi8(own_bit, bit);
                    let bytes = _mm256_blendv_epi8(bytes, _mm256_set1_epi8(b' ' as i8), chosen);
                    _mm256_storeu_si256(flat.as_mut_ptr().add(start).cast(), bytes);
                }
            }
            let mut count = 0;
            for (word, mask) in flat.as_chunks::<8>().0.iter().zip(keep.to_le_bytes()) {
                // SAFETY: `self` proves AVX2. Each load takes an array of eight bytes, and
                // seven words came before at most, so the store ends within `packed`.
                unsafe {
                    let order = _mm_loadl_epi64(SET_BITS[usize::from(mask)].as_ptr().cast());
                    let kept = _mm_shuffle_epi8(_mm_loadl_epi64(word.as_ptr().cast()), order);
                    _mm_storel_epi64(packed.as_mut_ptr().add(count).cast(), kept);
                }
                count += mask.count_ones() as usize;
            }
        }
    }

    impl BlockOps for Avx512 {
        #[inline(always)]
        fn classify(self, block: &Block, nul_is_blank: bool) -> ByteMasks {
            // SAFETY: `self` proves AVX-512, and the load takes exactly the block.
            unsafe {
                let bytes = _mm512_loadu_si512(block.as_ptr().cast());
                let past_tab = _mm512_sub_epi8(bytes, _mm512_set1_epi8(b'\t' as i8));
                let extra = _mm512_set1_epi8(extra_space(nul_is_blank));
                ByteMasks {
                    spaces: _mm512_cmple_epu8_mask(past_tab, _mm512_set1_epi8(4))
                        | _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(b' ' as i8))
                        | _mm512_cmpeq_epi8_mask(bytes, extra),
                    line_breaks: _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(b'\n' as i8)),
                }
            }
        }

        #[inline(always)]
        fn pack(self, block: &Block, keep: u64, flatten: u64, packed: &mut Block) {
            // SAFETY: `self` proves VBMI2; the load and the store take exactly one block.
            unsafe {
                let bytes = _mm512_loadu_si512(block.as_ptr().cast());
                let flat = _mm512_mask_blend_epi8(flatten, bytes, _mm512_set1_epi8(b' ' as i8));
                let kept = _mm512_maskz_compress_epi8(keep, flat);
                _mm512_storeu_si512(packed.as_mut_ptr().cast(), kept);
            }
        }
    }
}
