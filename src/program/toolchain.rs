//! Finds a language's tools, and the folders that they need inside the sandbox.
//!
//! What is on `PATH` is often a shim (pyenv, rustup) that would need the whole home folder
//! to work. So the tool is asked, once and outside the sandbox, where it really is.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;

use crate::files::digest::Key;
use crate::language::{Language, Languages};
use crate::problem::{Fault, text};

/// The parts of an installation's prefix that every toolchain may read.
const PARTS: &[&str] = &["bin", "lib", "lib64", "libexec", "include"];

/// One program, and what it needs.
#[derive(Debug, Clone)]
pub(crate) struct Tool {
    pub path: PathBuf,
    pub reads: Vec<PathBuf>,
    /// Folders of modules that the user installed apart from it.
    pub libraries: Vec<PathBuf>,
    /// The variables by which it finds those.
    pub env: Vec<(String, String)>,
}

impl Tool {
    /// The program at `found`, seen through any shim by the language's `locate`.
    pub fn locate(found: &Path, language: &Language) -> Result<Self, Fault> {
        let answer = match language.locate.is_empty() {
            true => String::new(),
            false => ask(found, &language.locate)?,
        };
        let (paths, settings): (Vec<_>, Vec<_>) =
            answer.lines().partition(|it| it.starts_with('/'));
        let said: Vec<_> = paths.into_iter().map(PathBuf::from).collect();
        let in_prefix = || Some(said.first()?.join("bin").join(found.file_name()?));
        let mut candidates = said.iter().cloned().chain(in_prefix());
        let real = candidates.find(|path| path.is_file());
        let mut tool = Self::installed(real.as_deref().unwrap_or(found), language);
        for prefix in said.iter().filter(|path| path.is_dir()) {
            tool.add_prefix(prefix, language);
        }
        for setting in settings.iter().filter_map(|line| line.split_once('=')) {
            match setting {
                ("library", folder) => tool.libraries.extend(fs::canonicalize(folder)),
                (name, value) => tool.env.push((name.to_owned(), value.to_owned())),
            }
        }
        Ok(tool)
    }

    /// A program that is what it seems, with the installation whose `bin` holds it.
    fn installed(path: &Path, language: &Language) -> Self {
        let mut tool = Self {
            path: path.to_owned(),
            reads: vec![path.to_owned()],
            libraries: Vec::new(),
            env: Vec::new(),
        };
        for file in [path].into_iter().chain(fs::canonicalize(path).as_deref()) {
            let bin = file.parent().filter(|folder| folder.ends_with("bin"));
            if let Some(prefix) = bin.and_then(Path::parent) {
                tool.add_prefix(prefix, language);
            }
        }
        tool
    }

    fn add_prefix(&mut self, prefix: &Path, language: &Language) {
        // `~/bin` and `~/src` are the user's own, whatever tool was put among them.
        if std::env::home_dir().is_none_or(|home| home != prefix) {
            let own = language.toolchain.iter().map(PathBuf::as_path);
            let parts = PARTS.iter().map(Path::new).chain(own);
            self.reads.extend(parts.map(|part| prefix.join(part)));
        }
    }
}

#[derive(Debug)]
pub(crate) struct Toolchain {
    pub tool: Tool,
    pub runtime: Option<Tool>,
    version_args: Vec<String>,
    version: OnceLock<String>,
}

impl Toolchain {
    pub fn find(language: &Language) -> Result<Self, Fault> {
        let missing = |names: &[String]| {
            let (name, names) = (&language.name, names.join("` or `"));
            let cause = format!("{name} needs `{names}`, which is not on PATH");
            let package = language.install.as_deref().unwrap_or("it");
            Fault::new(cause).help(format!("install {package}"))
        };
        let found = language.tools.iter().find_map(|name| which(name.as_ref()));
        let tool = Tool::locate(&found.ok_or_else(|| missing(&language.tools))?, language)?;
        let runtime = language.runtime.as_ref().map(|name| {
            let found = companion(&tool, name);
            let runtime = found.map(|path| Tool::installed(&path, language));
            runtime.ok_or_else(|| missing(std::slice::from_ref(name)))
        });
        Ok(Self {
            runtime: runtime.transpose()?,
            tool,
            version_args: language.version.clone(),
            version: OnceLock::new(),
        })
    }

    /// What the tool says of itself; empty if it is not asked.
    pub fn version(&self) -> &str {
        self.version
            .get_or_init(|| match self.version_args.is_empty() {
                true => String::new(),
                false => ask(&self.tool.path, &self.version_args).unwrap_or_default(),
            })
    }

    /// Another program of the same installation.
    pub fn companion(&self, name: &str) -> Option<PathBuf> {
        companion(&self.tool, name)
    }

    /// What the tool prints for `args`, outside the sandbox.
    pub fn ask(&self, args: &[&str]) -> Result<String, Fault> {
        ask(
            &self.tool.path,
            &Vec::from_iter(args.iter().map(|&it| it.to_owned())),
        )
    }

    /// Changes when the tool does.
    pub fn identity(&self) -> Key {
        let stamp = crate::files::stamp(&self.tool.path);
        let real = fs::canonicalize(&self.tool.path).ok();
        Key::of((real, stamp, self.version()))
    }

    pub fn tools(&self) -> impl Iterator<Item = &Tool> {
        [&self.tool].into_iter().chain(&self.runtime)
    }
}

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

/// The program that came with a compiler works with what that compiler writes.
fn companion(tool: &Tool, name: &str) -> Option<PathBuf> {
    let beside = fs::canonicalize(&tool.path).map(|path| path.with_file_name(name));
    let beside = beside.ok().filter(|path| is_executable(path));
    beside.or_else(|| which(name.as_ref()))
}

/// Runs one of the user's own tools, and returns its stdout or, if that is empty, its stderr.
fn ask(tool: &Path, args: &[String]) -> Result<String, Fault> {
    let output = Command::new(tool).args(args).stdin(Stdio::null()).output();
    let output = output.map_err(|error| Fault::io("start", tool, &error))?;
    if !output.status.success() {
        let cause = format!("it does not work:\n{}", text::head(&output.stderr, 5));
        return Err(
            Fault::at(tool, cause).help("repair that installation, or put another first on PATH")
        );
    }
    let said = if output.stdout.is_empty() {
        output.stderr
    } else {
        output.stdout
    };
    Ok(String::from_utf8_lossy(&said).into_owned())
}

/// The absolute path that a shell would run for `name`.
pub(super) fn which(name: &OsStr) -> Option<PathBuf> {
    let folders = std::env::var_os("PATH").unwrap_or_else(|| "/usr/bin:/bin".into());
    let here = std::env::current_dir().unwrap_or_default();
    std::path::absolute(which::which_in(name, Some(folders), here).ok()?).ok()
}

pub(super) fn is_executable(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|file| file.is_file() && file.mode() & 0o111 != 0)
}
