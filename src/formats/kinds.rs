//! Tells test data from the other files that people keep beside it.

use std::cell::LazyCell;
use std::io::Read;
use std::path::Path;

use super::words;
use crate::files::open_regular;
use crate::language::{Detected, Languages};
use crate::problem::Fault;

/// The table of languages, read only if there are programs to tell apart.
pub(crate) type LazyLanguages = LazyCell<Result<Languages, Fault>>;

/// The extensions of headers, build products, documents and media.
const NOT_DATA: &str = "h hh hpp hxx inc mjs jsx tsx vue bat cmd ps1 cmake mk proto ipynb \
    class jar exe dll so obj pyc rlib rmeta pdb lock log map identifier \
    md rst tex aux pdf doc docx html htm css svg png jpg jpeg gif ico webp mp3 mp4 wav";

/// The extensions of files that were switched off, or cannot be read as they are.
const SET_ASIDE: &str = "disabled off old skip skipped ignore ignored unused broken backup \
    tmp temp new statement download gz xz bz2 zst zip 7z tar";

/// What follows the last dot, or nothing.
pub(super) fn extension(name: &str) -> &str {
    name.rsplit_once('.').map_or("", |(_, extension)| extension)
}

/// What stands before the last dot, or the whole name.
pub(super) fn stem(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

/// What stands before `extension`, such as `.tar.gz`, if `name` ends with that in any letter case.
pub(super) fn without_extension<'a>(name: &'a str, extension: &str) -> Option<&'a str> {
    let (stem, end) = name.split_at_checked(name.len().checked_sub(extension.len())?)?;
    end.eq_ignore_ascii_case(extension).then_some(stem)
}

pub(super) fn has_number(name: &str) -> bool {
    name.contains(|c: char| c.is_ascii_digit())
}

fn is_among(list: &str, name: &str) -> bool {
    let extension = extension(name);
    list.split(' ').any(|it| it.eq_ignore_ascii_case(extension))
}

/// It has no extension, or one that is usual for a test, as in `1.txt`, `x.in.2a` or `x.ou1`.
pub(super) fn is_plain_data(name: &str) -> bool {
    let letters = extension(name).trim_end_matches(|c: char| c.is_ascii_digit());
    let end = name.len() - extension(name).len() + letters.len();
    let is_extension = |word: &words::Word| word.range == (end - letters.len()..end);
    !letters.starts_with(|c: char| !c.is_ascii_digit())
        || is_among("txt text dat data", name)
        || words::of(name).iter().any(is_extension)
}

/// By its name, it is no source, document or product of a build.
pub(super) fn may_be_data(name: &str, languages: &LazyLanguages) -> bool {
    let is_readme = name
        .split('.')
        .next()
        .is_some_and(|it| it.eq_ignore_ascii_case("readme"));
    !is_readme && (is_plain_data(name) || !(is_among(NOT_DATA, name) || is_source(name, languages)))
}

/// It is in a format that settings and reports are kept in.
pub(super) fn is_settings(name: &str) -> bool {
    is_among("json yaml yml toml xml ini cfg conf csv", name)
}

pub(super) fn is_set_aside(name: &str) -> bool {
    is_among(SET_ASIDE, name)
}

/// Its extension is a programming language's, whether assize can run that or not.
pub(super) fn is_source(name: &str, languages: &LazyLanguages) -> bool {
    let extension = extension(name).to_ascii_lowercase();
    (languages.as_ref()).is_ok_and(|all| Detected::by_extension(all, &extension).is_some())
}

/// Build tools name their templates `.in`.
pub(super) fn is_template(stem: &str) -> bool {
    const TEMPLATED: &str = "h hpp pc cmake mk sh py spec conf cfg ini json toml xml yaml yml";
    matches!(stem, "MANIFEST" | "Makefile" | "configure" | "Doxyfile")
        || stem.contains("requirements")
        || TEMPLATED.split(' ').any(|kind| kind == extension(stem))
}

fn magic(path: &Path) -> [u8; 4] {
    let mut magic = [0; 4];
    let read = open_regular(path).and_then(|(mut file, _)| file.read_exact(&mut magic));
    read.map_or([0; 4], |()| magic)
}

/// It is a compiled program. Modes do not tell: some file systems mark every file.
pub(super) fn is_compiled(path: &Path) -> bool {
    matches!(&magic(path), b"\x7fELF" | b"\xcf\xfa\xed\xfe")
}

/// It is compiled, or is a script or a static library.
pub(super) fn is_program(path: &Path) -> bool {
    is_compiled(path) || matches!(&magic(path), [b'#', b'!', b'/', _] | b"!<ar")
}
