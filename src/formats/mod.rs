//! Finds problems and reads them: one reader per layout, each yielding a [`Problem`].
//!
//! Reading runs no program. Where only a generator knows what the cases are, the caller
//! runs [`FoundProblem::case_generator`] and hands its files to [`FoundProblem::read`].
//! [`Searched::left_out`] then says what none of the problems uses.

mod account;
mod archive;
mod beside;
mod case_folders;
mod cms;
mod dmoj;
mod folder;
mod foreign;
mod found;
mod hydro;
mod kattis;
mod kinds;
mod layout;
mod library_checker;
mod links;
mod names;
mod native;
mod origin;
mod package;
mod pairs;
mod parts;
mod plain;
mod polygon;
mod regex;
mod resemblance;
mod search;
mod settings;
mod sinol;
mod tps;
mod uoj;
mod words;
mod yaml;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

pub(crate) use account::Searched;
pub(crate) use archive::{Caps, UnpackError, Upload};
pub(crate) use kattis::{ILLUSTRATIONS, check_written_settings};
pub(crate) use kinds::LazyLanguages;
pub(crate) use layout::Format;
pub(crate) use native::{asks_for_group, groups_of_name, problem_schema};
pub(crate) use pairs::PairPattern;
pub(crate) use search::NOTHING_FOUND;
pub(crate) use settings::ReadSettings;

use crate::files::cache::Cache;
use crate::language::Languages;
use crate::problem::{Answer, Case, Fault, Problem, Program};
use archive::ArchiveKind;
use beside::Locator;
use found::{FolderLayout, ProblemDir};
use layout::PackageFormat;
use package::Package;
use pairs::Pairing;

/// A problem that is found and named, and not yet read.
pub(crate) struct FoundProblem<'a> {
    name: String,
    dir: ProblemDir,
    package: Package<'a>,
    settings: &'a ReadSettings,
    /// The sources that it was found by.
    sources: Vec<PathBuf>,
}

/// What there is under the paths, or beside the sources.
pub(crate) struct Discovery<'a> {
    /// Each problem once.
    pub found: Vec<FoundProblem<'a>>,
    /// The problems beside sources, which are read as they are found.
    pub read: Vec<Problem>,
    /// What is wrong with the rest.
    pub faults: Vec<Fault>,
    pub searched: Searched<'a>,
}

/// The path is a source file, and so no place to search for problems.
pub(crate) fn is_source(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    path.is_file() && kinds::is_source(&name, &LazyLanguages::new(Languages::load))
}

fn archive_kind(path: &Path) -> Option<ArchiveKind> {
    ArchiveKind::of(&path.file_name()?.to_string_lossy()).filter(|_| path.is_file())
}

pub(crate) fn is_archive(path: &Path) -> bool {
    archive_kind(path).is_some()
}

/// The folder in the cache with the contents of `path`, if that is an archive.
pub(crate) fn unpack(path: &Path, cache: &Cache) -> Option<Result<PathBuf, Fault>> {
    Some(archive_kind(path)?.unpack(path, cache))
}

