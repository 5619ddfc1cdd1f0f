//! Tells folders that hold one test each, as `SUM/Test01/SUM.INP`, from problems of one case.

use super::folder::Folder;
use super::found::ProblemDir;
use super::words::SEPARATORS;

/// What may stand before the number in the name of a test's folder.
const TEST_WORDS: [&str; 9] = [
    "test",
    "testcase",
    "test_case",
    "case",
    "tc",
    "t",
    "sample",
    "example",
    "ex",
];

/// All of `below`, the problems that a search found under `folder`, are its cases.
pub(super) fn are_cases(folder: &Folder, below: &[ProblemDir]) -> bool {
    let found: Option<Vec<_>> = below.iter().map(|dir| only_pair(folder, dir)).collect();
    let Some(found @ [(_, first), ..]) = found.as_deref() else {
        return false;
    };
    let is_numbered = |(word, _): &(Option<String>, &str)| word.is_some();
    let are_alike = found
        .iter()
        .all(|(_, name)| name.eq_ignore_ascii_case(first));
    if below.iter().all(ProblemDir::is_by_rule) {
        return found.iter().all(is_numbered) || (are_alike && found.iter().any(is_numbered));
    }
    // `1000/sample.in` beside `1001/sample.in` are two problems, and so are `test1/1.in` and
    // `test2/1.in`. It takes a pair that is named for a task.
    let is_named_for_folder =
        (folder.real.file_name()).is_some_and(|it| it.eq_ignore_ascii_case(first));
    let has_word = |(word, _): &(Option<String>, &str)| {
        word.as_ref()
            .is_some_and(|it| it.starts_with("test") || it == "case")
    };
    let is_task = test_word(first).is_none() && !TEST_WORDS.contains(first);
    are_alike
        && match is_named_for_folder {
            true => {
                found.iter().any(has_word) || (found.len() > 1 && found.iter().any(is_numbered))
            }
            false => is_task && found.len() > 1 && found.iter().all(has_word),
        }
}

/// The [`test_word`] of a subfolder with one pair, and the pair's name.
fn only_pair<'a>(folder: &Folder, dir: &'a ProblemDir) -> Option<(Option<String>, &'a str)> {
    let [pair] = &dir.tree()?.pairs[..] else {
        return None;
    };
    let word = test_word(&dir.path.file_name()?.to_string_lossy());
    (dir.path.parent() == Some(&folder.path)).then_some((word, &pair.name))
}

/// What stands before the number, if this is a name such as `Test01` or `7`.
pub(super) fn test_word(name: &str) -> Option<String> {
    let before = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let word = before.trim_end_matches(SEPARATORS).to_ascii_lowercase();
    let is_test = word.is_empty() || TEST_WORDS.contains(&&*word);
    (is_test && before.len() < name.len()).then_some(word)
}
