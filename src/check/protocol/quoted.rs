//! Tells what a checker says itself from what it only quotes of the solution's output.

use std::cell::OnceCell;

use memchr::memmem;

/// A text that a checker may quote. It is read only when a reply leaves a doubt.
pub(in crate::check) struct Quotable<'a> {
    read: &'a dyn Fn() -> Vec<u8>,
    text: OnceCell<Vec<u8>>,
}

impl<'a> Quotable<'a> {
    pub fn new(read: &'a dyn Fn() -> Vec<u8>) -> Self {
        let text = OnceCell::new();
        Self { read, text }
    }

    /// How often it has `phrase`. Spacing does not count, since a checker may join tokens anew.
    pub fn count(&self, phrase: &str) -> usize {
        let padded = || single_spaced([b" ", &(self.read)()[..], b" "].concat());
        let phrase = single_spaced(phrase.into());
        memmem::find_iter(self.text.get_or_init(padded), &phrase).count()
    }

    pub fn has(&self, phrase: &str) -> bool {
        self.count(phrase) > 0
    }
}

fn single_spaced(mut text: Vec<u8>) -> Vec<u8> {
    for byte in text.iter_mut().filter(|byte| byte.is_ascii_whitespace()) {
        *byte = b' ';
    }
    text.dedup_by(|next, last| *next == b' ' && *last == b' ');
    text
}

/// A score in a checker's reply, which may be its own or a quotation.
#[derive(Clone)]
pub(super) struct StatedScore {
    pub value: f64,
    /// What the solution would have had to print for this to be a quotation.
    pub phrase: String,
    /// Where it starts in the reply.
    pub offset: usize,
}

/// The first of `scores` that the solution did not print. If it may have printed them all,
/// the lowest, so that it gains nothing by that.
pub(super) fn own_score<'s>(
    scores: &'s [StatedScore],
    output: &Quotable,
) -> Option<&'s StatedScore> {
    /// Each is a search through the whole output.
    const MOST_SEARCHES: usize = 100;
    let first = scores.first()?;
    if scores.iter().all(|it| it.value == first.value) {
        return Some(first);
    }
    let mut searched: Vec<&str> = Vec::new();
    for score in scores {
        if searched.len() < MOST_SEARCHES && !searched.contains(&&*score.phrase) {
            if !output.has(&score.phrase) {
                return Some(score);
            }
            searched.push(&score.phrase);
        }
    }
    scores.iter().min_by(|a, b| a.value.total_cmp(&b.value))
}

/// A line that holds only a score, as that score.
pub(super) fn score_line(line: &str, value: f64) -> StatedScore {
    StatedScore {
        value,
        phrase: format!(" {line} "),
        offset: 0,
    }
}
