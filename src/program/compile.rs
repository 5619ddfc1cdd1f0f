//! Compiles sources in the sandbox, and keeps the result in the cache.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::built::{replaced, sized};
use super::imports::Imports;
use super::language::Language;
use super::sources::{Draft, Sources};
use super::toolchain::{Toolchain, is_executable};
use super::{BuildError, Builder, Built};
use crate::exec::{self, Bounds, Job, Stdin};
use crate::files::cache::Shelf;
use crate::files::copy_regular_files;
use crate::files::digest::Key;
use crate::problem::fault::Fault;
use crate::problem::program::Source;
use crate::problem::text;
use crate::problem::units::{GIB, show_size};

/// The scratch folder of a compiler or a generator.
pub(crate) const WORKSPACE: u64 = 2 * GIB;
/// The CPU time of a package's `build` script.
const SCRIPT_TIME: Duration = Duration::from_secs(120);

impl Builder {
    pub(super) fn source(&self, source: &Source, is_jury: bool) -> Result<Built, BuildError> {
        let path = &source.path;
        fs::metadata(path).map_err(|error| Fault::io("read", path, &error))?;
        let named = source
            .language
            .as_deref()
            .map(|name| self.languages.named(name))
            .transpose()?;
        let language = named.or_else(|| self.languages.of_file(path).filter(|_| !path.is_dir()));
        if language.is_none() && !path.is_dir() {
            if is_executable(path) {
                return Ok(self.executable(path)?);
            }
            let help =
                "name its language with --language, add one to languages.toml, or `chmod +x` it";
            return Err(
                Fault::at(path, "it is in no known language, and is not executable")
                    .help(help)
                    .into(),
            );
        }
        let mut draft = Draft::read(source)?;
        if source.scripts
            && ["build", "run"]
                .iter()
                .any(|script| path.join(script).is_file())
        {
            draft.add_extras(None)?;
            return self.scripted(&draft.finish(None).map_err(BuildError::Compile)?);
        }
        let language = language.map_or_else(|| self.language_of_folder(&draft), Ok)?;
        if source
            .build
            .languages
            .as_ref()
            .is_some_and(|allowed| !allowed.contains(&language.name))
        {
            return Err(BuildError::Compile(format!(
                "the problem does not allow {}",
                language.name
            )));
        }
        if let Some(most) = source.build.max_bytes.filter(|&most| draft.bytes > most) {
            return Err(BuildError::Compile(format!(
                "the source is over the limit of {}",
                show_size(most)
            )));
        }
        draft.add_extras(Some(language))?;
        draft.add_imports(language, &|import| self.may_import(import, is_jury))?;
        let withheld = draft.withheld.first().cloned();
        let sources = draft.finish(Some(language)).map_err(BuildError::Compile)?;
        let own_flags = source
            .build
            .flags
            .iter()
            .filter(|(name, _)| *name == language.name);
        let flags: Vec<_> = own_flags
            .flat_map(|(_, flags)| flags)
            .chain(&language.recipe.flags)
            .cloned()
            .collect();
        self.in_language(language, &sources, &flags).map_err(|error| match (error, withheld) {
            (BuildError::Compile(message), Some(file)) => BuildError::Compile(format!(
                "{message}\nnote: the sandbox withheld {}; --allow-read grants all but expected outputs and other solutions",
                file.display()
            )),
            (error, _) => error,
        })
    }

    fn language_of_folder(&self, draft: &Draft) -> Result<&Language, BuildError> {
        let mut found: Vec<_> = draft
            .own_files()
            .iter()
            .filter_map(|file| self.languages.of_file(file))
            .collect();
        found.sort_by_key(|language| &language.name);
        found.dedup_by_key(|language| &language.name);
        match found[..] {
            [language] => Ok(language),
            [] => Err(
                Fault::at(&draft.folder, "it holds no source in a known language")
                    .help("name the source file itself")
                    .into(),
            ),
            [a, b, ..] => Err(BuildError::Compile(format!(
                "it mixes {} and {}",
                a.name, b.name
            ))),
        }
    }

