//! Every comparer as one choice each of spacing, case and tolerance.

use super::Comparer;
use super::case::CaseFolding;
use super::judges::JudgeComparer;
use super::stock::{Layout, TokenKind};
use super::tolerance::FloatTolerance;

/// How much of the whitespace between tokens counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    /// None of it.
    Free,
    /// Line breaks, but for those at the end.
    LineBreaks,
    /// Those line breaks, and the blanks before a token.
    Lines,
    /// Every byte.
    Exact,
}

#[derive(Debug, Clone, Copy)]
pub struct ComparerRules {
    pub spacing: Spacing,
    pub case: CaseFolding,
    pub nul_is_blank: bool,
    pub tolerance: Option<FloatTolerance>,
}

impl ComparerRules {
    /// A stock checker, `prompts` and a [`JudgeComparer`] have rules of their own. Those given here
    /// are the nearest to them, by which a diff is drawn.
    pub fn of(comparer: Comparer, ignore_case: bool) -> Self {
        let plain = |spacing| Self {
            spacing,
            case: CaseFolding::Off,
            nul_is_blank: false,
            tolerance: None,
        };
        let mut rules = match comparer {
            Comparer::Tokens | Comparer::Prompts => plain(Spacing::Free),
            Comparer::Lines => plain(Spacing::Lines),
            Comparer::Exact => plain(Spacing::Exact),
            Comparer::Float(eps) => Self {
                tolerance: Some(FloatTolerance::decimal(eps)),
                ..plain(Spacing::Free)
            },
            Comparer::LineTokens => Self {
                nul_is_blank: true,
                ..plain(Spacing::LineBreaks)
            },
            Comparer::WhiteDiff => plain(Spacing::LineBreaks),
            Comparer::Judge(JudgeComparer::Floats { absolute, relative }) => Self {
                tolerance: FloatTolerance::binary(absolute, relative),
                ..plain(Spacing::Free)
            },
            Comparer::Judge(_) => plain(Spacing::Free),
            Comparer::Kattis(flags) => Self {
                case: match flags.case_sensitive {
                    true => CaseFolding::Off,
                    false => CaseFolding::Ascii,
                },
                tolerance: FloatTolerance::binary(
                    flags.absolute_tolerance,
                    flags.relative_tolerance,
                ),
                ..plain(match flags.space_change_sensitive {
                    true => Spacing::Exact,
                    false => Spacing::Free,
                })
            },
            Comparer::Stock(checker) => match (checker.layout, checker.kind) {
                (Layout::Lines, _) => plain(Spacing::Lines),
                (Layout::TokensByLine, _) => plain(Spacing::LineBreaks),
                (_, TokenKind::YesNo) => Self {
                    case: CaseFolding::Ascii,
                    ..plain(Spacing::Free)
                },
                (
                    _,
                    TokenKind::Real {
                        tolerance,
                        relative,
                    },
                ) => Self {
                    tolerance: FloatTolerance::binary(
                        Some(tolerance),
                        relative.then_some(tolerance),
                    ),
                    ..plain(Spacing::Free)
                },
                _ => plain(Spacing::Free),
            },
        };
        if ignore_case {
            rules.case = CaseFolding::Unicode;
        }
        rules
    }

    /// Whether the byte separates tokens.
    #[inline(always)]
    pub fn is_space(&self, byte: u8) -> bool {
        is_space(byte, self.nul_is_blank)
    }

    /// Whether the byte separates tokens within a line.
    #[inline(always)]
    pub fn is_blank(&self, byte: u8) -> bool {
        (byte != b'\n') & self.is_space(byte)
    }

    /// How many bytes at the start of `text` belong to one token.
    pub fn token_after(&self, text: &[u8]) -> usize {
        let end = text.iter().position(|&byte| self.is_space(byte));
        end.unwrap_or(text.len())
    }

    /// How many bytes at the end of `text` belong to one token.
    pub fn token_before(&self, text: &[u8]) -> usize {
        let start = text.iter().rev().position(|&byte| self.is_space(byte));
        start.unwrap_or(text.len())
    }

    /// Whether one whole token may stand for another. It folds only ASCII letters.
    pub fn accepts(&self, expected: &[u8], actual: &[u8]) -> bool {
        expected == actual
            || (self.case != CaseFolding::Off && expected.eq_ignore_ascii_case(actual))
            || (self.tolerance).is_some_and(|tolerance| tolerance.accepts(expected, actual))
    }
}

/// C's `isspace`, which unlike Rust's `is_ascii_whitespace` takes in the vertical tab.
#[inline(always)]
pub fn is_space(byte: u8, nul_is_blank: bool) -> bool {
    (byte == b' ') | (b'\t'..=b'\r').contains(&byte) | (nul_is_blank & (byte == 0))
}
