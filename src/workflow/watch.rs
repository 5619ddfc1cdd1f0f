//! Notices when anything that a grading depends on has changed.
//!
//! The system's notifications only prompt a look. What counts is whether a fresh [`Snapshot`]
//! differs from the last, so logs, reports and editors' scratch files start nothing, and it
//! does not matter how a file came to be replaced.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use notify::{RecommendedWatcher, RecursiveMode, Watcher as _};

use super::plan::DefaultSolutions;
use super::suite::Suite;
use crate::context::Options;
use crate::exec::Cancel;
use crate::files::dependencies::Dependencies;
use crate::files::digest::Key;
use crate::files::{canonical_or_absolute, changed_at};
use crate::language::Languages;

/// How soon an interruption is noticed.
const TICK: Duration = Duration::from_millis(50);
/// A save may take several steps; it is over once nothing has changed for this long.
const QUIET: Duration = Duration::from_millis(50);
/// Without a notification, as on a network disk, a look is taken this often at most...
const POLL: Duration = Duration::from_secs(1);
/// ...and looking takes no more than one part in so many of the time.
const POLL_RATIO: u32 = 50;

/// A file's inode, size and time of change; `None` while it is missing.
type FileState = Option<(u64, u64, SystemTime)>;

fn state(path: &Path) -> FileState {
    let file = fs::metadata(path).ok().filter(|file| file.is_file())?;
    Some((file.ino(), file.len(), changed_at(&file)))
}

/// The files that builds turned out to depend on, some of which only a compiler could name.
#[derive(Default)]
pub(crate) struct BuildFiles(Mutex<HashMap<PathBuf, FileState>>);

impl BuildFiles {
    /// A new one that changed after the builds `started` counts as a change.
    pub fn add(&self, dependencies: &Dependencies, started: SystemTime) {
        for file in dependencies.files() {
            let as_built = state(&file).filter(|&(_, _, changed)| changed <= started);
            self.states().entry(file).or_insert(as_built);
        }
    }

    fn states(&self) -> MutexGuard<'_, HashMap<PathBuf, FileState>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn has_changed(&self) -> bool {
        self.states().iter().any(|(file, old)| state(file) != *old)
    }

    /// Those that have changed since the last call.
    fn take_changed(&self) -> Vec<PathBuf> {
        let update = |(file, old): (&PathBuf, &mut FileState)| {
            (std::mem::replace(old, state(file)) != *old).then(|| file.clone())
        };
        self.states().iter_mut().filter_map(update).collect()
    }
}

#[derive(Debug, PartialEq)]
struct Snapshot {
    /// All that the problems' folders declare, and what is wrong with them.
    declarations: Key,
    files: HashMap<PathBuf, FileState>,
    folders: BTreeSet<PathBuf>,
}

impl Snapshot {
    fn take(paths: &[PathBuf], options: &Options, cancel: &Cancel) -> Self {
        let suite = Suite::read(paths, options, cancel);
        let plan = suite.plan(options, DefaultSolutions::Declared);
        // A fault here is the grading's to report, and counts as a change when it goes.
        let files = suite.dependencies(&plan, options).map(|all| all.files());
        let declared = (&suite.problems, &suite.errors, files.as_ref().err());
        let declarations = Key::of(format!("{declared:?}"));
        let mut files = files.unwrap_or_default();
        files.extend(Languages::user_file().map(|(path, _)| path));
        files.extend(options.reading.sources.iter().cloned());
        files.extend(paths.iter().filter(|path| !path.is_dir()).cloned());

        let homes = files
            .iter()
            .filter_map(|file| Some(canonical_or_absolute(file).ok()?.parent()?.to_owned()));
        let roots = suite.problems.iter().map(|problem| problem.root.clone());
        Self {
            declarations,
            folders: homes.chain(roots).chain(paths.iter().cloned()).collect(),
            files: files.iter().map(|it| (it.clone(), state(it))).collect(),
        }
    }
}

pub(crate) struct Watcher<'a> {
    paths: &'a [PathBuf],
    options: &'a Options,
    cancel: &'a Cancel,
    built: &'a BuildFiles,
    snapshot: Snapshot,
    /// Without one, polling does the work alone.
    notifier: Option<(RecommendedWatcher, Receiver<()>)>,
}

impl<'a> Watcher<'a> {
    pub fn new(
        paths: &'a [PathBuf],
        options: &'a Options,
        cancel: &'a Cancel,
        built: &'a BuildFiles,
    ) -> Self {
        let mut watcher = Self {
            paths,
            options,
            cancel,
            built,
            snapshot: Snapshot::take(paths, options, cancel),
            notifier: None,
        };
        watcher.listen();
        watcher
    }

    /// Listens to folders, not to files: an editor that saves by rename replaces the file.
    fn listen(&mut self) {
        let (sender, receiver) = mpsc::sync_channel(1);
        let prompt = move |event: notify::Result<notify::Event>| {
            if !event.is_ok_and(|event| event.kind.is_access()) {
                let _ = sender.try_send(());
            }
        };
        let notifier = notify::recommended_watcher(prompt).ok();
        self.notifier = notifier.map(|mut notifier| {
            for folder in &self.snapshot.folders {
                let _ = notifier.watch(folder, RecursiveMode::NonRecursive);
            }
            (notifier, receiver)
        });
    }

    /// Waits for a change, and sets `obsolete` as soon as there is one or the user interrupts.
    /// Returns the files that changed, once they are at rest; `None` after an interruption.
    pub fn next_change(&mut self, obsolete: &Cancel) -> Option<Vec<PathBuf>> {
        let mut snapshot = self.await_difference();
        obsolete.set();
        loop {
            std::thread::sleep(QUIET);
            self.cancel.check().ok()?;
            let next = Snapshot::take(self.paths, self.options, self.cancel);
            if snapshot.as_ref() == Some(&next) {
                break;
            }
            snapshot = Some(next);
        }
        let old = std::mem::replace(&mut self.snapshot, snapshot?);
        self.listen();
        let files = self.snapshot.files.iter();
        let changed = files.filter(|&(path, state)| old.files.get(path) != Some(state));
        let changed = changed.map(|(path, _)| path.clone());
        Some(changed.chain(self.built.take_changed()).collect())
    }

    fn await_difference(&self) -> Option<Snapshot> {
        let mut due = Instant::now();
        loop {
            self.cancel.check().ok()?;
            let is_prompted = (self.notifier.as_ref()).is_some_and(|it| it.1.try_recv().is_ok());
            if is_prompted || Instant::now() >= due {
                let started = Instant::now();
                let snapshot = Snapshot::take(self.paths, self.options, self.cancel);
                if snapshot != self.snapshot || self.built.has_changed() {
                    return Some(snapshot);
                }
                due = Instant::now() + POLL.max(started.elapsed() * POLL_RATIO);
            }
            std::thread::sleep(TICK);
        }
    }
}
