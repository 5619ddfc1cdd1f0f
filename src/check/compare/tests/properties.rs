//! The comparers against their models, on seeded random outputs.

use std::cell::LazyCell;

use assize_fast::compare::stock::StockChecker;
use assize_fast::compare::{Buffers, OnlyDifference};
use assize_fast::simd::Simd;

use super::random::{ChunkedReader, TextRng};
use crate::check::compare::{compare, model};
use crate::problem::{Comparer, KattisFlags, Side};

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
            rng: TextRng::new(rng.word()),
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
            rng: TextRng::new(rng.word()),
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
