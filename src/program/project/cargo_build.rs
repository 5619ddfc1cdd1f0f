//! Runs Cargo.
//!
//! The downloaded dependencies are built first, around empty sources, and cached by themselves.
//! So a change to a source costs only its own compilation, and no solution's code can touch what
//! another solution is built from.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, io};

use walkdir::WalkDir;

use super::cargo_home::{CargoHome, GIT_SETTINGS, git_settings_may_be_secret};
use super::cargo_manifest::Target;
use super::plan::{Origin, Plan, ProjectFiles};
use crate::exec::Job;
use crate::files::cache::CacheKind;
use crate::files::dependencies::Dependencies;
use crate::files::{copy_regular_files, stamp};
use crate::problem::Fault;
use crate::program::compilation::{BuildTool, Compilation};
use crate::program::compile::Compiler;
use crate::program::sources::Sources;
use crate::program::{BuildError, Built, executable};

const TIME: Duration = Duration::from_secs(120);
const DEPENDENCIES_TIME: Duration = Duration::from_secs(900);
/// The name of a program that the manifest does not have.
pub(super) const UNNAMED: &str = "assize-main";

pub(super) struct CargoPlan {
    pub origin: Origin,
    pub target: Target,
    /// The packages with their code left out, if any has a dependency to download.
    pub outline: Option<Sources>,
    pub is_locked: bool,
}

impl Plan for CargoPlan {
    fn tool(&self) -> &'static str {
        "cargo"
    }

    fn downloads(&self) -> Dependencies {
        CargoHome::find().dependencies(false)
    }

    fn build(
        &self,
        compiler: &Compiler,
        built: &mut Built,
        project: &ProjectFiles,
    ) -> Result<(PathBuf, PathBuf), BuildError> {
        let toolchain = compiler.toolchains.of(project.language)?;
        let missing = || {
            Fault::new("a Cargo project needs `cargo`, which is not on PATH")
                .help("install it through rustup (Debian: apt install cargo)")
        };
        let cargo = toolchain.companion("cargo").ok_or_else(missing)?;
        let (environment, home) = (compiler.environment, CargoHome::find());
        let tools = (home
            .dependencies(self.is_locked)
            .with(environment.used(&home.vendored)))
        .value((toolchain.identity(), &cargo, stamp(&cargo)));
        let tools = std::sync::Arc::new(tools);
        built.depend_locally_on(tools.clone());
        built.depend_on(Dependencies::on((self.target.kind, &self.target.name)));

        let compile = |entry: &Path| {
            let mut builder = built.clone();
            for path in home.reads().iter().chain([&cargo]) {
                builder
                    .policy_mut()
                    .read_installed(path, &environment.secrets);
            }
            let mut run = CargoRun {
                home: &home,
                rustc: &toolchain.tool.path,
                dependencies: None,
                program: None,
            };
            let command = |kind: &str, name: &str, flags: &[String]| {
                let words = [
                    "rustc",
                    "--release",
                    "--offline",
                    "--quiet",
                    "--color=never",
                    "--jobs=2",
                ];
                let mut args = Vec::from_iter(words.map(OsString::from));
                args.insert(0, cargo.clone().into());
                args.extend([format!("--{kind}={name}").into(), "--".into()]);
                args.extend(flags.iter().map(Into::into));
                args
            };
            if let Some(outline) = &self.outline {
                let shared = (Dependencies::on((
                    outline,
                    &project.language.env,
                    compiler.sandbox.shortfall(),
                )))
                .with(tools.clone())
                .with(environment.dependencies.clone());
                let compilation = Compilation {
                    sources: outline,
                    kept: "target",
                    ..project.compilation(compiler, &builder, &run, DEPENDENCIES_TIME)
                };
                let compile = |entry: &Path| {
                    compilation
                        .run(entry, &|_| command("bin", UNNAMED, &[]))
                        .map(drop)
                };
                run.dependencies = match compiler.cache.entry(CacheKind::Builds, &shared, compile) {
                    Ok(entry) => Some(entry.join("target")),
                    // The build itself will say what is wrong, in terms of the real files.
                    Err(BuildError::Compile(_)) => None,
                    Err(halt) => return Err(halt),
                };
            }
            run.program = Some(&self.target.name);
            let command =
                |_: &Path| command(self.target.kind, &self.target.name, &project.flags.words);
            match project
                .compilation(compiler, &builder, &run, TIME)
                .run(entry, &command)
            {
                Err(BuildError::Compile(mut said)) if lacks_download(&said) => {
                    if said.contains("can't checkout") && git_settings_may_be_secret() {
                        said += &format!(
                            "\nnote: a dependency from Git also needs --allow-read {GIT_SETTINGS}"
                        );
                    }
                    Err(self.origin.not_downloaded(&said, "cargo fetch"))
                }
                Err(error) => Err(error),
                Ok(_) => executable::check_made(&entry.join("main")).map_err(BuildError::Compile),
            }
        };
        let entry = compiler
            .cache
            .entry(CacheKind::Builds, &built.dependencies, compile)?;
        Ok((entry.clone(), entry.join("main")))
    }
}

fn lacks_download(said: &str) -> bool {
    let marks = ["--offline", "offline mode"];
    said.starts_with("error: ")
        && !said.contains(" --> ")
        && marks.iter().any(|it| said.contains(it))
}

/// One run of Cargo.
struct CargoRun<'a> {
    home: &'a CargoHome,
    rustc: &'a Path,
    /// The `target` folder of an earlier run.
    dependencies: Option<PathBuf>,
    /// The name of the program to keep.
    program: Option<&'a str>,
}

impl BuildTool for CargoRun<'_> {
    fn prepare(&self, scratch: &Path, inside: &Path, job: &mut Job) -> Result<(), Fault> {
        let failed = |error: io::Error| Fault::system("prepare the build folder", &error);
        self.home.make(&scratch.join("cargo")).map_err(failed)?;
        if let Some(dependencies) = &self.dependencies {
            let target = scratch.join("target");
            copy_regular_files(dependencies, &target)?;
            // To Cargo, nothing in it is then older than what it was made from, but for what was
            // made from the project's own sources.
            let yesterday = SystemTime::now() - Duration::from_secs(24 * 3600);
            for item in WalkDir::new(target).into_iter().flatten() {
                fs::File::open(item.path())
                    .and_then(|it| it.set_modified(yesterday))
                    .map_err(failed)?;
            }
        }
        let paths = [
            ("CARGO_HOME", inside.join("cargo")),
            ("CARGO_TARGET_DIR", inside.join("target")),
            ("CARGO_BUILD_BUILD_DIR", inside.join("target")),
            ("RUSTC", self.rustc.to_owned()),
            ("RUSTC_WRAPPER", PathBuf::new()),
        ];
        job.env
            .extend(paths.map(|(name, path)| (name.to_owned(), path.display().to_string())));
        Ok(())
    }

    fn collect(&self, scratch: &Path, entry: &Path) -> Result<(), Fault> {
        // A project's settings may name a platform, which adds a folder. No link is followed.
        let items = WalkDir::new(scratch.join("target"))
            .follow_root_links(false)
            .max_depth(4);
        let is_program = |item: &walkdir::DirEntry| {
            let folder = item.path().parent().unwrap_or(scratch);
            self.program.is_some_and(|name| item.file_name() == name)
                && (folder.ends_with("release") || folder.ends_with("release/examples"))
                && item.file_type().is_file()
                && fs::File::open(item.path()).is_ok()
        };
        match items.into_iter().flatten().find(is_program) {
            Some(program) => executable::copy(program.path(), &entry.join("main")),
            None => Ok(()),
        }
    }
}
