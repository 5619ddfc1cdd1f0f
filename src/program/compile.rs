//! Compiles sources in the sandbox, and keeps the result in the cache.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::{OsStr, OsString};
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::built::{replaced, sized_variables};
use super::environment::Environment;
use super::sources::{Sources, normalized};
use super::toolchain::Toolchain;
use super::{BuildError, Built, dep_info};
use crate::exec::{self, Bounds, Job, Policy, Sandbox, Stdin};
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

/// The tools of each language on this machine, looked for once.
pub(super) struct Toolchains(BTreeMap<String, OnceLock<Result<Toolchain, Fault>>>);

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

/// Its methods take what every program may read and what the program is `known` to depend
/// on, and return what it turned out to depend on.
pub(super) struct Compiler<'a> {
    pub environment: &'a Environment,
    pub sandbox: &'a Sandbox,
    pub cache: &'a Cache,
    pub toolchains: &'a Toolchains,
}

/// One command of a build.
struct BuildStep<'a> {
    sources: &'a Sources,
    /// The folder that is copied into the cache: `src` or `out`.
    kept: &'a str,
    /// Its stdout lists the files that it read.
    has_dep_info: bool,
}

impl Compiler<'_> {
    pub fn in_language(
        &self,
        language: &Language,
        sources: &Sources,
        flags: &[String],
        mut policy: Policy,
        known: Dependencies,
    ) -> Result<(Built, Dependencies), BuildError> {
        let (toolchain, mut search_path) = (self.toolchains.of(language)?, Vec::new());
        toolchain.admit(&mut policy, &mut search_path, &self.environment.secrets);
        let env: Vec<_> = language.env.clone().into_iter().collect();
        let words = Placeholders {
            toolchain,
            sources,
            flags,
        };
        let step = BuildStep {
            sources,
            kept: "out",
            has_dep_info: language.compiles_with("{dep_info}"),
        };
        let tools = Dependencies::on((language, toolchain.identity(), flags));
        let may_read_more = !step.has_dep_info && !language.is_interpreted();
        let known = self.build_dependencies(known.local(tools), sources, may_read_more);
        let (entry, reads) = self
            .cache
            .entry_with_reads(CacheKind::Builds, &known, |entry| {
                if language.is_interpreted() {
                    write_sources(sources, entry)?;
                }
                let time = language.compile_time.unwrap_or(COMPILE_TIME);
                let memory = language.compile_memory.unwrap_or(2 * GIB);
                let turns = match language.compiles_with("{each}") {
                    true => &sources.compiled[..],
                    false => std::slice::from_ref(&sources.main),
                };
                let mut read = BTreeSet::new();
                for main in turns.iter().filter(|_| !language.compile.is_empty()) {
                    read.extend(self.run(&step, entry, |scratch| {
                        let args = words.expand(&language.compile, scratch, Path::new(""), main);
                        Job {
                            executable: executable(&args),
                            args,
                            env: sized_variables(&env, memory),
                            search_path: search_path.clone(),
                            directory: Path::new("src").join(&sources.folder),
                            policy: Arc::new(policy.clone()),
                            also_read: Vec::new(),
                            bounds: Bounds::jury(time, memory, GIB),
                        }
                    })?);
                }
                if language.imports == Imports::Java && sources.class.is_empty() {
                    return Err(BuildError::Compile(
                        "no class has a `main` method".to_owned(),
                    ));
                }
                Ok(read.into_iter().collect())
            })
            .map_err(|error| match (error, &sources.withheld) {
                (BuildError::Compile(message), Some(file)) => {
                    let help = "--allow-read grants all but expected outputs and other solutions";
                    let file = file.display();
                    BuildError::Compile(format!(
                        "{message}\nnote: the sandbox withheld {file}; {help}"
                    ))
                }
                (error, _) => error,
            })?;
        policy.read_own(&entry);
        let folder = entry.join("src").join(&sources.folder);
        let args = words.expand(&language.run, &entry, &folder, &sources.main);
        let built = Built {
            language: Some(language.name.clone()),
            workdir_files: (language.uses_workdir && language.is_interpreted()).then_some(folder),
            executable: executable(&args),
            args,
            env,
            search_path,
            policy: Arc::new(policy),
            ..Built::default()
        };
        Ok((built, known.with(reads)))
    }

    /// A folder that builds itself with a `build` script, and is run through `run`.
    pub fn scripted(
        &self,
        sources: &Sources,
        mut policy: Policy,
        mut known: Dependencies,
    ) -> Result<(Built, Dependencies), BuildError> {
        let mut search_path = Vec::new();
        let promised = self.environment.languages.all().filter(|it| it.for_scripts);
        let mut toolchains: Vec<_> = promised
            .filter_map(|it| self.toolchains.of(it).ok())
            .collect();
        // A tool in the system's folder must not hide one that is installed apart.
        toolchains.sort_by_key(|toolchain| toolchain.tool.path.starts_with("/usr/bin"));
        for toolchain in toolchains {
            toolchain.admit(&mut policy, &mut search_path, &self.environment.secrets);
            known = known.local(Dependencies::on(toolchain.identity()));
        }
        let known = self.build_dependencies(known, sources, true);
        let folder = Path::new("src").join(&sources.folder);
        let entry = self.cache.entry(CacheKind::Builds, &known, |entry| {
            if let Some(script) = sources.file("build") {
                let command = match script.starts_with(b"#!") {
                    true => &["./build"][..],
                    false => &["/bin/sh", "build"],
                };
                let step = BuildStep {
                    sources,
                    kept: "src",
                    has_dep_info: false,
                };
                self.run(&step, entry, |scratch| Job {
                    executable: command[0].into(),
                    args: command.iter().map(OsString::from).collect(),
                    env: Vec::new(),
                    search_path: search_path.clone(),
                    directory: scratch.join(&folder),
                    policy: Arc::new(policy.clone()),
                    also_read: Vec::new(),
                    bounds: Bounds::jury(SCRIPT_TIME, 2 * GIB, GIB),
                })?;
            } else {
                write_sources(sources, entry)?;
            }
            match entry.join(&folder).join("run").is_file() {
                true => Ok(()),
                false => Err(BuildError::Compile(
                    "its `build` script made no `run`".to_owned(),
                )),
            }
        })?;
        policy.read_own(&entry);
        let run = entry.join(folder).join("run");
        let built = Built {
            args: vec![run.clone().into()],
            executable: run,
            search_path,
            policy: Arc::new(policy),
            ..Built::default()
        };
        Ok((built, known))
    }

    /// What a build could reach counts too: one that read a secret through a gap in the
    /// sandbox must not serve a run without that gap.
    fn build_dependencies(
        &self,
        known: Dependencies,
        sources: &Sources,
        may_read_more: bool,
    ) -> Dependencies {
        let known = known.local(Dependencies::on((sources, self.sandbox.shortfall())));
        match may_read_more {
            true => known.local(Arc::clone(&self.environment.wide_grants)),
            false => known,
        }
    }

    /// Runs a command in a scratch folder that has `src` and `out`, and returns the files
    /// outside that folder which it says that it read.
    fn run(
        &self,
        step: &BuildStep,
        entry: &Path,
        job: impl FnOnce(&Path) -> Job,
    ) -> Result<Vec<PathBuf>, BuildError> {
        let mut launcher = self.sandbox.lease(WORKSPACE)?;
        let (scratch, inside) = (
            launcher.scratch().to_owned(),
            launcher.scratch_inside().to_owned(),
        );
        (step.sources.write(&scratch.join("src")))
            .and_then(|()| fs::create_dir(scratch.join("out")))
            .map_err(|error| Fault::system("prepare the build folder", &error))?;
        let (job, mut stdout) = (job(&inside), Vec::new());
        let (ran, _) = exec::run(&mut launcher, &job, Stdin::Empty, |it| {
            it.take(PRINTED_BYTES).read_to_end(&mut stdout)
        })?;
        let rules = if step.has_dep_info {
            std::mem::take(&mut stdout)
        } else {
            Vec::new()
        };
        let said = text::head([&stdout, ran.stderr.head()].concat().trim_ascii_start(), 30);
        let message = match ran.usage.status(&job.bounds) {
            Ok(0) => {
                copy_regular_files(&scratch.join(step.kept), &entry.join(step.kept))?;
                let directory = inside.join(&job.directory);
                let files =
                    dep_info::files(&rules)
                        .into_iter()
                        .map(|file| match file.is_absolute() {
                            true => file,
                            false => normalized(&directory.join(file)),
                        });
                return Ok(files.filter(|file| !file.starts_with(&inside)).collect());
            }
            Ok(status) if said.is_empty() => format!("the compiler exited with status {status}"),
            Ok(_) if ran.stderr.mentions(&["Permission denied"]) => {
                format!(
                    "{said}\nnote: if the sandbox denied this, grant the path with --allow-read"
                )
            }
            Ok(_) => said,
            // Killed, but not by us: that says nothing about the source.
            Err(what) if ran.usage.was_killed_from_outside() => {
                let help = "check that the machine has memory to spare, and run again";
                return Err(Fault::new(format!("the compiler {what}")).help(help).into());
            }
            Err(what) => format!("the compiler {what}\n{said}").trim_end().to_owned(),
        };
        Err(BuildError::Compile(message))
    }
}

