//! The comparers of other judges. They work on whole outputs, in memory.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum JudgeComparer {
    /// `diff -b`: the same lines, where a run of blanks is one, and none at the end of a line.
    Tps,
    /// The same lines, but for CR at their ends.
    HydroStrict,
    /// The same tokens on each line that has any.
    Standard,
    /// The same tokens on each line that is not empty, with either error allowed in a number.
    Floats {
        absolute: Option<f64>,
        relative: Option<f64>,
    },
    /// The same bytes, once the expected lines all end in LF.
    Identical,
    /// The same lines, but for blanks at their ends.
    Rstripped { skips_empty_lines: bool },
    /// An equal share for each line that is right but for blanks at its ends.
    LineCount,
    /// A share, by these weights, for each line that is right.
    LineMatches {
        weights: &'static [f64],
        needs_every_line: bool,
    },
    /// The same lines, or else the same tokens, in any order.
    Sorted { by_lines: bool },
    /// The same bytes in any order, but for whitespace and letter case.
    Easy,
}

/// A line and its number.
pub type Line<'a> = (usize, &'a [u8]);

/// Why an output is not accepted in full.
#[derive(Debug, PartialEq)]
pub enum Shortfall<'a> {
    /// The first lines that differ; `None` is the end of a text.
    Line {
        expected: Option<Line<'a>>,
        actual: Option<Line<'a>>,
    },
    /// The two do not hold the same of these, in whatever order.
    Items(&'static str),
    /// So many of the expected lines are right, and they earn this share.
    Share { right: usize, of: usize, share: f64 },
    /// The expected output does not have one line for each weight.
    Weights,
}

impl JudgeComparer {
    /// What the expected output is turned into first. DMOJ ends each of its lines with LF.
    pub fn normalized(self, mut expected: Vec<u8>) -> Vec<u8> {
        if matches!(self, Self::Tps | Self::HydroStrict) {
            return expected;
        }
        if expected.contains(&b'\r') {
            let mut previous = 0;
            expected
                .retain(|&byte| std::mem::replace(&mut previous, byte) != b'\r' || byte != b'\n');
            (expected.iter_mut().filter(|byte| **byte == b'\r')).for_each(|byte| *byte = b'\n');
        }
        if expected.last().is_some_and(|&byte| byte != b'\n') {
            expected.push(b'\n');
        }
        expected
    }

    /// `expected` has been [`Self::normalized`].
    pub fn check<'a>(self, expected: &'a [u8], actual: &'a [u8]) -> Result<(), Shortfall<'a>> {
        let texts = [expected, actual];
        let has_bytes = |line: &Line| !line.1.is_empty();
        let filled = |text| cr_or_lf_lines(text).filter(has_bytes);
        match self {
            Self::LineMatches {
                weights,
                needs_every_line,
            } => {
                let [wanted, got] = texts.map(|text| filled(text).count());
                if wanted != weights.len() {
                    return Err(Shortfall::Weights);
                } else if needs_every_line && got != wanted {
                    return same_lines(texts.map(filled), |_, _| true);
                }
                by_share(texts.map(filled), |a, b| a == b, |line| weights[line])
            }
            _ if expected == actual => Ok(()),
            Self::Tps => same_lines(texts.map(lf_lines), |a, b| {
                let is_indented = |line: &[u8]| !trimmed_end(line).is_empty() && is_blank(&line[0]);
                is_indented(a) == is_indented(b) && tokens(a).eq(tokens(b))
            }),
            Self::HydroStrict => {
                same_lines(texts.map(lf_lines), |a, b| without_cr(a) == without_cr(b))
            }
            Self::Standard => {
                let with_tokens =
                    |text| cr_or_lf_lines(text).filter(|it| !trimmed_end(it.1).is_empty());
                same_lines(texts.map(with_tokens), |a, b| {
                    a == b || tokens(a).eq(tokens(b))
                })
            }
            Self::Floats { absolute, relative } => same_lines(texts.map(filled), |a, b| {
                let is_near = |(a, b)| is_near(a, b, absolute, relative);
                tokens(a).count() == tokens(b).count() && tokens(a).zip(tokens(b)).all(is_near)
            }),
            Self::Identical => {
                let with_ends =
                    |text: &'a [u8]| (1..).zip(text.split_inclusive(|&byte| byte == b'\n'));
                same_lines(texts.map(with_ends), |a, b| a == b)
            }
            Self::Rstripped { skips_empty_lines } => {
                let counts = move |line: &Line| !skips_empty_lines || has_bytes(line);
                let lines = texts.map(|text| cr_or_lf_lines(text).filter(counts));
                same_lines(lines, |a, b| trimmed_end(a) == trimmed_end(b))
            }
            Self::LineCount if filled(actual).count() > filled(expected).count() => {
                same_lines(texts.map(filled), |_, _| true)
            }
            Self::LineCount => {
                by_share(texts.map(filled), |a, b| trimmed(a) == trimmed(b), |_| 1.0)
            }
            Self::Sorted { by_lines: true } => {
                let spaced = |line: Line| tokens(line.1).collect::<Vec<_>>().join(&b' ');
                same_items(
                    texts.map(|text| filled(text).map(spaced).collect()),
                    "lines",
                )
            }
            Self::Sorted { by_lines: false } => {
                same_items(texts.map(|it| tokens(it).collect()), "tokens")
            }
            Self::Easy => {
                let letters = |text| tokens(text).flatten().map(u8::to_ascii_lowercase).collect();
                same_items(texts.map(letters), "characters")
            }
        }
    }
}

