//! The passes for an input whose layout is not known: remove something, and lower any
//! earlier number that might have counted it.

use super::balance::all_but;
use super::search::Candidates;
use super::subset::retain;
use super::text::{Text, Token, chunks, cut, steps_down};

/// How many numbers are tried as the count, from the input's start and from the cut.
const POSSIBLE_COUNTS: usize = 5;
/// In an input of up to this many lines, any run of them may be a whole test.
const FEW_LINES: usize = 24;

/// A line and a column.
type TokenAt = (usize, usize);

pub(super) fn remove_lines(text: &Text, queue: &mut Candidates) {
    let lines = text.0.len();
    let starts = 1..if lines <= FEW_LINES { lines } else { 0 };
    let runs = starts.flat_map(|start| (start + 2..=lines).map(move |end| start..end));
    for range in chunks(lines).chain(runs) {
        if queue.is_closed() {
            return;
        }
        // A count of lines reaches from its own line to the cut, and fits in the input.
        let fits = |(line, _): TokenAt, count: usize| count <= lines - line;
        let counts = possible_counts(text, (range.start, 0), fits);
        let remove = |text: &mut Text| cut(&mut text.0, range.clone());
        offer_cut(text, queue, &counts, range.len(), &remove);
    }
}

pub(super) fn remove_tokens(text: &Text, queue: &mut Candidates) {
    for (line, row) in text.0.iter().enumerate() {
        for range in chunks(row.len()) {
            if queue.is_closed() {
                return;
            }
            let fits = |_, count: usize| count <= row.len() + 1;
            let counts = possible_counts(text, (line, range.start), fits);
            let remove = |text: &mut Text| cut(&mut text.0[line], range.clone());
            offer_cut(text, queue, &counts, range.len(), &remove);
        }
        for (column, token) in row.iter().enumerate() {
            let Token::Word(word) = token else { continue };
            if queue.is_closed() {
                return;
            }
            let counts = possible_counts(text, (line, column), |_, count| count == word.len());
            for range in chunks(word.len()) {
                offer_cut(text, queue, &counts, range.len(), &|text| {
                    text.0[line][column] = token.without(range.clone())?;
                    Some(())
                });
            }
            let pairs = queue
                .balance
                .and_then(|balance| balance.pairs(word))
                .unwrap_or_default();
            for range in chunks(pairs.len()) {
                offer_cut(text, queue, &counts, 2 * range.len(), &|text| {
                    let mut left = word.to_vec();
                    retain(&mut left, &all_but(&pairs[range.clone()], word.len()), 1);
                    text.0[line][column] = Token::new(&left);
                    (!left.is_empty()).then_some(())
                });
            }
        }
    }
}

/// Lowers each number wherever it occurs, then in one place.
pub(super) fn lower_numbers(text: &Text, queue: &mut Candidates) {
    for (line, row) in text.0.iter().enumerate() {
        for (column, old) in row.iter().enumerate() {
            if queue.is_closed() {
                return;
            }
            let lower = old.number().into_iter().flat_map(|old| steps_down(old, 0));
            for new in lower.map(Token::Number) {
                queue.add(|| {
                    let mut text = text.clone();
                    let same = text.0.iter_mut().flatten().filter(|token| *token == old);
                    same.for_each(|token| *token = new.clone());
                    Some(text)
                });
                queue.add(|| {
                    let mut text = text.clone();
                    text.0[line][column] = new;
                    Some(text)
                });
            }
        }
    }
}

/// The numbers before `end` that could be its count: the nearest, then the first.
fn possible_counts(
    text: &Text,
    end: TokenAt,
    fits: impl Fn(TokenAt, usize) -> bool,
) -> Vec<TokenAt> {
    let rows = text.0[..=end.0].iter().enumerate();
    let positions = rows.flat_map(|(line, row)| (0..row.len()).map(move |column| (line, column)));
    // Counts lead a line, or stand on one that differs in width from the line before.
    let is_header = |line: usize| line < 2 || text.0[line].len() != text.0[line - 1].len();
    let positions = positions.filter(|&(line, column)| {
        (line, column) < end
            && (is_header(line) || (line, column) == (end.0, 0))
            && (text.0[line][column].count()).is_some_and(|it| it > 0 && fits((line, column), it))
    });
    let mut found: Vec<_> = positions.clone().rev().take(POSSIBLE_COUNTS).collect();
    for position in positions.take(POSSIBLE_COUNTS) {
        if !found.contains(&position) {
            found.push(position);
        }
    }
    found
}

/// Offers a cut of `length` things with each possible count lowered by as many, by half as many
/// (pairs) and by one (a block), and last with none lowered.
fn offer_cut(
    text: &Text,
    queue: &mut Candidates,
    counts: &[TokenAt],
    length: usize,
    remove: &dyn Fn(&mut Text) -> Option<()>,
) {
    let mut steps = vec![length, length.div_ceil(2), 1];
    steps.dedup();
    for step in steps {
        for &(line, column) in counts {
            queue.add(|| {
                let left = text.0[line][column].count()?.checked_sub(step)?;
                let mut text = text.clone();
                text.0[line][column] = Token::Number(left as i64);
                remove(&mut text).map(|()| text)
            });
        }
    }
    queue.add(|| {
        let mut text = text.clone();
        remove(&mut text).map(|()| text)
    });
}
