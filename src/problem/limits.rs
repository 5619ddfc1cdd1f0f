//! What one run may use.

use std::time::Duration;

use super::units::{GIB, MAX_SIZE, MAX_TIME, MIB};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Limits {
    /// CPU time, threads and children included.
    pub time: Duration,
    /// Peak resident memory, in bytes.
    pub memory: u64,
    /// In bytes.
    pub output: u64,
    /// CPU time of a checker, interactor, validator or aggregator.
    pub checker_time: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            time: Duration::from_secs(2),
            memory: GIB,
            output: 64 * MIB,
            checker_time: Duration::from_secs(10),
        }
    }
}

impl Limits {
    /// These limits with room for the time and the memory that sanitizers take.
    pub fn for_debugging(self) -> Self {
        Self {
            time: (self.time * 10).min(MAX_TIME),
            memory: (self.memory * 4 + 512 * MIB).min(MAX_SIZE),
            ..self
        }
    }

    pub fn with(self, overrides: &LimitOverrides) -> Self {
        Self {
            time: overrides.time.unwrap_or(self.time),
            memory: overrides.memory.unwrap_or(self.memory),
            output: overrides.output.unwrap_or(self.output),
            ..self
        }
    }
}

/// Limits that a case, a language or a flag replaces.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct LimitOverrides {
    pub time: Option<Duration>,
    pub memory: Option<u64>,
    pub output: Option<u64>,
}
