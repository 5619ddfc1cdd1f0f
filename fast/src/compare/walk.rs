//! Moves through two streams in step until they differ in a way that counts.
//!
//! Between steps the cursors are at matching places: after the same part of a token, or
//! both after whitespace. So a token or a gap of any length needs no memory.

use std::io::{self, Read};

use super::case::{self, CaseFolding, LONGEST_CHARACTER};
use super::lanes::BlockLoop;
use super::numbers;
use super::rules::{ComparerRules, Spacing};
use super::squeeze::{SkipAgreeingText, SqueezeBuffers, common_start};
use super::stream::{HISTORY, Position, Stream};
use super::tolerance::LONGEST_NUMBER;
use crate::simd::Simd;

// A token that fills the history is known to be too long for a number.
const _: () = assert!(LONGEST_NUMBER < HISTORY);

/// Buffers kept by a worker between cases, so that a tiny case allocates and zeroes nothing.
pub struct Buffers {
    pub expected: Vec<u8>,
    pub actual: Vec<u8>,
    squeezed: SqueezeBuffers,
    /// The least room that a read is given.
    read_size: usize,
    simd: Simd,
}

impl Buffers {
    pub fn new(read_size: usize, simd: Simd) -> Self {
        Self {
            expected: Vec::new(),
            actual: Vec::new(),
            squeezed: SqueezeBuffers::default(),
            read_size,
            simd,
        }
    }

    pub fn walk<'a>(
        &'a mut self,
        rules: ComparerRules,
        expected: &'a mut dyn Read,
        actual: &'a mut dyn Read,
    ) -> Walk<'a> {
        let start = Position::start(rules, self.simd);
        Walk {
            rules,
            expected: Stream::new(expected, &mut self.expected, self.read_size, start),
            actual: Stream::new(actual, &mut self.actual, self.read_size, start),
            squeezed: &mut self.squeezed,
            simd: self.simd,
        }
    }
}

impl Default for Buffers {
    fn default() -> Self {
        Self::new(64 << 10, Simd::best())
    }
}

/// Why a comparison has no verdict: a stream could not be read, or the answer is malformed.
#[derive(Debug)]
pub enum ReadError {
    Expected(io::Error),
    Actual(io::Error),
    /// The expected output does not have the form that a stock checker reads.
    Malformed {
        line: u64,
        cause: String,
    },
}

/// All that keeps two outputs from agreeing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OnlyDifference {
    Whitespace,
    Case,
    WhitespaceAndCase,
}

/// What the cursors have stopped at.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mismatch {
    /// The first differing byte of two tokens.
    Token,
    /// Unlike whitespace, or the end of one side. The fields count the blanks that each
    /// cursor has passed since the sides began to differ.
    Gap { expected: u64, actual: u64 },
}

impl Mismatch {
    pub const HERE: Self = Self::Gap {
        expected: 0,
        actual: 0,
    };

    pub fn blanks_passed(self) -> (u64, u64) {
        match self {
            Self::Token => (0, 0),
            Self::Gap { expected, actual } => (expected, actual),
        }
    }
}

/// One comparison in progress: its rules, and a cursor on each stream.
pub struct Walk<'a> {
    pub rules: ComparerRules,
    pub expected: Stream<'a>,
    pub actual: Stream<'a>,
    squeezed: &'a mut SqueezeBuffers,
    simd: Simd,
}

