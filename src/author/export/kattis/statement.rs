//! The statement's files and the attachments, found by the names that the formats give them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::names::allowed;
use super::target::Target;
use crate::author::export::contents::{Contents, PackageFile};
use crate::files::data::Normalization;
use crate::files::{is_clutter, is_within};
use crate::formats::ILLUSTRATIONS;

const FOLDERS: [&str; 6] = [
    "problem_statement",
    "statement",
    "statements",
    "statement-sections",
    "testo",
    "doc",
];
/// The names of a statement in the problem's own folder, without their extensions.
const FILES: [&str; 3] = ["statement", "problem", "task"];
const ATTACHMENTS: [&str; 5] = [
    "attachments",
    "att",
    "public",
    "download",
    "additional_file",
];
/// How the statement is named among other documents, such as an editorial.
const MAIN_NAMES: [&str; 8] = [
    "problem",
    "statement",
    "task",
    "index",
    "english",
    "en",
    "testo",
    "zad",
];
/// The extensions of a statement. One in a folder of statements may also end in `txt`.
const DOCUMENTS: [&str; 4] = ["pdf", "md", "html", "tex"];

/// By the name that it gets.
type Files = BTreeMap<String, PathBuf>;

pub(super) struct Statement {
    pub contents: Contents,
    /// Those that its files are named for.
    pub languages: BTreeSet<String>,
}

impl Statement {
    pub fn new(target: &Target) -> Self {
        let [mut own, mut attachments, mut shown] = [(); 3].map(|()| Files::new());
        FOLDERS.iter().for_each(|it| add_tree(target, it, &mut own));
        add_loose_files(target, &mut own);
        name_the_statement(target, &mut own);
        (ATTACHMENTS.iter()).for_each(|it| add_tree(target, it, &mut attachments));
        let is_shown = |path: &&PathBuf| {
            ILLUSTRATIONS
                .iter()
                .any(|it| path.extension() == Some(it.as_ref()))
        };
        for path in target.problem.set_apart.iter().filter(is_shown) {
            if let Ok(name) = path.strip_prefix(target.problem.root.join("data/sample")) {
                add(target, path, allowed(&name.to_string_lossy()), &mut shown);
            }
        }

        let (folder, kinds): (_, &[_]) = match target.is_legacy() {
            true => ("problem_statement", &["tex", "pdf"]),
            false => ("statement", &["tex", "md", "pdf"]),
        };
        let is_main = |name: &&String| kinds.iter().any(|kind| is_statement(name, kind));
        let main = Vec::from_iter(own.keys().filter(is_main));
        if main.is_empty() {
            let lack = if own.is_empty() {
                "none was found"
            } else {
                "none of the copied files is one"
            };
            let kinds = kinds.join(" or .");
            target.note(format!(
                "Kattis needs a statement problem.en.{kinds}, and {lack}"
            ));
        }
        let language =
            |name: &&String| Some(name.split_once('.')?.1.rsplit_once('.')?.0.to_owned());
        let mut statement = Self {
            contents: Contents::default(),
            languages: main.iter().filter_map(language).collect(),
        };
        for (folder, files) in [
            (folder, own),
            ("attachments", attachments),
            ("data/sample", shown),
        ] {
            for (name, path) in files {
                let entry = PackageFile::File(path, Normalization::Nothing);
                statement.contents.add(format!("{folder}/{name}"), entry);
            }
        }
        statement
    }
}

fn extension(name: &str) -> &str {
    name.rsplit_once('.').map_or("", |it| it.1)
}

fn is_statement(name: &str, kind: &str) -> bool {
    name.starts_with("problem.") && extension(name) == kind
}

/// Nothing from outside the problem gets into the package by a link.
fn add(target: &Target, path: &Path, name: String, files: &mut Files) {
    if is_within(path, &target.problem.root) && path.is_file() {
        files.entry(name).or_insert(path.to_owned());
    } else {
        let name = path
            .strip_prefix(&target.problem.root)
            .unwrap_or(path)
            .display();
        target.note(format!(
            "{name} is left out, since it is a link to no file of the problem's"
        ));
    }
}

fn add_tree(target: &Target, folder: &str, files: &mut Files) {
    let top = target.problem.root.join(folder);
    // Polygon keeps the statements that it has built in hidden folders.
    let is_wanted = |name: &str| !is_clutter(name) || name == ".pdf" || name == ".html";
    let items = WalkDir::new(&top)
        .min_depth(1)
        .sort_by_file_name()
        .into_iter();
    let items = items.filter_entry(|it| is_wanted(&it.file_name().to_string_lossy()));
    for item in items.flatten().filter(|it| !it.file_type().is_dir()) {
        let parts = item.path().strip_prefix(&top).into_iter().flatten();
        let parts = parts.map(|it| allowed(it.to_string_lossy().trim_start_matches('.')));
        add(target, item.path(), Vec::from_iter(parts).join("/"), files);
    }
}

/// Such as `statement.md`, and Hydro's `problem_zh.md`.
fn add_loose_files(target: &Target, files: &mut Files) {
    let items = WalkDir::new(&target.problem.root).min_depth(1).max_depth(1);
    for item in items.sort_by_file_name().into_iter().flatten() {
        let name = item.file_name().to_string_lossy();
        let word = name.split(['.', '_', '-']).next().unwrap_or_default();
        if FILES.contains(&word) && DOCUMENTS.contains(&extension(&name)) {
            add(target, item.path(), allowed(&name), files);
        }
    }
}

/// Gives the likeliest statement of each kind the name by which judges look for it. One in LaTeX
/// keeps its own, since it does not use the macros of Kattis.
fn name_the_statement(target: &Target, files: &mut Files) {
    for kind in ["pdf", "md"] {
        if files
            .keys()
            .any(|it| is_statement(it, kind) && !it.contains('/'))
        {
            continue;
        }
        let rank = |name: &String| {
            let stem = Path::new(name).file_stem()?.to_str()?.to_ascii_lowercase();
            let is_named = |it: &&str| {
                stem == *it
                    || stem.starts_with(&format!("{it}_"))
                    || (*it == "zad" && stem.ends_with(it))
            };
            Some((
                MAIN_NAMES.iter().position(is_named)?,
                !name.contains("english"),
                name.clone(),
            ))
        };
        let best = files
            .keys()
            .filter(|it| extension(it) == kind)
            .filter_map(rank)
            .min();
        if let Some(path) = best.and_then(|(.., name)| files.remove(&name)) {
            // DOMjudge looks only for the name without a language.
            let language = if target.is_legacy() { "" } else { ".en" };
            files.insert(format!("problem{language}.{kind}"), path);
        }
    }
    if target.is_legacy() {
        return;
    }
    for kind in DOCUMENTS.into_iter().chain(["txt"]) {
        if let Some(path) = files.remove(&format!("problem.{kind}")) {
            files.entry(format!("problem.en.{kind}")).or_insert(path);
        }
    }
}
