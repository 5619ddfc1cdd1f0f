//! Puts a file into a problem's folder, and says what that changed.

use std::fs::{self, File};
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
    /// It was there, and was left alone.
    Kept,
}

/// Copies `content` to `path` atomically. A file that differs is replaced only by `force`.
pub(super) fn install(mut content: &File, path: &Path, force: bool) -> Result<FileChange, Fault> {
    let failed = |error: io::Error| Fault::unwritable(path, &error);
    content.rewind().map_err(failed)?;
    let change = match path.exists() {
        false => FileChange::Created,
        true if Key::of_stream(content).map_err(failed)? == Key::of_file(path)? => {
            return Ok(FileChange::Unchanged);
        }
        true if force => FileChange::Rewritten,
        true => return Ok(FileChange::Kept),
    };
    content.rewind().map_err(failed)?;
    fs::create_dir_all(path.parent().unwrap_or(path)).map_err(failed)?;
    atomic::write(path, |out| io::copy(&mut content, out).map(drop))?;
    Ok(change)
}
