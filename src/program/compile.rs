//! Compiles sources in the sandbox, and keeps the result in the cache.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, RwLock};
use std::time::Duration;

use super::compilation::{Compilation, build_bounds};
use super::environment::Environment;
use super::flags::BuildFlags;
use super::placeholders::Placeholders;
use super::precompiled::{self, Store};
use super::sources::Sources;
use super::toolchain::{Toolchain, Toolchains};
use super::{BuildError, Built, executable, hints};
use crate::exec::{Bounds, Sandbox};
use crate::files::cache::{Cache, CacheKind};
use crate::files::dependencies::Dependencies;
use crate::language::{Imports, Language};
use crate::problem::Fault;

/// The CPU time of a package's `build` script.
const SCRIPT_TIME: Duration = Duration::from_secs(120);
const COMPILE_TIME: Duration = Duration::from_secs(30);

/// Its methods fill in a [`Built`] that has what every program may read and depends on.
pub(super) struct Compiler<'a> {
    pub environment: &'a Environment,
    pub sandbox: &'a Sandbox,
    pub cache: &'a Cache,
    pub toolchains: &'a Toolchains,
    /// Held shared by every compiler, and alone by one that is run again.
    pub compiling: &'a RwLock<()>,
    pub precompiled: Store<'a>,
}

/// A program that its language's compiler or interpreter is given directly.
pub(super) struct InLanguage<'a> {
    pub language: &'a Language,
    pub sources: Sources,
    pub flags: BuildFlags,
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

    /// The entry of the build with these `dependencies`, which `fill` makes if the cache lacks it.
    pub fn cached(
        &self,
        dependencies: &Dependencies,
        fill: impl FnOnce(&Path) -> Result<(), BuildError>,
    ) -> Result<PathBuf, BuildError> {
        self.cache.entry(CacheKind::Builds, dependencies, fill)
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
        let toolchain = self.prepare(built, language, sources, flags, may_read_more)?;
        let all_flags = precompiled::flags(language, toolchain, sources, &flags.words);
        let words = Placeholders {
            toolchain,
            sources,
            flags: &all_flags,
        };
        let time = language.compile_time.unwrap_or(COMPILE_TIME);
        let bounds = build_bounds(time, language.compile_memory);
        let build = precompiled::PlainBuild {
            language,
            toolchain,
            flags: &all_flags,
            compilation: Compilation {
                has_dep_info,
                ..self.compilation(built, sources, bounds)
            },
        };
        let compile = |entry: &Path| {
            let read = self.compile_into(entry, &build, &words)?;
            let run = words.expand(flags.run(language), entry, "".as_ref(), &sources.main);
            let made = run.first().map(Path::new);
            if let Some(made) = made.filter(|it| it.starts_with(entry)) {
                executable::check(made).map_err(BuildError::Compile)?;
            }
            Ok(read)
        };
        let made = (self.cache).entry_with_reads(CacheKind::Builds, &built.dependencies, compile);
        let (entry, reads) = made.map_err(|error| hints::explained(error, sources))?;
        let folder = entry.join("src").join(&sources.folder);
        built.depend_on(reads);
        built.env.extend(sources.variables(&entry));
        built.withheld.clone_from(&sources.withheld);
        let args = words.expand(flags.run(language), &entry, &folder, &sources.main);
        built.finish(&entry, args, language, &sources.notes);
        built.main = Some(sources.main.clone());
        if sources.uses_workdir || (language.uses_workdir && language.is_interpreted()) {
            (built.workdir_files, built.workdir_bytes) = (Some(folder), sources.size());
        }
        Ok(())
    }

    /// Fills the cache's `entry`, and returns the files outside the program that were read.
    fn compile_into(
        &self,
        entry: &Path,
        build: &precompiled::PlainBuild,
        words: &Placeholders,
    ) -> Result<Vec<PathBuf>, BuildError> {
        let (language, sources) = (build.language, words.sources);
        if language.is_interpreted() || sources.uses_workdir || sources.has_archives() {
            write_sources(sources, entry)?;
        }
        let turns = match language.compiles_with("{each}") {
            true => &sources.compiled[..],
            false => std::slice::from_ref(&sources.main),
        };
        let mut read = BTreeSet::new();
        for main in turns.iter().filter(|_| !language.compile.is_empty()) {
            let command = |root: &Path| words.expand(&language.compile, root, "".as_ref(), main);
            read.extend(precompiled::run(&self.precompiled, build, entry, &command)?);
        }
        if language.imports == Imports::Java && sources.class.is_empty() {
            let message = "no class has a `main` method";
            return Err(BuildError::Compile(message.to_owned()));
        }
        Ok(read.into_iter().collect())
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
            ..self.compilation(built, sources, build_bounds(SCRIPT_TIME, None))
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
        let made = self.cached(&built.dependencies, build);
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

fn write_sources(sources: &Sources, entry: &Path) -> Result<(), Fault> {
    (sources.write(&entry.join("src"))).map_err(|error| Fault::unwritable(entry, &error))
}
