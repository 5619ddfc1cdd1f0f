//! Pairs the names that differ only in an input word against an answer word.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::pair::Pair;
use crate::formats::folder::Folder;
use crate::formats::kinds;
use crate::formats::kinds::LazyLanguages;
use crate::formats::words::{self, SEPARATORS, Side, Word};

/// A file or a folder that has no partner yet.
pub(super) struct Single {
    path: PathBuf,
    name: String,
    /// What its case's name starts with.
    prefix: String,
    /// Its side, where a usual name or its folder has settled that.
    side: Option<Side>,
    /// It is in a folder that holds only its side, so its own name needs no word.
    is_in_side_folder: bool,
    /// The index of the half of a pair that its usual name made it.
    pair: Option<usize>,
}

impl Single {
    /// `side` is that of its folder, if that holds only one.
    pub fn new(path: PathBuf, prefix: &str, side: Option<Side>) -> Self {
        Self {
            name: path.file_name().unwrap_or_default().display().to_string(),
            path,
            prefix: prefix.to_owned(),
            side,
            is_in_side_folder: side.is_some(),
            pair: None,
        }
    }

    fn half_of(index: usize, pair: &Pair, folder: &Folder) -> Self {
        let (path, side) = match &pair.input {
            Some(input) => (input, Side::Input),
            None => (&pair.answer, Side::Answer),
        };
        let prefix = &pair.name[..pair.name.rfind('/').map_or(0, |slash| slash + 1)];
        Self {
            is_in_side_folder: path.parent() != Some(&folder.path),
            pair: Some(index),
            ..Self::new(path.clone(), prefix, Some(side))
        }
    }

    /// It could be a test's file, whatever its words.
    fn is_data(&self, is_among_tests: bool, languages: &LazyLanguages) -> bool {
        let (name, stem) = (&self.name, kinds::stem(&self.name));
        // A file of an unknown kind, such as `fade_in.ogg`, needs one more sign.
        let is_likely = kinds::is_plain_data(name)
            || (stem.contains('.') && kinds::is_plain_data(stem))
            || kinds::has_number(name)
            || (is_among_tests && !self.is_in_side_folder);
        is_likely
            && !kinds::is_set_aside(name)
            && kinds::may_be_data(name, languages)
            && (kinds::extension(name) == "txt" || !kinds::is_program(&self.path))
    }

    /// The ways to read it as `side`, the likeliest first.
    fn readings(&self, side: Side) -> Vec<Reading> {
        if self.side.is_some_and(|own| own != side) {
            return Vec::new();
        }
        let mut words = words::of(&self.name);
        words.retain(|word| word.side == side);
        let is_joined = |a: &Word, b: &Word| {
            let between = &self.name[a.range.end..b.range.start];
            between.trim_matches(SEPARATORS).is_empty()
        };
        // Words in a row, as in `expected_output`, may stand for one.
        let span = |row: &[Word]| row[0].range.start..row[row.len() - 1].range.end;
        let may_be_output = words.iter().all(|word| word.may_be_output);
        let reading = |blanks| Reading {
            blanks,
            may_be_output,
        };
        let mut readings = Vec::from_iter(self.is_in_side_folder.then(|| reading(Vec::new())));
        readings.extend(words.iter().rev().map(|word| Reading {
            blanks: vec![word.range.clone()],
            may_be_output: word.may_be_output,
        }));
        if words.len() > 1 {
            let rows = || words.chunk_by(is_joined).map(span);
            readings.extend(rows().map(|row| reading(vec![row])));
            readings.push(reading(rows().collect()));
        }
        readings
    }

    /// What it has in common with its partner.
    fn key(&self, reading: &Reading, any_case: bool) -> String {
        let (mut key, mut done) = (format!("{}{}", self.is_in_side_folder, self.prefix), 0);
        for blank in &reading.blanks {
            key.extend([&self.name[done..blank.start], "\0"]);
            done = blank.end;
        }
        key += &self.name[done..];
        if any_case { key.to_lowercase() } else { key }
    }

