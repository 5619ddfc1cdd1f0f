//! The scanner written as simply as can be, for tests and fuzzing.

use std::io::Read;

use super::Scanner;
use super::decode::LONGEST_WORD;
use crate::simd::Simd;
use crate::solvers::field::Field;

pub const NUMBER: Field = Field::any("a number");

/// The numbers before the first word that is none, and that word's line.
pub fn model(text: &[u8]) -> (Vec<u64>, Option<u64>) {
    let mut numbers = Vec::new();
    for (line, content) in (1..).zip(String::from_utf8_lossy(text).split('\n')) {
        for word in content.split([' ', '\t', '\r', '\x0b', '\x0c']) {
            match word.parse::<i64>() {
                _ if word.is_empty() => {}
                Ok(number) if word.len() <= LONGEST_WORD && !word.starts_with(['+', '-']) => {
                    numbers.push(number as u64);
                }
                _ => return (numbers, Some(line)),
            }
        }
    }
    (numbers, None)
}

/// What the real scanner makes of `input`, in the form that [`model`] gives.
pub fn scan(input: &mut dyn Read, simd: Simd) -> (Vec<u64>, Option<u64>) {
    let mut scanner = Scanner::new(input, simd).unwrap();
    let mut numbers = Vec::new();
    while !scanner.at_end().unwrap() {
        match scanner.number(NUMBER) {
            Ok(number) => numbers.push(number),
            Err(error) => return (numbers, error.line()),
        }
    }
    (numbers, None)
}
