//! A program that is ready to run.

use std::collections::{BTreeSet, HashMap};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::environment::Environment;
use super::hints;
use super::placeholders::sized;
use super::toolchain::{Tool, which};
use super::tree::Withheld;
use crate::exec::{Bounds, Excerpt, Job, Launcher, Policy, Secrets};
use crate::files::dependencies::Dependencies;
use crate::language::Language;
use crate::problem::{Fault, PyPy};

/// The file in a build's entry that holds what the compiler said, if it said anything.
pub(super) const WARNINGS: &str = "warnings";
const MOST_NOTES: usize = 5;

#[derive(Debug, Clone, Default)]
pub(crate) struct Built {
    /// For messages.
    pub label: String,
    /// Its name in the language table, if it was built from source.
    pub language: Option<String>,
    /// The source that it starts from, within its folder.
    pub main: Option<PathBuf>,
    /// The cached copy of its folder, if it looks for its other files in the working folder.
    pub workdir_files: Option<PathBuf>,
    /// The space that those files take.
    pub workdir_bytes: u64,
    /// All that is known to decide what it does.
    pub dependencies: Arc<Dependencies>,
    /// It was built with `--debug`, so it takes more time and memory than it otherwise would.
    pub is_debug: bool,
    pub pypy: PyPy,
    /// A warning that it could not be built as its judge would build it, or not used in full.
    pub departure: Option<String>,
    /// If it is only outputs: by the name of a case, its file, or why it has none.
    pub outputs: Option<HashMap<String, Result<PathBuf, String>>>,
    /// Its folder in the cache, if it was built.
    pub(super) entry: Option<PathBuf>,
    /// The choices that were made for its build.
    pub(super) notes: Vec<String>,
    /// The files that its sources name, and that it did not get.
    pub(super) withheld: Vec<Withheld>,
    /// The folders of modules that it may read where they are.
    pub(super) libraries: Vec<PathBuf>,
    pub(super) executable: PathBuf,
    /// From `argv[0]` on.
    pub(super) args: Vec<OsString>,
    pub(super) env: Vec<(String, String)>,
    pub(super) search_path: Vec<PathBuf>,
    pub(super) policy: Arc<Policy>,
    /// The user's directory, where a command runs when there is no sandbox to keep it out.
    pub origin: Option<PathBuf>,
    /// What the scratch folder must have too, under the same names.
    pub(super) links: BTreeSet<PathBuf>,
}

impl Built {
    /// What assize and the compiler said of a build that succeeded; bounded, and safe to print.
    pub fn warnings(&self) -> String {
        let file = self.entry.as_ref().map(|entry| entry.join(WARNINGS));
        let text = file.and_then(|it| std::fs::read_to_string(it).ok());
        let notes = self.notes.iter().map(|note| format!("note: {note}"));
        Vec::from_iter(notes.chain(text)).join("\n")
    }

    /// The remedy, if `line` of its stderr says that it misses a module which was withheld.
    pub fn module_hint(&self, line: &str) -> Option<String> {
        hints::of_missing_module(line, &self.withheld)
    }

    /// Prepares one run in `launcher`'s scratch folder.
    pub fn job(
        &self,
        launcher: &Launcher,
        args: impl IntoIterator<Item = impl AsRef<OsStr>>,
        bounds: Bounds,
    ) -> Result<Job, Fault> {
        for target in &self.links {
            link_in_scratch(launcher, target.file_name().unwrap_or_default(), target)?;
        }
        let own = self.args.iter().map(|word| match self.language {
            Some(_) => sized(word, bounds.memory),
            None => word.clone(),
        });
        let args = own.chain(args.into_iter().map(|word| word.as_ref().to_owned()));
        Ok(self.job_of(self.executable.clone(), args.collect(), bounds))
    }

