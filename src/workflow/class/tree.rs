//! The files in one folder of a student's, and the programs among them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::formats::Upload;
use crate::language::{Languages, is_header, source_text};
use crate::problem::text::visible;
use crate::program::{is_passed_over, is_test};

/// Folders whose sources are not the program that is handed in.
const ASIDE: [&str; 7] = [
    "old", "backup", "doc", "docs", "build", "examples", "starter",
];
/// Bounds the lists of files that are searched once for each of their members.
const MAX_LOOKED_UP: usize = 200;
const PROJECT_FILES: [&str; 5] = [
    "Cargo.toml",
    "go.mod",
    "Makefile",
    "makefile",
    "GNUmakefile",
];

/// What a student handed in at one time, or what one of their archives holds.
pub(super) struct Tree {
    pub folder: PathBuf,
    /// What its paths start with in reports: nothing, or the archive's own path.
    pub shown: String,
    /// All but clutter and the folders of tools. Links are not followed.
    pub items: Vec<Item>,
    pub unreadable: Vec<PathBuf>,
}

pub(super) struct Item {
    /// From the tree's folder on.
    pub path: PathBuf,
    pub is_folder: bool,
    /// It is neither a link nor a special file.
    pub is_regular: bool,
    /// It is a source file, or a folder that holds one.
    pub is_code: bool,
}

impl Item {
    /// A folder's name, or a file's without its extension.
    pub fn stem(&self) -> String {
        let name = if self.is_folder {
            self.path.file_name()
        } else {
            self.path.file_stem()
        };
        name.unwrap_or_default().display().to_string()
    }

    pub fn is_source(&self) -> bool {
        self.is_code && !self.is_folder
    }

    pub fn is_header(&self) -> bool {
        !self.is_folder && is_header(&self.path)
    }

    pub fn is_archive(&self) -> bool {
        self.is_regular && Upload::stem(&self.path.to_string_lossy()).is_some()
    }

    /// It is a test, or lies in a folder such as `old/`.
    pub fn is_aside(&self) -> bool {
        let mut folders = self.path.iter().rev().skip(usize::from(!self.is_folder));
        folders.any(|name| ASIDE.iter().any(|it| name.eq_ignore_ascii_case(it)))
            || is_test(&self.path, "".as_ref())
    }

    /// How likely a source is to be a part of the program. A shell script beside other sources
    /// usually builds or runs them.
    fn rank(&self) -> u8 {
        let is_script = self
            .path
            .extension()
            .is_some_and(|it| it == "sh" || it == "bash");
        2 * u8::from(!self.is_aside()) + u8::from(!is_script)
    }
}

impl Tree {
    pub fn read(folder: PathBuf, shown: String, languages: &Languages) -> Self {
        let is_wanted = |it: &DirEntry| !is_passed_over(it) && it.file_name() != "node_modules";
        let walk = WalkDir::new(&folder).min_depth(1).sort_by_file_name();
        let inner = |path: &Path| path.strip_prefix(&folder).unwrap_or(path).to_owned();
        let (mut items, mut unreadable) = (Vec::new(), Vec::new());
        for item in walk.into_iter().filter_entry(is_wanted) {
            match item {
                Ok(item) => items.push(Item {
                    path: inner(item.path()),
                    is_folder: item.file_type().is_dir(),
                    is_regular: item.file_type().is_file(),
                    is_code: !item.file_type().is_dir() && languages.of_file(item.path()).is_some(),
                }),
                Err(error) => unreadable.push(inner(error.path().unwrap_or(&folder))),
            }
        }
        // A folder comes before all that it holds.
        let mut with_code = HashSet::new();
        for item in items.iter_mut().rev() {
            item.is_code |= with_code.contains(&item.path);
            with_code.extend(
                item.path
                    .parent()
                    .filter(|_| item.is_code)
                    .map(Path::to_owned),
            );
        }
        Self {
            folder,
            shown,
            items,
            unreadable,
        }
    }

    /// A path in it, as reports show it after the student's name.
    pub fn name_of(&self, path: &Path) -> String {
        let escaped = || visible(path.as_os_str().as_encoded_bytes());
        joined(
            &self.shown,
            &path.to_str().map_or_else(escaped, str::to_owned),
        )
    }

