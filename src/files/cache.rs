//! The cache: folders named after their dependencies, which appear whole or not at all.
//!
//! An entry is filled under a temporary name and renamed into place, with a seal: a
//! digest of all that it holds. An entry that no longer matches its seal is made again.
//! A lock per entry keeps two runs from making the same one, and a shared lock on the
//! whole keeps `clean` from removing what a run is using.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs::{self, File, TryLockError};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::SystemTime;

use walkdir::WalkDir;

use super::dependencies::Dependencies;
use super::digest::Key;
use crate::problem::Fault;

/// The cache's folders; `clean` removes nothing else.
#[derive(Debug, Clone, Copy)]
pub(crate) enum CacheKind {
    Builds,
    Data,
    Packages,
    Results,
}

impl CacheKind {
    const ALL: [Self; 4] = [Self::Builds, Self::Data, Self::Packages, Self::Results];

    fn name(self) -> &'static str {
        match self {
            Self::Builds => "builds",
            Self::Data => "data",
            Self::Packages => "packages",
            Self::Results => "results",
        }
    }
}

/// Nothing is created until it is first used.
#[derive(Debug)]
pub(crate) struct Cache {
    root: Option<PathBuf>,
    /// Once set, nothing waits for another run.
    pub give_up: Arc<AtomicBool>,
    /// The canonical root and its shared lock.
    opened: OnceLock<Result<(PathBuf, File), Fault>>,
    /// Entries whose seal this process has checked.
    sound: Mutex<HashSet<PathBuf>>,
}

const HELP: &str = "set ASSIZE_CACHE_DIR to a folder that you can write to";
const LOCK: &str = "assize.lock";

impl Cache {
    /// `ASSIZE_CACHE_DIR`, else `assize` in the user's cache directory.
    pub fn from_env() -> Self {
        let named = std::env::var_os("ASSIZE_CACHE_DIR").filter(|path| !path.is_empty());
        let usual = || Some(xdg::BaseDirectories::new().get_cache_home()?.join("assize"));
        Self::new(named.map(PathBuf::from).or_else(usual))
    }

    pub fn new(root: Option<PathBuf>) -> Self {
        Self {
            root,
            give_up: Arc::default(),
            opened: OnceLock::new(),
            sound: Mutex::default(),
        }
    }

    /// Where it is, or would be.
    pub fn location(&self) -> Option<PathBuf> {
        let root = self.root.as_ref()?;
        let real = fs::canonicalize(root).or_else(|_| std::path::absolute(root));
        real.ok()
    }

    /// The canonical folder of one kind of entry, created if need be.
    pub fn folder(&self, kind: CacheKind) -> Result<PathBuf, Fault> {
        let opened = self.opened.get_or_init(|| self.open());
        let (root, _) = opened.as_ref().map_err(Clone::clone)?;
        let folder = root.join(kind.name());
        fs::create_dir_all(&folder).map_err(|error| unwritable(&folder, &error))?;
        Ok(folder)
    }

    fn open(&self) -> Result<(PathBuf, File), Fault> {
        let unknown = || Fault::new("there is no home folder to keep a cache in").help(HELP);
        let root = self.root.as_ref().ok_or_else(unknown)?;
        let open = || {
            fs::create_dir_all(root)?;
            let lock = open_lock(&root.join(LOCK))?;
            lock.lock_shared()?;
            Ok((fs::canonicalize(root)?, lock))
        };
        open().map_err(|error| unwritable(root, &error))
    }

    /// The folder for `dependencies`; `fill` makes its contents in an empty folder when it
    /// is absent or damaged.
    pub fn entry<E: From<Fault>>(
        &self,
        kind: CacheKind,
        dependencies: &Dependencies,
        fill: impl FnOnce(&Path) -> Result<(), E>,
    ) -> Result<PathBuf, E> {
        let fill = |folder: &Path| fill(folder).map(|()| Vec::new());
        Ok(self.entry_with_reads(kind, dependencies, fill)?.0)
    }

