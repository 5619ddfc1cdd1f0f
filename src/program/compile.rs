//! Compiles sources in the sandbox, and keeps the result in the cache.

use std::collections::{BTreeSet, HashMap};
use std::ffi::OsString;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};
use std::time::Duration;

use super::environment::Environment;
use super::flags::BuildFlags;
use super::placeholders::Placeholders;
use super::sources::{MAX_PATH_BYTES, Sources, normalized};
use super::toolchain::{Toolchain, which};
use super::{BuildError, Built, dep_info, executable};
use crate::exec::{self, Bounds, Sandbox, Stdin};
use crate::files::cache::{Cache, CacheKind};
use crate::files::copy_regular_files;
use crate::files::dependencies::Dependencies;
use crate::language::{Imports, Language, Languages};
use crate::problem::units::{GIB, MIB};
use crate::problem::{Fault, text};

/// The scratch folder of a compiler or a generator.
pub(crate) const WORKSPACE: u64 = 2 * GIB;
/// The CPU time of a package's `build` script.
const SCRIPT_TIME: Duration = Duration::from_secs(120);
const COMPILE_TIME: Duration = Duration::from_secs(30);
/// The most that is read of what a compiler prints on stdout.
const PRINTED_BYTES: u64 = 16 * MIB;

/// The file in a build's entry that holds what the compiler said, if it said anything.
const WARNINGS: &str = "warnings";

/// The tools of each language on this machine, looked for once.
pub(super) struct Toolchains(HashMap<String, OnceLock<Result<Toolchain, Fault>>>);

impl Toolchains {
    pub fn new(languages: &Languages) -> Self {
        let names = languages.all().map(|language| language.name.clone());
        Self(names.map(|name| (name, OnceLock::new())).collect())
    }

    fn of(&self, language: &Language) -> Result<&Toolchain, Fault> {
        let found = self.0[&language.name].get_or_init(|| Toolchain::find(language));
        found.as_ref().map_err(Clone::clone)
    }
}

/// Its methods fill in a [`Built`] that has what every program may read and depends on.
pub(super) struct Compiler<'a> {
    pub environment: &'a Environment,
    pub sandbox: &'a Sandbox,
    pub cache: &'a Cache,
    pub toolchains: &'a Toolchains,
    /// Held shared by every compiler, and alone by one that is run again.
    pub compiling: &'a RwLock<()>,
}

/// The commands of one build.
struct Compilation<'a> {
    sandbox: &'a Sandbox,
    compiling: &'a RwLock<()>,
    built: &'a Built,
    sources: &'a Sources,
    bounds: Bounds,
    /// The folder that is copied into the cache: `src` or `out`.
    kept: &'a str,
    /// A command's stdout lists the files that it read.
    has_dep_info: bool,
}