    /// Makes the `argv[0]` of a compiled program's `job` a path through a folder named `name`.
    /// An interpreter keeps its own, by which it finds its library.
    pub fn start_from_folder(
        &self,
        name: &str,
        job: &mut Job,
        launcher: &Launcher,
    ) -> Result<(), Fault> {
        let is_own = |folder: &&Path| self.entry.as_ref().is_some_and(|it| folder.starts_with(it));
        let folder = self.executable.parent().filter(is_own);
        if let Some((folder, file)) = folder.zip(self.executable.file_name()) {
            link_in_scratch(launcher, name.as_ref(), folder)?;
            job.args[0] = Path::new(name).join(file).into();
        }
        Ok(())
    }

    /// Any command, with this program's variables and what it may read.
    pub(super) fn job_of(&self, executable: PathBuf, args: Vec<OsString>, bounds: Bounds) -> Job {
        let variable = |(name, value): &(String, String)| {
            let value = sized(value.as_ref(), bounds.memory);
            (name.clone(), value.to_string_lossy().into_owned())
        };
        Job {
            executable,
            args,
            env: self.env.iter().map(variable).collect(),
            search_path: self.search_path.clone(),
            directory: PathBuf::new(),
            policy: Arc::clone(&self.policy),
            also_read: Vec::new(),
            bounds,
            kept: Excerpt::KEPT,
        }
    }

    pub(super) fn policy_mut(&mut self) -> &mut Policy {
        Arc::make_mut(&mut self.policy)
    }

    /// Lets it find and run `tool`.
    pub(super) fn admit(&mut self, tool: &Tool, environment: &Environment) {
        let libraries = tool
            .libraries
            .iter()
            .filter(|it| environment.is_library(it));
        for path in tool.reads.iter().chain(libraries.clone()) {
            self.policy_mut().read_installed(path, &environment.secrets);
        }
        self.libraries.extend(libraries.cloned());
        self.env.splice(..0, tool.env.iter().cloned());
        self.search_path.extend(tool.path.parent().map(Into::into));
    }

    /// A copy for a project's tool to run as, which may read these installed `paths` too.
    pub(super) fn also_reading(&self, paths: &[PathBuf], secrets: &Secrets) -> Self {
        let mut copy = self.clone();
        for path in paths {
            copy.policy_mut().read_installed(path, secrets);
        }
        copy
    }

    /// Lets it read a folder on its language's search path.
    pub(super) fn add_library(&mut self, folder: &Path, secrets: &Secrets) {
        self.policy_mut().read(folder, secrets);
        self.libraries.push(folder.to_owned());
    }

    /// Makes it the program that `args` start from the cache's `entry`.
    pub(super) fn finish(
        &mut self,
        entry: &Path,
        args: Vec<OsString>,
        language: &Language,
        notes: &[String],
    ) {
        self.policy_mut().read_own(entry);
        (self.executable, self.args) = (executable(&args), args);
        self.entry = Some(entry.to_owned());
        self.language = Some(language.name.clone());
        self.notes.extend(notes.iter().take(MOST_NOTES).cloned());
    }

    pub(super) fn depend_on(&mut self, more: Dependencies) {
        self.dependencies = Arc::new(more.with(Arc::clone(&self.dependencies)));
    }

    /// Adds what may differ on another machine.
    pub(super) fn depend_locally_on(&mut self, more: impl Into<Arc<Dependencies>>) {
        self.depend_on(Dependencies::default().local(more));
    }
}

fn link_in_scratch(launcher: &Launcher, name: &OsStr, target: &Path) -> Result<(), Fault> {
    match std::os::unix::fs::symlink(target, launcher.scratch().join(name)) {
        Err(error) if error.kind() != std::io::ErrorKind::AlreadyExists => {
            Err(Fault::system("prepare the scratch folder", &error))
        }
        _ => Ok(()),
    }
}

/// A command may start with a bare name in place of `{tool}`.
pub(super) fn executable(args: &[OsString]) -> PathBuf {
    let name = args.first().cloned().unwrap_or_default();
    let is_bare = !name.as_encoded_bytes().contains(&b'/');
    (is_bare.then(|| which(&name)).flatten()).unwrap_or_else(|| name.into())
}
