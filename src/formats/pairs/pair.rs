//! The test files that pairing has found.

use std::path::PathBuf;

use super::attached::Attached;
use crate::problem::Fault;

/// A case's files. At least one of them exists.
pub(in crate::formats) struct Pair {
    pub name: String,
    pub input: Option<PathBuf>,
    /// The answer, or where it belongs.
    pub answer: PathBuf,
    pub has_answer: bool,
    /// One of its files is a test by its name alone.
    pub is_usual: bool,
    /// With this, a case needs no input.
    pub attached: Option<Box<Attached>>,
}

impl Pair {
    pub fn is_whole(&self) -> bool {
        (self.input.is_some() || self.attached.is_some()) && self.has_answer
    }

    /// The fault of a pair that has only its answer.
    pub fn orphan(&self) -> Fault {
        Fault::at(&self.answer, "this expected output has no input")
            .help("add the input beside it, or remove it; --pairs reads other names")
    }
}

/// The cases in one folder, with those in its `in/` and `out/`.
#[derive(Default)]
pub(in crate::formats) struct Pairs {
    pub pairs: Vec<Pair>,
    pub faults: Vec<Fault>,
    /// Some file, sound or not, is an input by its name alone.
    pub has_usual_inputs: bool,
    /// The subfolders that are not to be searched, such as those that were read as `in/` and `out/`.
    pub taken: Vec<String>,
}
