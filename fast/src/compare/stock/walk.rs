//! Moves through an answer and an output until a stock checker has its verdict.

use super::answer::{AnswerReader, HEADING, Item, ends_after_heading};
use super::checker::{Layout, StockChecker};
use super::kind::{TokenKind, Value, is_separator};
use super::lines;
use super::stop::{Need, Rejection, Stop};
use super::token;
use crate::compare::case::CaseFolding;
use crate::compare::squeeze::common_start;
use crate::compare::stream::Stream;
use crate::compare::walk::Walk;

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

pub struct StockWalk<'w, 'a> {
    checker: &'static StockChecker,
    case: CaseFolding,
    pub expected: &'w mut Stream<'a>,
    pub actual: &'w mut Stream<'a>,
    answer: AnswerReader,
    unread: Unread,
}

/// How much more of the answer testlib reads, beyond the token at which an output is wrong.
#[derive(Clone, Copy, PartialEq)]
enum Unread {
    Nothing,
    RestOfCase,
    All,
}

impl<'w, 'a> StockWalk<'w, 'a> {
    /// Takes over the streams of `walk`, and its rule for letter case.
    pub fn new(checker: &'static StockChecker, walk: &'w mut Walk<'a>) -> Self {
        Self {
            checker,
            case: walk.rules.case,
            expected: &mut walk.expected,
            actual: &mut walk.actual,
            answer: AnswerReader::new(checker),
            unread: Unread::Nothing,
        }
    }

    /// Stops with the cursors at what is wrong. After [`Stop::Output`], the verdict still
    /// depends on [`Self::check_unread_answer`].
    pub fn run(&mut self) -> Result<(), Stop> {
        let length = BYTE_ORDER_MARK.len();
        if self.actual.ahead(length).starts_with(BYTE_ORDER_MARK) {
            self.actual.advance(length);
        }
        match self.checker.layout {
            Layout::TokensByLine | Layout::Lines => self.compare_lines()?,
            Layout::Unordered => self.compare_unordered()?,
            _ => self.compare_tokens()?,
        }
        match token::seek(self.actual) {
            true => Err(Rejection::Extra.into()),
            false => Ok(()),
        }
    }

    /// Stops with the answer's cursor at what is wrong with it.
    pub fn check_unread_answer(&mut self) -> Result<(), Need> {
        while self.unread != Unread::Nothing {
            token::pass(self.expected);
            match self.answer.next(self.expected)? {
                None => break,
                Some(Item::Heading) if self.unread == Unread::RestOfCase => break,
                Some(_) => {}
            }
        }
        Ok(())
    }

    fn compare_lines(&mut self) -> Result<(), Rejection> {
        let spacing_counts = self.checker.layout == Layout::Lines;
        loop {
            self.pass_identical(|byte| byte == b'\n');
            if !lines::has_line(self.expected) {
                return Ok(());
            }
            if !lines::pass_same(self.expected, self.actual, self.case, spacing_counts) {
                return Err(Rejection::Line);
            }
        }
    }

    fn compare_tokens(&mut self) -> Result<(), Stop> {
        let layout = self.checker.layout;
        loop {
            let has_output = token::seek(self.actual);
            let has_answer = token::seek(self.expected);
            if layout == Layout::Sequence && self.pass_identical(is_separator) {
                continue;
            }
            let item = match self.answer.next(self.expected) {
                Ok(Some(item)) => item,
                Ok(None) => break,
                // These kinds are examined only once both sides have given a token.
                Err(Need::Token(TokenKind::YesNo | TokenKind::Integer))
                    if has_answer && !has_output =>
                {
                    return Err(Rejection::Missing.into());
                }
                Err(need) => return Err(need.into()),
            };
            let passed = match has_output {
                true => self.pass_item(item),
                false => Err(Rejection::Missing),
            };
            if let Err(rejection) = passed {
                self.unread = self.unread_after(item, has_output);
                return Err(rejection.into());
            }
        }
        // As in the answer, a last `Case` without a number is passed over.
        if layout == Layout::SequenceByCase
            && self.answer.cases > 0
            && token::is_at(self.actual, HEADING)
            && ends_after_heading(self.actual)
        {
            token::pass(self.actual);
        }
        Ok(())
    }

    /// Passes the token at each cursor, if the output's may stand for the answer's.
    #[inline]
    fn pass_item(&mut self, item: Item) -> Result<(), Rejection> {
        let kind = match item {
            Item::Value(_) => self.checker.kind,
            Item::Heading | Item::CaseNumber => TokenKind::Word,
        };
        let agree = match item {
            Item::Value(wanted @ (Value::Int(_) | Value::Real(_))) => {
                token::read(kind, self.actual).is_some_and(|got| kind.accepts(wanted, got))
            }
            _ => token::pass_same(self.expected, self.actual, self.case),
        };
        if !agree {
            return Err(Rejection::Token(kind));
        }
        token::pass(self.expected);
        token::pass(self.actual);
        Ok(())
    }

    fn unread_after(&self, item: Item, has_output: bool) -> Unread {
        let ends_a_case = item == Item::Heading && self.answer.cases > 1;
        match (self.checker.layout, self.checker.kind) {
            (Layout::SingleByCase, _) => Unread::All,
            (Layout::SequenceByCase, _) if !(ends_a_case && has_output) => Unread::RestOfCase,
            (Layout::Sequence, TokenKind::Int64) if !has_output => Unread::All,
            (Layout::Single, TokenKind::Integer) if has_output => Unread::All,
            _ => Unread::Nothing,
        }
    }

    /// Holds the answer's numbers, and no more of the output's than that.
    fn compare_unordered(&mut self) -> Result<(), Stop> {
        let kind = self.checker.kind;
        let mut wanted = Vec::new();
        while let Some(Item::Value(Value::Int(number))) = self.answer.next(self.expected)? {
            wanted.push(number);
            token::pass(self.expected);
        }
        let (mut got, mut actual) = (Vec::new(), 0);
        while token::seek(self.actual) {
            let Some(Value::Int(number)) = token::read(kind, self.actual) else {
                return Err(Rejection::Malformed(kind).into());
            };
            got.extend((actual < wanted.len()).then_some(number));
            actual += 1;
            token::pass(self.actual);
        }
        let expected = wanted.len();
        if actual != expected {
            return Err(Rejection::Length { expected, actual }.into());
        }
        wanted.sort_unstable();
        got.sort_unstable();
        let Some((left, right)) = wanted.iter().zip(&got).find(|(left, right)| left != right)
        else {
            return Ok(());
        };
        let number = *left.min(right);
        let count = |all: &[i64]| all.iter().filter(|&&it| it == number).count();
        Err(Stop::Output(Rejection::Count {
            number,
            expected: count(&wanted),
            actual: count(&got),
        }))
    }

    /// Passes what the two sides have in common, up to the last byte of it that `ends` a
    /// token or a line, and short of any token of the wrong kind. Tells whether that was anything.
    #[inline]
    fn pass_identical(&mut self, ends: impl Fn(u8) -> bool) -> bool {
        let (expected, actual) = (self.expected.ahead(1), self.actual.ahead(1));
        let common = &expected[..common_start(expected, actual)];
        let whole = (common.iter().rposition(|&byte| ends(byte))).map_or(0, |last| last + 1);
        let length = self.checker.kind.allowed_start(&common[..whole]);
        self.expected.advance(length);
        self.actual.advance(length);
        length > 0
    }
}