impl fmt::Display for JudgeComparer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Tps => "tps default",
            Self::HydroStrict => "hydro strict",
            Self::Standard => "dmoj standard",
            Self::Floats { .. } => "dmoj floats",
            Self::Identical => "dmoj identical",
            Self::Rstripped { .. } => "dmoj rstripped",
            Self::LineCount => "dmoj linecount",
            Self::LineMatches { .. } => "dmoj linematches",
            Self::Sorted { .. } => "dmoj sorted",
            Self::Easy => "dmoj easy",
        })
    }
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn tokens(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(is_blank).filter(|token| !token.is_empty())
}

fn trimmed_end(line: &[u8]) -> &[u8] {
    &line[..line
        .iter()
        .rposition(|it| !is_blank(it))
        .map_or(0, |last| last + 1)]
}

fn trimmed(line: &[u8]) -> &[u8] {
    let line = trimmed_end(line);
    &line[line.iter().take_while(|it| is_blank(it)).count()..]
}

fn without_cr(line: &[u8]) -> &[u8] {
    &line[..line
        .iter()
        .rposition(|&it| it != b'\r')
        .map_or(0, |last| last + 1)]
}

/// The last line needs no line end.
fn lf_lines(text: &[u8]) -> impl Iterator<Item = Line<'_>> {
    let lines = text.split_inclusive(|&byte| byte == b'\n');
    (1..).zip(lines.map(|line| line.strip_suffix(b"\n").unwrap_or(line)))
}

/// What follows the last line end is a line too, and CR ends one as LF does.
fn cr_or_lf_lines(text: &[u8]) -> impl Iterator<Item = Line<'_>> {
    let lines = (1..).zip(text.split(|&byte| byte == b'\n'));
    lines.flat_map(|(number, line)| {
        line.split(|&byte| byte == b'\r')
            .map(move |part| (number, part))
    })
}

fn is_near(expected: &[u8], actual: &[u8], absolute: Option<f64>, relative: Option<f64>) -> bool {
    let number = |token| fast_float2::parse::<f64, _>(token).ok();
    let Some((wanted, got)) = number(expected)
        .zip(number(actual))
        .filter(|_| expected != actual)
    else {
        return expected == actual;
    };
    let is_relatively_near = |most: f64| match absolute {
        Some(_) => wanted.abs() >= most && (1.0 - got / wanted).abs() <= most,
        None => {
            let (a, b) = (wanted * (1.0 - most), wanted * (1.0 + most));
            (a.min(b)..=a.max(b)).contains(&got)
        }
    };
    absolute.is_some_and(|most| (got - wanted).abs() <= most)
        || relative.is_some_and(is_relatively_near)
}

fn same_lines<'a>(
    [mut wanted, mut got]: [impl Iterator<Item = Line<'a>>; 2],
    is_same: impl Fn(&[u8], &[u8]) -> bool,
) -> Result<(), Shortfall<'a>> {
    loop {
        match (wanted.next(), got.next()) {
            (None, None) => return Ok(()),
            (Some(a), Some(b)) if is_same(a.1, b.1) => {}
            (expected, actual) => return Err(Shortfall::Line { expected, actual }),
        }
    }
}

fn by_share<'a>(
    [wanted, mut got]: [impl Iterator<Item = Line<'a>>; 2],
    is_same: impl Fn(&[u8], &[u8]) -> bool,
    weight: impl Fn(usize) -> f64,
) -> Result<(), Shortfall<'a>> {
    let (mut right, mut of, mut earned, mut most) = (0, 0, 0.0, 0.0);
    for (_, line) in wanted {
        if got.next().is_some_and(|(_, other)| is_same(line, other)) {
            (right, earned) = (right + 1, earned + weight(of));
        }
        (of, most) = (of + 1, most + weight(of));
    }
    match earned == most {
        true => Ok(()),
        false => Err(Shortfall::Share {
            right,
            of,
            share: earned / most,
        }),
    }
}

fn same_items<T: Ord>(
    mut lists: [Vec<T>; 2],
    kind: &'static str,
) -> Result<(), Shortfall<'static>> {
    lists.iter_mut().for_each(|list| list.sort_unstable());
    (lists[0] == lists[1])
        .then_some(())
        .ok_or(Shortfall::Items(kind))
}
