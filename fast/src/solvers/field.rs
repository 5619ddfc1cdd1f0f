//! What a number in an input means, and the values it may take.

use std::ops::RangeInclusive;

use super::SolveError;

/// The largest number that any input may hold. Two of them add without overflow.
pub const LARGEST: u64 = i64::MAX as u64;

/// A named number with its bounds.
#[derive(Debug, Clone, Copy)]
pub struct Field {
    /// A noun phrase for messages, such as "a road's length".
    pub name: &'static str,
    min: u64,
    max: u64,
}

impl Field {
    pub const fn new(name: &'static str, bounds: RangeInclusive<u64>) -> Self {
        Self {
            name,
            min: *bounds.start(),
            max: *bounds.end(),
        }
    }

    /// A field that takes any number.
    pub const fn any(name: &'static str) -> Self {
        Self::new(name, 0..=LARGEST)
    }

    #[inline(always)]
    pub fn admits(&self, value: u64) -> bool {
        self.min <= value && value <= self.max
    }

    /// The error for finding `value`, which is out of bounds, on `line`.
    pub fn refuse(&self, line: u64, value: impl std::fmt::Display) -> SolveError {
        let Self { name, min, max } = self;
        let cause = format!("{name} is {value}, outside {min}..={max}");
        let remedy = "bring it within these bounds, or correct the count that comes before it";
        SolveError::input(line, cause, remedy)
    }
}
