//! Reads the make rules in which a compiler lists the files that it read.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

/// What stands after the colon of each rule.
pub(super) fn files(rules: &[u8]) -> Vec<PathBuf> {
    let (mut lines, mut rest) = (vec![vec![Vec::new()]], rules);
    while let (Some(words), [first, others @ ..]) = (lines.last_mut(), rest) {
        rest = others;
        let byte = match (first, rest) {
            (b'\n', _) => {
                lines.push(vec![Vec::new()]);
                continue;
            }
            (b' ', others) | (b'\\', [b'\n', others @ ..]) => {
                rest = others;
                words.push(Vec::new());
                continue;
            }
            (b'\\', [byte @ (b' ' | b'#' | b':'), others @ ..])
            | (b'$', [byte @ b'$', others @ ..]) => {
                rest = others;
                byte
            }
            _ => first,
        };
        if let Some(word) = words.last_mut() {
            word.push(*byte);
        }
    }
    let is_before_colon = |word: &Vec<u8>| !word.ends_with(b":");
    let after_colon = |words: Vec<_>| words.into_iter().skip_while(is_before_colon).skip(1);
    let names = lines.into_iter().flat_map(after_colon);
    let names = names.filter(|name| !name.is_empty());
    names.map(|name| OsString::from_vec(name).into()).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_lose_their_escapes_and_targets_are_left_out() {
        let rules =
            b"a.o: a.c /my\\ lib/x\\#$$.h \\\n  /c:d.h\nb.o: b.c\n\nb.c:\n# env-dep:A=b c\n";
        let names = ["a.c", "/my lib/x#$.h", "/c:d.h", "b.c"];
        assert_eq!(super::files(rules), names.map(std::path::PathBuf::from));
    }
}
