//! Gathers the files of one program into memory.
//!
//! The build is keyed by these bytes and made from these bytes, so a file that is saved
//! again meanwhile cannot put a wrong binary in the cache. They are also all that the
//! compiler gets to see of the user's files, but for libraries that are read where they are.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

use walkdir::WalkDir;

use super::load::{Owner, load, load_verbatim, name_of};
use super::{BuildError, node_modules};
use crate::exec::Secrets;
use crate::files::dependencies::Dependencies;
use crate::files::digest::Key;
use crate::files::{is_clutter, is_within};
use crate::language::Language;
use crate::problem::units::{MIB, show_size};
use crate::problem::{Content, Fault, Source, order};

const MAX_FILES: usize = 10_000;
const MAX_BYTES: u64 = 256 * MIB;

/// A program's files, under the paths that they have on disk.
pub(super) struct SourceTree<'a> {
    pub source: &'a Source,
    pub is_jury: bool,
    pub owner: Owner,
    /// The canonical folder of the source, or the source itself if it is a folder.
    pub folder: PathBuf,
    pub files: BTreeMap<PathBuf, Vec<u8>>,
    /// The files that are the program itself, and not merely imported.
    pub own: Vec<PathBuf>,
    /// The files that the problem added.
    pub extras: Vec<PathBuf>,
    /// The size of all that has been read.
    pub bytes: u64,
    /// Files keep their encoding and line ends, because a build tool may check their digests.
    pub is_verbatim: bool,
    pub withheld: Vec<Withheld>,
    /// Files that the compiler reads where they are.
    pub in_place: BTreeMap<PathBuf, Vec<u8>>,
    /// The files that each file names.
    pub imports: BTreeMap<PathBuf, BTreeSet<PathBuf>>,
    pub search_path: Vec<SearchedFolder>,
    /// The folders from which the search for an imported file began.
    pub imported_from: BTreeSet<PathBuf>,
    /// The choices that were made, to be shown beside a failure.
    pub notes: Vec<String>,
    /// Each file that was read, and the key of its content.
    read: Vec<(PathBuf, Key)>,
}

/// A file that a source names, and may not have.
#[derive(Debug, Clone, Hash)]
pub(super) struct Withheld {
    pub file: PathBuf,
    /// The searched folder that it was found in, if the toolchain would list that where it is.
    pub listed_in: Option<PathBuf>,
    /// No flag grants it.
    pub is_secret: bool,
}

/// A folder in which the toolchain is told to look for imported files.
#[derive(Clone, Hash)]
pub(super) struct SearchedFolder {
    pub path: PathBuf,
    /// It is read where it is. Otherwise the program gets copies of the files that it names.
    pub is_in_place: bool,
    /// The environment variable that lists it for the toolchain.
    pub variable: Option<String>,
}

impl SearchedFolder {
    /// One among the program's own files, which no variable lists.
    pub fn copied(path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            is_in_place: false,
            variable: None,
        }
    }
}

impl<'a> SourceTree<'a> {
    /// With no files yet.
    pub fn empty(source: &'a Source, folder: &Path, is_jury: bool) -> Self {
        Self {
            source,
            is_jury,
            owner: Owner::of(source, is_jury),
            folder: folder.to_owned(),
            files: BTreeMap::new(),
            own: Vec::new(),
            extras: Vec::new(),
            bytes: 0,
            is_verbatim: false,
            withheld: Vec::new(),
            in_place: BTreeMap::new(),
            imports: BTreeMap::new(),
            search_path: Vec::new(),
            imported_from: BTreeSet::new(),
            notes: Vec::new(),
            read: Vec::new(),
        }
    }

