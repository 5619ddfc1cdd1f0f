//! The roads as a matrix, and Dijkstra's search over it with one vector pass a city.

use std::hint::select_unpredictable;

use crate::simd::Simd;
use crate::solvers::SolveError;
use crate::solvers::field::Field;
use crate::solvers::scanner::Scanner;

pub const MAX_CITIES: u64 = 1_000;
pub const MAX_LENGTH: u64 = 1_000_000_000_000;
/// The distance where there is no way; above that of any way.
pub const FAR: i64 = 1 << 50;

const CITY_BITS: u32 = 10;
/// Rows are padded to a multiple of this, so that vector loops have no scalar tail.
const LANES: usize = 8;

/// The shortest road between each two cities, which count from 0.
#[derive(Default)]
pub struct RoadMatrix {
    stride: usize,
    lengths: Vec<i64>,
}

impl RoadMatrix {
    /// Replaces the map with the next `roads` roads of `input`.
    pub fn read(
        &mut self,
        input: &mut Scanner,
        cities: usize,
        roads: u64,
        fields: [Field; 3],
    ) -> Result<(), SolveError> {
        let stride = cities.next_multiple_of(LANES);
        self.stride = stride;
        self.lengths.clear();
        self.lengths.resize(cities * stride, FAR);
        let lengths = self.lengths.as_mut_slice();
        input.rows(roads, fields, |[from, to, length]| {
            let shortest = &mut lengths[(from as usize - 1) * stride + to as usize - 1];
            let length = length as i64;
            *shortest = select_unpredictable(length < *shortest, length, *shortest);
        })?;
        for from in 0..cities {
            for to in 0..from {
                let (there, back) = (lengths[from * stride + to], lengths[to * stride + from]);
                let shortest = select_unpredictable(there < back, there, back);
                lengths[from * stride + to] = shortest;
                lengths[to * stride + from] = shortest;
            }
        }
        Ok(())
    }

    /// The distance from `source` to each city, or [`FAR`].
    pub fn distances(&self, source: usize, simd: Simd) -> Vec<i64> {
        let mut distances = vec![FAR; self.stride];
        // A city's key is its distance above its tag, so the least key names the nearest city.
        // The tag is the city's number until it is settled, and then outweighs any distance.
        let mut tags: Vec<i64> = (0..self.stride as i64).collect();
        let mut nearest = source as i64;
        distances[source] = 0;
        simd.run(
            #[inline(always)]
            || {
                while nearest >> CITY_BITS < FAR {
                    let city = nearest as usize % (1 << CITY_BITS);
                    tags[city] = i64::MAX;
                    let roads = &self.lengths[city * self.stride..][..self.stride];
                    nearest = relax(&mut distances, nearest >> CITY_BITS, roads, &tags);
                }
            },
        );
        distances
    }
}

/// Follows `roads` from a city at distance `reached`, and returns the least key.
#[inline(always)]
fn relax(distances: &mut [i64], reached: i64, roads: &[i64], tags: &[i64]) -> i64 {
    let mut least = i64::MAX;
    for ((distance, road), tag) in distances.iter_mut().zip(roads).zip(tags) {
        *distance = (reached + road).min(*distance);
        least = least.min(*distance << CITY_BITS | tag);
    }
    least
}
