//! Fills in the placeholders of a language's commands.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use super::sources::Sources;
use super::toolchain::Toolchain;
use crate::exec;
use crate::problem::units::{GIB, KIB, MIB};

pub(super) struct Placeholders<'a> {
    pub toolchain: &'a Toolchain,
    pub sources: &'a Sources,
    pub flags: &'a [String],
}

impl Placeholders<'_> {
    /// `root` holds `src` and `out`; source files are named from `folder`.
    pub fn expand(
        &self,
        template: &[String],
        root: &Path,
        folder: &Path,
        each: &Path,
    ) -> Vec<OsString> {
        let (sources, tool) = (self.sources, &self.toolchain.tool);
        // A file named like a flag must not be taken for one.
        let file = |name: &Path| match name.as_os_str().as_encoded_bytes() {
            [b'-' | b'@', ..] => folder.join(".").join(name),
            _ => folder.join(name),
        };
        let runtime = self.toolchain.runtime.as_ref().unwrap_or(tool);
        let single: [(_, PathBuf); 8] = [
            ("{search_path}", sources.search_path(root).into()),
            ("{tool}", tool.path.clone()),
            ("{runtime}", runtime.path.clone()),
            ("{dep_info}", "-".into()),
            ("{out}", root.join("out")),
            ("{class}", sources.class.clone().into()),
            ("{main}", file(&sources.main)),
            ("{each}", file(each)),
        ];
        let fill =
            |word: OsString, (name, value): &(&str, PathBuf)| replaced(&word, name, value.as_ref());
        let include = |dir: PathBuf| ["-I".into(), dir.into_os_string()];
        let own = || [root.join("src").join(&sources.folder)].into_iter();
        let folders = || own().chain(sources.include_dirs(root));
        let expand = |word: &String| match word.as_str() {
            "{sources}" => sources.compiled.iter().map(|it| file(it).into()).collect(),
            "{flags}" => self.flags.iter().map(OsString::from).collect(),
            "{includes}" => folders().flat_map(include).collect(),
            _ => vec![single.iter().fold(word.into(), fill)],
        };
        template.iter().flat_map(expand).collect()
    }
}

/// Fills in the placeholders that tell a runtime about the memory limit.
pub(super) fn sized(word: &OsStr, memory: u64) -> OsString {
    if !word.as_encoded_bytes().contains(&b'{') {
        return word.to_owned();
    }
    // A runtime needs about this much beside its heap; a heap that left it no room would
    // put off collecting garbage until the limit was passed.
    let heap = memory.saturating_sub(40 * MIB).max(memory / 2).max(8 * MIB);
    let stack = memory.min(GIB).min(exec::stack_ceiling() / 10 * 9).max(MIB);
    let sizes = [
        ("{memory_mib}", memory / MIB),
        ("{heap_mib}", heap / MIB),
        ("{young_mib}", (heap / 12 / MIB).max(2)),
        ("{stack_kib}", stack / KIB),
    ];
    sizes.iter().fold(word.to_owned(), |word, (name, size)| {
        replaced(&word, name, size.to_string().as_ref())
    })
}

/// `str::replace` for words that may hold a path that is not UTF-8.
fn replaced(word: &OsStr, name: &str, value: &OsStr) -> OsString {
    let (mut rest, mut result) = (word.as_encoded_bytes(), Vec::new());
    while let Some(at) = memchr::memmem::find(rest, name.as_bytes()) {
        result.extend([&rest[..at], value.as_encoded_bytes()].concat());
        rest = &rest[at + name.len()..];
    }
    result.extend(rest);
    OsString::from_vec(result)
}
