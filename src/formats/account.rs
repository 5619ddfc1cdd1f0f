//! Accounts for every file under the searched paths, once the problems are read.
//!
//! A [`Problem`] names the files that it uses. Whatever else looks like a test, a jury's program
//! or a judge's settings is left out openly here, so a reader cannot drop a file in silence.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::archive::ArchiveKind;
use super::folder::{Folder, FolderEntry};
use super::foreign::{self, Foreign};
use super::found::ProblemDir;
use super::kinds::LazyLanguages;
use super::layout::PackageFormat;
use super::origin::Origin;
use super::resemblance::{self, Likelihood, Place};
use super::settings::ReadSettings;
use super::{case_folders, kinds, plain};
use crate::files::relative;
use crate::problem::units::MIB;
use crate::problem::{Fault, LeftOut, Problem, order};

const TEST: &str = "it looks like a test, but is in no case";
const PROGRAM: &str = "it looks like a jury's program, but the problem does not use it";
const SETTINGS: &str = "it looks like a judge's settings, and is not read";
const ARCHIVE: &str = "it seems to hold tests; name it or unpack it to grade them";
/// How much of a tar is read to see whether it holds tests.
const TAR_SAMPLE: u64 = 64 * MIB;

/// Where a search has been.
pub(crate) struct Searched<'a> {
    /// The searched folders and archives, and each problem with settings of its own.
    origins: Vec<Origin>,
    /// The real folders of all problems, read or not, and whether each is among `origins`.
    roots: Vec<(PathBuf, bool)>,
    /// The real files and folders that were opened or refused as a whole.
    dealt_with: Vec<PathBuf>,
    settings: &'a ReadSettings,
    languages: &'a LazyLanguages,
}

/// One walk over all that was searched.
struct Account<'a> {
    searched: &'a Searched<'a>,
    /// Each problem that was read, by its real folder.
    problems: HashMap<&'a Path, &'a Problem>,
    /// The files and whole folders that need no account.
    used: HashSet<&'a Path>,
    /// The real folders that a walk does not go into: they have a walk or an error of their own.
    apart: HashSet<&'a Path>,
    /// The folders that have a case's file directly in them, and all above those.
    test_folders: HashMap<&'a Path, bool>,
    /// The real files that were used under another name, or are in `unused` already.
    seen: HashSet<PathBuf>,
    /// Each with its real path.
    unused: Vec<(PathBuf, LeftOut)>,
}

/// Where an entry of a folder lies.
#[derive(Default, Clone, Copy)]
struct Surroundings<'a> {
    /// The problem that its folder lies in.
    owner: Option<&'a Problem>,
    place: Place,
}

impl<'a> Searched<'a> {
    pub(super) fn new(
        searched: Vec<Origin>,
        dirs: &[ProblemDir],
        dealt_with: Vec<PathBuf>,
        settings: &'a ReadSettings,
        languages: &'a LazyLanguages,
    ) -> Self {
        // A reader's paths start from the real folder, and those of plain pairs from the search's.
        let declared = dirs.iter().filter(|dir| dir.tree().is_none());
        let mut origins: Vec<_> = declared
            .map(ProblemDir::origin_of_root)
            .chain(searched)
            .collect();
        let mut starts = HashSet::new();
        origins.retain(|origin| starts.insert(origin.start.clone()));
        Self {
            origins,
            roots: (dirs
                .iter()
                .map(|dir| (dir.root.clone(), dir.tree().is_none())))
            .collect(),
            dealt_with,
            settings,
            languages,
        }
    }

    /// What `problems` do not use, and `faults` do not speak of.
    pub fn left_out(&self, problems: &[Problem], faults: &[Fault]) -> Vec<LeftOut> {
        let mut account = Account::new(self, problems);
        for origin in &self.origins {
            account.walk_from(origin);
        }
        let faulty: HashSet<&str> = faults.iter().filter_map(|it| it.file.as_deref()).collect();
        let mut all = Vec::new();
        for (real, left_out) in account.unused {
            if account.seen.insert(real) && !faulty.contains(&*left_out.path) {
                all.push(left_out);
            }
        }
        for origin in &self.origins {
            let own = problems
                .iter()
                .filter(|problem| problem.root == origin.start);
            for (path, reason) in own.flat_map(|problem| &problem.left_out) {
                all.push(LeftOut::new(&origin.shown(path), reason));
            }
        }
        order::sort_by(&mut all, |a, b| order::natural(&a.path, &b.path));
        all.dedup();
        all
    }
}

