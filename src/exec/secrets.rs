//! What no program may read, by whatever name it is reached.

use std::collections::{HashMap, HashSet};
use std::fs::{self, Metadata};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

/// A file's device and inode, which all its names share.
type FileId = (u64, u64);

fn id(file: &Metadata) -> FileId {
    (file.dev(), file.ino())
}

/// What no grant covers: expected outputs, other solutions, the cache.
#[derive(Debug, Default)]
pub(crate) struct Secrets {
    pub(super) paths: PathSet,
    answers: HashSet<FileId>,
    /// An expected output has a hard link that is not among `paths`.
    has_unknown_names: bool,
    cache: Option<PathBuf>,
}

impl Secrets {
    /// `hidden` are canonical. An answer that is no link costs one system call.
    pub fn new(answers: &[&Path], hidden: Vec<PathBuf>, cache: Option<&Path>) -> Self {
        let (mut paths, mut folders) = (hidden, RealFolders::default());
        let mut ids = HashSet::with_capacity(answers.len());
        let mut hard_linked: HashMap<FileId, (u64, HashSet<PathBuf>)> = HashMap::new();
        for answer in answers {
            let (path, file) = folders.resolve(answer);
            if let Some(file) = file {
                ids.insert(id(&file));
                if file.nlink() > 1 {
                    let (count, names) = hard_linked.entry(id(&file)).or_default();
                    *count = file.nlink();
                    names.insert(path.clone());
                }
            }
            paths.push(path);
        }
        let cache = cache.map(|cache| folders.resolve(cache).0);
        paths.extend(cache.clone());
        let mut hard_linked = hard_linked.values();
        Self {
            paths: PathSet::new(paths),
            answers: ids,
            has_unknown_names: hard_linked.any(|(count, names)| *count > names.len() as u64),
            cache,
        }
    }

    /// Whether this canonical path is itself a secret.
    pub fn contains(&self, path: &Path) -> bool {
        self.paths.contains(path)
    }

    /// Whether any secret is at or beneath this canonical path.
    pub fn are_in(&self, path: &Path) -> bool {
        self.contains(path)
            || self.paths.lie_beneath(path)
            || !self.hard_links_in(path).0.is_empty()
    }

    /// Whether `file`, which a program in `folder` has or names, is an expected output. The cache
    /// holds the generated ones, so all of it counts, unless the program was unpacked there.
    pub fn is_answer(&self, file: &Path, folder: &Path) -> bool {
        let is_cached = |cache: &PathBuf| {
            let top = |path: &Path| Some(path.strip_prefix(cache).ok()?.iter().next()?.to_owned());
            let of_file = fs::canonicalize(file).ok().and_then(|real| top(&real));
            of_file.is_some() && of_file != top(folder)
        };
        fs::metadata(file).is_ok_and(|file| self.answers.contains(&id(&file)))
            || self.cache.as_ref().is_some_and(is_cached)
    }

    /// The names that expected outputs have at or beneath this canonical path. It is searched
    /// only if one of them is known to have a further name somewhere.
    pub(super) fn hard_links_in(&self, path: &Path) -> PathSet {
        if !self.has_unknown_names {
            return PathSet::default();
        }
        let is_searched = |item: &walkdir::DirEntry| {
            !self.contains(item.path()) && !["/proc", "/sys"].map(Path::new).contains(&item.path())
        };
        let is_answer = |item: &walkdir::DirEntry| {
            item.file_type().is_file()
                && (item.metadata()).is_ok_and(|file| self.answers.contains(&id(&file)))
        };
        let items = WalkDir::new(path).into_iter().filter_entry(is_searched);
        let found = items.flatten().filter(is_answer);
        PathSet::new(found.map(walkdir::DirEntry::into_path).collect())
    }
}

/// Follows links, and looks at each folder on the way only once.
#[derive(Default)]
struct RealFolders<'a>(HashMap<&'a Path, PathBuf>);

impl<'a> RealFolders<'a> {
    /// Where `path` leads, or would lead if it were made, and what is there.
    fn resolve(&mut self, path: &'a Path) -> (PathBuf, Option<Metadata>) {
        let file = fs::symlink_metadata(path).ok();
        let is_link = file.as_ref().is_some_and(Metadata::is_symlink);
        let parent = path.parent().filter(|_| !is_link && path.is_absolute());
        let Some((parent, name)) = parent.zip(path.file_name()) else {
            let real = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
            return (real, fs::metadata(path).ok());
        };
        if let Some(real) = self.0.get(parent) {
            return (real.join(name), file);
        }
        let (real, _) = self.resolve(parent);
        (self.0.entry(parent).or_insert(real).join(name), file)
    }
}

/// Canonical paths, sorted by their bytes.
#[derive(Debug, Default)]
pub(super) struct PathSet(Vec<Box<[u8]>>);

impl PathSet {
    fn new(paths: Vec<PathBuf>) -> Self {
        let mut paths: Vec<Box<[u8]>> = paths.iter().map(|path| bytes(path).into()).collect();
        paths.sort_unstable();
        Self(paths)
    }

    pub fn contains(&self, path: &Path) -> bool {
        let order = |secret: &[u8]| secret.cmp(bytes(path));
        self.0.binary_search_by(|secret| order(secret)).is_ok()
    }

    pub fn lie_beneath(&self, folder: &Path) -> bool {
        let folder = folder.join("");
        let first = self.0.partition_point(|secret| **secret < *bytes(&folder));
        let next = self.0.get(first);
        next.is_some_and(|secret| secret.starts_with(bytes(&folder)))
    }
}

fn bytes(path: &Path) -> &[u8] {
    path.as_os_str().as_encoded_bytes()
}
