//! The notes under a compiler's message that say what to do about it.

use super::BuildError;
use super::sources::Sources;
use crate::files::relative;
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
    let is_missed = |file: &std::path::Path| {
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
        let path = relative(&withheld.file).to_string_lossy();
        let path = text::visible(text::shell_line(&[path]));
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
