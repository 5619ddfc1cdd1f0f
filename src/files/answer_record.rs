//! The file that says what each written answer was made from.
//!
//! Each line stands alone, and holds only for the content that its digests name. So a line can be
//! appended before its answer is written, and both sides of a merge conflict can be kept.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{ANSWER_RECORD, atomic, config, relative};
use crate::problem::Fault;
use crate::problem::units::GIB;

const HEADING: &str =
    "# What each expected output was made from. `assize expect` keeps this file; commit it.";
const VERSION: u32 = 1;
const MAX_BYTES: u64 = GIB / 4;
const CONFLICT_MARKERS: [&str; 4] = ["<<<<<<<", "|||||||", "=======", ">>>>>>>"];

/// One line.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct RecordedAnswer {
    /// From the record's folder.
    pub file: String,
    #[serde(flatten)]
    pub digests: CaseDigests,
    /// `None` if a person wrote or edited the answer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub by: Option<Writer>,
}

/// The digests of an answer, and of all that a solution is given for it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct CaseDigests {
    pub answer: String,
    pub input: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub args: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub files: Option<String>,
}

impl CaseDigests {
    pub fn has_input_of(&self, other: &Self) -> bool {
        (&self.input, &self.args, &self.files) == (&other.input, &other.args, &other.files)
    }
}

/// The program that wrote an answer.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Writer {
    /// Its path from the record's folder, or else its command.
    pub program: String,
    /// The digest of its files and flags.
    pub source: String,
    /// A flag named it, and it was not the problem's reference.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub named: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Record {
    pub folder: PathBuf,
    /// By file, in the order of their lines.
    entries: BTreeMap<String, Vec<RecordedAnswer>>,
    /// By the digests of an answer and of an input: the files that have, or have had, an entry
    /// with those.
    by_answer: HashMap<String, HashMap<String, BTreeSet<String>>>,
    /// Its file was there when it was read.
    pub existed: bool,
    pub has_conflict: bool,
}

impl Record {
    /// It is empty if `folder` has none.
    pub fn read(folder: &Path) -> Result<Self, Fault> {
        let mut record = Self {
            folder: folder.to_owned(),
            ..Self::default()
        };
        let path = record.path();
        record.existed = path.exists();
        if !record.existed {
            return Ok(record);
        }
        let (text, mut has_version) = (config::read_text_up_to(&path, MAX_BYTES)?, false);
        for (line, number) in text.lines().map(str::trim).zip(1..) {
            let refuse = |cause: &str, help: &str| {
                let fault = Fault::at(relative(&path), cause).at_line(&text, number);
                Err(fault.help(help))
            };
            let version = line.strip_prefix("version ").map(str::parse::<u32>);
            match version {
                Some(Ok(VERSION)) => has_version = true,
                Some(Ok(later)) if later > VERSION => {
                    let help = "update assize; this file is left as it is";
                    return refuse("a later version of assize wrote this record", help);
                }
                _ if line.is_empty() || line.starts_with('#') => {}
                _ if CONFLICT_MARKERS.iter().any(|it| line.starts_with(it)) => {
                    record.has_conflict = true;
                }
                _ => match serde_json::from_str(line) {
                    Ok(entry) if has_version => record.add(entry),
                    _ => {
                        let help = "restore the file or remove the line; without the file, \
                                    `assize expect --force` writes all answers and a new record";
                        return refuse("this is no line of a record of answers", help);
                    }
                },
            }
        }
        Ok(record)
    }

    pub fn path(&self) -> PathBuf {
        self.folder.join(ANSWER_RECORD)
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// What an entry calls the answer at `path`.
    pub fn name_of(&self, path: &Path) -> String {
        let name = path.strip_prefix(&self.folder).unwrap_or(path);
        name.to_string_lossy().into_owned()
    }

    /// There are several after a merge, or after a command that was killed.
    pub fn entries_of(&self, file: &str) -> &[RecordedAnswer] {
        self.entries.get(file).map_or(&[], Vec::as_slice)
    }

    pub fn has_entry_under(&self, folder: &Path) -> bool {
        let start = folder.join("").to_string_lossy().into_owned();
        let next = self.entries.range(start.clone()..).next();
        next.is_some_and(|(file, _)| file.starts_with(&start))
    }

    /// Whether some file has, or has had, an entry with this digest of its answer.
    pub fn has_answer(&self, answer: &str) -> bool {
        self.by_answer.contains_key(answer)
    }

    /// The entries of any file that have these digests.
    pub fn entries_with(&self, digests: &CaseDigests) -> impl Iterator<Item = &RecordedAnswer> {
        let by_input = self.by_answer.get(&digests.answer);
        let files = by_input
            .and_then(|it| it.get(&digests.input))
            .into_iter()
            .flatten();
        let entries = files.flat_map(|file| self.entries_of(file));
        entries.filter(move |it| it.digests == *digests)
    }

    fn add(&mut self, entry: RecordedAnswer) {
        let files = self
            .by_answer
            .entry(entry.digests.answer.clone())
            .or_default();
        let files = files.entry(entry.digests.input.clone()).or_default();
        files.insert(entry.file.clone());
        self.entries
            .entry(entry.file.clone())
            .or_default()
            .push(entry);
    }

    /// Makes `entry` the only one of its file.
    pub fn set(&mut self, entry: RecordedAnswer) {
        self.entries.remove(&entry.file);
        self.add(entry);
    }

    /// Drops the entries of the files that are gone.
    pub fn prune(&mut self) {
        let folder = &self.folder;
        self.entries.retain(|file, _| folder.join(file).exists());
    }

    /// Adds a line to the file, which is made if need be.
    pub fn append(&self, entry: &RecordedAnswer) -> Result<(), Fault> {
        let path = self.path();
        let line = line_of(entry);
        let length = fs::metadata(&path).map_or(0, |it| it.len());
        if length == 0 {
            return atomic::write(&path, |out| writeln!(out, "{}{line}", heading()));
        }
        let add = || {
            let mut file = File::options().append(true).open(&path)?;
            // The last line may lack its end, and a blank line does no harm.
            let written = file.write_all(format!("\n{line}\n").as_bytes());
            written.inspect_err(|_| drop(file.set_len(length)))
        };
        add().map_err(|error| Fault::unwritable(&path, &error))
    }

    /// Writes the file anew, unless it says the same already.
    pub fn save(&self) -> Result<(), Fault> {
        let lines = self.entries.values().flatten();
        let text = heading() + &String::from_iter(lines.map(|it| line_of(it) + "\n"));
        let path = self.path();
        match config::read_text_up_to(&path, MAX_BYTES) {
            Ok(old) if old == text => Ok(()),
            Err(_) if self.is_empty() => Ok(()),
            // A line was appended for an answer that then could not be written.
            Ok(_) if self.is_empty() && !self.existed => {
                fs::remove_file(&path).map_err(|error| Fault::io("remove", &path, &error))
            }
            _ => atomic::write(&path, |out| out.write_all(text.as_bytes())),
        }
    }
}

fn heading() -> String {
    format!("{HEADING}\nversion {VERSION}\n")
}

fn line_of(entry: &RecordedAnswer) -> String {
    // Text alone always has a form in JSON.
    serde_json::to_string(entry).unwrap_or_default()
}
