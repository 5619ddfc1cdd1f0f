//! Which other files a source may refer to.
//!
//! These are guesses from the text, on the generous side: a name that is no file is
//! dropped, and a file that is not needed only costs a rebuild when it changes.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::java;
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
        Imports::Java => java::named_files(source),
        Imports::Javascript => javascript_files(source),
        Imports::Ruby => lines.flat_map(ruby_files).take(MOST_NAMED).collect(),
        Imports::Shell => lines.filter_map(shell_file).take(MOST_NAMED).collect(),
        Imports::Pascal => pascal_files(source),
        Imports::Haskell => lines.flat_map(haskell_files).take(MOST_NAMED).collect(),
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

pub(super) fn include(line: &str) -> Option<&str> {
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

/// The names that `require` and `import` are given.
pub(super) fn javascript_modules(source: &str) -> impl Iterator<Item = &str> {
    let is_import = |before: &str| {
        let before = before.trim_end_matches(|c: char| c.is_whitespace() || c == '(');
        ["require", "import", "from", "resolve"]
            .iter()
            .any(|it| before.ends_with(it))
    };
    let quotes = ['"', '\'', '`'];
    let parts = source.split(quotes);
    let pairs = parts.clone().zip(parts.skip(1));
    let names = pairs.filter(move |(before, _)| is_import(before));
    names.map(|(_, name)| name).take(MOST_NAMED)
}

fn javascript_files(source: &str) -> Vec<PathBuf> {
    let keywords = ["require", "import", "from"];
    let lines = source
        .lines()
        .filter(|line| keywords.iter().any(|it| line.contains(it)));
    // As in `require(path.join(__dirname, 'lib', 'io'))`.
    let computed = lines.clone().filter(|line| line.contains("__dirname"));
    let computed = computed.map(|line| quoted(line).fold(".".to_owned(), |all, it| all + "/" + it));
    let relative = lines.flat_map(quoted).filter(|name| name.starts_with('.'));
    let names = relative
        .chain(javascript_modules(source))
        .map(str::to_owned);
    let files = |name| ["", ".js", "/index.js"].map(|end| format!("{name}{end}").into());
    names
        .chain(computed)
        .flat_map(files)
        .take(MOST_NAMED)
        .collect()
}

fn ruby_files(line: &str) -> Vec<PathBuf> {
    let loads = line.contains("require") || line.contains("load");
    let names = quoted(line).filter(|_| loads);
    // What comes before is computed, as in "#{__dir__}/io".
    let names = names.map(|name| name.rsplit_once("}/").map_or(name, |(_, rest)| rest));
    let files = |name| ["", ".rb"].map(|end| format!("{name}{end}").into());
    names.flat_map(files).collect()
}

fn shell_file(line: &str) -> Option<PathBuf> {
    let name = line.strip_prefix("source ").or(line.strip_prefix(". "))?;
    let name = name.replace(['"', '\''], "");
    // What comes before is computed, as in "$(dirname "$0")/io.sh".
    let computed = name.rfind('$').map(|at| name[at..].replace("%/*", ""));
    let rest = match &computed {
        Some(text) => text.split_once('/')?.1,
        None => &name,
    };
    rest.split([' ', ';'])
        .find(|it| !it.is_empty())
        .map(PathBuf::from)
}

/// The units after `uses`, and the files of `{$I name}`.
fn pascal_files(source: &str) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for statement in source.split(';') {
        let is_part = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
        let words = statement.split(|c| !is_part(c)).filter(|it| !it.is_empty());
        let mut units = words.skip_while(|word| !word.eq_ignore_ascii_case("uses"));
        if units.next().is_some() {
            let spellings = units.flat_map(|it| [it.to_owned(), it.to_lowercase()]);
            let names = spellings.flat_map(|it| [".pas", ".pp"].map(|end| format!("{it}{end}")));
            files.extend(names.map(PathBuf::from).take(MOST_NAMED));
            files.extend(quoted(statement).map(PathBuf::from));
        }
    }
    for directive in source
        .split("{$")
        .skip(1)
        .filter_map(|it| it.split('}').next())
    {
        if let Some((word, name)) = directive.split_once(' ')
            && ["i", "include"]
                .iter()
                .any(|it| word.eq_ignore_ascii_case(it))
        {
            let name = name.trim().trim_matches('\'');
            files.extend(["", ".inc"].map(|end| PathBuf::from(format!("{name}{end}"))));
        }
    }
    files.truncate(MOST_NAMED);
    files
}

