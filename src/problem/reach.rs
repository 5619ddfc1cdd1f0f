//! Where the symbolic links of a package may lead.

use std::path::{Component, Path, PathBuf};

/// Canonical folders and files. With none, no link is followed.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Reach {
    /// The package itself, and what the user has granted.
    pub whole: Vec<PathBuf>,
    /// The paths that were searched, and the package's repository. What is hidden in them, such
    /// as `.env`, is out of reach.
    pub visible: Vec<PathBuf>,
}

impl Reach {
    pub fn is_empty(&self) -> bool {
        self.whole.is_empty() && self.visible.is_empty()
    }

    /// Whether a link may lead to this canonical path.
    pub fn covers(&self, real: &Path) -> bool {
        let is_hidden = |part: Component| part.as_os_str().as_encoded_bytes().starts_with(b".");
        let is_whole = |top: &PathBuf| real.strip_prefix(top).is_ok_and(|it| !is_gits_own(it));
        let is_visible = |top: &PathBuf| {
            let rest = real.strip_prefix(top);
            rest.is_ok_and(|it| it.starts_with(ANNEX) || !it.components().any(is_hidden))
        };
        self.whole.iter().any(is_whole) || self.visible.iter().any(is_visible)
    }
}

/// Where git-annex keeps a repository's large files, with links in their places.
const ANNEX: &str = ".git/annex/objects";

fn is_gits_own(path: &Path) -> bool {
    let mut tops = path.ancestors().filter(|it| it.ends_with(".git"));
    tops.any(|git| !path.starts_with(git.with_file_name(ANNEX)))
}
