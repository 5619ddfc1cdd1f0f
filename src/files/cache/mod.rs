//! The cache: folders named after their dependencies, which appear whole or not at all.
//!
//! An entry is filled under a temporary name and renamed into place, with a seal: a
//! digest of all that it holds. An entry that no longer matches its seal is made again.
//! A lock per entry keeps two runs from making the same one, and a shared lock on the
//! whole keeps `clean` from removing what a run is using. A run that has stored something
//! trims the cache when it ends.

mod lock;
mod seal;
mod trim;

use std::collections::HashSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::SystemTime;

use walkdir::WalkDir;

use super::dependencies::Dependencies;
use super::{canonical_or_absolute, path_list};
use crate::problem::Fault;
use crate::problem::units::{GIB, parse_size};
use seal::SealCheck;
use trim::{CacheUser, remove};

/// The cache's folders; `clean` removes nothing else.
#[derive(Debug, Clone, Copy)]
pub(crate) enum CacheKind {
    Builds,
    Data,
    Packages,
    /// What makes many builds quicker, such as precompiled headers.
    Precompiled,
    Results,
}

impl CacheKind {
    const ALL: [Self; 5] = [
        Self::Builds,
        Self::Data,
        Self::Packages,
        Self::Precompiled,
        Self::Results,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Builds => "builds",
            Self::Data => "data",
            Self::Packages => "packages",
            Self::Precompiled => "precompiled",
            Self::Results => "results",
        }
    }

    /// Reading a precompiled header through would add a tenth to each build that uses it.
    fn seal_check(self) -> SealCheck {
        match self {
            Self::Precompiled => SealCheck::StampsFirst,
            _ => SealCheck::Contents,
        }
    }
}

/// Nothing is created until it is first used.
#[derive(Debug)]
pub(crate) struct Cache {
    root: Option<PathBuf>,
    /// Once set, nothing waits for another run.
    pub give_up: Arc<AtomicBool>,
    /// The size that it is trimmed to.
    most: Result<u64, Fault>,
    opened: OnceLock<Result<OpenCache, Fault>>,
    /// Entries whose seal this process has checked.
    sound: Mutex<HashSet<PathBuf>>,
}

#[derive(Debug)]
struct OpenCache {
    /// Canonical.
    root: PathBuf,
    user: CacheUser,
    /// Shared, and released after `user` has trimmed.
    _lock: File,
}

const DEFAULT_SIZE: u64 = 5 * GIB;
const SIZE_VARIABLE: &str = "ASSIZE_CACHE_SIZE";
const HELP: &str = "set ASSIZE_CACHE_DIR to a folder that you can write to";
const LOCK: &str = "assize.lock";

impl Cache {
    /// `ASSIZE_CACHE_DIR`, else `assize` in the user's cache directory.
    pub fn from_env() -> Self {
        let named = std::env::var_os("ASSIZE_CACHE_DIR").filter(|path| !path.is_empty());
        let usual = || Some(xdg::BaseDirectories::new().get_cache_home()?.join("assize"));
        let size = std::env::var_os(SIZE_VARIABLE).filter(|size| !size.is_empty());
        let most = size.map_or(Ok(DEFAULT_SIZE), |it| parse_size(&it.to_string_lossy()));
        let help = "set it to the most that the cache may hold, such as 2GiB";
        Self {
            most: most.map_err(|cause| Fault::new(format!("{SIZE_VARIABLE}: {cause}")).help(help)),
            ..Self::new(named.map(PathBuf::from).or_else(usual))
        }
    }

    pub fn new(root: Option<PathBuf>) -> Self {
        Self {
            root,
            give_up: Arc::default(),
            most: Ok(DEFAULT_SIZE),
            opened: OnceLock::new(),
            sound: Mutex::default(),
        }
    }

    /// Where it is, or would be.
    pub fn location(&self) -> Option<PathBuf> {
        canonical_or_absolute(self.root.as_ref()?).ok()
    }

    /// The size that it is trimmed to.
    pub fn most_bytes(&self) -> Result<u64, Fault> {
        self.most.clone()
    }

    /// The canonical folder of one kind of entry, created if need be.
    fn folder(&self, kind: CacheKind) -> Result<PathBuf, Fault> {
        let folder = self.opened()?.root.join(kind.name());
        fs::create_dir_all(&folder).map_err(|error| unwritable(&folder, &error))?;
        Ok(folder)
    }

    fn opened(&self) -> Result<&OpenCache, Fault> {
        let opened = self.opened.get_or_init(|| self.open());
        opened.as_ref().map_err(Clone::clone)
    }

    fn open(&self) -> Result<OpenCache, Fault> {
        let unknown = || Fault::new("there is no home folder to keep a cache in").help(HELP);
        let (root, most) = (self.root.as_ref().ok_or_else(unknown)?, self.most_bytes()?);
        let open = || {
            fs::create_dir_all(root)?;
            let lock = lock::open(&root.join(LOCK))?;
            lock.lock_shared()?;
            let root = fs::canonicalize(root)?;
            let folders = CacheKind::ALL.map(|kind| root.join(kind.name()));
            Ok(OpenCache {
                user: CacheUser::start(&root, folders.into(), most)?,
                root,
                _lock: lock,
            })
        };
        open().map_err(|error| unwritable(root, &error))
    }

