//! Seeded inputs for Communication Service.

use crate::solvers::generator::{Edge, Generator, SeededRng};
use crate::solvers::lines::LineWriter;

pub const GENERATOR: Generator = Generator {
    random,
    shapes: &[
        ("heavy", heavy),
        ("ties", ties),
        ("path", path),
        ("band", band),
        ("parallel", parallel),
    ],
};

const NODES: u64 = 500;
const HEAVIEST: u64 = 1_000_000_000;

fn random(rng: &mut SeededRng, size: u64, output: &mut LineWriter) {
    let sets = rng.range(1..=1 + size / 12);
    output.write(&[sets]);
    for _ in 0..sets {
        let nodes = rng.range(3 + size / 3..=5 + size / 4 + size * size / 90);
        let count = rng.range(1..=1 + size);
        let mut queries = queries(rng, nodes, count);
        let channels = if rng.one_in(6) {
            heavy_path(rng, nodes)
        } else {
            tied_network(rng, size, nodes, &mut queries[0])
        };
        write_set(output, nodes, &channels, &queries);
    }
}

/// A network with repeated pairs and few different latencies, so that ties abound. If it has
/// room, `query` is changed to one in which two sources tie for a node by different channels.
fn tied_network(rng: &mut SeededRng, size: u64, nodes: u64, query: &mut [u64; 3]) -> Vec<Edge> {
    let latencies = 1..=rng.pick(&[2, 3, 4, 5 + size]);
    let count = rng.range(nodes - 1..=nodes + size * size / 50);
    let mut channels = rng.graph(1..=nodes, count, latencies.clone());
    if nodes >= 5 {
        let [x, y, z, range, tied] = rng.distinct(1..=nodes);
        channels.extend([[x, tied, 2], [y, range, 1], [range, tied, 1]]);
        *query = [x, y, z];
    }
    let repeats = rng.range(0..=1 + size / 10);
    rng.add_parallel(&mut channels, repeats, latencies.clone());
    let scale = rng.pick(&[1, 1, 1, HEAVIEST / latencies.end()]);
    for channel in &mut channels {
        channel[2] *= scale;
    }
    channels
}

fn heavy_path(rng: &mut SeededRng, nodes: u64) -> Vec<Edge> {
    let line = rng.shuffled(1..=nodes);
    rng.band(&line, 1, HEAVIEST / 10 * 9..=HEAVIEST)
}

/// Ten full sets with latencies up to 10^9.
fn heavy(rng: &mut SeededRng, output: &mut LineWriter) {
    full_sets(rng, output, 10, |rng| {
        rng.graph(1..=NODES, 10_000, 1..=HEAVIEST)
    });
}

/// Ten full sets with latencies from 1 to 3.
fn ties(rng: &mut SeededRng, output: &mut LineWriter) {
    full_sets(rng, output, 10, |rng| rng.graph(1..=NODES, 10_000, 1..=3));
}

/// Six paths of heavy channels, for the largest distances and answers.
fn path(rng: &mut SeededRng, output: &mut LineWriter) {
    full_sets(rng, output, 6, |rng| heavy_path(rng, NODES));
}

/// One long, narrow network whose heavy latencies differ only in their last digit.
fn band(rng: &mut SeededRng, output: &mut LineWriter) {
    full_sets(rng, output, 1, |rng| {
        let line = rng.shuffled(1..=NODES);
        rng.band(&line, 4, HEAVIEST - 3..=HEAVIEST)
    });
}

/// One network that lists each pair about ten times.
fn parallel(rng: &mut SeededRng, output: &mut LineWriter) {
    full_sets(rng, output, 1, |rng| {
        let mut channels = rng.graph(1..=NODES, 1_000, 1..=50);
        rng.add_parallel(&mut channels, 9_000, 1..=50);
        channels
    });
}

fn full_sets(
    rng: &mut SeededRng,
    output: &mut LineWriter,
    sets: u64,
    network: fn(&mut SeededRng) -> Vec<Edge>,
) {
    output.write(&[sets]);
    for _ in 0..sets {
        let channels = network(rng);
        write_set(output, NODES, &channels, &queries(rng, NODES, 10_000));
    }
}

fn queries(rng: &mut SeededRng, nodes: u64, count: u64) -> Vec<[u64; 3]> {
    (0..count).map(|_| rng.distinct(1..=nodes)).collect()
}

fn write_set(output: &mut LineWriter, nodes: u64, channels: &[Edge], queries: &[[u64; 3]]) {
    output.write(&[nodes, channels.len() as u64, queries.len() as u64]);
    output.write_rows(channels);
    for mut sources in queries.iter().copied() {
        sources.sort_unstable();
        output.write(&sources);
    }
}
