//! The fuzz targets for the text of sources, and for what compilers say that they read.

use std::os::unix::ffi::OsStrExt;

use super::precompiled::includes;
use super::{decode_legacy, imports, java, tokens};
use crate::language::Imports::*;

/// Scans the text as a source in each language.
pub(crate) fn imports(data: &[u8]) {
    let source = match decode_legacy(data) {
        Some((text, _)) => text,
        _ => String::from_utf8(data.to_vec()).unwrap(),
    };
    for kind in [
        C, Rust, Python, Java, Javascript, Ruby, Shell, Pascal, Haskell,
    ] {
        imports::named_files(kind, "main".as_ref(), &source);
        imports::added_folders(kind, &source);
    }
    imports::locates_itself(&source);
    assert!(tokens::tokens(&source).iter().all(|it| !it.is_empty()));
    java::Classes::of(&source);
    java::package_root("a/b/Main.java".as_ref(), &source);
    includes::leading(data);
    includes::mentioned(data).for_each(drop);
}

/// Reads the text as make rules. Then each of its lines, escaped as GCC would, must be read back.
pub(crate) fn dep_info(data: &[u8]) {
    super::dep_info::files(data);
    // Compilers do not agree on how to write a backslash.
    let is_name = |line: &&[u8]| !line.is_empty() && !line.contains(&b'\\');
    let names: Vec<_> = data.split(|&it| it == b'\n').filter(is_name).collect();
    let mut rules = b"main.o:".to_vec();
    for name in &names {
        rules.extend(b" \\\n ");
        for &byte in *name {
            match byte {
                b' ' | b'#' => rules.extend([b'\\', byte]),
                b'$' => rules.extend(b"$$"),
                _ => rules.push(byte),
            }
        }
    }
    let read = super::dep_info::files(&rules);
    assert!(read.iter().map(|it| it.as_os_str().as_bytes()).eq(names));
}
