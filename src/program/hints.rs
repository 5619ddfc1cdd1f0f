//! What to do about a file that a compiler or an interpreter did not find.

use std::path::Path;

use super::BuildError;
use super::sources::Sources;
use super::tree::Withheld;
use crate::files::{as_argument, is_within};
use crate::problem::text;

/// A compile error with the choices that were made for the build, and a remedy if one is known.
pub(super) fn explained(error: BuildError, sources: &Sources) -> BuildError {
    let BuildError::Compile(mut message) = error else {
        return error;
    };
    let remedy = remedy(&message, sources);
    for note in sources.notes.iter().chain(&remedy) {
        message.extend(["\nnote: ", note]);
    }
    BuildError::Compile(message)
}

fn remedy(message: &str, sources: &Sources) -> Option<String> {
    let header = message.lines().find_map(missing_header);
    let is_missed = |file: &Path| {
        let name = |name: Option<&std::ffi::OsStr>| name.unwrap_or_default().display().to_string();
        let stem = name(file.file_stem());
        let mut words = message.split(|c: char| !c.is_alphanumeric() && c != '_');
        match header {
            Some(header) => header.ends_with(&name(file.file_name())),
            None => {
                message.contains(&name(file.file_name()))
                    || words.any(|it| it.eq_ignore_ascii_case(&stem))
            }
        }
    };
    if let Some(withheld) = sources.withheld.iter().find(|it| is_missed(&it.file)) {
        let path = shown(&withheld.file);
        return Some(match withheld.is_secret {
            true => format!(
                "the sandbox withheld {path}, as it does all expected outputs and other solutions"
            ),
            false => format!("the sandbox withheld {path}; grant it with --allow-read {path}"),
        });
    }
    if message.contains("Permission denied") {
        return Some("if the sandbox denied this, grant the path with --allow-read".to_owned());
    }
    let header = header.filter(|name| !name.starts_with(['/', '.']))?;
    Some(format!(
        "{header} is not here; name the folder that has it with --include DIR"
    ))
}

/// The remedy for a `line` in which an interpreter says that it cannot find a module.
pub(super) fn of_missing_module(line: &str, withheld: &[Withheld]) -> Option<String> {
    let marks = [
        "No module named ",
        "cannot import name ",
        "Cannot find module ",
        "cannot load such file -- ",
    ];
    let (_, rest) = marks.iter().find_map(|mark| line.split_once(mark))?;
    let name = rest.split(['\'', '"', ' ']).find(|it| !it.is_empty())?;
    // Python's `a.b` is the file `a/b.py`, or the folder `a/b`.
    let names = [name.rsplit('/').next()?, name.rsplit('.').next()?];
    let is_named = |part: &Path| {
        [part.file_name(), part.file_stem()]
            .iter()
            .flatten()
            .any(|it| names.iter().any(|name| it == name))
    };
    let mut grantable = withheld.iter().filter(|it| !it.is_secret);
    let missed = grantable.find(|it| it.file.ancestors().take(3).any(is_named))?;
    // A module is likely to import those beside it.
    let folder = missed
        .file
        .parent()
        .filter(|it| !is_within(".".as_ref(), it));
    let grant = missed
        .listed_in
        .as_deref()
        .or(folder)
        .unwrap_or(&missed.file);
    let (file, grant) = (shown(&missed.file), shown(grant));
    Some(format!(
        "the sandbox withheld {file}; grant it with --allow-read {grant}"
    ))
}

fn shown(path: &Path) -> String {
    text::visible(text::shell_line(&[as_argument(path)]))
}

/// In the words of GCC or of Clang.
fn missing_header(line: &str) -> Option<&str> {
    let (_, error) = line
        .split_once("fatal error: ")
        .filter(|_| !line.starts_with("cc1"))?;
    let of_clang = || error.strip_prefix('\'')?.strip_suffix("' file not found");
    error
        .strip_suffix(": No such file or directory")
        .or_else(of_clang)
}
