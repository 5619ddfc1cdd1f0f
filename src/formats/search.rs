//! Finds where the problems are, under the paths that the user gave.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::archive::{self, ArchiveKind};
use super::case_folders;
use super::folder::{EntryKind, Folder, FolderEntry};
use super::foreign::Foreign;
use super::found::{FolderLayout, ProblemDir};
use super::layout::{Declaration, Format, MARKERS, PackageFormat};
use super::origin::Origin;
use super::pairs::{Pair, Pairing};
use super::plain::{self, Nesting, TreeReader};
use crate::files::cache::Cache;
use crate::files::relative;
use crate::problem::{Fault, order};

/// The cause of the fault for a path under which there is nothing to read.
pub(crate) const NOTHING_FOUND: &str = "there is no problem here, and no test cases";

/// What searches have come to.
#[derive(Default)]
pub(super) struct Findings {
    pub dirs: Vec<ProblemDir>,
    pub faults: Vec<Fault>,
    /// Every folder and archive that was searched from.
    pub origins: Vec<Origin>,
    /// The real archives that were opened, and the real folders that were refused as a whole.
    pub dealt_with: Vec<PathBuf>,
}

/// The search of one path.
struct Search<'a> {
    found: Findings,
    cache: &'a Cache,
    pairing: Pairing<'a>,
    forced: Option<Format>,
    /// The real folders and archives that it has been to.
    visited: HashSet<PathBuf>,
}

/// How many problems, faults and refusals a search had before it went into a folder.
#[derive(Clone, Copy)]
struct Counts {
    dirs: usize,
    faults: usize,
    dealt_with: usize,
}

/// The problems at or under `paths`. A path that has none is a fault.
pub(super) fn find(
    paths: &[PathBuf],
    cache: &Cache,
    pairing: Pairing,
    forced: Option<Format>,
) -> Findings {
    let mut search = Search {
        found: Findings::default(),
        cache,
        pairing,
        forced,
        visited: HashSet::new(),
    };
    for path in paths {
        search.visited.clear();
        let before = search.counts();
        if let Err(fault) = search.start(path) {
            search.found.faults.push(fault);
        }
        if search.has_found_nothing(before) {
            let help = match pairing.pattern {
                Some(pattern) => format!("no file is named as --pairs '{pattern}' says"),
                None => "cases are pairs such as 1.in and 1.out; docs/formats.md lists the \
                         layouts, and --pairs reads others. For the tests that an editor saved, \
                         name the source file"
                    .to_owned(),
            };
            let fault = Fault::at(path, NOTHING_FOUND);
            search.found.faults.push(fault.help(help));
        }
    }
    search.found
}

