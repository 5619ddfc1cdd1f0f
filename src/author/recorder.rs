//! Keeps the records of answers up to date while a command writes answers.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::context::RunState;
use crate::files::answer_record::{Record, RecordedAnswer};
use crate::files::relative;
use crate::problem::Fault;

/// By their folders: the records as they are to be saved.
#[derive(Default)]
pub(super) struct Recorder(Mutex<BTreeMap<PathBuf, Record>>);

impl Recorder {
    fn drafts(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Record>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn change<T>(&self, record: &Record, change: impl FnOnce(&mut Record) -> T) -> T {
        let mut drafts = self.drafts();
        change(
            drafts
                .entry(record.folder.clone())
                .or_insert_with(|| record.clone()),
        )
    }

    /// To be called before an answer is written, so that it is known for the program's even if
    /// the command is killed. An answer that a record contradicts would pass for a person's, so
    /// after an error it must not be written.
    pub fn append(&self, record: &Record, entry: &RecordedAnswer) -> Result<(), Fault> {
        let appended = self.change(record, |draft| draft.append(entry));
        if record.existed { appended } else { Ok(()) }
    }

    pub fn set(&self, record: &Record, entry: RecordedAnswer) {
        self.change(record, |draft| draft.set(entry));
    }

    /// Drops the entries of the answers that are gone.
    pub fn prune(&self) {
        self.drafts().values_mut().for_each(Record::prune);
    }

    /// A problem can do without a record, so it is only a warning if a first one cannot be made.
    pub fn save(&self, state: &RunState) -> Vec<Fault> {
        let mut errors = Vec::new();
        for record in self.drafts().values() {
            let path = record.path();
            match record.save() {
                Ok(()) if record.has_conflict => state.warn(format!(
                    "{} had a merge conflict, which is now resolved by the files as they are",
                    relative(&path).display()
                )),
                Ok(()) => {}
                Err(fault) if record.existed => errors.push(fault),
                Err(fault) => state.warn(format!(
                    "the answers are not recorded: {}",
                    fault.headline()
                )),
            }
        }
        errors
    }
}
