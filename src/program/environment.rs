//! What every program of a run is given: the languages, variables and files.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::flags::{header_folders, linked_paths};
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

    /// What a build depends on that dep-info leaves out: the folders that are searched, where a
    /// new file may hide another, and what the linker reads.
    pub fn searched(&self, language: &Language, flags: &[String]) -> Dependencies {
        let flags = || flags.iter().chain(&language.compile);
        let paths = [header_folders(flags()), linked_paths(flags())];
        self.used(&paths.concat())
    }

    /// Files and folders that are read where they are.
    pub fn used(&self, paths: &[PathBuf]) -> Dependencies {
        let add = |all: Dependencies, path: &PathBuf| all.used(path, &self.written);
        paths.iter().fold(Dependencies::default(), add)
    }

    pub fn is_granted(&self, path: &Path) -> bool {
        self.grants.read.iter().any(|it| path.starts_with(it))
    }

    /// Whether a program may have all of this canonical folder, which the user's settings name as
    /// a library. One that holds the user's own work is more than a library.
    pub fn is_library(&self, folder: &Path) -> bool {
        let holds_home = std::env::home_dir().is_some_and(|home| is_within(&home, folder));
        !holds_home
            && !is_within(".".as_ref(), folder)
            && !self.secrets.are_in(folder)
            && !folder.ancestors().any(|it| self.secrets.contains(it))
    }
}
