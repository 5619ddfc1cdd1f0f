//! The usual names of test files. They make a file a test even when it has no partner, so that a
//! lost answer is an error and `expect` knows what to write.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::attached::is_attachment;
use super::pair::{Pair, Pairs};
use super::rule::Single;
use crate::formats::folder::{EntryKind, Folder, FolderEntry};
use crate::formats::kinds::{is_compiled, is_template};
use crate::formats::words::Side;
use crate::problem::Fault;
use crate::problem::units::is_number;

/// The files that claim one case's name.
#[derive(Default)]
struct Claims {
    inputs: Vec<PathBuf>,
    answers: Vec<PathBuf>,
    /// While there is no answer, where that of the first input belongs.
    wanted: Option<PathBuf>,
    /// One of the files is unusable, and has a fault of its own.
    spoiled: bool,
}

enum Role {
    /// With the name that its answer should have.
    Input(String),
    Answer,
}

#[derive(Default)]
pub(super) struct PairFinder {
    claims: BTreeMap<String, Claims>,
    /// The files that have no usual name.
    others: Vec<Single>,
    faults: Vec<Fault>,
}

const INPUT_FOLDERS: [&str; 3] = ["in", "input", "inputs"];
const ANSWER_FOLDERS: [&str; 3] = ["out", "output", "outputs"];

/// The case that a file belongs to, in the layouts that keep both files side by side.
fn role(folder: &Folder, name: &str, numbered: bool) -> Option<(String, Role)> {
    let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
    let is_file = |name: &str| folder.get(name).is_some_and(|entry| !entry.is_folder());
    let with = |extension: &str| format!("{stem}.{extension}");
    let (case, role) = match extension.to_ascii_lowercase().as_str() {
        "in" if is_template(stem) && !is_file(&with("out")) && !is_file(&with("ans")) => None?,
        "in" if extension == "IN" => (stem, Role::Input(with("OUT"))),
        "in" => (stem, Role::Input(with("out"))),
        "out" if is_log(folder, stem) && !is_file(&with("in")) => None?,
        "out" | "ans" => (stem, Role::Answer),
        "a" if is_number(stem) => (stem, Role::Answer),
        "" if !numbered || !is_number(name) => None?,
        "" if !is_file(&with("a")) && is_compiled(&folder.path.join(name)) => None?,
        "" => (stem, Role::Input(with("a"))),
        "txt" => match (numbered_as(stem, "input"), numbered_as(stem, "output")) {
            (Some(case), _) => (case, Role::Input(format!("output{}", &name[5..]))),
            (_, Some(case)) => (case, Role::Answer),
            // Notepad adds its own extension.
            _ => match stem.rsplit_once('.')? {
                (case, "in") if !is_template(case) => {
                    (case, Role::Input(format!("{case}.out.{extension}")))
                }
                (case, "out" | "ans")
                    if is_file(&format!("{case}.in.{extension}"))
                        || is_file(&format!("{case}.in")) =>
                {
                    (case, Role::Answer)
                }
                _ => None?,
            },
        },
        _ => None?,
    };
    Some((case.to_owned(), role))
}

/// nohup, Slurm and LaTeX write `.out` files too.
pub(in crate::formats) fn is_log(folder: &Folder, stem: &str) -> bool {
    stem == "nohup" || stem.starts_with("slurm-") || folder.get(&format!("{stem}.tex")).is_some()
}

/// `07` for `input07` or `Input_07`, where `word` is `input`.
fn numbered_as<'a>(stem: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = stem.split_at_checked(word.len())?;
    let rest = rest.trim_start_matches(['_', '-', '.']);
    (start.eq_ignore_ascii_case(word) && rest.starts_with(|c: char| c.is_ascii_digit()))
        .then_some(rest)
}

fn named<'a>(folder: &'a Folder, names: &[&str]) -> Vec<&'a FolderEntry> {
    let is_named = |entry: &&FolderEntry| names.contains(&&*entry.name().to_ascii_lowercase());
    let folders = folder.entries.iter().filter(|entry| entry.is_folder());
    folders.filter(is_named).collect()
}

pub(super) fn input_folders(folder: &Folder) -> Vec<&FolderEntry> {
    named(folder, &INPUT_FOLDERS)
}

