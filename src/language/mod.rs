//! The one table of languages, which both the readers of packages and the builds go by.

mod detect;
mod table;

pub(crate) use detect::{Detected, is_header, source_text};
pub(crate) use table::{Imports, Language, Languages, ProjectKind};
