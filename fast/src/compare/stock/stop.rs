//! Why a stock checker does not accept.

use super::kind::TokenKind;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stop {
    /// The output is wrong.
    Output(Rejection),
    /// The answer does not have this at its cursor.
    Answer(Need),
}

/// What is wrong with the output at its cursor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Rejection {
    /// The token cannot stand for the answer's, which is of this kind.
    Token(TokenKind),
    /// The token is not of this kind, and no token of the answer goes with it.
    Malformed(TokenKind),
    /// The two lines differ.
    Line,
    /// The output has ended.
    Missing,
    /// The output should have ended.
    Extra,
    /// Where order is free, the two sides differ in how many numbers they have.
    Length { expected: usize, actual: usize },
    /// Or else in how often they have this one.
    Count {
        number: i64,
        expected: usize,
        actual: usize,
    },
}

/// What the layout calls for in the answer.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Need {
    Token(TokenKind),
    /// The word `Case`.
    Heading,
    /// This number and a colon.
    CaseNumber(u64),
    End,
}

impl From<Rejection> for Stop {
    fn from(rejection: Rejection) -> Self {
        Self::Output(rejection)
    }
}

impl From<Need> for Stop {
    fn from(need: Need) -> Self {
        Self::Answer(need)
    }
}
