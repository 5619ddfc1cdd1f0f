//! Seeded random outputs, and a reader that gives them in random pieces.

use std::io::{self, Read};

use assize_fast::compare::HISTORY;
use chacha20::ChaCha8Rng;
use chacha20::rand_core::{Rng, SeedableRng};

use crate::problem::{Comparer, KattisFlags};

pub(super) struct TextRng(ChaCha8Rng);

impl TextRng {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn string(&mut self, alphabet: &[u8], longest: usize) -> Vec<u8> {
        let length = self.below(longest + 1);
        (0..length).map(|_| self.pick(alphabet)).collect()
    }

    pub fn comparer(&mut self) -> Comparer {
        let tolerances = [None, Some(0.0), Some(1e-6), Some(0.25)];
        match self.below(7) {
            0 => Comparer::Tokens,
            1 => Comparer::Lines,
            2 => Comparer::Exact,
            3 => Comparer::LineTokens,
            4 => Comparer::Float(self.pick(&[0.0, 1e-9, 1e-6, 0.25])),
            _ => Comparer::Kattis(KattisFlags {
                case_sensitive: self.one_in(2),
                space_change_sensitive: self.one_in(2),
                absolute_tolerance: self.pick(&tolerances),
                relative_tolerance: self.pick(&tolerances),
            }),
        }
    }

    /// Two spellings of a token that `comparer` is likely to take for the same.
    fn tokens(&mut self, comparer: Comparer, respell: bool) -> (Vec<u8>, Vec<u8>) {
        let (numbers, case) = match comparer {
            Comparer::Float(_) => (true, false),
            Comparer::Kattis(flags) => (flags.absolute_tolerance.is_some(), !flags.case_sensitive),
            _ => (false, false),
        };
        if self.one_in(2) {
            let longest = if self.one_in(300) { 6000 } else { 5 };
            let mut word = self.string(b"aBz7\xff\xc3\xa9\x1b", longest);
            word.push(b'k');
            let other = (respell && case).then(|| word.to_ascii_uppercase());
            return (word.clone(), other.unwrap_or(word));
        }
        let value = (self.below(1 << 20) as f64 - 1000.0) / self.pick(&[1.0, 8.0, 64.0]);
        let other = match self.below(4) {
            _ if !(respell && numbers) => format!("{value}"),
            0 => format!("{value:e}"),
            1 => format!("{value:+.6}"),
            _ => format!("{value:.*}", 6 + self.below(70)),
        };
        (format!("{value}").into(), other.into())
    }

    /// Two gaps that `comparer` takes for the same.
    fn gaps(&mut self, comparer: Comparer, respell: bool) -> (Vec<u8>, Vec<u8>) {
        let plain = self.pick(&[&b" "[..], b" ", b"\n", b"\n", b"\t ", b"\n\n", b"\n "]);
        let spell = |rng: &mut Self| {
            let longest = match rng.below(400) {
                0 => 6000,
                1..10 => 150,
                _ => 2,
            };
            match comparer {
                _ if !respell => plain.to_vec(),
                Comparer::Exact => plain.to_vec(),
                Comparer::Kattis(flags) if flags.space_change_sensitive => plain.to_vec(),
                Comparer::Lines if plain[0] != b'\n' => plain.to_vec(),
                Comparer::Lines => [&rng.string(b" \r\t", longest), plain].concat(),
                Comparer::LineTokens => [
                    &rng.string(b" \r\0", longest),
                    plain,
                    &rng.string(b" \0", 1),
                ]
                .concat(),
                _ => [plain, &rng.string(b" \r\n\x0b\x0c", longest)].concat(),
            }
        };
        (spell(self), spell(self))
    }

    /// Outputs that agree, and then perhaps a slip in one of them.
    pub fn outputs(&mut self, comparer: Comparer) -> [Vec<u8>; 2] {
        // A long common start makes the buffers move while the rest is compared.
        let start = match self.one_in(2) {
            true => {
                self.pick(&["12 345\n", "x ", "y"]).repeat(HISTORY)[..HISTORY].to_owned() + "\n"
            }
            false => String::new(),
        };
        let common = start.len();
        let mut sides = [start.clone(), start].map(String::into_bytes);
        let (rarity, most) = (self.pick(&[1, 1, 3, 500]), self.pick(&[4, 40, 400, 2500]));
        for _ in 0..self.below(most) {
            let respell = (self.one_in(rarity), self.one_in(rarity));
            for (wanted, got) in [
                self.tokens(comparer, respell.0),
                self.gaps(comparer, respell.1),
            ] {
                sides[0].extend(wanted);
                sides[1].extend(got);
            }
        }
        for _ in 0..self.below(3) {
            let side = &mut sides[self.below(2)];
            let place = common + self.below(side.len().max(common) - common + 1);
            let (place, byte) = (place.min(side.len()), self.pick(b"  \n\n\r\0a1.K"));
            match self.below(8) {
                0 => side.truncate(place),
                1 => side.truncate(side.trim_ascii_end().len()),
                2 => side.push(byte),
                3 | 4 if place < side.len() => drop(side.remove(place)),
                5 if place < side.len() => side[place] = byte,
                _ => side.insert(place, byte),
            }
        }
        sides
    }
}

/// Gives its bytes in pieces of random sizes, and is interrupted now and then.
pub(super) struct ChunkedReader<'a> {
    pub bytes: &'a [u8],
    pub largest: usize,
    pub rng: TextRng,
}

impl Read for ChunkedReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rng.one_in(50) {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let size = buffer.len().min(1 + self.rng.below(self.largest));
        self.bytes.read(&mut buffer[..size])
    }
}
