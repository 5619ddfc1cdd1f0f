//! Finds the Go module that a program belongs to, and gathers its files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::go_build::GoPlan;
use super::plan::{Gathered, Origin};
use crate::files::way_between;
use crate::language::{Language, source_text};
use crate::program::BuildError;
use crate::program::entry::{Candidate, stem};
use crate::program::environment::Environment;
use crate::program::local_files::LocalFiles;
use crate::program::start::{self, has_main};
use crate::program::tokens::{is_word, tokens};
use crate::program::tree::{SourceTree, normalized};

pub(super) const MANIFEST: &str = "go.mod";
const WORKSPACE: &str = "go.work";
const EMBED: &str = "//go:embed";

pub(super) fn gather<'s>(
    environment: &Environment,
    plain: &SourceTree<'s>,
    language: &Language,
) -> Result<Option<Gathered<'s>>, BuildError> {
    let folders = plain.enclosing_folders();
    let holding = |name| folders.iter().find(|it| it.join(name).is_file());
    let Some(root) = holding(MANIFEST) else {
        return Ok(None);
    };
    let mut tree = SourceTree::empty(plain.source, root, plain.is_jury);
    tree.is_verbatim = true;
    let is_folder = plain.source.path.is_dir();
    let main = match is_folder {
        true => choose_main(&mut tree, plain, language)?,
        false => plain.own[0].clone(),
    };
    let package = main.parent().unwrap_or(root);
    let (text, name) = (plain.text(&main), module_name(root));
    let mut beside = sources_in(package, language);
    beside.retain(|it| *it != main);
    let (other_mains, mut helpers): (Vec<_>, Vec<_>) = beside
        .into_iter()
        .partition(|it| has_main(language, &source_text(it)));
    let is_used = |helper: &PathBuf| uses_any(&text, &source_text(helper));
    // A path of the standard library has no dot in its first part, and no manifest names it.
    let manifest = source_text(&root.join(MANIFEST));
    let is_foreign = |path: &str| {
        Path::new(path).starts_with(&name)
            || words(&manifest).any(|word| word != "go" && Path::new(path).starts_with(word))
            || path.split('/').next().is_some_and(|it| it.contains('.'))
    };
    let is_needed = (is_folder && *root == plain.folder)
        || imported(&text).any(is_foreign)
        || text.contains(EMBED)
        || helpers.iter().any(is_used);
    if !is_needed || !language.owns(&main) {
        return Ok(None);
    }
    helpers.retain(|it| other_mains.is_empty() || is_used(it));

    let mut files = LocalFiles::new(environment, &mut tree, language);
    let modules = add_modules(&mut files, root, holding(WORKSPACE))?;
    for file in plain
        .files
        .keys()
        .filter(|it| **it == main || plain.extras.contains(it))
    {
        files.copy_from(plain, file);
    }
    helpers.push(main.clone());
    add_packages(&mut files, &modules, helpers.clone(), language)?;
    // Only a file that is named is built in spite of its constraints.
    helpers.retain(|it| tree.files.contains_key(it));
    let targets = match text.contains("//go:build") {
        true => helpers.iter().map(|it| way_between(root, it)).collect(),
        false => vec![way_between(root, package)],
    };
    let origin = Origin::of(&tree);
    Ok(Some(Gathered {
        tree,
        plan: Box::new(GoPlan { origin, targets }),
        is_first: true,
        main: Some(main),
    }))
}

fn choose_main(
    tree: &mut SourceTree,
    plain: &SourceTree,
    language: &Language,
) -> Result<PathBuf, BuildError> {
    let mut mains = plain.own.clone();
    let is_vendored = |file: &Path| file.starts_with(plain.folder.join("vendor"));
    mains.retain(|it| {
        is_source(it, language) && !is_vendored(it) && has_main(language, &plain.text(it))
    });
    let declared = plain.source.entry.as_ref().map(|it| plain.folder.join(it));
    if let Some(declared) = declared.filter(|it| mains.contains(it)) {
        return Ok(declared);
    }
    if mains.is_empty() {
        return Err(BuildError::Compile("it has no `func main`".to_owned()));
    }
    // Go names a program after its folder.
    let candidate = |file: &PathBuf| {
        let folder = file.parent().filter(|it| *it != plain.folder);
        Candidate::of_file(file, &plain.folder).also_named(stem(folder.unwrap_or(file)))
    };
    let candidates: Vec<_> = mains.iter().map(candidate).collect();
    let chosen = start::choose(tree, &candidates, &mains).map_err(BuildError::Compile)?;
    Ok(mains.swap_remove(chosen))
}

fn is_source(file: &Path, language: &Language) -> bool {
    language.owns(file) && !stem(file).ends_with("_test")
}

