//! Counts the builds that could use a precompiled file, so that it is made only when it will pay.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::Write;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::files::cache::{Cache, CacheKind};
use crate::files::dependencies::Dependencies;
use crate::files::digest::Key;

/// The precompiled files that one program could use.
pub(in crate::program) struct Wanted {
    /// Programs with the same sources are built once.
    pub(super) sources: Key,
    pub(super) files: Vec<Key>,
}

#[derive(Default)]
pub(in crate::program) struct Demand(Mutex<Counts>);

impl Demand {
    pub(super) fn counts(&self) -> MutexGuard<'_, Counts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
pub(super) struct Counts {
    /// For each file, the programs of this run that could use it.
    programs: HashMap<Key, HashSet<Key>>,
    /// For each entry, how many earlier runs compiled a program without it.
    earlier_runs: HashMap<Key, u64>,
    /// The entry that this run makes because of earlier runs.
    repeated: Option<Key>,
}

impl Counts {
    pub fn add(&mut self, wanted: Wanted) {
        for file in wanted.files {
            self.programs
                .entry(file)
                .or_default()
                .insert(wanted.sources);
        }
    }

    pub fn programs(&self, file: Key) -> usize {
        self.programs.get(&file).map_or(0, HashSet::len)
    }

    /// Notes that this run has missed `entry`, and says whether to make it because at least `runs`
    /// have before, as when someone edits a solution. A run makes only one for that reason, so
    /// that grading a class again does not make one for each student.
    pub fn is_repeated(&mut self, cache: &Cache, entry: &Dependencies, runs: u64) -> bool {
        let key = entry.key();
        // The file has a byte for each run.
        let note = || {
            let path = cache.file(CacheKind::Precompiled, &(key.hex() + ".missed"), 1);
            let mut file = File::options()
                .append(true)
                .create(true)
                .open(path.ok()?)
                .ok()?;
            let earlier = file.metadata().ok()?.len();
            file.write_all(b".").ok().map(|()| earlier)
        };
        let earlier = self.earlier_runs.entry(key);
        *earlier.or_insert_with(|| note().unwrap_or(0)) >= runs
            && *self.repeated.get_or_insert(key) == key
    }
}
