//! One test case: where its data comes from, and the rules that differ from its problem's.

use std::path::PathBuf;
use std::sync::Arc;

use super::checker::Comparer;
use super::limits::LimitOverrides;
use super::program::Program;

#[derive(Debug, Clone)]
pub(crate) struct Case {
    pub name: String,
    pub input: Input,
    pub answer: Answer,
    /// Shared, since most cases of a problem have the same.
    pub rules: Arc<CaseRules>,
}

impl Case {
    pub fn new(name: String, input: Input, answer: Answer, rules: Arc<CaseRules>) -> Self {
        Self {
            name,
            input,
            answer,
            rules,
        }
    }

    /// How its input is made, unless that is a file.
    pub fn recipe(&self) -> Option<&Recipe> {
        match &self.input {
            Input::File(_) => None,
            Input::Generated(recipe) => Some(recipe),
        }
    }

    /// Its files have to be made, or at least checked, before it can run.
    pub fn is_generated(&self) -> bool {
        self.recipe().is_some() || matches!(self.answer, Answer::Generated { .. })
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Input {
    /// An absolute path under the problem's root.
    File(PathBuf),
    /// Made on demand, into the cache.
    Generated(Box<Recipe>),
}

/// How a generated input is made.
#[derive(Debug, Clone)]
pub(crate) struct Recipe {
    pub generator: Program,
    pub args: Vec<String>,
    /// Empty when the input is the generator's stdout; else the first of these
    /// files that it wrote in its working folder.
    pub files: Vec<String>,
    /// The SHA-256, in lower-case hex, that the input must have.
    pub digest: Option<String>,
    /// Where `assize generate` writes it; `None` in a package, which is never written to.
    pub destination: Option<PathBuf>,
}

impl Recipe {
    /// The input is what `generator` prints, whatever that is.
    pub fn new(generator: Program, args: Vec<String>) -> Self {
        Self {
            generator,
            args,
            files: Vec::new(),
            digest: None,
            destination: None,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Answer {
    /// An absolute path under the problem's root.
    File(PathBuf),
    /// Not there yet: `run` refuses the case, and `expect` writes this path.
    Missing(PathBuf),
    /// Made on demand by the reference, into the cache, and held to this SHA-256 if given.
    Generated { digest: Option<String> },
    /// The interactor or checker needs none, and is given an empty file.
    Unused,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct CaseRules {
    pub limits: LimitOverrides,
    /// By language name; these come before `limits`.
    pub language_limits: Vec<(String, LimitOverrides)>,
    /// Replaces the problem's comparer, where its checker is one.
    pub comparer: Option<Comparer>,
    /// The solution's arguments.
    pub args: Vec<String>,
    /// Further arguments of the checker and the interactor.
    pub checker_args: Vec<String>,
    /// What a Kattis checker is declared to say to some solution; a shortened message keeps these.
    pub declared_messages: Vec<String>,
    /// Further arguments of the validator with this name, or of all for `None`.
    pub validator_args: Vec<(Option<String>, Vec<String>)>,
    /// A folder whose contents are copied into the solution's working folder.
    pub files: Option<PathBuf>,
    /// The points that the case can earn. Points from a checker are a share of this;
    /// `None` leaves them unbounded.
    pub worth: Option<f64>,
    pub checker_score: CheckerScore,
}

/// Whether a Kattis checker that accepts may write a score.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum CheckerScore {
    #[default]
    Optional,
    Required,
    Forbidden,
}
