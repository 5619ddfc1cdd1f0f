//! What changes while a run goes on, as against its settings.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::event::{Event, Listener};
use crate::exec::Cancel;
use crate::files::data::Form;

/// How many test files are named for being saved in an odd form.
const FILE_NOTES: usize = 10;

pub(crate) struct RunState<'a> {
    pub cancel: Cancel,
    listener: Listener<'a>,
    warnings: Mutex<Vec<String>>,
    normalized: Mutex<HashSet<PathBuf>>,
}

impl<'a> RunState<'a> {
    pub fn new(cancel: &Cancel, listener: Listener<'a>) -> Self {
        Self {
            cancel: cancel.clone(),
            listener,
            warnings: Mutex::default(),
            normalized: Mutex::default(),
        }
    }

    pub fn silent(cancel: &Cancel) -> Self {
        Self::new(cancel, &|_| {})
    }

    pub fn emit(&self, event: Event) {
        (self.listener)(event);
    }

    pub fn warn(&self, warning: String) {
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        if !warnings.contains(&warning) {
            self.emit(Event::Warning(&warning));
            warnings.push(warning);
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        let warnings = self.warnings.lock();
        warnings.unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Says once that a test file was not used byte for byte.
    pub fn note_form(&self, file: &Path, form: Form) {
        let mut noted = (self.normalized.lock()).unwrap_or_else(PoisonError::into_inner);
        if noted.len() <= FILE_NOTES && noted.insert(file.to_owned()) {
            self.emit(match noted.len() > FILE_NOTES {
                true => Event::MoreFilesNormalized,
                false => Event::FileNormalized(file, form),
            });
        }
    }
}
