//! Which other files a source may refer to.
//!
//! These are guesses from the text, on the generous side: a name that is no file is
//! dropped, and a file that is not needed only costs a rebuild when it changes.

use std::collections::{BTreeSet, HashSet};
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::files::open_regular;
use crate::language::Imports;

/// A source can be written so that its guesses multiply, and these keep them in bounds.
const MOST_NAMED: usize = 200_000;
const MOST_PARTS: usize = 32;

/// Paths that `source`, the text of `file`, may mean: each is relative to that file's
/// folder or to a folder that is searched.
pub(super) fn named_files(kind: Imports, file: &Path, source: &str) -> Vec<PathBuf> {
    let lines = source.lines().map(str::trim);
    match kind {
        Imports::None => Vec::new(),
        Imports::C => (lines
            .filter_map(include)
            .map(PathBuf::from)
            .take(MOST_NAMED))
        .collect(),
        Imports::Rust => lines
            .flat_map(|line| rust_modules(file, line))
            .take(MOST_NAMED)
            .collect(),
        Imports::Python => {
            let statements = python_statements(source);
            statements
                .iter()
                .flat_map(|it| python_modules(it))
                .take(MOST_NAMED)
                .collect()
        }
        Imports::Java => java_classes(source),
        Imports::Javascript => {
            let keywords = ["require", "import", "from"];
            let wanted = lines.filter(|line| keywords.iter().any(|word| line.contains(word)));
            let names = wanted.flat_map(quoted).filter(|name| name.starts_with('.'));
            let files = |name| ["", ".js", "/index.js"].map(|end| format!("{name}{end}").into());
            names.flat_map(files).take(MOST_NAMED).collect()
        }
    }
}

/// A compiled `queue` beside `queue.cpp` is not what `#include <queue>` means.
pub(super) fn could_be_source(path: &Path) -> bool {
    let is_binary = || {
        let mut start = Vec::new();
        let read = open_regular(path).and_then(|(file, _)| file.take(64).read_to_end(&mut start));
        read.is_ok() && start.contains(&0)
    };
    path.is_file() && (path.extension().is_some() || !is_binary())
}

/// The absolute folders that compiler flags add to the search for headers.
pub(super) fn header_folders<'a>(flags: impl Iterator<Item = &'a String>) -> Vec<PathBuf> {
    paths_after(&["-I", "-isystem", "-iquote"], flags.map(String::as_str))
}

/// The files, and the folders of libraries, that compiler flags name by absolute paths.
pub(super) fn linked_paths<'a>(flags: impl Iterator<Item = &'a String>) -> Vec<PathBuf> {
    // As in `-Wl,/a.o` and `-Lnative=/lib`.
    let words: Vec<_> = flags.flat_map(|flag| flag.split([',', '='])).collect();
    let mut paths = paths_after(&[""], words.iter().copied());
    paths.retain(|path| path.is_file());
    paths.extend(paths_after(
        &["-Lnative", "-L", "native"],
        words.into_iter(),
    ));
    paths
}

fn paths_after<'a>(options: &[&str], flags: impl Iterator<Item = &'a str>) -> Vec<PathBuf> {
    let bare = |flag: &'a str| options.iter().find_map(|name| flag.strip_prefix(name));
    let mut follows_one = false;
    let named = flags.filter_map(|flag| {
        let is_value = std::mem::replace(&mut follows_one, bare(flag) == Some(""));
        if is_value { Some(flag) } else { bare(flag) }
    });
    let absolute = named.filter(|path| path.starts_with('/'));
    absolute.map(PathBuf::from).collect()
}

/// Headers are made to be shared, and so may come from outside a solution's own folder.
pub(super) fn is_header(file: &Path) -> bool {
    let known = "h hh hpp hxx h++ inc inl ipp tcc tpp";
    known
        .split(' ')
        .any(|it| file.extension() == Some(it.as_ref()))
}

fn include(line: &str) -> Option<&str> {
    let directive = line.strip_prefix('#')?.trim_start();
    let name = directive.strip_prefix("include")?.trim_start();
    name.strip_prefix(['"', '<'])?.split(['"', '>']).next()
}

fn rust_modules(file: &Path, line: &str) -> Vec<PathBuf> {
    if line.contains("include") || line.contains("#[path") {
        return quoted(line).map(PathBuf::from).collect();
    }
    let own_folder = Path::new(file.file_stem().unwrap_or_default());
    let words: Vec<_> = words(line).take(MOST_NAMED).collect();
    let declarations = words.windows(2).filter(|pair| pair[0] == "mod");
    let files = declarations.flat_map(|it| [".rs", "/mod.rs"].map(|end| format!("{}{end}", it[1])));
    let places = |name: String| [own_folder.join(&name), name.into()];
    files.flat_map(places).collect()
}

