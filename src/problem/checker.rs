//! What decides whether an output is right: a comparer, or checker programs.

pub(crate) use assize_fast::compare::{Comparer, KattisFlags};
use schemars::JsonSchema;
use serde::Deserialize;

use super::program::Program;

/// What decides whether an output is right.
#[derive(Debug, Clone)]
pub(crate) enum OutputCheck {
    Comparer(Comparer),
    /// Every one must accept.
    Programs(Vec<CheckerSpec>),
}

impl Default for OutputCheck {
    fn default() -> Self {
        Self::Comparer(Comparer::Tokens)
    }
}

impl OutputCheck {
    /// The error says why it cannot be told to ignore letter case.
    pub fn can_ignore_case(&self) -> Result<(), &'static str> {
        match self {
            Self::Comparer(Comparer::Exact) => Err("`exact` compares every byte"),
            Self::Comparer(_) => Ok(()),
            Self::Programs(_) => Err("the checker program decides whether letter case counts"),
        }
    }

    /// Empty for a comparer.
    pub fn programs(&self) -> &[CheckerSpec] {
        match self {
            Self::Comparer(_) => &[],
            Self::Programs(all) => all,
        }
    }
}

/// A checker program, and how to talk to it.
#[derive(Debug, Clone)]
pub(crate) struct CheckerSpec {
    pub program: Program,
    pub protocol: Protocol,
    pub points: PointScale,
}

/// The arguments that a jury program takes, and the way that it answers.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Protocol {
    #[default]
    Testlib,
    Kattis,
    Cms,
    Sio2,
}

/// What the number in a testlib program's `points N` measures.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum PointScale {
    /// Points, out of what the case is worth.
    #[default]
    Absolute,
    /// A share from 0 to 1.
    Fraction,
    /// A share from 0 to 100.
    Percent,
    /// Points, which may be more than the case is worth.
    #[serde(skip)]
    Uncapped,
}
