//! Turns the paths of a walk back into those that the user knows.

use std::path::{Path, PathBuf};

use crate::problem::Fault;

/// Where a walk started, on disk and in the user's terms.
#[derive(Clone)]
pub(super) struct Origin {
    /// Canonical; for an archive, the folder that it was unpacked into.
    pub start: PathBuf,
    /// As the user would type it.
    pub typed: PathBuf,
    /// Absolute, and ending with the name that the user knows it by.
    pub full: PathBuf,
    pub is_archive: bool,
}

impl Origin {
    /// A path of the walk, as the user would name it.
    pub fn shown(&self, path: &Path) -> PathBuf {
        match path.strip_prefix(&self.start) {
            Ok(rest) if rest.as_os_str().is_empty() => self.typed.clone(),
            Ok(rest) if self.typed == Path::new(".") => rest.to_owned(),
            Ok(rest) => self.typed.join(rest),
            Err(_) => path.to_owned(),
        }
    }

    pub fn full(&self, path: &Path) -> PathBuf {
        let rest = path.strip_prefix(&self.start).unwrap_or(path);
        self.full.components().chain(rest.components()).collect()
    }

    pub fn relocate(&self, mut fault: Fault) -> Fault {
        let shown = |file: String| self.shown(Path::new(&file)).display().to_string();
        fault.file = fault.file.map(shown);
        fault
    }
}
