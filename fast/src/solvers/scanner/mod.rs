//! Reading whitespace-separated numbers at close to the cost of reading the bytes.
//!
//! Idea: read a chunk, cut it at its last blank, and decode all its words at once with vector
//! instructions. Solvers then take numbers from an array. No position is kept per number: an
//! error finds its line by walking the one chunk again.
//!
//! Cost: linear time; a fixed 160 KiB, whatever the input.
//! Checked: at every instruction level against `str::parse`, on seeded text cut at random places.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod chunk;
mod decode;
#[cfg(any(test, fuzzing))]
pub mod model;
#[cfg(test)]
mod tests;

use std::io::{ErrorKind, Read};

use super::SolveError;
use super::field::Field;
use crate::simd::Simd;
use chunk::{Decoded, MARGIN};
use decode::{LONGEST_WORD, is_blank};

const CHUNK_BYTES: usize = 32 * 1024;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// A stream of numbers that knows the line of each.
pub struct Scanner<'a> {
    input: &'a mut dyn Read,
    simd: Simd,
    /// [`MARGIN`] blanks, then whole words up to `cut`, then part of a word up to `filled`.
    text: Vec<u8>,
    cut: usize,
    filled: usize,
    exhausted: bool,
    /// The values of the words before `cut`, as far as `decoded` says.
    numbers: Vec<u64>,
    decoded: Decoded,
    /// How many of `numbers` were handed out.
    taken: usize,
    /// The line on which `text` starts.
    first_line: u64,
    ends_in_line_break: bool,
}

impl<'a> Scanner<'a> {
    /// Starts reading, past a byte-order mark if there is one.
    pub fn new(input: &'a mut dyn Read, simd: Simd) -> Result<Self, SolveError> {
        let mut opening = Vec::new();
        input
            .take(BYTE_ORDER_MARK.len() as u64)
            .read_to_end(&mut opening)
            .map_err(SolveError::read)?;
        let exhausted = opening.len() < BYTE_ORDER_MARK.len();
        if opening == BYTE_ORDER_MARK {
            opening.clear();
        }
        // The spare byte takes the blank that closes the last word.
        let mut text = vec![0; MARGIN + CHUNK_BYTES + 1];
        text[..MARGIN].fill(b' ');
        text[MARGIN..][..opening.len()].copy_from_slice(&opening);
        Ok(Self {
            input,
            simd,
            numbers: vec![0; decode::room_for(text.len())],
            text,
            cut: MARGIN,
            filled: MARGIN + opening.len(),
            exhausted,
            decoded: Decoded::default(),
            taken: 0,
            first_line: 1,
            ends_in_line_break: opening.ends_with(b"\n"),
        })
    }

    /// Reads one number.
    #[inline]
    pub fn number(&mut self, field: Field) -> Result<u64, SolveError> {
        if self.ready().is_empty() {
            self.demand(field)?;
        }
        let value = self.numbers[self.taken];
        self.taken += 1;
        if field.admits(value) {
            Ok(value)
        } else {
            Err(field.refuse(self.line(), value))
        }
    }

    /// Reads one number for each field.
    pub fn row<const N: usize>(&mut self, fields: [Field; N]) -> Result<[u64; N], SolveError> {
        let mut row = [0; N];
        for (value, field) in row.iter_mut().zip(fields) {
            *value = self.number(field)?;
        }
        Ok(row)
    }

    /// Reads `count` rows, and hands each to `accept`.
    #[inline(always)]
    pub fn rows<const N: usize>(
        &mut self,
        count: u64,
        fields: [Field; N],
        mut accept: impl FnMut([u64; N]),
    ) -> Result<(), SolveError> {
        let mut left = count;
        while left > 0 {
            let (ready, _) = self.ready().as_chunks::<N>();
            let mut accepted = 0;
            for row in &ready[..left.min(ready.len() as u64) as usize] {
                if !(0..N).all(|column| fields[column].admits(row[column])) {
                    break;
                }
                accept(*row);
                accepted += 1;
            }
            self.taken += accepted * N;
            left -= accepted as u64;
            // The next row is at fault, or it reaches into the next chunk.
            if left > 0 {
                accept(self.row(fields)?);
                left -= 1;
            }
        }
        Ok(())
    }

