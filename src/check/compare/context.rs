//! A copy of one stream around the first difference, from which the report is made.
//!
//! It covers a fixed reach from the cursor, so no report depends on the sizes of reads.

use std::ops::Range;

use assize_fast::compare::{ComparerRules, Position, Stream};

use super::snippet::Snippet;

/// How many bytes are kept after the cursor.
const BYTES_AFTER: usize = 16 << 10;

pub(super) struct DiffContext {
    pub text: Vec<u8>,
    /// The index in `text` of the first byte that differs.
    pub focus: usize,
    /// Where `text` starts.
    start: Position,
    /// Whether the stream ends where `text` does.
    pub complete: bool,
    rules: ComparerRules,
}

/// A line, as far as a [`DiffContext`] holds it.
#[derive(Clone, Copy)]
pub(super) struct ContextLine<'a> {
    pub number: u64,
    /// With its line break.
    pub text: Snippet<'a>,
    pub has_focus: bool,
}

impl DiffContext {
    /// The difference starts `passed` bytes before the cursor.
    pub fn take(stream: &mut Stream, passed: u64, rules: ComparerRules) -> Self {
        let (text, cursor) = stream.around(BYTES_AFTER);
        Self {
            complete: text.len() - cursor < BYTES_AFTER,
            focus: cursor - passed.min(cursor as u64) as usize,
            text: text.to_vec(),
            start: stream.history_start(),
            rules,
        }
    }

    /// The start of the stream, or nothing if that is out of reach.
    pub fn opening(&self) -> &[u8] {
        match self.start.offset {
            0 => &self.text,
            _ => &[],
        }
    }

    pub fn rest(&self) -> &[u8] {
        &self.text[self.focus..]
    }

    pub fn position(&self, index: usize) -> Position {
        self.start.after(&self.text[..index])
    }

    /// The first index from the focus on whose byte does not `belong`, or the end.
    pub fn skip(&self, belongs: impl Fn(u8) -> bool) -> usize {
        let run = self.rest().iter().take_while(|&&byte| belongs(byte));
        self.focus + run.count()
    }

    /// The token that `index` is in or just after, and its number in its line.
    pub fn token(&self, index: usize) -> (Snippet<'_>, u64) {
        self.token_between(index, &|byte| self.rules.is_space(byte))
    }

    /// [`Self::token`], with other bytes for whitespace.
    pub fn token_between(&self, index: usize, is_space: &dyn Fn(u8) -> bool) -> (Snippet<'_>, u64) {
        let in_token = |byte: &&u8| !is_space(**byte);
        let start = index - self.text[..index].iter().rev().take_while(in_token).count();
        let end = index + self.text[index..].iter().take_while(in_token).count();
        let token = Snippet {
            cut_before: start == 0 && self.start.follows_token(),
            ..self.snippet(start..end, index)
        };
        (token, self.position(end).tokens)
    }

    /// Whether the token at the focus is UTF-8, but for a character that is cut in two.
    pub fn token_is_utf8(&self) -> bool {
        let (token, _) = self.token(self.focus);
        let is_rest_of_character = |byte: &&u8| token.cut_before && **byte & 0xc0 == 0x80;
        let cut = token.bytes.iter().take(3).take_while(is_rest_of_character);
        match str::from_utf8(&token.bytes[cut.count()..]) {
            Ok(_) => true,
            Err(error) => token.cut_after && error.error_len().is_none(),
        }
    }

    /// Every line within reach. After a final line break comes one line with no bytes.
    pub fn lines(&self) -> impl Iterator<Item = ContextLine<'_>> {
        let ends = memchr::memchr_iter(b'\n', &self.text).chain([self.text.len()]);
        let mut next = 0;
        ends.zip(self.start.line..).map(move |(end, number)| {
            let start = std::mem::replace(&mut next, end + 1);
            let has_focus = (start..=end).contains(&self.focus);
            let focus = if has_focus { self.focus } else { start };
            let text = Snippet {
                cut_before: start == 0 && !self.start.starts_line(),
                cut_after: end == self.text.len() && !self.complete,
                ..self.snippet(start..next.min(self.text.len()), focus)
            };
            ContextLine {
                number,
                text,
                has_focus,
            }
        })
    }

    fn snippet(&self, range: Range<usize>, focus: usize) -> Snippet<'_> {
        Snippet {
            focus: focus - range.start,
            cut_before: false,
            cut_after: range.end == self.text.len() && !self.complete,
            bytes: &self.text[range],
        }
    }
}
