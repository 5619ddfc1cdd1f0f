//! What the user has said about how to read problems.

use std::path::PathBuf;

use super::layout::Format;
use super::pairs::PairPattern;

#[derive(Debug, Clone, Default)]
pub(crate) struct ReadSettings {
    pub format: Option<Format>,
    pub pairs: Option<PairPattern>,
    /// Source files whose tests are to be found beside them.
    pub sources: Vec<PathBuf>,
    /// What the user lets programs read, and so where a package's links may lead.
    pub granted: Vec<PathBuf>,
    /// A flag has chosen the checker.
    pub has_checker: bool,
    /// A problem that has no cases is read all the same.
    pub needs_no_cases: bool,
}

impl ReadSettings {
    /// The user has said to do without any judge's settings.
    pub(super) fn is_plain(&self) -> bool {
        self.format == Some(Format::Plain)
    }
}