    fn sources_in<'a>(&'a self, folder: &'a Path) -> impl Iterator<Item = &'a Item> + Clone {
        (self.items.iter()).filter(move |it| it.is_source() && it.path.starts_with(folder))
    }

    /// The best [`Item::rank`] of its sources, if it has any.
    pub fn rank(&self) -> Option<u8> {
        self.sources_in("".as_ref()).map(Item::rank).max()
    }

    /// The program in `folder`: its only source, or the smallest folder that holds all its sources.
    /// A project is taken whole. Tests and scripts count only if there is nothing else.
    pub fn program_in(&self, folder: &Path) -> PathBuf {
        let best = self.sources_in(folder).map(Item::rank).max();
        let sources = self.sources_in(folder).filter(|it| Some(it.rank()) == best);
        let common = sources.map(|it| &*it.path).reduce(|common, path| {
            let shared = common.ancestors().find(|it| path.starts_with(it));
            shared.unwrap_or(folder)
        });
        let common = common.unwrap_or(folder);
        let common = common
            .parent()
            .filter(|_| self.has_data(common))
            .unwrap_or(common);
        let mut above = common.ancestors().take_while(|it| it.starts_with(folder));
        above
            .find(|it| self.is_project(it))
            .unwrap_or(common)
            .to_owned()
    }

    /// A source at the top of the program in `folder` names a data file beside it.
    pub fn uses_data(&self, folder: &Path) -> bool {
        let own = self
            .sources_in(folder)
            .filter(|it| it.path.parent() == Some(folder));
        own.take(MAX_LOOKED_UP).any(|it| self.has_data(&it.path))
    }

    /// The source at `path` names a data file beside it, which it gets only as a part of a folder.
    fn has_data(&self, path: &Path) -> bool {
        let text = source_text(&self.folder.join(path));
        let is_data = |it: &&Item| {
            it.is_regular && !it.is_code && !it.is_header() && it.path.extension().is_some()
        };
        let beside = self
            .items
            .iter()
            .filter(|it| it.path.parent() == path.parent());
        let mut data = beside.filter(is_data).take(MAX_LOOKED_UP);
        data.any(|it| text.contains(&*it.path.file_name().unwrap_or_default().to_string_lossy()))
    }

    fn is_project(&self, folder: &Path) -> bool {
        (PROJECT_FILES.iter()).any(|name| self.folder.join(folder).join(name).is_file())
    }

    /// The tests, scripts and old versions that lie among the sources of the program at `path`.
    pub fn set_aside_in(&self, path: &Path) -> Vec<PathBuf> {
        let best = self.sources_in(path).map(Item::rank).max();
        let best = best.filter(|_| !self.is_project(path));
        let others = self.sources_in(path).filter(|it| Some(it.rank()) < best);
        others
            .take(MAX_LOOKED_UP)
            .map(|it| it.path.clone())
            .collect()
    }

    /// `file` is only a part of the program in its folder: a source beside it is called `main`,
    /// names it, or has a header by which it can be linked; or it has data. A problem that
    /// `has_driver` has no use for the student's own `main`.
    pub fn is_part_of_more(&self, file: &Item, has_driver: bool) -> bool {
        let beside = || (self.items.iter()).filter(|it| it.path.parent() == file.path.parent());
        let headers: HashSet<_> = beside()
            .filter(|it| it.is_header())
            .map(Item::stem)
            .collect();
        let is_alike = |it: &&Item| {
            it.is_regular && it.path != file.path && it.path.extension() == file.path.extension()
        };
        let others = || beside().filter(is_alike).filter(|it| !it.is_aside());
        if others().any(|it| it.stem().eq_ignore_ascii_case("main")) {
            return !has_driver;
        }
        self.has_data(&file.path)
            || others().any(|it| {
                headers.contains(&it.stem())
                    || source_text(&self.folder.join(&it.path)).contains(&file.stem())
            })
    }
}

/// Two parts of a path, either of which may be empty.
pub(super) fn joined(start: &str, end: &str) -> String {
    let slash = if start.is_empty() || end.is_empty() {
        ""
    } else {
        "/"
    };
    [start, slash, end].concat()
}
