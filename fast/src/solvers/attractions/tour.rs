//! The best order of the stops: Held and Karp's pass over subsets, in little memory.
//!
//! Subsets are taken in numeric order. The length of going on from subset `s` to stop `j` is
//! needed once only, at subset `s + 2^j`. So stop `j` needs a ring of just `2^j` lengths, and
//! all the rings together hold `2^k`: 4 MiB for 20 stops, where the plain table takes 80.
//!
//! The first four stops are the *inner* ones: their 16 subsets are the lanes of a vector, so one
//! step of the pass serves 16 subsets. The rest are the *outer* ones, which the pass counts over.

use crate::simd::Simd;
use crate::solvers::length::Length;

pub const MAX_STOPS: usize = 24;
const INNER: usize = 4;
const LANES: usize = 1 << INNER;
const INNER_STOPS: [usize; INNER] = [0, 1, 2, 3];
/// The start and the goal follow the stops.
const START: usize = MAX_STOPS;
const GOAL: usize = MAX_STOPS + 1;

/// One length for each subset of the inner stops.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Lengths<L>([L; LANES]);

impl<L: Length> Lengths<L> {
    const FAR: Self = Self([L::FAR; LANES]);

    /// Lowers each lane to that of `from` plus `leg`.
    #[inline(always)]
    fn relax(&mut self, from: &Self, leg: L) {
        for lane in 0..LANES {
            self.0[lane] = self.0[lane].min(from.0[lane] + leg);
        }
        // Costs no instruction, and keeps the compiler from vectorising the callers' loops in
        // place of this one, which is ten times slower.
        std::hint::black_box(());
    }

    /// Raises each lane to that of `floor`.
    #[inline(always)]
    fn at_least(mut self, floor: &Self) -> Self {
        for lane in 0..LANES {
            self.0[lane] = self.0[lane].max(floor.0[lane]);
        }
        self
    }

    /// Swaps the lanes of each two subsets that differ only in the inner stop `STOP`.
    #[inline(always)]
    fn toggled<const STOP: usize>(mut self) -> Self {
        let lengths = self.0;
        for lane in 0..LANES {
            self.0[lane] = lengths[lane ^ 1 << STOP];
        }
        self
    }
}

/// Where some routes end, and the slot of the rings that holds their lengths.
#[derive(Clone, Copy)]
struct RouteEnd {
    place: usize,
    slot: usize,
}

impl RouteEnd {
    const START: Self = Self {
        place: START,
        slot: 0,
    };
}

/// The length of the shortest route that obeys the rules.
///
/// `legs` holds the distances between the stops, the start and the goal, in that order.
/// `earlier_stops` has, for each stop, a bit for each stop that must come before it.
pub fn shortest(legs: &[Vec<u64>], earlier_stops: &[u32], simd: Simd) -> u64 {
    let longest_leg = legs.iter().flatten().copied().fold(0, u64::max);
    let longest_route = longest_leg * (earlier_stops.len() as u64 + 1);
    if longest_route < u16::FAR.into() {
        HeldKarp::<u16>::new(legs, earlier_stops).shortest(simd)
    } else if longest_route < u32::FAR.into() {
        HeldKarp::<u32>::new(legs, earlier_stops).shortest(simd)
    } else {
        HeldKarp::<u64>::new(legs, earlier_stops).shortest(simd)
    }
}

/// The legs and the rules, laid out for the pass.
struct HeldKarp<L> {
    stops: usize,
    /// By destination, then by origin.
    legs: [[L; GOAL + 1]; GOAL + 1],
    /// For each stop, the outer stops that must come before it.
    outer_needs: [usize; MAX_STOPS],
    /// For each stop, zero in the lanes whose inner stops let it come next, else `FAR`.
    barred: [Lengths<L>; MAX_STOPS],
    all_barred: Lengths<L>,
}

impl<L: Length> HeldKarp<L> {
    fn new(legs: &[Vec<u64>], earlier_stops: &[u32]) -> Self {
        let stops = earlier_stops.len();
        let mut tables = Self {
            stops,
            legs: [[L::FAR; _]; _],
            outer_needs: [0; _],
            barred: [Lengths::FAR; _],
            all_barred: Lengths::FAR,
        };
        let places = || (0..stops).chain([START, GOAL]);
        for (to, row) in places().zip(legs) {
            for (from, &leg) in places().zip(row) {
                tables.legs[to][from] = L::clamped(leg);
            }
        }
        for (stop, &earlier) in earlier_stops.iter().enumerate() {
            let inner_needs = earlier as usize % LANES;
            tables.outer_needs[stop] = earlier as usize >> INNER;
            for lane in 0..LANES {
                if inner_needs & !lane == 0 && lane & 1 << stop == 0 {
                    tables.barred[stop].0[lane] = L::default();
                }
            }
        }
        tables
    }

    fn shortest(&self, simd: Simd) -> u64 {
        simd.run(
            #[inline(always)]
            || self.pass(),
        )
    }

