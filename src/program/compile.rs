//! Compiles sources in the sandbox, and keeps the result in the cache.

use std::collections::{BTreeSet, HashMap};
use std::ffi::OsString;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};
use std::time::Duration;

use super::built::{WARNINGS, executable};
use super::environment::Environment;
use super::flags::BuildFlags;
use super::placeholders::Placeholders;
use super::sources::{MAX_PATH_BYTES, Sources};
use super::toolchain::Toolchain;
use super::tree::normalized;
use super::{BuildError, Built, dep_info, executable, hints};
use crate::exec::{self, Bounds, Job, Sandbox, Stdin};
use crate::files::cache::{Cache, CacheKind};
use crate::files::dependencies::Dependencies;
use crate::files::{copy_regular_files, open_untrusted};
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

/// The most that is kept of one build.
const MOST_KEPT: u64 = GIB;

/// The tools of each language on this machine, looked for once.
pub(super) struct Toolchains(HashMap<String, OnceLock<Result<Toolchain, Fault>>>);

impl Toolchains {
    pub fn new(languages: &Languages) -> Self {
        let names = languages.all().map(|language| language.name.clone());
        Self(names.map(|name| (name, OnceLock::new())).collect())
    }

    pub fn of(&self, language: &Language) -> Result<&Toolchain, Fault> {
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

/// A program that its language's compiler or interpreter is given directly.
pub(super) struct InLanguage<'a> {
    pub language: &'a Language,
    pub sources: Sources,
    pub flags: BuildFlags,
}

/// What a project's tool needs beyond the sources and its command.
pub(super) trait BuildTool {
    /// Adds to the folder `scratch`, which the tool sees as `inside`, and to the tool's job.
    fn prepare(&self, scratch: &Path, inside: &Path, job: &mut Job) -> Result<(), Fault>;

    /// Copies into the cache's `entry` what the tool made outside the folder that is kept.
    fn collect(&self, _scratch: &Path, _entry: &Path) -> Result<(), Fault> {
        Ok(())
    }
}

/// The commands of one build.
pub(super) struct Compilation<'a> {
    pub sandbox: &'a Sandbox,
    pub compiling: &'a RwLock<()>,
    pub built: &'a Built,
    pub sources: &'a Sources,
    pub bounds: Bounds,
    /// The folder that is copied into the cache, such as `src` or `out`.
    pub kept: &'a str,
    /// A command's stdout lists the files that it read.
    pub has_dep_info: bool,
    pub tool: Option<&'a dyn BuildTool>,
}