    /// Its name without the words: `sum.1` for `sum.in.1`, and nothing for `input.txt`.
    fn short_name(&self, reading: &Reading) -> String {
        let mut name = self.name.clone();
        for blank in reading.blanks.iter().rev() {
            let (before, after) = (&name[..blank.start], &name[blank.end..]);
            name = match after.is_empty() || after.starts_with(SEPARATORS) {
                true => format!("{}{after}", before.trim_end_matches(SEPARATORS)),
                false => format!("{before}{after}"),
            };
        }
        let is_text = |end: &str| ["txt", "dat"].iter().any(|it| it.eq_ignore_ascii_case(end));
        let stem = name
            .rsplit_once('.')
            .filter(|(stem, end)| stem.is_empty() && !kinds::has_number(end) || is_text(end));
        let stem = stem.map_or(&*name, |(stem, _)| stem);
        stem.trim_matches(SEPARATORS).to_owned()
    }

    /// A test that has no name of its own is called after its folder, or else its input.
    fn case_name(&self, short_name: &str) -> String {
        match (short_name, self.prefix.strip_suffix('/')) {
            ("", Some(folder)) => folder.to_owned(),
            ("", None) => self.name.split('.').next().unwrap_or_default().to_owned(),
            _ => format!("{}{short_name}", self.prefix),
        }
    }
}

/// One way to read a name as a side.
struct Reading {
    /// The parts in which its partner's name may differ.
    blanks: Vec<Range<usize>>,
    may_be_output: bool,
}

/// The indices of each input and its answer, with the input's short name.
pub(super) fn matches(singles: &[Single]) -> Vec<(usize, usize, String)> {
    let all = |side| Vec::from_iter(singles.iter().map(|single| single.readings(side)));
    let (as_input, as_answer) = (all(Side::Input), all(Side::Answer));
    let (mut found, mut is_taken) = (Vec::new(), vec![false; singles.len()]);
    for any_case in [false, true] {
        let mut answers: HashMap<String, Vec<(bool, usize)>> = HashMap::new();
        for (index, readings) in as_answer.iter().enumerate() {
            for reading in readings {
                let alike = answers.entry(singles[index].key(reading, any_case));
                alike.or_default().push((reading.may_be_output, index));
            }
        }
        for (input, readings) in as_input.iter().enumerate() {
            let answer_by = |reading: &Reading| {
                let alike = answers.get(&singles[input].key(reading, any_case))?.iter();
                let free = alike.filter(|&&(_, it)| it != input && !is_taken[it]);
                // `expected.txt` is preferred to `output.txt`; between equals, none is chosen.
                let &(rank, best) = free.clone().min()?;
                let is_clear = free.clone().all(|it| it.0 != rank || it.1 == best);
                is_clear.then(|| (best, singles[input].short_name(reading)))
            };
            let answer = readings.iter().find_map(answer_by);
            if let Some((answer, name)) = answer.filter(|_| !is_taken[input]) {
                (is_taken[input], is_taken[answer]) = (true, true);
                found.push((input, answer, name));
            }
        }
    }
    found
}

/// Pairs `singles`, which have no usual name, with each other and with the halves in `pairs`.
pub(super) fn pair_files(
    pairs: &mut Vec<Pair>,
    mut singles: Vec<Single>,
    folder: &Folder,
    for_tests: bool,
    languages: &LazyLanguages,
) {
    let halves = pairs.iter().enumerate().filter(|(_, it)| !it.is_whole());
    singles.extend(halves.map(|(index, pair)| Single::half_of(index, pair, folder)));
    let folder_name = folder.path.file_name().unwrap_or_default();
    let is_among_tests = for_tests || kinds::has_number(&folder_name.to_string_lossy());
    let is_data = |single: &Single| single.is_data(is_among_tests, languages);
    let mut found = matches(&singles);
    found.retain(|&(input, answer, _)| is_data(&singles[input]) && is_data(&singles[answer]));

    // Beside usual pairs, `input.txt` and `output.txt` are most often what a solution was tried
    // on and what it printed, and a lone `in2.txt` may be such a file too.
    let (mut new, mut used_up) = (Vec::new(), HashSet::new());
    if pairs.iter().any(Pair::is_whole) {
        let is_output = |it: &Single| words::of(&it.name).iter().all(|word| word.may_be_output);
        found.retain(|(_, answer, name)| !(name.is_empty() && is_output(&singles[*answer])));
    } else {
        new = siblings(&singles, &found);
    }
    for (input, answer, name) in found {
        let (input, answer) = (&singles[input], &singles[answer]);
        let pair = |name| Pair {
            name,
            input: Some(input.path.clone()),
            answer: answer.path.clone(),
            has_answer: true,
            is_usual: input.pair.or(answer.pair).is_some(),
            attached: None,
        };
        used_up.extend(answer.pair);
        match input.pair {
            Some(index) => pairs[index] = pair(std::mem::take(&mut pairs[index].name)),
            None => new.push(pair(input.case_name(&name))),
        }
    }
    let mut indices = 0..;
    pairs.retain(|_| indices.next().is_some_and(|it| !used_up.contains(&it)));
    let prefix = singles
        .iter()
        .map(|it| &it.prefix)
        .min_by_key(|it| it.len());
    add(pairs, new, folder, prefix.map_or("", |it| it));
}

