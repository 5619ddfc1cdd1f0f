//! Runs Go on a module.
//!
//! The user's download cache is laid out like a module proxy, so Go reads it as one and unpacks
//! what it needs into the scratch folder.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::plan::{Origin, Plan, ProjectFiles};
use crate::exec::Job;
use crate::files::dependencies::Dependencies;
use crate::problem::Fault;
use crate::program::compilation::BuildTool;
use crate::program::compile::Compiler;
use crate::program::precompiled::{GoPackages, PlainBuild};
use crate::program::{BuildError, Built, executable};

const TIME: Duration = Duration::from_secs(300);

pub(super) struct GoPlan {
    pub origin: Origin,
    /// The package or the files to build, from the module's folder.
    pub targets: Vec<String>,
}

impl Plan for GoPlan {
    fn tool(&self) -> &'static str {
        "go"
    }

    fn build(
        &self,
        compiler: &Compiler,
        built: &mut Built,
        project: &ProjectFiles,
    ) -> Result<(PathBuf, PathBuf), BuildError> {
        let toolchain = compiler.toolchains.of(project.language)?;
        // `go.sum` pins every download by its digest, so the cache itself is no dependency.
        built.depend_on(Dependencies::on(&self.targets));
        let compile = |entry: &Path| {
            let cache = toolchain.ask(&["env", "GOMODCACHE"])?;
            let mut run = GoRun {
                downloads: Path::new(cache.trim()).join("cache/download"),
                packages: None,
            };
            let build = PlainBuild {
                language: project.language,
                toolchain,
                flags: &project.flags.words,
                compilation: project.compilation(compiler, built, &run, TIME),
            };
            run.packages = GoPackages::find(&compiler.precompiled, &build);
            let secrets = &compiler.environment.secrets;
            let with_tool = built.also_reading(std::slice::from_ref(&run.downloads), secrets);
            let command = |root: &Path| {
                let mut args = vec![OsString::from(&toolchain.tool.path)];
                args.extend(["build", "-p=2", "-modcacherw", "-o"].map(Into::into));
                args.push(root.join("out/main").into());
                args.extend(
                    project
                        .flags
                        .words
                        .iter()
                        .chain(&self.targets)
                        .map(Into::into),
                );
                args
            };
            match project
                .compilation(compiler, &with_tool, &run, TIME)
                .run(entry, &command)
            {
                Err(BuildError::Compile(said)) => Err(self.failure(said)),
                Err(halt) => Err(halt),
                Ok(_) => {
                    executable::check_made(&entry.join("out/main")).map_err(BuildError::Compile)
                }
            }
        };
        let entry = compiler.cached(&built.dependencies, compile)?;
        Ok((entry.clone(), entry.join("out/main")))
    }
}

impl GoPlan {
    fn failure(&self, said: String) -> BuildError {
        let untidy = [
            "missing go.sum entry",
            "no required module provides",
            "updates to go.mod needed",
        ];
        if untidy.iter().any(|it| said.contains(it)) {
            let advice = self.origin.advice("go mod tidy");
            let cause = "go.mod or go.sum lacks a dependency, and builds have no network";
            return BuildError::Compile(format!("{said}\nnote: {cause}; {advice}"));
        }
        match said.contains("reading file://") || said.contains("disabled by GOPROXY") {
            true => self.origin.not_downloaded(&said, "go mod download"),
            false => BuildError::Compile(said),
        }
    }
}

/// One run of Go.
struct GoRun {
    /// The folder of the user's downloads.
    downloads: PathBuf,
    packages: Option<GoPackages>,
}

impl BuildTool for GoRun {
    fn prepare(&self, scratch: &Path, inside: &Path, job: &mut Job) -> Result<(), Fault> {
        let escaped = |&byte: &u8| match byte.is_ascii_alphanumeric() || b"/._-".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        };
        let downloads: String = self
            .downloads
            .as_os_str()
            .as_encoded_bytes()
            .iter()
            .map(escaped)
            .collect();
        let variables = [
            ("GO111MODULE", "on".to_owned()),
            ("GOPROXY", format!("file://{downloads}")),
            ("GONOPROXY", "none".to_owned()),
            ("GOSUMDB", "off".to_owned()),
            ("GOTOOLCHAIN", "local".to_owned()),
            ("GOMODCACHE", inside.join("modules").display().to_string()),
            ("GOCACHE", inside.join("objects").display().to_string()),
        ];
        job.env
            .extend(variables.map(|(name, value)| (name.to_owned(), value)));
        (self.packages.as_ref()).map_or(Ok(()), |it| it.prepare(scratch, inside, job))
    }
}