    #[inline(always)]
    fn pass(&self) -> u64 {
        let everything = (1 << self.stops.saturating_sub(INNER)) - 1;
        // The ring of the outer stop with bit `b` is `b..2 * b`. Slot 0 stands for the start.
        let mut rings = vec![Lengths::FAR; everything + 1];
        rings[0].0[0] = L::default();

        let mut to_goal = Lengths::FAR;
        let mut ends = [RouteEnd::START; MAX_STOPS];
        for subset in 0..=everything {
            let needed = bits(subset).fold(0, |all, outer| all | self.outer_needs[INNER + outer]);
            if needed & !subset != 0 {
                continue;
            }
            // A stop can have come last unless another one here needs it.
            let mut count = usize::from(subset == 0);
            for outer in bits(subset & !needed) {
                ends[count] = RouteEnd {
                    place: INNER + outer,
                    slot: slot(outer, subset),
                };
                count += 1;
            }
            let ends = &ends[..count];
            let inner_ends = self.inner_ends(subset, self.arrivals(INNER_STOPS, ends, &rings));

            let mut left = bits(everything & !subset).map(|outer| INNER + outer);
            while let Some(first) = left.next() {
                // Four stops share each load of a route; repeats fill the last group.
                let group = [Some(first), left.next(), left.next(), left.next()];
                let group = group.map(|stop| stop.unwrap_or(first));
                let mut arrivals = self.arrivals(group, ends, &rings);
                self.add_inner(&mut arrivals, group, &inner_ends);
                for (stop, lengths) in group.into_iter().zip(arrivals) {
                    rings[slot(stop - INNER, subset)] = lengths.at_least(&self.barred[stop]);
                }
            }
            if subset == everything {
                let mut arrivals = self.arrivals([GOAL; 4], ends, &rings);
                self.add_inner(&mut arrivals, [GOAL; 4], &inner_ends);
                to_goal = arrivals[0];
            }
        }
        to_goal.0[(1 << self.stops.min(INNER)) - 1].into()
    }

    /// The routes that go on from `arrivals` at the inner stops through inner stops only, by the
    /// stop they end at.
    #[inline(always)]
    fn inner_ends(&self, subset: usize, mut arrivals: [Lengths<L>; INNER]) -> [Lengths<L>; INNER] {
        let mut inner_ends = self.stop_at_inner(subset, &arrivals);
        for _ in 1..INNER {
            self.add_inner(&mut arrivals, INNER_STOPS, &inner_ends);
            inner_ends = self.stop_at_inner(subset, &arrivals);
        }
        inner_ends
    }

    /// Moves the arrivals at each inner stop that the rules allow to the lanes that include it.
    #[inline(always)]
    fn stop_at_inner(&self, subset: usize, arrivals: &[Lengths<L>; INNER]) -> [Lengths<L>; INNER] {
        [
            arrivals[0].at_least(self.barred(0, subset)).toggled::<0>(),
            arrivals[1].at_least(self.barred(1, subset)).toggled::<1>(),
            arrivals[2].at_least(self.barred(2, subset)).toggled::<2>(),
            arrivals[3].at_least(self.barred(3, subset)).toggled::<3>(),
        ]
    }

    /// The shortest way to each of `places` from any of `ends`.
    #[inline(always)]
    fn arrivals(
        &self,
        places: [usize; 4],
        ends: &[RouteEnd],
        rings: &[Lengths<L>],
    ) -> [Lengths<L>; 4] {
        let mut arrivals = [Lengths::FAR; 4];
        for end in ends {
            let lengths = rings[end.slot];
            for index in 0..4 {
                arrivals[index].relax(&lengths, self.legs[places[index]][end.place]);
            }
        }
        arrivals
    }

    /// Lowers the arrivals at `places` by the ways from `inner_ends`.
    #[inline(always)]
    fn add_inner(
        &self,
        arrivals: &mut [Lengths<L>; 4],
        places: [usize; 4],
        inner_ends: &[Lengths<L>; INNER],
    ) {
        for (end, lengths) in inner_ends.iter().enumerate() {
            for index in 0..4 {
                arrivals[index].relax(lengths, self.legs[places[index]][end]);
            }
        }
    }

    /// `FAR` in the lanes from which `stop` may not come next, given the outer stops made.
    #[inline(always)]
    fn barred(&self, stop: usize, subset: usize) -> &Lengths<L> {
        if self.outer_needs[stop] & !subset == 0 {
            &self.barred[stop]
        } else {
            &self.all_barred
        }
    }
}

/// The slot of the rings for the routes that end at an outer stop, having made `subset`.
#[inline(always)]
fn slot(outer: usize, subset: usize) -> usize {
    let bit = 1 << outer;
    bit + (subset & (bit - 1))
}

/// The positions of the set bits, the lowest first.
#[inline(always)]
fn bits(mut set: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}
