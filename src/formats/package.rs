//! A problem's folder, as a reader sees it. No name in the configuration leads out of the
//! folder, and a link does only within the package's [`Reach`].

use std::fmt::Display;
use std::fs;
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use super::folder::{Folder, FolderEntry};
use super::kinds::LazyLanguages;
use super::pairs::PairPattern;
use super::yaml::Yaml;
use crate::files::{self, cache::Cache};
use crate::language::{Detected, Language, Languages};
use crate::problem::{Fault, Problem, Reach, Source};

pub(super) struct Package<'a> {
    /// Canonical.
    pub root: PathBuf,
    /// The name of the folder, or of the archive that it is the whole of.
    pub name: String,
    /// The folder that its archive was unpacked into.
    pub archive: Option<PathBuf>,
    /// The folders in which its contest's settings may lie, nearest first.
    pub contest_folders: Vec<PathBuf>,
    pub reach: Reach,
    pub cache: &'a Cache,
    pub languages: &'a LazyLanguages,
    /// How the user has named the test files.
    pub pattern: Option<&'a PairPattern>,
}

/// The remedy for a feature that would change verdicts if it were ignored.
pub(super) const UNSUPPORTED: &str =
    "grade it with the format's own tool; docs/formats.md lists what assize supports";

impl<'a> Package<'a> {
    pub fn languages(&self) -> Result<&'a Languages, Fault> {
        self.languages.as_ref().map_err(Clone::clone)
    }

    /// The file or folder at this relative path, if there is one.
    pub fn find(&self, relative: impl AsRef<Path>) -> Result<Option<PathBuf>, Fault> {
        let relative = relative.as_ref();
        let path = self.root.join(relative);
        let goes_down = |part| matches!(part, Component::Normal(_) | Component::CurDir);
        if !relative.components().all(goes_down) {
            let cause = format!("it names `{}`, outside the package", relative.display());
            return Err(Fault::at(&self.root, cause).help("copy that into the package"));
        }
        match fs::canonicalize(&path) {
            Ok(real) if self.reach.covers(&real) => Ok(Some(path.components().collect())),
            Ok(real) => Err(leads_out(&path, &real)),
            Err(error) if error.kind() == ErrorKind::NotFound && !path.is_symlink() => Ok(None),
            Err(error) => Err(Fault::io("read", &path, &error)),
        }
    }

    /// [`Self::find`] for what must be there; `role` says what it is.
    pub fn require(
        &self,
        relative: impl AsRef<Path>,
        role: impl Display,
    ) -> Result<PathBuf, Fault> {
        self.find(&relative)?.ok_or_else(|| {
            Fault::at(&self.root.join(relative), format!("{role} is missing"))
                .help("restore it, or get the package again")
        })
    }

    /// The listing of the folder at this relative path, if there is one.
    pub fn folder(&self, relative: impl AsRef<Path>) -> Result<Option<Folder>, Fault> {
        let path = self.find(relative)?;
        path.map(|path| Folder::open(&path)).transpose()
    }

    /// Tells `problem` of the files and folders that are its settings, or hold no tests to grade.
    pub fn set_apart(&self, problem: &mut Problem, names: &[&str]) {
        problem
            .set_apart
            .extend(names.iter().map(|name| self.root.join(name)));
    }

    /// The YAML file at this relative path, which is empty if it is absent.
    pub fn yaml(&self, relative: &str) -> Result<Yaml, Fault> {
        let path = self.find(relative)?;
        path.map_or_else(|| Ok(Yaml::default()), |path| Yaml::read(&path))
    }

    /// The settings at this relative path, which must be there.
    pub fn settings(
        &self,
        relative: impl AsRef<Path>,
        problem: &mut Problem,
    ) -> Result<Yaml, Fault> {
        let path = self.find(&relative)?.ok_or_else(|| {
            let fault = Fault::at(
                &self.root.join(&relative),
                "this file of settings is missing",
            );
            fault.help(
                "restore it; or add --format plain to grade the pairs of test files without it",
            )
        })?;
        problem.set_apart.push(path.clone());
        Yaml::read_by_extension(&path)
    }

    /// Makes sure that `entry` is a file or a folder within reach.
    pub fn check(&self, folder: &Folder, entry: &FolderEntry) -> Result<(), Fault> {
        match &entry.target {
            Some(target) if !self.reach.covers(target) => {
                Err(leads_out(&folder.path_of(entry), target))
            }
            _ => folder.check(entry),
        }
    }

    /// The files of a folder at any depth; or else the one file at `path`.
    pub fn files(&self, path: &Path) -> Result<Vec<PathBuf>, Fault> {
        if !path.is_dir() {
            return Ok(vec![path.to_owned()]);
        }
        let mut files = Vec::new();
        self.collect(&Folder::open(path)?, &mut files)?;
        Ok(files)
    }

    fn collect(&self, folder: &Folder, files: &mut Vec<PathBuf>) -> Result<(), Fault> {
        for entry in &folder.entries {
            self.check(folder, entry)?;
            match entry.is_folder() {
                true => self.collect(&folder.enter(entry)?, files)?,
                false => files.push(folder.path_of(entry)),
            }
        }
        Ok(())
    }

    /// A program of this package, whose headers and modules must be within reach too.
    pub fn source(&self, path: PathBuf, language: Option<&Language>) -> Source {
        // A program that is kept elsewhere belongs to no project above its own folder.
        let elsewhere = fs::canonicalize(&path)
            .ok()
            .filter(|real| !real.starts_with(&self.root));
        let own_folder =
            elsewhere.and_then(|real| Some(real.ancestors().find(|it| it.is_dir())?.to_owned()));
        Source {
            path,
            language: language.map(|language| language.name.clone()),
            confine: Some(own_folder.unwrap_or_else(|| self.root.clone())),
            reach: self.reach.clone(),
            ..Source::default()
        }
    }
}

/// The language of the `role` at `path`, without which there is no judging.
pub(super) fn needed<'a>(
    found: Detected<'a>,
    role: &str,
    path: &Path,
) -> Result<&'a Language, Fault> {
    match found {
        Detected::Known(language) => Ok(language),
        Detected::Unsupported(name) => {
            let cause = format!("the {role} is in {name}, which is not supported");
            Err(Fault::at(path, cause).help(UNSUPPORTED))
        }
    }
}

/// The language of the program at `path`. If that cannot be run here, the program is left out.
pub(super) fn or_leave_out<'a>(
    found: Detected<'a>,
    path: &Path,
    problem: &mut Problem,
) -> Option<&'a Language> {
    let reason = match found {
        Detected::Unsupported(language) => format!("{language} is not supported"),
        Detected::Known(language) if language.is_absent() => missing_tool(language),
        Detected::Known(language) => return Some(language),
    };
    problem.leave_out(path, reason);
    None
}

/// Why a program in `language` is left out where that is not installed.
pub(super) fn missing_tool(language: &Language) -> String {
    let tool = language.install.as_ref().unwrap_or(&language.name);
    format!("it needs {tool}")
}

fn leads_out(path: &Path, target: &Path) -> Fault {
    if target.iter().any(|name| name == ".git") {
        return Fault::at(path, "a symbolic link here leads into .git").help("remove the link");
    }
    let cause = format!(
        "a symbolic link here leads out of the package, to {}",
        files::relative(target).display()
    );
    Fault::at(path, cause).help("name a folder that holds both, or grant it with --allow-read")
}

/// The refusal of `what`, which is set at `place`.
pub(super) fn unsupported(place: &Yaml, what: impl Display) -> Fault {
    place
        .fault(format!("{what} is not supported"))
        .help(UNSUPPORTED)
}
