//! The passes that lower numbers: many at once first, since a failure often rests on two
//! being equal or in order, then one at a time.

use std::collections::BTreeMap;

use super::layout::Subtest;
use super::parsed::ParsedInput;
use super::search::Candidates;
use super::text::{Token, steps_down};

/// Among more different values than this, none is moved on its own account.
const MOST_VALUES: usize = 64;
/// Among more numbers than this, pairs are not tried.
const MOST_PAIRED: usize = 16;

/// A number that counts nothing.
#[derive(Debug, Clone, Copy)]
struct NumberAt {
    part: usize,
    line: usize,
    column: usize,
    value: i64,
    /// The least that it is offered to be.
    lowest: i64,
    is_label: bool,
}

/// Lowers all numbers of a test together, then all of each field.
pub(super) fn lower_together(input: &ParsedInput, queue: &mut Candidates) {
    for (index, test) in input.tests.iter().enumerate() {
        let amounts = amounts(input, test);
        let mut fields: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for &cell in &amounts {
            let field = input.layout.parts[cell.part].shape.field(cell.column);
            fields.entry((cell.part, field)).or_default().push(cell);
        }
        for cells in [&amounts].into_iter().chain(fields.values()) {
            lower_group(input, queue, index, cells);
        }
    }
}

fn lower_group(input: &ParsedInput, queue: &mut Candidates, index: usize, cells: &[NumberAt]) {
    let mut values: Vec<_> = cells.iter().map(|cell| cell.value).collect();
    values.sort_unstable();
    values.dedup();
    let lowest = cells.iter().map(|cell| cell.lowest).min().unwrap_or(0);
    let mut offer = |new: &dyn Fn(i64) -> i64| change(input, queue, index, cells, new);
    for least in [lowest, lowest + 1] {
        offer(&|_| least);
        offer(&|value| least + values.partition_point(|&other| other < value) as i64);
        offer(&|value| (value % 10).max(least.min(value)));
    }
    let divisor = values.iter().fold(0, |so_far, value| {
        common_divisor(so_far, value.unsigned_abs())
    });
    for divisor in [divisor as i64, 1000, 10, 2] {
        offer(&|value| value / divisor.max(1));
    }
    if values.len() > MOST_VALUES {
        return;
    }
    for &old in &values {
        for new in steps_down(old, lowest) {
            offer(&|value| if value == old { new } else { value });
            if old > 0 {
                offer(&|value| value - if value >= old { old - new } else { 0 });
            }
        }
    }
}

pub(super) fn lower_each(input: &ParsedInput, queue: &mut Candidates) {
    for (index, test) in input.tests.iter().enumerate() {
        for cell in cells(input, test) {
            if queue.is_closed() {
                return;
            }
            for new in steps_down(cell.value, cell.lowest) {
                change(input, queue, index, &[cell], &|_| new);
            }
        }
    }
}

/// Lowers two numbers by the same amount, which keeps a tie between two sums.
pub(super) fn lower_pairs(input: &ParsedInput, queue: &mut Candidates) {
    for (index, test) in input.tests.iter().enumerate() {
        let mut cells = amounts(input, test);
        cells.retain(|cell| cell.value > cell.lowest);
        if cells.len() > MOST_PAIRED {
            continue;
        }
        for (position, &one) in cells.iter().enumerate() {
            for &other in &cells[..position] {
                let room = (one.value - one.lowest).min(other.value - other.lowest);
                for step in [room, room - 1, room / 2] {
                    change(input, queue, index, &[one, other], &|value| value - step);
                }
            }
        }
    }
}

fn change(
    input: &ParsedInput,
    queue: &mut Candidates,
    index: usize,
    cells: &[NumberAt],
    new: &dyn Fn(i64) -> i64,
) {
    input.offer(queue, index, |test| {
        for cell in cells {
            test[cell.part][cell.line][cell.column] = Token::Number(new(cell.value));
        }
        Some(())
    });
}

/// The numbers that neither count nor name anything.
fn amounts(input: &ParsedInput, test: &Subtest) -> Vec<NumberAt> {
    let cells = cells(input, test).into_iter();
    cells.filter(|cell| !cell.is_label).collect()
}

fn cells(input: &ParsedInput, test: &Subtest) -> Vec<NumberAt> {
    let mut cells = Vec::new();
    for (part, (known, rows)) in input.constraints.0.iter().zip(test).enumerate() {
        for (line, row) in rows.iter().enumerate() {
            for (column, token) in row.iter().enumerate() {
                let field = known.field(column);
                let lowest = match field.label {
                    Some(label) => label.first,
                    None if input.is_validated => field.lowest.clamp(0, 1),
                    None => field.lowest.max(0),
                };
                let value = token.number().filter(|_| !field.is_structural);
                cells.extend(value.map(|value| NumberAt {
                    part,
                    line,
                    column,
                    value,
                    lowest,
                    is_label: field.label.is_some(),
                }));
            }
        }
    }
    cells
}

fn common_divisor(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
