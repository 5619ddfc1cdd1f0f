//! Spock's way back: the earliest arrival at ship 0, where a busy transporter delays an arrival.
//!
//! Idea: reaching a transporter later never gets him aboard sooner. So Dijkstra's search can
//! order the ships by when he first reaches them, and work out each ship's wait only once.
//!
//! Cost: O(m log m + busy seconds) time and linear memory a set. Reading dominates.
//! Range: any time below 2^63; a later arrival is refused.
//! Checked: against `reference/teleport/brute.py` on seeded random inputs, and against the
//! outputs of `reference/teleport/dijkstra.cpp` on the bundled cases.

mod busy_times;
mod generate;
mod links;
mod validate;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::SolveError;
use super::field::{Field, LARGEST};
use super::scanner::Scanner;
use super::spec::SolverSpec;
use crate::simd::Simd;
use busy_times::BusyTimes;
use links::Links;

pub(super) const SPEC: SolverSpec = SolverSpec {
    name: "teleport",
    solve,
    validate: validate::validate,
    generator: generate::GENERATOR,
};

const MAX_SHIPS: u64 = 100_000;
/// Stands for every second past the largest answer.
const TOO_LATE: u64 = LARGEST + 1;

/// One set of the input. Its buffers serve the next set too.
#[derive(Default)]
struct ShipGraph {
    links: Links,
    busy_times: Vec<BusyTimes>,
    busy_seconds: Vec<u64>,
}

fn solve(input: &mut Scanner, simd: Simd) -> Result<Vec<u64>, SolveError> {
    let mut graph = ShipGraph::default();
    let mut answers = Vec::new();
    for set in 1..=input.number(Field::any("the number of sets"))? {
        let start = graph.read(input, simd)?;
        match graph.earliest_arrival(start) {
            None => return Err(validate::no_route(input.line(), set, start as u64)),
            Some(TOO_LATE) => {
                let cause = format!("the answer to set {set}, which ends here, is past {LARGEST}");
                return Err(SolveError::input(input.line(), cause, "use smaller times"));
            }
            Some(second) => answers.push(second),
        }
    }
    Ok(answers)
}

impl ShipGraph {
    /// Reads the next set, and returns the ship that Spock starts from.
    fn read(&mut self, input: &mut Scanner, simd: Simd) -> Result<usize, SolveError> {
        let ships = input.number(Field::new("the number of ships", 1..=MAX_SHIPS))?;
        let links = input.number(Field::any("the number of links"))?;
        let start = input.number(Field::new("the starting ship", 0..=ships - 1))?;

        self.links.reset(ships as usize, links);
        let end = Field::new("a link's ship", 0..=ships - 1);
        let fields = [end, end, Field::any("a link's time")];
        input.rows(
            links,
            fields,
            #[inline(always)]
            |[x, y, seconds]| self.links.add(x as usize, y as usize, seconds),
        )?;
        self.links.finish();

        self.busy_times
            .resize_with(ships as usize, BusyTimes::default);
        for busy in &mut self.busy_times {
            let count = input.number(Field::any("the number of busy seconds"))?;
            input.list(count, "a busy second", &mut self.busy_seconds)?;
            busy.set(&mut self.busy_seconds, simd);
        }
        Ok(start as usize)
    }

    /// When Spock is first aboard ship 0, at most [`TOO_LATE`]; `None` if no links lead there.
    fn earliest_arrival(&self, start: usize) -> Option<u64> {
        let mut reached = vec![u64::MAX; self.busy_times.len()];
        reached[start] = 0;
        let mut queue = BinaryHeap::from([(Reverse(0), start)]);
        while let Some((Reverse(second), ship)) = queue.pop() {
            if second > reached[ship] {
                continue;
            }
            let aboard = if ship == start {
                0
            } else {
                self.busy_times[ship].first_free(second)
            };
            if ship == 0 {
                return Some(aboard);
            }
            self.links.for_each(
                ship,
                #[inline(always)]
                |other, seconds| {
                    let second = (aboard + seconds).min(TOO_LATE);
                    if second < reached[other] {
                        reached[other] = second;
                        queue.push((Reverse(second), other));
                    }
                },
            );
        }
        None
    }
}