fn haskell_files(line: &str) -> Vec<PathBuf> {
    let mut words = line
        .trim_start_matches('>')
        .split([' ', '\t', '('])
        .filter(|it| !it.is_empty());
    let is_import = words.next() == Some("import");
    let module = words.find(|it| is_import && it.starts_with(char::is_uppercase));
    let files = |name: &str| [".hs", ".lhs"].map(|end| (name.replace('.', "/") + end).into());
    module.into_iter().flat_map(files).collect()
}

/// The folders that a script may add to its own search for modules, as `sys.path.append` does.
/// Each is absolute, or relative to the script's folder or to the working folder.
pub(super) fn added_folders(kind: Imports, source: &str) -> BTreeSet<PathBuf> {
    const MOST_LINES: usize = 256;
    const MOST_LEVELS: usize = 4;
    let marks: &[&str] = match kind {
        Imports::Python => &["sys.path", "addsitedir", "sys import path"],
        Imports::Ruby => &["$LOAD_PATH", "$:"],
        _ => &[],
    };
    let mut named = BTreeSet::new();
    let is_marked = |text: &str| marks.iter().any(|mark| text.contains(mark));
    if !is_marked(source) {
        return named;
    }
    named.insert(PathBuf::new());
    // The path may have been put together on an earlier line.
    let lines = source
        .lines()
        .filter(|it| it.len() < 1000 && quoted(it).next().is_some());
    let marked = lines.clone().filter(|it| is_marked(it)).take(MOST_LINES);
    for line in marked.chain(lines.take(MOST_LINES)) {
        let mut path = PathBuf::new();
        for part in quoted(line).take(MOST_LEVELS * 2) {
            let part = part.rsplit('}').next().unwrap_or(part);
            path.push(part.trim_start_matches('/'));
            named.extend([PathBuf::from(part), path.clone()]);
        }
    }
    let goes_up = ["dirname", "parent", "pardir", "expand_path"];
    let levels = match goes_up.iter().any(|word| source.contains(word)) {
        true => MOST_LEVELS,
        false => 0,
    };
    let above = |level| std::iter::repeat_n("..", level).collect::<PathBuf>();
    let from_each = |path: PathBuf| (0..=levels).map(move |level| above(level).join(&path));
    named.into_iter().flat_map(from_each).collect()
}

/// Whether a script asks where it lies. One that does not can only name folders from the
/// working folder.
pub(super) fn locates_itself(source: &str) -> bool {
    let marks = ["__file__", "__FILE__", "__dir__", "sys.path[0]", "argv[0]"];
    marks.iter().any(|mark| source.contains(mark))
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
    if statement.contains("import_module") || statement.contains("__import__") {
        let names = quoted(statement).filter(|name| !name.contains("import"));
        let modules = |name| python_modules(&format!("import {name}"));
        return names.flat_map(modules).collect();
    }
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
            (Imports::Javascript, "const a = require('./io');", "io.js"),
            (Imports::Javascript, "import {\n a } from \"io\"", "io.js"),
            (
                Imports::Javascript,
                "require(join(__dirname, 'a', 'b'))",
                "a/b.js",
            ),
            (
                Imports::Java,
                "int n = My.util.Io.read();",
                "My/util/Io.java",
            ),
            (Imports::Java, "package a.b; class C { D d; }", "a/b/D.java"),
            (
                Imports::Python,
                "m = importlib.import_module('a.b')",
                "a/b.py",
            ),
            (Imports::Ruby, "require_relative 'lib/io'", "lib/io.rb"),
            (Imports::Shell, ". \"$(dirname \"$0\")/io.sh\"", "io.sh"),
            (Imports::Shell, "source \"${0%/*}/lib/io.sh\"", "lib/io.sh"),
            (Imports::Pascal, "program a; USES Math, Heap;", "heap.pas"),
            (Imports::Pascal, "{$I tree.inc}", "tree.inc"),
            (
                Imports::Haskell,
                "import qualified My.Heap as H",
                "My/Heap.hs",
            ),
        ] {
            let named = named_files(imports, Path::new("main"), source);
            let mut named = named.iter().map(|it| it.strip_prefix(".").unwrap_or(it));
            assert!(named.any(|it| it == Path::new(file)), "{source}");
        }
    }
}
