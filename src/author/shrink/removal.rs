//! The passes that remove things, and keep counts and labels in step.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::Range;

use super::constraints::PartConstraints;
use super::layout::{Count, LineShape, Place, Subtest};
use super::parsed::ParsedInput;
use super::search::Candidates;
use super::text::{Token, TokenLine, chunks, cut};

/// Among this many things, any two may be merged; among more, only neighbours.
const FEW: usize = 8;
/// How many neighbours a thing is merged with in turn.
const NEIGHBOURS: usize = 3;

/// What becomes of the labels when some of the things that they name are removed.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Relabel {
    Stay,
    /// Those still in use are numbered afresh, in order.
    Renumber,
    /// Lines that name a removed thing go with it.
    Drop,
    /// They name this thing, counted from 0, in place of a removed one.
    Merge(usize),
}

/// Each test alone, then all but some.
pub(super) fn remove_tests(input: &ParsedInput, queue: &mut Candidates) {
    let tests = &input.tests;
    if tests.len() < 2 {
        return;
    }
    for test in tests {
        queue.add(|| Some(input.layout.write([test].into_iter())));
    }
    for range in chunks(tests.len()).skip(1) {
        let others = tests[..range.start].iter().chain(&tests[range.end..]);
        queue.add(|| Some(input.layout.write(others)));
    }
}

/// Lowers a number, and removes as many of the things that it counts or bounds.
pub(super) fn remove_items(input: &ParsedInput, queue: &mut Candidates) {
    for (index, test) in input.tests.iter().enumerate() {
        for size in input.layout.places() {
            let ways: &[_] = match (input.layout.is_count(size), has_labels(input, size)) {
                (true, true) => &[Relabel::Stay, Relabel::Drop, Relabel::Renumber],
                (true, false) => &[Relabel::Stay],
                (false, true) => &[Relabel::Drop],
                (false, false) => continue,
            };
            let mut offer =
                |items, how| input.offer(queue, index, |it| remove(input, it, size, items, how));
            // A bound may be far above the number of things that are ever named.
            let most = 4 * test.iter().flatten().map(Vec::len).sum::<usize>();
            let count = size.value(test).unwrap_or(0);
            if count > most {
                offer(most..count, Relabel::Renumber);
            }
            for range in chunks(count.min(most)) {
                for &labels in ways {
                    offer(range.clone(), labels);
                }
            }
        }
    }
}

/// Makes one thing of two, as in contracting an edge.
pub(super) fn merge_items(input: &ParsedInput, queue: &mut Candidates) {
    for (index, test) in input.tests.iter().enumerate() {
        for size in input.layout.places().filter(|&it| has_labels(input, it)) {
            for (item, others) in merge_targets(input, test, size) {
                for other in others.into_iter().filter(|&other| other != item) {
                    input.offer(queue, index, |test| {
                        remove(input, test, size, item..item + 1, Relabel::Merge(other))
                    });
                }
            }
        }
    }
}

/// Shortens the lines that count themselves or that nothing counts, and words.
pub(super) fn shorten_lines(input: &ParsedInput, queue: &mut Candidates) {
    for (index, test) in input.tests.iter().enumerate() {
        for (part, rows) in test.iter().enumerate() {
            for (line, row) in rows.iter().enumerate() {
                shorten_line(input, queue, [index, part, line], row);
            }
        }
    }
}

fn shorten_line(
    input: &ParsedInput,
    queue: &mut Candidates,
    [index, part, line]: [usize; 3],
    row: &TokenLine,
) {
    let form = input.layout.parts[part];
    let (head, items) = match form.shape {
        LineShape::Counted => (1, row.len() - 1),
        LineShape::Free if input.is_validated || form.lines.is_none() => (0, row.len()),
        _ => (0, 0),
    };
    for range in chunks(items) {
        input.offer(queue, index, |test| {
            let row = &mut test[part][line];
            cut(row, head + range.start..head + range.end)?;
            if form.shape == LineShape::Counted {
                row[0] = Token::Number(row.len() as i64 - 1);
            }
            Some(())
        });
    }
    if let (LineShape::CountedWord, [_, word]) = (form.shape, &row[..]) {
        for range in chunks(word.bytes().len()) {
            input.offer(queue, index, |test| {
                let word = word.without(range)?;
                test[part][line] = vec![Token::Number(word.bytes().len() as i64), word];
                Some(())
            });
        }
    }
    for (column, token) in row.iter().enumerate() {
        let field = input.constraints.parts[part].field(column);
        let is_free = !field.is_structural && (input.is_validated || field.has_free_words);
        let Token::Word(word) = token else { continue };
        for range in chunks(if is_free { word.len() } else { 0 }) {
            input.offer(queue, index, |test| {
                test[part][line][column] = token.without(range)?;
                Some(())
            });
        }
    }
}

fn has_labels(input: &ParsedInput, size: Place) -> bool {
    input.constraints.labels().any(|label| label.size == size)
}

