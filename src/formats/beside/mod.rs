//! Finds the tests of one source file: in the problem that it lies in, in what an editor saved,
//! or in the pairs beside it.

mod companion;
mod compete;
mod owners;
mod saved;

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::archive::ArchiveKind;
use super::folder::{Folder, FolderEntry};
use super::layout::{Declaration, Format};
use super::origin::Origin;
use super::pairs::{Pair, Pairing};
use super::plain::{self, Nesting, TreeReader};
use super::settings::ReadSettings;
use super::{case_folders, kinds, resemblance};
use crate::files::cache::Cache;
use crate::files::relative;
use crate::problem::{Answer, Case, Fault, Input, Problem, TaskType};
use owners::{Neighbours, Owner};
use saved::SavedTests;

/// The subfolders that may hold tests, besides those that are named for a source.
const TEST_FOLDERS: [&str; 8] = [
    "secret", "hidden", "samples", "sample", "examples", "cases", "data", "io",
];
/// How far above a source the folder of its problem may be.
const MAX_HEIGHT: usize = 3;

/// Where a source's tests are.
enum Located {
    /// In a problem with settings of its own, as one would type its folder.
    Declared(PathBuf),
    /// Beside it. The problem may have no cases.
    Beside(Box<Problem>, Origin),
}

/// The tests that one folder has for a source.
struct Candidate {
    problem: Problem,
    origin: Origin,
    /// Some of them are named for the source, or were saved for it.
    has_own: bool,
    faults: Vec<Fault>,
}

pub(super) struct Locator<'a> {
    pub settings: &'a ReadSettings,
    pub pairing: Pairing<'a>,
    pub cache: &'a Cache,
}

/// The tests of all the sources.
#[derive(Default)]
pub(super) struct Locations {
    /// The folder of a problem with settings of its own, and a source that lies in it.
    pub declared: Vec<(PathBuf, PathBuf)>,
    /// The other problems, each with the origin of its folder. Some may have no cases.
    pub problems: Vec<(Problem, Origin)>,
    pub faults: Vec<Fault>,
}

