//! The programs that say whether an input is valid.

use super::program::Program;

/// A program that reads an input on stdin and says whether it is valid.
#[derive(Debug, Clone)]
pub(crate) struct Validator {
    pub name: String,
    pub program: Program,
    /// The exit status that means valid.
    pub valid_status: i32,
    /// These come before any that the case has for it.
    pub args: Vec<String>,
    pub env: Vec<(String, String)>,
    /// It finds the input under this name in its working folder too.
    pub input_file: Option<&'static str>,
    /// It is run only on the cases of this group.
    pub group: Option<String>,
}

impl Validator {
    /// A validator of every case, which exits with 0 if the input is valid.
    pub fn new(name: impl Into<String>, program: impl Into<Program>) -> Self {
        Self {
            name: name.into(),
            program: program.into(),
            valid_status: 0,
            args: Vec::new(),
            env: Vec::new(),
            input_file: None,
            group: None,
        }
    }
}
