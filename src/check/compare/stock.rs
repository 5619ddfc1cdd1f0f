//! Runs one of testlib's stock checkers, and describes what it finds.

use assize_fast::compare::stock::{
    Layout, Need, Rejection, StockChecker, StockWalk, Stop, TokenKind, is_separator,
};
use assize_fast::compare::{ComparerRules, Mismatch, ReadError, Stream, Walk};

use super::context::DiffContext;
use super::difference::Difference;
use super::message::{self, WIDTH};
use super::window;
use crate::problem::units::counted;
use crate::problem::{Diff, Side};

pub(super) fn compare(
    checker: &'static StockChecker,
    walk: &mut Walk,
) -> Result<Option<Difference>, ReadError> {
    let rules = walk.rules;
    let context = |stream: &mut Stream| DiffContext::take(stream, 0, rules);
    let mut stock = StockWalk::new(checker, walk);
    let found = match stock.run() {
        Ok(()) => Ok(None),
        Err(Stop::Answer(need)) => Err(need),
        Err(Stop::Output(rejection)) => {
            let found = (rejection, context(stock.expected), context(stock.actual));
            stock.check_unread_answer().map(|()| Some(found))
        }
    };
    let found = found.map_err(|need| malformed(checker, need, &context(stock.expected)));
    let line_counts = (walk.expected.count_lines(), walk.actual.count_lines());
    walk.check_reads()?;
    let Some((rejection, expected, actual)) = found? else {
        return Ok(None);
    };

    let mismatch = match rejection {
        Rejection::Token(_) | Rejection::Line => Mismatch::Token,
        _ => Mismatch::HERE,
    };
    let by_line = checker.reads_lines().then_some(checker);
    let diff = (checker.layout != Layout::Unordered)
        .then(|| window::around(rules, by_line, mismatch, &expected, &actual, line_counts));
    let shows_a_change = |diff: &Diff| diff.lines.iter().any(|line| line.side != Side::Both);
    Ok(Some(Difference {
        message: describe(checker, rules, rejection, &expected, &actual),
        diff: diff.filter(shows_a_change),
        only: None,
        expected_is_not_utf8: !expected.token_is_utf8() && actual.token_is_utf8(),
        share: 0.0,
    }))
}

fn describe(
    checker: &StockChecker,
    rules: ComparerRules,
    rejection: Rejection,
    expected: &DiffContext,
    actual: &DiffContext,
) -> String {
    let (wanted, got) = (Token::at_focus(expected), Token::at_focus(actual));
    let (place, wanted_text, got_text) = (&got.place, &wanted.shown, &got.shown);
    match rejection {
        Rejection::Token(kind) => {
            let remark = remark(rules, kind, &wanted, &got).map(|it| format!(" ({it})"));
            let remark = remark.unwrap_or_default();
            format!("{place}: expected {wanted_text}, got {got_text}{remark}")
        }
        Rejection::Malformed(kind) => format!("{place}: expected {}, got {got_text}", name(kind)),
        Rejection::Missing => {
            let ending = message::ending(rules, actual);
            format!("{}: expected {wanted_text}, but {ending}", wanted.place)
        }
        Rejection::Extra => {
            let remark = match checker.layout {
                Layout::Single => format!(" (std:{} allows only one token)", checker.name),
                _ => String::new(),
            };
            format!("{place}: expected the end of the output, got {got_text}{remark}")
        }
        Rejection::Line => {
            let line = expected.position(expected.focus).line;
            let got = match message::focus_line(actual) {
                got if got.is_empty() && actual.rest().is_empty() => {
                    format!("but {}", message::ending(rules, actual))
                }
                got => format!("got \"{got}\""),
            };
            let wanted = message::focus_line(expected);
            format!("line {line}: expected \"{wanted}\", {got}")
        }
        Rejection::Length { expected, actual } => {
            format!("expected {}, got {actual}", counted(expected, "number"))
        }
        Rejection::Count {
            number,
            expected,
            actual,
        } => {
            let [expected, actual] = [expected, actual].map(|count| counted(count, "time"));
            format!("expected the number {number} to occur {expected}, but it occurs {actual}")
        }
    }
}

/// Says why `got` is wrong, where that is more than being another token.
fn remark(rules: ComparerRules, kind: TokenKind, wanted: &Token, got: &Token) -> Option<String> {
    let got = got.whole?;
    if !kind.allows(got) {
        return Some(format!("not {}", name(kind)));
    }
    let tolerance = rules.tolerance?;
    Some(tolerance.describe_error(tolerance.value(wanted.whole?)?, tolerance.value(got)?))
}

fn name(kind: TokenKind) -> &'static str {
    match kind {
        TokenKind::Word => "a token",
        TokenKind::YesNo => "YES or NO",
        TokenKind::Int32 => "a plainly written 32-bit integer",
        TokenKind::Int64 => "a plainly written 64-bit integer",
        TokenKind::Integer => "a plainly written integer",
        TokenKind::Real { .. } => "a number",
    }
}

fn malformed(checker: &StockChecker, need: Need, answer: &DiffContext) -> ReadError {
    let needed = match need {
        Need::Token(kind) => name(kind).to_owned(),
        Need::Heading => "the word Case".to_owned(),
        Need::CaseNumber(number) => format!("\"{number}:\""),
        Need::End => "no second token".to_owned(),
    };
    let found = match answer.rest() {
        [] => "ends".to_owned(),
        _ => format!("has {}", Token::at_focus(answer).shown),
    };
    let name = checker.name;
    ReadError::Malformed {
        line: answer.position(answer.focus).line,
        cause: format!("std:{name} needs {needed} here, but the expected output {found}"),
    }
}

/// The token at a side's focus, bounded by testlib's whitespace.
struct Token<'a> {
    place: String,
    shown: String,
    /// Its bytes, unless some are out of reach.
    whole: Option<&'a [u8]>,
}

impl<'a> Token<'a> {
    fn at_focus(side: &'a DiffContext) -> Self {
        let (token, number) = side.token_between(side.focus, &is_separator);
        Self {
            place: message::place(side.position(side.focus).line, number),
            shown: token.show(WIDTH).text,
            whole: token.is_whole().then_some(token.bytes),
        }
    }
}
