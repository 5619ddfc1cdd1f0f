//! Writing lines of numbers quickly.

use std::io::{self, Write};

use super::SolveError;

const BUFFER_BYTES: usize = 64 * 1024;

/// A buffered writer that keeps its first error for [`LineWriter::finish`].
pub struct LineWriter<'a> {
    output: &'a mut dyn Write,
    buffer: Vec<u8>,
    status: io::Result<()>,
}

impl<'a> LineWriter<'a> {
    pub fn new(output: &'a mut dyn Write) -> Self {
        Self {
            output,
            buffer: Vec::new(),
            status: Ok(()),
        }
    }

    /// Writes one line, with single spaces between the numbers.
    pub fn write(&mut self, numbers: &[u64]) {
        let mut digits = itoa::Buffer::new();
        for (index, &number) in numbers.iter().enumerate() {
            if index > 0 {
                self.buffer.push(b' ');
            }
            self.buffer.extend(digits.format(number).as_bytes());
        }
        self.buffer.push(b'\n');
        if self.buffer.len() >= BUFFER_BYTES {
            self.drain();
        }
    }

    /// Writes one line for each row.
    pub fn write_rows<const N: usize>(&mut self, rows: &[[u64; N]]) {
        for row in rows {
            self.write(row);
        }
    }

    pub fn finish(mut self) -> Result<(), SolveError> {
        self.drain();
        let flushed = self.status.and_then(|()| self.output.flush());
        flushed.map_err(SolveError::write)
    }

    fn drain(&mut self) {
        if self.status.is_ok() {
            self.status = self.output.write_all(&self.buffer);
        }
        self.buffer.clear();
    }
}