impl Compiler<'_> {
    pub fn in_language(
        &self,
        built: &mut Built,
        language: &Language,
        sources: &Sources,
        flags: &BuildFlags,
    ) -> Result<(), BuildError> {
        let toolchain = self.toolchains.of(language)?;
        let has_dep_info = language.compiles_with("{dep_info}");
        (built.env, built.is_debug) = (flags.env(language), flags.debug);
        let searched = self.environment.searched(language, &flags.words);
        built.depend_locally_on(searched.value((language, flags)));
        let may_read_more = !has_dep_info && !language.is_interpreted();
        self.add_tools(built, &[toolchain], sources, may_read_more);
        let words = Placeholders {
            toolchain,
            sources,
            flags: &flags.words,
        };
        let time = language.compile_time.unwrap_or(COMPILE_TIME);
        let compilation = Compilation {
            sandbox: self.sandbox,
            compiling: self.compiling,
            built,
            sources,
            bounds: Bounds::jury(time, language.compile_memory.unwrap_or(2 * GIB), GIB),
            kept: "out",
            has_dep_info,
        };
        let compile = |entry: &Path| {
            if language.is_interpreted() {
                write_sources(sources, entry)?;
            }
            let turns = match language.compiles_with("{each}") {
                true => &sources.compiled[..],
                false => std::slice::from_ref(&sources.main),
            };
            let mut read = BTreeSet::new();
            for main in turns.iter().filter(|_| !language.compile.is_empty()) {
                let command =
                    |root: &Path| words.expand(&language.compile, root, "".as_ref(), main);
                read.extend(compilation.run(entry, &command)?);
            }
            if language.imports == Imports::Java && sources.class.is_empty() {
                let message = "no class has a `main` method";
                return Err(BuildError::Compile(message.to_owned()));
            }
            let run = words.expand(flags.run(language), entry, "".as_ref(), &sources.main);
            if let Some(made) = run
                .first()
                .map(Path::new)
                .filter(|it| it.starts_with(entry))
            {
                executable::check(made).map_err(BuildError::Compile)?;
            }
            Ok(read.into_iter().collect())
        };
        let mut made =
            (self.cache).entry_with_reads(CacheKind::Builds, &built.dependencies, compile);
        if let (Err(BuildError::Compile(message)), Some(file)) = (&mut made, &sources.withheld) {
            let help = "--allow-read grants all but expected outputs and other solutions";
            *message += &format!("\nnote: the sandbox withheld {}; {help}", file.display());
        }
        let (entry, reads) = made?;
        let folder = entry.join("src").join(&sources.folder);
        built.depend_on(reads);
        built.policy_mut().read_own(&entry);
        built.args = words.expand(flags.run(language), &entry, &folder, &sources.main);
        built.executable = executable(&built.args);
        built.warnings_file = Some(entry.join(WARNINGS));
        built.language = Some(language.name.clone());
        built.workdir_files =
            (language.uses_workdir && language.is_interpreted()).then_some(folder);
        built.workdir_bytes = built.workdir_files.as_ref().map_or(0, |_| sources.size());
        Ok(())
    }

    /// A folder that builds itself with a `build` script, and is run through `run`.
    pub fn scripted(&self, built: &mut Built, sources: &Sources) -> Result<(), BuildError> {
        let promised = self.environment.languages.all().filter(|it| it.for_scripts);
        let found = promised.filter_map(|language| self.toolchains.of(language).ok());
        // A tool in the system's folder must not hide one that is installed apart.
        let (system, apart): (Vec<_>, _) =
            found.partition(|it| it.tool.path.starts_with("/usr/bin"));
        self.add_tools(built, &[apart, system].concat(), sources, true);
        let compilation = Compilation {
            sandbox: self.sandbox,
            compiling: self.compiling,
            built,
            sources,
            bounds: Bounds::jury(SCRIPT_TIME, 2 * GIB, GIB),
            kept: "src",
            has_dep_info: false,
        };
        let run = |entry: &Path| entry.join("src").join(&sources.folder).join("run");
        let build = |entry: &Path| {
            let command = |script: &[u8]| match script.starts_with(b"#!") {
                true => vec![OsString::from("./build")],
                false => vec!["/bin/sh".into(), "build".into()],
            };
            match sources.file("build") {
                Some(script) => drop(compilation.run(entry, &|_| command(script))?),
                None => write_sources(sources, entry)?,
            }
            let missing = || BuildError::Compile("its `build` script made no `run`".to_owned());
            run(entry).is_file().then_some(()).ok_or_else(missing)
        };
        let entry = (self.cache).entry(CacheKind::Builds, &built.dependencies, build)?;
        built.policy_mut().read_own(&entry);
        (built.executable, built.args) = (run(&entry), vec![run(&entry).into()]);
        Ok(())
    }

    /// A build that `may_read_more` than is known of it depends on every grant.
    fn add_tools(
        &self,
        built: &mut Built,
        toolchains: &[&Toolchain],
        sources: &Sources,
        may_read_more: bool,
    ) {
        for toolchain in toolchains {
            (toolchain.tools()).for_each(|tool| built.admit(tool, &self.environment.secrets));
            built.depend_locally_on(Dependencies::on(toolchain.identity()));
        }
        // A build that read a secret through a gap in the sandbox must not serve a run without it.
        built.depend_locally_on(Dependencies::on((sources, self.sandbox.shortfall())));
        if may_read_more {
            built.depend_locally_on(Arc::clone(&self.environment.wide_grants));
        }
    }
}

/// What a compiler's driver prints when a program that it started was killed.
const CHILD_KILLED: &[&str] = &[
    "Killed signal terminated program",
    "Terminated signal terminated program",
    "terminated with signal 9",
    "unable to execute command: Killed",
    "signal: killed",
    "(SIGKILL)",
];