/// The singles that are named like one side of a pair but for their numbers, as halves: beside
/// `in1.txt` and `ans1.txt`, a lone `in2.txt` is a case that lacks `ans2.txt`.
fn siblings(singles: &[Single], found: &[(usize, usize, String)]) -> Vec<Pair> {
    let shape = |it: &Single| (it.path.parent().map(Path::to_owned), numbered(&it.name).0);
    let (mut models, mut is_paired) = (HashMap::new(), vec![false; singles.len()]);
    for model @ &(input, answer, _) in found {
        (is_paired[input], is_paired[answer]) = (true, true);
        models.insert(shape(&singles[input]), (Side::Input, model));
        models.insert(shape(&singles[answer]), (Side::Answer, model));
    }
    let half = |single: &Single| {
        let &(side, (_, answer, name)) = models.get(&shape(single))?;
        let (answer, numbers) = (&singles[*answer], numbered(&single.name).1);
        Some(Pair {
            name: single.case_name(&renumbered(name, &numbers)),
            input: (side == Side::Input).then(|| single.path.clone()),
            answer: (answer.path).with_file_name(renumbered(&answer.name, &numbers)),
            has_answer: side == Side::Answer,
            is_usual: false,
            attached: None,
        })
    };
    let lone = (singles.iter().zip(is_paired)).filter(|(it, paired)| !paired && it.pair.is_none());
    lone.filter_map(|(single, _)| half(single)).collect()
}

/// A name with a NUL for each number, and the numbers.
fn numbered(name: &str) -> (String, Vec<&str>) {
    let (mut shape, mut numbers, mut rest) = (String::new(), Vec::new(), name);
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        let after = rest[start..].trim_start_matches(|c: char| c.is_ascii_digit());
        shape.extend([&rest[..start], "\0"]);
        numbers.push(&rest[start..rest.len() - after.len()]);
        rest = after;
    }
    (shape + rest, numbers)
}

fn renumbered(name: &str, numbers: &[&str]) -> String {
    let (shape, mut numbers) = (numbered(name).0, numbers.iter());
    let with_number = |part: &str| part.replace('\0', numbers.next().unwrap_or(&""));
    shape.split_inclusive('\0').map(with_number).collect()
}

/// Adds `new` to `pairs`. Those that would share a name are named by their file in `folder`.
pub(in crate::formats) fn add(
    pairs: &mut Vec<Pair>,
    mut new: Vec<Pair>,
    folder: &Folder,
    prefix: &str,
) {
    if new.is_empty() {
        return;
    }
    let mut counts: HashMap<String, usize> = HashMap::new();
    for pair in pairs.iter().chain(&new) {
        *counts.entry(pair.name.clone()).or_default() += 1;
    }
    for pair in new.iter_mut().filter(|pair| counts[&pair.name] > 1) {
        let file = pair.input.as_ref().unwrap_or(&pair.answer);
        let file = file.strip_prefix(&folder.path).unwrap_or(file);
        pair.name = format!("{prefix}{}", file.display());
    }
    pairs.append(&mut new);
}
