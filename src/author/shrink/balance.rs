//! Whether brackets are balanced, and in what: each word, each line, or a run of lines.

use super::text::{Token, TokenLine};

/// Each opening bracket with its closing one. `<` and `>` may be comparisons instead.
const ALPHABETS: [&[u8]; 2] = [b"()[]{}<>", b"()[]{}"];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Scope {
    Word,
    Line,
    Lines,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Balance {
    pub scope: Scope,
    alphabet: &'static [u8],
}

impl Balance {
    /// The narrowest balance that all `samples` have, if they have brackets.
    pub fn of(samples: &[&[TokenLine]]) -> Option<Self> {
        let has_bracket = |alphabet: &[u8]| {
            let mut tokens = samples.iter().copied().flatten().flatten();
            tokens.any(
                |it| matches!(it, Token::Word(word) if word.iter().any(|c| alphabet.contains(c))),
            )
        };
        let alphabets = ALPHABETS.into_iter().filter(|it| has_bracket(it));
        let scopes = [Scope::Word, Scope::Line, Scope::Lines];
        let mut all = alphabets.flat_map(|alphabet| scopes.map(|scope| Self { scope, alphabet }));
        all.find(|balance| samples.iter().all(|rows| balance.holds(rows)))
    }

    pub fn holds(self, rows: &[TokenLine]) -> bool {
        let is_balanced = |bytes: Vec<u8>| self.pairs(&bytes).is_some();
        let bytes = |row: &TokenLine| row.iter().flat_map(Token::bytes).collect::<Vec<_>>();
        match self.scope {
            Scope::Word => rows.iter().flatten().map(Token::bytes).all(is_balanced),
            Scope::Line => rows.iter().map(bytes).all(is_balanced),
            Scope::Lines => is_balanced(rows.iter().flat_map(bytes).collect()),
        }
    }

    /// Where the brackets of each pair are, in the order in which they open; `None` if one has
    /// no partner.
    pub fn pairs(self, bytes: &[u8]) -> Option<Vec<[usize; 2]>> {
        let (mut pairs, mut open) = (Vec::new(), Vec::new());
        for (position, byte) in bytes.iter().enumerate() {
            match self.alphabet.iter().position(|bracket| bracket == byte) {
                Some(kind) if kind % 2 == 0 => {
                    open.push((kind + 1, pairs.len()));
                    pairs.push([position; 2]);
                }
                Some(kind) => {
                    let (_, pair) = open.pop().filter(|&(closing, _)| closing == kind)?;
                    pairs[pair][1] = position;
                }
                None => {}
            }
        }
        open.is_empty().then_some(pairs)
    }
}

/// For each of `length` characters, whether it is kept when the brackets of `pairs` go.
pub(super) fn all_but(pairs: &[[usize; 2]], length: usize) -> Vec<bool> {
    let mut kept = vec![true; length];
    pairs.as_flattened().iter().for_each(|&it| kept[it] = false);
    kept
}