    /// Reads the source file, or every file of the source folder but the expected outputs.
    /// A problem's own program, which `is_jury`, gets those too.
    pub fn read(source: &'a Source, secrets: &Secrets, is_jury: bool) -> Result<Self, BuildError> {
        let owner = Owner::of(source, is_jury);
        let failed = |error| owner.unreadable(&source.path, &error);
        let path = fs::canonicalize(&source.path).map_err(failed)?;
        let parent = path.parent().filter(|_| !path.is_dir());
        let mut tree = Self::empty(source, parent.unwrap_or(&path), is_jury);
        // Only a package's program has its links to folders followed.
        let follows = !source.reach.is_empty();
        let is_in_reach = |item: &walkdir::DirEntry| {
            let covered = || fs::canonicalize(item.path()).is_ok_and(|it| source.reach.covers(&it));
            !follows || !item.path_is_symlink() || covered()
        };
        let wanted = |item: &walkdir::DirEntry| {
            let is_set_aside = source
                .set_aside
                .iter()
                .any(|it| path.join(it) == item.path());
            item.depth() == 0 || (!is_passed_over(item) && !is_set_aside && is_in_reach(item))
        };
        let items = WalkDir::new(&path)
            .follow_links(follows)
            .sort_by_file_name()
            .into_iter();
        let mut folders = 0;
        for item in items.filter_entry(wanted) {
            // An editor's lock is a hidden link that leads nowhere.
            let name = item.as_ref().err().and_then(|it| it.path()?.file_name());
            if follows && name.is_some_and(|it| is_clutter(&it.to_string_lossy())) {
                continue;
            }
            let item = item.map_err(|error| {
                let place = error.path().unwrap_or(&path).to_owned();
                let error = error.into_io_error().unwrap_or(io::ErrorKind::Other.into());
                owner.unreadable(&place, &error)
            })?;
            let is_answer = || !is_jury && secrets.is_answer(item.path(), &tree.folder);
            if item.file_type().is_dir() {
                folders += 1;
                if folders >= MAX_FILES / 2 {
                    return Err(tree.too_large());
                }
            } else if item.depth() == 0 {
                if owner == Owner::Student && is_answer() {
                    let message =
                        format!("{} is a link to an expected output", name_of(&source.path));
                    return Err(BuildError::Compile(message));
                }
                // A link keeps its own name, by which its language was chosen.
                let name = source.path.file_name().unwrap_or_default();
                tree.add_own(tree.folder.join(name), &source.path)?;
            } else if item.path().is_file() && (follows || tree.is_confined(item.path())) {
                match is_answer() {
                    true => tree.withheld.push(Withheld {
                        file: item.into_path(),
                        listed_in: None,
                        is_secret: true,
                    }),
                    false if node_modules::holds(item.path(), &path) => {
                        tree.add(item.path().to_owned(), item.path(), owner)?
                    }
                    false => tree.add_own(item.path().to_owned(), item.path())?,
                }
            }
        }
        Ok(tree)
    }

