//! The files in which `--save-outputs` keeps what a solution printed on one case.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tempfile::TempPath;

use crate::exec::{Recording, StreamCopy};
use crate::problem::Fault;

/// Each run of the case writes drafts, and those of the last run take the files' places.
/// A failure to save is no part of the verdict; [`SavedOutputs::finish`] reports it.
pub(crate) struct SavedOutputs {
    /// For stdout, stderr and the output file.
    pub paths: [PathBuf; 3],
    drafts: RefCell<io::Result<Drafts>>,
}

#[derive(Default)]
struct Drafts {
    files: [Option<TempPath>; 3],
    copies: Vec<Arc<StreamCopy>>,
}

impl SavedOutputs {
    pub fn new(paths: [PathBuf; 3]) -> Self {
        let drafts = RefCell::new(Ok(Drafts::default()));
        Self { paths, drafts }
    }

    fn folder(&self) -> &Path {
        self.paths[0].parent().unwrap_or(&self.paths[0])
    }

    fn draft(&self, drafts: &mut Drafts, index: usize) -> io::Result<File> {
        let mut builder = tempfile::Builder::new();
        let draft = builder
            .prefix(".assize-")
            .make_in(self.folder(), |name| File::create_new(name));
        let (file, path) = draft?.into_parts();
        drafts.files[index] = Some(path);
        Ok(file)
    }

    /// Starts a run, of whose streams `limit` bytes each are kept.
    pub(super) fn start(&self, limit: u64) -> Option<Recording> {
        let mut drafts = Drafts::default();
        let mut start = || {
            fs::create_dir_all(self.folder())?;
            let stdout = StreamCopy::new(self.draft(&mut drafts, 0)?, limit);
            let stderr = StreamCopy::new(self.draft(&mut drafts, 1)?, limit);
            drafts.copies = vec![Arc::clone(&stdout), Arc::clone(&stderr)];
            Ok(Recording { stdout, stderr })
        };
        let started: io::Result<_> = start();
        let recording = started.as_ref().ok().cloned();
        *self.drafts.borrow_mut() = started.map(|_| drafts);
        recording
    }

    /// Keeps the output file that the run wrote, and rewinds it.
    pub(super) fn add_output_file(&self, file: &mut File, limit: u64) -> io::Result<()> {
        let mut state = self.drafts.borrow_mut();
        if let Ok(drafts) = &mut *state {
            let copy = |mut draft| io::copy(&mut file.by_ref().take(limit), &mut draft);
            if let Err(error) = self.draft(drafts, 2).and_then(copy) {
                *state = Err(error);
            }
        }
        file.rewind()
    }

    /// Puts the last run's files in place. What an earlier grading left is removed, also where the
    /// case was not run or saving failed.
    pub fn finish(&self) -> Result<(), Fault> {
        let drafts = self.drafts.replace(Ok(Drafts::default()));
        for path in self
            .paths
            .iter()
            .filter(|path| path.symlink_metadata().is_ok())
        {
            fs::remove_file(path).map_err(|error| Fault::unwritable(path, &error))?;
        }
        let failed = |error: &io::Error| Fault::unwritable(self.folder(), error);
        let drafts = drafts.map_err(|error| failed(&error))?;
        if let Some(error) = drafts.copies.iter().find_map(|copy| copy.error()) {
            return Err(failed(error));
        }
        for (draft, path) in drafts.files.into_iter().zip(&self.paths) {
            let persisted = draft.map_or(Ok(()), |draft| draft.persist(path));
            persisted.map_err(|error| Fault::unwritable(path, &error.error))?;
        }
        Ok(())
    }
}
