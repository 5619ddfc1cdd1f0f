//! Seeded inputs for Tourist Attractions.

use crate::solvers::generator::{Edge, Generator, SeededRng};
use crate::solvers::lines::LineWriter;

pub const GENERATOR: Generator = Generator {
    random,
    shapes: &[
        ("free", free),
        ("ruled", ruled),
        ("band", band),
        ("zigzag", zigzag),
        ("star", star),
    ],
};

const SITES: u64 = 20_000;
const ROADS: u64 = 200_000;
const STOPS: u64 = 20;

/// Sparse maps, where the way to one stop often leads through another, with repeated rules and
/// a site that nothing reaches.
fn random(rng: &mut SeededRng, size: u64, output: &mut LineWriter) {
    let reached = rng.range(2 + size / 2..=3 + size / 2 + size * size / 30);
    let most_stops = (reached - 2).min(3 + size / 4).min(16);
    let stops = rng.range(0..=most_stops).max(rng.range(0..=most_stops));
    let lengths = 1..=rng.pick(&[3, 9, 10 * size]);
    let count = rng.range(0..=reached * (2 + size / 25));
    let mut roads = rng.graph(1..=reached, count, lengths.clone());
    let repeats = rng.pick(&[0, 0, 1]);
    rng.add_parallel(&mut roads, repeats, lengths);
    // Renumbering the goal leaves its old number without a road.
    let sites = reached + u64::from(rng.one_in(4));
    for end in roads.iter_mut().flat_map(|road| &mut road[..2]) {
        if *end == reached {
            *end = sites;
        }
    }
    let count = rng.range(0..=(stops * stops.saturating_sub(1) / 2).min(stops + 1));
    write(output, sites, stops, &roads, &rules(rng, stops, count));
}

/// The largest random map, with 20 stops and no rules.
fn free(rng: &mut SeededRng, output: &mut LineWriter) {
    let roads = rng.graph(1..=SITES, ROADS, 1..=1_000);
    write(output, SITES, STOPS, &roads, &[]);
}

/// The largest random map, with 20 stops and 12 rules.
fn ruled(rng: &mut SeededRng, output: &mut LineWriter) {
    let roads = rng.graph(1..=SITES, ROADS, 1..=1_000);
    write(output, SITES, STOPS, &roads, &rules(rng, STOPS, 12));
}

/// The largest map as a long, narrow strip, with 20 stops and no rules.
fn band(rng: &mut SeededRng, output: &mut LineWriter) {
    let line = rng.shuffled(1..=SITES);
    write(output, SITES, STOPS, &rng.band(&line, 10, 1..=1_000), &[]);
}

/// A path of the longest roads, with rules that send the route from end to end 21 times.
fn zigzag(rng: &mut SeededRng, output: &mut LineWriter) {
    let mut line = vec![1];
    line.extend((3..=STOPS + 1).step_by(2));
    line.extend(rng.shuffled(STOPS + 2..=SITES - 1));
    line.extend((2..=STOPS).step_by(2));
    line.push(SITES);
    let rules: Vec<_> = (2..=STOPS).map(|stop| [stop, stop + 1]).collect();
    let roads = rng.band(&line, 1, 1_000..=1_000);
    write(output, SITES, STOPS, &roads, &rules);
}

/// Every road leads to one of the stops, and 190 rules leave few orders.
fn star(rng: &mut SeededRng, output: &mut LineWriter) {
    let hub = rng.range(2..=STOPS + 1);
    let roads: Vec<_> = (1..=SITES)
        .filter(|&site| site != hub)
        .map(|site| [hub, site, rng.range(1..=1_000)])
        .collect();
    write(output, SITES, STOPS, &roads, &rules(rng, STOPS, 190));
}

/// Rules that one hidden order obeys. They may repeat.
fn rules(rng: &mut SeededRng, stops: u64, count: u64) -> Vec<[u64; 2]> {
    let order = rng.shuffled(2..=stops + 1);
    (0..count)
        .map(|_| {
            let [a, b] = rng.distinct(0..=stops - 1);
            [order[a.min(b) as usize], order[a.max(b) as usize]]
        })
        .collect()
}

fn write(output: &mut LineWriter, sites: u64, stops: u64, roads: &[Edge], rules: &[[u64; 2]]) {
    output.write(&[sites, roads.len() as u64, stops]);
    for &[p, q, length] in roads {
        output.write(&[p.min(q), p.max(q), length]);
    }
    output.write(&[rules.len() as u64]);
    output.write_rows(rules);
}
