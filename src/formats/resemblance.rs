//! Which files look like tests or like a jury's programs, by their names and where they lie.

use std::collections::HashMap;

use super::folder::{Folder, FolderEntry};
use super::kinds::LazyLanguages;
use super::{kinds, pairs, words};

/// What is known of a folder.
#[derive(Default, Clone, Copy)]
pub(super) struct Place {
    /// The user named it, or it is a problem's own.
    pub is_start: bool,
    /// Some case's file lies directly in it.
    pub holds_cases: bool,
    /// It is meant for nothing but tests, or lies in such a folder.
    pub is_for_tests: bool,
    /// It is named as `in/` and `expected/` are.
    pub is_for_one_side: bool,
    /// A package keeps solutions or validators in it.
    pub is_for_programs: bool,
}

/// For each of the `unused` files of `folder`, whether it looks like a test.
pub(super) fn tests(
    folder: &Folder,
    unused: &[&FolderEntry],
    used: &[&FolderEntry],
    place: Place,
    languages: &LazyLanguages,
) -> Vec<bool> {
    let is_among_tests = place.holds_cases || place.is_for_tests;
    let is_unknown = |name: &str| {
        !kinds::extension(name).is_empty()
            && !kinds::is_settings(name)
            && kinds::may_be_data(name, languages)
    };
    // For each stem that several files share, whether one of them is used.
    let mut stems: HashMap<String, Vec<&FolderEntry>> = HashMap::new();
    for entry in unused.iter().filter(|_| is_among_tests) {
        stems
            .entry(stem(&entry.name()).to_owned())
            .or_default()
            .push(entry);
    }
    if !stems.is_empty() {
        used.iter()
            .for_each(|entry| drop(stems.remove(stem(&entry.name()))));
    }
    let is_test = |entry: &&FolderEntry| {
        let whole_name = entry.name();
        let name = without_set_aside(&whole_name);
        let is_numbered = name.contains(|c: char| c.is_ascii_digit());
        // A file that shares its stem with a case's, as `1.desc` does, only describes that.
        let alike = stems.get(stem(&whole_name));
        let looks_like_one = if has_telling_word(name) {
            let is_scratch = is_only_output(name) && (place.is_start || place.holds_cases);
            let is_log = name
                .strip_suffix(".out")
                .is_some_and(|it| pairs::is_log(folder, it));
            let is_data =
                is_test_name(name) || (is_numbered && kinds::may_be_data(name, languages));
            is_data && !is_scratch && !is_log
        } else if kinds::is_plain_data(name)
            && kinds::may_be_data(name, languages)
            && (place.is_for_one_side || (is_numbered && alike.is_some()))
        {
            true
        } else {
            // Two of an unknown kind, such as `a.question` and `a.reply`.
            let unknown =
                |all: &&Vec<&FolderEntry>| all.iter().filter(|it| is_unknown(&it.name())).count();
            alike.is_some_and(|all| all.len() > 1 && unknown(&all) > 1) && is_unknown(&whole_name)
        };
        looks_like_one && !kinds::is_program(&folder.path_of(entry))
    };
    unused.iter().map(is_test).collect()
}

/// The name alone marks it as a test's, wherever it lies.
pub(super) fn is_test_name(name: &str) -> bool {
    let is_template = name.strip_suffix(".in").is_some_and(kinds::is_template);
    has_telling_word(name) && kinds::is_plain_data(name) && !is_template
}

fn has_telling_word(name: &str) -> bool {
    words::of(name).iter().any(|word| word.is_telling)
}

/// It is called as people call the file that they send a solution's output to.
fn is_only_output(name: &str) -> bool {
    let word = name.strip_suffix(".txt").unwrap_or(name);
    matches!(&words::of(word)[..], [only] if only.may_be_output && only.range == (0..word.len()))
}

fn stem(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

/// `1.in` for `1.in.disabled`.
fn without_set_aside(name: &str) -> &str {
    if kinds::is_set_aside(name) {
        stem(name)
    } else {
        name
    }
}

pub(super) fn is_side_folder(name: &str) -> bool {
    let last = words::of(name).pop();
    last.is_some_and(|word| word.is_telling && word.range.end == name.len())
}

pub(super) fn is_program_folder(name: &str) -> bool {
    matches!(name, "submissions" | "solutions" | "sol" | "graders") || name.contains("validator")
}

/// It is named as a checker or an interactor is.
pub(super) fn is_checker(name: &str) -> bool {
    let stem = stem(name).to_ascii_lowercase();
    // `check.sh` and `check.py` are more often scripts that run the tests.
    let is_script = matches!(kinds::extension(name), "sh" | "py");
    matches!(&*stem, "checker" | "chk" | "spj" | "interactor") || (stem == "check" && !is_script)
}
