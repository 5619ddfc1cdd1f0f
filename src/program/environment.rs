//! What every program of a run is given: the languages, variables and files.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::sources::{Import, SourceTree};
use super::{BuildError, imports};
use crate::exec::{Grants, SandboxMode, SandboxSettings, Secrets};
use crate::files::dependencies::Dependencies;
use crate::files::is_within;
use crate::language::{Language, Languages};
use crate::problem::{Fault, order};

/// What a shell changes from one command to the next.
const SHELL_STATE: [&str; 4] = ["_", "PWD", "OLDPWD", "SHLVL"];

pub(crate) struct Environment {
    pub languages: Languages,
    pub secrets: Secrets,
    pub sandboxed: bool,
    /// With canonical paths.
    pub grants: Grants,
    /// The variables that are passed on and the granted files, but for the next.
    pub dependencies: Arc<Dependencies>,
    /// Grants that hold the current folder or a report, and so may hold other runs' logs too.
    pub wide_grants: Arc<Dependencies>,
    /// What the run itself changes.
    written: Vec<PathBuf>,
}

impl Environment {
    pub fn new(
        languages: Languages,
        secrets: Secrets,
        settings: &SandboxSettings,
        cache: Option<PathBuf>,
    ) -> Result<Self, Fault> {
        let sandboxed = settings.mode != SandboxMode::Off;
        let grants = settings.grants.canonical()?;
        let mut passed =
            (grants.env.iter()).fold(Dependencies::default(), |all, it| all.variable(it));
        if !sandboxed {
            let is_lasting = |(name, _): &(OsString, _)| !SHELL_STATE.iter().any(|it| name == it);
            let mut all: Vec<_> = std::env::vars_os().filter(is_lasting).collect();
            order::sort_by(&mut all, Ord::cmp);
            passed = passed.local(Dependencies::on(all));
        }
        let logs = ["/dev/stdout", "/dev/stderr"].map(std::fs::canonicalize);
        let logs = logs.into_iter().flatten().filter(|log| log.is_file());
        let outputs: Vec<_> = settings.reports.iter().cloned().chain(logs).collect();
        let written = [&grants.write, &outputs, cache.as_slice()].concat();
        let mut wide = Dependencies::default();
        for root in &grants.read {
            match is_within(".".as_ref(), root) || outputs.iter().any(|it| it.starts_with(root)) {
                true => wide = wide.granted(root, &written),
                false => passed = passed.granted(root, &written),
            }
        }
        Ok(Self {
            languages,
            secrets,
            sandboxed,
            dependencies: Arc::new(passed.local(Dependencies::on((sandboxed, &grants)))),
            wide_grants: Arc::new(wide),
            grants,
            written,
        })
    }

    /// Adds to `tree` the files that it imports and may have. `is_jury` lets a problem's own
    /// programs import each other.
    pub(super) fn add_imports(
        &self,
        tree: &mut SourceTree,
        language: &Language,
        is_jury: bool,
    ) -> Result<(), BuildError> {
        let may_have = |import: &Import| self.may_import(import, is_jury);
        tree.add_imports(language, self.include_path(language), &may_have)
    }

    /// What a build depends on that dep-info leaves out: the folders that are searched, where a
    /// new file may hide another, and what the linker reads.
    pub fn searched(&self, language: &Language, flags: &[String]) -> Dependencies {
        let flags = || flags.iter().chain(&language.compile);
        let mut paths = [
            imports::header_folders(flags()),
            imports::linked_paths(flags()),
        ]
        .concat();
        if !language.is_interpreted() {
            paths.extend(self.include_path(language));
        }
        (paths.iter()).fold(Dependencies::default(), |all, it| {
            all.used(it, &self.written)
        })
    }

    /// The folders in the language's `include_variables`.
    fn include_path(&self, language: &Language) -> Vec<PathBuf> {
        let is_passed = |name| !self.sandboxed || self.grants.env.contains(name);
        let value = |name| match language.env.get(name) {
            Some(value) => Some(value.into()),
            None => std::env::var_os(name).filter(|_| is_passed(name)),
        };
        let names = language.include_variables.iter();
        let lists: Vec<OsString> = names.filter_map(value).collect();
        let folders = lists.iter().flat_map(std::env::split_paths);
        folders.flat_map(std::path::absolute).collect()
    }

    /// Whether a program gets a file that its source names.
    fn may_import(&self, import: &Import, is_jury: bool) -> bool {
        let (file, by, is_ordinary) = (import.file, import.by, import.is_ordinary);
        let is_granted = self.grants.read.iter().any(|it| file.starts_with(it));
        if !is_jury && self.secrets.is_answer(file, by) {
            return false;
        }
        // What lies in a secret folder is secret, except that a program's own is there too.
        let is_own =
            |folder: &Path| by.starts_with(folder) && (is_ordinary || file.starts_with(by));
        let is_secret = (file.ancestors()).any(|it| self.secrets.contains(it) && !is_own(it));
        !self.sandboxed
            || (is_jury && (is_ordinary || self.languages.of_file(file).is_some()))
            || (import.is_students && is_ordinary)
            || ((is_ordinary || is_granted) && !is_secret)
    }
}
