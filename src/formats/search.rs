//! Finds where the problems are, under the paths that the user gave.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::archive::{self, ArchiveKind};
use super::folder::{EntryKind, Folder, FolderEntry};
use super::layout::{MARKERS, PackageFormat};
use super::pairs;
use super::plain::{self, PairTree};
use crate::files::cache::Cache;
use crate::problem::{Fault, order};

/// The folder of a problem that is found but not yet read.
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

/// Where a walk started, on disk and in the user's terms.
#[derive(Clone)]
pub(super) struct Origin {
    /// Canonical; for a zip, the folder that it was unpacked into.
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

/// The search of one path.
struct Search<'a> {
    dirs: Vec<ProblemDir>,
    faults: Vec<Fault>,
    cache: &'a Cache,
    /// The real folders and zips that it has been to.
    visited: HashSet<PathBuf>,
}

/// The problems at or under `paths`. A path that has none is a fault.
pub(super) fn find(paths: &[PathBuf], cache: &Cache) -> (Vec<ProblemDir>, Vec<Fault>) {
    let (mut dirs, mut faults) = (Vec::new(), Vec::new());
    for path in paths {
        let mut search = Search {
            dirs: Vec::new(),
            faults: Vec::new(),
            cache,
            visited: HashSet::new(),
        };
        if let Err(fault) = search.start(path) {
            search.faults.push(fault);
        }
        if search.dirs.is_empty() && search.faults.is_empty() {
            let help = "cases are pairs such as 1.in and 1.out; docs/formats.md lists the layouts";
            faults.push(Fault::at(path, "there is no problem here, and no test cases").help(help));
        }
        dirs.append(&mut search.dirs);
        faults.append(&mut search.faults);
    }
    (dirs, faults)
}

