//! Says which of the sources in a folder a test belongs to, by its name.

use std::path::Path;

use crate::formats::folder::Folder;
use crate::formats::kinds::{self, LazyLanguages};

/// What tests are called whoever they are for. A source of such a name claims none from another.
const GENERAL: [&str; 12] = [
    "test", "tests", "sample", "samples", "example", "examples", "case", "data", "in", "input",
    "gen", "random",
];

/// The stems of a source and of those beside it.
pub(super) struct Neighbours {
    pub own: String,
    pub others: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Owner {
    Own,
    Other,
    Nobody,
}

impl Neighbours {
    pub fn of(source: &Path, folder: &Folder, languages: &LazyLanguages) -> Self {
        let stem = |name: &Path| name.file_stem().unwrap_or_default().display().to_string();
        let own = stem(source);
        let files = folder.entries.iter().filter(|entry| entry.is_file());
        let sources = files.filter(|entry| kinds::is_source(&entry.name(), languages));
        let mut others: Vec<_> = sources.map(|it| stem(it.file_name.as_ref())).collect();
        others.retain(|it| !it.eq_ignore_ascii_case(&own) && !is_general(it));
        Self { own, others }
    }

    /// The source whose stem starts the first part of `path` that any does; of two, the longer.
    pub fn owner(&self, path: &str) -> Owner {
        let owner_of = |part: &str| {
            let fitting = |stem: &&String| starts_with_word(part, stem);
            // `a_2` is a test of `a.cpp`, even beside a second attempt called `a_2.cpp`.
            let leaves_number =
                |stem: &&String| stem.len() < part.len() || !starts_with_word(stem, &self.own);
            let other = self
                .others
                .iter()
                .filter(fitting)
                .filter(leaves_number)
                .map(String::len)
                .max();
            let own = Some(&self.own).filter(fitting).filter(|it| !is_general(it));
            match (own.map(String::len), other) {
                (None, None) => self.is_another_problem(part).then_some(Owner::Other),
                (own, other) if own > other => Some(Owner::Own),
                _ => Some(Owner::Other),
            }
        };
        path.split('/').find_map(owner_of).unwrap_or(Owner::Nobody)
    }

    /// The source is named by a problem's letter, and `name` starts with another.
    pub fn is_another_problem(&self, name: &str) -> bool {
        let letter = |name: &str| {
            let first = name.chars().next().filter(char::is_ascii_alphabetic)?;
            starts_with_word(name, &name[..1]).then_some(first.to_ascii_lowercase())
        };
        let is_lettered = self
            .own
            .trim_end_matches(|c: char| c.is_ascii_digit())
            .len()
            == 1;
        // `I.1` and `t1.in` are not the tests of the problems I and T.
        let other = letter(name).filter(|it| is_lettered && !"it".contains(*it));
        letter(&self.own)
            .zip(other)
            .is_some_and(|(own, other)| own != other)
    }
}

fn is_general(stem: &str) -> bool {
    GENERAL.iter().any(|it| it.eq_ignore_ascii_case(stem))
}

/// `name` starts with `word`, in any letter case, and neither a word nor a number runs on.
pub(super) fn starts_with_word(name: &str, word: &str) -> bool {
    let Some((start, rest)) = name.split_at_checked(word.len()) else {
        return false;
    };
    let runs_on = match word.ends_with(|c: char| c.is_ascii_digit()) {
        true => rest.starts_with(char::is_alphanumeric),
        false => rest.starts_with(char::is_alphabetic),
    };
    start.eq_ignore_ascii_case(word) && !runs_on
}
