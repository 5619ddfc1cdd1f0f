//! Puts a file into a problem's folder, and says what that changed.

use std::fs::File;
use std::io::{self, Seek};
use std::path::Path;

use crate::files::atomic;
use crate::files::digest::Key;
use crate::problem::Fault;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileChange {
    Created,
    Rewritten,
    /// It was there, with the same bytes.
    Unchanged,
    /// Nothing that it was made from has changed, so it was not made again.
    Current,
    /// It was there, and was left alone.
    Kept,
}

/// What writing `content` to `path` would do.
pub(super) fn change_of(mut content: &File, path: &Path) -> Result<FileChange, Fault> {
    if !path.exists() {
        return Ok(FileChange::Created);
    }
    let new = content.rewind().and_then(|()| Key::of_stream(content));
    let new = new.map_err(|error| Fault::unwritable(path, &error))?;
    Ok(match new == Key::of_file(path)? {
        true => FileChange::Unchanged,
        false => FileChange::Rewritten,
    })
}

/// Copies `content` to `path` atomically.
pub(super) fn install(mut content: &File, path: &Path) -> Result<(), Fault> {
    let failed = |error: io::Error| Fault::unwritable(path, &error);
    content.rewind().map_err(failed)?;
    atomic::write_with_folders(path, |out| io::copy(&mut content, out).map(drop))
}
