//! A cursor on a reader that can look a little way back and ahead.

use std::io::{self, Read};

use super::lanes::{BLOCK, BlockLoop, BlockOps};
use super::rules::{ComparerRules, is_space};
use crate::simd::Simd;

/// How many bytes stay in view behind the cursor.
pub const HISTORY: usize = 4096;
const CACHE_LINE: usize = 64;

/// A failed read ends the stream, and is kept in `error`.
pub struct Stream<'a> {
    reader: &'a mut dyn Read,
    buffer: &'a mut Vec<u8>,
    read_size: usize,
    cursor: usize,
    filled: usize,
    ended: bool,
    pub(super) error: Option<io::Error>,
    /// Where the buffer's first byte lies in the stream.
    origin: Position,
}

impl<'a> Stream<'a> {
    pub fn new(
        reader: &'a mut dyn Read,
        buffer: &'a mut Vec<u8>,
        read_size: usize,
        origin: Position,
    ) -> Self {
        if buffer.is_empty() {
            *buffer = vec![0; 2 * read_size];
        }
        Self {
            reader,
            buffer,
            read_size,
            cursor: 0,
            filled: 0,
            ended: false,
            error: None,
            origin,
        }
    }

    /// The bytes after the cursor: at least `wanted`, unless the stream ends first.
    #[inline]
    pub fn ahead(&mut self, wanted: usize) -> &[u8] {
        while self.filled - self.cursor < wanted && !self.ended {
            self.read_more();
        }
        &self.buffer[self.cursor..self.filled]
    }

    /// The last [`HISTORY`] bytes before the cursor.
    pub fn behind(&self) -> &[u8] {
        &self.buffer[self.cursor.saturating_sub(HISTORY)..self.cursor]
    }

    /// [`Self::behind`] and up to `wanted` bytes more, with the cursor's index in them.
    pub fn around(&mut self, wanted: usize) -> (&[u8], usize) {
        let after = self.ahead(wanted).len().min(wanted);
        let start = self.cursor.saturating_sub(HISTORY);
        let bytes = &self.buffer[start..self.cursor + after];
        (bytes, self.cursor - start)
    }

    /// All that has been read and is still held, with the cursor's index in it.
    pub(super) fn in_view(&self) -> (&[u8], usize) {
        (&self.buffer[..self.filled], self.cursor)
    }

    /// Where [`Self::behind`] starts.
    pub fn history_start(&self) -> Position {
        (self.origin).after(&self.buffer[..self.cursor.saturating_sub(HISTORY)])
    }

    /// How many bytes the cursor has passed.
    pub fn offset(&self) -> u64 {
        self.origin.offset + self.cursor as u64
    }

    pub fn peek(&mut self) -> Option<u8> {
        self.ahead(1).first().copied()
    }

    /// Passes `count` of the bytes that [`Self::ahead`] gave.
    pub fn advance(&mut self, count: usize) {
        self.cursor += count;
    }

    /// Passes a run of any length, and returns that length.
    pub(super) fn skip_while(&mut self, belongs: impl Fn(u8) -> bool) -> u64 {
        let start = self.offset();
        loop {
            let ahead = self.ahead(1);
            let end = ahead.iter().position(|&byte| !belongs(byte));
            let count = end.unwrap_or(ahead.len());
            self.advance(count);
            if end.is_some() || count == 0 {
                return self.offset() - start;
            }
        }
    }

    /// Reads to the end. A last line without a line break counts.
    pub fn count_lines(&mut self) -> u64 {
        while !self.ahead(1).is_empty() {
            self.cursor = self.filled;
        }
        let end = self.origin.after(&self.buffer[..self.cursor]);
        end.line - u64::from(end.starts_line())
    }

    fn read_more(&mut self) {
        if self.buffer.len() - self.filled < self.read_size {
            self.make_room();
        }
        match self.reader.read(&mut self.buffer[self.filled..]) {
            Ok(0) => self.ended = true,
            Ok(count) => self.filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => (self.ended, self.error) = (true, Some(error)),
        }
    }

    fn make_room(&mut self) {
        let old = self.cursor.saturating_sub(HISTORY);
        // Keeps a little more, so that a byte is aligned in the buffer as it is in the kernel's
        // pages. Some AMD processors copy five times slower to a place 16 bytes into a page,
        // which is where a large allocation starts.
        let first = (self.origin.offset as usize).wrapping_add(old);
        let old = old.saturating_sub(first.wrapping_sub(self.buffer.as_ptr().addr()) % CACHE_LINE);
        self.origin = self.origin.after(&self.buffer[..old]);
        self.buffer.copy_within(old..self.filled, 0);
        self.cursor -= old;
        self.filled -= old;
        let size = self.buffer.len().max(self.filled + self.read_size);
        self.buffer.resize(size, 0);
    }
}

/// A place between two bytes of a stream.
#[derive(Debug, Clone, Copy)]
pub struct Position {
    pub offset: u64,
    /// Counted from 1.
    pub line: u64,
    /// How many tokens of this line start before here.
    pub tokens: u64,
    /// The byte before here; a line break at the start of the stream.
    previous: u8,
    nul_is_blank: bool,
    simd: Simd,
}

impl Position {
    pub fn start(rules: ComparerRules, simd: Simd) -> Self {
        Self {
            offset: 0,
            line: 1,
            tokens: 0,
            previous: b'\n',
            nul_is_blank: rules.nul_is_blank,
            simd,
        }
    }

    pub fn starts_line(&self) -> bool {
        self.previous == b'\n'
    }

    pub fn follows_token(&self) -> bool {
        !is_space(self.previous, self.nul_is_blank)
    }

    /// The place that is `bytes` further on.
    pub fn after(mut self, mut bytes: &[u8]) -> Self {
        self.offset += bytes.len() as u64;
        if let Some(last) = memchr::memrchr(b'\n', bytes) {
            self.line += Count::<true>(self, &bytes[..=last]).run_with(self.simd);
            (self.tokens, self.previous) = (0, b'\n');
            bytes = &bytes[last + 1..];
        }
        self.tokens += Count::<false>(self, bytes).run_with(self.simd);
        self.previous = bytes.last().copied().unwrap_or(self.previous);
        self
    }
}

/// Counts the line breaks, or else the tokens that start, in the bytes that follow a position.
struct Count<'a, const LINES: bool>(Position, &'a [u8]);

impl<const LINES: bool> BlockLoop for Count<'_, LINES> {
    type Output = u64;

    #[inline(always)]
    fn run(self, lanes: impl BlockOps) -> u64 {
        let Self(from, bytes) = self;
        let (blocks, rest) = bytes.as_chunks::<BLOCK>();
        let mut padded = [b' '; BLOCK];
        padded[..rest.len()].copy_from_slice(rest);
        let mut after_space = u64::from(!from.follows_token());
        let mut count = 0;
        for block in blocks.iter().chain([&padded]) {
            let masks = lanes.classify(block, from.nul_is_blank);
            let starts = !masks.spaces & (masks.spaces << 1 | after_space);
            count += u64::from(if LINES { masks.line_breaks } else { starts }.count_ones());
            after_space = masks.spaces >> (BLOCK - 1);
        }
        count
    }
}
