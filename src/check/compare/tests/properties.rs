//! Seeded random outputs: the comparers against their models, and each processor's
//! instructions against the portable ones.

use std::cell::LazyCell;
use std::io::{self, Read};

use assize_fast::compare::lanes::{Block, BlockLoop, BlockOps, ByteMasks};
use assize_fast::compare::stock::StockChecker;
use assize_fast::compare::{Buffers, HISTORY, OnlyDifference, numbers};
use assize_fast::simd::Simd;
use chacha20::ChaCha8Rng;
use chacha20::rand_core::{Rng, SeedableRng};

use crate::check::compare::{compare, model};
use crate::problem::{Comparer, KattisFlags, Side};

struct TextRng(ChaCha8Rng);

impl TextRng {
    fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn string(&mut self, alphabet: &[u8], longest: usize) -> Vec<u8> {
        let length = self.below(longest + 1);
        (0..length).map(|_| self.pick(alphabet)).collect()
    }

    fn comparer(&mut self) -> Comparer {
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
    fn outputs(&mut self, comparer: Comparer) -> [Vec<u8>; 2] {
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
struct ChunkedReader<'a> {
    bytes: &'a [u8],
    largest: usize,
    rng: TextRng,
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

/// Checks the verdict against the model, and that neither the sizes of reads and buffers
/// nor the processor changes a word of the report. Returns whether the output is right.
fn check(
    rng: &mut TextRng,
    buffers: &mut Buffers,
    comparer: Comparer,
    ignore_case: bool,
    sides: [&[u8]; 2],
) -> bool {
    let [expected, actual] = sides;
    let case = || {
        let [expected, actual] = sides.map(|side| side.escape_ascii());
        format!("{comparer:?} {ignore_case}\nexpected \"{expected}\"\nactual \"{actual}\"")
    };
    let found = compare(
        comparer,
        ignore_case,
        &mut &*expected,
        &mut &*actual,
        buffers,
    )
    .unwrap();
    let folded = LazyCell::new(|| sides.map(model::folded));
    let [wanted, got] = match ignore_case {
        true => [&folded[0][..], &folded[1]],
        false => sides,
    };
    let right = model::accepts(comparer, wanted, got);
    assert_eq!(found.is_none(), right, "{found:?} {}", case());
    for simd in Simd::supported() {
        let [mut expected, mut actual] = sides.map(|bytes| ChunkedReader {
            bytes,
            largest: rng.pick(&[3, 200, 100_000]),
            rng: TextRng::new(rng.0.next_u64()),
        });
        let buffers = &mut Buffers::new(rng.pick(&[7, 100, 1000, 20_000]), simd);
        let again = compare(comparer, ignore_case, &mut expected, &mut actual, buffers).unwrap();
        assert_eq!(again, found, "{simd:?} {}", case());
        assert!(expected.bytes.is_empty() && actual.bytes.is_empty());
    }
    let Some(found) = found else { return true };

    let only = if model::tokens_agree(comparer, wanted, got) {
        Some(OnlyDifference::Whitespace)
    } else if !model::tokens_agree(comparer, &folded[0], &folded[1]) {
        None
    } else if model::accepts(comparer, &folded[0], &folded[1]) {
        Some(OnlyDifference::Case)
    } else {
        Some(OnlyDifference::WhitespaceAndCase)
    };
    assert_eq!(found.only, only, "{}", case());
    let lines = &found.diff.as_ref().unwrap().lines;
    assert!(found.message.chars().count() < 250 && lines.len() <= 20);
    assert!(
        lines.iter().any(|line| line.side != Side::Both),
        "{found:?} {}",
        case()
    );
    for text in lines.iter().map(|line| &line.text).chain([&found.message]) {
        assert!(!text.contains(char::is_control), "{text:?}");
    }
    assert!(lines.iter().all(|line| line.text.chars().count() < 125));
    false
}

#[test]
fn long_outputs_get_the_models_verdict_however_they_arrive() {
    let (mut rng, mut buffers) = (TextRng::new(1), Buffers::default());
    let mut verdicts = [0; 2];
    for _ in 0..2500 {
        let comparer = rng.comparer();
        let [expected, actual] = rng.outputs(comparer);
        let right = check(
            &mut rng,
            &mut buffers,
            comparer,
            false,
            [&expected, &actual],
        );
        verdicts[usize::from(right)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 800), "{verdicts:?}");
}

#[test]
fn short_strings_of_awkward_bytes_get_the_models_verdict() {
    let (mut rng, mut buffers) = (TextRng::new(2), Buffers::default());
    for _ in 0..20_000 {
        let alphabet = rng.pick(&[&b"a \n"[..], b"aA \n\r\0\x0b", b"01.e-+ ", b"0x1p."]);
        let (expected, actual) = (rng.string(alphabet, 5), rng.string(alphabet, 5));
        let comparer = rng.comparer();
        check(
            &mut rng,
            &mut buffers,
            comparer,
            false,
            [&expected, &actual],
        );
    }
}

#[test]
fn letters_of_either_case_get_the_models_verdict() {
    const LETTERS: &[&[&str]] = &[
        &["k", "K", "\u{212a}"],
        &["é", "É"],
        &["σ", "ς", "Σ"],
        &["р", "Р"],
        &["ⱥ", "Ⱥ"],
        &["𐐨", "𐐀"],
        &["語"],
        &["1"],
        &["e", "E"],
        &[" "],
        &["\n", "\n", "\n", " \n"],
    ];
    let (mut rng, mut buffers) = (TextRng::new(7), Buffers::default());
    let mut verdicts = [0; 2];
    for _ in 0..3000 {
        let (mut sides, longest) = ([Vec::new(), Vec::new()], rng.pick(&[3, 30, 300]));
        for _ in 0..rng.below(longest) {
            let (forms, count) = (rng.pick(LETTERS), rng.pick(&[1, 1, 1, 1, 1, 2, 40]));
            for side in &mut sides {
                side.extend(rng.pick(forms).repeat(count).bytes());
            }
        }
        if rng.one_in(2) {
            let side = &mut sides[rng.below(2)];
            let place = rng.below(side.len() + 1);
            side.insert(place, rng.pick(b"\xc3\xa9\x80\xd0 k"));
        }
        let comparer = rng.comparer();
        let ignore_case = comparer != Comparer::Exact && !rng.one_in(4);
        let sides = [&sides[0][..], &sides[1]];
        verdicts[usize::from(check(&mut rng, &mut buffers, comparer, ignore_case, sides))] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 600), "{verdicts:?}");
}

#[test]
fn a_stock_checker_says_the_same_however_the_output_arrives() {
    let (mut rng, mut buffers) = (TextRng::new(8), Buffers::default());
    let mut outcomes = [0; 3];
    for _ in 0..4000 {
        let checker = &StockChecker::ALL[rng.below(StockChecker::ALL.len())];
        let (comparer, ignore_case) = (Comparer::Stock(checker), rng.one_in(3));
        let token = rng.pick(&["7", "-123456789012", "yes", "0.5e1", "é"]);
        let (mut sides, most) = ([Vec::new(), Vec::new()], rng.pick(&[1, 3, 60]));
        for number in 1..=1 + rng.below(most) {
            for side in &mut sides {
                if checker.name.starts_with("case") {
                    side.extend(format!("Case {number}: ").bytes());
                }
                side.extend([token, rng.pick(&["\n", "\r\n"])].concat().bytes());
            }
        }
        for _ in 0..rng.below(3) {
            let side = &mut sides[rng.below(2)];
            side.insert(rng.below(side.len() + 1), rng.pick(b" \n\r\0\x0b0x\x1b"));
        }
        let [expected, actual] = [&sides[0][..], &sides[1]];
        let whole = compare(
            comparer,
            ignore_case,
            &mut &*expected,
            &mut &*actual,
            &mut buffers,
        );
        let [mut expected, mut actual] = [expected, actual].map(|bytes| ChunkedReader {
            bytes,
            largest: rng.pick(&[1, 3, 200]),
            rng: TextRng::new(rng.0.next_u64()),
        });
        let small = &mut Buffers::new(7, Simd::best());
        let in_pieces = compare(comparer, ignore_case, &mut expected, &mut actual, small);
        assert_eq!(format!("{in_pieces:?}"), format!("{whole:?}"), "{sides:?}");
        assert!(expected.bytes.is_empty() && actual.bytes.is_empty());
        outcomes[match whole {
            Ok(None) => 0,
            Ok(Some(found)) => {
                assert!(!found.message.contains(char::is_control), "{found:?}");
                1
            }
            Err(_) => 2,
        }] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 400), "{outcomes:?}");
}

#[test]
fn the_message_has_the_place_of_the_first_wrong_token() {
    let (mut rng, mut buffers) = (TextRng::new(3), Buffers::new(500, Simd::best()));
    let mut checked = 0;
    for _ in 0..1000 {
        let comparer = rng.pick(&[Comparer::Tokens, Comparer::Float(1e-6)]);
        let [expected, actual] = rng.outputs(comparer);
        let lines = (1..).zip(actual.split(|&byte| byte == b'\n'));
        let mut places = lines.flat_map(|(line, text)| {
            let words = text.split(|byte| b" \t\r\x0b\x0c".contains(byte));
            (1..=words.filter(|word| !word.is_empty()).count()).map(move |token| match token {
                1 => format!("line {line}: "),
                _ => format!("line {line}, token {token}: "),
            })
        });
        let wrong = model::first_wrong_token(comparer, &expected, &actual);
        if let Some(place) = wrong.and_then(|index| places.nth(index)) {
            let found = compare(
                comparer,
                false,
                &mut &*expected,
                &mut &*actual,
                &mut buffers,
            );
            let message = found.unwrap().unwrap().message;
            assert!(message.starts_with(&place), "{message} is not at {place}");
            checked += 1;
        }
    }
    assert!(checked > 200, "{checked}");
}

#[test]
fn errors_at_the_edge_of_the_tolerance_get_the_models_verdict() {
    let (mut rng, mut buffers) = (TextRng::new(4), Buffers::default());
    let mut verdicts = [0; 2];
    for _ in 0..20_000 {
        // In units of 10^-24, so that the edge is a whole number.
        const ONE: i128 = 10i128.pow(24);
        let (size, places) = (rng.pick(&[0, 1, 25, 999]), rng.pick(&[0, 3, 6, 9]));
        let wanted = (rng.below(2001) as i128 - 1000) * 10i128.pow(9 + rng.below(23) as u32);
        let edge = wanted.abs().max(ONE) / 10i128.pow(places) * size;
        let nudge = rng.pick(&[-1, 0, 1]) * 10i128.pow(rng.below(19) as u32);
        let got = wanted + rng.pick(&[-1, 1]) * (edge + nudge);
        // The first token starts the bulk path, and the blanks give it room.
        let [expected, actual] = [("1", wanted), ("1.0", got)].map(|(first, value)| {
            let (sign, size) = (if value < 0 { "-" } else { "" }, value.abs());
            let number = match rng.one_in(4) {
                true => format!("{value}E-24"),
                false => format!("{sign}{}.{:024}", size / ONE, size % ONE),
            };
            format!("{first} {}{:70}", number.trim_end_matches('0'), "")
        });
        let eps = format!("{size}e-{places}").parse().unwrap();
        let comparer = match rng.one_in(2) {
            true => Comparer::Float(eps),
            false => Comparer::Kattis(KattisFlags {
                absolute_tolerance: rng.pick(&[None, Some(eps)]),
                relative_tolerance: Some(eps),
                ..KattisFlags::default()
            }),
        };
        let (mut wanted, mut got) = (expected.as_bytes(), actual.as_bytes());
        let right = model::accepts(comparer, wanted, got);
        let found = compare(comparer, false, &mut wanted, &mut got, &mut buffers).unwrap();
        assert_eq!(found.is_none(), right, "{comparer:?} {expected} {actual}");
        verdicts[usize::from(right)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 4000), "{verdicts:?}");
}

#[test]
fn an_estimate_is_of_a_number_and_as_close_as_it_claims() {
    let mut rng = TextRng::new(5);
    let mut checked = 0;
    for _ in 0..100_000 {
        let digits = rng.pick(&[&b"0123456789"[..], b"0000001", b"9", b"0123456789:/\xb5"]);
        let token = [
            rng.string(b"-", 1),
            rng.string(digits, 18),
            rng.string(b".", 1),
            rng.string(digits, 30),
            rng.pick(&["", "", "e7", "E+22", "e-05", "e-23", "e", "e+", "e1.5"])
                .into(),
        ]
        .concat();
        let mut text = [b'\n'; 64];
        text[..token.len()].copy_from_slice(&token);
        if let Some(estimate) = numbers::estimate(&text) {
            let token = str::from_utf8(&token).unwrap();
            let value: f64 = token.parse().unwrap();
            assert_eq!(estimate.length, token.len());
            assert!(
                (estimate.value - value).abs() < 1e-15 * value.abs().max(1.0),
                "{token}"
            );
            checked += 1;
        }
    }
    assert!(checked > 10_000, "{checked}");
}

#[derive(Clone, Copy)]
struct BothSteps {
    block: Block,
    keep: u64,
    flatten: u64,
}

impl BlockLoop for BothSteps {
    type Output = ([ByteMasks; 2], Vec<u8>);

    fn run(self, lanes: impl BlockOps) -> Self::Output {
        let mut packed = [0; 64];
        lanes.pack(&self.block, self.keep, self.flatten, &mut packed);
        let masks = [false, true].map(|nul_is_blank| lanes.classify(&self.block, nul_is_blank));
        (masks, packed[..self.keep.count_ones() as usize].to_vec())
    }
}

#[test]
fn vector_instructions_agree_with_the_portable_ones() {
    let mut rng = TextRng::new(6);
    for _ in 0..5000 {
        let (bound, random) = (rng.pick(&[34, 256]), rng.0.next_u64());
        let job = BothSteps {
            block: std::array::from_fn(|_| rng.below(bound) as u8),
            keep: rng.pick(&[0, u64::MAX, random, random, random]),
            flatten: rng.0.next_u64(),
        };
        for simd in Simd::supported() {
            assert_eq!(job.run_with(simd), job.run_with(Simd::Portable), "{simd:?}");
        }
    }
}
