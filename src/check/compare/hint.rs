//! Finds a change of flags, or of the expected output, that makes a wrong output pass.
//!
//! Idea: a hint must be true, so each one is tried: the output is compared again as it would
//! be after following the hint. That needs a copy of it, which [`OutputCopy`] keeps if it is small.

use std::io::{self, Read};

use assize_fast::compare::prompts::likely_prompt;
use assize_fast::compare::stock::TokenKind;
use assize_fast::compare::{Buffers, OnlyDifference};
use encoding_rs::Encoding;

use super::verdict::accepts;
use crate::check::data::Data;
use crate::files::data::Normalization;
use crate::problem::Comparer;

/// The most bytes of an output that are compared again.
const LARGEST_OUTPUT: usize = 1 << 20;
/// The expected output may be larger by its whitespace or its digits.
const LARGEST_EXPECTED: usize = 2 * LARGEST_OUTPUT;

/// The tolerances that statements usually give, from the smallest.
const TOLERANCES: [f64; 3] = [1e-9, 1e-6, 1e-4];

/// The encodings that are tried on an expected output that is not UTF-8.
const ENCODINGS: &str = "windows-1252 windows-1251 windows-1250 GBK Shift_JIS EUC-KR Big5 \
    windows-1253 windows-1254 windows-1255 windows-1256 windows-1257 windows-874 ISO-8859-2 \
    ISO-8859-5 ISO-8859-7 ISO-8859-15 KOI8-R KOI8-U IBM866 EUC-JP macintosh";

/// How the hints start that ask for a change to the expected output.
const NOT_UTF8: &str = "the expected output is not UTF-8";
const HAS_PROMPTS: &str = "the expected output has text that the solution does not print; if that \
    text is a prompt, remove it there and from the program that wrote it";

pub(crate) fn is_about_answer(hint: &str) -> bool {
    hint.starts_with(NOT_UTF8) || hint.starts_with(HAS_PROMPTS)
}

/// Passes an output on, and keeps its start.
pub(crate) struct OutputCopy<'a> {
    output: &'a mut dyn Read,
    start: &'a mut Vec<u8>,
}

impl<'a> OutputCopy<'a> {
    pub fn new(output: &'a mut dyn Read, start: &'a mut Vec<u8>) -> Self {
        start.clear();
        Self { output, start }
    }
}

impl Read for OutputCopy<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.output.read(buffer)?;
        // One byte more tells that the copy is not whole.
        let room = LARGEST_OUTPUT + 1 - self.start.len();
        self.start.extend_from_slice(&buffer[..count.min(room)]);
        Ok(count)
    }
}

/// An output that a comparer has rejected.
pub(crate) struct Rejected<'a> {
    pub comparer: Comparer,
    pub ignore_case: bool,
    pub answer: Data<'a>,
    /// The problem says that its files are not text.
    pub is_binary: bool,
    /// What an [`OutputCopy`] kept.
    pub output: &'a [u8],
    /// What the comparer found out about the whole output.
    pub only: Option<OnlyDifference>,
}

/// How `comparer` reads an expected output. The comparers take either line end; where line ends
/// count, so does every byte.
pub(crate) fn answer_normalization(comparer: Comparer, is_binary: bool) -> Normalization {
    match is_binary || comparer == Comparer::Exact {
        true => Normalization::Nothing,
        false => Normalization::Encoding,
    }
}

