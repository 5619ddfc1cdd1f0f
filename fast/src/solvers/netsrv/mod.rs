//! Communication Service: the cheapest channels that keep each node as near to three sources.
//!
//! Idea: each node keeps one channel, the cheapest that ends a shortest path from a nearest
//! source. So tabulate, for each source and node, the distance and the cheapest last channel; a
//! query takes the least of three such pairs at each node. The table is built and used a strip
//! of nodes at a time, which fits in the cache while every query passes over it. Distances take
//! 32 bits where they all fit, and 64 otherwise.
//!
//! Cost: O(n^3 / 6 + n m + n k) vector lanes and O(n^2 + m + k) memory a set.
//! Range: at the caps, distances stay below 10^13 and answers below 10^15.
//! Checked: against `reference/netsrv/brute.py` on seeded random inputs, and against the
//! outputs of `reference/netsrv/floyd.cpp` on the bundled cases.

mod distances;
mod generate;
mod validate;

use super::SolveError;
use super::components::Components;
use super::field::Field;
use super::length::Length;
use super::scanner::Scanner;
use super::spec::SolverSpec;
use crate::simd::Simd;
use distances::{Channel, Distances};

pub(super) const SPEC: SolverSpec = SolverSpec {
    name: "netsrv",
    solve,
    validate: validate::validate,
    generator: generate::GENERATOR,
};

const MAX_NODES: u64 = 2_000;
const MAX_LATENCY: u64 = 4_000_000_000;
const COST_PER_LATENCY: u64 = 100;
/// The nodes in a strip.
const STRIP: usize = 32;

/// How one source reaches the nodes of a strip. Lanes without a node cost nothing.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct StripPaths<L> {
    distance: [L; STRIP],
    last_channel: [u32; STRIP],
}

fn solve(input: &mut Scanner, simd: Simd) -> Result<Vec<u64>, SolveError> {
    let (mut narrow, mut wide) = (Distances::<u32>::default(), Distances::<u64>::default());
    let (mut channels, mut queries, mut answers) = (Vec::new(), Vec::new(), Vec::new());
    for set in 1..=input.number(Field::any("the number of sets"))? {
        let [nodes, channel_count, query_count] = input.row([
            Field::new("the number of nodes", 1..=MAX_NODES),
            Field::any("the number of channels"),
            Field::any("the number of queries"),
        ])?;

        channels.clear();
        let mut components = Components::new(nodes);
        let end = Field::new("a channel's node", 1..=nodes);
        let latency = Field::new("a channel's latency", 1..=MAX_LATENCY);
        input.rows(channel_count, [end, end, latency], |[u, v, latency]| {
            components.join(u, v);
            channels.push(Channel {
                ends: [u as u16 - 1, v as u16 - 1],
                latency: latency as u32,
            });
        })?;
        if let Some(node) = (2..=nodes).find(|&node| !components.connected(1, node)) {
            return Err(validate::disconnected(input.line(), set, node));
        }

        queries.clear();
        let source = Field::new("a query's source", 1..=nodes);
        input.rows(query_count, [source; 3], |sources| {
            queries.push(sources.map(|source| source as u16 - 1));
        })?;

        let answered = answers.len();
        answers.resize(answered + queries.len(), 0);
        simd.run(
            #[inline(always)]
            || {
                let costs = &mut answers[answered..];
                if narrow.compute(nodes as usize, &channels) {
                    add_costs(&narrow, &channels, &queries, costs);
                } else {
                    wide.compute(nodes as usize, &channels);
                    add_costs(&wide, &channels, &queries, costs);
                }
            },
        );
    }
    Ok(answers)
}

/// Adds each query's cost to its place in `costs`.
#[inline(always)]
fn add_costs<L: Length>(
    distances: &Distances<L>,
    channels: &[Channel],
    queries: &[[u16; 3]],
    costs: &mut [u64],
) {
    let nodes = distances.nodes();
    // A channel that is longer than the distance between its ends is on no shortest path.
    let mut neighbours = vec![Vec::new(); nodes];
    for &Channel { ends, latency } in channels {
        let [u, v] = ends.map(usize::from);
        if distances.row(u)[v] == L::clamped(latency.into()) {
            neighbours[u].push((v, latency));
            neighbours[v].push((u, latency));
        }
    }

    let mut strip = vec![StripPaths::default(); nodes];
    let mut last_channels = Vec::new();
    for first in (0..nodes).step_by(STRIP) {
        if first + STRIP > nodes {
            strip.fill(StripPaths::default());
        }
        for (lane, node) in (first..nodes).take(STRIP).enumerate() {
            find_last_channels(distances, node, &neighbours[node], &mut last_channels);
            for (source, paths) in strip.iter_mut().enumerate() {
                paths.distance[lane] = distances.row(source)[node];
                paths.last_channel[lane] = last_channels[source];
            }
        }
        for (cost, &[x, y, z]) in costs.iter_mut().zip(queries) {
            let paths = |source: u16| &strip[usize::from(source)];
            *cost += COST_PER_LATENCY * kept_latency(paths(x), paths(y), paths(z));
        }
    }
}

/// For each source, the least latency of a channel that ends a shortest path to `node`.
#[inline(always)]
fn find_last_channels<L: Length>(
    distances: &Distances<L>,
    node: usize,
    neighbours: &[(usize, u32)],
    last_channels: &mut Vec<u32>,
) {
    last_channels.clear();
    last_channels.resize(distances.row(node).len(), u32::MAX);
    last_channels[node] = 0;
    for &(neighbour, latency) in neighbours {
        let ways = distances.row(node).iter().zip(distances.row(neighbour));
        for (cheapest, (&here, &there)) in last_channels.iter_mut().zip(ways) {
            let on_path = there + L::clamped(latency.into()) == here;
            *cheapest = (*cheapest).min(if on_path { latency } else { u32::MAX });
        }
    }
}

/// The total latency of the channels that a strip's nodes keep for three sources.
#[inline(always)]
fn kept_latency<L: Length>(x: &StripPaths<L>, y: &StripPaths<L>, z: &StripPaths<L>) -> u64 {
    let mut total = 0;
    for lane in 0..STRIP {
        let nearest = x.distance[lane].min(y.distance[lane]).min(z.distance[lane]);
        let offer = |source: &StripPaths<L>| {
            let too_far = source.distance[lane] != nearest;
            source.last_channel[lane] | u32::from(too_far).wrapping_neg()
        };
        total += u64::from(offer(x).min(offer(y)).min(offer(z)));
    }
    total
}
