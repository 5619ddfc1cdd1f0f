//! The Courier: the shortest round trip from home that carries parcels one at a time.
//!
//! Idea: every leg starts or ends at home or at a pick-up, so one search from each of those
//! gives all the distances that matter. Parcels of one order are alike, so a state is how many
//! of each order are delivered, and which order came last: at most 432 counts, not 2^12 subsets.
//!
//! Cost: O(m + z n^2 + z^2 states) time and O(n^2 + z states) memory a test. Reading dominates.
//! Range: the caps allow 1,300 parcels, each with two legs below 10^15, which fits in `i64`.
//! Checked: against `reference/courier/brute.py` on seeded random inputs, and against the
//! outputs of `reference/courier/dp.cpp` on the bundled cases.

mod generate;
mod map;
mod validate;

use super::SolveError;
use super::field::Field;
use super::scanner::Scanner;
use super::spec::SolverSpec;
use crate::simd::Simd;
use map::{MAX_CITIES, MAX_LENGTH, RoadMatrix};

pub(super) const SPEC: SolverSpec = SolverSpec {
    name: "courier",
    solve,
    validate: validate::validate,
    generator: generate::GENERATOR,
};

const MAX_PARCELS: u64 = 1_000;
/// The cap on the product, over the orders, of one more than the count of parcels.
const MAX_STATES: usize = 1 << 18;

/// An order with at least one parcel. Cities count from 0.
struct Order {
    from: usize,
    to: usize,
    parcels: usize,
    /// The distance between `from` and each city.
    distances: Vec<i64>,
}

fn solve(input: &mut Scanner, simd: Simd) -> Result<Vec<u64>, SolveError> {
    let mut map = RoadMatrix::default();
    let tests = input.number(Field::any("the number of tests"))?;
    (0..tests)
        .map(|_| solve_test(input, &mut map, simd))
        .collect()
}

fn solve_test(input: &mut Scanner, map: &mut RoadMatrix, simd: Simd) -> Result<u64, SolveError> {
    let cities = input.number(Field::new("the number of cities", 1..=MAX_CITIES))?;
    let roads = input.number(Field::any("the number of roads"))?;
    let home = input.number(Field::new("the home city", 1..=cities))?;
    let end = Field::new("a road's city", 1..=cities);
    let length = Field::new("a road's length", 0..=MAX_LENGTH);
    map.read(input, cities as usize, roads, [end, end, length])?;

    let from_home = map.distances(home as usize - 1, simd);
    let city = Field::new("an order's city", 1..=cities);
    let count = Field::new("an order's number of parcels", 0..=MAX_PARCELS);
    let mut orders = Vec::new();
    let mut states = 1;
    for _ in 0..input.number(Field::any("the number of orders"))? {
        let [from, to, parcels] = input.row([city, city, count])?.map(|value| value as usize);
        if parcels == 0 {
            continue;
        }
        let is_far = |city: &usize| from_home[city - 1] == map::FAR;
        if let Some(city) = [from, to].into_iter().find(is_far) {
            return Err(validate::unreachable(input.line(), city as u64, home));
        }
        states *= parcels + 1;
        if states > MAX_STATES {
            return Err(SolveError::input(
                input.line(),
                format!("the orders so far make {states} states, past the cap of {MAX_STATES}"),
                "use fewer orders or parcels: the states are the product of each count plus one",
            ));
        }
        orders.push(Order {
            from: from - 1,
            to: to - 1,
            parcels,
            distances: map.distances(from - 1, simd),
        });
    }
    Ok(shortest_round(&orders, &from_home) as u64)
}

/// The length of the best round. A state is the delivered counts as one mixed-radix number.
fn shortest_round(orders: &[Order], from_home: &[i64]) -> i64 {
    let width = orders.len();
    let mut strides = Vec::with_capacity(width);
    let mut states = 1;
    for order in orders {
        strides.push(states);
        states *= order.parcels + 1;
    }
    // The way with no parcel aboard, from each order's drop-off to each order's pick-up.
    let empty_legs: Vec<i64> = orders
        .iter()
        .flat_map(|last| orders.iter().map(|next| next.distances[last.to]))
        .collect();

    // The least length that reaches each state and then stands at each order's pick-up.
    let mut at_pick_up = vec![i64::MAX; states * width];
    for (length, first) in at_pick_up.iter_mut().zip(orders) {
        *length = from_home[first.from];
    }
    let mut delivered = vec![0; width];
    let mut rounds = Vec::new();
    for state in 1..states {
        advance(&mut delivered, orders);
        let (earlier, current) = at_pick_up.split_at_mut(state * width);
        for (last, order) in orders.iter().enumerate() {
            if delivered[last] == 0 {
                continue;
            }
            let before = state - strides[last];
            let dropped = earlier[before * width + last] + order.distances[order.to];
            for (best, leg) in current.iter_mut().zip(&empty_legs[last * width..][..width]) {
                *best = (dropped + leg).min(*best);
            }
            if state == states - 1 {
                rounds.push(dropped + from_home[order.to]);
            }
        }
    }
    rounds.into_iter().min().unwrap_or(0)
}

/// Steps the delivered counts to the next state, carrying from the first order to the last.
fn advance(delivered: &mut [usize], orders: &[Order]) {
    for (count, order) in delivered.iter_mut().zip(orders) {
        if *count < order.parcels {
            *count += 1;
            return;
        }
        *count = 0;
    }
}