impl Locator<'_> {
    pub fn locate_all(&self) -> Locations {
        let mut all = Locations::default();
        for source in &self.settings.sources {
            let (mut problem, origin) = match self.locate(source, &mut all.faults) {
                Ok(Located::Beside(problem, origin)) => (*problem, origin),
                Ok(Located::Declared(folder)) => {
                    all.declared.push((folder, source.clone()));
                    continue;
                }
                Err(fault) => {
                    all.faults.push(fault);
                    continue;
                }
            };
            let mut earlier = all.problems.iter_mut().map(|(it, _)| it);
            let is_same = |it: &&mut Problem| {
                let are_same = it.test_files().eq(problem.test_files());
                are_same && it.saved_tests == problem.saved_tests && !it.cases.is_empty()
            };
            if let Some(same) = earlier.find(is_same) {
                same.sources.push(source.clone());
                continue;
            }
            if all.problems.iter().any(|(it, _)| it.name == problem.name) {
                problem.name = source.display().to_string();
            }
            all.problems.push((problem, origin));
        }
        all
    }

    /// What spoils single cases goes to `faults`.
    fn locate(&self, typed: &Path, faults: &mut Vec<Fault>) -> Result<Located, Fault> {
        let above = typed.parent().filter(|it| !it.as_os_str().is_empty());
        let above = above.unwrap_or(".".as_ref());
        let real = fs::canonicalize(above).map_err(|error| Fault::io("read", above, &error))?;
        let source = real.join(typed.file_name().unwrap_or_default());
        // In a project the sources are in `src/` or `src/bin/`, and the tests beside `src/`.
        let project = ["src", "src/bin"].iter().position(|it| real.ends_with(it));
        let project = project.and_then(|height| real.ancestors().nth(height + 1));
        let has_settings = |folder: &Path| {
            !self.settings.is_plain()
                && Folder::open(folder).is_ok_and(|it| Declaration::of(&it).is_some())
        };
        let folder = Folder::open(&real)?;
        let tests = folder
            .entries
            .iter()
            .filter(|it| it.is_folder() && plain::is_tests_name(&it.name()));
        let mut near = [above.to_owned()]
            .into_iter()
            .chain(tests.map(|it| above.join(&it.file_name)));
        if let Some(declared) = near.find(|it| has_settings(it)) {
            return Ok(Located::Declared(declared));
        }
        let neighbours = Neighbours::of(&source, &folder, self.pairing.languages);
        let mut nearest = self.read_in(&source, &neighbours, &real, above)?;
        let mut higher = real.ancestors().skip(1).take(MAX_HEIGHT);
        let enclosing = higher.find(|it| has_settings(it));
        // Tests that are not named for it may be scratch files, so what encloses it comes first.
        if let Some(project) = project.filter(|it| !nearest.has_own && enclosing != Some(it)) {
            let in_project = self.read_in(&source, &neighbours, project, &from_here(project))?;
            if !in_project.problem.cases.is_empty() {
                nearest = in_project;
            }
        }
        match enclosing {
            Some(folder) if !nearest.has_own => return Ok(Located::Declared(from_here(folder))),
            Some(folder) => {
                let reason = "the source lies in this problem, but has tests of its own beside it";
                nearest.problem.leave_out(&from_here(folder), reason);
            }
            None => {}
        }
        faults.append(&mut nearest.faults);
        (nearest.problem.path, nearest.problem.sources) = (typed.into(), vec![typed.into()]);
        Ok(Located::Beside(Box::new(nearest.problem), nearest.origin))
    }

    /// What the files in `home` come to for `source`; the user knows that folder as `typed`.
    fn read_in(
        &self,
        source: &Path,
        neighbours: &Neighbours,
        home: &Path,
        typed: &Path,
    ) -> Result<Candidate, Fault> {
        let origin = Origin {
            start: home.to_owned(),
            typed: typed.to_owned(),
            full: home.to_owned(),
            is_archive: false,
        };
        let (mut faults, shown) = (Vec::new(), |fault| origin.relocate(fault));
        let (problem, has_own) = self
            .read(source, neighbours, home, &mut faults)
            .map_err(shown)?;
        Ok(Candidate {
            problem,
            has_own,
            faults: faults.into_iter().map(shown).collect(),
            origin,
        })
    }

    /// The problem that the files in `home` make for `source`, and whether any are its own.
    fn read(
        &self,
        source: &Path,
        neighbours: &Neighbours,
        home: &Path,
        faults: &mut Vec<Fault>,
    ) -> Result<(Problem, bool), Fault> {
        let folder = Folder::open(home)?;
        let mut problem = Problem {
            root: home.to_owned(),
            format: Format::Plain.name(),
            ..Problem::default()
        };
        let (saved, mut is_shared_folder) = match self.settings.is_plain() {
            true => (None, false),
            false => find_saved(source, neighbours, &folder, &mut problem)?,
        };
        let (mut own, mut shared, mut of_others) = (Vec::new(), Vec::new(), Vec::new());
        for pair in self.pairs(&folder, neighbours, &mut problem, faults) {
            match neighbours.owner(&pair.name) {
                Owner::Own => own.push(pair),
                Owner::Nobody => shared.push(pair),
                Owner::Other => of_others.extend(pair.input.into_iter().chain([pair.answer])),
            }
        }
        let has_own = saved.is_some() || !own.is_empty();
        is_shared_folder |= !of_others.is_empty();
        // Beside tests with no owner, `big.in` may be named for its generator, and so is left out.
        if has_own || shared.is_empty() {
            problem.set_apart.append(&mut of_others);
        }
        if has_own {
            // `input.txt` and `output.txt` are then most likely the solution's own scratch files.
            let is_scratch = |it: &Pair| ["in", "input"].contains(&&*it.name.to_ascii_lowercase());
            shared.retain(|pair| !is_shared_folder && !is_scratch(pair));
        }
        let named_after = if has_own {
            source.file_stem()
        } else {
            home.file_name()
        };
        problem.name = named_after.unwrap_or_default().display().to_string();

        let needs_name = shared.is_empty() && !(own.is_empty() && neighbours.others.is_empty());
        let mut pairs: Vec<Pair> = own.into_iter().chain(shared).collect();
        let common = strip_common_folders(&mut pairs);
        let new_name = match needs_name && neighbours.owner(&common) != Owner::Own {
            true => format!("{common}{}_", neighbours.own),
            false if pairs.is_empty() => "tests/".to_owned(),
            false => common,
        };
        problem.new_case_prefix = Some(home.join(new_name));
        if let Some(saved) = saved {
            self.add_saved(saved, &mut pairs, &mut problem)?;
        }
        problem.cases.extend(plain::cases(pairs, faults));
        number_repeats(&mut problem.cases);
        Ok((problem, has_own))
    }

    /// The pairs in `folder`, and in those of its subfolders that are meant for tests. Other
    /// subfolders may be anything, so they are set apart unless they hold tests and no source.
    fn pairs(
        &self,
        folder: &Folder,
        neighbours: &Neighbours,
        problem: &mut Problem,
        faults: &mut Vec<Fault>,
    ) -> Vec<Pair> {
        let reader = TreeReader {
            pairing: self.pairing,
            nesting: Nesting::None,
        };
        let mut top = self.pairing.read(folder, "", false);
        for entry in &folder.entries {
            let name = entry.name();
            let is_for_tests = plain::is_tests_name(&name)
                || TEST_FOLDERS.contains(&&*name.to_ascii_lowercase())
                || case_folders::test_word(&name).is_some_and(|word| !word.is_empty())
                || top.taken.iter().any(|it| *it == name)
                || neighbours.owner(&name) == Owner::Own;
            let is_others = neighbours.owner(&name) == Owner::Other;
            let is_apart = match entry.is_folder() {
                true if is_for_tests => continue,
                true => is_others || !self.holds_only_tests(folder, entry),
                false => ArchiveKind::of(&name).is_some() && !resemblance::is_test_archive(&name),
            };
            problem
                .set_apart
                .extend(is_apart.then(|| folder.path_of(entry)));
            top.taken
                .extend(entry.is_folder().then(|| name.into_owned()));
        }
        let mut tree = reader.read(folder, top, false);
        let is_others = |fault: &Fault| {
            let file = fault.file.as_deref().map(Path::new);
            let file = file.and_then(|it| it.strip_prefix(&folder.path).ok()?.to_str());
            file.is_some_and(|it| neighbours.owner(it) == Owner::Other)
        };
        tree.faults.retain(|fault| !is_others(fault));
        faults.append(&mut tree.faults);
        tree.pairs
    }

    fn holds_only_tests(&self, folder: &Folder, entry: &FolderEntry) -> bool {
        folder.enter(entry).is_ok_and(|inner| {
            let names = || inner.entries.iter().map(FolderEntry::name);
            names().any(|name| resemblance::is_test_path("", &name))
                && !names().any(|name| kinds::is_source(&name, self.pairing.languages))
        })
    }

    fn add_saved(
        &self,
        mut saved: SavedTests,
        pairs: &mut Vec<Pair>,
        problem: &mut Problem,
    ) -> Result<(), Fault> {
        if let Some(fault) = saved
            .needs_checker
            .take()
            .filter(|_| !self.settings.has_checker)
        {
            return Err(fault);
        }
        for (test, [input, answer]) in saved.tests.iter().zip(saved.write(self.cache)?) {
            let (input, answer) = (Input::File(input), Answer::File(answer));
            problem.cases.push(Case::new(
                test.name.clone(),
                input,
                answer,
                test.rules.clone(),
            ));
        }
        let real = |pair: &Pair| pair.input.as_ref().and_then(|it| it.canonicalize().ok());
        let known: HashSet<_> = pairs.iter().filter_map(real).collect();
        pairs.extend(
            saved
                .pairs
                .into_iter()
                .filter(|it| real(it).is_none_or(|it| !known.contains(&it))),
        );
        for reason in saved.left_out {
            problem.leave_out(&saved.file, reason);
        }
        (problem.title, problem.format) = (saved.title, saved.format);
        problem.limits = problem.limits.with(&saved.limits);
        problem.task = TaskType::Batch(saved.task);
        problem.saved_tests = Some(saved.file);
        Ok(())
    }
}

