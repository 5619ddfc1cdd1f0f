//! What a build, a generated file or a result depends on.
//!
//! Every cache key, the digest of a sharded grading and the list of watched files come from
//! a [`Dependencies`], so that they cannot disagree.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::hash::Hash;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use walkdir::{DirEntry, WalkDir};

use super::digest::Key;
use super::{changed_at, is_clutter, is_within, stamp};

/// A grant of more files than this is taken to have changed since the last run.
const MOST_GRANTED: usize = 100_000;

/// Files are read when a key is first asked for. One that cannot be read counts as absent.
#[derive(Debug, Clone, Default)]
pub(crate) struct Dependencies {
    items: Vec<Dependency>,
    /// By [`KeyScope`].
    keys: [OnceLock<Key>; 2],
}

#[derive(Debug, Clone)]
enum Dependency {
    Value(Key),
    /// A file or a folder that is used where it is.
    File(PathBuf),
    /// A file that was read into memory, and the key of what it held.
    Copy(PathBuf, Key),
    Granted(Arc<GrantedFiles>),
    Part(Arc<Dependencies>),
    /// What may differ between two machines that do the same work.
    Local(Arc<Dependencies>),
}

#[derive(Clone, Copy, PartialEq)]
enum KeyScope {
    ThisMachine,
    AnyMachine,
}

impl Dependencies {
    pub fn on(value: impl Hash) -> Self {
        Self::default().value(value)
    }

    fn and(mut self, item: Dependency) -> Self {
        self.items.push(item);
        self.keys = Default::default();
        self
    }

    /// A setting. It must hold no path of this machine, unless it goes into [`Self::local`].
    pub fn value(self, value: impl Hash) -> Self {
        self.and(Dependency::Value(Key::of(value)))
    }

    /// The content of a file, or the names and contents in a folder.
    pub fn file(self, path: &Path) -> Self {
        self.and(Dependency::File(path.to_owned()))
    }

    /// [`Self::file`] for what a program reads, which may be the system's or the user's whole folder.
    pub fn read(self, path: &Path) -> Self {
        if is_installed(path) {
            self.local(Self::on(stamp(path)))
        } else if path.is_dir() && is_within(".".as_ref(), path) {
            // It gets the reports and logs of the run itself.
            self.local(Self::default().file(path))
        } else {
            self.file(path)
        }
    }

    /// A file whose `content` is used from memory.
    pub fn copy(self, path: &Path, content: Key) -> Self {
        self.and(Dependency::Copy(path.to_owned(), content))
    }

    /// An environment variable. A value that starts like a path is one of this machine.
    pub fn variable(self, name: &str) -> Self {
        match std::env::var_os(name) {
            Some(path) if Path::new(&path).is_absolute() => self.value(name).local(Self::on(path)),
            value => self.value((name, value)),
        }
    }

    /// [`Self::granted`] for what a compiler read or searches, which may be the system's.
    pub fn used(self, path: &Path, except: &[PathBuf]) -> Self {
        match is_installed(path) {
            true => self.read(path),
            false => self.granted(path, except),
        }
    }

    /// The files under `root` but for those under `except`, by their sizes and times.
    pub fn granted(self, root: &Path, except: &[PathBuf]) -> Self {
        self.and(Dependency::Granted(Arc::new(GrantedFiles {
            root: root.to_owned(),
            except: except.to_owned(),
            listing: OnceLock::new(),
        })))
    }

    pub fn with(self, part: impl Into<Arc<Self>>) -> Self {
        self.and(Dependency::Part(part.into()))
    }

    /// A part that counts only for [`Self::key`].
    pub fn local(self, part: impl Into<Arc<Self>>) -> Self {
        self.and(Dependency::Local(part.into()))
    }

    /// Changes when any of it does.
    pub fn key(&self) -> Key {
        self.key_for(KeyScope::ThisMachine)
    }

    /// The same on every machine that has the same files, wherever they lie.
    pub fn portable_key(&self) -> Key {
        self.key_for(KeyScope::AnyMachine)
    }

    fn key_for(&self, scope: KeyScope) -> Key {
        let of_item = |item: &Dependency| match item {
            Dependency::Value(key) | Dependency::Copy(_, key) => Some(*key),
            Dependency::File(path) => Some(contents(path, scope)),
            Dependency::Granted(granted) => Some(granted.key(scope)),
            Dependency::Local(_) if scope == KeyScope::AnyMachine => None,
            Dependency::Part(part) | Dependency::Local(part) => Some(part.key_for(scope)),
        };
        let key = || Key::of(self.items.iter().filter_map(of_item).collect::<Vec<_>>());
        *self.keys[scope as usize].get_or_init(key)
    }

    /// The user's files among it, each once.
    pub fn files(&self) -> BTreeSet<PathBuf> {
        self.list_files(true)
    }

    /// [`Self::files`] without those that are only granted.
    pub fn own_files(&self) -> BTreeSet<PathBuf> {
        self.list_files(false)
    }

