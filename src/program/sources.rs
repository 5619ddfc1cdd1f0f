//! A program's files as they are laid out for its build.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use super::load::name_of;
use super::start::Start;
use super::tree::{SearchedFolder, SourceTree, Withheld};
use crate::files::MAX_NAME_BYTES;

/// The longest path within a program. It leaves room for the cache's own path before it.
pub(super) const MAX_PATH_BYTES: usize = 1024;
/// Of all paths together, which must fit on the compiler's command line.
const MAX_TOTAL_BYTES: usize = 1 << 20;

/// A program's files, ready to be written out anywhere.
#[derive(Clone, Default, Hash)]
pub(super) struct Sources {
    pub files: BTreeMap<PathBuf, Vec<u8>>,
    in_place: BTreeMap<PathBuf, Vec<u8>>,
    /// The source's own folder among `files`; the next two are relative to it.
    pub folder: PathBuf,
    pub main: PathBuf,
    pub compiled: Vec<PathBuf>,
    /// The path of a folder that is not read in place is among `files`.
    search_path: Vec<SearchedFolder>,
    pub class: String,
    /// The package has it run in a copy of its folder.
    pub uses_workdir: bool,
    pub withheld: Vec<Withheld>,
    pub notes: Vec<String>,
}

impl Sources {
    /// Makes all paths relative. The error is a compile error.
    pub fn new(mut tree: SourceTree, start: Start) -> Result<Self, String> {
        let build = &tree.source.build;
        (tree.files.values_mut()).for_each(|bytes| build.replace_constants(bytes));
        let mut top = tree.folder.clone();
        let copied = tree.search_path.iter().filter(|it| !it.is_in_place);
        for path in tree.files.keys().chain(copied.map(|it| &it.path)) {
            while !path.starts_with(&top) && top.pop() {}
        }
        let from = |base: &Path, path: &Path| path.strip_prefix(base).unwrap_or(path).to_owned();
        let mut files = BTreeMap::new();
        files.extend((tree.files.into_iter()).map(|(path, bytes)| (from(&top, &path), bytes)));
        check_paths(&files)?;
        for folder in tree.search_path.iter_mut().filter(|it| !it.is_in_place) {
            folder.path = from(&top, &folder.path);
        }
        let compiled = start.compiled.iter().map(|it| from(&tree.folder, it));
        Ok(Self {
            uses_workdir: tree.source.build.uses_workdir && files.len() > 1,
            files,
            in_place: tree.in_place,
            folder: from(&top, &tree.folder),
            main: from(&tree.folder, &start.main),
            compiled: compiled.collect(),
            search_path: tree.search_path,
            class: start.class,
            withheld: tree.withheld,
            notes: tree.notes,
        })
    }

    /// Some of its files are on the search path themselves, as jars are, and so are read as it runs.
    pub fn has_archives(&self) -> bool {
        (self.search_path.iter()).any(|it| self.files.contains_key(&it.path))
    }

    /// Its own files, and by their absolute paths those that are read where they are.
    pub fn all_files(&self) -> impl Iterator<Item = (&PathBuf, &Vec<u8>)> {
        self.files.iter().chain(&self.in_place)
    }

    /// With paths like those of [`Self::all_files`].
    pub fn searched_folders(&self) -> impl Iterator<Item = &Path> {
        self.search_path.iter().map(|it| &*it.path)
    }

    /// The libraries that are read where they are.
    pub fn libraries(&self) -> impl Iterator<Item = &PathBuf> {
        let in_place = self.search_path.iter().filter(|it| it.is_in_place);
        in_place.map(|it| &it.path)
    }

    /// The searched folders that no variable lists, once the files are in `root/src`.
    pub fn include_dirs(&self, root: &Path) -> Vec<PathBuf> {
        let folders = self.search_path.iter().filter(|it| it.variable.is_none());
        folders.map(|it| root.join("src").join(&it.path)).collect()
    }

    /// All the searched folders, likewise, each after a colon.
    pub fn search_path(&self, root: &Path) -> OsString {
        let mut list = OsString::new();
        for folder in &self.search_path {
            list.push(":");
            list.push(root.join("src").join(&folder.path));
        }
        list
    }

    /// The variables that list searched folders, likewise.
    pub fn variables(&self, root: &Path) -> Vec<(String, String)> {
        variables(&self.search_path, &root.join("src"))
    }

    /// Writes the files under `root`, all executable, since any may be a script.
    pub fn write(&self, root: &Path) -> io::Result<()> {
        fs::create_dir_all(root.join(&self.folder))?;
        for (name, bytes) in &self.files {
            let path = root.join(name);
            fs::create_dir_all(path.parent().unwrap_or(root))?;
            fs::write(&path, bytes)?;
            fs::set_permissions(&path, fs::Permissions::from_mode(0o755))?;
        }
        Ok(())
    }

    /// The space that [`Self::write`] takes, in whole pages.
    pub fn size(&self) -> u64 {
        let sizes = self.files.values().map(|it| it.len() as u64);
        sizes.map(|size| size.next_multiple_of(4096)).sum()
    }

    pub fn file(&self, name: &str) -> Option<&[u8]> {
        self.files.get(&self.folder.join(name)).map(Vec::as_slice)
    }
}

/// Each variable that lists any of `folders`, with its value. Relative paths start from `base`.
pub(super) fn variables(folders: &[SearchedFolder], base: &Path) -> Vec<(String, String)> {
    let mut all: Vec<(String, String)> = Vec::new();
    for (folder, name) in folders
        .iter()
        .filter_map(|it| Some((it, it.variable.as_ref()?)))
    {
        let path = base.join(&folder.path).display().to_string();
        match all.iter_mut().find(|(known, _)| known == name) {
            Some((_, list)) => list.extend([":", &path]),
            None => all.push((name.clone(), path)),
        }
    }
    all
}

/// Whether files can be made under these names, which may come from the text of a source.
fn check_paths(files: &BTreeMap<PathBuf, Vec<u8>>) -> Result<(), String> {
    let mut total = 0;
    for path in files.keys() {
        let length = path.as_os_str().len();
        total += length;
        if length > MAX_PATH_BYTES || path.iter().any(|part| part.len() > MAX_NAME_BYTES) {
            return Err(format!(
                "the name or the path of {} is too long",
                name_of(path)
            ));
        }
        if let Some(both) = path.ancestors().skip(1).find(|it| files.contains_key(*it)) {
            return Err(format!(
                "{} would have to be both a file and a folder",
                name_of(both)
            ));
        }
    }
    match total > MAX_TOTAL_BYTES {
        true => Err("the names of its files are too long in all".to_owned()),
        false => Ok(()),
    }
}
