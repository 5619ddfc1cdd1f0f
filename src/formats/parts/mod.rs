//! The parts of a problem that several readers make in the same way.

pub(super) mod undeclared;

use std::path::PathBuf;
use std::sync::Arc;

use crate::problem::{CaseRules, Content, Extra, LanguageFilter, Program, Validator};

/// The rules of a case that has nothing of its own but its points.
pub(super) fn rules_worth(points: f64) -> Arc<CaseRules> {
    Arc::new(CaseRules {
        worth: Some(points),
        ..CaseRules::default()
    })
}

/// A validator that exits with 0 if the input is valid.
pub(super) fn validator(name: impl Into<String>, program: impl Into<Program>) -> Validator {
    Validator {
        name: name.into(),
        program: program.into(),
        valid_status: 0,
    }
}

/// The file at `path`, to be compiled with a program under the same name.
pub(super) fn library(path: PathBuf, languages: LanguageFilter) -> Extra {
    Extra {
        name: path.file_name().unwrap_or_default().into(),
        content: Content::File(path),
        languages,
        compile: true,
    }
}
