//! Makes precompiled files, and keeps them in the cache.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, MutexGuard};

use super::demand::{Counts, Demand, Wanted};
use crate::exec::{Job, Policy};
use crate::files::cache::{Cache, CacheKind};
use crate::files::dependencies::Dependencies;
use crate::files::path_list;
use crate::language::Language;
use crate::problem::Fault;
use crate::problem::units::MIB;
use crate::program::built::WARNINGS;
use crate::program::compilation::{BuildTool, Compilation};
use crate::program::environment::Environment;
use crate::program::sources::Sources;
use crate::program::toolchain::Toolchain;
use crate::program::{BuildError, Built};

/// In a smaller cache, precompiled files would push out each other and all else.
const LEAST_CACHE: u64 = 512 * MIB;
/// In an entry: the files that it was made from, as a [`path_list`].
const READ: &str = "read";

/// One program's build, as it would be without precompiled files.
pub(in crate::program) struct PlainBuild<'a> {
    pub language: &'a Language,
    pub toolchain: &'a Toolchain,
    pub flags: &'a [String],
    pub compilation: Compilation<'a>,
}

/// What a precompiled file is made from. It holds nothing of one program that the entry's key
/// leaves out, so that no program can change what another gets.
pub(super) struct Recipe<'a> {
    pub files: BTreeMap<PathBuf, Vec<u8>>,
    /// Takes the folder that holds `src` and `out`, and gives the tool's arguments.
    pub args: &'a dyn Fn(&Path) -> Vec<OsString>,
    pub tool: Option<&'a dyn BuildTool>,
    /// Adds to the entry, given the files that were read.
    pub finish: &'a dyn Fn(&Path, &[PathBuf]) -> std::io::Result<()>,
}

pub(in crate::program) struct Store<'a> {
    pub environment: &'a Environment,
    pub cache: &'a Cache,
    /// What every program may read.
    pub base: &'a Arc<Policy>,
    pub demand: &'a Demand,
    /// The programs that the run will build, less those that it has given before.
    pub expected: &'a dyn Fn() -> Vec<Wanted>,
}

impl Store<'_> {
    pub(super) fn has_room(&self) -> bool {
        self.cache.most_bytes().is_ok_and(|it| it >= LEAST_CACHE)
    }

    pub(super) fn has_begun(&self, entry: &Dependencies) -> bool {
        self.cache.has_begun(CacheKind::Precompiled, entry)
    }

    /// The counts, with the program that is being built and all that are expected.
    pub(super) fn counts(&self, own: Wanted) -> MutexGuard<'_, Counts> {
        let mut counts = self.demand.counts();
        let all = (self.expected)().into_iter().chain([own]);
        all.for_each(|wanted| counts.add(wanted));
        counts
    }

    /// What every precompiled file of this build's tool depends on.
    pub(super) fn dependencies(&self, build: &PlainBuild) -> Dependencies {
        let shortfall = build.compilation.sandbox.shortfall();
        Dependencies::on((build.toolchain.identity(), &build.language.env, shortfall))
            .with(Arc::clone(&self.environment.dependencies))
    }

    /// The entry, made if need be. There is none if the tool fails or has anything to say, and
    /// the program's own build then meets whatever the trouble is.
    pub(super) fn entry(
        &self,
        build: &PlainBuild,
        dependencies: &Dependencies,
        recipe: Recipe,
    ) -> Option<PathBuf> {
        let make = |entry: &Path| {
            let mut maker = Built {
                policy: Arc::clone(self.base),
                env: build.language.env.clone().into_iter().collect(),
                ..Built::default()
            };
            (build.toolchain.tools()).for_each(|tool| maker.admit(tool, self.environment));
            let mut sources = Sources::default();
            sources.files = recipe.files;
            let compilation = Compilation {
                built: &maker,
                sources: &sources,
                kept: "out",
                tool: recipe.tool,
                ..build.compilation
            };
            let tool = OsString::from(&build.toolchain.tool.path);
            let command = |root: &Path| [vec![tool.clone()], (recipe.args)(root)].concat();
            let unwritable = |error| Fault::unwritable(entry, &error);
            let read = match compilation.run(entry, &command) {
                // The failure is kept, so that not every build tries again.
                Err(BuildError::Compile(message)) => {
                    compilation.sandbox.cancel().check()?;
                    fs::write(entry.join(WARNINGS), message).map_err(unwritable)?;
                    Vec::new()
                }
                made => made?,
            };
            fs::write(entry.join(READ), path_list::join(&read))
                .and_then(|()| (recipe.finish)(entry, &read))
                .map_err(unwritable)?;
            Ok::<_, BuildError>(read)
        };
        let made = (self.cache).entry_with_reads(CacheKind::Precompiled, dependencies, make);
        let (entry, _) = made.ok()?;
        (!entry.join(WARNINGS).exists()).then_some(entry)
    }
}

/// The files outside its recipe that an entry was made from.
pub(super) fn files_read(entry: &Path) -> Option<Vec<PathBuf>> {
    let list = fs::read(entry.join(READ)).ok()?;
    Some(path_list::split(&list).map(Path::to_owned).collect())
}

/// Gives a compiler one precompiled file, and the arguments that name it. The program that it
/// builds gets neither.
pub(super) struct WithFile {
    pub file: PathBuf,
    pub args: Vec<OsString>,
}

impl BuildTool for WithFile {
    fn prepare(&self, _: &Path, _: &Path, job: &mut Job) -> Result<(), Fault> {
        Arc::make_mut(&mut job.policy).read_own(&self.file);
        job.args.extend_from_slice(&self.args);
        Ok(())
    }
}
