//! Adds to a program the files that it names, where it may have them.

mod access;
mod place;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use self::access::{Scope, is_source, may_have};
use self::place::{Place, Reason};
use super::environment::Environment;
use super::flags::header_folders;
use super::sources::MAX_PATH_BYTES;
use super::tree::{SearchedFolder, SourceTree, is_passed_over, normalized};
use super::{BuildError, imports, java, node_modules};
use crate::language::{Imports, Language, is_header};

/// A source can be written so that the paths to try multiply, and these keep them in bounds.
const MOST_LOOKUPS: usize = 2_000_000;
const MOST_ADDED_FOLDERS: usize = 32;
/// A library that is read in place is a dependency as a whole, so its imports need not all be known.
const MOST_NOTED_OF_LIBRARIES: usize = 500;

pub(super) struct LocalFiles<'a, 'source> {
    environment: &'a Environment,
    pub tree: &'a mut SourceTree<'source>,
    language: &'a Language,
    /// Searched after the folders of the sources.
    places: Vec<Place>,
}

impl<'a, 'source> LocalFiles<'a, 'source> {
    /// Also tells `tree` which folders the language searches.
    pub fn new(
        environment: &'a Environment,
        tree: &'a mut SourceTree<'source>,
        language: &'a Language,
    ) -> Self {
        let build = &tree.source.build;
        let mut files = Self {
            environment,
            tree,
            language,
            places: Vec::new(),
        };
        let included = build.include_dirs.iter().chain(&language.include);
        for folder in included.flat_map(fs::canonicalize) {
            files.search(folder, false, Reason::Included, files.module_variable());
        }
        let own_flags = build.flags.iter().flat_map(|(_, flags)| flags);
        let flags = own_flags.chain(&language.flags).chain(&build.user_flags);
        let flagged = header_folders(flags.chain(&language.compile));
        files.places.extend(flagged.into_iter().map(|folder| Place {
            folder,
            is_in_place: true,
            reason: Reason::Flag,
        }));
        for name in &language.include_variables {
            for folder in listed_in(name, language) {
                let is_in_place = !environment.sandboxed
                    || environment.is_granted(&folder)
                    || files.is_library(&folder);
                files.search(folder, is_in_place, Reason::Variable, Some(name));
            }
        }
        files
    }

