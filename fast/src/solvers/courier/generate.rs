//! Seeded inputs for The Courier.

use crate::solvers::generator::{Edge, Generator, SeededRng};
use crate::solvers::lines::LineWriter;

pub const GENERATOR: Generator = Generator {
    random,
    shapes: &[
        ("dense", dense),
        ("parallel", parallel),
        ("path", path),
        ("sparse", sparse),
        ("many", many),
    ],
};

fn random(rng: &mut SeededRng, size: u64, output: &mut LineWriter) {
    let tests = rng.range(1..=1 + size / 8);
    output.write(&[tests]);
    for _ in 0..tests {
        random_test(rng, size, output);
    }
}

/// A test with parallel roads, loops, cities out of reach, and empty or stationary orders.
fn random_test(rng: &mut SeededRng, size: u64, output: &mut LineWriter) {
    let reached = rng.range(1 + size / 3..=(size + 1).min(99));
    let cities = reached + u64::from(rng.one_in(4));
    let lengths = 1..=rng.pick(&[9, 9, 100 * size]);
    let count = rng.range(0..=reached * (1 + size / 10));
    let mut roads = rng.graph(1..=reached, count, lengths.clone());
    if rng.one_in(3) {
        let city = rng.range(1..=cities);
        roads.push([city, city, rng.range(lengths.clone())]);
    }
    let repeats = rng.range(0..=reached);
    rng.add_parallel(&mut roads, repeats, lengths);

    let mut orders = Vec::new();
    for _ in 0..rng.range(1..=(1 + size / 2).min(5)) {
        orders.push([rng.range(1..=reached), rng.range(1..=reached), 0]);
    }
    for _ in 0..rng.range(1..=(2 + size / 2).min(12)) {
        let order = rng.range(0..=orders.len() as u64 - 1);
        orders[order as usize][2] += 1;
    }
    for order in orders.iter_mut().filter(|order| order[2] == 0) {
        order[1] = rng.range(1..=cities);
    }
    write_test(output, cities, rng.range(1..=reached), &roads, &orders);
}

/// 100 tests of 10,000 roads between any two cities.
fn dense(rng: &mut SeededRng, output: &mut LineWriter) {
    full_tests(rng, output, |rng| {
        let mut roads = rng.graph(1..=100, 0, 1..=10_000);
        let road = || [1..=100, 1..=100, 1..=10_000].map(|range| rng.range(range));
        roads.resize_with(10_000, road);
        roads
    });
}

/// 100 tests whose 10,000 roads are copies of a tree's 99.
fn parallel(rng: &mut SeededRng, output: &mut LineWriter) {
    full_tests(rng, output, |rng| {
        let mut roads = rng.graph(1..=100, 0, 1..=10_000);
        rng.add_parallel(&mut roads, 10_000 - 99, 1..=10_000);
        roads
    });
}

/// 100 tests on one line of long roads, for the largest answers.
fn path(rng: &mut SeededRng, output: &mut LineWriter) {
    full_tests(rng, output, |rng| {
        let cities = rng.shuffled(1..=100);
        rng.band(&cities, 1, 9_990..=10_000)
    });
}

/// 100 tests of 200 roads, where the search over orders is most of the work.
fn sparse(rng: &mut SeededRng, output: &mut LineWriter) {
    full_tests(rng, output, |rng| rng.graph(1..=100, 200, 1..=10_000));
}

/// 5,000 small tests, to catch what one test leaves behind for the next.
fn many(rng: &mut SeededRng, output: &mut LineWriter) {
    output.write(&[5_000]);
    for _ in 0..5_000 {
        let size = rng.range(1..=12);
        random_test(rng, size, output);
    }
}

/// 100 tests of 100 cities, with 12 parcels split over five orders so as to make the most states.
fn full_tests(
    rng: &mut SeededRng,
    output: &mut LineWriter,
    roads: fn(&mut SeededRng) -> Vec<Edge>,
) {
    output.write(&[100]);
    for _ in 0..100 {
        let roads = roads(rng);
        let orders = [3, 3, 2, 2, 2].map(|count| [rng.range(1..=100), rng.range(1..=100), count]);
        write_test(output, 100, rng.range(1..=100), &roads, &orders);
    }
}

fn write_test(
    output: &mut LineWriter,
    cities: u64,
    home: u64,
    roads: &[Edge],
    orders: &[[u64; 3]],
) {
    output.write(&[cities, roads.len() as u64, home]);
    output.write_rows(roads);
    output.write(&[orders.len() as u64]);
    output.write_rows(orders);
}
