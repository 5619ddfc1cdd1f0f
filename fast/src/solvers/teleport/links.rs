//! The links between ships, stored so that adding one is cheap.
//!
//! Appending to a thousand lists in random order misses the cache twice a link. So a dense
//! graph's links go into a matrix, with one small write each, and lists take only what does not
//! fit there.

use std::hint::select_unpredictable;

/// The most ships for which a matrix is used.
const MATRIX_SHIPS: usize = 1_024;
const NO_LINK: u32 = u32::MAX;

/// Two-way links, each with its time in seconds.
#[derive(Default)]
pub struct Links {
    lists: Vec<Vec<(usize, u64)>>,
    /// The number of ships, or 0 if the matrix is not in use.
    side: usize,
    matrix: Vec<u32>,
}

impl Links {
    /// Removes all links, and prepares for `count` of them between `ships` ships.
    pub fn reset(&mut self, ships: usize, count: u64) {
        self.lists.resize_with(ships, Vec::new);
        self.lists.iter_mut().for_each(Vec::clear);
        let dense = ships <= MATRIX_SHIPS && count >= (ships * ships / 16) as u64;
        self.side = if dense { ships } else { 0 };
        self.matrix.clear();
        self.matrix.resize(self.side * self.side, NO_LINK);
    }

    /// Adds a link, which counts once [`Links::finish`] is called.
    #[inline(always)]
    pub fn add(&mut self, x: usize, y: usize, seconds: u64) {
        if self.side > 0 && seconds < u64::from(NO_LINK) {
            let quickest = &mut self.matrix[x.max(y) * self.side + x.min(y)];
            let seconds = seconds as u32;
            *quickest = select_unpredictable(seconds < *quickest, seconds, *quickest);
        } else {
            self.lists[x].push((y, seconds));
            self.lists[y].push((x, seconds));
        }
    }

    /// Mirrors the matrix's lower half into its upper half, a band of rows at a time.
    pub fn finish(&mut self) {
        const BAND: usize = 16;
        let side = self.side;
        for first in (0..side).step_by(BAND) {
            for column in first..side {
                for row in first..column.min(first + BAND) {
                    self.matrix[row * side + column] = self.matrix[column * side + row];
                }
            }
        }
    }

    /// Calls `visit` with the other ship and the time of each link of `ship`.
    #[inline(always)]
    pub fn for_each(&self, ship: usize, mut visit: impl FnMut(usize, u64)) {
        for &(other, seconds) in &self.lists[ship] {
            visit(other, seconds);
        }
        let row = &self.matrix[ship * self.side..][..self.side];
        for (other, &seconds) in row.iter().enumerate() {
            if seconds != NO_LINK {
                visit(other, seconds.into());
            }
        }
    }
}
