//! The verdicts.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The outcome of a case, a group or a whole run. It is shown and stored as its code.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[non_exhaustive]
pub enum Verdict {
    /// `AC`: right, and within the limits.
    #[serde(rename = "AC")]
    Accepted,
    /// `PA`: the checker gave a part of the score.
    #[serde(rename = "PA")]
    Partial,
    /// `WA`: the output is wrong.
    #[serde(rename = "WA")]
    WrongAnswer,
    /// `TLE`: over the CPU time limit, or idle up to the wall-clock cap.
    #[serde(rename = "TLE")]
    TimeLimit,
    /// `MLE`: over the limit of resident memory.
    #[serde(rename = "MLE")]
    MemoryLimit,
    /// `OLE`: over the output limit.
    #[serde(rename = "OLE")]
    OutputLimit,
    /// `RE`: killed by a signal, or exited with a status other than 0.
    #[serde(rename = "RE")]
    RuntimeError,
    /// `CE`: it does not compile.
    #[serde(rename = "CE")]
    CompileError,
    /// `JE`: the jury's or the grader's fault, never the solution's.
    #[serde(rename = "JE")]
    JudgeError,
    /// `SKIP`: not graded.
    #[serde(rename = "SKIP")]
    Skipped,
}

impl Verdict {
    /// The short form: `AC`, `WA` and so on.
    pub fn code(self) -> &'static str {
        match self {
            Self::Accepted => "AC",
            Self::Partial => "PA",
            Self::WrongAnswer => "WA",
            Self::TimeLimit => "TLE",
            Self::MemoryLimit => "MLE",
            Self::OutputLimit => "OLE",
            Self::RuntimeError => "RE",
            Self::CompileError => "CE",
            Self::JudgeError => "JE",
            Self::Skipped => "SKIP",
        }
    }

    /// The output was accepted, in whole or in part.
    pub(crate) fn is_accepted(self) -> bool {
        matches!(self, Self::Accepted | Self::Partial)
    }

    /// It was graded, and the verdict is not AC.
    pub(crate) fn is_failure(self) -> bool {
        !matches!(self, Self::Accepted | Self::Skipped)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.code())
    }
}