    /// [`Cache::entry`] where `fill` returns further files that it read. They are remembered,
    /// and the entry serves only while they are the same; the result has them too.
    pub fn entry_with_reads<E: From<Fault>>(
        &self,
        kind: CacheKind,
        dependencies: &Dependencies,
        fill: impl FnOnce(&Path) -> Result<Vec<PathBuf>, E>,
    ) -> Result<(PathBuf, Dependencies), E> {
        let stem = self.folder(kind)?.join(dependencies.key().hex());
        let sound = || self.sound.lock().unwrap_or_else(PoisonError::into_inner);
        if sound().contains(&stem) {
            return Ok((stem.join("files"), Dependencies::default()));
        }
        let failed = |error: io::Error| unwritable(&stem, &error);
        let lock = open_lock(&stem.with_extension("lock")).map_err(failed)?;
        self.wait_for(&lock).map_err(failed)?;
        let list = fs::read(stem.with_extension("reads")).unwrap_or_default();
        let (mut entry, mut reads) = entry_for(&stem, &list, None);
        if !is_sealed(&entry) {
            // Under the lock, a draft can only be what a killed run left behind.
            let (draft, started) = (stem.with_extension("draft"), SystemTime::now());
            remove(&draft)
                .and_then(|()| fs::create_dir_all(draft.join("files")))
                .map_err(failed)?;
            let made = fill(&draft.join("files"))
                .and_then(|files| Ok(install(&draft, &stem, &files, started)?));
            (entry, reads) = made.inspect_err(|_| drop(remove(&draft)))?;
        }
        sound().insert(entry.clone());
        Ok((entry.join("files"), reads))
    }

    /// Another run may hold an entry's lock for as long as a generator takes.
    fn wait_for(&self, lock: &File) -> io::Result<()> {
        loop {
            match lock.try_lock() {
                Err(TryLockError::WouldBlock) if !self.give_up.load(Ordering::Relaxed) => {
                    std::thread::sleep(std::time::Duration::from_millis(5));
                }
                outcome => return Ok(outcome?),
            }
        }
    }

    /// Empties the cache, and returns the bytes freed.
    pub fn clean(&self) -> Result<u64, Fault> {
        let Some(root) = self.root.as_ref().filter(|root| root.join(LOCK).exists()) else {
            return Ok(0);
        };
        let lock = open_lock(&root.join(LOCK)).map_err(|error| unwritable(root, &error))?;
        if lock.try_lock().is_err() {
            let fault = Fault::at(root, "another run of assize is using the cache");
            return Err(fault.help("try again when it has ended"));
        }
        let mut freed = 0;
        for folder in CacheKind::ALL.map(|kind| root.join(kind.name())) {
            let items = WalkDir::new(&folder).into_iter().flatten();
            let sizes = items.filter_map(|item| item.metadata().ok().filter(|m| m.is_file()));
            freed += sizes.map(|metadata| metadata.len()).sum::<u64>();
            remove(&folder).map_err(|error| Fault::io("remove", &folder, &error))?;
        }
        Ok(freed)
    }
}

fn unwritable(path: &Path, error: &io::Error) -> Fault {
    let fault = Fault::io("keep the cache in", path, error);
    match error.raw_os_error() {
        Some(libc::EMFILE | libc::ENFILE) => fault,
        _ => fault.help(HELP),
    }
}

fn open_lock(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    options.read(true).append(true).create(true).open(path)
}

