//! What decides whether an output is right: a comparer, or checker programs.

pub(crate) use assize_fast::compare::judges::JudgeComparer;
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

/// A checker, an interactor or a manager, and how to talk to it.
#[derive(Debug, Clone)]
pub(crate) struct CheckerSpec {
    pub program: Program,
    pub protocol: Protocol,
    pub points: PointScale,
    /// Replaces the arguments that the protocol gives it, with `{input}`, `{output}` and
    /// `{answer}` for the files. A manager gets these after its FIFOs.
    pub args: Option<Vec<String>>,
}

impl CheckerSpec {
    pub fn new(program: impl Into<Program>, protocol: Protocol) -> Self {
        Self {
            program: program.into(),
            protocol,
            points: PointScale::default(),
            args: None,
        }
    }

    pub fn with_points(self, points: PointScale) -> Self {
        Self { points, ..self }
    }

    pub fn with_args(self, args: &[&str]) -> Self {
        let args = Some(args.iter().map(|&word| word.to_owned()).collect());
        Self { args, ..self }
    }
}

impl From<CheckerSpec> for OutputCheck {
    fn from(checker: CheckerSpec) -> Self {
        Self::Programs(vec![checker])
    }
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
    #[serde(skip)]
    Dmoj,
    #[serde(skip)]
    Coci,
    #[serde(skip)]
    Peg,
    #[serde(skip)]
    Hustoj,
    #[serde(skip)]
    Lemon,
    #[serde(skip)]
    Syzoj,
    #[serde(skip)]
    Uoj,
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
    /// A share from 0 to 1, or else from 0 to 100.
    #[serde(skip)]
    FractionOrPercent,
}
