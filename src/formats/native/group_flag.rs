//! Tells from a validator's source whether it reads `--group NAME`. One that does not may take the
//! flag for a file's name, or refuse it, so it must not get it.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::files::is_clutter;
use crate::language::source_text;
use crate::problem::{Program, Validator};

const MOST_FILES: usize = 200;
/// How a line that brings in another file starts.
const IMPORTS: [&str; 8] = [
    "#include", "import ", "from ", "source ", ". ", "require", "mod ", "use ",
];
/// How testlib gives the group, and how libraries that add the dashes themselves declare the flag.
const SPELLINGS: [&str; 5] = [
    "validator.group(",
    "\"group=\"",
    "'group='",
    "{\"group\",required_argument",
    "flag.String(\"group\"",
];

/// Whether `program`, or a file that it imports, asks for the group.
pub(crate) fn asks_for_group(program: &Program) -> bool {
    let Program::Source(source) = program else {
        return false;
    };
    let libraries = source.build.by_language.iter();
    let libraries = Vec::from_iter(libraries.flat_map(|it| &it.include_dirs));
    let (mut pending, mut seen) = (vec![source.path.clone()], HashSet::new());
    while let Some(path) = pending.pop().filter(|_| seen.len() < MOST_FILES) {
        // It has the flag whether or not the validator asks.
        if path.ends_with("testlib.h") || !seen.insert(path.canonicalize().ok()) {
            continue;
        }
        if path.is_dir() {
            pending.extend(entries(&path));
            continue;
        }
        let text = source_text(&path);
        let is_executable = text.contains('\0');
        let mut without_docstrings = text.split("\"\"\"").step_by(2).flat_map(str::lines);
        if (is_executable && text.contains(Validator::GROUP_FLAG)) || without_docstrings.any(asks) {
            return true;
        }
        let folders = libraries.iter().map(|it| it.as_path()).chain(path.parent());
        pending.extend(folders.flat_map(|folder| imported(&text, folder)));
    }
    false
}

fn asks(line: &str) -> bool {
    let line = without_comment(line);
    let is_word = |it: char| it.is_alphanumeric() || it == '-' || it == '_';
    let packed = String::from_iter(line.split_whitespace());
    (line.split(|it| !is_word(it))).any(|word| word == Validator::GROUP_FLAG)
        || SPELLINGS.iter().any(|it| packed.contains(it))
}

fn without_comment(line: &str) -> &str {
    let line = line.trim_start();
    let is_comment = line.starts_with('#') && !line.starts_with("#define");
    if is_comment || ["//", "/*", "* "].iter().any(|it| line.starts_with(it)) {
        return "";
    }
    // Without a blank after it, `#` is the shell's.
    let marks = [" # ", " //", " /*"];
    let end = marks.iter().filter_map(|it| line.find(it)).min();
    &line[..end.unwrap_or(line.len())]
}

/// What is in `folder`, or at a path from it, under a name that `text` imports.
fn imported(text: &str, folder: &Path) -> Vec<PathBuf> {
    let is_import =
        |line: &&str| IMPORTS.iter().any(|it| line.starts_with(it)) || line.contains("require(");
    let is_in_name = |it: char| it.is_alphanumeric() || "_-./".contains(it);
    let lines = text.lines().map(str::trim_start).filter(is_import);
    let names = lines.flat_map(|line| line.split(|it| !is_in_name(it)));
    let names = Vec::from_iter(names.map(|it| it.trim_matches('/')));
    let modules = HashSet::<&str>::from_iter(names.iter().flat_map(|it| it.split(['.', '/'])));
    let is_module = |path: &PathBuf| {
        let stem = path.file_stem().and_then(|it| it.to_str());
        stem.is_some_and(|it| modules.contains(it))
    };
    let files = names.iter().map(|name| folder.join(name));
    let files = files.filter(|it| it.is_file());
    files.chain(entries(folder).filter(is_module)).collect()
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = fs::read_dir(folder.join("."))
        .into_iter()
        .flatten()
        .flatten();
    let entries = entries.filter(|it| !is_clutter(&it.file_name().to_string_lossy()));
    entries.map(|it| it.path())
}
