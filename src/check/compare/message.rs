//! Puts the first difference into one line.

use assize_fast::compare::{ComparerRules, Mismatch, OnlyDifference, Spacing};
use encoding_rs::{Encoding, UTF_8};

use super::context::DiffContext;

/// The most columns for one side's token or line.
pub(super) const WIDTH: usize = 40;

pub(super) fn describe(
    rules: ComparerRules,
    mismatch: Mismatch,
    expected: &DiffContext,
    actual: &DiffContext,
    only: Option<OnlyDifference>,
) -> String {
    let mut parts = vec![match mismatch {
        Mismatch::Token => unlike_tokens(rules, expected, actual),
        Mismatch::Gap { .. } => unlike_gaps(rules, expected, actual),
    }];
    parts.extend(encoding_cause(expected, actual));
    parts.extend(only.map(|only| {
        match only {
            OnlyDifference::Whitespace => "only whitespace differs",
            OnlyDifference::Case => "only letter case differs",
            OnlyDifference::WhitespaceAndCase => "only whitespace and letter case differ",
        }
        .to_owned()
    }));
    parts.join("; ")
}

/// Names the token with this number in its line.
pub(super) fn place(line: u64, token: u64) -> String {
    match token {
        0 | 1 => format!("line {line}"),
        _ => format!("line {line}, token {token}"),
    }
}

/// The place of the token at `index`, and the token.
fn token(side: &DiffContext, index: usize) -> (String, String) {
    let (token, number) = side.token(index);
    let line = side.position(index).line;
    (place(line, number), token.show(WIDTH).text)
}

fn unlike_tokens(rules: ComparerRules, expected: &DiffContext, actual: &DiffContext) -> String {
    let (_, wanted) = token(expected, expected.focus);
    let (place, got) = token(actual, actual.focus);
    let remark = rules.tolerance.and_then(|tolerance| {
        let value = |side: &DiffContext| tolerance.value(side.token(side.focus).0.bytes);
        Some(match (value(expected)?, value(actual)) {
            (wanted, Some(got)) => format!(" ({})", tolerance.describe_error(wanted, got)),
            (_, None) => " (not a number)".to_owned(),
        })
    });
    let remark = remark.unwrap_or_default();
    format!("{place}: expected {wanted}, got {got}{remark}")
}

/// What follows the blanks at the focus.
#[derive(Clone, Copy, PartialEq)]
enum NextItem {
    Token(usize),
    LineEnd,
    End,
    OutOfReach,
}

fn next(side: &DiffContext, passed_over: impl Fn(u8) -> bool) -> NextItem {
    let index = side.skip(passed_over);
    match side.text.get(index) {
        Some(b'\n') => NextItem::LineEnd,
        Some(_) => NextItem::Token(index),
        None if side.complete => NextItem::End,
        None => NextItem::OutOfReach,
    }
}

fn unlike_gaps(rules: ComparerRules, expected: &DiffContext, actual: &DiffContext) -> String {
    let line = actual.position(actual.focus).line;
    let in_stream = |side| next(side, |byte| rules.is_space(byte));
    let in_line = |side| next(side, |byte| rules.is_blank(byte));
    let line_end = |side: &DiffContext| match side.position(side.focus).tokens {
        0 => "an empty line",
        _ => "the end of the line",
    };
    match (in_stream(expected), in_stream(actual)) {
        (NextItem::Token(index), NextItem::End) => {
            let (place, wanted) = token(expected, index);
            return format!("{place}: expected {wanted}, but {}", ending(rules, actual));
        }
        (NextItem::End, NextItem::Token(index)) => {
            let (place, got) = token(actual, index);
            return format!("{place}: expected the end of the output, got {got}");
        }
        _ => {}
    }
    match (in_line(expected), in_line(actual)) {
        (NextItem::Token(index), NextItem::LineEnd) => {
            let (place, wanted) = token(expected, index);
            format!("{place}: expected {wanted}, got {}", line_end(actual))
        }
        (NextItem::LineEnd, NextItem::Token(index)) => {
            let (place, got) = token(actual, index);
            format!("{place}: expected {}, got {got}", line_end(expected))
        }
        (NextItem::LineEnd | NextItem::End, NextItem::LineEnd | NextItem::End)
            if rules.spacing == Spacing::Exact =>
        {
            format!("line {line}: {}", unlike_line_ends(expected, actual))
        }
        _ => {
            let (wanted, got) = (focus_line(expected), focus_line(actual));
            format!("line {line}: expected \"{wanted}\", got \"{got}\"")
        }
    }
}

pub(super) fn focus_line(side: &DiffContext) -> String {
    let line = side.lines().find(|line| line.has_focus);
    line.map_or_else(String::new, |line| line.text.show(WIDTH).text)
}

/// Says how an output that has run out of tokens ends.
pub(super) fn ending(rules: ComparerRules, actual: &DiffContext) -> &'static str {
    let opening = actual.opening();
    if actual.text.is_empty() {
        "the output is empty"
    } else if !opening.is_empty() && opening.iter().all(|&byte| rules.is_space(byte)) {
        "the output is blank"
    } else {
        "the output ends early"
    }
}

/// Names what differs when neither line has a token left.
fn unlike_line_ends(expected: &DiffContext, actual: &DiffContext) -> &'static str {
    let line_is_empty = actual.position(actual.focus).starts_line();
    match (expected.rest(), actual.rest()) {
        ([b'\r', b'\n', ..], [b'\n', ..]) => "the expected output has a CRLF line end, got LF",
        ([b'\n', ..], [b'\r', b'\n', ..]) => "expected an LF line end, got CRLF",
        ([b'\n', ..] | [b'\r', b'\n', ..], []) if line_is_empty => {
            "expected an empty line, but the output ends"
        }
        ([], [b'\n', ..] | [b'\r', b'\n', ..]) if line_is_empty => {
            "expected the end of the output, got an empty line"
        }
        ([b'\n', ..] | [b'\r', b'\n', ..], []) => "the output has no final newline",
        ([], [b'\n', ..] | [b'\r', b'\n', ..]) => {
            "the expected output has no final newline, but the output has one"
        }
        ([] | [b'\n', ..] | [b'\r', b'\n', ..], [b' ', ..]) => "the output has a trailing space",
        ([b' ', ..], [] | [b'\n', ..] | [b'\r', b'\n', ..]) => {
            "the expected output has a trailing space that the output lacks"
        }
        _ => "the trailing blanks differ",
    }
}

/// Names a mark or an encoding that only one side has.
fn encoding_cause(expected: &DiffContext, actual: &DiffContext) -> Option<String> {
    let form = |side: &DiffContext| match (Encoding::for_bom(side.opening()), side.opening()) {
        (Some((encoding, _)), _) if encoding == UTF_8 => {
            Some("starts with a byte-order mark (BOM)")
        }
        (Some(_), _) => Some("is UTF-16 with a byte-order mark (BOM)"),
        (None, [1..=127, 0, 1..=127, 0, ..] | [0, 1..=127, 0, 1..=127, ..]) => {
            Some("looks like UTF-16")
        }
        _ => None,
    };
    let at_start = |side: &DiffContext| side.focus < 2 && !side.opening().is_empty();
    match (form(expected), form(actual)) {
        (wanted, got) if wanted == got => None,
        (_, Some(form)) if at_start(actual) => Some(format!("the output {form}")),
        (Some(form), _) if at_start(expected) => Some(format!("the expected output {form}")),
        _ => None,
    }
}
