//! The built-in solvers, each with a strict validator and seeded generators.
//!
//! A problem's folder holds its solver, `validate.rs` and `generate.rs`. Solvers read through
//! [`scanner`], which forgives any layout; validators read through [`strict`], which forgives none.

mod attractions;
mod components;
mod courier;
mod error;
mod field;
#[cfg(fuzzing)]
pub mod fuzz;
mod generator;
mod length;
mod lines;
mod netsrv;
mod scanner;
mod spec;
mod strict;
mod teleport;
#[cfg(test)]
mod tests;

use std::fmt;
use std::io::{Read, Write};
use std::str::FromStr;

use crate::simd::Simd;
pub use error::SolveError;
use lines::LineWriter;
use scanner::Scanner;
use spec::SolverSpec;
use strict::StrictReader;

/// A solver that is built into the program.
///
/// ```
/// # use assize_fast::solvers as assize;
/// let solver: assize::Solver = "attractions".parse()?;
/// let mut answer = Vec::new();
/// solver.solve("2 1 0\n1 2 7\n0\n".as_bytes(), &mut answer)?;
/// assert_eq!(answer, b"7\n");
/// # Ok::<(), assize::SolveError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Solver {
    /// The shortest round trip that carries parcels one at a time.
    Courier,
    /// The earliest arrival through transporters that are sometimes busy.
    Teleport,
    /// The cheapest channels that keep every node as near to three sources as it is.
    Netsrv,
    /// The shortest route through given stops, some of which must precede others.
    Attractions,
}

impl Solver {
    /// Every built-in solver.
    pub const ALL: &[Solver] = &[
        Solver::Courier,
        Solver::Teleport,
        Solver::Netsrv,
        Solver::Attractions,
    ];

    fn spec(self) -> &'static SolverSpec {
        match self {
            Solver::Courier => &courier::SPEC,
            Solver::Teleport => &teleport::SPEC,
            Solver::Netsrv => &netsrv::SPEC,
            Solver::Attractions => &attractions::SPEC,
        }
    }

    /// The name that selects this solver on the command line and in `problem.toml`.
    pub fn name(self) -> &'static str {
        self.spec().name
    }

    /// Reads one input to its end and writes the answers, one a line.
    ///
    /// Both streams are buffered here.
    ///
    /// # Errors
    ///
    /// If the input is malformed, has no answer or is past the solver's caps, in which case
    /// nothing is written; or if a stream fails.
    pub fn solve(self, mut input: impl Read, mut output: impl Write) -> Result<(), SolveError> {
        let answers = self.answers(&mut input, Simd::best())?;
        let mut lines = LineWriter::new(&mut output);
        for answer in answers {
            lines.write(&[answer]);
        }
        lines.finish()
    }

    fn answers(self, input: &mut dyn Read, simd: Simd) -> Result<Vec<u64>, SolveError> {
        let mut scanner = Scanner::new(input, simd)?;
        let answers = (self.spec().solve)(&mut scanner, simd)?;
        scanner.finish()?;
        Ok(answers)
    }

    /// Accepts only an input within the statement's bounds and laid out exactly as it says.
    #[doc(hidden)]
    pub fn validate(self, mut input: impl Read) -> Result<(), SolveError> {
        let mut reader = StrictReader::new(&mut input);
        (self.spec().validate)(&mut reader)?;
        reader.finish()
    }

    /// Writes the valid input that `args` name: `SHAPE SEED`, or `random SEED SIZE`.
    #[doc(hidden)]
    pub fn generate(self, args: &[String], mut output: impl Write) -> Result<(), SolveError> {
        let mut lines = LineWriter::new(&mut output);
        self.spec().generator.run(args, &mut lines)?;
        lines.finish()
    }
}

impl fmt::Display for Solver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Solver {
    type Err = SolveError;

    fn from_str(name: &str) -> Result<Self, SolveError> {
        let known = Self::ALL.iter().find(|solver| solver.name() == name);
        known.copied().ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|solver| solver.name()).collect();
            let cause = format!("no built-in solver is named `{}`", name.escape_debug());
            SolveError::usage(cause, format!("choose one of {}", names.join(", ")))
        })
    }
}
