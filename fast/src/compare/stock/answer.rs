//! Reads an answer token by token, and holds it to its checker's layout.

use super::checker::{Layout, StockChecker};
use super::kind::{TokenKind, Value, is_separator};
use super::stop::Need;
use super::token;
use crate::compare::stream::{HISTORY, Stream};

pub(super) const HEADING: &[u8] = b"Case";

/// A token of the answer.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Item {
    Heading,
    CaseNumber,
    Value(Value),
}

pub(super) struct AnswerReader {
    checker: &'static StockChecker,
    last: Option<Item>,
    /// How many headings have been read.
    pub cases: u64,
}

impl AnswerReader {
    pub fn new(checker: &'static StockChecker) -> Self {
        Self {
            checker,
            last: None,
            cases: 0,
        }
    }

    /// Moves to the start of the next token that the checker reads, if there is one.
    #[inline]
    pub fn next(&mut self, stream: &mut Stream) -> Result<Option<Item>, Need> {
        let StockChecker { layout, kind, .. } = *self.checker;
        let value = Need::Token(kind);
        let has_token = token::seek(stream);
        let (need, may_end) = match (layout, self.last) {
            (Layout::Single, None) => (value, false),
            (Layout::Single, _) if kind == TokenKind::Integer => (Need::End, true),
            (Layout::Single, _) => return Ok(None),
            (_, Some(Item::Heading)) => (Need::CaseNumber(self.cases), false),
            (Layout::SingleByCase, Some(Item::CaseNumber)) => (value, false),
            (Layout::SingleByCase, _) | (Layout::SequenceByCase, None) => (Need::Heading, true),
            (Layout::SequenceByCase, _) if token::is_at(stream, HEADING) => {
                if ends_after_heading(stream) {
                    return Ok(None);
                }
                (Need::Heading, true)
            }
            _ => (value, true),
        };
        let item = match need {
            _ if !has_token && may_end => return Ok(None),
            _ if !has_token => None,
            Need::Token(kind) => token::read(kind, stream).map(Item::Value),
            Need::Heading => token::is_at(stream, HEADING).then_some(Item::Heading),
            Need::CaseNumber(number) => {
                token::is_at(stream, format!("{number}:").as_bytes()).then_some(Item::CaseNumber)
            }
            Need::End => None,
        };
        self.last = Some(item.ok_or(need)?);
        self.cases += u64::from(need == Need::Heading);
        Ok(self.last)
    }
}

/// testlib stops reading at a last `Case` that has no number.
pub(super) fn ends_after_heading(stream: &mut Stream) -> bool {
    let rest = &stream.ahead(HISTORY)[HEADING.len()..];
    rest.len() + HEADING.len() < HISTORY && rest.iter().copied().all(is_separator)
}
