//! Runs one command of a build in the sandbox, and keeps what it made.

use std::ffi::OsString;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{PoisonError, RwLock};
use std::time::Duration;

use super::built::{WARNINGS, executable};
use super::sources::{MAX_PATH_BYTES, Sources};
use super::tree::normalized;
use super::{BuildError, Built, dep_info};
use crate::exec::{self, Bounds, Job, Sandbox, Stdin};
use crate::files::cache::write_in_entry;
use crate::files::{copy_regular_files, open_untrusted};
use crate::problem::units::{GIB, MIB};
use crate::problem::{Fault, text};

/// The scratch folder of a compiler or a generator.
pub(crate) const WORKSPACE: u64 = 2 * GIB;
/// The most that is read of what a compiler prints on stdout.
const PRINTED_BYTES: u64 = 16 * MIB;

/// The most that is kept of one build.
const MOST_KEPT: u64 = GIB;

/// What a project's tool, or a compiler with precompiled files, needs beyond the sources and its command.
pub(super) trait BuildTool {
    /// Adds to the folder `scratch`, which the tool sees as `inside`, and to the tool's job.
    fn prepare(&self, scratch: &Path, inside: &Path, job: &mut Job) -> Result<(), Fault>;

    /// Copies into the cache's `entry` what the tool made outside the folder that is kept.
    fn collect(&self, _scratch: &Path, _entry: &Path) -> Result<(), Fault> {
        Ok(())
    }
}

/// The commands of one build.
#[derive(Clone, Copy)]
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
            .map_err(folder_fault)?;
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

/// A build gets `time`, and the usual memory unless it is given its own.
pub(super) fn build_bounds(time: Duration, memory: Option<u64>) -> Bounds {
    Bounds::jury(time, memory.unwrap_or(2 * GIB), GIB)
}

/// The scratch folder of a build could not be filled.
pub(super) fn folder_fault(error: io::Error) -> Fault {
    Fault::system("prepare the build folder", &error)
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
    let earlier = fs::read_to_string(entry.join(WARNINGS)).unwrap_or_default();
    let all = Vec::from_iter(said.lines().chain(earlier.lines()).take(MOST_LINES));
    write_in_entry(entry, WARNINGS, &all.join("\n"))
}