/// Searches `paths`; or, if `settings` name any sources, finds the tests of those.
pub(crate) fn discover<'a>(
    paths: &[PathBuf],
    settings: &'a ReadSettings,
    cache: &'a Cache,
    languages: &'a LazyLanguages,
) -> Discovery<'a> {
    let pattern = settings.pairs.as_ref();
    let pairing = Pairing { pattern, languages };
    let mut located = Locator {
        settings,
        pairing,
        cache,
    }
    .locate_all();
    let paths: Vec<_> = match settings.sources.is_empty() {
        true => paths.to_vec(),
        false => located
            .declared
            .iter()
            .map(|(folder, _)| folder.clone())
            .collect(),
    };
    let mut findings = search::find(&paths, cache, pairing, settings.format);
    findings.faults.append(&mut located.faults);
    let (mut read, origins): (Vec<_>, Vec<_>) = located.problems.into_iter().unzip();
    findings.origins.extend(origins);
    if !settings.needs_no_cases {
        let empty = read.extract_if(.., |problem| problem.cases.is_empty());
        for problem in empty {
            findings.faults.push(beside::no_tests(&problem));
            findings.dealt_with.push(problem.root);
        }
    }

    let dirs = distinct(findings.dirs);
    let named_folders: Vec<_> = paths.iter().flat_map(std::fs::canonicalize).collect();
    let searched = Searched::new(
        findings.origins,
        &dirs,
        findings.dealt_with,
        settings,
        languages,
    );
    let found = |(name, dir): (String, ProblemDir)| {
        let is_its =
            |(folder, _): &&(PathBuf, _)| folder.canonicalize().is_ok_and(|it| it == dir.root);
        FoundProblem {
            name,
            package: Package {
                root: dir.root.clone(),
                name: names::own_name(&dir),
                archive: dir.origin.is_archive.then(|| dir.origin.start.clone()),
                contest_folders: dir.contest_folders(),
                reach: links::reach(&dir, &named_folders, &settings.granted),
                cache,
                languages,
                pattern,
            },
            sources: located
                .declared
                .iter()
                .filter(is_its)
                .map(|it| it.1.clone())
                .collect(),
            dir,
            settings,
        }
    };
    let named = names::assign(&dirs).into_iter().zip(dirs).map(found);
    let is_wanted = |it: &FoundProblem| it.sources.is_empty() == settings.sources.is_empty();
    Discovery {
        found: named.filter(is_wanted).collect(),
        read,
        faults: findings.faults,
        searched,
    }
}

/// `judge` is the one whose format the problem at `root` is in.
fn no_cases(root: &Path, judge: Option<&str>) -> Fault {
    let help = match judge {
        Some(judge) => format!(
            "it has the settings of {judge}, and docs/olympiad-formats.md says where that keeps \
             them; --format plain grades any pairs of files without those settings"
        ),
        None => "add some, such as tests/1.in with tests/1.out; docs/formats.md lists the layouts"
            .to_owned(),
    };
    Fault::at(root, "this problem has no test cases").help(help)
}

impl FoundProblem<'_> {
    /// The program that writes the input files, where nothing else says what the cases are.
    pub fn case_generator(&self) -> Option<Program> {
        match self.dir.layout {
            FolderLayout::Declared(PackageFormat::Sinol) => sinol::case_generator(&self.package),
            _ => None,
        }
    }

    /// `generated` is the folder of what the case generator wrote. What spoils the problem,
    /// or single cases or solutions, goes to `faults`.
    pub fn read(
        self,
        generated: Result<Option<PathBuf>, Fault>,
        faults: &mut Vec<Fault>,
    ) -> Option<Problem> {
        // Readers work in the canonical folder; people know it by the way that they came.
        let (name, origin) = (self.name, self.dir.origin.clone());
        let as_reached = self.dir.origin_of_root();
        let is_part = self.dir.tree().is_some() && !self.settings.is_plain();
        let owner = is_part
            .then(|| layout::owner(&self.dir.root).map(Path::to_owned))
            .flatten();
        let judge = match self.dir.layout {
            FolderLayout::Declared(format) => format.judge(),
            _ => None,
        };
        let (mut sound, mut own) = (None, Vec::new());
        let problem = generated
            .and_then(|generated| read(self.dir, &self.package, generated.as_deref(), &mut own));
        match problem {
            Ok(problem) if problem.cases.is_empty() && !own.is_empty() => {}
            Ok(problem) if problem.cases.is_empty() && !self.settings.needs_no_cases => {
                own.push(no_cases(&problem.root, judge));
            }
            Ok(mut problem) => {
                problem.warnings.extend(owner.map(|owner| {
                    format!(
                        "these cases belong to {}, whose limits and checker do not apply when only \
                     a part is named; name that folder and use --filter",
                        owner.display()
                    )
                }));
                sound = Some(Problem {
                    name,
                    sources: self.sources,
                    ..problem
                });
            }
            Err(fault) => own.push(fault),
        }
        let shown = |fault| origin.relocate(as_reached.relocate(fault));
        faults.extend(own.into_iter().map(shown));
        sound
    }
}

