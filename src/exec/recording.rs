//! Copies all that a program prints into files, as it is read.

use std::fs::File;
use std::io::{self, Write};
use std::sync::{Arc, OnceLock};

/// Where a program's streams are copied to.
#[derive(Debug, Clone)]
pub(crate) struct Recording {
    pub stdout: Arc<StreamCopy>,
    pub stderr: Arc<StreamCopy>,
}

/// The file for one stream. A failure to write is kept for later, and leaves the run alone.
#[derive(Debug)]
pub(crate) struct StreamCopy {
    file: File,
    limit: u64,
    error: OnceLock<io::Error>,
}

impl StreamCopy {
    /// It keeps the first `limit` bytes.
    pub fn new(file: File, limit: u64) -> Arc<Self> {
        let error = OnceLock::new();
        Arc::new(Self { file, limit, error })
    }

    /// Adds `bytes`, which follow `before` others in the stream.
    pub(super) fn push(&self, before: u64, bytes: &[u8]) {
        let count = self.limit.saturating_sub(before).min(bytes.len() as u64);
        if self.error.get().is_none()
            && let Err(error) = (&self.file).write_all(&bytes[..count as usize])
        {
            let _ = self.error.set(error);
        }
    }

    /// Why the copy is incomplete, if it is.
    pub fn error(&self) -> Option<&io::Error> {
        self.error.get()
    }
}