impl Compiler<'_> {
    /// Gives `built` the tools and the libraries of a language, and all that its build depends on.
    pub fn prepare(
        &self,
        built: &mut Built,
        language: &Language,
        sources: &Sources,
        flags: &BuildFlags,
        may_read_more: bool,
    ) -> Result<&Toolchain, Fault> {
        let (environment, toolchain) = (self.environment, self.toolchains.of(language)?);
        (built.env, built.is_debug) = (flags.env(language), flags.debug);
        sources
            .libraries()
            .for_each(|it| built.add_library(it, &environment.secrets));
        let mut searched = environment.searched(language, &flags.words);
        if !language.is_interpreted() {
            searched = searched.with(environment.used(&std::mem::take(&mut built.libraries)));
        }
        built.depend_locally_on(searched.value((language, flags)));
        self.add_tools(built, &[toolchain], sources, may_read_more);
        Ok(toolchain)
    }

    pub fn compilation<'a>(
        &'a self,
        built: &'a Built,
        sources: &'a Sources,
        bounds: Bounds,
    ) -> Compilation<'a> {
        Compilation {
            sandbox: self.sandbox,
            compiling: self.compiling,
            built,
            sources,
            bounds,
            kept: "out",
            has_dep_info: false,
            tool: None,
        }
    }

    pub fn in_language(&self, built: &mut Built, program: &InLanguage) -> Result<(), BuildError> {
        let InLanguage {
            language,
            sources,
            flags,
        } = program;
        let has_dep_info = language.compiles_with("{dep_info}");
        let may_read_more = !has_dep_info && !language.is_interpreted();
        let words = Placeholders {
            toolchain: self.prepare(built, language, sources, flags, may_read_more)?,
            sources,
            flags: &flags.words,
        };
        let time = language.compile_time.unwrap_or(COMPILE_TIME);
        let bounds = Bounds::jury(time, language.compile_memory.unwrap_or(2 * GIB), GIB);
        let compilation = Compilation {
            has_dep_info,
            ..self.compilation(built, sources, bounds)
        };
        let compile = |entry: &Path| {
            if language.is_interpreted() || sources.uses_workdir {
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
        let made = (self.cache).entry_with_reads(CacheKind::Builds, &built.dependencies, compile);
        let (entry, reads) = made.map_err(|error| hints::explained(error, sources))?;
        let folder = entry.join("src").join(&sources.folder);
        built.depend_on(reads);
        built.env.extend(sources.variables(&entry));
        built.withheld.clone_from(&sources.withheld);
        let args = words.expand(flags.run(language), &entry, &folder, &sources.main);
        built.finish(&entry, args, language, &sources.notes);
        if sources.uses_workdir || (language.uses_workdir && language.is_interpreted()) {
            (built.workdir_files, built.workdir_bytes) = (Some(folder), sources.size());
        }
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
            kept: "src",
            ..self.compilation(built, sources, Bounds::jury(SCRIPT_TIME, 2 * GIB, GIB))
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
        let made = (self.cache).entry(CacheKind::Builds, &built.dependencies, build);
        let entry = made.map_err(|error| hints::explained(error, sources))?;
        built.policy_mut().read_own(&entry);
        (built.executable, built.args) = (run(&entry), vec![run(&entry).into()]);
        if sources.uses_workdir {
            built.workdir_files = Some(entry.join("src").join(&sources.folder));
            built.workdir_bytes = sources.size();
        }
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
            (toolchain.tools()).for_each(|tool| built.admit(tool, self.environment));
            built.depend_locally_on(Dependencies::on(toolchain.identity()));
        }
        // A build that read a secret through a gap in the sandbox must not serve a run without it.
        built.depend_locally_on(Dependencies::on((sources, self.sandbox.shortfall())));
        if may_read_more {
            built.depend_locally_on(Arc::clone(&self.environment.wide_grants));
            built.depend_locally_on(self.environment.used(&built.libraries));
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
    pub fn run(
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
        job.env.extend(self.sources.variables(&inside));
        if let Some(tool) = self.tool {
            tool.prepare(&scratch, &inside, &mut job)?;
        }
        let keep = |pipe: &mut dyn Read| pipe.take(PRINTED_BYTES).read_to_end(&mut stdout);
        let (ran, _) = exec::run(&mut launcher, &job, Stdin::Empty, keep)?;
        let rules = self.has_dep_info.then(|| std::mem::take(&mut stdout));
        if self.tool.is_some() {
            // There make prints its commands, which would crowd out the errors.
            stdout.clear();
        }
        let said = text::head([&stdout, ran.stderr.head()].concat().trim_ascii_start(), 30);
        let status = ran.usage.status(&job.bounds);
        *was_killed = ran.usage.may_have_been_killed_from_outside()
            || (matches!(status, Ok(1..)) && ran.stderr.mentions(CHILD_KILLED));
        let message = match status {
            Ok(0) if let Some(flaw) = flaw_in(&scratch.join(self.kept)) => flaw.to_owned(),
            Ok(0) => {
                copy_regular_files(&scratch.join(self.kept), &entry.join(self.kept))?;
                self.tool
                    .map_or(Ok(()), |tool| tool.collect(&scratch, entry))?;
                add_warning(entry, &said)?;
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
            Ok(_) => said,
            Err(what) => format!("the compiler {what}\n{said}").trim_end().to_owned(),
        };
        Err(BuildError::Compile(message))
    }
}

/// Why what was made cannot be kept. A source can decide its paths, as Java's packages do, and a
/// Makefile can make anything.
fn flaw_in(folder: &Path) -> Option<&'static str> {
    let (most, mut size) = (folder.as_os_str().len() + 2 * MAX_PATH_BYTES, 0);
    for item in walkdir::WalkDir::new(folder).follow_root_links(false) {
        let path = item
            .as_ref()
            .map_or_else(|it| it.path(), |it| Some(it.path()));
        if path.is_some_and(|it| it.as_os_str().len() > most) {
            return Some("the compiler made a file whose path is too long");
        }
        let size_of = |item: walkdir::DirEntry| match item.file_type().is_file() {
            true => Some(open_untrusted(item.path()).ok()?.1.len()),
            false => Some(0),
        };
        let Some(own) = item.ok().and_then(size_of) else {
            return Some("the build removed its folder, or made a file that cannot be read");
        };
        size += own;
    }
    (size > MOST_KEPT).then_some("the build made more than 1 GiB of files")
}

/// Adds to what is kept in `entry` of what the compiler said.
pub(super) fn add_warning(entry: &Path, said: &str) -> Result<(), Fault> {
    const MOST_LINES: usize = 32;
    if said.is_empty() {
        return Ok(());
    }
    let path = entry.join(WARNINGS);
    let earlier = fs::read_to_string(&path).unwrap_or_default();
    let all = Vec::from_iter(said.lines().chain(earlier.lines()).take(MOST_LINES));
    fs::write(&path, all.join("\n")).map_err(|error| Fault::unwritable(&path, &error))
}

fn write_sources(sources: &Sources, entry: &Path) -> Result<(), Fault> {
    (sources.write(&entry.join("src"))).map_err(|error| Fault::unwritable(entry, &error))
}
