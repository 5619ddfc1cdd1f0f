//! The distances between a few places of a large map.
//!
//! One search grows from each place, each round by a third of the sites it has settled. A leg is
//! known once the radii of its two searches add up to more than the best way through a site
//! that both have found. On a well-connected map that takes a small part of the sites.

use super::radix_heap::RadixHeap;
use crate::simd::prefetch;

/// The distance where there is no way. Two of them add without overflow.
pub const FAR: u64 = u64::MAX / 4;

/// The roads that leave each site, as `(site, length)`. Sites count from 1.
pub struct Roads {
    starts: Vec<usize>,
    exits: Vec<(u32, u32)>,
    longest: u64,
}

impl Roads {
    /// Sorts two-way `roads`, each two sites and a length, by their ends.
    pub fn new(sites: usize, roads: Vec<[u32; 3]>) -> Self {
        let mut starts = vec![0; sites + 2];
        for &[p, q, _] in &roads {
            starts[p as usize] += 1;
            starts[q as usize] += 1;
        }
        for site in 1..starts.len() {
            starts[site] += starts[site - 1];
        }
        let longest = roads.iter().map(|road| road[2].into()).fold(0, u64::max);
        let mut exits = vec![(0, 0); 2 * roads.len()];
        for [p, q, length] in roads {
            for (from, to) in [(p, q), (q, p)] {
                starts[from as usize] -= 1;
                exits[starts[from as usize]] = (to, length);
            }
        }
        Self {
            starts,
            exits,
            longest,
        }
    }

    /// The distance between each two of `places`, or [`FAR`].
    pub fn legs(&self, places: &[u64]) -> Vec<Vec<u64>> {
        let start = |&site: &u64| DijkstraSearch::new(self, site as u32);
        let mut searches: Vec<_> = places.iter().map(start).collect();
        let mut legs = vec![vec![0; places.len()]; places.len()];
        let mut unknown: Vec<_> = (0..places.len())
            .flat_map(|a| (0..a).map(move |b| (a, b)))
            .collect();
        let mut quota = 1;
        while !unknown.is_empty() {
            for &(a, b) in &unknown {
                searches[a].grow(self, quota);
                searches[b].grow(self, quota);
            }
            unknown.retain(|&(a, b)| {
                let leg = searches[a].meet(&searches[b], self.longest);
                (legs[a][b], legs[b][a]) = (leg, leg);
                searches[a].radius + searches[b].radius <= leg
            });
            quota += quota.div_ceil(3);
        }
        legs
    }

    fn exits(&self, site: u32) -> &[(u32, u32)] {
        &self.exits[self.starts[site as usize]..self.starts[site as usize + 1]]
    }
}

/// Dijkstra's search from one site, which can be paused.
struct DijkstraSearch {
    source: u32,
    /// The shortest way found to each site.
    found: Vec<u64>,
    settled: Vec<u32>,
    /// Every site nearer than this is settled.
    radius: u64,
    queue: RadixHeap,
}

impl DijkstraSearch {
    fn new(roads: &Roads, source: u32) -> Self {
        let mut found = vec![FAR; roads.starts.len()];
        found[source as usize] = 0;
        let mut queue = RadixHeap::new();
        queue.push(0, source);
        Self {
            source,
            found,
            settled: Vec::new(),
            radius: 0,
            queue,
        }
    }

    /// Goes on until `quota` sites are settled, or all that can be reached.
    fn grow(&mut self, roads: &Roads, quota: usize) {
        let found = self.found.as_mut_slice();
        while self.settled.len() < quota {
            let Some((distance, site)) = self.queue.pop() else {
                self.radius = FAR + 1;
                return;
            };
            if distance > found[site as usize] {
                continue;
            }
            self.radius = distance;
            self.settled.push(site);
            for &(next, length) in roads.exits(site) {
                let onward = distance + u64::from(length);
                if onward < found[next as usize] {
                    found[next as usize] = onward;
                    self.queue.push(onward, next);
                    prefetch(roads.exits(next));
                }
            }
        }
    }

    /// The shortest way between the two sources that the searches have found.
    ///
    /// If the radii add up to more than the distance, this is the distance. A shortest way leaves
    /// this search's radius by a road from one of its last settled sites to a site that `other`
    /// has settled, so `other` has found the way to the former.
    fn meet(&self, other: &DijkstraSearch, longest_road: u64) -> u64 {
        let direct = self.found[other.source as usize];
        let latest_first = self.settled.iter().rev().map(|&site| site as usize);
        latest_first
            .take_while(|&site| self.found[site] + longest_road >= self.radius)
            .map(|site| self.found[site] + other.found[site])
            .fold(direct, u64::min)
    }
}
