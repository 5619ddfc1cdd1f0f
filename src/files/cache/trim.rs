//! Keeps the cache within its size, by removing what was used longest ago.
//!
//! Using an entry sets its time of modification. Every run holds a locked file in `runs`, whose
//! time is the run's start, and nothing is removed that was used since the earliest such start.
//! The file `size` is a running total, so the cache is walked only when it may be too large.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::SystemTime;

use rustix::fs::{AtFlags, CWD, Timespec, Timestamps, UTIME_NOW};
use walkdir::WalkDir;

use super::lock;
use crate::files::digest::Key;
use crate::problem::order;

pub(super) const RUNS: &str = "runs";
pub(super) const TOTAL: &str = "size";
/// The least that a file or a folder counts for.
pub(super) const BLOCK: u64 = 4096;

/// Marks an entry or a file as used now, by the clock of its file system.
pub(super) fn touch(path: &Path) -> io::Result<()> {
    let now = Timespec {
        tv_sec: 0,
        tv_nsec: UTIME_NOW,
    };
    let times = Timestamps {
        last_access: now,
        last_modification: now,
    };
    Ok(rustix::fs::utimensat(CWD, path, &times, AtFlags::empty())?)
}

/// The space that a file or a folder takes.
pub(super) fn size_of(path: &Path) -> u64 {
    let items = WalkDir::new(path).follow_root_links(false).into_iter();
    let files = items.flatten().filter_map(|item| item.metadata().ok());
    files
        .map(|it| it.size().max(1).next_multiple_of(BLOCK))
        .sum()
}

pub(super) fn remove(path: &Path) -> io::Result<()> {
    match fs::symlink_metadata(path) {
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
}

/// Tells other runs that this one is using the cache. It trims the cache when it is dropped.
#[derive(Debug)]
pub(super) struct CacheUser {
    root: PathBuf,
    /// The folders that hold entries.
    folders: Vec<PathBuf>,
    most: u64,
    /// The bytes that this run has added.
    stored: AtomicU64,
    path: PathBuf,
    _lock: File,
}

impl CacheUser {
    pub fn start(root: &Path, folders: Vec<PathBuf>, most: u64) -> io::Result<Self> {
        fs::create_dir_all(root.join(RUNS))?;
        loop {
            let thread = std::thread::current().id();
            let name = Key::of((std::process::id(), thread, SystemTime::now())).hex();
            let path = root.join(RUNS).join(name);
            match lock::take(&path) {
                // A run that is trimming took the new file for a killed run's.
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                lock => {
                    return Ok(Self {
                        root: root.to_owned(),
                        folders,
                        most,
                        stored: AtomicU64::new(0),
                        path,
                        _lock: lock?,
                    });
                }
            }
        }
    }

    pub fn count(&self, bytes: u64) {
        self.stored.fetch_add(bytes, Ordering::Relaxed);
    }

    /// Adds to the total, and trims if that is too large or not known.
    fn add_to_total(&self, stored: u64) -> io::Result<()> {
        let mut file = lock::open(&self.root.join(TOTAL))?;
        file.lock()?;
        let mut text = Vec::new();
        file.read_to_end(&mut text)?;
        let (earliest_start, any_was_killed) = self.runs()?;
        let known = String::from_utf8_lossy(&text).parse::<u64>().ok();
        let total = known.map(|it| it.saturating_add(stored));
        // A killed run has not added what it stored.
        let total = total.filter(|&it| it <= self.most && !any_was_killed);
        file.set_len(0)?;
        let total = total.unwrap_or_else(|| self.trim(earliest_start));
        file.write_all(total.to_string().as_bytes())
    }

    /// When the oldest live run started, and whether any run has ended without removing its file.
    fn runs(&self) -> io::Result<(SystemTime, bool)> {
        let (mut earliest, mut any_was_killed) = (last_use(&self.path)?, false);
        for item in fs::read_dir(self.root.join(RUNS))? {
            let path = item?.path();
            if path == self.path {
                continue;
            }
            match lock::take(&path) {
                Ok(_lock) => any_was_killed |= fs::remove_file(&path).is_ok(),
                Err(_) => earliest = last_use(&path).map_or(earliest, |it| it.min(earliest)),
            }
        }
        Ok((earliest, any_was_killed))
    }

    /// Removes what was last used `before` that time until there is room, and returns the size left.
    fn trim(&self, before: SystemTime) -> u64 {
        let (mut items, mut siblings) = (Vec::new(), HashMap::new());
        for folder in &self.folders {
            list(folder, &mut items, &mut siblings);
        }
        let mut total = items.iter().map(|item| item.size).sum();
        if total <= self.most {
            return total;
        }
        order::sort_by_key(&mut items, |item| item.used);
        // The room that this leaves spares the next runs a walk.
        let wanted = self.most / 10 * 9;
        for item in items.iter().take_while(|item| item.used < before) {
            if total <= wanted {
                break;
            }
            let left = siblings.entry(item.path.with_extension("")).or_insert(1);
            if item.remove_if_unused(before, *left == 1).unwrap_or(false) {
                (total, *left) = (total - item.size, *left - 1);
            }
        }
        total
    }
}

impl Drop for CacheUser {
    fn drop(&mut self) {
        // A cache that cannot be trimmed is no reason to fail a run that has ended.
        if let stored @ 1.. = *self.stored.get_mut() {
            let _ = self.add_to_total(stored);
        }
        let _ = fs::remove_file(&self.path);
    }
}

/// What is removed as one: an entry, a draft, a single file, or the lock of a build that failed.
struct Item {
    path: PathBuf,
    size: u64,
    used: SystemTime,
    /// Its name up to the dot has a lock, and perhaps a list of the files that it read.
    has_lock: bool,
}

/// Adds the items in `folder`, and counts those that share a lock.
fn list(folder: &Path, items: &mut Vec<Item>, siblings: &mut HashMap<PathBuf, usize>) {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten();
    let has_extension = |path: &Path, name| path.extension().is_some_and(|it| it == name);
    let (locks, others): (Vec<_>, Vec<_>) =
        (paths.map(|it| it.path())).partition(|it| has_extension(it, "lock"));
    let mut add = |path: PathBuf, has_lock| {
        let list = path.with_extension("reads");
        let size = size_of(&path) + if has_lock { size_of(&list) } else { 0 };
        items.extend(last_use(&path).map(|used| Item {
            path,
            size,
            used,
            has_lock,
        }));
    };
    for path in others.into_iter().filter(|it| !has_extension(it, "reads")) {
        let is_entry = path.is_dir();
        if is_entry {
            *siblings.entry(path.with_extension("")).or_default() += 1;
        }
        add(path, is_entry);
    }
    let is_alone = |lock: &PathBuf| !siblings.contains_key(&lock.with_extension(""));
    (locks.into_iter().filter(is_alone)).for_each(|lock| add(lock, true));
}

impl Item {
    /// Returns whether it did. The last item under a lock takes the lock with it.
    fn remove_if_unused(&self, before: SystemTime, is_last: bool) -> io::Result<bool> {
        let lock = self.path.with_extension("lock");
        let _held = self.has_lock.then(|| lock::take(&lock)).transpose()?;
        // A run that has started since the listing marks an entry while it holds the lock.
        if last_use(&self.path)? >= before {
            return Ok(false);
        }
        if self.path != lock {
            remove(&self.path)?;
        }
        if self.has_lock && is_last {
            remove(&self.path.with_extension("reads"))?;
            remove(&lock)?;
        }
        Ok(true)
    }
}

fn last_use(path: &Path) -> io::Result<SystemTime> {
    fs::symlink_metadata(path)?.modified()
}
