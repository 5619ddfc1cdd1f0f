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
        for &number in &amounts {
            let field = input.layout.parts[number.part].shape.field(number.column);
            fields.entry((number.part, field)).or_default().push(number);
        }
        for numbers in [&amounts].into_iter().chain(fields.values()) {
            lower_group(input, queue, index, numbers);
        }
    }
}

fn lower_group(input: &ParsedInput, queue: &mut Candidates, index: usize, numbers: &[NumberAt]) {
    let mut values: Vec<_> = numbers.iter().map(|number| number.value).collect();
    values.sort_unstable();
    values.dedup();
    let lowest = numbers.iter().map(|it| it.lowest).min().unwrap_or(0);
    let mut offer = |new: &dyn Fn(i64) -> i64| change(input, queue, index, numbers, new);
    for least in [lowest, lowest + 1] {
        offer(&|_| least);
        offer(&|value| least + values.partition_point(|&other| other < value) as i64);
        offer(&|value| (value % 10).max(least.min(value)));
    }
    let magnitudes = values.iter().map(|value| value.unsigned_abs());
    let divisor = magnitudes.fold(0, common_divisor);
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
        for number in numbers_of(input, test) {
            if queue.is_closed() {
                return;
            }
            for new in steps_down(number.value, number.lowest) {
                change(input, queue, index, &[number], &|_| new);
            }
        }
    }
}

/// Lowers two numbers by the same amount, which keeps a tie between two sums.
pub(super) fn lower_pairs(input: &ParsedInput, queue: &mut Candidates) {
    for (index, test) in input.tests.iter().enumerate() {
        let mut numbers = amounts(input, test);
        numbers.retain(|number| number.value > number.lowest);
        if numbers.len() > MOST_PAIRED {
            continue;
        }
        for (position, &one) in numbers.iter().enumerate() {
            for &other in &numbers[..position] {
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
    numbers: &[NumberAt],
    new: &dyn Fn(i64) -> i64,
) {
    input.offer(queue, index, |test| {
        for number in numbers {
            test[number.part][number.line][number.column] = Token::Number(new(number.value));
        }
        Some(())
    });
}

/// The numbers that neither count nor name anything.
fn amounts(input: &ParsedInput, test: &Subtest) -> Vec<NumberAt> {
    let numbers = numbers_of(input, test).into_iter();
    numbers.filter(|number| !number.is_label).collect()
}

fn numbers_of(input: &ParsedInput, test: &Subtest) -> Vec<NumberAt> {
    let mut numbers = Vec::new();
    for (part, (known, rows)) in input.constraints.parts.iter().zip(test).enumerate() {
        for (line, row) in rows.iter().enumerate() {
            for (column, token) in row.iter().enumerate() {
                let field = known.field(column);
                let lowest = match field.label {
                    Some(label) => label.first,
                    None if input.is_validated => field.lowest.clamp(0, 1),
                    None => field.lowest.max(0),
                };
                let value = token.number().filter(|_| !field.is_structural);
                numbers.extend(value.map(|value| NumberAt {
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
    numbers
}

fn common_divisor(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
