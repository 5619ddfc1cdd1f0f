//! The words in a file's name that say whether it is an input or an answer.

use std::ops::Range;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Input,
    Answer,
}

/// A word of a name that stands for a side.
#[derive(Debug, Clone)]
pub(super) struct Word {
    pub range: Range<usize>,
    pub side: Side,
    /// It could as well name what a solution printed, as `out` could and `expected` could not.
    pub may_be_output: bool,
    /// It is seldom in the name of anything but a test.
    pub is_telling: bool,
}

/// The side, whether they may name a solution's output, the telling words, and the others.
const WORDS: [(Side, bool, &[&str], &[&str]); 3] = [
    (
        Side::Input,
        false,
        &["in", "inp", "input", "inputs", "stdin"],
        &["i", "dat"],
    ),
    (
        Side::Answer,
        false,
        &["ans", "answer", "answers", "expected", "cor"],
        &[
            "a", "correct", "exp", "expect", "ok", "ref", "sol", "solution",
        ],
    ),
    (
        Side::Answer,
        true,
        &["out", "outp", "oup", "output", "outputs", "stdout"],
        &["o", "ou", "res", "result", "results"],
    ),
];

/// These are found with no separator around them too, as in `sampleinput`. Longer ones first.
const UNMISTAKABLE: [&str; 7] = [
    "inputs", "input", "outputs", "output", "answers", "answer", "expected",
];

pub(super) const SEPARATORS: [char; 4] = ['.', '_', '-', ' '];

/// The words of `name` that stand for a side, in order.
pub(super) fn of(name: &str) -> Vec<Word> {
    let lower = name.to_ascii_lowercase();
    let word = |range: Range<usize>| {
        let text = &lower[range.clone()];
        let is_extension = range.end == name.len() && name[..range.start].ends_with('.');
        if matches!(text, "a" | "dat") && !is_extension {
            return None;
        }
        WORDS
            .iter()
            .find_map(|&(side, may_be_output, telling, others)| {
                let is_telling = telling.contains(&text);
                (is_telling || others.contains(&text)).then(|| Word {
                    range: range.clone(),
                    side,
                    may_be_output,
                    is_telling,
                })
            })
    };
    let mut words: Vec<Word> = split(name, &lower).into_iter().filter_map(word).collect();
    // In `i_input.txt`, the letter is a problem's name.
    let is_letter = |word: &Word| word.range.len() == 1 && word.range.end < name.len();
    if words.iter().any(|word| word.is_telling) {
        words.retain(|word| !is_letter(word));
    }
    words
}

/// The runs of letters, also parted before a capital that follows a small letter.
fn split(name: &str, lower: &str) -> Vec<Range<usize>> {
    let bytes = name.as_bytes();
    let long_word_at = |at: usize| {
        let is_there = |word: &&&str| lower.as_bytes()[at..].starts_with(word.as_bytes());
        UNMISTAKABLE.iter().find(is_there).map(|word| word.len())
    };
    // A letter outside ASCII is part of a word too.
    let is_letter = |at: usize| bytes[at].is_ascii_alphabetic() || !bytes[at].is_ascii();
    let goes_on = |at: usize| {
        let starts_word = bytes[at - 1].is_ascii_lowercase() && bytes[at].is_ascii_uppercase();
        is_letter(at) && !starts_word && long_word_at(at).is_none()
    };
    let (mut runs, mut start) = (Vec::new(), 0);
    while start < bytes.len() {
        let mut end = start + 1;
        if let Some(length) = long_word_at(start) {
            end = start + length;
        } else if is_letter(start) {
            end = (end..bytes.len())
                .find(|&at| !goes_on(at))
                .unwrap_or(bytes.len());
        }
        if is_letter(start) {
            runs.push(start..end);
        }
        start = end;
    }
    runs
}