/// It has both an `in/` and an `out/`, under those names or longer ones.
pub(super) fn is_split(folder: &Folder) -> bool {
    !input_folders(folder).is_empty() && !named(folder, &ANSWER_FOLDERS).is_empty()
}

/// The name is that of an `in/` or an `out/`.
pub(super) fn is_side(entry: &FolderEntry) -> bool {
    let name = entry.name().to_ascii_lowercase();
    INPUT_FOLDERS.contains(&&*name) || ANSWER_FOLDERS.contains(&&*name)
}

/// Some name in `folder` is usual for `side`; bare numbers count if it is `numbered`.
pub(super) fn holds(folder: &Folder, side: Side, numbered: bool) -> bool {
    let mut roles = (folder.entries.iter()).filter_map(|it| role(folder, &it.name(), numbered));
    roles.any(|(_, role)| matches!(role, Role::Input(_)) == (side == Side::Input))
}

/// The case that a file in `in/` or `out/` belongs to, and its answer's name.
fn split_role(name: &str, is_input: bool) -> Option<(&str, String)> {
    let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
    let (words, extensions) = match is_input {
        true => (["input", "in"], ["in", "in"]),
        false => (["output", "out"], ["out", "ans"]),
    };
    let lower = extension.to_ascii_lowercase();
    if extensions.contains(&lower.as_str()) {
        let case = words.iter().find_map(|word| numbered_as(stem, word));
        return Some((case.unwrap_or(stem), format!("{stem}.out")));
    }
    if !matches!(lower.as_str(), "txt" | "dat" | "") || stem.eq_ignore_ascii_case("readme") {
        return None;
    }
    let mut renamed = words.iter().zip(["output", "out"]);
    let worded = renamed.find_map(|(word, answer)| {
        let case = numbered_as(stem, word)?;
        Some((case, format!("{answer}{}", &name[word.len()..])))
    });
    worded.or(Some((stem, name.to_owned())))
}

impl PairFinder {
    /// Reads the files that lie directly in `folder`.
    pub fn side_by_side(&mut self, folder: &Folder, prefix: &str, for_tests: bool) {
        let files = || folder.entries.iter().filter(|entry| !entry.is_folder());
        let numbered = files().any(|entry| entry.name().strip_suffix(".a").is_some_and(is_number))
            || (for_tests && files().all(|entry| role(folder, &entry.name(), false).is_none()));
        for entry in files() {
            if let Some((case, role)) = role(folder, &entry.name(), numbered) {
                self.claim(format!("{prefix}{case}"), role, folder, entry, &folder.path);
            } else if entry.is_file() {
                self.others
                    .push(Single::new(folder.path_of(entry), prefix, None));
            }
        }
    }

    /// `answers` is the folder in which an input's answer belongs.
    fn claim(
        &mut self,
        case: String,
        role: Role,
        folder: &Folder,
        entry: &FolderEntry,
        answers: &Path,
    ) {
        let claims = self.claims.entry(case).or_default();
        if let Err(fault) = folder.check(entry) {
            self.faults.push(fault);
            claims.spoiled = true;
        }
        let files = match role {
            Role::Input(answer) => {
                claims.wanted.get_or_insert_with(|| answers.join(answer));
                &mut claims.inputs
            }
            Role::Answer => &mut claims.answers,
        };
        files.reserve_exact(1);
        files.push(folder.path_of(entry));
        if !claims.answers.is_empty() {
            claims.wanted = None;
        }
    }

    /// Reads `in/` beside `out/`, and returns their names, unless they hold something else.
    pub fn split_layout(&mut self, folder: &Folder, prefix: &str) -> Vec<String> {
        let inputs = input_folders(folder);
        let answers = named(folder, &ANSWER_FOLDERS);
        let names = inputs.iter().chain(&answers).map(|entry| entry.name());
        let names: Vec<String> = names.map(Into::into).collect();
        let entered = match (&inputs[..], &answers[..]) {
            ([], _) => return Vec::new(),
            ([inputs], []) => folder.enter(inputs).map(|inputs| (inputs, None)),
            ([inputs], [answers]) => folder
                .enter(inputs)
                .and_then(|inputs| Ok((inputs, Some(folder.enter(answers)?)))),
            _ => {
                let cause = format!("the layout is ambiguous: it has {}/", names.join("/, "));
                let help = "keep one folder of inputs and one of expected outputs";
                Err(Fault::at(&folder.path, cause).help(help))
            }
        };
        match entered {
            Ok((inputs, Some(answers))) => self.split_sides(&inputs, &answers, prefix),
            Ok((inputs, None))
                if holds(&inputs, Side::Input, true) && !holds(&inputs, Side::Answer, true) =>
            {
                let answers = folder.path.join(format!("out{}", &names[0][2..]));
                self.split_side(&inputs, prefix, Some(&answers));
            }
            // Alone, the name proves nothing: it may hold sources, or whole pairs.
            Ok(_) => return Vec::new(),
            Err(fault) => self.faults.push(fault),
        }
        names
    }

