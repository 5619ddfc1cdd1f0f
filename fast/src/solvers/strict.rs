//! Reading an input that must be laid out exactly: single spaces, no leading zeros, and a line
//! feed after each line. It shares no parsing with the solvers' scanner.

use std::io::{BufReader, Bytes, Read};

use super::SolveError;
use super::field::Field;

const LAYOUT: &str = "lay the lines out as the statement does: single spaces between numbers, \
                      and one line feed after each line";

/// A reader of numbers and of the separators between them.
pub struct StrictReader<'a> {
    bytes: Bytes<BufReader<&'a mut dyn Read>>,
    /// The byte that was looked at and not yet taken.
    ahead: Option<u8>,
    lines_ended: u64,
    inside_line: bool,
}

impl<'a> StrictReader<'a> {
    pub fn new(input: &'a mut dyn Read) -> Self {
        Self {
            bytes: BufReader::with_capacity(64 * 1024, input).bytes(),
            ahead: None,
            lines_ended: 0,
            inside_line: false,
        }
    }

    /// Reads a whole line: one number for each field.
    pub fn line<const N: usize>(&mut self, fields: [Field; N]) -> Result<[u64; N], SolveError> {
        let mut row = [0; N];
        for (value, field) in row.iter_mut().zip(fields) {
            *value = self.number(field)?;
        }
        self.end_line()?;
        Ok(row)
    }

    /// Reads the next number of this line, with the space before it unless it is the first.
    pub fn number(&mut self, field: Field) -> Result<u64, SolveError> {
        if self.inside_line && !self.skip(b' ')? {
            return Err(self.unexpected(&format!("a space and {}", field.name)));
        }
        self.inside_line = true;
        let Some(mut value) = self.digit()? else {
            return Err(self.unexpected(field.name));
        };
        while let Some(digit) = self.digit()? {
            self.require(value > 0, "a number has a leading zero", "remove the zero")?;
            value = value
                .checked_mul(10)
                .and_then(|tens| tens.checked_add(digit))
                .ok_or_else(|| field.refuse(self.current_line(), "past 64 bits"))?;
        }
        if field.admits(value) {
            Ok(value)
        } else {
            Err(field.refuse(self.current_line(), value))
        }
    }

    pub fn end_line(&mut self) -> Result<(), SolveError> {
        if !self.skip(b'\n')? {
            return Err(self.unexpected("the end of the line"));
        }
        self.lines_ended += 1;
        self.inside_line = false;
        Ok(())
    }

    /// Fails at the line of the last number unless `holds`.
    pub fn require(
        &self,
        holds: bool,
        cause: &str,
        remedy: &'static str,
    ) -> Result<(), SolveError> {
        if holds {
            Ok(())
        } else {
            Err(SolveError::input(self.current_line(), cause, remedy))
        }
    }

    /// The line of the last number.
    pub fn current_line(&self) -> u64 {
        self.lines_ended + u64::from(self.inside_line)
    }

    pub fn at_end(&mut self) -> Result<bool, SolveError> {
        Ok(self.peek()?.is_none())
    }

    /// Fails unless the input ends here.
    pub fn finish(mut self) -> Result<(), SolveError> {
        if self.at_end()? {
            Ok(())
        } else {
            Err(self.unexpected("the end of the input"))
        }
    }

    #[inline]
    fn peek(&mut self) -> Result<Option<u8>, SolveError> {
        if self.ahead.is_none() {
            self.ahead = self.bytes.next().transpose().map_err(SolveError::read)?;
        }
        Ok(self.ahead)
    }

    #[inline]
    fn skip(&mut self, wanted: u8) -> Result<bool, SolveError> {
        self.peek()?;
        Ok(self.ahead.take_if(|byte| *byte == wanted).is_some())
    }

    #[inline]
    fn digit(&mut self) -> Result<Option<u64>, SolveError> {
        self.peek()?;
        let digit = self.ahead.take_if(|byte| byte.is_ascii_digit());
        Ok(digit.map(|byte| u64::from(byte - b'0')))
    }

    /// The error for finding the byte ahead in place of `wanted`.
    fn unexpected(&self, wanted: &str) -> SolveError {
        let found = match self.ahead {
            None => "the end of the input".to_owned(),
            Some(b' ') => "a space".to_owned(),
            Some(b'\t') => "a tab".to_owned(),
            Some(b'\n') => "a line break".to_owned(),
            Some(b'\r') => "a carriage return (a CRLF line ending)".to_owned(),
            Some(byte) => format!("`{}`", byte.escape_ascii()),
        };
        let cause = format!("expected {wanted}, found {found}");
        SolveError::input(self.lines_ended + 1, cause, LAYOUT)
    }
}
