//! Finds the Cargo package that a program belongs to, and gathers its files.

use std::path::{Path, PathBuf};

use super::cargo_build::{CargoPlan, UNNAMED};
use super::cargo_manifest::{MANIFEST, Manifest, Target};
use super::plan::{Gathered, Origin};
use crate::language::Language;
use crate::program::BuildError;
use crate::program::entry::{Candidate, stem};
use crate::program::environment::Environment;
use crate::program::local_files::LocalFiles;
use crate::program::sources::Sources;
use crate::program::start::{self, Start};
use crate::program::tokens::tokens;
use crate::program::tree::SourceTree;

const SETTINGS: [&str; 3] = ["Cargo.lock", ".cargo/config.toml", ".cargo/config"];
const MOST_PACKAGES: usize = 256;

pub(super) fn gather<'s>(
    environment: &Environment,
    plain: &SourceTree<'s>,
    language: &Language,
) -> Result<Option<Gathered<'s>>, BuildError> {
    let folders = plain.enclosing_folders();
    let Some(folder) = folders.iter().find(|it| it.join(MANIFEST).is_file()) else {
        return Ok(None);
    };
    let is_whole = *folder == plain.folder && plain.source.path.is_dir();
    let manifest = Manifest::read(folder).map_err(BuildError::Compile)?;
    let mut tree = SourceTree::empty(plain.source, folder, plain.is_jury);
    tree.is_verbatim = true;
    let (package, target, is_first) = match is_whole {
        true => choose_bin(&mut tree, manifest).map(|(package, target)| (package, target, true))?,
        false => match target_of(plain, &manifest) {
            Some((target, is_first)) => (manifest, target, is_first),
            None => return Ok(None),
        },
    };
    tree.folder.clone_from(&package.folder);
    let mut files = LocalFiles::new(environment, &mut tree, language);
    for file in plain.files.keys().filter(|_| !is_whole) {
        files.copy_from(plain, file);
    }
    add_package(&mut files, &package, is_whole)?;
    match target.path.starts_with(&package.folder) {
        true => drop(files.add_file(&target.path)?),
        false if target.path.is_file() => files.add_named(target.path.clone())?,
        false => {}
    }
    files.follow_imports()?;
    let manifests = add_other_packages(&mut files, package)?;
    for file in &plain.extras {
        files.copy_from(plain, file);
    }

    let folders: Vec<_> = manifests.iter().map(|it| it.folder.clone()).collect();
    for (index, manifest) in manifests.iter().enumerate() {
        let text = manifest.for_copy(Some(&target).filter(|_| index == 0), &folders);
        tree.files.insert(manifest.path(), text);
    }
    let plan = CargoPlan {
        origin: Origin::of(&tree),
        outline: outline(&tree, &manifests, &folders),
        is_locked: folders
            .iter()
            .any(|it| tree.files.contains_key(&it.join(SETTINGS[0]))),
        target,
    };
    Ok(Some(Gathered {
        tree,
        main: Some(plan.target.path.clone()),
        plan: Box::new(plan),
        is_first,
    }))
}

/// The program to start, of a package or of all the packages of a workspace.
fn choose_bin(tree: &mut SourceTree, top: Manifest) -> Result<(Manifest, Target), BuildError> {
    let members = top
        .members()
        .into_iter()
        .filter(|it| tree.is_confined(it) && *it != top.folder);
    let mut packages: Vec<_> = members.flat_map(|it| Manifest::read(&it)).collect();
    packages.insert(0, top);
    let bins = |index: usize| {
        packages[index]
            .bins()
            .into_iter()
            .map(move |it| (index, it))
    };
    let mut all: Vec<_> = (0..packages.len()).flat_map(bins).collect();
    let declared = tree.source.entry.as_deref();
    let declared = declared.or(packages[0].table["package"]["default-run"].as_str());
    let is_declared = |it: &Target| {
        declared.is_some_and(|name| it.name == name || it.path == tree.folder.join(name))
    };
    if all.iter().any(|(_, it)| is_declared(it)) {
        all.retain(|(_, it)| is_declared(it));
    }
    if all.is_empty() {
        return Err(BuildError::Compile(format!(
            "its {MANIFEST} has no program to build"
        )));
    }
    let candidate =
        |(_, it): &(usize, Target)| Candidate::of_file(&it.path, &tree.folder).also_named(&it.name);
    let candidates: Vec<_> = all.iter().map(candidate).collect();
    let paths: Vec<_> = all.iter().map(|(_, it)| it.path.clone()).collect();
    let chosen = start::choose(tree, &candidates, &paths).map_err(BuildError::Compile)?;
    let (index, target) = all.swap_remove(chosen);
    Ok((packages.swap_remove(index), target))
}