    /// Replaces `list` with the next `count` numbers, which may have any value.
    pub fn list(
        &mut self,
        count: u64,
        name: &'static str,
        list: &mut Vec<u64>,
    ) -> Result<(), SolveError> {
        list.clear();
        while (list.len() as u64) < count {
            self.demand(Field::any(name))?;
            let ready = self.ready();
            let wanted = (count - list.len() as u64).min(ready.len() as u64) as usize;
            list.extend_from_slice(&ready[..wanted]);
            self.taken += wanted;
        }
        Ok(())
    }

    /// Whether only blanks remain.
    pub fn at_end(&mut self) -> Result<bool, SolveError> {
        while self.ready().is_empty() && !self.decoded.stuck {
            if self.exhausted && self.cut == self.filled {
                return Ok(true);
            }
            self.next_chunk()?;
        }
        Ok(false)
    }

    /// Fails unless only blanks remain.
    pub fn finish(mut self) -> Result<(), SolveError> {
        if self.at_end()? {
            return Ok(());
        }
        let (line, word) = self.locate(self.taken);
        Err(SolveError::input(
            line,
            format!("expected the end of the input, found `{}`", show(word)),
            "remove what is left over, or raise the count that should cover it",
        ))
    }

    /// The line of the number that was just read. It walks the chunk, so keep it for errors.
    pub fn line(&self) -> u64 {
        self.locate(self.taken.saturating_sub(1)).0
    }

    #[inline(always)]
    fn ready(&self) -> &[u64] {
        &self.numbers[self.taken..self.decoded.numbers]
    }

    /// Makes at least one number ready, or says why `field` cannot be read.
    fn demand(&mut self, field: Field) -> Result<(), SolveError> {
        if self.at_end()? {
            let last_line =
                self.first_line + self.decoded.line_breaks - u64::from(self.ends_in_line_break);
            return Err(SolveError::input(
                last_line,
                format!("expected {}, found the end of the input", field.name),
                "the input is cut short, or a count promises more than follows it",
            ));
        }
        if !self.ready().is_empty() {
            return Ok(());
        }
        let (line, word) = self.locate(self.taken);
        let digits = word.strip_prefix(b"-").unwrap_or(word);
        if !digits.is_empty() && word.len() <= LONGEST_WORD && digits.iter().all(u8::is_ascii_digit)
        {
            return Err(field.refuse(line, show(word)));
        }
        Err(SolveError::input(
            line,
            format!("expected {}, found `{}`", field.name, show(word)),
            "write whole numbers of up to 40 plain digits, with spaces or line breaks between them",
        ))
    }

    fn next_chunk(&mut self) -> Result<(), SolveError> {
        self.first_line += self.decoded.line_breaks;
        self.text.copy_within(self.cut..self.filled, MARGIN);
        self.filled -= self.cut - MARGIN;
        self.read_more()?;

        let unfinished = self.text[..self.filled].iter().rev();
        let unfinished = unfinished.take_while(|&&byte| !is_blank(byte)).count();
        if self.exhausted || unfinished > LONGEST_WORD {
            self.text[self.filled] = b' ';
            self.filled += 1;
            self.cut = self.filled;
        } else {
            self.cut = self.filled - unfinished;
        }
        self.decoded = decode::decode(self.simd, &self.text[..self.cut], &mut self.numbers);
        self.taken = 0;
        Ok(())
    }

    fn read_more(&mut self) -> Result<(), SolveError> {
        let room = &mut self.text[self.filled..MARGIN + CHUNK_BYTES];
        while !self.exhausted {
            match self.input.read(room) {
                Ok(0) => self.exhausted = true,
                Ok(count) => {
                    self.ends_in_line_break = room[count - 1] == b'\n';
                    self.filled += count;
                    break;
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(SolveError::read(error)),
            }
        }
        Ok(())
    }

    /// The line and the text of this chunk's word number `index`.
    #[cold]
    fn locate(&self, index: usize) -> (u64, &[u8]) {
        let lines = (self.first_line..).zip(self.text[..self.cut].split(|&byte| byte == b'\n'));
        lines
            .flat_map(|(line, text)| decode::words(text).map(move |word| (line, word)))
            .nth(index)
            .unwrap_or((self.first_line, &[]))
    }
}

/// The start of a word, made safe for a terminal.
fn show(word: &[u8]) -> String {
    let shown = &word[..word.len().min(LONGEST_WORD)];
    let ellipsis = if shown.len() < word.len() { "..." } else { "" };
    format!("{}{ellipsis}", shown.escape_ascii())
}
