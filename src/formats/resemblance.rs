//! Which files look like tests or like a jury's programs, by their names and where they lie.

use std::collections::HashMap;

use super::folder::{Folder, FolderEntry};
use super::kinds::{LazyLanguages, stem};
use super::{kinds, pairs, plain, words};

/// How likely a folder is to hold tests, and so how little it takes for a file to look like one.
#[derive(Default, Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Likelihood {
    /// It takes a word such as `input` in the name.
    #[default]
    Low,
    /// It may hold tests among other things. A number is enough, or a partner of the same stem.
    Some,
    /// It is a folder of a problem's tests, or lies in one. Any data is enough.
    High,
}

/// What is known of a folder.
#[derive(Default, Clone, Copy)]
pub(super) struct Place {
    pub likelihood: Likelihood,
    /// People run their solutions in it, so it may hold an output of theirs.
    pub is_worked_in: bool,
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
    let is_data = |name: &str| kinds::may_be_data(name, languages) && !kinds::is_settings(name);
    // The unused files of each stem. One that shares it with a case's, as `1.desc` does, only
    // describes that case.
    let mut by_stem: HashMap<String, Vec<&FolderEntry>> = HashMap::new();
    for entry in unused {
        by_stem
            .entry(stem(&entry.name()).to_owned())
            .or_default()
            .push(entry);
    }
    for entry in used.iter().filter(|_| !unused.is_empty()) {
        by_stem.remove(stem(&entry.name()));
    }
    let looks_like_one = |whole_name: &str| {
        let name = without_set_aside(whole_name);
        let is_numbered = kinds::has_number(name);
        if has_telling_word(name) {
            let is_scratch = is_only_output(name) && place.is_worked_in;
            let is_log = (name.strip_suffix(".out")).is_some_and(|it| pairs::is_log(folder, it));
            let is_test = is_test_name(name)
                || (place.likelihood == Likelihood::High && kinds::may_be_data(name, languages))
                || (is_numbered && is_data(name));
            return is_test && !is_scratch && !is_log;
        }
        // `1.ok` beside `1.in` and `1.out` may be the real answer.
        let is_answer = |it: words::Word| {
            !it.may_be_output && it.range.start > 0 && &name[it.range] == kinds::extension(name)
        };
        if place.likelihood > Likelihood::Low && words::of(name).pop().is_some_and(is_answer) {
            return true;
        }
        // Arguments that no case has, perhaps for a slip in the extension.
        let is_arguments = matches!(kinds::extension(name), "args" | "arg" | "argv");
        if place.likelihood > Likelihood::Low && is_arguments {
            return true;
        }
        let Some(alike) = by_stem.get(stem(whole_name)) else {
            return false;
        };
        let is_plain = kinds::is_plain_data(name);
        let is_partner = |it: &&&FolderEntry| it.name().contains('.') && is_data(&it.name());
        let is_suspect = match place.likelihood {
            _ if place.is_for_one_side && (is_plain || is_numbered) => true,
            Likelihood::Low => false,
            Likelihood::Some if is_plain && is_numbered => true,
            Likelihood::Some => alike.len() > 1 && alike.iter().filter(is_partner).count() > 1,
            Likelihood::High => true,
        };
        is_suspect && is_data(name) && !is_document(name)
    };
    let is_test =
        |it: &&FolderEntry| looks_like_one(&it.name()) && !kinds::is_program(&folder.path_of(it));
    unused.iter().map(is_test).collect()
}

/// A file in an archive looks like a test.
pub(super) fn is_test_path(folders: &str, name: &str) -> bool {
    let is_for_tests = |folder: &str| is_side_folder(folder) || plain::is_tests_name(folder);
    let is_numbered = kinds::has_number(name) && kinds::is_plain_data(name);
    is_test_name(name) || (is_numbered && folders.split('/').any(is_for_tests))
}

/// By its name, it is an archive of tests; not all kinds can be looked into.
pub(super) fn is_test_archive(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let is_archive = ["zip", "rar", "7z", "tar", "gz", "tgz", "bz2", "xz", "zst"]
        .contains(&kinds::extension(&name));
    is_archive
        && ["test", "data", "sample"]
            .iter()
            .any(|word| name.contains(word))
}

/// The name alone marks it as a test's, wherever it lies.
fn is_test_name(name: &str) -> bool {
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

/// It is a name that people give to notes and to build files.
fn is_document(name: &str) -> bool {
    const NAMES: &str = "notes note todo license licence copying changelog authors makefile \
        cmakelists dockerfile requirements description statement mapping";
    NAMES
        .split(' ')
        .any(|it| it.eq_ignore_ascii_case(stem(name)))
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
    let names = [
        "submissions",
        "solutions",
        "solution",
        "sol",
        "graders",
        "checker",
        "check",
        "cor",
    ];
    names.contains(&name) || name.contains("validator")
}

/// It is named as a program that takes part in judging is.
pub(super) fn is_jury_program(name: &str) -> bool {
    let stem = stem(name).to_ascii_lowercase();
    let is_role = |word| matches!(word, "checker" | "chk" | "spj" | "interactor");
    // A script of one of these names more often runs the tests.
    let is_script = matches!(kinds::extension(name), "sh" | "py");
    stem.split(words::SEPARATORS).any(is_role)
        || (matches!(&*stem, "check" | "grader" | "manager") && !is_script)
}