fn remove(path: &Path) -> io::Result<()> {
    match fs::symlink_metadata(path) {
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
}

/// The entry for the files in `list` as they are now, and those files. If one has changed
/// since it may have been `read`, no later run finds that entry.
fn entry_for(stem: &Path, list: &[u8], read: Option<SystemTime>) -> (PathBuf, Dependencies) {
    if list.is_empty() {
        return (stem.to_owned(), Dependencies::default());
    }
    let paths = list.split(|&byte| byte == 0).map(OsStr::from_bytes);
    let add = |all: Dependencies, path: &OsStr| all.used(path.as_ref(), &[]);
    let mut reads = paths.fold(Dependencies::on(list), add);
    // The key comes first, so that no change can slip in after the check.
    reads.key();
    if read.is_some_and(|moment| !reads.is_unchanged_since(moment)) {
        reads = reads.value(read);
    }
    (stem.with_extension(reads.key().hex()), reads)
}

fn install(
    draft: &Path,
    stem: &Path,
    files_read: &[PathBuf],
    started: SystemTime,
) -> Result<(PathBuf, Dependencies), Fault> {
    let paths = files_read.iter().map(|path| path.as_os_str().as_bytes());
    let list = paths.collect::<Vec<_>>().join(&0);
    let (entry, reads) = entry_for(stem, &list, Some(started));
    let seal = Key::of_tree(&draft.join("files"))?.hex();
    let put_in_place = || {
        fs::write(draft.join("seal"), seal)?;
        if !list.is_empty() {
            fs::write(stem.with_extension("reads"), list)?;
        }
        // Another list may have led to this entry before, and a run may be using it.
        if is_sealed(&entry) {
            return remove(draft);
        }
        remove(&entry).and_then(|()| fs::rename(draft, &entry))
    };
    put_in_place().map_err(|error| unwritable(&entry, &error))?;
    Ok((entry, reads))
}

fn is_sealed(entry: &Path) -> bool {
    fs::read_to_string(entry.join("seal")).is_ok_and(|stored| {
        Key::of_tree(&entry.join("files")).is_ok_and(|found| found.hex() == stored)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fetch(root: &Path, content: &str) -> (PathBuf, String) {
        let fill = |folder: &Path| {
            fs::write(folder.join("a"), content).unwrap();
            Ok::<(), Fault>(())
        };
        let cache = Cache::new(Some(root.to_owned()));
        let file = cache
            .entry(CacheKind::Data, &Dependencies::on("k"), fill)
            .unwrap()
            .join("a");
        (file.clone(), fs::read_to_string(file).unwrap())
    }

    #[test]
    fn an_entry_is_made_once_and_again_when_damaged() {
        let root = tempfile::tempdir().unwrap();
        let (file, _) = fetch(root.path(), "first");
        assert_eq!(fetch(root.path(), "second").1, "first");
        fs::write(file, "fir5t").unwrap();
        assert_eq!(fetch(root.path(), "third").1, "third");
    }

    #[test]
    fn an_entry_serves_only_while_the_files_that_it_read_are_the_same() {
        let root = tempfile::tempdir().unwrap();
        let header = root.path().join("header");
        let fetch = |content: &str, meanwhile: Option<&str>| {
            let fill = |folder: &Path| {
                fs::write(folder.join("a"), content).unwrap();
                if let Some(text) = meanwhile {
                    // The clock that stamps files lags by up to a tick.
                    std::thread::sleep(std::time::Duration::from_millis(20));
                    fs::write(&header, text).unwrap();
                }
                Ok::<_, Fault>(vec![header.clone()])
            };
            let cache = Cache::new(Some(root.path().join("cache")));
            let entry = cache.entry_with_reads(CacheKind::Builds, &Dependencies::on("k"), fill);
            fs::read_to_string(entry.unwrap().0.join("a")).unwrap()
        };
        fs::write(&header, "1").unwrap();
        assert_eq!(fetch("from 1", None), "from 1");
        assert_eq!(fetch("again", None), "from 1");
        fs::write(&header, "2").unwrap();
        assert_eq!(fetch("from 2", Some("3")), "from 2");
        assert_eq!(fetch("from 3", None), "from 3");
    }

    #[test]
    fn clean_spares_other_files_and_a_cache_in_use() {
        let root = tempfile::tempdir().unwrap();
        fs::write(root.path().join("mine"), "x").unwrap();
        let (file, _) = fetch(root.path(), "first");
        let user = Cache::new(Some(root.path().to_owned()));
        user.folder(CacheKind::Data).unwrap();
        assert!(Cache::new(Some(root.path().to_owned())).clean().is_err());
        assert!(file.exists() && root.path().join("mine").exists());
    }
}
