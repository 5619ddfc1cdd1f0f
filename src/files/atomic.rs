//! Writes that leave either the old file or the whole new one.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::{MAX_NAME_BYTES, canonical_or_absolute};
use crate::problem::Fault;

/// Replaces `path` with what `fill` writes. A symbolic link is written through, and a
/// device or a FIFO, which cannot be replaced, is written to.
pub(crate) fn write(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Fault> {
    let buffered = |file: &File| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        fill(&mut out)?;
        out.flush()
    };
    let attempt = || {
        if is_stream(path) {
            return buffered(&File::options().write(true).open(path)?);
        }
        let (target, draft) = draft(path)?;
        buffered(draft.as_file())?;
        draft.as_file().sync_all()?;
        draft.persist(target)?;
        Ok(())
    };
    attempt().map_err(|error| Fault::unwritable(path, &error))
}

/// Checks that [`write`] could start, and leaves nothing behind.
pub(crate) fn probe(path: &Path) -> Result<(), Fault> {
    if is_stream(path) {
        return Ok(());
    }
    draft(path)
        .map(drop)
        .map_err(|error| Fault::unwritable(path, &error))
}

/// [`write`], after making the folders of `path` that are missing.
pub(crate) fn write_with_folders(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Fault> {
    let made = path.parent().map_or(Ok(()), fs::create_dir_all);
    made.map_err(|error| Fault::unwritable(path, &error))?;
    write(path, fill)
}

/// Checks that [`write_with_folders`] could start, and leaves nothing behind.
pub(crate) fn probe_with_folders(path: &Path) -> Result<(), Fault> {
    let Some(first) = first_missing(path).filter(|_| !names_a_folder(path)) else {
        return probe(path);
    };
    let attempt = || match path.iter().any(|name| name.len() > MAX_NAME_BYTES) {
        true => Err(io::Error::from_raw_os_error(libc::ENAMETOOLONG)),
        false => draft(first).map(drop),
    };
    attempt().map_err(|error| Fault::unwritable(path, &error))
}

/// The outermost of `path` and its folders that does not exist.
fn first_missing(path: &Path) -> Option<&Path> {
    let is_missing = |it: &&Path| !it.as_os_str().is_empty() && it.symlink_metadata().is_err();
    path.ancestors().take_while(is_missing).last()
}

fn names_a_folder(path: &Path) -> bool {
    path.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/")
}

fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|old| !old.is_file() && !old.is_dir())
}

/// The real target, and a hidden file beside it with the permissions that it should have.
fn draft(path: &Path) -> io::Result<(PathBuf, NamedTempFile)> {
    if names_a_folder(path) {
        return Err(io::Error::from_raw_os_error(libc::EISDIR));
    }
    let target = canonical_or_absolute(path)?;
    let draft = tempfile::Builder::new()
        .prefix(".assize-")
        .make_in(target.parent().unwrap_or(&target), |name| {
            File::create_new(name)
        })?;
    if let Ok(old) = fs::metadata(&target) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    Ok((target, draft))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_keeps_the_old_file_and_leaves_no_draft() {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("a.out");
        write(&path, |out| out.write_all(b"old")).unwrap();
        let fault = write(&path, |out| {
            out.write_all(&[b'x'; 1 << 17])?;
            Err(io::Error::from_raw_os_error(libc::ENOSPC))
        });
        assert!(
            fault
                .unwrap_err()
                .to_string()
                .contains("free some disk space")
        );
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 1);
    }
}
