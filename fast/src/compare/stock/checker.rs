//! The stock checkers by name.

use super::kind::TokenKind::{self, Int32, Int64, Integer, Real, Word, YesNo};

/// One of the checkers that come with testlib.
#[derive(Debug, PartialEq)]
pub struct StockChecker {
    pub name: &'static str,
    pub layout: Layout,
    pub kind: TokenKind,
}

/// How the tokens of an answer are arranged.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// One token.
    Single,
    /// Any number of them, in order.
    Sequence,
    /// Any number of them, in any order.
    Unordered,
    /// `Case 1:`, `Case 2:` and so on, each before one token.
    SingleByCase,
    /// Those headings, each before any number of tokens.
    SequenceByCase,
    /// The same tokens on each line.
    TokensByLine,
    /// The same text on each line.
    Lines,
}

const fn stock(name: &'static str, layout: Layout, kind: TokenKind) -> StockChecker {
    StockChecker { name, layout, kind }
}

const fn real(tolerance: f64, relative: bool) -> TokenKind {
    Real {
        tolerance,
        relative,
    }
}

impl StockChecker {
    pub const ALL: &[Self] = &[
        stock("wcmp", Layout::Sequence, Word),
        stock("lcmp", Layout::TokensByLine, Word),
        stock("fcmp", Layout::Lines, Word),
        stock("icmp", Layout::Single, Int32),
        stock("hcmp", Layout::Single, Integer),
        stock("ncmp", Layout::Sequence, Int64),
        stock("uncmp", Layout::Unordered, Int64),
        stock("yesno", Layout::Single, YesNo),
        stock("nyesno", Layout::Sequence, YesNo),
        stock("acmp", Layout::Single, real(1.5e-6, false)),
        stock("rcmp", Layout::Single, real(1.5e-6, false)),
        stock("dcmp", Layout::Single, real(1e-6, true)),
        stock("rncmp", Layout::Sequence, real(1.5e-5, false)),
        stock("rcmp4", Layout::Sequence, real(1e-4, true)),
        stock("rcmp6", Layout::Sequence, real(1e-6, true)),
        stock("rcmp9", Layout::Sequence, real(1e-9, true)),
        stock("caseicmp", Layout::SingleByCase, Int64),
        stock("casencmp", Layout::SequenceByCase, Int64),
        stock("casewcmp", Layout::SequenceByCase, Word),
    ];

    /// By what follows `std:`, which is `wcmp`, or `:wcmp.cpp` as Polygon writes it.
    pub fn named(text: &str) -> Result<&'static Self, String> {
        let name = text.strip_prefix(':').unwrap_or(text);
        let name = name.strip_suffix(".cpp").unwrap_or(name);
        Self::ALL.iter().find(|it| it.name == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|it| it.name).collect();
            let names = names.join(", ");
            format!(
                "`std:{text}` is not a built-in testlib checker; after `std:` write one of {names}"
            )
        })
    }

    pub fn reads_lines(&self) -> bool {
        matches!(self.layout, Layout::TokensByLine | Layout::Lines)
    }
}