    /// The variable through which the toolchain learns of folders, unless it does by flags.
    fn module_variable(&self) -> Option<&'a String> {
        let first = self.language.include_variables.first();
        first.filter(|_| !self.language.compiles_with("{includes}"))
    }

    fn search(&mut self, path: PathBuf, is_in_place: bool, reason: Reason, by: Option<&String>) {
        self.places.push(Place {
            folder: path.clone(),
            is_in_place,
            reason,
        });
        let is_known = |it: &SearchedFolder| it.path == path && it.variable.as_ref() == by;
        if !self.tree.search_path.iter().any(is_known) {
            self.tree.search_path.push(SearchedFolder {
                path,
                is_in_place,
                variable: by.cloned(),
            });
        }
    }

    fn is_library(&self, folder: &Path) -> bool {
        !self.tree.folder.starts_with(folder) && self.environment.is_library(folder)
    }

    /// Adds the files that those of the tree import. Those that are read in place are only noted.
    pub fn follow_imports(&mut self) -> Result<(), BuildError> {
        let kind = self.language.imports;
        // What else lies in a folder is data, and a Node package brings its own dependencies.
        let is_followed = |tree: &SourceTree, file: &PathBuf| {
            let is_code = is_source(self.language, file) || is_header(file);
            !node_modules::holds(file, &tree.folder)
                && (is_code || kind == Imports::C || tree.own.first() == Some(file))
        };
        let followed = |tree: &SourceTree| -> Vec<PathBuf> {
            let all = tree.all_files().filter(|it| is_followed(tree, it));
            all.cloned().collect()
        };
        let (mut pending, mut lookups) = (followed(self.tree), 0);
        // Only C's order of search is simple enough to stop at the first.
        let most_found = if kind == Imports::C { 1 } else { usize::MAX };
        while let Some(file) = pending.pop().filter(|_| lookups < MOST_LOOKUPS) {
            let text = self.tree.text(&file).into_owned();
            let is_in_place = self.tree.in_place.contains_key(&file);
            if !is_in_place && self.search_added_folders(&file, &text, &mut lookups) {
                pending = followed(self.tree);
                continue;
            }
            if kind == Imports::Javascript && !is_in_place {
                self.add_node_packages(&file, &text)?;
            }
            let root = (kind == Imports::Java).then(|| java::package_root(&file, &text));
            let near = file.parent().into_iter().chain(root.flatten());
            let mut places: Vec<_> = near.map(|it| Place::of_source(it, is_in_place)).collect();
            places.push(Place::of_source(&self.tree.folder, false));
            places.dedup_by(|a, b| a.folder == b.folder);
            places.extend(self.places.iter().cloned());
            let names = imports::named_files(kind, &file, &text).into_iter();
            for name in names.take(MOST_LOOKUPS.saturating_sub(lookups).div_ceil(places.len())) {
                lookups += places.len();
                let candidates = places
                    .iter()
                    .map(|it| (normalized(&it.folder.join(&name)), it));
                let found = candidates.filter(|(path, _)| {
                    self.tree.files.contains_key(path) || imports::could_be_source(path)
                });
                for (path, place) in found.take(most_found).collect::<Vec<_>>() {
                    let named = self.tree.imports.entry(file.clone()).or_default();
                    named.insert(path.clone());
                    pending.extend(self.import(path, place, name.is_absolute())?);
                }
            }
        }
        Ok(())
    }

    /// Searches the folders that a script adds to its own path too. Returns whether any is new.
    fn search_added_folders(&mut self, file: &Path, text: &str, lookups: &mut usize) -> bool {
        let named = imports::added_folders(self.language.imports, text);
        let known = self.places.len();
        *lookups += named.len();
        let from_workdir = !named.is_empty() && !imports::locates_itself(text);
        let workdir = from_workdir
            .then(std::env::current_dir)
            .and_then(Result::ok);
        for name in &named {
            for base in file.parent().into_iter().chain(workdir.as_deref()) {
                let folder = normalized(&base.join(name));
                let added = || self.places.iter().filter(|it| it.reason == Reason::Source);
                if !folder.is_dir()
                    || folder.as_os_str().len() > MAX_PATH_BYTES
                    || added().count() >= MOST_ADDED_FOLDERS
                    || added().any(|it| it.folder == folder)
                {
                    continue;
                }
                // It runs in another working folder, so it has to be told where the copies are.
                match from_workdir && name.is_relative() {
                    true => self.search(folder, false, Reason::Source, self.module_variable()),
                    false => self
                        .places
                        .push(Place::of_source(&folder, name.is_absolute())),
                }
            }
        }
        self.places.len() > known
    }

    /// Adds a file that was found in `place`, and returns what is new to the tree.
    fn import(
        &mut self,
        path: PathBuf,
        place: &Place,
        is_absolute: bool,
    ) -> Result<Vec<PathBuf>, BuildError> {
        if self.tree.files.contains_key(&path) || self.tree.in_place.contains_key(&path) {
            return Ok(Vec::new());
        }
        let real = self.real(&path)?;
        let is_in_place = place.is_in_place || is_absolute;
        let is_ordinary = match is_in_place {
            true => self
                .scope()
                .lies_in(&real, Reason::Variable)
                .any(|it| it.is_in_place),
            false => self.scope().is_ordinary(&real, place),
        };
        let is_enough = is_ordinary && self.tree.in_place.len() >= MOST_NOTED_OF_LIBRARIES;
        if is_in_place && is_enough {
            return Ok(Vec::new());
        }
        if !may_have(self.environment, self.tree, &real, is_ordinary) {
            if let Some(withheld) = self.tree.withheld.last_mut().filter(|_| place.is_in_place) {
                withheld.listed_in = Some(place.folder.clone());
            }
            return Ok(Vec::new());
        }
        let bytes = self.tree.load(&real, self.tree.owner)?;
        self.tree.imported_from.insert(place.folder.clone());
        match is_in_place {
            true => self.tree.in_place.insert(path.clone(), bytes),
            false => self.tree.files.insert(path.clone(), bytes),
        };
        // A package of a library may load its data and its other modules in any way.
        let is_package = path.ends_with("__init__.py") && !is_in_place;
        let package = path
            .parent()
            .filter(|_| is_package && self.scope().is_in_included_library(&real));
        let mut new = package.map_or(Ok(Vec::new()), |it| self.add_folder(it, &|_| true))?;
        new.retain(|file| is_source(self.language, file));
        new.push(path);
        Ok(new)
    }

    fn scope(&self) -> Scope<'_, 'source> {
        Scope {
            tree: self.tree,
            language: self.language,
            places: &self.places,
        }
    }

    fn real(&self, path: &Path) -> Result<PathBuf, BuildError> {
        fs::canonicalize(path).map_err(|error| self.tree.owner.unreadable(path, &error))
    }

    /// Adds a file that a project or a package consists of, if it is there and may be had.
    /// Returns whether the tree has it.
    pub fn add_file(&mut self, path: &Path) -> Result<bool, BuildError> {
        self.add_file_as(path, path)
    }

    fn add_file_as(&mut self, from: &Path, name: &Path) -> Result<bool, BuildError> {
        if !self.tree.files.contains_key(name) && from.is_file() {
            let real = self.real(from)?;
            // A link must not bring in a file that is no part of the project.
            let is_ordinary = match from.is_symlink() {
                true => self
                    .scope()
                    .is_ordinary(&real, &Place::of_source(&self.tree.folder, false)),
                false => {
                    self.tree.is_confined(&real)
                        || (from.starts_with(&self.tree.folder)
                            && self.tree.source.reach.covers(&real))
                        || self.scope().is_in_included_library(&real)
                        || (node_modules::holds(&real, &self.tree.folder)
                            && (self.tree.source.confine.is_none() || name == real))
                }
            };
            if may_have(self.environment, self.tree, &real, is_ordinary) {
                self.tree.add(name.to_owned(), &real, self.tree.owner)?;
            }
        }
        Ok(self.tree.files.contains_key(name))
    }

    /// [`Self::add_file`] for the file that stands for a whole package.
    pub fn add_manifest(&mut self, path: &Path) -> Result<bool, BuildError> {
        let known = self.tree.withheld.len();
        let is_added = self.add_file(path)?;
        if let Some(withheld) = self.tree.withheld.get_mut(known) {
            withheld.file.pop();
        }
        Ok(is_added)
    }

    /// Takes over a file that `other` has been allowed.
    pub fn copy_from(&mut self, other: &SourceTree, file: &Path) {
        let bytes = other.files.get(file).cloned();
        self.tree
            .files
            .extend(bytes.map(|it| (file.to_owned(), it)));
    }

    /// Looks for imported files in `folder` too.
    pub fn search_also(&mut self, folder: &Path) {
        self.places.push(Place::of_source(folder, false));
    }

    /// Adds a file that something other than an import names.
    pub fn add_named(&mut self, path: PathBuf) -> Result<(), BuildError> {
        let place = Place::of_source(&self.tree.folder, false);
        self.import(path, &place, false).map(drop)
    }

    /// [`Self::add_file`] for all under `folder` that is `wanted`; returns the new files.
    pub fn add_folder(
        &mut self,
        folder: &Path,
        wanted: &dyn Fn(&Path) -> bool,
    ) -> Result<Vec<PathBuf>, BuildError> {
        self.add_folder_as(folder, folder, wanted)
    }

    fn add_folder_as(
        &mut self,
        from: &Path,
        name: &Path,
        wanted: &dyn Fn(&Path) -> bool,
    ) -> Result<Vec<PathBuf>, BuildError> {
        let inner = |path: &Path| path.strip_prefix(from).unwrap_or(path).to_owned();
        // A vendored dependency is checked against a list that has its hidden files too.
        let is_vendored =
            |path: &Path| from.ends_with("vendor") || inner(path).starts_with("vendor");
        let is_wanted = |item: &walkdir::DirEntry| {
            item.depth() == 0
                || (wanted(item.path()) && (!is_passed_over(item) || is_vendored(item.path())))
        };
        let mut new = Vec::new();
        let items = WalkDir::new(from).sort_by_file_name().into_iter();
        for item in items.filter_entry(is_wanted).flatten() {
            let target = name.join(inner(item.path()));
            if !self.tree.files.contains_key(&target) && self.add_file_as(item.path(), &target)? {
                new.push(target);
            }
        }
        Ok(new)
    }

    /// Adds the `package.json` that says what kind of module `file` is, and the installed packages
    /// that it imports.
    fn add_node_packages(&mut self, file: &Path, text: &str) -> Result<(), BuildError> {
        let folder = file.parent().unwrap_or(file);
        let mut manifests = folder.ancestors().map(|it| it.join("package.json"));
        if let Some(manifest) = manifests.find(|it| it.is_file()) {
            self.add_file(&manifest)?;
        }
        let names: BTreeSet<_> = imports::javascript_modules(text).collect();
        for package in node_modules::needed(folder, &names) {
            let is_nested = |path: &Path| path == package.real.join("node_modules");
            self.add_folder_as(&package.real, &package.path, &|path| !is_nested(path))?;
        }
        Ok(())
    }
}

/// The canonical paths in a variable. As for the tools, an empty one is the current folder, and
/// `FOLDER/*` stands for the files in that folder.
fn listed_in(name: &str, language: &Language) -> Vec<PathBuf> {
    let own = language.env.get(name).map(Into::into);
    let list = own
        .or_else(|| std::env::var_os(name))
        .filter(|it| !it.is_empty());
    let mut paths = Vec::new();
    for path in list.iter().flat_map(std::env::split_paths) {
        let path = Path::new(".").join(path);
        match path.parent().filter(|_| path.ends_with("*")) {
            Some(folder) => {
                let items = WalkDir::new(folder)
                    .max_depth(1)
                    .sort_by_file_name()
                    .into_iter();
                let files = items.flatten().map(walkdir::DirEntry::into_path);
                paths.extend(files.filter(|it| it.extension() == Some("jar".as_ref())));
            }
            None => paths.push(path),
        }
    }
    paths.iter().flat_map(fs::canonicalize).collect()
}