/// The tests that an editor or a tool saved in `folder` for `source`, and whether any were saved
/// there for another source.
fn find_saved(
    source: &Path,
    neighbours: &Neighbours,
    folder: &Folder,
    problem: &mut Problem,
) -> Result<(Option<SavedTests>, bool), Fault> {
    let (json, of_others) = companion::in_json(folder, neighbours)?;
    let in_cph = companion::cph_files(&folder.path);
    let has_others = !of_others.is_empty() || in_cph.iter().any(|it| !source.ends_with(&it.0));
    let compete = compete::find(&folder.path, &neighbours.own)?;
    let mut all = [companion::in_cph(source)?, compete, json]
        .into_iter()
        .flatten();
    let saved = all.next();
    for unused in all {
        problem.leave_out(&unused.file, "another file has this solution's tests too");
    }
    problem.set_apart.extend(of_others);
    Ok((saved, has_others))
}

/// The fault of a problem beside a source that has no cases.
pub(super) fn no_tests(problem: &Problem) -> Fault {
    if let Some((file, reason)) = problem.left_out.first() {
        let fault = Fault::at(relative(file), format!("it has no test to grade: {reason}"));
        return fault.help("fill in the expected output, or run the input with `assize try`");
    }
    let stem = problem.path.file_stem().unwrap_or_default().display();
    Fault::at(&problem.path, "there are no tests for it beside it").help(format!(
        "name their folder too, add some as {stem}_1.in with {stem}_1.out, or type one in with \
         `assize try`; docs/contests.md lists what is found"
    ))
}

/// A canonical folder as one would type it.
fn from_here(folder: &Path) -> PathBuf {
    let short = relative(folder);
    if short.as_os_str().is_empty() {
        ".".into()
    } else {
        short.to_owned()
    }
}

/// Takes the folders that all names start with off them, and returns those with a closing slash.
fn strip_common_folders(pairs: &mut [Pair]) -> String {
    let first = pairs.first().map_or("", |pair| &pair.name);
    let mut folders = first.rmatch_indices('/').map(|(slash, _)| &first[..=slash]);
    let is_common = |folders: &&str| pairs.iter().all(|pair| pair.name.starts_with(folders));
    let common = folders.find(is_common).unwrap_or_default().to_owned();
    for pair in pairs {
        pair.name.drain(..common.len());
    }
    common
}

/// An editor's first test and `1.in` are both called `1`; the later becomes `1#2`.
fn number_repeats(cases: &mut [Case]) {
    let mut taken = HashSet::new();
    for case in cases {
        let (name, mut copy) = (case.name.clone(), 1);
        while !taken.insert(case.name.clone()) {
            copy += 1;
            case.name = format!("{name}#{copy}");
        }
    }
}