/// The program of `package` that `plain` is, if it may need Cargo, and whether it surely does.
fn target_of(plain: &SourceTree, package: &Manifest) -> Option<(Target, bool)> {
    let name = package.package_name()?;
    let mut targets = package.bins().into_iter().chain(package.examples());
    let declared = match plain.source.path.is_dir() {
        true => Some(targets.find(|it| it.path == plain.folder.join("main.rs"))?),
        false => targets.find(|it| Some(&it.path) == plain.own.first()),
    };
    let library = package
        .library()
        .map(|_| package.table["lib"]["name"].as_str().unwrap_or(name));
    let crates = package.dependencies().into_iter().map(|(name, _)| name);
    let crates: Vec<_> = crates
        .chain(library.map(Into::into))
        .map(|it| it.replace('-', "_"))
        .collect();
    let uses_package = |file: &PathBuf| {
        let text = plain.text(file);
        let names_crate = |words: &[&str]| match words {
            [name, ":", ":"] | ["use" | "crate", name, _] => crates.iter().any(|it| it == name),
            ["feature", "=", _] => package.table["features"].is_object(),
            _ => false,
        };
        text.contains("\"CARGO_")
            || text.contains("\"OUT_DIR")
            || tokens(&text).windows(3).any(names_crate)
    };
    if plain.files.keys().any(uses_package) {
        let unnamed = || Some(Target::bin(UNNAMED, plain.own.first()?.clone()));
        return Some((declared.or_else(unnamed)?, true));
    }
    // The plain compiler takes every source to be of this edition.
    declared
        .filter(|_| package.table["package"]["edition"] != "2021")
        .map(|it| (it, false))
}

/// Adds a package: `is_whole`, or else only its library, without its programs and its tests.
fn add_package(
    files: &mut LocalFiles,
    package: &Manifest,
    is_whole: bool,
) -> Result<(), BuildError> {
    let folder = &package.folder;
    let (library, script) = (package.library(), package.build_script());
    let mut programs: Vec<_> = package.bins().into_iter().map(|it| it.path).collect();
    programs.extend(["src/bin", "examples", "tests", "benches"].map(|it| folder.join(it)));
    let library_folder = library.as_ref().and_then(|it| it.parent());
    let is_wanted = |path: &Path| {
        let is_code = path.is_dir() || path.extension() == Some("rs".as_ref());
        let is_in_library = library_folder.is_some_and(|it| {
            it.starts_with(path) || (path.starts_with(it) && (it != folder || is_code))
        });
        let is_part = script.is_some() || is_in_library || stem(path) == "README";
        is_whole || (is_part && !programs.iter().any(|it| it == path))
    };
    files.add_folder(folder, &is_wanted)?;
    for name in SETTINGS.into_iter().chain([MANIFEST]) {
        files.add_file(&folder.join(name))?;
    }
    let has_settings = SETTINGS[1..].iter().any(|it| folder.join(it).is_file());
    if has_settings {
        files.add_folder(&folder.join("vendor"), &|_| true)?;
    }
    Ok(())
}

/// Adds the workspaces and the local dependencies of `package`. Returns it, and then them.
fn add_other_packages(
    files: &mut LocalFiles,
    package: Manifest,
) -> Result<Vec<Manifest>, BuildError> {
    let (mut all, mut next) = (vec![package], 0);
    while next < all.len().min(MOST_PACKAGES) {
        let package = &all[next];
        let above = package
            .folder
            .ancestors()
            .filter(|it| files.tree.is_confined(it) && it.join(MANIFEST).is_file());
        let mut workspaces = above
            .flat_map(Manifest::read)
            .filter(Manifest::is_workspace);
        let workspace = workspaces.find(|it| !it.excludes(&package.folder));
        for folder in package
            .local_dependencies()
            .into_iter()
            .chain(workspace.map(|it| it.folder))
        {
            if all.iter().all(|it| it.folder != folder)
                && files.add_manifest(&folder.join(MANIFEST))?
            {
                let other = Manifest::read(&folder).map_err(BuildError::Compile)?;
                // A folder above the program holds other programs too.
                let is_whole = !files.tree.folder.starts_with(&folder) && !other.is_workspace();
                add_package(files, &other, is_whole)?;
                all.push(other);
            }
        }
        next += 1;
    }
    Ok(all)
}

/// The same packages with the same dependencies, and no code of their own.
fn outline(tree: &SourceTree, manifests: &[Manifest], folders: &[PathBuf]) -> Option<Sources> {
    let mut dependencies = manifests.iter().flat_map(Manifest::dependencies);
    dependencies.find(|(_, it)| it["path"].is_null() && it["workspace"].is_null())?;
    let mut outline = SourceTree::empty(tree.source, &tree.folder, tree.is_jury);
    let target = Target::bin(UNNAMED, tree.folder.join(UNNAMED).with_extension("rs"));
    for (index, manifest) in manifests.iter().enumerate() {
        let own = Some(&target).filter(|_| index == 0);
        let is_kept = |path: &Path| {
            let mut names = SETTINGS.into_iter().chain(["vendor"]);
            names.any(|name| path.starts_with(manifest.folder.join(name)))
        };
        let kept = tree.files.iter().filter(|(path, _)| is_kept(path));
        outline
            .files
            .extend(kept.map(|(path, bytes)| (path.clone(), bytes.clone())));
        outline
            .files
            .insert(manifest.path(), manifest.for_copy(own, folders));
        outline
            .files
            .extend(manifest.library().map(|it| (it, Vec::new())));
        let programs = manifest
            .build_script()
            .into_iter()
            .chain(own.map(|it| it.path.clone()));
        outline
            .files
            .extend(programs.map(|it| (it, b"fn main() {}".to_vec())));
    }
    Sources::new(outline, Start::default()).ok()
}