/// Each name that could be a class, in the source's folder and in each imported package.
fn java_classes(source: &str) -> Vec<PathBuf> {
    let imported = source.split(';').filter_map(|it| it.rsplit_once("import "));
    let package = |(_, name): (&str, &str)| -> PathBuf {
        let parts = name.trim().trim_start_matches("static ").split('.');
        let parts =
            parts.take_while(|part| part.starts_with(char::is_lowercase) && part.len() < 256);
        parts.take(MOST_PARTS).collect()
    };
    let mut packages = BTreeSet::from([PathBuf::new()]);
    packages.extend(imported.map(package).filter(|it| !it.starts_with("java")));
    let mut seen = HashSet::new();
    let names = words(source).filter(|it| it.len() < 256 && it.starts_with(char::is_uppercase));
    let names = names.filter(|&word| seen.insert(word)).take(MOST_NAMED);
    let files: Vec<_> = names.map(|name| format!("{name}.java")).collect();
    let in_package = |package: PathBuf| files.iter().map(move |file| package.join(file));
    packages
        .into_iter()
        .flat_map(in_package)
        .take(MOST_NAMED)
        .collect()
}

/// The statements that import, each on one line and without comments.
fn python_statements(source: &str) -> Vec<String> {
    let mut statements: Vec<String> = Vec::new();
    let (mut goes_on, mut is_open) = (false, false);
    for line in source
        .lines()
        .map(|line| line.split('#').next().unwrap_or(line).trim())
    {
        for part in line.split(';') {
            if !goes_on && (part.contains("import") || part.starts_with("from ")) {
                statements.push(String::new());
                is_open = false;
            } else if !goes_on {
                continue;
            }
            if let Some(statement) = statements.last_mut() {
                statement.extend([" ", part.trim_end_matches('\\')]);
                is_open = (is_open || part.contains('(')) && !part.contains(')');
                goes_on = part.ends_with('\\') || is_open;
            }
        }
    }
    statements
        .iter()
        .map(|statement| statement.replace(['(', ')', '*', '\t'], " "))
        .collect()
}

fn python_modules(statement: &str) -> Vec<PathBuf> {
    let Some((before, names)) = statement.split_once("import ") else {
        return Vec::new();
    };
    let package = before
        .rsplit_once("from ")
        .map_or("", |(_, package)| package.trim());
    let dots = package.len() - package.trim_start_matches('.').len();
    let names = names
        .split(',')
        .filter_map(|name| name.split_whitespace().next());
    let mut files = Vec::new();
    for name in names.take(MOST_NAMED / MOST_PARTS).chain([""]) {
        let mut path: PathBuf = std::iter::repeat_n("..", dots.clamp(1, MOST_PARTS) - 1).collect();
        for part in package
            .split('.')
            .chain(name.split('.'))
            .take(MOST_PARTS)
            .filter(|part| (1..256).contains(&part.len()))
        {
            path.push(part);
            files.extend([path.with_extension("py"), path.join("__init__.py")]);
        }
    }
    files
}

fn quoted(line: &str) -> impl Iterator<Item = &str> {
    line.split(['"', '\'']).skip(1).step_by(2)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_language_names_its_files() {
        for (imports, source, file) in [
            (Imports::C, " #  include \"../lib/a.h\" // x", "../lib/a.h"),
            (Imports::C, "#include<atcoder/all>", "atcoder/all"),
            (Imports::Rust, "pub mod graph;", "graph/mod.rs"),
            (Imports::Python, "import os, lib.tree as t", "lib/tree.py"),
            (Imports::Python, "from lib import (tree)", "lib/__init__.py"),
            (Imports::Python, "from .. import tree", "../tree.py"),
            (
                Imports::Python,
                "from lib import (  # all\n a,\n b,\n)",
                "lib/b.py",
            ),
            (Imports::Python, "from h import*", "h.py"),
            (
                Imports::Java,
                "import lib.*; class A { U u; }",
                "lib/U.java",
            ),
            (Imports::Java, "new FastReader()", "FastReader.java"),
            (Imports::Javascript, "const a = require('./io');", "./io.js"),
        ] {
            let named = named_files(imports, Path::new("main"), source);
            assert!(named.contains(&file.into()), "{source}");
        }
    }
}