    /// The place of a single file, which the caller reads or writes. It counts as used, or, if it
    /// is not there yet, as about `bytes` more in the cache.
    pub fn file(&self, kind: CacheKind, name: &str, bytes: u64) -> Result<PathBuf, Fault> {
        let path = self.folder(kind)?.join(name);
        if trim::touch(&path).is_err() {
            self.opened()?.user.count(bytes.max(trim::BLOCK));
        }
        Ok(path)
    }

    /// Whether some run has made the entry for `dependencies`, or has set out to.
    pub fn has_begun(&self, kind: CacheKind, dependencies: &Dependencies) -> bool {
        let name = dependencies.key().hex() + ".lock";
        self.folder(kind).is_ok_and(|it| it.join(name).exists())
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
        let _lock = lock::wait_for(&stem.with_extension("lock"), &self.give_up).map_err(failed)?;
        let list = fs::read(stem.with_extension("reads")).unwrap_or_default();
        let (mut entry, mut reads) = entry_for(&stem, &list, None);
        if !kind.seal_check().is_sealed(&entry) {
            let user = &self.opened()?.user;
            // Even a failure leaves its lock behind.
            user.count(trim::BLOCK);
            // Under the lock, a draft can only be what a killed run left behind.
            let (draft, started) = (stem.with_extension("draft"), SystemTime::now());
            remove(&draft)
                .and_then(|()| fs::create_dir_all(draft.join("files")))
                .map_err(failed)?;
            let made = fill(&draft.join("files"))
                .and_then(|files| Ok(install(kind.seal_check(), &draft, &stem, &files, started)?));
            (entry, reads) = made.inspect_err(|_| drop(remove(&draft)))?;
            user.count(trim::size_of(&entry) + trim::size_of(&stem.with_extension("reads")));
        }
        // This fails only for an entry of another user, who alone can remove it.
        let _ = trim::touch(&entry);
        sound().insert(entry.clone());
        Ok((entry.join("files"), reads))
    }

    /// Empties the cache, and returns the bytes freed.
    pub fn clean(&self) -> Result<u64, Fault> {
        let Some(root) = self.root.as_ref().filter(|root| root.join(LOCK).exists()) else {
            return Ok(0);
        };
        let lock = lock::open(&root.join(LOCK)).map_err(|error| unwritable(root, &error))?;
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
        for path in [trim::TOTAL, trim::RUNS].map(|name| root.join(name)) {
            remove(&path).map_err(|error| Fault::io("remove", &path, &error))?;
        }
        Ok(freed)
    }
}

/// Writes a file of an entry that is being filled. It need not be atomic, since the entry is.
pub(crate) fn write_in_entry(entry: &Path, name: &str, text: &str) -> Result<(), Fault> {
    let path = entry.join(name);
    fs::write(&path, text).map_err(|error| Fault::unwritable(&path, &error))
}

fn unwritable(path: &Path, error: &io::Error) -> Fault {
    let fault = Fault::io("keep the cache in", path, error);
    match error.raw_os_error() {
        Some(libc::EMFILE | libc::ENFILE) => fault,
        _ => fault.help(HELP),
    }
}

/// The entry for the files in `list` as they are now, and those files. If one has changed
/// since it may have been `read`, no later run finds that entry.
fn entry_for(stem: &Path, list: &[u8], read: Option<SystemTime>) -> (PathBuf, Dependencies) {
    if list.is_empty() {
        return (stem.to_owned(), Dependencies::default());
    }
    let add = |all: Dependencies, path: &Path| all.used(path, &[]);
    let mut reads = path_list::split(list).fold(Dependencies::on(list), add);
    // The key comes first, so that no change can slip in after the check.
    reads.key();
    if read.is_some_and(|moment| !reads.is_unchanged_since(moment)) {
        reads = reads.value(read);
    }
    (stem.with_extension(reads.key().hex()), reads)
}

fn install(
    check: SealCheck,
    draft: &Path,
    stem: &Path,
    files_read: &[PathBuf],
    started: SystemTime,
) -> Result<(PathBuf, Dependencies), Fault> {
    let list = path_list::join(files_read);
    let (entry, reads) = entry_for(stem, &list, Some(started));
    check.seal(draft)?;
    let put_in_place = || {
        if !list.is_empty() {
            fs::write(stem.with_extension("reads"), list)?;
        }
        // Another list may have led to this entry before, and a run may be using it.
        if check.is_sealed(&entry) {
            return remove(draft);
        }
        remove(&entry).and_then(|()| fs::rename(draft, &entry))
    };
    put_in_place().map_err(|error| unwritable(&entry, &error))?;
    Ok((entry, reads))
}

#[cfg(test)]
mod tests;
