//! One test case: where its data comes from, and the rules that differ from its problem's.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::checker::Comparer;
use super::limits::LimitOverrides;
use super::program::{Content, Program};
use super::recipe::{AnswerMaker, CaseDeclaration, Recipe};

#[derive(Debug, Clone)]
pub(crate) struct Case {
    pub name: String,
    pub input: Input,
    pub answer: Answer,
    /// Shared, since most cases of a problem have the same.
    pub rules: Arc<CaseRules>,
    /// Only where the package says case by case how the files are made.
    pub declaration: Option<Box<CaseDeclaration>>,
    /// The file that the arguments in `rules` were read from.
    pub args_file: Option<Box<Path>>,
    /// A student may learn its verdict and its points, and nothing else.
    pub is_hidden: bool,
    /// Its format marks it as one that the statement shows.
    pub is_sample: bool,
}

impl Case {
    pub fn new(name: String, input: Input, answer: Answer, rules: Arc<CaseRules>) -> Self {
        Self {
            name,
            input,
            answer,
            rules,
            declaration: None,
            args_file: None,
            is_hidden: false,
            is_sample: false,
        }
    }

    /// How its input is made, if a generator makes it.
    pub fn recipe(&self) -> Option<&Recipe> {
        match &self.input {
            Input::File(_) | Input::Text(_) | Input::Joined(_) => None,
            Input::Generated(recipe) => Some(recipe),
        }
    }

    /// The programs that make its input, or a part of that.
    pub fn generators(&self) -> impl Iterator<Item = &Program> {
        self.input.parts().iter().filter_map(|part| match part {
            Input::Generated(recipe) => Some(&recipe.generator),
            _ => None,
        })
    }

    /// Its files have to be made, or at least checked, before it can run.
    pub fn is_generated(&self) -> bool {
        !matches!(self.input, Input::File(_))
            || matches!(self.answer, Answer::Text(_) | Answer::Generated { .. })
    }

    /// How its input is declared to be generated, even if that is a file by now.
    pub fn declared_recipe(&self) -> Option<&Recipe> {
        let declaration = self.declaration.as_ref().filter(|it| it.makes_input);
        self.recipe().or_else(|| declaration?.recipe.as_ref())
    }

    pub fn answer_maker(&self) -> &AnswerMaker {
        let declaration = self.declaration.as_ref();
        declaration.map_or(&AnswerMaker::Reference, |it| &it.answer_maker)
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Input {
    /// An absolute path under the problem's root.
    File(PathBuf),
    /// Given in the package's settings, and written to the cache on demand.
    Text(String),
    /// Made on demand, into the cache.
    Generated(Box<Recipe>),
    /// These one after another, written to the cache on demand. None of them is joined itself.
    Joined(Vec<Input>),
}

impl Input {
    pub fn generated(recipe: Recipe) -> Self {
        Self::Generated(Box::new(recipe))
    }

    /// The files that it is read from, or that `assize generate` writes it to.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.parts().iter().filter_map(|part| match part {
            Self::File(path) => Some(path),
            Self::Generated(recipe) => recipe.destination.as_ref(),
            Self::Text(_) | Self::Joined(_) => None,
        })
    }

    /// What it is joined from, or else itself.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Joined(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Answer {
    /// An absolute path under the problem's root.
    File(PathBuf),
    /// Not there yet: `run` refuses the case, and `expect` writes this path.
    Missing(PathBuf),
    /// Given in the package's settings, and written to the cache on demand.
    Text(String),
    /// Made on demand by [`Case::answer_maker`], into the cache, and held to this SHA-256 if given.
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
    /// The groups that hold the case, where the validators go by those.
    pub groups: Vec<String>,
    /// Names in the solution's working folder, each with the standard stream that it leads to.
    pub stream_links: Vec<(String, &'static str)>,
    /// A folder whose contents are copied into the solution's working folder.
    pub files: Option<PathBuf>,
    /// The points that the case can earn. Points from a checker are a share of this;
    /// `None` leaves them unbounded.
    pub worth: Option<f64>,
    pub checker_score: CheckerScore,
}

impl CaseRules {
    /// These rules, for a case that is in the groups with these names.
    pub fn in_groups<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> Self {
        Self {
            groups: names.into_iter().map(str::to_owned).collect(),
            ..self.clone()
        }
    }
}

/// Whether a Kattis checker that accepts may write a score.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum CheckerScore {
    #[default]
    Optional,
    Required,
    Forbidden,
}

/// A case that tests the jury's programs. No solution runs on it.
#[derive(Debug, Clone)]
pub(crate) struct ValidatorTest {
    pub case: Case,
    pub claim: ValidatorClaim,
}

#[derive(Debug, Clone)]
pub(crate) enum ValidatorClaim {
    /// Some input validator rejects the case's input.
    InvalidInput,
    /// The checker accepts this output if it `is_valid`, and else rejects it.
    Output { output: Content, is_valid: bool },
}