fn write_sources(sources: &Sources, entry: &Path) -> Result<(), Fault> {
    (sources.write(&entry.join("src"))).map_err(|error| Fault::io("write", entry, &error))
}

/// A table's command may start with a bare name in place of `{tool}`.
fn executable(args: &[OsString]) -> PathBuf {
    let name = args.first().map_or(OsStr::new(""), OsString::as_os_str);
    super::toolchain::which(name).unwrap_or_else(|| name.into())
}

/// What the placeholders of a language's commands stand for.
struct Placeholders<'a> {
    toolchain: &'a Toolchain,
    sources: &'a Sources,
    flags: &'a [String],
}

impl Placeholders<'_> {
    /// `root` holds `src` and `out`; source files are named from `folder`.
    fn expand(
        &self,
        template: &[String],
        root: &Path,
        folder: &Path,
        each: &PathBuf,
    ) -> Vec<OsString> {
        // A file named like a flag must not be taken for one.
        let file = |name: &PathBuf| match name.as_os_str().as_encoded_bytes() {
            [b'-' | b'@', ..] => folder.join(".").join(name).into_os_string(),
            _ => folder.join(name).into_os_string(),
        };
        let tool = &self.toolchain.tool;
        let single = [
            ("{tool}", tool.path.clone().into_os_string()),
            (
                "{runtime}",
                self.toolchain
                    .runtime
                    .as_ref()
                    .unwrap_or(tool)
                    .path
                    .clone()
                    .into(),
            ),
            ("{dep_info}", "-".into()),
            ("{out}", root.join("out").into()),
            ("{class}", self.sources.class.clone().into()),
            ("{main}", file(&self.sources.main)),
            ("{each}", file(each)),
        ];
        let include = |dir: &Path| ["-I".into(), root.join("src").join(dir).into_os_string()];
        let expand = |word: &String| match word.as_str() {
            "{sources}" => self.sources.compiled.iter().map(file).collect(),
            "{flags}" => self.flags.iter().map(OsString::from).collect(),
            "{includes}" => [&self.sources.folder]
                .into_iter()
                .chain(&self.sources.include_dirs)
                .flat_map(|dir| include(dir))
                .collect(),
            _ => vec![
                single
                    .iter()
                    .fold(word.into(), |word: OsString, (name, value)| {
                        replaced(&word, name, value)
                    }),
            ],
        };
        template.iter().flat_map(expand).collect()
    }
}
