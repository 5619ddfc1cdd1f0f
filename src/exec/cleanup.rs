//! Removes what a program left in a folder.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs;
use std::io;
use std::path::Path;

/// Removes all that is in `folder` but for the names in `kept`.
pub(super) fn empty(folder: &Path, kept: &HashSet<OsString>) -> io::Result<()> {
    for item in fs::read_dir(folder)? {
        let item = item?;
        match item.file_type()?.is_dir() {
            _ if kept.contains(&item.file_name()) => {}
            true => remove_folder(&item.path())?,
            false => fs::remove_file(item.path())?,
        }
    }
    Ok(())
}

/// Removes a file or a folder, if there is one.
pub(super) fn remove(path: &Path) -> io::Result<()> {
    match fs::symlink_metadata(path) {
        Ok(found) if found.is_dir() => remove_folder(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
}

/// A deep one is an error: each level takes a descriptor, which other jobs would then lack.
fn remove_folder(folder: &Path) -> io::Result<()> {
    const LEVELS: usize = 8;
    let deepest = walkdir::WalkDir::new(folder)
        .min_depth(LEVELS)
        .max_depth(LEVELS);
    match deepest.into_iter().next() {
        Some(_) => Err(io::ErrorKind::Other.into()),
        None => fs::remove_dir_all(folder),
    }
}
