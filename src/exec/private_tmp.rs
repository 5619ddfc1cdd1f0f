//! The `/tmp` of a launcher that has namespaces: a file system of its own, emptied after each case.
//!
//! Tests, sources, tools and the cache may lie under the real `/tmp`. They cannot be mounted in
//! the private one, since Landlock's permission to read a folder covers every mount beneath it.
//! So the real `/tmp` is mounted in another place, and the private one has a symbolic link to each
//! of its entries that programs are given. Through a link, the same rules decide as anywhere else.

use std::collections::{HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use super::os::{self, TMP};
use super::{Job, Policy, cleanup};
use crate::files::changed_at;

/// A file's time of change may be this far behind the clock.
const CLOCK_STEP: Duration = Duration::from_millis(20);
/// The kernel follows no more links than this in one path.
const MAX_LINKS: u32 = 40;

pub(super) struct PrivateTmp {
    pub folder: File,
    /// As the harness reaches it.
    outside: PathBuf,
    /// Where programs find the real `/tmp`.
    moved_to: PathBuf,
    linked: HashSet<OsString>,
    /// That of the last job, whose paths have been looked at.
    policy: Option<Arc<Policy>>,
    /// The words of commands that have been looked at.
    words: HashSet<OsString>,
    /// The existing paths that have been looked at, and where each leads if it is a link.
    targets: HashMap<PathBuf, Option<PathBuf>>,
    /// While this is its time of change, it holds the links and nothing else.
    clean_at: Option<SystemTime>,
}

impl PrivateTmp {
    pub fn new(folder: File, moved_to: PathBuf) -> Self {
        Self {
            outside: os::path_to(&folder, TMP.as_ref()),
            folder,
            moved_to,
            linked: HashSet::new(),
            policy: None,
            words: HashSet::new(),
            targets: HashMap::new(),
            clean_at: None,
        }
    }

    /// Links what `job` and `files` need. What an earlier job needed too costs no system call.
    pub fn prepare(&mut self, job: &Job, files: &[PathBuf]) -> io::Result<()> {
        let policy = &job.policy;
        let granted = policy.read.iter().chain(&policy.list).chain(&policy.write);
        let is_new = !(self.policy.as_ref()).is_some_and(|it| Arc::ptr_eq(it, policy));
        let granted = granted.filter(|path| is_new && path.starts_with(TMP));
        let paths = granted.chain(files).chain(&job.search_path);
        let paths = paths.chain([&job.executable]).map(|it| it.as_os_str());
        let values = job.env.iter().flat_map(|(_, value)| value.split(':'));
        let args = job.args.iter().map(OsString::as_os_str);
        for word in paths.chain(args).chain(values.map(OsStr::new)) {
            if !self.words.contains(word) {
                if let Ok(path) = std::path::absolute(word) {
                    self.link_along(&path, &mut { MAX_LINKS })?;
                }
                self.words.insert(word.to_owned());
            }
        }
        self.policy = Some(Arc::clone(policy));
        Ok(())
    }

    /// Links each entry of the real `/tmp` that `path` passes through, and returns where it leads.
    fn link_along(&mut self, path: &Path, links_left: &mut u32) -> io::Result<Option<PathBuf>> {
        let mut real = PathBuf::from("/");
        for step in path.components() {
            let Component::Normal(name) = step else {
                if step == Component::ParentDir {
                    real.pop();
                }
                continue;
            };
            let next = real.join(name);
            let Some(target) = self.target_of(&next) else {
                return Ok(None);
            };
            if real == Path::new(TMP) && !self.linked.contains(name) {
                let link = self.outside.join(name);
                cleanup::remove(&link)?;
                std::os::unix::fs::symlink(self.moved_to.join(name), link)?;
                self.linked.insert(name.to_owned());
                self.clean_at = None;
            }
            real = match target {
                None => next,
                Some(_) if *links_left == 0 => return Ok(None),
                Some(target) => {
                    *links_left -= 1;
                    match self.link_along(&real.join(target), links_left)? {
                        Some(reached) => reached,
                        None => return Ok(None),
                    }
                }
            };
        }
        Ok(Some(real))
    }

    /// `None` if nothing is at `path`; else where it leads, if it is a link.
    fn target_of(&mut self, path: &Path) -> Option<Option<PathBuf>> {
        if let Some(known) = self.targets.get(path) {
            return Some(known.clone());
        }
        let target = match fs::read_link(path) {
            Ok(target) => Some(target),
            Err(error) if error.kind() == io::ErrorKind::InvalidInput => None,
            Err(_) => return None,
        };
        self.targets.insert(path.to_owned(), target.clone());
        Some(target)
    }

    /// Removes what programs left; false if they changed the folder itself or one of the links.
    pub fn reset(&mut self) -> bool {
        let now = SystemTime::now();
        let Ok(folder) = self.folder.metadata() else {
            return false;
        };
        let changed = changed_at(&folder);
        if self.clean_at == Some(changed) {
            return true;
        }
        // A change within the same step of the clock would leave the time as it is.
        self.clean_at = (changed + CLOCK_STEP < now).then_some(changed);
        let leads_on = |name: &OsString| {
            fs::read_link(self.outside.join(name)).is_ok_and(|it| it == self.moved_to.join(name))
        };
        folder.mode() & 0o7777 == 0o1777
            && self.linked.iter().all(leads_on)
            && cleanup::empty(&self.outside, &self.linked).is_ok()
    }
}
