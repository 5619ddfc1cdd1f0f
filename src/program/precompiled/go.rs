//! The common packages of Go's standard library, which Go has not shipped compiled since 1.20.
//!
//! Each build has a build cache of its own in its scratch folder, which starts with links to the
//! compiled packages. It can replace a link, but cannot write to what the link leads to.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use walkdir::WalkDir;

use super::store::{PlainBuild, Recipe, Store};
use crate::exec::Job;
use crate::problem::Fault;
use crate::program::compilation::{BuildTool, folder_fault};

/// Nearly all of their time goes on `fmt` and what it imports, which every program needs.
const PACKAGES: &str = "bufio bytes cmp container/heap container/list fmt io io/ioutil log maps \
    math math/big math/bits math/rand os slices sort strconv strings time";
/// The build cache, in the scratch folder.
const OBJECTS: &str = "objects";

pub(in crate::program) struct GoPackages(PathBuf);

impl GoPackages {
    /// They are made at the first build, which would otherwise compile most of them itself.
    pub fn find(store: &Store, build: &PlainBuild) -> Option<Self> {
        let version = build.toolchain.version().strip_prefix("go version go1.")?;
        let minor = version.split(|it: char| !it.is_ascii_digit()).next()?;
        let minor = minor.parse::<u32>().ok().filter(|&it| it >= 20)?;
        let is_known = |name: &&str| minor >= 21 || !["cmp", "maps", "slices"].contains(name);
        let args = |_: &Path| {
            let words = ["build", "-p=2"].into_iter();
            let words = words.chain(PACKAGES.split(' ').filter(is_known));
            words.map(OsString::from).collect()
        };
        let recipe = Recipe {
            files: Default::default(),
            args: &args,
            tool: Some(&CacheInOut),
            finish: &|_, _| Ok(()),
        };
        let dependencies = store.dependencies(build).value(PACKAGES);
        // Without the sandbox, Go has the user's own build cache.
        let is_needed = store.environment.sandboxed && store.has_room();
        let entry = is_needed.then(|| store.entry(build, &dependencies, recipe))??;
        Some(Self(entry.join("out")))
    }
}

fn set_cache(job: &mut Job, folder: &Path) {
    let folder = folder.display().to_string();
    job.env.push(("GOCACHE".to_owned(), folder));
}

impl BuildTool for GoPackages {
    fn prepare(&self, scratch: &Path, inside: &Path, job: &mut Job) -> Result<(), Fault> {
        let link_all = || {
            // The files at the top are Go's notes on the cache itself.
            for item in WalkDir::new(&self.0).min_depth(2).max_depth(2) {
                let file = item?.into_path();
                let name = file.strip_prefix(&self.0).unwrap_or(&file);
                let link = scratch.join(OBJECTS).join(name);
                fs::create_dir_all(link.parent().unwrap_or(scratch))?;
                std::os::unix::fs::symlink(&file, link)?;
            }
            Ok(())
        };
        link_all().map_err(folder_fault)?;
        Arc::make_mut(&mut job.policy).read_own(&self.0);
        set_cache(job, &inside.join(OBJECTS));
        Ok(())
    }
}

/// Has Go keep its build cache in the folder that is kept.
struct CacheInOut;

impl BuildTool for CacheInOut {
    fn prepare(&self, _: &Path, inside: &Path, job: &mut Job) -> Result<(), Fault> {
        set_cache(job, &inside.join("out"));
        Ok(())
    }
}
