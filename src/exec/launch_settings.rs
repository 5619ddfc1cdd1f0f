//! What every launcher of a sandbox shares.

use std::ffi::{CString, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::wire::c_string;
use super::{Cancel, Job, os};
use crate::problem::Fault;

pub(super) const NAME_A_LAUNCHER: &str =
    "install the `assize` command, and name it with `Options::launcher`";

#[derive(Debug)]
pub(super) struct LaunchSettings {
    /// The binary that launchers and built-in programs are started from.
    pub executable: PathBuf,
    pub sandboxed: bool,
    pub landlock: bool,
    pub cancel: Cancel,
    /// The variables that every program gets.
    pub inherited: Vec<(OsString, OsString)>,
}

impl LaunchSettings {
    /// A program's whole environment, as `NAME=value`.
    pub fn environment(&self, job: &Job, scratch: &Path) -> io::Result<Vec<CString>> {
        let mut all: Vec<(OsString, OsString)> = Vec::new();
        if self.sandboxed {
            let system = ["/usr/local/bin", "/usr/bin", "/bin"].map(Path::new);
            let folders = job.search_path.iter().map(PathBuf::as_path).chain(system);
            let path = std::env::join_paths(folders).map_err(io::Error::other)?;
            all.push(("PATH".into(), path));
            all.push(("LANG".into(), "C.UTF-8".into()));
            // The leak check of a sanitised build needs ptrace, and fails the run without it.
            all.push(("ASAN_OPTIONS".into(), "detect_leaks=0".into()));
            all.extend(["HOME", "TMPDIR"].map(|name| (name.into(), scratch.into())));
            all.retain(|(name, _)| self.inherited.iter().all(|(passed, _)| passed != name));
        }
        // Without this, a build with the undefined-behaviour sanitizer reports a fault and goes on.
        if self
            .inherited
            .iter()
            .all(|(name, _)| name != "UBSAN_OPTIONS")
        {
            all.push((
                "UBSAN_OPTIONS".into(),
                "halt_on_error=1:print_stacktrace=1".into(),
            ));
        }
        all.extend(self.inherited.iter().cloned());
        for (name, value) in &job.env {
            all.retain(|(earlier, _)| earlier != name.as_str());
            all.push((name.into(), value.into()));
        }
        let entry = |(name, value)| c_string([name, value].join("=".as_ref() as &std::ffi::OsStr));
        all.into_iter().map(entry).collect()
    }
}

/// The `named` assize, or else this very program, if either can serve as a launcher.
pub(super) fn launcher_executable(named: Option<&Path>) -> Result<PathBuf, Fault> {
    let Some(named) = named else {
        let cause = "assize is in a shared library here, which cannot start launcher processes";
        return match os::is_in_shared_library() {
            true => Err(Fault::new(cause).help(NAME_A_LAUNCHER)),
            false => Ok(os::own_executable()),
        };
    };
    let failed = |error| Fault::io("start", named, &error);
    let path = which::which(named).map_or_else(|_| named.canonicalize(), std::path::absolute);
    let path = path.map_err(failed)?;
    let mut command = Command::new(&path);
    let said = command.arg("--version").stdin(Stdio::null()).output();
    let wanted = concat!("assize ", env!("CARGO_PKG_VERSION"));
    if said.map_err(failed)?.stdout.trim_ascii() != wanted.as_bytes() {
        let cause = format!("it is not {wanted}, so it cannot be the launcher");
        let help = "name the `assize` executable of the library's version";
        return Err(Fault::at(named, cause).help(help));
    }
    Ok(path)
}
