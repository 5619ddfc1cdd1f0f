//! Locks on files that trimming may remove.

use std::fs::{File, TryLockError};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

pub(super) fn open(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    options.read(true).append(true).create(true).open(path)
}

/// Locks the file at `path`, or fails with `WouldBlock` if another holds it. Only the holder of a
/// lock may remove its file.
pub(super) fn take(path: &Path) -> io::Result<File> {
    loop {
        let file = open(path)?;
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => io::ErrorKind::WouldBlock.into(),
            TryLockError::Error(error) => error,
        })?;
        // The last holder may have removed it since it was opened.
        if file.metadata()?.nlink() > 0 {
            return Ok(file);
        }
    }
}

/// Another run may hold an entry's lock for as long as a generator takes.
pub(super) fn wait_for(path: &Path, give_up: &AtomicBool) -> io::Result<File> {
    let is_held = |error: &io::Error| error.kind() == io::ErrorKind::WouldBlock;
    loop {
        match take(path) {
            Err(error) if is_held(&error) && !give_up.load(Ordering::Relaxed) => {
                std::thread::sleep(Duration::from_millis(5));
            }
            outcome => return outcome,
        }
    }
}
