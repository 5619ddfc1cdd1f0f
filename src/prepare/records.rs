//! Finds an answer in the records, and tells what has changed since it was written.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::{generate, provenance};
use crate::context::Context;
use crate::exec::Halt;
use crate::files::answer_record::{CaseDigests, Record, RecordedAnswer, Writer};
use crate::problem::{Answer, Case, Fault, Problem, Program};

/// The records that a command has read, by their folders, and the programs as each names them.
#[derive(Default)]
pub(crate) struct Records {
    read: Mutex<HashMap<PathBuf, Result<Arc<Record>, Fault>>>,
    writers: Mutex<HashMap<(String, Program, PathBuf), Writer>>,
}

/// An answer that a record knows.
pub(crate) struct Tracked {
    pub record: Arc<Record>,
    /// Under the name that the answer has now.
    pub entry: RecordedAnswer,
    pub now: CaseDigests,
}

/// What has changed since an answer was written.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Staleness {
    Input,
    GeneratedInput,
    Arguments,
    Files,
    Program,
}

impl Staleness {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Input => "its input changed",
            Self::GeneratedInput => "its generated input changed",
            Self::Arguments => "its arguments changed",
            Self::Files => "its data files changed",
            Self::Program => "the reference changed",
        }
    }
}

impl Records {
    /// The record for the answer at `path`. A folder of tests can be named alone or through one
    /// above it, so that is the nearest which has the answer, and else that of the problem's folder.
    pub fn of_answer(&self, problem: &Problem, path: &Path) -> Result<Arc<Record>, Fault> {
        let mut above = None;
        for folder in path.ancestors().skip(1) {
            match self.in_folder(folder) {
                Ok(record) if !record.entries_of(&record.name_of(path)).is_empty() => {
                    return Ok(record);
                }
                Ok(record) if above.is_none() && covers(&record, problem) => above = Some(record),
                Err(fault) if folder.starts_with(&problem.root) => return Err(fault),
                _ => {}
            }
        }
        above.map_or_else(|| self.in_folder(&problem.root), Ok)
    }

    fn in_folder(&self, folder: &Path) -> Result<Arc<Record>, Fault> {
        let mut read = self.read.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = read.entry(folder.to_owned());
        slot.or_insert_with(|| Record::read(folder).map(Arc::new))
            .clone()
    }

    /// `program` as `record` names it.
    pub fn writer(
        &self,
        context: &Context,
        problem: &Problem,
        program: &Program,
        record: &Record,
    ) -> Writer {
        let mut writers = self.writers.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = writers.entry((problem.name.clone(), program.clone(), record.folder.clone()));
        let find = || provenance::writer(&context.builder, problem, program, &record.folder);
        slot.or_insert_with(find).clone()
    }

    /// `None` if no record has the answer of `case`. Its input is generated if need be.
    pub fn find(
        &self,
        context: &Context,
        problem: &Problem,
        case: &Case,
    ) -> Result<Option<Tracked>, Halt> {
        let Answer::File(path) = &case.answer else {
            return Ok(None);
        };
        let record = self.of_answer(problem, path)?;
        if record.is_empty() {
            return Ok(None);
        }
        let verbatim = provenance::is_verbatim(problem, &case.rules);
        let (file, answer) = (record.name_of(path), provenance::of_file(path, verbatim)?);
        let own = record.entries_of(&file);
        // A case may have been renamed, or renumbered into the place of another.
        let has_moved = |entry: &&RecordedAnswer| {
            let there = provenance::of_file(&record.folder.join(&entry.file), verbatim);
            there.as_ref().ok() != Some(&answer) || own.iter().any(|it| it.by.is_some())
        };
        if own.is_empty() && !record.has_answer(&answer) {
            return Ok(None);
        }
        let input = generate::input(context, case)?;
        let now = provenance::of_case(problem, &case.rules, &input, answer.clone())?;
        let likeness = |entry: &&RecordedAnswer| {
            let old = &entry.digests;
            (
                old.answer == now.answer,
                old.has_input_of(&now),
                entry.by.is_none(),
            )
        };
        let best = own.iter().max_by_key(likeness);
        let moved = || record.entries_with(&now).find(has_moved);
        let entry = best
            .filter(|it| it.digests == now)
            .or_else(moved)
            .or(best)
            .cloned();
        Ok(entry.map(|entry| Tracked {
            entry: RecordedAnswer { file, ..entry },
            record,
            now,
        }))
    }
}

/// Whether `record` lies in or above the folder of `problem`, and has answers in that.
fn covers(record: &Record, problem: &Problem) -> bool {
    let inner = problem.root.strip_prefix(&record.folder);
    inner.is_ok_and(|inner| record.has_entry_under(inner))
}

impl Tracked {
    /// A person wrote the answer, or changed it since.
    pub fn is_edited(&self) -> bool {
        self.entry.by.is_none() || self.has_other_answer()
    }

    /// It is not the answer that was recorded.
    pub fn has_other_answer(&self) -> bool {
        self.entry.digests.answer != self.now.answer
    }

    /// The entry for the files as they are now, with the answer as a person's.
    pub fn as_edited(&self) -> RecordedAnswer {
        RecordedAnswer {
            file: self.entry.file.clone(),
            digests: self.now.clone(),
            by: None,
        }
    }

    /// What solutions are given for `case` that they were not when the answer was recorded.
    pub fn changed_input(&self, case: &Case) -> Option<Staleness> {
        let (old, now) = (&self.entry.digests, &self.now);
        let input = case
            .recipe()
            .map_or(Staleness::Input, |_| Staleness::GeneratedInput);
        let changes = [
            (old.input != now.input, input),
            (old.args != now.args, Staleness::Arguments),
            (old.files != now.files, Staleness::Files),
        ];
        changes
            .into_iter()
            .find_map(|(differs, what)| differs.then_some(what))
    }

    /// Whether `writer` wrote the answer, if only as it once was. The reference stays the same
    /// writer when another file takes its place.
    pub fn is_by(&self, writer: &Writer) -> bool {
        let is_same = |old: &Writer| {
            old.program == writer.program
                || old.source == writer.source
                || !(old.named || writer.named)
        };
        !self.is_edited() && self.entry.by.as_ref().is_some_and(is_same)
    }

    /// Why `writer` might now print something else for `case` than its answer.
    pub fn staleness(&self, case: &Case, writer: Option<&Writer>) -> Option<Staleness> {
        let old = self.entry.by.as_ref();
        let has_changed =
            |it: &Writer| self.is_by(it) && old.is_some_and(|old| old.source != it.source);
        let program = writer
            .is_some_and(has_changed)
            .then_some(Staleness::Program);
        self.changed_input(case).or(program)
    }
}
