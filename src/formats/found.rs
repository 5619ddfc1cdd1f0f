//! The folder of a problem that is found but not yet read.

use std::path::{Path, PathBuf};

use super::archive::ArchiveKind;
use super::layout::PackageFormat;
use super::origin::Origin;
use super::plain::PairTree;

pub(super) struct ProblemDir {
    /// Canonical.
    pub root: PathBuf,
    /// The folder as the walk reached it.
    pub path: PathBuf,
    pub origin: Origin,
    pub layout: FolderLayout,
    /// It is a `tests` folder, and takes its name from the folder above.
    pub named_by_parent: bool,
}

pub(super) enum FolderLayout {
    Declared(PackageFormat),
    Plain(PairTree),
}

impl ProblemDir {
    /// Its test files, unless settings say where those are.
    pub fn tree(&self) -> Option<&PairTree> {
        match &self.layout {
            FolderLayout::Declared(_) => None,
            FolderLayout::Plain(tree) => Some(tree),
        }
    }

    /// No input in it has a usual name, so it is a problem only by the rule of pairs.
    pub fn is_by_rule(&self) -> bool {
        self.tree().is_some_and(|tree| !tree.has_usual_inputs)
    }

    /// It must not change the name of another problem. Saved reports hold those names, and some
    /// were made by a release that finds no problem of this kind.
    pub fn gives_way(&self) -> bool {
        let kind = || ArchiveKind::of(&self.origin.full.to_string_lossy());
        self.is_by_rule() || (self.origin.is_archive && kind() == Some(ArchiveKind::Tar))
    }

    /// The folder that holds it, and then the one that holds its archive. A contest may keep its
    /// problems in `problems/`, so the folder above one of that name counts too.
    pub fn contest_folders(&self) -> Vec<PathBuf> {
        let origin = &self.origin;
        let (inner, outer) = match origin.is_archive {
            true => (self.root.parent(), origin.full.parent()),
            false => (None, self.root.parent()),
        };
        let mut folders: Vec<_> = inner.into_iter().flat_map(with_contest).collect();
        folders.retain(|it| it.starts_with(&origin.start));
        folders.extend(outer.into_iter().flat_map(with_contest));
        folders
    }

    /// An origin for the paths that start from its canonical folder, as a reader's do.
    pub fn origin_of_root(&self) -> Origin {
        Origin {
            start: self.root.clone(),
            typed: self.origin.shown(&self.path),
            ..self.origin.clone()
        }
    }
}

fn with_contest(folder: &Path) -> Vec<PathBuf> {
    let count = if folder.ends_with("problems") { 2 } else { 1 };
    folder.ancestors().take(count).map(Path::to_owned).collect()
}