    fn list_files(&self, with_grants: bool) -> BTreeSet<PathBuf> {
        let (mut files, mut pending, mut seen) = (BTreeSet::new(), vec![self], HashSet::new());
        while let Some(next) = pending.pop() {
            for item in &next.items {
                match item {
                    Dependency::File(path) => files.extend(users_files(path)),
                    Dependency::Copy(path, _) => drop(files.insert(path.clone())),
                    Dependency::Granted(granted) if with_grants => {
                        files.extend(granted.users_files().to_vec())
                    }
                    Dependency::Part(part) if seen.insert(Arc::as_ptr(part)) => pending.push(part),
                    _ => {}
                }
            }
        }
        files
    }

    /// Whether the files that are used where they are have stayed as they were at `moment`.
    pub fn is_unchanged_since(&self, moment: SystemTime) -> bool {
        self.items.iter().all(|item| match item {
            Dependency::Value(_) | Dependency::Copy(..) => true,
            Dependency::File(path) => WalkDir::new(path).into_iter().all(|item| {
                let file = item.ok().and_then(|item| fs::metadata(item.path()).ok());
                file.is_some_and(|file| changed_at(&file) <= moment)
            }),
            Dependency::Granted(granted) => granted.listing().is_some_and(|it| it.latest <= moment),
            Dependency::Part(part) | Dependency::Local(part) => part.is_unchanged_since(moment),
        })
    }
}

/// A package manager keeps it, so size and time tell whether it has changed.
fn is_installed(path: &Path) -> bool {
    const FOLDERS: [&str; 6] = [
        "/usr/bin",
        "/usr/include",
        "/usr/lib",
        "/usr/lib64",
        "/bin",
        "/nix/store",
    ];
    FOLDERS.iter().any(|folder| path.starts_with(folder))
}

fn walk(root: &Path) -> walkdir::IntoIter {
    WalkDir::new(root).sort_by_file_name().into_iter()
}

/// `path` itself, unless it is a folder.
fn users_files(path: &Path) -> Vec<PathBuf> {
    match path.is_dir() {
        true => walk(path)
            .filter_map(|it| users_file(path, &it.ok()?))
            .collect(),
        false => vec![path.to_owned()],
    }
}

/// Clutter varies between checkouts, and so do modes, links and empty folders.
fn users_file(root: &Path, item: &DirEntry) -> Option<PathBuf> {
    let mut names = item.path().strip_prefix(root).ok()?.iter();
    let is_clutter = names.any(|name| is_clutter(&name.to_string_lossy()));
    (!is_clutter && item.path().is_file()).then(|| item.path().to_owned())
}

/// All of an item but its content and its times.
fn outline(root: &Path, item: &DirEntry) -> Key {
    let mode = fs::metadata(item.path()).map(|it| it.mode()).ok();
    let link = item.path_is_symlink().then(|| item.path().read_link().ok());
    Key::of((item.path().strip_prefix(root).ok(), mode, link))
}

fn contents(path: &Path, scope: KeyScope) -> Key {
    if scope == KeyScope::AnyMachine {
        return named_contents(path, &users_files(path));
    }
    let whole = |it: DirEntry| (outline(path, &it), Key::of_file(it.path()).ok());
    Key::of(walk(path).flatten().map(whole).collect::<Vec<_>>())
}

fn named_contents(root: &Path, files: &[PathBuf]) -> Key {
    let named = |file: &PathBuf| Key::of((file.strip_prefix(root).ok(), Key::of_file(file).ok()));
    Key::of(files.iter().map(named).collect::<Vec<_>>())
}

/// A grant may be too large to read through on every run, so sizes and times stand for it.
#[derive(Debug)]
struct GrantedFiles {
    root: PathBuf,
    except: Vec<PathBuf>,
    listing: OnceLock<Option<GrantListing>>,
}

#[derive(Debug)]
struct GrantListing {
    key: Key,
    users_files: Vec<PathBuf>,
    /// When a file last changed.
    latest: SystemTime,
}

impl GrantedFiles {
    /// `None` if there are too many to keep track of.
    fn listing(&self) -> Option<&GrantListing> {
        self.listing.get_or_init(|| self.list()).as_ref()
    }

    fn list(&self) -> Option<GrantListing> {
        let (mut parts, mut users_files) = (Vec::new(), Vec::new());
        let mut latest = SystemTime::UNIX_EPOCH;
        let is_wanted = |item: &DirEntry| !self.except.iter().any(|it| it == item.path());
        for item in walk(&self.root).filter_entry(is_wanted).flatten() {
            if parts.len() == MOST_GRANTED {
                return None;
            }
            let file = fs::metadata(item.path()).ok().filter(|it| it.is_file());
            let stamp = file.map(|file| (file.len(), changed_at(&file)));
            latest = stamp.map_or(latest, |(_, changed)| latest.max(changed));
            parts.push((outline(&self.root, &item), stamp));
            users_files.extend(users_file(&self.root, &item));
        }
        Some(GrantListing {
            key: Key::of((&self.root, parts)),
            users_files,
            latest,
        })
    }

    fn users_files(&self) -> &[PathBuf] {
        self.listing().map_or(&[], |it| &it.users_files)
    }

    fn key(&self, scope: KeyScope) -> Key {
        match (scope, self.listing()) {
            (KeyScope::AnyMachine, _) => named_contents(&self.root, self.users_files()),
            (KeyScope::ThisMachine, Some(listing)) => listing.key,
            (KeyScope::ThisMachine, None) => Key::of(SystemTime::now()),
        }
    }
}
