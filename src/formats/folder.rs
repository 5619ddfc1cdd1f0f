//! Lists folders for every reader: clutter is passed over, links are followed, and
//! loops are caught. Only a link costs a system call of its own.

use std::borrow::Cow;
use std::cell::Cell;
use std::ffi::OsString;
use std::fs::{self, FileType};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::files::{is_clutter, outputs};
use crate::problem::{Fault, order};

/// How deep folders may nest below the one that a walk starts from.
const MAX_DEPTH: usize = 100;
/// How many entries one walk may reach through links, which can multiply a small tree.
const MAX_LINKED_ENTRIES: usize = 1_000_000;

/// A folder and its entries, in the order of their bytes.
pub(super) struct Folder {
    /// The way that the walk came.
    pub path: PathBuf,
    /// The same without links.
    pub real: PathBuf,
    pub entries: Vec<FolderEntry>,
    depth: usize,
    /// The real folders in which a link was followed to get here.
    jumps: Vec<PathBuf>,
    linked_entries: Rc<Cell<usize>>,
}

pub(super) struct FolderEntry {
    pub file_name: OsString,
    pub kind: EntryKind,
    /// Where it leads, if it is a link that leads somewhere.
    pub target: Option<PathBuf>,
}

pub(super) enum EntryKind {
    File,
    Folder,
    /// A FIFO, a socket or a device.
    Special,
    /// A link that leads nowhere.
    Broken(io::Error),
}

impl FolderEntry {
    pub fn name(&self) -> Cow<'_, str> {
        self.file_name.to_string_lossy()
    }

    pub fn is_folder(&self) -> bool {
        matches!(self.kind, EntryKind::Folder)
    }

    pub fn is_file(&self) -> bool {
        matches!(self.kind, EntryKind::File)
    }

    fn read(item: &fs::DirEntry) -> io::Result<Self> {
        let kind_of = |found: FileType| match found {
            _ if found.is_file() => EntryKind::File,
            _ if found.is_dir() => EntryKind::Folder,
            _ => EntryKind::Special,
        };
        let follow = || {
            let target = fs::canonicalize(item.path())?;
            Ok((kind_of(fs::metadata(&target)?.file_type()), Some(target)))
        };
        let (kind, target) = match item.file_type()? {
            link if link.is_symlink() => {
                follow().unwrap_or_else(|why| (EntryKind::Broken(why), None))
            }
            other => (kind_of(other), None),
        };
        Ok(Self {
            file_name: item.file_name(),
            kind,
            target,
        })
    }
}

impl Folder {
    /// Starts a walk.
    pub fn open(path: &Path) -> Result<Self, Fault> {
        Ok(Self {
            path: path.to_owned(),
            real: fs::canonicalize(path).map_err(|error| Fault::io("read", path, &error))?,
            entries: list(path)?,
            depth: 0,
            jumps: Vec::new(),
            linked_entries: Rc::default(),
        })
    }

    /// Goes on into `entry`, one of its folders.
    pub fn enter(&self, entry: &FolderEntry) -> Result<Self, Fault> {
        let path = self.path_of(entry);
        if self.loops(entry) {
            let fault = Fault::at(&path, "this symbolic link loops back to a folder above it");
            return Err(fault.help("remove the link"));
        }
        if self.depth == MAX_DEPTH {
            let cause = format!("it is nested more than {MAX_DEPTH} folders deep");
            return Err(Fault::at(&path, cause).help("move it up"));
        }
        let mut jumps = self.jumps.clone();
        jumps.extend(entry.target.is_some().then(|| self.real.clone()));
        let reached = self.linked_entries.get();
        if let Some(first) = jumps.first().filter(|_| reached > MAX_LINKED_ENTRIES) {
            let cause = format!("its symbolic links lead to over {MAX_LINKED_ENTRIES} files");
            return Err(Fault::at(first, cause).help("remove the links that repeat a folder"));
        }
        let entries = list(&path)?;
        if !jumps.is_empty() {
            self.linked_entries.set(reached + entries.len() + 1);
        }
        Ok(Self {
            path,
            real: self.real_path_of(entry),
            entries,
            depth: self.depth + 1,
            jumps,
            linked_entries: self.linked_entries.clone(),
        })
    }

    /// `entry` is a link to a folder that the walk is inside of.
    pub fn loops(&self, entry: &FolderEntry) -> bool {
        let mut inside = self.jumps.iter().chain([&self.real]);
        let target = entry.target.as_ref();
        target.is_some_and(|target| inside.any(|folder| folder.starts_with(target)))
    }

    pub fn path_of(&self, entry: &FolderEntry) -> PathBuf {
        // `join` would leave spare capacity in each of very many paths.
        let length = self.path.as_os_str().len() + 1 + entry.file_name.len();
        let mut path = PathBuf::with_capacity(length);
        path.extend([self.path.as_os_str(), &entry.file_name]);
        path
    }

    /// The canonical path of `entry`.
    pub fn real_path_of(&self, entry: &FolderEntry) -> PathBuf {
        let target = entry.target.clone();
        target.unwrap_or_else(|| self.real.join(&entry.file_name))
    }

    pub fn get(&self, name: &str) -> Option<&FolderEntry> {
        let order = |entry: &FolderEntry| entry.file_name.as_os_str().cmp(name.as_ref());
        Some(&self.entries[self.entries.binary_search_by(order).ok()?])
    }

    pub fn has_folder(&self, name: &str) -> bool {
        self.get(name).is_some_and(FolderEntry::is_folder)
    }

    /// Makes sure that `entry` is a file or a folder.
    pub fn check(&self, entry: &FolderEntry) -> Result<(), Fault> {
        let (cause, help) = match &entry.kind {
            EntryKind::File | EntryKind::Folder => return Ok(()),
            EntryKind::Special => (
                "it is not a regular file, but a FIFO, a socket or a device",
                "replace it with a file, or remove it",
            ),
            EntryKind::Broken(error) if error.kind() == io::ErrorKind::NotFound => (
                "it is a dangling symbolic link",
                "restore what it points to, or remove it",
            ),
            EntryKind::Broken(error) => {
                return Err(Fault::io("follow", &self.path_of(entry), error));
            }
        };
        Err(Fault::at(&self.path_of(entry), cause).help(help))
    }
}

fn list(path: &Path) -> Result<Vec<FolderEntry>, Fault> {
    let read = || {
        let mut entries = Vec::new();
        for item in fs::read_dir(path)? {
            let item = item?;
            if !is_clutter(&item.file_name().to_string_lossy()) {
                entries.push(FolderEntry::read(&item)?);
            }
        }
        entries.retain(|it| !(it.is_folder() && outputs::is_marked(&path.join(&it.file_name))));
        order::sort_by(&mut entries, |a, b| a.file_name.cmp(&b.file_name));
        Ok(entries)
    };
    read().map_err(|error| Fault::io("read", path, &error))
}
