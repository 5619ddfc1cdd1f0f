//! One transporter's busy seconds.
//!
//! A set can hold ten million of them, and fresh memory costs more than decoding does. So
//! only the gaps between the seconds are kept, each in as few bytes as the widest needs.

use crate::simd::Simd;
use crate::solvers::field::LARGEST;

/// The busy seconds of one ship.
#[derive(Default)]
pub struct BusyTimes {
    first: Option<u64>,
    /// The bytes in each gap: 1, 2, 4 or 8.
    width: usize,
    /// The gaps from each second to the next, in little-endian order.
    gaps: Vec<u8>,
}

impl BusyTimes {
    /// Replaces them with `seconds`, which it sorts if they are out of order.
    pub fn set(&mut self, seconds: &mut [u64], simd: Simd) {
        simd.run(
            #[inline(always)]
            || {
                let mut bits = gap_bits(seconds);
                if bits > LARGEST {
                    seconds.sort_unstable();
                    bits = gap_bits(seconds);
                }
                self.first = seconds.first().copied();
                match bits {
                    0..=0xff => self.pack::<1>(seconds),
                    0x100..=0xffff => self.pack::<2>(seconds),
                    0x1_0000..=0xffff_ffff => self.pack::<4>(seconds),
                    _ => self.pack::<8>(seconds),
                }
            },
        );
    }

    /// The first second from `second` on that is not busy.
    pub fn first_free(&self, second: u64) -> u64 {
        match (self.first, self.width) {
            (None, _) => second,
            (Some(first), 1) => self.walk::<1>(first, second),
            (Some(first), 2) => self.walk::<2>(first, second),
            (Some(first), 4) => self.walk::<4>(first, second),
            (Some(first), _) => self.walk::<8>(first, second),
        }
    }

    #[inline(always)]
    fn pack<const WIDTH: usize>(&mut self, seconds: &[u64]) {
        let later = seconds.get(1..).unwrap_or_default();
        self.width = WIDTH;
        self.gaps.resize(later.len() * WIDTH, 0);
        let (gaps, _) = self.gaps.as_chunks_mut::<WIDTH>();
        for (gap, (earlier, later)) in gaps.iter_mut().zip(seconds.iter().zip(later)) {
            gap.copy_from_slice(&(later - earlier).to_le_bytes()[..WIDTH]);
        }
    }

    fn walk<const WIDTH: usize>(&self, first: u64, second: u64) -> u64 {
        let value = |gap: &[u8; WIDTH]| {
            let mut bytes = [0; 8];
            bytes[..WIDTH].copy_from_slice(gap);
            u64::from_le_bytes(bytes)
        };
        // `busy` is the last second walked over, and `free` the answer for those up to it.
        let mut busy = first;
        let mut free = second + u64::from(busy == second);
        for block in self.gaps.as_chunks::<WIDTH>().0.chunks(128) {
            if busy > free {
                break;
            }
            let span: u64 = block.iter().map(value).sum();
            if busy + span < free {
                busy += span;
            } else if busy + 1 == free && block.iter().map(value).max() == Some(1) {
                busy += span;
                free += span;
            } else {
                for gap in block {
                    busy += value(gap);
                    free += u64::from(busy == free);
                }
            }
        }
        free
    }
}

/// All the gaps' bits together. The top one is set if a second is below the one before it.
#[inline(always)]
fn gap_bits(seconds: &[u64]) -> u64 {
    let later = seconds.get(1..).unwrap_or_default();
    let pairs = seconds.iter().zip(later);
    pairs.fold(0, |bits, (&earlier, later)| {
        bits | later.wrapping_sub(earlier)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solvers::generator::SeededRng;

    #[test]
    fn the_first_free_second_is_that_of_a_plain_list() {
        let mut rng = SeededRng::new(1);
        let mut busy = BusyTimes::default();
        for _ in 0..400 {
            let leap = rng.pick(&[2, 255, 256, 65_535, 65_536, (1 << 32) - 1, 1 << 32]);
            let rarity = rng.pick(&[2, 300]);
            let mut seconds = vec![rng.range(0..=3)];
            for last in 0..rng.range(0..=600) as usize {
                let gap = if rng.one_in(rarity) {
                    rng.pick(&[0, leap])
                } else {
                    1
                };
                seconds.push(seconds[last] + gap);
            }
            let asked = (rng.pick(&seconds) + rng.range(0..=2)).saturating_sub(1);
            let expected = (asked..).find(|second| !seconds.contains(second));
            if rng.one_in(3) {
                rng.shuffle(&mut seconds);
            }
            for simd in Simd::supported() {
                busy.set(&mut seconds.clone(), simd);
                assert_eq!(Some(busy.first_free(asked)), expected, "{simd:?}");
            }
        }
    }
}
