//! One case, ready to be run, and what becomes of its output.

use std::io::{self, Read, Seek, Write};

use crate::check::{CheckerWorkdir, Data};
use crate::exec::Sandbox;
use crate::files::data::Normalization;
use crate::problem::{CaseRules, Comparer, Fault, Limits, Problem, text};

#[derive(Debug, Clone, Copy)]
pub(crate) struct PreparedCase<'a> {
    pub name: &'a str,
    pub input: Data<'a>,
    pub answer: Data<'a>,
    pub rules: &'a CaseRules,
    pub limits: Limits,
    /// That of the input.
    pub normalization: Normalization,
    /// The comparer takes capital and small letters for the same.
    pub ignore_case: bool,
}

impl<'a> PreparedCase<'a> {
    pub(super) fn workdir(&self, sandbox: &'a Sandbox) -> Result<CheckerWorkdir<'a>, Fault> {
        let data = [self.input, self.answer];
        CheckerWorkdir::new(sandbox, self.rules, &self.limits, data, self.normalization)
    }
}

/// Where line ends count in the output, they stay in the input.
pub(crate) fn input_normalization(problem: &Problem, rules: &CaseRules) -> Normalization {
    match problem.comparer(rules) {
        _ if problem.binary => Normalization::Nothing,
        Some(Comparer::Exact) => Normalization::Encoding,
        _ => Normalization::EncodingAndLineEnds,
    }
}

pub(super) enum OutputUse<'a> {
    Check,
    Keep(&'a mut dyn Sink),
}

/// Where an output is kept. A rerun starts it afresh.
pub(crate) trait Sink: Write {
    fn restart(&mut self) -> io::Result<()>;
}

impl Sink for Vec<u8> {
    fn restart(&mut self) -> io::Result<()> {
        self.clear();
        Ok(())
    }
}

impl Sink for std::fs::File {
    fn restart(&mut self) -> io::Result<()> {
        self.set_len(0).and_then(|()| self.rewind())
    }
}

pub(super) fn keep(output: &mut dyn Read, sink: &mut dyn Sink) -> Result<(), Fault> {
    let mut output = io::BufReader::with_capacity(1 << 16, output);
    let copied = sink.restart().and_then(|()| io::copy(&mut output, sink));
    copied.map_err(|error| Fault::system("store the output", &error))?;
    Ok(())
}

/// The first lines of a stream, for a person to read.
pub(super) fn opening(stream: &mut dyn Read) -> String {
    const BYTES: usize = 4096;
    const LINES: usize = 10;
    let mut start = Vec::new();
    let _ = stream.take(BYTES as u64).read_to_end(&mut start);
    if start.len() < BYTES {
        return text::head(&start, LINES);
    }
    let mut line_ends = memchr::memchr_iter(b'\n', &start);
    let end = line_ends.nth(LINES - 1).unwrap_or(BYTES);
    text::head(&start[..end], LINES) + "\n… the rest is left out"
}