impl Search<'_> {
    fn counts(&self) -> Counts {
        let found = &self.found;
        Counts {
            dirs: found.dirs.len(),
            faults: found.faults.len(),
            dealt_with: found.dealt_with.len(),
        }
    }

    fn has_found_nothing(&self, before: Counts) -> bool {
        (self.found.dirs.len(), self.found.faults.len()) == (before.dirs, before.faults)
    }

    fn start(&mut self, typed: &Path) -> Result<(), Fault> {
        let real = fs::canonicalize(typed).map_err(|error| Fault::io("read", typed, &error))?;
        let name = typed.file_name().unwrap_or_default().to_string_lossy();
        let full = match typed.file_name() {
            Some(name) => fs::canonicalize(parent(typed)).map_or(real.clone(), |up| up.join(name)),
            None => real.clone(),
        };
        let above = Declaration::above(&full).filter(|_| self.forced != Some(Format::Plain));
        let before = self.counts();
        let owner = match above {
            Some((owner, Declaration::Readable(format))) if Some(owner) == full.parent() => {
                Some(format)
            }
            _ => None,
        };
        if !real.is_dir() {
            let is_settings = MARKERS.contains(&&*name) || Foreign::is_file_name(&name);
            match ArchiveKind::of(&name) {
                Some(_) if owner == Some(PackageFormat::Dmoj) => return self.start(&parent(typed)),
                Some(kind) => self.archive(kind, &real, typed, &full, true)?,
                None if is_settings => return self.start(&parent(typed)),
                None => return Err(Fault::at(typed, "it is a file, and not a problem").help(
                    "name a problem's folder, its problem.toml, or its .zip or .tgz, and unpack \
                     any other archive; a solution goes after -s",
                )),
            }
        } else if owner.is_some() {
            return self.start(&parent(typed));
        } else {
            let origin = Origin {
                start: real,
                typed: typed.to_owned(),
                full: full.clone(),
                is_archive: false,
            };
            self.walk_from(&origin, true)?;
        }
        if let Some((_, Declaration::Foreign(mut foreign))) = above {
            foreign.file = relative(&foreign.file).to_owned();
            let searched = self.found.origins.last().map(|it| it.start.clone());
            self.refuse(foreign.refusal(), &searched.unwrap_or_default(), before);
        }
        Ok(())
    }

    fn walk_from(&mut self, origin: &Origin, takes_pairs: bool) -> Result<(), Fault> {
        let folder = Folder::open(&origin.start).map_err(|fault| origin.relocate(fault))?;
        self.found.origins.push(origin.clone());
        let before = self.counts();
        self.visit(origin, &folder, takes_pairs);
        // With no sign of a forced format anywhere, it is the named folder's.
        if let Some(Format::Package(format)) = self.forced
            && takes_pairs
            && self.has_found_nothing(before)
        {
            self.add(origin, &folder, FolderLayout::Declared(format), false);
        }
        Ok(())
    }

    fn archive(
        &mut self,
        kind: ArchiveKind,
        real: &Path,
        typed: &Path,
        full: &Path,
        takes_pairs: bool,
    ) -> Result<(), Fault> {
        if !self.visited.insert(real.to_owned()) {
            return Ok(());
        }
        self.found.dealt_with.push(real.to_owned());
        let origin = Origin {
            start: kind.unpack(typed, self.cache)?,
            typed: typed.to_owned(),
            full: full.to_owned(),
            is_archive: true,
        };
        self.walk_from(&origin, takes_pairs)
    }

    fn add(&mut self, origin: &Origin, folder: &Folder, layout: FolderLayout, is_tests: bool) {
        self.found.dirs.push(ProblemDir {
            root: folder.real.clone(),
            path: folder.path.clone(),
            origin: origin.clone(),
            layout,
            named_by_parent: is_tests && folder.path != origin.start,
        });
    }

    /// Searches `folder`. Bare pairs count only with `takes_pairs`.
    fn visit(&mut self, origin: &Origin, folder: &Folder, takes_pairs: bool) {
        if !self.visited.insert(folder.real.clone()) {
            return;
        }
        let declaration = match self.forced {
            Some(Format::Package(format)) if !format.marks(folder) => {
                return self.descend(origin, folder, takes_pairs, &[]);
            }
            Some(Format::Package(format)) => Some(Declaration::Readable(format)),
            _ => Declaration::of(folder),
        };
        let before = self.counts();
        match declaration {
            Some(_) if self.forced == Some(Format::Plain) => {
                self.visit_pairs(origin, folder);
                self.keep_graded_pairs(before);
            }
            Some(Declaration::Readable(format)) => {
                self.add(origin, folder, FolderLayout::Declared(format), false);
                if format == PackageFormat::Native {
                    self.descend(origin, folder, false, format.test_folders());
                }
            }
            Some(Declaration::Foreign(foreign)) if takes_pairs => {
                self.visit_pairs(origin, folder);
                self.refuse(origin.relocate(foreign.refusal()), &folder.real, before);
            }
            _ if takes_pairs => self.visit_pairs(origin, folder),
            _ => self.descend(origin, folder, false, &[]),
        }
    }

    /// Puts `refusal` in place of the plain pairs that were found since `before`. Problems with
    /// settings of their own stay, and if there are only such, nothing is refused.
    fn refuse(&mut self, refusal: Fault, folder: &Path, before: Counts) {
        let is_refused_below =
            self.counts().dealt_with > before.dealt_with && self.counts().faults > before.faults;
        let found = &mut self.found;
        let below = found.dirs.split_off(before.dirs).into_iter();
        let (plain, declared): (Vec<_>, Vec<_>) = below.partition(|dir| dir.tree().is_some());
        if !plain.is_empty() || (declared.is_empty() && !is_refused_below) {
            if declared.is_empty() {
                found.faults.truncate(before.faults);
            }
            found.faults.push(refusal);
            found.dealt_with.push(folder.to_owned());
        }
        found.dirs.extend(declared);
    }

    /// A judge's package has inputs that are no tests, such as those that its validators must
    /// reject. Of the folders found since `before`, this drops the ones with no whole pair.
    fn keep_graded_pairs(&mut self, before: Counts) {
        let has_pair = |dir: &ProblemDir| {
            dir.tree()
                .is_some_and(|it| it.pairs.iter().any(Pair::is_whole))
        };
        let mut below = self.found.dirs.split_off(before.dirs);
        if below.iter().any(has_pair) {
            below.retain(has_pair);
        }
        self.found.dirs.append(&mut below);
    }

    fn visit_pairs(&mut self, origin: &Origin, folder: &Folder) {
        let full = origin.full(&folder.path);
        let for_tests =
            plain::is_tests_name(&full.file_name().unwrap_or_default().to_string_lossy());
        let top = self.pairing.read(folder, "", for_tests);
        if !top.has_usual_inputs && !for_tests {
            // Its subfolders are problems of their own, unless they turn out to be its cases.
            let before = self.counts();
            let has_pairs = top.pairs.iter().any(Pair::is_whole);
            let orphans = top
                .pairs
                .iter()
                .filter(|pair| pair.input.is_none() && pair.is_usual);
            for fault in orphans.map(Pair::orphan).chain(top.faults.iter().cloned()) {
                self.found.faults.push(origin.relocate(fault));
            }
            let taken: Vec<&str> = top.taken.iter().map(String::as_str).collect();
            self.descend(origin, folder, true, &taken);
            let below = &self.found.dirs[before.dirs..];
            let is_one_problem = (has_pairs && below.iter().all(ProblemDir::is_by_rule))
                || case_folders::are_cases(folder, below);
            if !is_one_problem || self.counts().dealt_with > before.dealt_with {
                return;
            }
            self.found.dirs.truncate(before.dirs);
            self.found.faults.truncate(before.faults);
        }
        let reader = TreeReader {
            pairing: self.pairing,
            nesting: self.forced.map_or(Nesting::Declared, |_| Nesting::None),
        };
        let mut tree = reader.read(folder, top, for_tests);
        let mut nested = std::mem::take(&mut tree.nested);
        if tree.has_usual_inputs || !tree.pairs.is_empty() || !tree.faults.is_empty() {
            self.add(origin, folder, FolderLayout::Plain(tree), for_tests);
        }
        order::sort_by(&mut nested, |a, b| {
            order::natural(&a.path.to_string_lossy(), &b.path.to_string_lossy())
        });
        for inner in nested {
            self.visit(origin, &inner, true);
        }
    }

    fn descend(&mut self, origin: &Origin, folder: &Folder, takes_pairs: bool, except: &[&str]) {
        let worth_a_look = |entry: &&FolderEntry| {
            let name = entry.name();
            (!entry.is_file() || ArchiveKind::of(&name).is_some()) && !except.contains(&&*name)
        };
        let mut entries: Vec<&FolderEntry> = folder.entries.iter().filter(worth_a_look).collect();
        order::sort_by(&mut entries, |a, b| order::natural(&a.name(), &b.name()));
        for entry in entries {
            if let Err(fault) = self.look_at(origin, folder, entry, takes_pairs) {
                self.found.faults.push(origin.relocate(fault));
            }
        }
    }

    fn look_at(
        &mut self,
        origin: &Origin,
        folder: &Folder,
        entry: &FolderEntry,
        takes_pairs: bool,
    ) -> Result<(), Fault> {
        let (name, path) = (entry.name(), folder.path_of(entry));
        match (&entry.kind, ArchiveKind::of(&name)) {
            (EntryKind::Folder, _)
                if folder.loops(entry) || plain::is_tool_folder(folder, entry) => {}
            (EntryKind::Folder, _) => self.visit(origin, &folder.enter(entry)?, takes_pairs),
            // Archives in archives are left alone: they could multiply without end.
            (EntryKind::File, Some(kind)) if takes_pairs && !origin.is_archive => {
                let is_package =
                    kind.holds(&path, archive::MAX_BYTES, &|_, it| MARKERS.contains(&it));
                // Few tars are packages, so one that cannot be read is only left out.
                if is_package.or_else(|why| {
                    if kind == ArchiveKind::Tar {
                        Ok(false)
                    } else {
                        Err(why)
                    }
                })? {
                    let (real, shown) = (folder.real_path_of(entry), origin.shown(&path));
                    self.archive(kind, &real, &shown, &origin.full(&path), false)?;
                }
            }
            // It may have led to a problem.
            (EntryKind::Broken(_), kind)
                if takes_pairs && (!name.contains('.') || kind.is_some()) =>
            {
                return folder.check(entry);
            }
            _ => {}
        }
        Ok(())
    }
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