fn sources_in(folder: &Path, language: &Language) -> Vec<PathBuf> {
    let items = WalkDir::new(folder)
        .min_depth(1)
        .max_depth(1)
        .sort_by_file_name();
    let paths = items
        .into_iter()
        .flatten()
        .map(walkdir::DirEntry::into_path);
    paths.filter(|it| is_source(it, language)).collect()
}

/// The words of a `go.mod` or a `go.work`, without comments.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines().filter_map(|line| line.split("//").next());
    lines
        .flat_map(|line| line.split([' ', '\t', '"']))
        .filter(|it| !it.is_empty())
}

fn module_name(folder: &Path) -> String {
    let text = source_text(&folder.join(MANIFEST));
    let name = words(&text).skip_while(|&it| it != "module").nth(1);
    name.unwrap_or(MANIFEST).to_owned()
}

/// The paths in the imports, which come before every function.
fn imported(source: &str) -> impl Iterator<Item = &str> {
    let lines = source.lines().take_while(|line| !line.starts_with("func "));
    let lines = lines.filter(|line| !line.trim_start().starts_with("//"));
    lines.flat_map(|line| line.split(['"', '`']).skip(1).step_by(2))
}

/// Whether `source` uses a name that `helper` declares, and it does not.
fn uses_any(source: &str, helper: &str) -> bool {
    fn declared(source: &str) -> BTreeSet<&str> {
        let (mut names, mut is_in_group) = (BTreeSet::new(), false);
        for line in source.lines() {
            let (keyword, rest) = line.split_once(' ').unwrap_or_default();
            let is_declaration = ["func", "type", "var", "const"].contains(&keyword);
            is_in_group = (is_in_group && line != ")") || (is_declaration && rest.trim() == "(");
            let rest = if is_declaration {
                rest
            } else {
                line.trim_start()
            };
            names.extend(
                rest.split(|c| !is_word(c))
                    .next()
                    .filter(|_| is_declaration || is_in_group),
            );
        }
        names
    }
    let (own, offered) = (declared(source), declared(helper));
    tokens(source)
        .iter()
        .any(|it| offered.contains(it) && !own.contains(it))
}

/// Adds the module in `root`, and the local ones that it or its workspace names. Returns the name
/// and the folder of each.
fn add_modules(
    files: &mut LocalFiles,
    root: &Path,
    workspace: Option<&PathBuf>,
) -> Result<Vec<(String, PathBuf)>, BuildError> {
    let mut modules = vec![(module_name(root), root.to_owned())];
    let lists = [(root, MANIFEST)]
        .into_iter()
        .chain(workspace.map(|it| (it.as_path(), WORKSPACE)));
    for (folder, name) in lists {
        let list = folder.join(name);
        files.add_file(&folder.join(if name == MANIFEST {
            "go.sum"
        } else {
            "go.work.sum"
        }))?;
        files.add_folder(&folder.join("vendor"), &|_| true)?;
        if !files.add_file(&list)? {
            continue;
        }
        let written = files.tree.text(&list).into_owned();
        let mut text = written.clone();
        for word in words(&written).filter(|it| it.starts_with(['.', '/'])) {
            let other = normalized(&folder.join(word));
            if word.starts_with('/') {
                for before in [" ", "\t", "\""] {
                    text = text.replace(
                        &format!("{before}{word}"),
                        &format!("{before}{}", way_between(folder, &other)),
                    );
                }
            }
            if files.add_manifest(&other.join(MANIFEST))? {
                files.add_file(&other.join("go.sum"))?;
                // A downloaded module may import any package of one that is replaced.
                if name == MANIFEST && !root.starts_with(&other) {
                    files.add_folder(&other, &|_| true)?;
                }
                modules.push((module_name(&other), other));
            }
        }
        files.tree.files.insert(list, text.into_bytes());
    }
    Ok(modules)
}

/// Adds the `pending` sources, and the packages of `modules` that they import.
fn add_packages(
    files: &mut LocalFiles,
    modules: &[(String, PathBuf)],
    mut pending: Vec<PathBuf>,
    language: &Language,
) -> Result<(), BuildError> {
    let mut seen = BTreeSet::new();
    while let Some(file) = pending.pop() {
        if !files.add_file(&file)? {
            continue;
        }
        let (text, package) = (
            files.tree.text(&file).into_owned(),
            file.parent().unwrap_or(&file),
        );
        let embeds = text.contains(EMBED);
        let is_assembly = |path: &Path| path.extension().is_some_and(|it| it == "s" || it == "h");
        files.add_folder(package, &|it| {
            !language.owns(it) && (embeds || is_assembly(it))
        })?;
        for path in imported(&text)
            .map(Path::new)
            .filter(|it| normalized(it) == *it)
        {
            for (name, folder) in modules {
                let package = path.strip_prefix(name).map(|inner| folder.join(inner));
                if let Some(package) = package.ok().filter(|it| seen.insert(it.clone())) {
                    pending.extend(sources_in(&package, language));
                }
            }
        }
    }
    Ok(())
}
