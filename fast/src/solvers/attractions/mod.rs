//! Tourist Attractions: the shortest route from site 1 to site n that makes k stops, in an order
//! that obeys some rules.
//!
//! Idea: passing through a site is free, so only the distances between the start, the stops and
//! the goal matter ([`legs`]). The best order then comes from a pass over all subsets of the
//! stops, which keeps 2^k lengths in all rather than k for each subset ([`tour`]).
//!
//! Cost: O(k m) steps to search and O(2^k k^2) vector lanes to order; O(m + k n + 2^k) memory.
//! Range: at the caps, a leg stays below 10^14 and a route below 10^16.
//! Checked: against `reference/attractions/brute.py` on seeded random inputs, and against the
//! outputs of `reference/attractions/subsets.cpp` on the bundled cases.

mod generate;
mod legs;
mod precedence;
mod radix_heap;
mod tour;
mod validate;

use super::SolveError;
use super::field::Field;
use super::scanner::Scanner;
use super::spec::SolverSpec;
use crate::simd::Simd;
use legs::Roads;
use precedence::Precedence;
use tour::MAX_STOPS;

pub(super) const SPEC: SolverSpec = SolverSpec {
    name: "attractions",
    solve,
    validate: validate::validate,
    generator: generate::GENERATOR,
};

const MAX_SITES: u64 = 100_000;
const MAX_LENGTH: u64 = 1_000_000_000;

fn solve(input: &mut Scanner, simd: Simd) -> Result<Vec<u64>, SolveError> {
    let sites = input.number(Field::new("the number of sites", 1..=MAX_SITES))?;
    let road_count = input.number(Field::any("the number of roads"))?;
    let most_stops = (sites - 1).min(MAX_STOPS as u64);
    let stops = input.number(Field::new("the number of stops", 0..=most_stops))?;

    let mut roads = Vec::new();
    let end = Field::new("a road's site", 1..=sites);
    let length = Field::new("a road's length", 0..=MAX_LENGTH);
    input.rows(road_count, [end, end, length], |road| {
        roads.push(road.map(|value| value as u32));
    })?;

    // The stops in their order, then the start, then the goal.
    let places: Vec<u64> = (2..=stops + 1).chain([1, sites]).collect();
    let legs = Roads::new(sites as usize, roads).legs(&places);
    let mut from_start = places.iter().zip(&legs[stops as usize]);
    if let Some((&site, _)) = from_start.find(|&(_, &leg)| leg == legs::FAR) {
        return Err(validate::unreachable(input.line(), site));
    }

    let mut rules = Precedence::new(stops as usize);
    if !input.at_end()? {
        let stop = Field::new("a rule's stop", 2..=stops + 1);
        for _ in 0..input.number(Field::any("the number of rules"))? {
            let [earlier, later] = input.row([stop; 2])?;
            rules.add(earlier, later, || input.line())?;
        }
    }
    Ok(vec![tour::shortest(&legs, rules.earlier_stops(), simd)])
}
