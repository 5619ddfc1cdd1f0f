//! A bucket queue for keys that never fall below the last one popped, as in Dijkstra's search.
//!
//! A key is filed under the highest digit in which it differs from the last one popped, and that
//! digit's value. When its bucket comes up, it is filed again under a lower digit. Digits are
//! wide, so within the statement's bounds most keys go straight to a bucket of equal keys.

const DIGIT_BITS: u32 = 12;
const BUCKETS: usize = 1 << DIGIT_BITS;
const NONE: u32 = u32::MAX;

/// A min-queue of `(key, item)`.
pub struct RadixHeap {
    floor: u64,
    /// One for each digit, the lowest first.
    levels: Vec<DigitBuckets>,
    nodes: Vec<HeapNode>,
    /// The first node that is not in use.
    free: u32,
}

/// The buckets of one digit, with two tiers of bits that find the first in use.
struct DigitBuckets {
    heads: Vec<u32>,
    in_use: [u64; BUCKETS / 64],
    words_in_use: u64,
}

/// A member of a linked list.
#[derive(Clone, Copy)]
struct HeapNode {
    key: u64,
    item: u32,
    next: u32,
}

impl RadixHeap {
    pub fn new() -> Self {
        let level = |_| DigitBuckets {
            heads: vec![0; BUCKETS],
            in_use: [0; BUCKETS / 64],
            words_in_use: 0,
        };
        Self {
            floor: 0,
            levels: (0..u64::BITS.div_ceil(DIGIT_BITS)).map(level).collect(),
            nodes: Vec::new(),
            free: NONE,
        }
    }

    #[inline(always)]
    pub fn push(&mut self, key: u64, item: u32) {
        let digit = ((key ^ self.floor) | 1).ilog2() / DIGIT_BITS;
        let bucket = (key >> (digit * DIGIT_BITS)) as usize % BUCKETS;
        let level = &mut self.levels[digit as usize];
        let was_in_use = level.in_use[bucket / 64] >> (bucket % 64) & 1 == 1;
        let next = std::hint::select_unpredictable(was_in_use, level.heads[bucket], NONE);
        level.in_use[bucket / 64] |= 1 << (bucket % 64);
        level.words_in_use |= 1 << (bucket / 64);

        let node = HeapNode { key, item, next };
        if let Some(vacant) = self.nodes.get_mut(self.free as usize) {
            level.heads[bucket] = self.free;
            self.free = std::mem::replace(vacant, node).next;
        } else {
            level.heads[bucket] = self.nodes.len() as u32;
            self.nodes.push(node);
        }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<(u64, u32)> {
        loop {
            let digit = self
                .levels
                .iter()
                .position(|level| level.words_in_use != 0)?;
            let (bucket, first) = self.take_first(digit);
            if digit == 0 {
                self.floor = first.key;
                return Some((first.key, first.item));
            }
            let shift = digit as u32 * DIGIT_BITS;
            self.floor = first.key >> shift << shift;
            self.push(first.key, first.item);
            while self.levels[digit].in_use[bucket / 64] >> (bucket % 64) & 1 == 1 {
                let (_, node) = self.take_first(digit);
                self.push(node.key, node.item);
            }
        }
    }

    /// Removes a node from the first bucket in use of a level that has one.
    #[inline(always)]
    fn take_first(&mut self, digit: usize) -> (usize, HeapNode) {
        let level = &mut self.levels[digit];
        let word = level.words_in_use.trailing_zeros() as usize;
        let bucket = 64 * word + level.in_use[word].trailing_zeros() as usize;
        let place = level.heads[bucket];
        let node = self.nodes[place as usize];
        level.heads[bucket] = node.next;
        level.in_use[word] ^= u64::from(node.next == NONE) << (bucket % 64);
        level.words_in_use ^= u64::from(level.in_use[word] == 0) << word;
        self.nodes[place as usize].next = std::mem::replace(&mut self.free, place);
        (bucket, node)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::solvers::generator::SeededRng;

    #[test]
    fn pops_as_a_sorted_set_does() {
        let mut rng = SeededRng::new(1);
        for widest in [0, 3, 1_000, 5_000, 1 << 30, 1 << 50] {
            let (mut heap, mut model, mut floor) = (RadixHeap::new(), BTreeSet::new(), 0);
            for item in 0..5_000 {
                if rng.one_in(2) {
                    let key = floor + rng.range(0..=widest);
                    heap.push(key, item);
                    model.insert((key, item));
                } else if let Some(popped) = heap.pop() {
                    floor = popped.0;
                    assert_eq!(model.first().map(|least| least.0), Some(floor));
                    assert!(model.remove(&popped));
                } else {
                    assert!(model.is_empty());
                }
            }
        }
    }
}
