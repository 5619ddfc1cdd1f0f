//! Gathers all the files of one program into memory.
//!
//! The build is keyed by these bytes and made from these bytes, so a file that is saved
//! again meanwhile cannot put a wrong binary in the cache. They are also all that the
//! compiler gets to see of the user's files.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};

use walkdir::WalkDir;

use super::java::Classes;
use super::load::{Owner, load, name_of};
use super::{BuildError, imports};
use crate::exec::Secrets;
use crate::files::dependencies::Dependencies;
use crate::files::digest::Key;
use crate::files::{is_clutter, is_within};
use crate::language::{Imports, Language};
use crate::problem::units::{MIB, show_size};
use crate::problem::{Content, Fault, Source, order};

const MAX_FILES: usize = 10_000;
const MAX_BYTES: u64 = 256 * MIB;
/// The longest path within a program. It leaves room for the cache's own path before it.
pub(super) const MAX_PATH_BYTES: usize = 1024;
/// Of all paths together, which must fit on the compiler's command line.
const MAX_NAME_BYTES: usize = 1 << 20;

/// A file that a program names.
pub(super) struct Import<'a> {
    /// Canonical.
    pub file: &'a Path,
    /// The program's own folder.
    pub by: &'a Path,
    /// It is code, where such code usually is.
    pub is_ordinary: bool,
    /// It is in the folder of the student whose program this is.
    pub is_students: bool,
}

/// A program's files, under the paths that they have on disk.
pub(super) struct SourceTree<'a> {
    source: &'a Source,
    owner: Owner,
    /// The canonical folder of the source, or the source itself if it is a folder.
    pub folder: PathBuf,
    files: BTreeMap<PathBuf, Vec<u8>>,
    /// The files that are the program itself, and not merely imported.
    pub own: Vec<PathBuf>,
    /// The size of all that has been read.
    pub bytes: u64,
    withheld: Option<PathBuf>,
    /// Files that the compiler reads where they are.
    in_place: BTreeMap<PathBuf, Vec<u8>>,
    /// Each file that was read, and the key of its content.
    read: Vec<(PathBuf, Key)>,
}

/// A program's files, ready to be written out anywhere.
#[derive(Hash)]
pub(super) struct Sources {
    files: BTreeMap<PathBuf, Vec<u8>>,
    in_place: BTreeMap<PathBuf, Vec<u8>>,
    /// The source's own folder among `files`; the next two are relative to it.
    pub folder: PathBuf,
    pub main: PathBuf,
    pub compiled: Vec<PathBuf>,
    pub include_dirs: Vec<PathBuf>,
    pub class: String,
    /// A file that the source names, and may not have.
    pub withheld: Option<PathBuf>,
}

