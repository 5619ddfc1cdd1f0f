//! Test files that are named by a pattern of the user's, such as `in{}.txt:ans{}.txt`.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use super::pair::{Pair, Pairs};
use crate::formats::folder::Folder;
use crate::problem::{Fault, order};

/// Stands for the case's name.
const BLANK: &str = "{}";

/// The paths of an input and of its answer, from the folder of the tests.
#[derive(Debug, Clone)]
pub(crate) struct PairPattern([String; 2]);

impl FromStr for PairPattern {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let refuse = |why| Err(format!("{why}, as in 'in{{}}.txt:ans{{}}.txt'"));
        let sides: Vec<&str> = text
            .split(':')
            .map(|it| it.trim_start_matches("./"))
            .collect();
        let is_odd = |side: &&str| side.split('/').any(|part| matches!(part, "" | "." | ".."));
        match sides[..] {
            [_, _] if sides.iter().any(|side| !side.contains(BLANK)) => {
                refuse("each side needs {} where the case's name stands")
            }
            [_, _] if sides.iter().any(is_odd) => {
                refuse("each side must be a path inside the folder of the tests")
            }
            [input, answer] if input == answer => refuse("the two sides must differ"),
            [input, answer] => Ok(Self([input.into(), answer.into()])),
            _ => refuse("write the input's name, a colon, and the expected output's"),
        }
    }
}

impl fmt::Display for PairPattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join(":"))
    }
}

impl PairPattern {
    pub(in crate::formats) fn read(&self, folder: &Folder, prefix: &str) -> Pairs {
        let mut found = Pairs::default();
        let [mut inputs, mut answers] = self.0.each_ref().map(|side| {
            let mut files = Vec::new();
            collect(folder, side, None, &mut files, &mut found.faults);
            files
        });
        // A file that fits both sides belongs to the one that says more of its name.
        let fixed = |side: usize| self.0[side].replace(BLANK, "").len();
        let (looser, closer) = match fixed(0) < fixed(1) {
            true => (&mut inputs, &answers),
            false => (&mut answers, &inputs),
        };
        let claimed: HashSet<&PathBuf> = closer.iter().map(|(_, path)| path).collect();
        looser.retain(|(_, path)| !claimed.contains(path));

        let mut answers: HashMap<_, _> = answers.into_iter().collect();
        let mut add = |name: &str, input, answer: Option<PathBuf>| {
            found.pairs.push(Pair {
                name: format!("{prefix}{name}"),
                input,
                has_answer: answer.is_some(),
                is_usual: true,
                attached: None,
                answer: answer.unwrap_or_else(|| folder.path.join(self.0[1].replace(BLANK, name))),
            });
        };
        // A bare `{}` fits any file, so there only a partner makes it a test.
        for (name, input) in inputs {
            let answer = answers.remove(&name);
            if answer.is_some() || fixed(0) > 0 {
                add(&name, Some(input), answer);
            }
        }
        for (name, answer) in answers.into_iter().filter(|_| fixed(1) > 0) {
            add(&name, None, Some(answer));
        }
        order::sort_by(&mut found.pairs, |a, b| a.name.cmp(&b.name));
        found.has_usual_inputs = found.pairs.iter().any(|pair| pair.input.is_some());
        let files = (found.pairs.iter()).flat_map(|it| it.input.iter().chain([&it.answer]));
        for relative in files.filter_map(|file| file.strip_prefix(&folder.path).ok()) {
            let top = relative.parent().and_then(|above| above.iter().next());
            found.taken.extend(top.map(|it| it.display().to_string()));
        }
        order::sort_by(&mut found.taken, Ord::cmp);
        found.taken.dedup();
        found
    }
}

/// Adds the files under `folder` that fit `pattern`, each with the text that stands in its
/// blanks. That is `known` if a folder above had one.
fn collect(
    folder: &Folder,
    pattern: &str,
    known: Option<&str>,
    files: &mut Vec<(String, PathBuf)>,
    faults: &mut Vec<Fault>,
) {
    let (part, rest) = pattern.split_once('/').unwrap_or((pattern, ""));
    for entry in &folder.entries {
        let name = entry.name();
        let case = known.or_else(|| blank_in(&name, part));
        let fits = name == part.replace(BLANK, case.unwrap_or(BLANK));
        if !fits || entry.is_folder() == rest.is_empty() {
            continue;
        }
        let added = match rest {
            "" => folder.check(entry).map(|()| {
                files.extend(case.map(|case| (case.to_owned(), folder.path_of(entry))));
            }),
            _ => (folder.enter(entry)).map(|inner| collect(&inner, rest, case, files, faults)),
        };
        faults.extend(added.err());
    }
}

/// The text that each blank of `part` must hold to make it as long as `name`.
fn blank_in<'a>(name: &'a str, part: &str) -> Option<&'a str> {
    let (start, blanks) = (part.find(BLANK)?, part.matches(BLANK).count());
    let length = name.len().checked_sub(part.len() - blanks * BLANK.len())? / blanks;
    name.get(start..start + length).filter(|it| !it.is_empty())
}