/// Drops the folders that overlapping paths repeat, in whole or as a part of another.
fn distinct(mut dirs: Vec<ProblemDir>) -> Vec<ProblemDir> {
    let mut seen = HashSet::new();
    dirs.retain(|dir| {
        let zip = dir.origin.is_archive.then(|| dir.origin.full.clone());
        seen.insert((dir.root.clone(), zip))
    });
    let covers = |outer: &ProblemDir, inner: &ProblemDir| match &outer.layout {
        _ if outer.root == inner.root || !inner.root.starts_with(&outer.root) => false,
        FolderLayout::Declared(_) => layout::owner(&inner.root) == Some(&outer.root),
        FolderLayout::Plain(tree) => {
            let mut inputs = tree.pairs.iter().filter_map(|pair| pair.input.as_ref());
            inputs.any(|input| input.starts_with(&inner.root))
        }
    };
    let is_part = |inner: &ProblemDir| {
        matches!(inner.layout, FolderLayout::Plain(_))
            && (inner.root.ancestors().skip(1))
                .any(|above| seen.contains(&(above.to_owned(), None)))
            && dirs.iter().any(|outer| covers(outer, inner))
    };
    let mut parts = dirs.iter().map(is_part).collect::<Vec<_>>().into_iter();
    dirs.retain(|_| parts.next() == Some(false));
    dirs
}

fn read(
    dir: ProblemDir,
    package: &Package,
    generated: Option<&Path>,
    faults: &mut Vec<Fault>,
) -> Result<Problem, Fault> {
    let origin = &dir.origin;
    let mut problem = match dir.layout {
        FolderLayout::Declared(format)
            if package.pattern.is_some() && format != PackageFormat::Native =>
        {
            let name = Format::Package(format).name();
            let cause = format!("--pairs would be ignored: the {name} format names its own tests");
            return Err(Fault::at(&dir.root, cause).help("leave it out, or add --format plain"));
        }
        FolderLayout::Declared(format) => Problem {
            format: Format::Package(format).name(),
            is_package: format != PackageFormat::Native,
            ..match format {
                PackageFormat::Native => native::read(package, faults)?,
                PackageFormat::Kattis => kattis::read(package, faults)?,
                PackageFormat::Polygon => polygon::read(package, faults)?,
                PackageFormat::Sinol => sinol::read(package, generated, faults)?,
                PackageFormat::LibraryChecker => library_checker::read(package, faults)?,
                PackageFormat::Cms => cms::read(package, faults)?,
                PackageFormat::Tps => tps::read(package, faults)?,
                PackageFormat::Dmoj => dmoj::read(package)?,
                PackageFormat::Hydro => hydro::read(package)?,
                PackageFormat::Uoj => uoj::read(package)?,
            }
        },
        FolderLayout::Plain(tree) => Problem {
            format: Format::Plain.name(),
            ..plain::problem(tree, faults)
        },
    };
    if problem.is_package {
        links::check_handed_out(&dir.root, &problem)?;
    }
    let lacks_answer = |case: &&Case| matches!(case.answer, Answer::Missing(_));
    if let Some(case) = problem.cases.iter().find(lacks_answer)
        && origin.is_archive
    {
        let cause = format!("case `{}` has no expected output", case.name);
        let help = "unpack the archive, and write it with `assize expect`";
        return Err(Fault::at(&dir.root, cause).help(help));
    }
    problem.path = match origin.is_archive {
        true => origin.typed.clone(),
        false => origin.shown(&dir.path),
    };
    problem.is_archive |= origin.is_archive;
    problem.root = dir.root;
    Ok(problem)
}

#[cfg(test)]
mod tests;