impl<'a> Account<'a> {
    fn new(searched: &'a Searched<'a>, all: &'a [Problem]) -> Self {
        let problems: HashMap<_, _> = all.iter().map(|it| (&*it.root, it)).collect();
        let (mut used, mut test_folders) = (HashSet::new(), HashMap::new());
        for problem in all {
            let mut last = None;
            for file in problem.test_files() {
                used.insert(file);
                if let Some(folder) = file.parent().filter(|&it| last.replace(it) != Some(it)) {
                    test_folders.insert(folder, true);
                    for above in folder.ancestors() {
                        test_folders.entry(above).or_insert(false);
                    }
                }
            }
            used.extend(
                problem
                    .cases
                    .iter()
                    .filter_map(|it| it.args_file.as_deref()),
            );
            used.extend(problem.other_files());
        }
        let is_apart =
            |(root, is_origin): &&(PathBuf, bool)| *is_origin || !problems.contains_key(&**root);
        let apart = searched.roots.iter().filter(is_apart).map(|(root, _)| root);
        Self {
            searched,
            apart: apart.chain(&searched.dealt_with).map(|it| &**it).collect(),
            problems,
            used,
            test_folders,
            seen: HashSet::new(),
            unused: Vec::new(),
        }
    }

    fn walk_from(&mut self, origin: &Origin) {
        let start = &*origin.start;
        // What cannot be listed has its error from the search.
        if (self.problems.contains_key(start) || !self.apart.contains(start))
            && let Ok(folder) = Folder::open(start)
        {
            self.walk(origin, &folder, Surroundings::default());
        }
        let name = origin.full.file_name().unwrap_or_default();
        let is_tests = !origin.is_archive && plain::is_tests_name(&name.to_string_lossy());
        if let Some(problem) = self.problems.get(start).filter(|_| is_tests) {
            self.look_above(origin, problem);
        }
    }

    /// Only the tests of `problem` were named, and its checker or its settings may lie beside them.
    fn look_above(&mut self, origin: &Origin, problem: &Problem) {
        let is_searched = |folder: &Path| {
            let mut origins = self.searched.origins.iter();
            origins.any(|origin| folder.starts_with(&origin.start))
        };
        let above = origin.full.parent().filter(|it| !is_searched(it));
        let Some(Ok(above)) = above.map(Folder::open) else {
            return;
        };
        let around = Surroundings {
            owner: Some(problem),
            place: Place::default(),
        };
        for entry in above.entries.iter().filter(|entry| entry.is_file()) {
            let (name, path) = (entry.name(), above.path_of(entry));
            if let Some(reason) = self.jury_reason(&name, &path, around) {
                self.leave_out(origin, relative(&path), &reason);
            }
        }
    }

    /// `above` describes the folder that holds `folder`.
    fn walk(&mut self, origin: &Origin, folder: &Folder, above: Surroundings<'a>) {
        let own = self.problems.get(&*folder.real).copied();
        let tests = |name: &&FolderEntry| name.is_folder() && plain::is_tests_name(&name.name());
        let in_tests = |entry| self.problems.get(&*folder.real_path_of(entry)).copied();
        let owner = (own.or(above.owner))
            .or_else(|| folder.entries.iter().filter(tests).find_map(in_tests));
        let place = self.place(origin, folder, owner, above.place);
        let around = Surroundings { owner, place };
        if let Some(foreign) = Foreign::of(folder).filter(|_| !self.searched.settings.is_plain()) {
            match PackageFormat::of(&foreign) {
                None => self.leave_out(origin, &foreign.file, &foreign.reason()),
                Some(_) if self.used.contains(&*foreign.file) => {}
                Some(_) => self.leave_out(origin, &foreign.file, SETTINGS),
            }
        }

        let (mut used, mut rest) = (Vec::new(), Vec::new());
        for entry in &folder.entries {
            let path = folder.path_of(entry);
            let is_linked = entry.target.is_some() || folder.path != folder.real;
            let real = is_linked.then(|| folder.real_path_of(entry));
            if self.used.contains(&*path)
                || real.as_ref().is_some_and(|it| self.used.contains(&**it))
            {
                self.seen.extend(real);
                used.push(entry);
            } else if self.apart.contains(&**real.as_ref().unwrap_or(&path)) {
                continue;
            } else if !entry.is_folder() {
                rest.push(entry);
            } else if !plain::is_tool_folder(folder, entry)
                && let Ok(inner) = folder.enter(entry)
            {
                self.walk(origin, &inner, around);
            }
        }
        let tests = resemblance::tests(folder, &rest, &used, place, self.searched.languages);
        for (entry, is_test) in rest.into_iter().zip(tests) {
            let path = folder.path_of(entry);
            match self.reason(&entry.name(), &path, around) {
                Some(reason) => self.leave_out(origin, &path, &reason),
                None if is_test => self.leave_out(origin, &path, TEST),
                None => {}
            }
        }
    }