impl Rejected<'_> {
    /// The least change that makes the whole output pass, if one is found.
    pub fn hint(&self, buffers: &mut Buffers) -> Option<String> {
        let is_copied = self.output.len() <= LARGEST_OUTPUT;
        if !is_copied && self.only.is_none() {
            return None;
        }
        let expected = self.read_answer(self.comparer)?;
        // Every other comparer drops a byte-order mark, and so may see another text.
        let decoded = match self.comparer {
            Comparer::Exact => &self.read_answer(Comparer::Tokens)?,
            _ => &expected,
        };
        let is_whole = is_copied && expected.len().max(decoded.len()) <= LARGEST_EXPECTED;
        if is_whole && let Some(hint) = self.encoding_hint(&expected, buffers) {
            return Some(hint);
        }
        if is_whole && self.lacks_only_prompts(&expected, buffers) {
            return Some(HAS_PROMPTS.to_owned());
        }
        let (comparer, ignore_case) = if is_whole {
            let mut changes = self.changes(decoded).into_iter();
            changes.find(|&(it, case)| accepts(it, case, decoded, self.output, buffers))?
        } else {
            self.sure_change().filter(|_| *decoded == expected)?
        };
        Some(self.describe(comparer, ignore_case))
    }

    fn read_answer(&self, comparer: Comparer) -> Option<Vec<u8>> {
        let reader = self
            .answer
            .open(answer_normalization(comparer, self.is_binary));
        let (mut reader, mut start) = (reader.ok()?.take(LARGEST_EXPECTED as u64 + 1), Vec::new());
        reader.read_to_end(&mut start).ok()?;
        Some(start)
    }

    fn encoding_hint(&self, expected: &[u8], buffers: &mut Buffers) -> Option<String> {
        let is_text_file = matches!(self.answer, Data::File(_)) && !self.is_binary;
        if !is_text_file || str::from_utf8(expected).is_ok() {
            return None;
        }
        let name = ENCODINGS.split_whitespace().find(|name| {
            let decode = |it: &'static Encoding| {
                it.decode_without_bom_handling_and_without_replacement(expected)
            };
            (Encoding::for_label(name.as_bytes()).and_then(decode)).is_some_and(|text| {
                let (comparer, case) = (self.comparer, self.ignore_case);
                accepts(comparer, case, text.as_bytes(), self.output, buffers)
            })
        })?;
        Some(format!("{NOT_UTF8}; convert it from {name} to UTF-8"))
    }

    /// `prompts` forgives none in the expected output, where a reference may have put its own.
    fn lacks_only_prompts(&self, expected: &[u8], buffers: &mut Buffers) -> bool {
        if self.comparer != Comparer::Prompts {
            return false;
        }
        let lines = expected.split_inclusive(|&byte| byte == b'\n');
        let rest = lines.flat_map(|line| &line[likely_prompt(line).map_or(0, <[u8]>::len)..]);
        let rest = Vec::from_iter(rest.copied());
        // An expected output of nothing but such text would accept a program that prints nothing.
        !rest.trim_ascii().is_empty()
            && accepts(self.comparer, self.ignore_case, &rest, self.output, buffers)
    }

    /// The comparer that `--ignore-case` can go with, and that is nearest to the one in use.
    fn nearest_for_case(&self) -> Comparer {
        match self.comparer {
            Comparer::Exact => Comparer::Lines,
            other => other,
        }
    }

    /// The comparers that are worth trying, with whether each ignores case, in that order.
    fn changes(&self, expected: &[u8]) -> Vec<(Comparer, bool)> {
        let mut changes = vec![
            (Comparer::Tokens, self.ignore_case),
            (self.nearest_for_case(), true),
            (Comparer::Tokens, true),
        ];
        let reads_numbers = match self.comparer {
            Comparer::Float(_) => true,
            Comparer::Kattis(it) => it.absolute_tolerance.or(it.relative_tolerance).is_some(),
            Comparer::Stock(checker) => checker.kind != TokenKind::Word,
            _ => false,
        };
        if !reads_numbers && !integers_differ(expected, self.output) {
            changes.extend(TOLERANCES.map(|eps| (Comparer::Float(eps), self.ignore_case)));
        }
        if !reads_numbers {
            changes.push((Comparer::Prompts, self.ignore_case));
        }
        changes.retain(|&change| change != (self.comparer, self.ignore_case));
        changes
    }

    /// For an output that is too large to compare again: a comparer that forgives what the
    /// one in use does, and also the only difference that it found.
    fn sure_change(&self) -> Option<(Comparer, bool)> {
        match (self.only?, self.comparer) {
            (OnlyDifference::Case, _) => Some((self.nearest_for_case(), true)),
            (only, Comparer::Lines | Comparer::Exact) => {
                let needs_case = only == OnlyDifference::WhitespaceAndCase;
                Some((Comparer::Tokens, self.ignore_case || needs_case))
            }
            _ => None,
        }
    }

    fn describe(&self, comparer: Comparer, ignore_case: bool) -> String {
        let adds_case = ignore_case && !self.ignore_case;
        let flags = match (comparer == self.comparer, adds_case) {
            (true, _) => "--ignore-case".to_owned(),
            (false, true) => format!("--checker {comparer} --ignore-case"),
            (false, false) => format!("--checker {comparer}"),
        };
        match (comparer, self.only) {
            (Comparer::Tokens, Some(OnlyDifference::Whitespace)) if !adds_case => {
                format!("{flags} ignores whitespace")
            }
            // A stock checker's message does not say this.
            (Comparer::Stock(_), _) => {
                format!("only letter case differs; {flags} accepts this output")
            }
            (Comparer::Prompts, _) if comparer != self.comparer => {
                format!("if the program may print prompts, {flags} accepts this output")
            }
            (Comparer::Float(_), None) => {
                format!("if numbers may be slightly off, {flags} accepts this output")
            }
            _ => format!("{flags} accepts this output"),
        }
    }
}

/// A relative tolerance would let a large integer be off by one, which is no rounding error.
fn integers_differ(expected: &[u8], actual: &[u8]) -> bool {
    fn tokens(text: &[u8]) -> impl Iterator<Item = &[u8]> {
        let is_space = |byte: &u8| byte.is_ascii_whitespace() || *byte == b'\x0b';
        text.split(is_space).filter(|token| !token.is_empty())
    }
    let is_integer = |token: &[u8]| {
        token
            .iter()
            .all(|it| matches!(it, b'0'..=b'9' | b'+' | b'-'))
    };
    let mut pairs = tokens(expected).zip(tokens(actual));
    pairs.any(|(wanted, got)| wanted != got && is_integer(wanted) && is_integer(got))
}