impl<'a> SourceTree<'a> {
    /// Reads the source file, or every file of the source folder but the expected outputs.
    /// A problem's own program, which `is_jury`, gets those too.
    pub fn read(source: &'a Source, secrets: &Secrets, is_jury: bool) -> Result<Self, BuildError> {
        let owner = match source.confine.is_some() && !is_jury {
            true => Owner::Student,
            false => Owner::User,
        };
        let failed = |error| owner.unreadable(&source.path, &error);
        let path = fs::canonicalize(&source.path).map_err(failed)?;
        let parent = path.parent().filter(|_| !path.is_dir());
        let mut tree = Self {
            source,
            owner,
            folder: parent.unwrap_or(&path).to_owned(),
            files: BTreeMap::new(),
            own: Vec::new(),
            bytes: 0,
            withheld: None,
            in_place: BTreeMap::new(),
            read: Vec::new(),
        };
        let wanted = |item: &walkdir::DirEntry| {
            item.depth() == 0 || !is_clutter(&item.file_name().to_string_lossy())
        };
        let items = WalkDir::new(&path).sort_by_file_name().into_iter();
        let mut folders = 0;
        for item in items.filter_entry(wanted) {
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
            } else if item.path().is_file() && tree.is_confined(item.path()) {
                match is_answer() {
                    true => drop(tree.withheld.get_or_insert(item.into_path())),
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
        read.into_iter().fold(added, add)
    }

    fn is_confined(&self, path: &Path) -> bool {
        (self.source.confine.as_ref()).is_none_or(|folder| is_within(path, folder))
    }

    fn add_own(&mut self, name: PathBuf, from: &Path) -> Result<(), BuildError> {
        self.own.push(name.clone());
        self.add(name, from, self.owner)
    }

    fn add(&mut self, name: PathBuf, from: &Path, owner: Owner) -> Result<(), BuildError> {
        let bytes = self.load(from, owner)?;
        self.files.insert(name, bytes);
        Ok(())
    }

    fn load(&mut self, from: &Path, owner: Owner) -> Result<Vec<u8>, BuildError> {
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
        for extra in &self.source.build.extras {
            if language.is_some_and(|language| !extra.languages.include(&language.name)) {
                continue;
            }
            let name = normalized(&self.folder.join(&extra.name));
            if extra.compile && !self.own.contains(&name) {
                self.own.push(name.clone());
            }
            match &extra.content {
                Content::File(path) => self.add(name, path, Owner::User)?,
                Content::Text(text) => drop(self.files.insert(name, text.clone().into_bytes())),
            }
        }
        Ok(())
    }

    /// Adds the files that the sources import, where `may_have` allows. Those that are named
    /// by an absolute path, or found through an `-I` flag or in `searched`, are only noted.
    pub fn add_imports(
        &mut self,
        language: &Language,
        searched: Vec<PathBuf>,
        may_have: &dyn Fn(&Import) -> bool,
    ) -> Result<(), BuildError> {
        let include_dirs = self.include_dirs(language);
        let package_flags = self.source.build.flags.iter().flat_map(|(_, flags)| flags);
        let own_flags = language.flags.iter().chain(&language.compile);
        let mut flagged = imports::header_folders(package_flags.chain(own_flags));
        flagged.extend(searched);
        let kind = language.imports;
        let mut pending: Vec<_> = self.files.clone().into_iter().collect();
        // Only C's order of search is simple enough to stop at the first.
        let most_found = if kind == Imports::C { 1 } else { usize::MAX };
        while let Some((file, bytes)) = pending.pop() {
            let near = [file.parent().unwrap_or(&self.folder), &self.folder].map(Path::to_owned);
            let is_in_place = [self.in_place.contains_key(&file), false];
            let places: Vec<_> = (near.iter().zip(is_in_place))
                .chain(include_dirs.iter().map(|folder| (folder, false)))
                .chain(flagged.iter().map(|folder| (folder, true)))
                .collect();
            for name in imports::named_files(kind, &file, &String::from_utf8_lossy(&bytes)) {
                let candidates = (places.iter())
                    .map(|&(folder, in_place)| (normalized(&folder.join(&name)), in_place));
                let found = candidates.filter(|(path, _)| {
                    self.files.contains_key(path) || imports::could_be_source(path)
                });
                for (path, in_place) in found.take(most_found).collect::<Vec<_>>() {
                    if self.files.contains_key(&path) || self.in_place.contains_key(&path) {
                        continue;
                    }
                    let in_place = in_place || name.is_absolute();
                    let real = fs::canonicalize(&path)
                        .map_err(|error| self.owner.unreadable(&path, &error))?;
                    let is_library = include_dirs
                        .iter()
                        .any(|folder| real.starts_with(folder) && !self.folder.starts_with(folder));
                    let is_code = imports::is_header(&real)
                        || (real.starts_with(&self.folder) && is_source(language, &real));
                    let is_ordinary =
                        !in_place && (is_library || (is_code && self.is_confined(&real)));
                    if !may_have(&Import {
                        file: &real,
                        by: &self.folder,
                        is_ordinary,
                        is_students: self.source.confine.is_some() && self.is_confined(&real),
                    }) {
                        self.withheld.get_or_insert(real);
                        continue;
                    }
                    let bytes = self.load(&real, self.owner)?;
                    match in_place {
                        true => self.in_place.insert(path.clone(), bytes.clone()),
                        false => self.files.insert(path.clone(), bytes.clone()),
                    };
                    pending.push((path, bytes));
                }
            }
        }
        Ok(())
    }

    fn include_dirs(&self, language: &Language) -> Vec<PathBuf> {
        let all = (self.source.build.include_dirs.iter()).chain(&language.include);
        all.flat_map(fs::canonicalize).collect()
    }

    /// Chooses the main file, and makes all paths relative. The error is a compile error.
    pub fn finish(mut self, language: Option<&Language>) -> Result<Sources, String> {
        for (name, value) in &self.source.build.constants {
            for bytes in self.files.values_mut() {
                if let Ok(text) = str::from_utf8(bytes) {
                    *bytes = text.replace(name, value).into_bytes();
                }
            }
        }
        let (mut compiled, mut include_dirs) = (Vec::new(), Vec::new());
        let (mut main, mut class) = (PathBuf::new(), String::new());
        if let Some(language) = language {
            let is_file = !self.source.path.is_dir();
            let own = self.own.iter().enumerate();
            compiled = own
                .filter(|&(index, file)| (is_file && index == 0) || language.owns(file))
                .map(|(_, file)| file.clone())
                .collect();
            if language.imports == Imports::Java {
                class = self.name_java_files(&mut compiled);
            } else if is_file
                && !language.owns(&compiled[0])
                && let Some(extension) = language.extensions.first()
            {
                // Compilers go by the extension too.
                let name = compiled[0].with_extension(extension);
                self.rename(&mut compiled[0], name);
            }
            if language.is_interpreted() || language.compiles_with("{main}") {
                main = self.main_among(&compiled, is_file)?;
            }
            include_dirs = self.include_dirs(language);
        }
        let mut top = self.folder.clone();
        for path in self.files.keys().chain(&include_dirs) {
            while !path.starts_with(&top) && top.pop() {}
        }
        let from = |base: &Path, path: &Path| path.strip_prefix(base).unwrap_or(path).to_owned();
        let all_from = |base, paths: &[PathBuf]| paths.iter().map(|it| from(base, it)).collect();
        let mut files = BTreeMap::new();
        files.extend((self.files.into_iter()).map(|(path, bytes)| (from(&top, &path), bytes)));
        check_paths(&files)?;
        Ok(Sources {
            files,
            in_place: self.in_place,
            folder: from(&top, &self.folder),
            main: from(&self.folder, &main),
            compiled: all_from(&self.folder, &compiled),
            include_dirs: all_from(&top, &include_dirs),
            class,
            withheld: self.withheld,
        })
    }

    fn main_among(&self, sources: &[PathBuf], is_file: bool) -> Result<PathBuf, String> {
        let stem = |file: &PathBuf| file.file_stem().unwrap_or_default().to_ascii_lowercase();
        let named = |wanted: &str| sources.iter().find(|file| stem(file) == wanted);
        let only = sources.first().filter(|_| is_file || sources.len() == 1);
        let usual = named("__main__").or_else(|| named("main")).or(only);
        let declared = self.source.entry.as_ref().map(|it| self.folder.join(it));
        let declared = declared.filter(|file| self.files.contains_key(file));
        let unclear = "it has several source files, and none is named `main`";
        declared.or(usual.cloned()).ok_or(unclear.to_owned())
    }

    /// Names each file after its public class, and returns the class to start, if any.
    fn name_java_files(&mut self, sources: &mut [PathBuf]) -> String {
        let mut mains = Vec::new();
        for file in sources {
            let classes = Classes::of(&String::from_utf8_lossy(&self.files[file]));
            let name = match classes.public {
                Some(public) => file.with_file_name(format!("{public}.java")),
                None => file.with_extension("java"),
            };
            self.rename(file, name);
            // A `main` outside any class is in one named after its file.
            let stem = file.file_stem().unwrap_or_default().display().to_string();
            mains.extend((classes.main).map(|name| if name.is_empty() { stem } else { name }));
        }
        let usual = mains.iter().find(|name| *name == "Main").or(mains.first());
        let chosen = self.source.entry.as_ref().or(usual);
        chosen.cloned().unwrap_or_default()
    }

    fn rename(&mut self, file: &mut PathBuf, name: PathBuf) {
        if let Some(bytes) = self.files.remove(file) {
            self.files.insert(name.clone(), bytes);
        }
        *file = name;
    }
}

/// Whether files can be made under these names, which may come from the text of a source.
fn check_paths(files: &BTreeMap<PathBuf, Vec<u8>>) -> Result<(), String> {
    const MAX_PART_BYTES: usize = 255;
    let mut total = 0;
    for path in files.keys() {
        let length = path.as_os_str().len();
        total += length;
        if length > MAX_PATH_BYTES || path.iter().any(|part| part.len() > MAX_PART_BYTES) {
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
    match total > MAX_NAME_BYTES {
        true => Err("the names of its files are too long in all".to_owned()),
        false => Ok(()),
    }
}

fn is_source(language: &Language, file: &Path) -> bool {
    let also: &[&str] = match language.imports {
        Imports::C => &["c", "cpp", "cc"],
        Imports::Python => &["py"],
        _ => &[],
    };
    let extension = file.extension().unwrap_or_default();
    language.owns(file) || also.iter().any(|known| extension == *known)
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

impl Sources {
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