    fn in_language(
        &self,
        language: &Language,
        sources: &Sources,
        flags: &[String],
    ) -> Result<Built, BuildError> {
        let (recipe, toolchain) = (&language.recipe, language.toolchain()?);
        let (mut policy, mut search_path) = (self.base.clone(), Vec::new());
        toolchain.admit(&mut policy, &mut search_path, &self.secrets);
        let env: Vec<_> = recipe.env.clone().into_iter().collect();
        let words = Words {
            toolchain,
            sources,
            flags,
        };
        let is_interpreted = recipe.run.iter().any(|word| word.contains("{main}"));
        let key = Key::of((recipe, toolchain.identity(), sources, flags, self.reach()));
        let entry = self.cache.entry(Shelf::Builds, key, |entry| {
            if is_interpreted {
                sources
                    .write(&entry.join("src"))
                    .map_err(|error| Fault::io("write", entry, &error))?;
            }
            let (time, memory) = recipe.compile_limits();
            let size =
                |value: &String| sized(value.as_ref(), memory).to_string_lossy().into_owned();
            let one_by_one = recipe.compile.iter().any(|word| word.contains("{each}"));
            let turns = if one_by_one {
                &sources.compiled[..]
            } else {
                std::slice::from_ref(&sources.main)
            };
            for main in turns.iter().filter(|_| !recipe.compile.is_empty()) {
                self.build_in_scratch(sources, "out", entry, |scratch| {
                    let args = words.expand(&recipe.compile, scratch, Path::new(""), main);
                    Job {
                        executable: executable(&args),
                        args,
                        env: env
                            .iter()
                            .map(|(name, value)| (name.clone(), size(value)))
                            .collect(),
                        search_path: search_path.clone(),
                        directory: Path::new("src").join(&sources.folder),
                        policy: Arc::new(policy.clone()),
                        also_read: Vec::new(),
                        bounds: Bounds::jury(time, memory, GIB),
                    }
                })?;
            }
            if recipe.imports == Imports::Java && sources.class.is_empty() {
                return Err(BuildError::Compile(
                    "no class has a `main` method".to_owned(),
                ));
            }
            Ok(())
        })?;
        policy.read_own(&entry);
        let folder = entry.join("src").join(&sources.folder);
        let args = words.expand(&recipe.run, &entry, &folder, &sources.main);
        Ok(Built {
            language: Some(language.name.clone()),
            folder: is_interpreted.then_some(folder),
            executable: executable(&args),
            args,
            env,
            search_path,
            policy: Arc::new(policy),
            made_from: (Some(key), Vec::new()),
            ..Built::default()
        })
    }

    /// A folder that builds itself with a `build` script, and is run through `run`.
    fn scripted(&self, sources: &Sources) -> Result<Built, BuildError> {
        let (mut policy, mut search_path) = (self.base.clone(), Vec::new());
        // These are what such scripts are promised.
        let toolchains = ["python", "cpp"].map(|name| {
            self.languages
                .named(name)
                .and_then(Language::toolchain)
                .ok()
        });
        for toolchain in toolchains.iter().flatten() {
            toolchain.admit(&mut policy, &mut search_path, &self.secrets);
        }
        let key = Key::of((
            sources,
            toolchains.map(|toolchain| toolchain.map(Toolchain::identity)),
            self.reach(),
        ));
        let folder = Path::new("src").join(&sources.folder);
        let entry = self.cache.entry(Shelf::Builds, key, |entry| {
            if let Some(script) = sources.file("build") {
                let command = if script.starts_with(b"#!") {
                    &["./build"][..]
                } else {
                    &["/bin/sh", "build"]
                };
                self.build_in_scratch(sources, "src", entry, |scratch| Job {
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
                sources
                    .write(&entry.join("src"))
                    .map_err(|error| Fault::io("write", entry, &error))?;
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
        Ok(Built {
            args: vec![run.clone().into()],
            executable: run,
            search_path,
            policy: Arc::new(policy),
            made_from: (Some(key), Vec::new()),
            ..Built::default()
        })
    }

    /// Runs a build in a scratch folder that has `src` and `out`, and copies `kept` to `entry`.
    fn build_in_scratch(
        &self,
        sources: &Sources,
        kept: &str,
        entry: &Path,
        job: impl FnOnce(&Path) -> Job,
    ) -> Result<(), BuildError> {
        let mut launcher = self.sandbox.lease(WORKSPACE)?;
        let scratch = launcher.scratch().to_owned();
        (sources
            .write(&scratch.join("src"))
            .and_then(|()| fs::create_dir(scratch.join("out"))))
        .map_err(|error| Fault::system("prepare the build folder", &error))?;
        let job = job(launcher.scratch_inside());
        let (ran, stdout) = exec::run_briefly(&mut launcher, &job, Stdin::Empty)?;
        let said = text::head([&stdout, ran.stderr.head()].concat().trim_ascii_start(), 30);
        match ran.usage.status(&job.bounds) {
            Ok(0) => Ok(copy_regular_files(&scratch.join(kept), &entry.join(kept))?),
            Ok(status) if said.is_empty() => Err(BuildError::Compile(format!(
                "the compiler exited with status {status}"
            ))),
            Ok(_) if ran.stderr.mentions(&["Permission denied"]) => {
                Err(BuildError::Compile(format!(
                    "{said}\nnote: if the sandbox denied this, grant the path with --allow-read"
                )))
            }
            Ok(_) => Err(BuildError::Compile(said)),
            // Killed, but not by us: that says nothing about the source.
            Err(what) if ran.usage.was_killed_from_outside() => {
                Err(Fault::new(format!("the compiler {what}"))
                    .help("check that the machine has memory to spare, and run again")
                    .into())
            }
            Err(what) => Err(BuildError::Compile(
                format!("the compiler {what}\n{said}").trim_end().to_owned(),
            )),
        }
    }
}

/// A table's command may start with a bare name in place of `{tool}`.
fn executable(args: &[OsString]) -> PathBuf {
    let name = args.first().map_or(OsStr::new(""), OsString::as_os_str);
    super::toolchain::which(name).unwrap_or_else(|| name.into())
}

/// What the placeholders of a language's commands stand for.
struct Words<'a> {
    toolchain: &'a Toolchain,
    sources: &'a Sources,
    flags: &'a [String],
}

impl Words<'_> {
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
