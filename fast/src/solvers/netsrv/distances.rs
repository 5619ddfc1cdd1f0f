//! The distances between all nodes, in a sixth of the steps of Floyd and Warshall's method.
//!
//! Nodes are taken out from the last to the first; each leaves shortcuts between its neighbours,
//! so the rest keep their distances. They are then put back from the first to the last: a way
//! from the returning node starts with one of the edges it had when it left, and goes on among
//! nodes whose distances are known. A sparse network makes few shortcuts, and costs less still.

use crate::solvers::length::Length;

const LANES: usize = 16;

/// A two-way channel. Nodes count from 0.
#[derive(Clone, Copy)]
pub struct Channel {
    pub ends: [u16; 2],
    pub latency: u32,
}

/// A symmetric matrix. Every entry is the length of some way, or [`Length::FAR`], at all times; so a
/// vector loop may run past the entries it needs, to a multiple of [`LANES`].
#[derive(Default)]
pub struct Distances<L> {
    nodes: usize,
    stride: usize,
    /// Where the first row starts: at a cache line, so that no vector straddles two.
    origin: usize,
    cells: Vec<L>,
}

impl<L: Length> Distances<L> {
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// The distance from `node` to each node, and then some padding.
    #[inline(always)]
    pub fn row(&self, node: usize) -> &[L] {
        &self.cells[self.origin + node * self.stride..][..self.stride]
    }

    /// Replaces the matrix with that of a connected network, and tells whether its distances
    /// fit in `L`. If they do not, the matrix is of no use.
    #[inline(always)]
    pub fn compute(&mut self, nodes: usize, channels: &[Channel]) -> bool {
        let stride = nodes.next_multiple_of(LANES);
        self.cells.clear();
        self.cells.resize(nodes * stride + LANES, L::FAR);
        self.origin = self.cells.as_ptr().align_offset(64).min(LANES);
        (self.nodes, self.stride) = (nodes, stride);
        let cells = &mut self.cells[self.origin..];

        for node in 0..nodes {
            cells[node * stride + node] = L::default();
        }
        for &Channel { ends, latency } in channels {
            let [u, v] = ends.map(usize::from);
            let shortest = &mut cells[u.max(v) * stride + u.min(v)];
            *shortest = L::clamped(latency.into()).min(*shortest);
        }

        for node in (1..nodes).rev() {
            let (rest, row) = cells.split_at_mut(node * stride);
            for (neighbour, their_row) in rest.chunks_exact_mut(stride).enumerate() {
                if row[neighbour] < L::FAR {
                    relax(their_row, row[neighbour], row, neighbour);
                }
            }
        }

        let mut edges = Vec::new();
        for node in 1..nodes {
            let (rest, row) = cells.split_at_mut(node * stride);
            edges.clear();
            edges.extend_from_slice(&row[..node]);
            for (neighbour, their_row) in rest.chunks_exact(stride).enumerate() {
                // An edge that a detour has already beaten starts no shortest way.
                if edges[neighbour] < L::FAR && edges[neighbour] == row[neighbour] {
                    relax(row, edges[neighbour], their_row, node);
                }
            }
            if row[..node].iter().copied().fold(L::default(), L::max) == L::FAR {
                return false;
            }
            for (their_row, &distance) in rest.chunks_exact_mut(stride).zip(&*row) {
                their_row[node] = distance;
            }
        }
        true
    }
}

/// Lowers at least the first `count` entries of `row` to `step` plus those of `onward`.
#[inline(always)]
fn relax<L: Length>(row: &mut [L], step: L, onward: &[L], count: usize) {
    let count = count.next_multiple_of(LANES);
    for (best, &rest) in row[..count].iter_mut().zip(&onward[..count]) {
        *best = (step + rest).min(*best);
    }
}