impl Compilation<'_> {
    /// [`Self::run_once`], and again with no other compiler beside it if it was killed. If that
    /// happens twice, the source needs more memory than there is.
    fn run(
        &self,
        entry: &Path,
        command: &dyn Fn(&Path) -> Vec<OsString>,
    ) -> Result<Vec<PathBuf>, BuildError> {
        let mut was_killed = false;
        let shared = self
            .compiling
            .read()
            .unwrap_or_else(PoisonError::into_inner);
        let first = self.run_once(entry, command, &mut was_killed);
        drop(shared);
        if !was_killed {
            return first;
        }
        let _alone = self
            .compiling
            .write()
            .unwrap_or_else(PoisonError::into_inner);
        match self.run_once(entry, command, &mut was_killed) {
            Err(BuildError::Compile(message)) if was_killed => Err(BuildError::Compile(format!(
                "{message}\nnote: assize did not kill it, and it ended the same way when run again \
                 alone; compiling this may take more memory than the machine or container has"
            ))),
            second => second,
        }
    }

    /// Runs `command` in a scratch folder that has `src` and `out`, and returns the files
    /// outside that folder which it says that it read.
    fn run_once(
        &self,
        entry: &Path,
        command: &dyn Fn(&Path) -> Vec<OsString>,
        was_killed: &mut bool,
    ) -> Result<Vec<PathBuf>, BuildError> {
        let mut launcher = self.sandbox.lease(WORKSPACE)?;
        let scratch = launcher.scratch().to_owned();
        let inside = launcher.scratch_inside().to_owned();
        (self.sources.write(&scratch.join("src")))
            .and_then(|()| fs::create_dir(scratch.join("out")))
            .map_err(|error| Fault::system("prepare the build folder", &error))?;
        let (args, mut stdout) = (command(&inside), Vec::new());
        let mut job = self.built.job_of(executable(&args), args, self.bounds);
        job.directory = inside.join("src").join(&self.sources.folder);
        let keep = |pipe: &mut dyn Read| pipe.take(PRINTED_BYTES).read_to_end(&mut stdout);
        let (ran, _) = exec::run(&mut launcher, &job, Stdin::Empty, keep)?;
        let rules = self.has_dep_info.then(|| std::mem::take(&mut stdout));
        let said = text::head([&stdout, ran.stderr.head()].concat().trim_ascii_start(), 30);
        let status = ran.usage.status(&job.bounds);
        *was_killed = ran.usage.may_have_been_killed_from_outside()
            || (matches!(status, Ok(1..)) && ran.stderr.mentions(CHILD_KILLED));
        let message = match status {
            Ok(0) if has_long_path(&scratch.join(self.kept)) => {
                "the compiler made a file whose path is too long".to_owned()
            }
            Ok(0) => {
                copy_regular_files(&scratch.join(self.kept), &entry.join(self.kept))?;
                if !said.is_empty() {
                    let path = entry.join(WARNINGS);
                    fs::write(&path, said).map_err(|error| Fault::unwritable(&path, &error))?;
                }
                // A source can add to the list, so it counts only where it names a file.
                let listed = dep_info::files(&rules.unwrap_or_default()).into_iter();
                let paths = listed.map(|file| match file.is_absolute() {
                    true => file,
                    false => normalized(&job.directory.join(file)),
                });
                let is_outside = |path: &PathBuf| !path.starts_with(&inside) && path.is_file();
                return Ok(paths.filter(is_outside).collect());
            }
            Ok(status) if said.is_empty() => format!("the compiler exited with status {status}"),
            Ok(_) if ran.stderr.mentions(&["Permission denied"]) => {
                said + "\nnote: if the sandbox denied this, grant the path with --allow-read"
            }
            Ok(_) => said,
            Err(what) => format!("the compiler {what}\n{said}").trim_end().to_owned(),
        };
        Err(BuildError::Compile(message))
    }
}

/// A source can decide the paths of what is made of it, as Java's packages do.
fn has_long_path(folder: &Path) -> bool {
    let most = folder.as_os_str().len() + 2 * MAX_PATH_BYTES;
    let mut items = walkdir::WalkDir::new(folder).into_iter().flatten();
    items.any(|item| item.path().as_os_str().len() > most)
}

fn write_sources(sources: &Sources, entry: &Path) -> Result<(), Fault> {
    (sources.write(&entry.join("src"))).map_err(|error| Fault::unwritable(entry, &error))
}

/// A command may start with a bare name in place of `{tool}`.
fn executable(args: &[OsString]) -> PathBuf {
    let name = args.first().cloned().unwrap_or_default();
    let is_bare = !name.as_encoded_bytes().contains(&b'/');
    (is_bare.then(|| which(&name)).flatten()).unwrap_or_else(|| name.into())
}
