//! How the files of a case are made.

use std::path::PathBuf;

use super::program::Program;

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
    /// It may make the answer too.
    pub whole_case: Option<CaseGenerator>,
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
            whole_case: None,
        }
    }

    pub fn of_case(generator: Program, args: SeededArgs, has_settings: bool) -> Self {
        let first = Self::new(generator, args.of_try(0));
        Self {
            whole_case: Some(CaseGenerator::Bapctools { args, has_settings }),
            ..first
        }
    }
}

/// How a generator makes both files of a case.
#[derive(Debug, Clone, Hash)]
pub(crate) enum CaseGenerator {
    /// It prints the input or writes `testcase.in`, and may write `testcase.ans`.
    Bapctools {
        /// The recipe has those of the first try.
        args: SeededArgs,
        /// The case has settings of its own, which replace a `testcase.yaml` that is written.
        has_settings: bool,
    },
    /// It prints the input on stdout and the answer on stderr, and may read a file on stdin.
    Dmoj { stdin: Option<PathBuf> },
}

/// The arguments of a generator that is tried again with the next seed if it fails.
#[derive(Debug, Clone, Hash)]
pub(crate) struct SeededArgs {
    /// [`Self::SEED`] is replaced in each.
    pub args: Vec<String>,
    pub first_seed: u32,
    /// At least 1.
    pub tries: u32,
}

impl SeededArgs {
    pub const SEED: &str = "{seed}";
    /// Every seed is less than this.
    pub const SEEDS: u32 = 1 << 31;

    /// Tries are counted from 0.
    pub fn of_try(&self, index: u32) -> Vec<String> {
        let seed = (self.first_seed.wrapping_add(index) % Self::SEEDS).to_string();
        let args = self.args.iter();
        args.map(|arg| arg.replace(Self::SEED, &seed)).collect()
    }
}

/// How a package says that one case is made, whether or not its files are there already.
#[derive(Debug, Clone)]
pub(crate) struct CaseDeclaration {
    /// An answer that this writes comes before that of `answer_maker`.
    pub recipe: Option<Recipe>,
    /// The input is the recipe's, and not one that is given beside it.
    pub makes_input: bool,
    pub answer_maker: AnswerMaker,
}

#[derive(Debug, Clone)]
pub(crate) enum AnswerMaker {
    /// The problem's reference.
    Reference,
    Solution(Program),
    /// No solution may make it.
    None,
    /// The case can be judged without an answer.
    Unneeded,
}
