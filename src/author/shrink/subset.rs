//! Removes any set of the things that a number counts, and not only a run of them.

use super::layout::{Count, InputPart, LineShape, Place, Subtest};
use super::parsed::ParsedInput;
use super::removal::rename;
use super::text::{Token, TokenLine};

/// For each thing, how many that are kept come before it: its new name, if it is kept.
pub(super) fn ranks(kept: &[bool]) -> Vec<usize> {
    let next = |rank: &mut usize, &is_kept: &bool| {
        Some(std::mem::replace(rank, *rank + usize::from(is_kept)))
    };
    kept.iter().scan(0, next).collect()
}

pub(super) fn count_kept(kept: &[bool]) -> usize {
    kept.iter().filter(|&&is_kept| is_kept).count()
}

/// Keeps the items for which `kept` says so. Each of its entries stands for `times` items.
pub(super) fn retain<T>(items: &mut Vec<T>, kept: &[bool], times: usize) {
    let mut positions = 0..;
    items.retain(|_| {
        positions
            .next()
            .is_some_and(|it| kept.get(it / times) != Some(&false))
    });
}

/// Gives each label of the things of `size` its new name.
pub(super) fn rename_all(input: &ParsedInput, test: &mut Subtest, size: Place, names: &[usize]) {
    for (known, rows) in input.constraints.parts.iter().zip(test) {
        for row in rows {
            rename(known, row, size, |item| {
                names.get(item).map_or(item, |&it| it)
            });
        }
    }
}

/// Keeps some of the things of `size` in `rows`. Where the first thing has no entry, as in a
/// list of parents, the first that is kept loses its own.
pub(super) fn keep_things(form: &InputPart, rows: &mut Vec<TokenLine>, size: Place, kept: &[bool]) {
    for less in [0, 1] {
        let mut entries = kept.to_vec();
        if less == 1 && !entries.is_empty() {
            let first = kept.iter().position(|&is_kept| is_kept).unwrap_or(0);
            entries.remove(first);
        }
        let count = Count {
            place: size,
            less,
            times: 1,
        };
        keep_entries(form, rows, count, &entries);
    }
}

/// Keeps some of the lines, items or characters that `count` counts in `rows`.
pub(super) fn keep_entries(
    form: &InputPart,
    rows: &mut Vec<TokenLine>,
    count: Count,
    kept: &[bool],
) {
    if form.lines.is_some_and(|lines| lines.is_in_step_with(count)) {
        retain(rows, kept, 1);
    }
    for row in rows {
        match form.shape {
            LineShape::List(own) if own.is_in_step_with(count) => retain(row, kept, own.times),
            LineShape::Word(own) if own.is_in_step_with(count) => {
                let mut bytes = row[0].bytes();
                retain(&mut bytes, kept, own.times);
                row[0] = Token::new(&bytes);
            }
            _ => {}
        }
    }
}
