//! A folder in which a program's imports are looked for.

use std::path::{Path, PathBuf};

/// Why a program looks in a folder, which decides what it may take from there.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reason {
    /// It is the folder of a source, or one that a source names.
    Source,
    /// `include` or `--include` names it.
    Included,
    /// A variable such as `CPATH` lists it.
    Variable,
    /// A compiler flag names it.
    Flag,
}

#[derive(Clone)]
pub(super) struct Place {
    pub folder: PathBuf,
    pub is_in_place: bool,
    pub reason: Reason,
}

impl Place {
    pub fn of_source(folder: &Path, is_in_place: bool) -> Self {
        Self {
            folder: folder.to_owned(),
            is_in_place,
            reason: Reason::Source,
        }
    }
}
