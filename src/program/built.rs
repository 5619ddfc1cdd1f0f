//! A program that is ready to run.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use std::sync::Arc;

use crate::exec::{self, Bounds, Job, Launcher, Policy};
use crate::files::dependencies::Dependencies;
use crate::problem::Fault;
use crate::problem::units::{GIB, KIB, MIB};

#[derive(Debug, Default)]
pub(crate) struct Built {
    /// For messages.
    pub label: String,
    /// Its name in the language table, if it was built from source.
    pub language: Option<String>,
    /// The cached copy of its folder, if it looks for its other files in the working folder.
    pub workdir_files: Option<PathBuf>,
    /// All that is known to decide what it does.
    pub dependencies: Arc<Dependencies>,
    pub(super) executable: PathBuf,
    /// From `argv[0]` on.
    pub(super) args: Vec<OsString>,
    pub(super) env: Vec<(String, String)>,
    pub(super) search_path: Vec<PathBuf>,
    pub(super) policy: Arc<Policy>,
    /// The user's directory, where a command runs when there is no sandbox to keep it out.
    pub origin: Option<PathBuf>,
    /// What the scratch folder must have too, under the same names.
    pub(super) links: Vec<PathBuf>,
}

impl Built {
    /// Prepares one run in `launcher`'s scratch folder.
    pub fn job(
        &self,
        launcher: &Launcher,
        args: impl IntoIterator<Item = impl AsRef<OsStr>>,
        bounds: Bounds,
    ) -> Result<Job, Fault> {
        for target in &self.links {
            let name = target.file_name().unwrap_or_default();
            match std::os::unix::fs::symlink(target, launcher.scratch().join(name)) {
                Err(error) if error.kind() != std::io::ErrorKind::AlreadyExists => {
                    return Err(Fault::system("prepare the scratch folder", &error));
                }
                _ => {}
            }
        }
        let own = self.args.iter().map(|word| match self.language {
            Some(_) => sized(word, bounds.memory),
            None => word.clone(),
        });
        Ok(Job {
            executable: self.executable.clone(),
            args: own
                .chain(args.into_iter().map(|word| word.as_ref().to_owned()))
                .collect(),
            env: sized_variables(&self.env, bounds.memory),
            search_path: self.search_path.clone(),
            directory: PathBuf::new(),
            policy: Arc::clone(&self.policy),
            also_read: Vec::new(),
            bounds,
        })
    }
}

pub(super) fn sized_variables(env: &[(String, String)], memory: u64) -> Vec<(String, String)> {
    let value = |value: &String| sized(value.as_ref(), memory).to_string_lossy().into_owned();
    env.iter()
        .map(|(name, it)| (name.clone(), value(it)))
        .collect()
}

/// Fills in the placeholders that tell a runtime about the memory limit.
fn sized(word: &OsStr, memory: u64) -> OsString {
    if !word.as_encoded_bytes().contains(&b'{') {
        return word.to_owned();
    }
    // A runtime needs about this much beside its heap; a heap that left it no room would
    // put off collecting garbage until the limit was passed.
    let heap = memory.saturating_sub(40 * MIB).max(memory / 2).max(8 * MIB);
    let sizes = [
        ("{memory_mib}", memory / MIB),
        ("{heap_mib}", heap / MIB),
        ("{young_mib}", (heap / 12 / MIB).max(2)),
        (
            "{stack_kib}",
            memory.min(GIB).min(exec::stack_ceiling() / 10 * 9).max(MIB) / KIB,
        ),
    ];
    sizes.iter().fold(word.to_owned(), |word, (name, size)| {
        replaced(&word, name, size.to_string().as_ref())
    })
}

/// `str::replace` for words that may hold a path that is not UTF-8.
pub(super) fn replaced(word: &OsStr, name: &str, value: &OsStr) -> OsString {
    let (mut rest, mut result) = (word.as_encoded_bytes(), Vec::new());
    while let Some(at) = memchr::memmem::find(rest, name.as_bytes()) {
        result.extend([&rest[..at], value.as_encoded_bytes()].concat());
        rest = &rest[at + name.len()..];
    }
    result.extend(rest);
    OsString::from_vec(result)
}