    pub fn split_sides(&mut self, inputs: &Folder, answers: &Folder, prefix: &str) {
        self.split_side(answers, prefix, None);
        self.split_side(inputs, prefix, Some(&answers.path));
    }

    /// Reads a folder of inputs, whose answers belong in `answers`; or else of answers.
    fn split_side(&mut self, folder: &Folder, prefix: &str, answers: Option<&Path>) {
        for entry in &folder.entries {
            let name = entry.name();
            if answers.is_some() && is_attachment(&name) {
                continue;
            } else if entry.is_folder() {
                let answers = answers.map(|answers| answers.join(&entry.file_name));
                let prefix = format!("{prefix}{name}/");
                match folder.enter(entry) {
                    Ok(inner) => self.split_side(&inner, &prefix, answers.as_deref()),
                    Err(fault) => self.faults.push(fault),
                }
            } else if let Some((case, wanted)) = split_role(&name, answers.is_some()) {
                let role = answers.map_or(Role::Answer, |_| Role::Input(wanted));
                let answers = answers.unwrap_or(&folder.path);
                self.claim(format!("{prefix}{case}"), role, folder, entry, answers);
            } else if matches!(entry.kind, EntryKind::Broken(_)) {
                self.faults.extend(folder.check(entry).err());
            } else if entry.is_file() {
                let side = answers.map_or(Side::Answer, |_| Side::Input);
                self.others
                    .push(Single::new(folder.path_of(entry), prefix, Some(side)));
            }
        }
    }

    /// The pairs, whole or not, and the files that have no usual name.
    pub fn finish(self, taken: Vec<String>) -> (Pairs, Vec<Single>) {
        let mut found = Pairs {
            pairs: Vec::with_capacity(self.claims.len()),
            faults: self.faults,
            has_usual_inputs: false,
            taken,
        };
        for (name, mut claims) in self.claims {
            found.has_usual_inputs |= !claims.inputs.is_empty();
            let doubtful = claims.inputs.is_empty() || claims.answers.len() > 1;
            let is_output =
                |path: &PathBuf| (doubtful || path.ends_with("a.out")) && is_compiled(path);
            if let Some(index) = claims.answers.iter().position(is_output) {
                claims.wanted = Some(claims.answers.remove(index).with_extension("ans"));
            }
            if claims.spoiled || (claims.inputs.is_empty() && claims.answers.is_empty()) {
                continue;
            }
            let sides = [
                ("input", &claims.inputs),
                ("expected output", &claims.answers),
            ];
            if let Some((kind, files)) = sides.iter().find(|(_, files)| files.len() > 1) {
                let fault = ambiguous(&name, kind, &files[0], &files[1]);
                found.faults.push(fault);
                continue;
            }
            found.pairs.push(Pair {
                name,
                input: claims.inputs.pop(),
                is_usual: true,
                attached: None,
                has_answer: !claims.answers.is_empty(),
                answer: claims.answers.pop().or(claims.wanted).unwrap_or_default(),
            });
        }
        (found, self.others)
    }
}

fn ambiguous(case: &str, kind: &str, first: &Path, second: &Path) -> Fault {
    let shared = first.ancestors().find(|above| second.starts_with(above));
    let other = shared.and_then(|shared| second.strip_prefix(shared).ok());
    let other = other.unwrap_or(second).display();
    let cause = format!("case `{case}` is ambiguous: both this and `{other}` could be its {kind}");
    Fault::at(first, cause).help("remove or rename one of them")
}

/// The name is usual for an input or an answer, so pairing has dealt with the entry.
pub(in crate::formats) fn is_test_file(folder: &Folder, entry: &FolderEntry) -> bool {
    role(folder, &entry.name(), true).is_some()
}