    fn place(
        &self,
        origin: &Origin,
        folder: &Folder,
        owner: Option<&Problem>,
        above: Place,
    ) -> Place {
        let holds = [&folder.path, &folder.real].map(|it| self.test_folders.get(&**it).copied());
        let (leads_to_cases, holds_cases) = (holds != [None; 2], holds.contains(&Some(true)));
        let full = origin.full(&folder.path);
        let name = full.file_name().unwrap_or_default().to_string_lossy();
        let depth =
            owner.and_then(|it| Some(folder.path.strip_prefix(&it.root).ok()?.iter().count()));
        let (is_inside, is_package) = (depth > Some(0), owner.is_some_and(|it| it.is_package));
        let is_beside_cases =
            (folder.path.parent()).is_some_and(|it| self.test_folders.contains_key(it));
        let is_for_tests = plain::is_tests_name(&name);
        let likelihood = if above.likelihood == Likelihood::High
            || (leads_to_cases && (is_for_tests || is_inside))
            || (is_inside && case_folders::test_word(&name).is_some() && depth == Some(1))
        {
            Likelihood::High
        } else if holds_cases || is_for_tests || (is_beside_cases && !is_package) {
            Likelihood::Some
        } else {
            Likelihood::Low
        };
        Place {
            likelihood,
            is_worked_in: holds_cases || folder.path == origin.start,
            is_for_one_side: resemblance::is_side_folder(&name),
            is_for_programs: is_inside
                && is_package
                && (above.is_for_programs || resemblance::is_program_folder(&name)),
        }
    }

    /// Why an unused file is left out, if it is an archive, a program or settings.
    fn reason(&self, name: &str, path: &Path, around: Surroundings) -> Option<String> {
        let is_package = around.owner.is_some_and(|it| it.is_package);
        if let Some(kind) = ArchiveKind::of(name) {
            // A package's own export often lies in it.
            let matters = !is_package || around.place.likelihood == Likelihood::High;
            let holds_tests =
                matters.then(|| kind.holds(path, TAR_SAMPLE, &resemblance::is_test_path))?;
            return holds_tests.map_or_else(
                |fault| Some(fault.cause),
                |it| it.then(|| ARCHIVE.to_owned()),
            );
        }
        if resemblance::is_test_archive(name) && !is_package {
            return Some("it may hold tests; unpack it to grade them".to_owned());
        }
        self.jury_reason(name, path, around)
    }

    /// Why an unused file is left out, if it looks like a jury's program or like settings.
    fn jury_reason(&self, name: &str, path: &Path, around: Surroundings) -> Option<String> {
        if self.searched.settings.is_plain() {
            return None;
        }
        let Surroundings { owner, place } = around;
        let lacks_checker = !self.searched.settings.has_checker
            && owner.is_some_and(|it| {
                (!it.is_package || place.is_worked_in) && it.task.comparer().is_some()
            });
        let may_be_program =
            place.is_for_programs || (lacks_checker && resemblance::is_jury_program(name));
        let is_built = || {
            !place.is_for_programs
                && (matches!(kinds::extension(name), "exe" | "jar") || kinds::is_compiled(path))
        };
        match may_be_program && (kinds::is_source(name, self.searched.languages) || is_built()) {
            true => Some(PROGRAM.to_owned()),
            false => foreign::may_be_settings(name, path).then(|| SETTINGS.to_owned()),
        }
    }

    fn leave_out(&mut self, origin: &Origin, path: &Path, reason: &str) {
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        self.unused
            .push((real, LeftOut::new(&origin.shown(path), reason)));
    }
}
