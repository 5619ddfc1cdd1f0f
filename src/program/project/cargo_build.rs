//! Runs Cargo.
//!
//! The downloaded dependencies are built first, around empty sources, and cached by themselves.
//! So a change to a source costs only its own compilation, and no solution's code can touch what
//! another solution is built from.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use walkdir::WalkDir;

use super::cargo_home::{CargoHome, GIT_SETTINGS, git_settings_may_be_secret};
use super::cargo_manifest::Target;
use super::plan::{Origin, Plan, ProjectFiles};
use crate::exec::Job;
use crate::files::dependencies::Dependencies;
use crate::files::{copy_regular_files, stamp};
use crate::problem::Fault;
use crate::program::compilation::{BuildTool, Compilation, folder_fault};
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
        let tools = Arc::new(tools);
        built.depend_locally_on(Arc::clone(&tools));
        built.depend_on(Dependencies::on((self.target.kind, &self.target.name)));

        let compile = |entry: &Path| {
            let reads = [home.reads(), vec![cargo.clone()]].concat();
            let with_tool = built.also_reading(&reads, &environment.secrets);
            let mut run = CargoRun {
                home: &home,
                rustc: &toolchain.tool.path,
                dependencies: None,
                program: None,
            };
            if let Some(outline) = &self.outline {
                let shortfall = compiler.sandbox.shortfall();
                let shared = Dependencies::on((outline, &project.language.env, shortfall))
                    .with(Arc::clone(&tools))
                    .with(Arc::clone(&environment.dependencies));
                let compilation = Compilation {
                    sources: outline,
                    kept: "target",
                    ..project.compilation(compiler, &with_tool, &run, DEPENDENCIES_TIME)
                };
                run.dependencies = build_dependencies(compiler, &compilation, &shared, &cargo)?;
            }
            let Target { kind, name, .. } = &self.target;
            run.program = Some(name);
            let compilation = project.compilation(compiler, &with_tool, &run, TIME);
            let command = |_: &Path| command(&cargo, kind, name, &project.flags.words);
            match compilation.run(entry, &command) {
                Err(BuildError::Compile(said)) => Err(self.failure(said)),
                Err(halt) => Err(halt),
                Ok(_) => executable::check_made(&entry.join("main")).map_err(BuildError::Compile),
            }
        };
        let entry = compiler.cached(&built.dependencies, compile)?;
        Ok((entry.clone(), entry.join("main")))
    }
}

impl CargoPlan {
    fn failure(&self, mut said: String) -> BuildError {
        if !lacks_download(&said) {
            return BuildError::Compile(said);
        }
        if said.contains("can't checkout") && git_settings_may_be_secret() {
            said +=
                &format!("\nnote: a dependency from Git also needs --allow-read {GIT_SETTINGS}");
        }
        self.origin.not_downloaded(&said, "cargo fetch")
    }
}

/// Builds the outline, and returns its `target` folder in the cache. There is none if that does
/// not compile; the build itself will then say what is wrong, in terms of the real files.
fn build_dependencies(
    compiler: &Compiler,
    outline: &Compilation,
    dependencies: &Dependencies,
    cargo: &Path,
) -> Result<Option<PathBuf>, BuildError> {
    let command = |_: &Path| command(cargo, "bin", UNNAMED, &[]);
    match compiler.cached(dependencies, |entry| outline.run(entry, &command).map(drop)) {
        Ok(entry) => Ok(Some(entry.join("target"))),
        Err(BuildError::Compile(_)) => Ok(None),
        Err(halt) => Err(halt),
    }
}

/// The command that builds one program, whose compiler gets `flags`.
fn command(cargo: &Path, kind: &str, name: &str, flags: &[String]) -> Vec<OsString> {
    let usual = "rustc --release --offline --quiet --color=never --jobs=2";
    let mut args = vec![OsString::from(cargo)];
    args.extend(usual.split(' ').map(Into::into));
    args.extend([format!("--{kind}={name}").into(), "--".into()]);
    args.extend(flags.iter().map(Into::into));
    args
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
        self.home
            .make(&scratch.join("cargo"))
            .map_err(folder_fault)?;
        if let Some(dependencies) = &self.dependencies {
            let target = scratch.join("target");
            copy_regular_files(dependencies, &target)?;
            // To Cargo, nothing in it is then older than what it was made from, but for what was
            // made from the project's own sources.
            let yesterday = SystemTime::now() - Duration::from_secs(24 * 3600);
            for item in WalkDir::new(target).into_iter().flatten() {
                fs::File::open(item.path())
                    .and_then(|it| it.set_modified(yesterday))
                    .map_err(folder_fault)?;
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