impl Walk<'_> {
    /// `None` if the streams agree to their ends.
    pub fn run(&mut self) -> Option<Mismatch> {
        loop {
            self.pass_identical();
            let next = (self.expected.peek(), self.actual.peek());
            if next == (None, None) {
                return None;
            }
            let in_word = |byte: Option<u8>| byte.is_some_and(|byte| !self.rules.is_space(byte));
            let tokens_differ = match self.in_token() {
                true => in_word(next.0) || in_word(next.1),
                false => in_word(next.0) && in_word(next.1),
            };
            let step = match tokens_differ {
                true => self.pass_token(next),
                false => self.pass_gap(),
            };
            if let Err(mismatch) = step {
                return Some(mismatch);
            }
        }
    }

    /// Goes on from where [`Self::run`] stopped, and ignores spacing and case from the first
    /// place where each is in the way. `None` if the streams differ in more than those.
    pub fn only_difference(&mut self, first: Mismatch) -> Option<OnlyDifference> {
        let (before, mut next) = (self.rules, Some(first));
        while let Some(mismatch) = next {
            match mismatch {
                Mismatch::Gap { .. } if self.rules.spacing != Spacing::Free => {
                    self.rules.spacing = Spacing::Free;
                    self.pass_gap().ok()?;
                }
                Mismatch::Token if self.rules.case != CaseFolding::Unicode => {
                    self.rules.case = CaseFolding::Unicode;
                }
                _ => return None,
            }
            next = self.run();
        }
        Some(if self.rules.case == before.case {
            OnlyDifference::Whitespace
        } else if self.rules.spacing == before.spacing {
            OnlyDifference::Case
        } else {
            OnlyDifference::WhitespaceAndCase
        })
    }

    pub fn check_reads(&mut self) -> Result<(), ReadError> {
        let expected = self.expected.error.take().map(ReadError::Expected);
        let actual = self.actual.error.take().map(ReadError::Actual);
        expected.or(actual).map_or(Ok(()), Err)
    }

    fn in_token(&self) -> bool {
        (self.actual.behind().last()).is_some_and(|&byte| !self.rules.is_space(byte))
    }

    fn advance(&mut self, (expected, actual): (usize, usize)) {
        self.expected.advance(expected);
        self.actual.advance(actual);
    }

    fn pass_identical(&mut self) {
        loop {
            let (expected, actual) = (self.expected.ahead(1), self.actual.ahead(1));
            let available = expected.len().min(actual.len());
            let common = common_start(expected, actual);
            self.advance((common, common));
            if common < available || available == 0 {
                return;
            }
        }
    }

    fn pass_token(&mut self, next: (Option<u8>, Option<u8>)) -> Result<(), Mismatch> {
        let rules = self.rules;
        let lower = |byte: Option<u8>| byte.map(|byte| byte.to_ascii_lowercase());
        if rules.case != CaseFolding::Off && lower(next.0) == lower(next.1) {
            self.advance((1, 1));
            self.skip_agreeing_text();
            return Ok(());
        }
        if rules.case == CaseFolding::Unicode && self.pass_letters() {
            return Ok(());
        }
        let tolerance = rules.tolerance.ok_or(Mismatch::Token)?;
        let (expected, expected_rest) = token_at(&mut self.expected, &rules);
        let (actual, actual_rest) = token_at(&mut self.actual, &rules);
        if !tolerance.accepts(expected, actual) {
            return Err(Mismatch::Token);
        }
        self.advance((expected_rest, actual_rest));
        let (expected, actual) = (self.expected.ahead(0), self.actual.ahead(0));
        let passed = numbers::skip_agreeing(&rules, tolerance, expected, actual);
        self.advance(passed);
        Ok(())
    }

    /// Passes characters that differ only in case, from the one that the cursors are in.
    /// Tells whether there were any.
    #[inline(never)]
    fn pass_letters(&mut self) -> bool {
        self.expected.ahead(LONGEST_CHARACTER);
        self.actual.ahead(LONGEST_CHARACTER);
        let [(expected, back), (actual, actual_back)] =
            [&self.expected, &self.actual].map(|stream| {
                let (text, cursor) = stream.in_view();
                let back = case::bytes_into_character(text, cursor);
                (&text[cursor - back..], back)
            });
        let common = case::common_characters(expected, actual);
        let agree = back == actual_back && common.0 > 0;
        if agree {
            self.advance((common.0 - back, common.1 - back));
        }
        agree
    }

    fn pass_gap(&mut self) -> Result<(), Mismatch> {
        let rules = self.rules;
        match rules.spacing {
            Spacing::Exact => return Err(Mismatch::HERE),
            Spacing::Free => self.pass_whitespace()?,
            Spacing::Lines | Spacing::LineBreaks => {
                let expected = self.expected.skip_while(|byte| rules.is_blank(byte));
                let actual = self.actual.skip_while(|byte| rules.is_blank(byte));
                match (self.expected.peek(), self.actual.peek()) {
                    (Some(b'\n'), Some(b'\n')) => self.advance((1, 1)),
                    (None | Some(b'\n'), None | Some(b'\n')) => self.pass_whitespace()?,
                    (None | Some(b'\n'), _) | (_, None | Some(b'\n')) => {
                        return Err(Mismatch::HERE);
                    }
                    _ if rules.spacing == Spacing::Lines => {
                        return Err(Mismatch::Gap { expected, actual });
                    }
                    _ => {}
                }
            }
        }
        self.skip_agreeing_text();
        Ok(())
    }

    /// Moves both sides to their next tokens, or both to their ends.
    fn pass_whitespace(&mut self) -> Result<(), Mismatch> {
        let rules = self.rules;
        self.expected.skip_while(|byte| rules.is_space(byte));
        self.actual.skip_while(|byte| rules.is_space(byte));
        match self.expected.peek().is_some() == self.actual.peek().is_some() {
            true => Ok(()),
            false => Err(Mismatch::HERE),
        }
    }

    fn skip_agreeing_text(&mut self) {
        let passed = SkipAgreeingText {
            in_token: self.in_token(),
            rules: &self.rules,
            expected: self.expected.ahead(0),
            actual: self.actual.ahead(0),
            squeezed: self.squeezed,
        }
        .run_with(self.simd);
        self.advance(passed);
    }
}

/// The token at the cursor, and how much of it is still ahead. One that is cut short
/// comes out too long for a number.
fn token_at<'a>(stream: &'a mut Stream, rules: &ComparerRules) -> (&'a [u8], usize) {
    let (text, cursor) = stream.around(LONGEST_NUMBER + 1);
    let before = rules.token_before(&text[..cursor]);
    let after = rules.token_after(&text[cursor..]);
    (&text[cursor - before..cursor + after], after)
}
