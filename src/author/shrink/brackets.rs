//! The pass that removes brackets in matching pairs, which keeps them balanced.

use std::ops::Range;

use super::balance::{Balance, Scope, all_but};
use super::layout::{Count, LineShape, Subtest};
use super::parsed::ParsedInput;
use super::search::Candidates;
use super::subset::{count_kept, keep_things, ranks, rename_all, retain};
use super::text::{Token, chunks};

/// Where a balanced sequence is. Its scope says which of the last two matter.
#[derive(Debug, Clone, Copy)]
struct Sequence {
    scope: Scope,
    part: usize,
    line: usize,
    column: usize,
}

pub(super) fn remove_pairs(input: &ParsedInput, queue: &mut Candidates) {
    for (index, test) in input.tests.iter().enumerate() {
        for (part, known) in input.constraints.parts.iter().enumerate() {
            let Some(balance) = known.balance else {
                continue;
            };
            for (sequence, items) in sequences(test, part, balance) {
                let pairs = balance.pairs(&items).unwrap_or_default();
                for range in chunks(pairs.len()) {
                    input.offer(queue, index, |test| {
                        remove(input, test, sequence, &pairs, range, items.len())
                    });
                }
            }
        }
    }
}

/// Each sequence in a part, with a character for each of its characters, words or lines.
fn sequences(test: &Subtest, part: usize, balance: Balance) -> Vec<(Sequence, Vec<u8>)> {
    let (scope, rows) = (balance.scope, &test[part]);
    let at = |line, column| Sequence {
        scope,
        part,
        line,
        column,
    };
    let character = |token: Option<&Token>| match token {
        Some(Token::Word(word)) if word.len() == 1 => word[0],
        _ => b' ',
    };
    if scope == Scope::Lines {
        let items = rows.iter().map(|row| character(row.first()));
        return vec![(at(0, 0), items.collect())];
    }
    let mut all = Vec::new();
    for (line, row) in rows.iter().enumerate() {
        if scope == Scope::Line {
            all.push((at(line, 0), row.iter().map(Some).map(character).collect()));
        } else {
            let words = row.iter().enumerate();
            all.extend(words.map(|(column, word)| (at(line, column), word.bytes())));
        }
    }
    all
}

/// Removes the `pairs` in `range` from a sequence of `length` items.
fn remove(
    input: &ParsedInput,
    test: &mut Subtest,
    Sequence {
        scope,
        part,
        line,
        column,
    }: Sequence,
    pairs: &[[usize; 2]],
    range: Range<usize>,
    length: usize,
) -> Option<()> {
    let (form, kept) = (
        input.layout.parts[part],
        all_but(&pairs[range.clone()], length),
    );
    if count_kept(&kept) == 0 {
        return None;
    }
    if scope == Scope::Lines {
        return keep_counted(input, test, form.lines?, &kept);
    }
    let mut row = test[part][line].clone();
    if scope == Scope::Word {
        let mut word = row[column].bytes();
        retain(&mut word, &kept, 1);
        row[column] = Token::new(&word);
    } else {
        retain(&mut row, &kept, 1);
    }
    match (form.shape, scope) {
        (LineShape::Word(count), _) | (LineShape::List(count), Scope::Line) => {
            let kept = match count.times {
                1 => kept,
                _ => (0..length / 2).map(|it| !range.contains(&it)).collect(),
            };
            keep_counted(input, test, count, &kept)?;
        }
        (LineShape::Counted, _) => row[0] = Token::Number(row.len() as i64 - 1),
        (LineShape::CountedWord, _) => row[0] = Token::Number(count_kept(&kept) as i64),
        _ => {}
    }
    *test[part].get_mut(line)? = row;
    Some(())
}

/// Keeps some of what `count` counts in every part, and lowers it.
fn keep_counted(
    input: &ParsedInput,
    test: &mut Subtest,
    count: Count,
    kept: &[bool],
) -> Option<()> {
    let kept = [&vec![true; count.less], kept].concat();
    let left = count_kept(&kept);
    let last = left.checked_sub(1)?;
    let names: Vec<_> = ranks(&kept).into_iter().map(|it| it.min(last)).collect();
    rename_all(input, test, count.place, &names);
    for (form, rows) in input.layout.parts.iter().zip(&mut *test) {
        keep_things(form, rows, count.place, &kept);
    }
    count.place.set(test, left);
    Some(())
}
