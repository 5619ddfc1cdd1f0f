//! Passes in bulk over text that differs only in spacing or case.
//!
//! Idea: copy a stretch of each side without the whitespace that does not count, compare
//! the copies, and map the end of their common start back to the originals.

use super::case::CaseFolding;
use super::lanes::{BLOCK, BlockLoop, BlockOps};
use super::rules::{ComparerRules, Spacing};

/// The most bytes that one round copies from a side, give or take a block.
const ROUND: usize = 4096;

#[derive(Default)]
pub struct SqueezeBuffers {
    expected: Squeezed,
    actual: Squeezed,
}

/// Yields how many bytes of each side were found to agree.
pub(super) struct SkipAgreeingText<'a> {
    pub rules: &'a ComparerRules,
    pub expected: &'a [u8],
    pub actual: &'a [u8],
    /// Whether both sides follow a byte of a token.
    pub in_token: bool,
    pub squeezed: &'a mut SqueezeBuffers,
}

impl BlockLoop for SkipAgreeingText<'_> {
    type Output = (usize, usize);

    #[inline(always)]
    fn run(self, lanes: impl BlockOps) -> (usize, usize) {
        // Each arm gets a loop of its own, with no tests of the rules in it.
        match (self.rules.spacing, self.rules.nul_is_blank) {
            (Spacing::Free, false) => self.run_with(lanes, Spacing::Free, false),
            (Spacing::Lines, false) => self.run_with(lanes, Spacing::Lines, false),
            (spacing, nul_is_blank) => self.run_with(lanes, spacing, nul_is_blank),
        }
    }
}

impl SkipAgreeingText<'_> {
    #[inline(always)]
    fn run_with(
        self,
        lanes: impl BlockOps,
        spacing: Spacing,
        nul_is_blank: bool,
    ) -> (usize, usize) {
        let rules = &ComparerRules {
            spacing,
            nul_is_blank,
            ..*self.rules
        };
        let SqueezeBuffers { expected, actual } = self.squeezed;
        let (mut passed, mut in_token) = ((0, 0), self.in_token);
        // Rounds start small, so that little is wasted when a real difference is near.
        let mut wanted = BLOCK / 2;
        loop {
            let rest = (&self.expected[passed.0..], &self.actual[passed.1..]);
            if rest.0.len().min(rest.1.len()) < BLOCK {
                return passed;
            }
            let copies = (
                expected.fill(lanes, rules, rest.0, in_token, wanted),
                actual.fill(lanes, rules, rest.1, in_token, wanted),
            );
            let common = common_start(copies.0, copies.1);
            let Some(last) = common.checked_sub(1) else {
                return passed;
            };
            in_token = !rules.is_space(copies.0[last]);
            let step = (expected.source(last) + 1, actual.source(last) + 1);
            passed = (passed.0 + step.0, passed.1 + step.1);
            let identical_again = wanted == ROUND && rest.0[..step.0] == rest.1[..step.1];
            if common < wanted || identical_again {
                return passed;
            }
            wanted = ROUND.min(wanted * 4);
        }
    }
}

/// A copy of some text without the whitespace that does not count.
#[derive(Default)]
struct Squeezed {
    bytes: Vec<u8>,
    blocks: Vec<BlockMapping>,
}

/// What one block of the text gave to the copy.
struct BlockMapping {
    source: u32,
    copy: u32,
    keep: u64,
}

impl Squeezed {
    /// Copies from the start of `text` until the copy has `wanted` bytes, or until less
    /// than a block is left, or until a whole block is blank.
    #[inline(always)]
    fn fill(
        &mut self,
        lanes: impl BlockOps,
        rules: &ComparerRules,
        text: &[u8],
        in_token: bool,
        wanted: usize,
    ) -> &[u8] {
        self.bytes.resize(ROUND + BLOCK, 0);
        self.blocks.clear();
        let bytes = self.bytes.as_mut_slice();
        let (spacing, nul_is_blank) = (rules.spacing, rules.nul_is_blank);
        let (mut source, mut copy, mut after_space) = (0, 0, u64::from(!in_token));
        while copy < wanted
            && let Some(block) = text[source..].first_chunk()
            && let Some(packed) = bytes[copy..].first_chunk_mut()
        {
            let masks = lanes.classify(block, nul_is_blank);
            let (spaces, breaks) = (masks.spaces, masks.line_breaks);
            let blanks = spaces & !breaks;
            let repeated = spaces & (spaces << 1 | after_space);
            let (drop, flatten, length) = match spacing {
                Spacing::Free => (repeated, spaces, BLOCK),
                Spacing::Exact => (0, 0, BLOCK),
                Spacing::Lines | Spacing::LineBreaks => {
                    let next = text.get(source + BLOCK).copied().unwrap_or(b' ');
                    let before_break = breaks >> 1 | u64::from(next == b'\n') << (BLOCK - 1);
                    let (mut drop, mut length) = (runs_up_to(blanks, before_break), BLOCK);
                    // Whether a run of blanks across the edge ends a line is left to the next block.
                    if blanks >> (BLOCK - 1) & u64::from(rules.is_blank(next)) != 0 {
                        std::hint::cold_path();
                        length -= blanks.leading_ones() as usize;
                        if length == 0 {
                            break;
                        }
                        drop |= u64::MAX << length;
                    }
                    match spacing {
                        Spacing::Lines => (drop, 0, length),
                        _ => (drop | (repeated & blanks), blanks, length),
                    }
                }
            };
            lanes.pack(block, !drop, flatten, packed);
            self.blocks.push(BlockMapping {
                source: source as u32,
                copy: copy as u32,
                keep: !drop,
            });
            after_space = spaces >> (length - 1) & 1;
            source += length;
            copy += drop.count_zeros() as usize;
        }
        if rules.case != CaseFolding::Off {
            bytes[..copy].make_ascii_lowercase();
        }
        &bytes[..copy]
    }

    /// The index in the text of the copy's byte at `index`.
    #[inline(always)]
    fn source(&self, index: usize) -> usize {
        let index = index as u32;
        let block = &self.blocks[self.blocks.partition_point(|block| block.copy <= index) - 1];
        let keep = (block.copy..index).fold(block.keep, |keep, _| keep & (keep - 1));
        (block.source + keep.trailing_zeros()) as usize
    }
}

/// The runs of bits in `members` that end at a bit of `ends`.
#[inline(always)]
fn runs_up_to(members: u64, ends: u64) -> u64 {
    let (mut run, mut front) = (0, members & ends);
    while front != 0 {
        run |= front;
        front = members & front >> 1;
    }
    run
}

/// How many bytes at the start of two slices are the same.
#[inline]
pub(super) fn common_start(left: &[u8], right: &[u8]) -> usize {
    /// Long enough to be worth a call of `memcmp`.
    const STRIDE: usize = 512;
    let length = left.len().min(right.len());
    let mut start = 0;
    while start + STRIDE <= length && left[start..][..STRIDE] == right[start..][..STRIDE] {
        start += STRIDE;
    }
    while let Some((left, right)) = left[start..]
        .first_chunk()
        .zip(right[start..].first_chunk())
    {
        let differing = u64::from_le_bytes(*left) ^ u64::from_le_bytes(*right);
        if differing != 0 {
            return start + differing.trailing_zeros() as usize / 8;
        }
        start += 8;
    }
    (start..length)
        .find(|&index| left[index] != right[index])
        .unwrap_or(length)
}
