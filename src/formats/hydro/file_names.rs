//! The cases that Hydro finds by the names of files, where its settings list none.

use std::path::PathBuf;

use super::reader::HydroReader;
use crate::formats::folder::Folder;
use crate::problem::{Fault, order};

/// A case that was found.
pub(super) struct NamedCase {
    /// The number before the case's own in a name such as `a2-1.in`.
    pub subtask: Option<usize>,
    pub number: usize,
    pub input: PathBuf,
    pub answer: Option<PathBuf>,
}

/// In the order of their numbers. Unless it `needs_answer`, any input makes a case.
pub(super) fn find(reader: &HydroReader, needs_answer: bool) -> Result<Vec<NamedCase>, Fault> {
    let (folder, mut found) = (
        Folder::open(&reader.package.root.join(reader.folder))?,
        Vec::new(),
    );
    for entry in folder.entries.iter().filter(|it| !it.is_folder()) {
        let name = entry.name();
        let Some((subtask, number, answers)) = as_input(&name) else {
            continue;
        };
        let answer = answers
            .iter()
            .filter(|it| **it != name)
            .find_map(|it| folder.get(it));
        let is_plainly_input = name.to_lowercase().ends_with(".in") || name.starts_with("input");
        if answer.is_none() && !is_plainly_input {
            continue;
        } else if answer.is_none() && needs_answer {
            let fault = Fault::at(&folder.path_of(entry), "this input has no expected output");
            return Err(fault.help("add that, or remove the input"));
        }
        [entry]
            .into_iter()
            .chain(answer)
            .try_for_each(|it| reader.package.check(&folder, it))?;
        found.push(NamedCase {
            subtask,
            number,
            input: folder.path_of(entry),
            answer: answer.map(|it| folder.path_of(it)),
        });
    }
    order::sort_by_key(&mut found, |it| it.number);
    Ok(found)
}

/// The digits at the end of `text` as a number, and what stands before them.
fn last_number(text: &str) -> Option<(&str, usize)> {
    let before = text.trim_end_matches(|it: char| it.is_ascii_digit());
    Some((before, text[before.len()..].parse().ok()?))
}

/// If `name` may be an input's: its subtask, its number, and what its answer may be called.
fn as_input(name: &str) -> Option<(Option<usize>, usize, Vec<String>)> {
    let as_output = |name: &str| name.replace("input", "output").replace("INPUT", "OUTPUT");
    let mut stems = [".in.txt", ".IN.TXT", ".in", ".IN", ".txt", ".TXT"]
        .iter()
        .filter_map(|it| name.strip_suffix(it));
    if let Some(stem) = stems.next() {
        let ends = [
            "out", "OUT", "out.txt", "OUT.TXT", "ans", "ANS", "ans.txt", "ANS.TXT",
        ];
        let mut answers: Vec<_> = ends
            .iter()
            .flat_map(|end| [format!("{stem}.{end}"), as_output(&format!("{stem}.{end}"))])
            .collect();
        answers.extend(
            stem.contains("input")
                .then(|| as_output(&format!("{stem}.txt"))),
        );
        return match last_number(stem) {
            Some((before, number)) => Some((
                before
                    .strip_suffix(['-', '_'])
                    .and_then(last_number)
                    .map(|it| it.1),
                number,
                answers,
            )),
            // As in `3-large.in`.
            None => Some((None, stem.split(['-', '_']).next()?.parse().ok()?, answers)),
        };
    }
    // As in `sum.in3`.
    let (before, number) = last_number(name)?;
    let stem = before.strip_suffix(".in").or(before.strip_suffix(".IN"))?;
    let answers = ["out", "ou", "OUT", "OU"]
        .map(|end| as_output(&format!("{stem}.{end}{}", &name[before.len()..])));
    Some((None, number, answers.into()))
}