    pub fn all_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.keys().chain(self.in_place.keys())
    }

    /// The files that have been read, in an order that does not depend on where they lie,
    /// and what the package adds to them.
    pub fn dependencies(&self) -> Dependencies {
        let mut read: Vec<_> = self.read.iter().collect();
        order::sort_by_key(&mut read, |(path, key)| (path.file_name(), key.hex()));
        let add = |all: Dependencies, (path, key): &(PathBuf, Key)| {
            all.value(path.file_name()).copy(path, *key)
        };
        let build = &self.source.build;
        let mut texts: Vec<_> = build.extras.iter().collect();
        texts.retain(|it| matches!(it.content, Content::Text(_)));
        let added = Dependencies::on((&self.source.entry, texts, &build.flags, &build.constants));
        let added = added.value((
            &build.judge,
            &build.file_names,
            &build.preambles,
            &build.env,
        ));
        read.into_iter().fold(added, add)
    }

    pub fn is_confined(&self, path: &Path) -> bool {
        (self.source.confine.as_ref()).is_none_or(|folder| is_within(path, folder))
    }

    fn add_own(&mut self, name: PathBuf, from: &Path) -> Result<(), BuildError> {
        self.own.push(name.clone());
        self.add(name, from, self.owner)
    }

    pub fn add(&mut self, name: PathBuf, from: &Path, owner: Owner) -> Result<(), BuildError> {
        let bytes = self.load(from, owner)?;
        self.files.insert(name, bytes);
        Ok(())
    }

    pub fn load(&mut self, from: &Path, owner: Owner) -> Result<Vec<u8>, BuildError> {
        let load = if self.is_verbatim {
            load_verbatim
        } else {
            load
        };
        let bytes = load(from, MAX_BYTES.saturating_sub(self.bytes), owner)?;
        let bytes = bytes.filter(|_| self.files.len() < MAX_FILES);
        let bytes = bytes.ok_or_else(|| self.too_large())?;
        self.bytes += bytes.len() as u64;
        self.read.push((from.to_owned(), Key::of(&bytes)));
        Ok(bytes)
    }

    fn too_large(&self) -> BuildError {
        let (folders, most) = (MAX_FILES / 2, show_size(MAX_BYTES));
        let cause = format!("its sources exceed {MAX_FILES} files, {folders} folders or {most}");
        if self.owner == Owner::Student || !self.source.path.is_dir() {
            return BuildError::Compile(cause);
        }
        let help = "name the source file, not a folder above it";
        Fault::at(&self.source.path, cause).help(help).into()
    }

    /// The error for a folder with nothing to build.
    pub fn no_source(&self) -> BuildError {
        let cause = "it holds no source in a known language";
        match self.owner {
            Owner::Student => BuildError::Compile(format!("{cause} that can be read")),
            Owner::User => {
                (Fault::at(&self.folder, cause).help("name the source file itself")).into()
            }
        }
    }

    /// Adds the package's files for `language`; for a script, all of them.
    pub fn add_extras(&mut self, language: Option<&Language>) -> Result<(), BuildError> {
        let mut names = self.source.build.file_names.iter();
        if let Some((_, name)) = names.find(|(of, _)| language.is_some_and(|it| it.name == *of))
            && !self.source.path.is_dir()
            && let Some(bytes) = self.files.remove(&self.own[0])
        {
            self.own[0] = self.folder.join(name);
            self.files.insert(self.own[0].clone(), bytes);
        }
        for (of, lines) in &self.source.build.preambles {
            let sources = self
                .own
                .iter()
                .filter(|file| language.is_some_and(|it| it.name == *of && it.owns(file)));
            for file in sources {
                self.files
                    .entry(file.clone())
                    .and_modify(|it| drop(it.splice(..0, lines.bytes())));
            }
        }
        for extra in &self.source.build.extras {
            if language.is_some_and(|language| !extra.languages.include(&language.name)) {
                continue;
            }
            let name = normalized(&self.folder.join(&extra.name));
            if extra.compile && !self.own.contains(&name) {
                self.own.push(name.clone());
            }
            self.extras.push(name.clone());
            match &extra.content {
                Content::File(path) => self.add(name, path, Owner::User)?,
                Content::Text(text) => drop(self.files.insert(name, text.clone().into_bytes())),
            }
        }
        Ok(())
    }

    pub fn text(&self, file: &Path) -> std::borrow::Cow<'_, str> {
        let bytes = self.files.get(file).or_else(|| self.in_place.get(file));
        String::from_utf8_lossy(bytes.map_or(&[], Vec::as_slice))
    }

    /// Whether `file` names `other`, itself or through further files.
    pub fn leads_to(&self, file: &Path, other: &Path) -> bool {
        let (mut pending, mut seen) = (vec![file], BTreeSet::new());
        while let Some(next) = pending.pop() {
            let named = self.imports.get(next).into_iter().flatten();
            pending.extend(named.map(PathBuf::as_path).filter(|&it| seen.insert(it)));
        }
        seen.contains(other)
    }

    /// The folders that hold the program, from its own outwards, as far as it may reach.
    pub fn enclosing_folders(&self) -> Vec<PathBuf> {
        let folders = self
            .folder
            .ancestors()
            .take_while(|it| self.is_confined(it));
        folders.map(Path::to_owned).collect()
    }
}

/// Clutter, Python environments, and the folders into which build tools write.
pub(crate) fn is_passed_over(item: &walkdir::DirEntry) -> bool {
    let has = |name| item.path().join(name).is_file();
    let is_output = || match item.file_name().as_encoded_bytes() {
        b"target" => has("CACHEDIR.TAG") || item.path().with_file_name("Cargo.toml").is_file(),
        b"obj" => has("project.assets.json"),
        b"CMakeFiles" => true,
        _ => has("CACHEDIR.TAG") || has("pyvenv.cfg"),
    };
    is_clutter(&item.file_name().to_string_lossy()) || (item.file_type().is_dir() && is_output())
}

/// Without `.` and `..`.
pub(super) fn normalized(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(plain.pop()),
            Component::CurDir => {}
            other => plain.push(other),
        }
    }
    plain
}
