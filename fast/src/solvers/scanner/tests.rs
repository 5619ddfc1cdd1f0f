//! The scanner against a simple model, and each vector decoder against the portable one.

use std::io::{self, Read};

use super::chunk::MARGIN;
use super::decode;
use super::model::{NUMBER, model, scan};
use super::{CHUNK_BYTES, Scanner};
use crate::simd::Simd;
use crate::solvers::field::Field;
use crate::solvers::generator::SeededRng;

/// Hands out its text in pieces of random sizes, and is sometimes interrupted.
struct ShortReader<'a> {
    text: &'a [u8],
    most: u64,
    rng: SeededRng,
}

impl Read for ShortReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rng.one_in(10) {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let count = buffer.len().min(self.rng.range(1..=self.most) as usize);
        self.text.read(&mut buffer[..count])
    }
}

/// At least `length` bytes of words with up to `longest` digits, and blanks of every kind.
fn numbers_text(rng: &mut SeededRng, length: usize, longest: u64) -> Vec<u8> {
    let mut text = Vec::new();
    while text.len() < length {
        for _ in 0..rng.pick(&[1, 1, 1, 1, 1, 1, 2, 70]) {
            text.push(rng.pick(b"    \n\n\t\r\x0b\x0c"));
        }
        for _ in 0..rng.range(1..=longest) {
            text.push(rng.pick(b"0123456789"));
        }
    }
    text
}

#[test]
fn agrees_with_the_model_however_the_input_arrives() {
    let mut rng = SeededRng::new(1);
    for seed in 0..600 {
        let length = rng.pick(&[0, 5, 60, 130, 1_000, 1_000, 2 * CHUNK_BYTES]);
        let longest = rng.pick(&[1, 4, 8, 9, 15, 16, 18, 20, 45]);
        let mut text = numbers_text(&mut rng, length, longest);
        if !text.is_empty() && rng.one_in(2) {
            let place = rng.range(0..=text.len() as u64 - 1) as usize;
            text[place] = rng.range(0..=255) as u8;
        }
        let expected = model(&text);
        let most = rng.pick(&[3, 70, 1 << 20]).max(length as u64 / 200);
        for simd in Simd::supported() {
            let (text, rng) = (&text[..], SeededRng::new(seed));
            let scanned = scan(&mut ShortReader { text, most, rng }, simd);
            assert!(scanned == expected, "seed {seed}, {simd:?}");
        }
    }
}

#[test]
fn vector_decoders_take_ordinary_text_and_equal_the_portable_one() {
    let mut rng = SeededRng::new(2);
    for _ in 0..2_000 {
        let (length, longest) = (rng.range(0..=400) as usize, rng.range(1..=15));
        let words = numbers_text(&mut rng, length, longest);
        let text = [&[b' '; MARGIN][..], &words, b"\n"].concat();
        let mut expected = vec![0; decode::room_for(text.len())];
        let decoded = decode::portable(&text, &mut expected);
        for simd in Simd::supported() {
            let mut numbers = vec![u64::MAX; expected.len()];
            let taken = decode::vector(simd, &text, &mut numbers);
            assert_eq!(taken, (simd != Simd::Portable).then_some(decoded));
            assert_eq!(decode::decode(simd, &text, &mut numbers), decoded);
            assert_eq!(numbers[..decoded.numbers], expected[..decoded.numbers]);
        }
    }
}

#[test]
fn every_byte_means_the_same_at_every_place_of_a_block() {
    for byte in 0..=u8::MAX {
        for place in 0..70 {
            let mut text = b"12 345\n".repeat(12);
            text[place] = byte;
            for simd in Simd::supported() {
                assert_eq!(
                    scan(&mut &text[..], simd),
                    model(&text),
                    "{byte} at {place}"
                );
            }
        }
    }
}

#[test]
fn a_word_may_straddle_the_end_of_the_buffer() {
    let padded = format!("{:0>40}", 7);
    let too_long = format!("0{padded}");
    for word in [
        "5",
        "123456789",
        "9223372036854775807",
        "9223372036854775808",
        &padded,
        &too_long,
    ] {
        for start in CHUNK_BYTES - 45..CHUNK_BYTES + 3 {
            let text = format!("{}{word}\n8", "\n".repeat(start)).into_bytes();
            for simd in Simd::supported() {
                assert_eq!(
                    scan(&mut &text[..], simd),
                    model(&text),
                    "{word} at {start}"
                );
            }
        }
    }
}

#[test]
fn the_densest_text_fits_the_buffer() {
    let text = b"1 ".repeat(CHUNK_BYTES + 1);
    for simd in Simd::supported() {
        assert_eq!(scan(&mut &text[..], simd), (vec![1; CHUNK_BYTES + 1], None));
    }
}

#[test]
fn rows_and_lists_cross_chunks_and_a_fault_keeps_its_line() {
    const ROWS: u64 = 20_000;
    let row = |line: u64| format!("{line} {} {}\r\n", line % 7, line * line);
    let text: String = (1..=ROWS).map(row).collect();
    let (expected, _) = model(text.as_bytes());
    for simd in Simd::supported() {
        let (mut input, mut list) = (text.as_bytes(), Vec::new());
        let mut scanner = Scanner::new(&mut input, simd).unwrap();
        scanner.list(3 * ROWS, "a number", &mut list).unwrap();
        assert_eq!(list, expected);
        scanner.finish().unwrap();

        for last_good in (0..ROWS).step_by(997) {
            let (mut input, mut read) = (text.as_bytes(), Vec::new());
            let fields = [Field::new("a line", 1..=last_good), NUMBER, NUMBER];
            let mut scanner = Scanner::new(&mut input, simd).unwrap();
            let outcome = scanner.rows(ROWS, fields, |row| read.extend(row));
            assert_eq!(outcome.unwrap_err().line(), Some(last_good + 1));
            assert_eq!(read, expected[..3 * last_good as usize]);
        }
    }
}

#[test]
fn a_byte_order_mark_counts_only_at_the_start() {
    let text = "\u{feff}12\n\u{feff}3".as_bytes();
    let (most, rng) = (1, SeededRng::new(3));
    let scanned = scan(&mut ShortReader { text, most, rng }, Simd::best());
    assert_eq!(scanned, (vec![12], Some(2)));
}

#[test]
fn an_endless_word_is_refused_at_once() {
    assert_eq!(scan(&mut io::repeat(b'0'), Simd::best()), (vec![], Some(1)));
}
