//! The folder of `--save-outputs`: how it is recognised, and the names of the files in it.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use super::digest::Key;

/// The file that marks such a folder.
pub(crate) const MARKER: &str = ".assize-outputs";
/// For stdout, stderr and the output file.
const EXTENSIONS: [&str; 3] = ["stdout", "stderr", "output"];
/// Well within what file systems allow of one name.
const NAME_BYTES: usize = 160;

/// Whether `folder` holds saved outputs, and so no tests.
pub(crate) fn is_marked(folder: &Path) -> bool {
    folder.join(MARKER).exists()
}

/// The files of one case. Different names give different paths, all of them beneath `folder`.
pub(crate) fn paths(folder: &Path, [problem, solution, case]: [&str; 3]) -> [PathBuf; 3] {
    let names = [problem, solution].into_iter().chain(case.split('/'));
    let stem = names.fold(folder.to_owned(), |path, name| path.join(safe_name(name)));
    EXTENSIONS.map(|extension| stem.with_added_extension(extension))
}

/// Anything unusual is written as in a URL, and a long name ends in its digest.
fn safe_name(name: &str) -> String {
    let mut safe = String::new();
    for (at, c) in name.char_indices() {
        // A folder must not take the name of a saved file.
        let starts_extension = c == '.' && EXTENSIONS.contains(&&name[at + 1..]);
        let is_usual = c.is_alphanumeric() || "_+".contains(c) || (at > 0 && ".-".contains(c));
        if safe.len() > NAME_BYTES {
            return format!("{safe}%%{}", &Key::of(name).hex()[..16]);
        } else if is_usual && !starts_extension {
            safe.push(c);
        } else {
            for byte in c.encode_utf8(&mut [0; 4]).bytes() {
                // Writing to a `String` cannot fail.
                let _ = write!(safe, "%{byte:02X}");
            }
        }
    }
    if safe.is_empty() {
        "%".to_owned()
    } else {
        safe
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_apart_and_inside_the_folder() {
        let stdout = |names| paths("d".as_ref(), names)[0].display().to_string();
        assert_eq!(
            stdout(["p", "a.cpp", "big/1.a"]),
            "d/p/a.cpp/big/1.a.stdout"
        );
        assert_eq!(
            stdout(["..", "/x y", "../-"]),
            "d/%2E./%2Fx%20y/%2E./%2D.stdout"
        );
        assert_eq!(
            stdout(["", "%", "1.stdout/\n"]),
            "d/%/%25/1%2Estdout/%0A.stdout"
        );
        let [a, b] = ["a", "b"].map(|end| safe_name(&("é".repeat(500) + end)));
        assert!(a != b && a.len() < 200);
    }
}
