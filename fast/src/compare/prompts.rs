//! The `prompts` comparer: tokens, where each line of the output may start with a prompt.
//!
//! Idea: a prompt is the start of a line up to one of its [`MARKS`]. Expected text may hold marks
//! too, so a line can have several readings. Each leads to a place in the expected text, and all
//! those places are carried on to the next line. What follows a line's last mark is in every
//! reading, so an output cannot offer several answers.
//!
//! Cost: both texts are in memory; each line takes time in its length for each place.

use super::case::CaseFolding;
use super::rules::is_space;

/// What a prompt ends in. The last two are the forms of Chinese and Japanese text.
const MARKS: [&str; 5] = [":", "?", ">", "：", "？"];
/// How many places are carried on, from the furthest. It takes as many expected lines in a row
/// that each look like a prompt to reach this.
const MOST_PLACES: usize = 64;
/// How many of a line's last marks [`without_prompts`] tries.
const MARKS_TRIED: usize = 16;

/// Whether `actual` has the tokens of `expected` once a prompt is taken from some of its lines.
pub fn accepts(case: CaseFolding, expected: &[u8], actual: &[u8]) -> bool {
    let (mut wanted, mut line) = (Vec::new(), Vec::new());
    normalize(case, expected, &mut wanted);
    let (mut places, mut next, mut borders) = (vec![0], Vec::new(), Vec::new());
    for text in actual.split(|&byte| byte == b'\n') {
        normalize(case, text, &mut line);
        if line.is_empty() {
            continue;
        }
        for place in places.drain(..) {
            let mut length = longest_overlap(&line, &wanted[place..], &mut borders);
            loop {
                if is_prompt(&line[..line.len() - length]) {
                    next.push(place + length);
                }
                match length {
                    0 => break,
                    _ => length = borders[length - 1],
                }
            }
        }
        next.sort_unstable_by(|a, b| b.cmp(a));
        next.dedup();
        next.truncate(MOST_PLACES);
        places.append(&mut next);
    }
    places.contains(&wanted.len())
}

/// `actual` without what most likely are its prompts, line for line, to show what is wrong with it.
pub fn without_prompts(case: CaseFolding, expected: &[u8], actual: &[u8]) -> Vec<u8> {
    let (mut wanted, mut reading, mut kept) = (Vec::new(), Vec::new(), Vec::new());
    normalize(case, expected, &mut wanted);
    let mut wanted = &wanted[..];
    for line in actual.split_inclusive(|&byte| byte == b'\n') {
        let after_marks = (1..=line.len())
            .rev()
            .filter(|&it| ends_in_mark(&line[..it]));
        let fit = |&start: &usize| {
            normalize(case, &line[start..], &mut reading);
            let common = reading.iter().zip(wanted).take_while(|(a, b)| a == b);
            let common = common.count();
            (common == reading.len(), common, start)
        };
        let starts: Vec<_> = after_marks.take(MARKS_TRIED).chain([0]).collect();
        let (_, _, start) = starts.iter().map(fit).max().unwrap_or_default();
        let rest = &line[start..];
        let blanks = rest.iter().take_while(|&&it| start > 0 && it == b' ');
        kept.extend_from_slice(&rest[blanks.count()..]);

        normalize(case, rest, &mut reading);
        for _ in memchr::memchr_iter(b' ', &reading) {
            wanted = memchr::memchr(b' ', wanted).map_or(&[], |end| &wanted[end + 1..]);
        }
    }
    kept
}

/// The start of `line` that a person would take for a prompt: up to its last mark, if that follows
/// a letter somewhere and does not stand between two digits, as in `12:30`.
pub fn likely_prompt(line: &[u8]) -> Option<&[u8]> {
    let is_in_number = |end: usize| {
        matches!(
            line[..line.len().min(end + 1)],
            [.., b'0'..=b'9', b':', b'0'..=b'9']
        )
    };
    let mut ends = (1..=line.len()).rev();
    let end = ends.find(|&end| ends_in_mark(&line[..end]) && !is_in_number(end))?;
    let has_letter = String::from_utf8_lossy(&line[..end]).contains(char::is_alphabetic);
    has_letter.then(|| &line[..end])
}

/// Writes each token of `text`, with its case folded and one space after it.
fn normalize(case: CaseFolding, text: &[u8], out: &mut Vec<u8>) {
    out.clear();
    let tokens = text.split(|&byte| is_space(byte, false));
    for mut token in tokens.filter(|it| !it.is_empty()) {
        while case != CaseFolding::Off
            && let Some(unit) = case.first_unit(token)
        {
            match char::from_u32(unit.key) {
                Some(it) => out.extend_from_slice(it.encode_utf8(&mut [0; 4]).as_bytes()),
                None => out.push(token[0]),
            }
            token = &token[unit.length..];
        }
        out.extend_from_slice(token);
        out.push(b' ');
    }
}

fn ends_in_mark(text: &[u8]) -> bool {
    MARKS.iter().any(|mark| text.ends_with(mark.as_bytes()))
}

/// Whether this start of a normalized line may be passed over.
fn is_prompt(start: &[u8]) -> bool {
    start.is_empty() || ends_in_mark(start.strip_suffix(b" ").unwrap_or(start))
}

/// The length of the longest end of `line` that `wanted` starts with, by Knuth, Morris and Pratt.
/// After a length `n`, the next shorter one is `borders[n - 1]`.
fn longest_overlap(line: &[u8], wanted: &[u8], borders: &mut Vec<usize>) -> usize {
    let wanted = &wanted[..wanted.len().min(line.len())];
    let step = |borders: &[usize], mut length: usize, byte: u8| {
        while length > 0 && wanted[length] != byte {
            length = borders[length - 1];
        }
        length + usize::from(wanted[length] == byte)
    };
    borders.clear();
    for (index, &byte) in wanted.iter().enumerate() {
        let before = index.checked_sub(1);
        borders.push(before.map_or(0, |it| step(borders, borders[it], byte)));
    }
    let end = &line[line.len() - wanted.len()..];
    end.iter().fold(0, |length, &it| step(borders, length, it))
}