/// For each thing, those that it may be merged with.
fn merge_targets(
    input: &ParsedInput,
    test: &Subtest,
    size: Place,
) -> BTreeMap<usize, BTreeSet<usize>> {
    let count = size.value(test).unwrap_or(0);
    if count <= FEW {
        let with_all = |item| (item, (0..count).collect());
        return (0..count).map(with_all).collect();
    }
    let mut targets: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    let parts = input.constraints.parts.iter().zip(test);
    for (known, rows) in parts.filter(|(known, _)| known.links(size)) {
        for row in rows {
            let items: Vec<_> = named(known, row, size).map(|(_, item)| item).collect();
            for pair in items.windows(2) {
                for (item, other) in [(pair[0], pair[1]), (pair[1], pair[0])] {
                    let others = targets.entry(item).or_default();
                    if others.len() < NEIGHBOURS {
                        others.insert(other);
                    }
                }
            }
        }
    }
    targets
}

/// Removes `items` of the things that `size` numbers, from every part that has them.
fn remove(
    input: &ParsedInput,
    test: &mut Subtest,
    size: Place,
    items: Range<usize>,
    labels: Relabel,
) -> Option<()> {
    let left = size.value(test)?.checked_sub(items.len())?;
    size.set(test, left);
    let own = |count: Count| {
        let start = items.start.saturating_sub(count.less);
        (count.place == size).then_some(start * count.times..(start + items.len()) * count.times)
    };
    let follows_labels = matches!(labels, Relabel::Drop | Relabel::Merge(_));
    for (index, part) in input.layout.parts.iter().enumerate() {
        let (known, rows) = (&input.constraints.parts[index], &mut test[index]);
        // The edges of a tree are counted by its vertices, and go with those they join.
        let is_tree = part.lines.is_some_and(|count| count.less == 1) && known.links(size);
        let by_position = part.lines.and_then(own);
        let by_position = by_position.filter(|_| !(is_tree && follows_labels));
        if let Some(range) = by_position.clone() {
            cut(rows, range)?;
        }
        for row in rows.iter_mut() {
            match (part.shape, part.counts().last().and_then(own)) {
                (LineShape::List(_), Some(range)) => cut(row, range)?,
                (LineShape::Word(_), Some(range)) => row[0] = row[0].without(range)?,
                _ => {}
            }
        }
        if follows_labels {
            let may_drop = part.lines.is_some() && by_position.is_none();
            relabel(known, rows, size, &items, labels, may_drop);
            let lines = rows.len();
            if let Some(count) = part.lines.filter(|count| count.place != size) {
                count.place.set(test, lines + count.less);
            }
        }
    }
    if labels == Relabel::Renumber {
        renumber(input, test, size);
    }
    Some(())
}

fn renumber(input: &ParsedInput, test: &mut Subtest, size: Place) {
    let mut in_use = Vec::new();
    for (known, rows) in input.constraints.parts.iter().zip(&*test) {
        let names = rows.iter().flat_map(|row| named(known, row, size));
        in_use.extend(names.map(|(_, item)| item));
    }
    in_use.sort_unstable();
    in_use.dedup();
    let rank = |item| in_use.partition_point(|&other| other < item);
    for (known, rows) in input.constraints.parts.iter().zip(test) {
        for row in rows {
            rename(known, row, size, rank);
        }
    }
}

/// The columns of `row` that name one of the things of `size`, and which, counted from 0.
fn named(
    known: &PartConstraints,
    row: &TokenLine,
    size: Place,
) -> impl Iterator<Item = (usize, usize)> {
    row.iter().enumerate().filter_map(move |(column, token)| {
        let label = known.field(column).label.filter(|it| it.size == size)?;
        Some((column, token.count()?.checked_sub(label.first as usize)?))
    })
}

pub(super) fn rename(
    known: &PartConstraints,
    row: &mut TokenLine,
    size: Place,
    new: impl Fn(usize) -> usize,
) {
    for (column, item) in named(known, row, size).collect::<Vec<_>>() {
        let first = known.field(column).label.map_or(0, |label| label.first);
        row[column] = Token::Number(new(item) as i64 + first);
    }
}

/// Closes the gap that `items` leave, and drops the lines that this makes pointless.
fn relabel(
    known: &PartConstraints,
    rows: &mut Vec<TokenLine>,
    size: Place,
    items: &Range<usize>,
    labels: Relabel,
    may_drop: bool,
) {
    let shifted = |item: usize| match item >= items.end {
        true => item - items.len(),
        false => item,
    };
    let replacement = match labels {
        Relabel::Merge(other) => shifted(other),
        _ => items.start.saturating_sub(1),
    };
    let mut seen = HashSet::new();
    rows.retain_mut(|row| {
        let is_touched = named(known, row, size).any(|(_, item)| items.contains(&item));
        let had_repeat = known.has_repeat(row);
        rename(known, row, size, |item| match items.contains(&item) {
            true => replacement,
            false => shifted(item),
        });
        let members = known.sorted_members(row);
        let columns: Vec<_> = (0..row.len()).filter(|&at| known.is_member(at)).collect();
        if is_touched && known.ascending && columns.len() == members.len() {
            for (column, &member) in columns.into_iter().zip(&members) {
                row[column] = Token::Number(member);
            }
        }
        let is_loop = known.links(size) && !had_repeat && known.has_repeat(row);
        let is_double = known.unique && known.links(size) && !seen.insert(members);
        !(may_drop && (is_loop || is_double || (is_touched && labels == Relabel::Drop)))
    });
}