impl Search<'_> {
    fn start(&mut self, typed: &Path) -> Result<(), Fault> {
        let real = fs::canonicalize(typed).map_err(|error| Fault::io("read", typed, &error))?;
        let name = typed.file_name().unwrap_or_default().to_string_lossy();
        let full = match typed.file_name() {
            Some(name) => fs::canonicalize(parent(typed)).map_or(real.clone(), |up| up.join(name)),
            None => real.clone(),
        };
        if !real.is_dir() {
            return match ArchiveKind::of(&name) {
                Some(kind) => self.archive(kind, &real, typed, &full, true),
                _ if MARKERS.contains(&&*name) => self.start(&parent(typed)),
                _ => Err(Fault::at(typed, "it is a file, and not a problem").help(
                    "name a problem's folder, its problem.toml or its .zip or .tgz, and unpack any other archive; a solution goes after -s",
                )),
            };
        }
        if owner(&full).is_some_and(|owner| Some(owner) == full.parent()) {
            return self.start(&parent(typed));
        }
        let origin = Origin {
            start: real,
            typed: typed.to_owned(),
            full,
            is_archive: false,
        };
        self.walk_from(&origin, true)
    }

    fn walk_from(&mut self, origin: &Origin, plain: bool) -> Result<(), Fault> {
        let folder = Folder::open(&origin.start).map_err(|fault| origin.relocate(fault))?;
        self.visit(origin, &folder, plain);
        Ok(())
    }

    fn archive(
        &mut self,
        kind: ArchiveKind,
        real: &Path,
        typed: &Path,
        full: &Path,
        plain: bool,
    ) -> Result<(), Fault> {
        if !self.visited.insert(real.to_owned()) {
            return Ok(());
        }
        let origin = Origin {
            start: kind.unpack(typed, self.cache)?,
            typed: typed.to_owned(),
            full: full.to_owned(),
            is_archive: true,
        };
        self.walk_from(&origin, plain)
    }

    /// Searches `folder`. Bare pairs count only if `plain` is set.
    fn visit(&mut self, origin: &Origin, folder: &Folder, plain: bool) {
        if !self.visited.insert(folder.real.clone()) {
            return;
        }
        let dir = |layout| ProblemDir {
            root: folder.real.clone(),
            path: folder.path.clone(),
            origin: origin.clone(),
            layout,
            named_by_parent: false,
        };
        if let Some(format) = PackageFormat::of(folder) {
            self.dirs.push(dir(FolderLayout::Declared(format)));
            if format == PackageFormat::Native {
                self.descend(origin, folder, false, format.test_folders());
            }
            return;
        }
        if !plain {
            return self.descend(origin, folder, false, &[]);
        }
        let full = origin.full(&folder.path);
        let for_tests =
            plain::is_tests_name(&full.file_name().unwrap_or_default().to_string_lossy());
        let top = pairs::read(folder, "", for_tests);
        if !top.has_inputs && !for_tests {
            for fault in top.pairs.iter().map(pairs::orphan).chain(top.faults) {
                self.faults.push(origin.relocate(fault));
            }
            let taken: Vec<&str> = top.taken.iter().map(String::as_str).collect();
            return self.descend(origin, folder, true, &taken);
        }
        let mut tree = PairTree::read(folder, top, for_tests);
        let nested = std::mem::take(&mut tree.nested);
        if tree.has_inputs || !tree.pairs.is_empty() || !tree.faults.is_empty() {
            self.dirs.push(ProblemDir {
                named_by_parent: for_tests && folder.path != origin.start,
                ..dir(FolderLayout::Plain(tree))
            });
            for inner in nested {
                self.visit(origin, &inner, false);
            }
        } else {
            self.descend(origin, folder, false, &[]);
        }
    }

    fn descend(&mut self, origin: &Origin, folder: &Folder, plain: bool, except: &[&str]) {
        let worth_a_look = |entry: &&FolderEntry| {
            let name = entry.name();
            (!entry.is_file() || ArchiveKind::of(&name).is_some()) && !except.contains(&&*name)
        };
        let mut entries: Vec<&FolderEntry> = folder.entries.iter().filter(worth_a_look).collect();
        order::sort_by(&mut entries, |a, b| order::natural(&a.name(), &b.name()));
        for entry in entries {
            if let Err(fault) = self.look_at(origin, folder, entry, plain) {
                self.faults.push(origin.relocate(fault));
            }
        }
    }

    fn look_at(
        &mut self,
        origin: &Origin,
        folder: &Folder,
        entry: &FolderEntry,
        plain: bool,
    ) -> Result<(), Fault> {
        let (name, path) = (entry.name(), folder.path_of(entry));
        match entry.kind {
            EntryKind::Folder if folder.loops(entry) || plain::is_tool_folder(folder, entry) => {}
            EntryKind::Folder => self.visit(origin, &folder.enter(entry)?, plain),
            // Zips in zips are left alone: they could multiply without end.
            EntryKind::File if plain && !origin.is_archive => {
                let is_marker = |name: &str| MARKERS.contains(&name);
                if let Some(kind) = ArchiveKind::of(&name)
                    && kind.holds(&path, archive::MAX_BYTES, &is_marker)?
                {
                    let real = entry.target.as_ref().unwrap_or(&path);
                    self.archive(kind, real, &origin.shown(&path), &origin.full(&path), false)?;
                }
            }
            // It may have led to a problem.
            EntryKind::Broken(_)
                if plain && (!name.contains('.') || ArchiveKind::of(&name).is_some()) =>
            {
                return folder.check(entry);
            }
            _ => {}
        }
        Ok(())
    }
}

/// The problem among whose test files the folder at `path` lies.
pub(super) fn owner(path: &Path) -> Option<&Path> {
    path.ancestors().find_map(|inner| {
        let (above, name) = (inner.parent()?, inner.file_name()?.to_str()?);
        let marked = MARKERS.iter().any(|marker| above.join(marker).exists());
        let format = PackageFormat::of(&marked.then(|| Folder::open(above))?.ok()?)?;
        format.test_folders().contains(&name).then_some(above)
    })
}

/// The folder above `path`, as one would type it.
fn parent(path: &Path) -> PathBuf {
    match path.file_name().and(path.parent()) {
        Some(above) if above.as_os_str().is_empty() => ".".into(),
        Some(above) => above.to_owned(),
        None if path == Path::new(".") => "..".into(),
        None => path.join(".."),
    }
}
