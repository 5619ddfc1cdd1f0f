//! What the generators share: their arguments, seeded random numbers, and common graphs.
//!
//! The bundled problems pin each generated input by digest, so any change to how the numbers are
//! drawn means new digests and new expected outputs.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use chacha20::ChaCha8Rng;
use chacha20::rand_core::{Rng, SeedableRng};

use super::SolveError;
use super::lines::LineWriter;

/// Writes one input of a fixed shape.
pub type ShapeGenerator = fn(&mut SeededRng, &mut LineWriter);

/// An edge as inputs list it: two ends and a weight.
pub type Edge = [u64; 3];

/// All the inputs that one problem can generate.
pub struct Generator {
    /// Writes an input of a size from 1 (the tiniest) to 100 (moderate).
    pub random: fn(&mut SeededRng, u64, &mut LineWriter),
    pub shapes: &'static [(&'static str, ShapeGenerator)],
}

impl Generator {
    /// Writes the input that `args` name, or nothing if they name none.
    pub fn run(&self, args: &[String], output: &mut LineWriter) -> Result<(), SolveError> {
        match args {
            [name, seed, size] if name == "random" => {
                let mut rng = SeededRng::new(self.parse("seed", seed, 0..=u64::MAX)?);
                (self.random)(&mut rng, self.parse("size", size, 1..=100)?, output);
            }
            [name, seed] if name != "random" => {
                let Some((_, shape)) = self.shapes.iter().find(|(known, _)| known == name) else {
                    return Err(self.misuse(format!("no shape is named `{}`", name.escape_debug())));
                };
                let mut rng = SeededRng::new(self.parse("seed", seed, 0..=u64::MAX)?);
                shape(&mut rng, output);
            }
            _ => {
                return Err(self.misuse(format!("the generator cannot use the arguments {args:?}")));
            }
        }
        Ok(())
    }

    fn parse(&self, name: &str, text: &str, range: RangeInclusive<u64>) -> Result<u64, SolveError> {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| {
            let text = text.escape_debug();
            self.misuse(format!("the {name} `{text}` is not a number in {range:?}"))
        })
    }

    fn misuse(&self, cause: String) -> SolveError {
        let names: Vec<_> = self.shapes.iter().map(|&(name, _)| name).collect();
        let names = names.join(", ");
        let remedy = format!("give `random SEED SIZE`, or `SHAPE SEED` with one of {names}");
        SolveError::usage(cause, remedy)
    }
}

/// Random choices that are the same on every machine.
pub struct SeededRng(ChaCha8Rng);

impl SeededRng {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn range(&mut self, range: RangeInclusive<u64>) -> u64 {
        let sides = u128::from(range.end() - range.start()) + 1;
        range.start() + ((u128::from(self.0.next_u64()) * sides) >> 64) as u64
    }

    pub fn one_in(&mut self, times: u64) -> bool {
        self.range(1..=times) == 1
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.range(0..=choices.len() as u64 - 1) as usize]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.range(0..=last as u64) as usize);
        }
    }

    /// The numbers of `range` in a random order.
    pub fn shuffled(&mut self, range: RangeInclusive<u64>) -> Vec<u64> {
        let mut numbers: Vec<_> = range.collect();
        self.shuffle(&mut numbers);
        numbers
    }

    /// `N` different numbers of `range`, in a random order.
    pub fn distinct<const N: usize>(&mut self, range: RangeInclusive<u64>) -> [u64; N] {
        let mut chosen = [0; N];
        let mut count = 0;
        while count < N {
            chosen[count] = self.range(range.clone());
            count += usize::from(!chosen[..count].contains(&chosen[count]));
        }
        chosen
    }

    /// A connected graph without loops or parallel edges. It has `count` edges, or the nearest
    /// number that such a graph can have.
    pub fn graph(
        &mut self,
        vertices: RangeInclusive<u64>,
        count: u64,
        weights: RangeInclusive<u64>,
    ) -> Vec<Edge> {
        let order = self.shuffled(vertices.clone());
        let count = (count as usize).min(order.len() * (order.len() - 1) / 2);
        let mut edges = Vec::new();
        let mut joined = HashSet::new();
        while edges.len() < count.max(order.len() - 1) {
            // The first edges form a tree: each hangs one more vertex on an earlier one.
            let [a, b] = match order.get(edges.len() + 1) {
                Some(&fresh) => [fresh, self.pick(&order[..=edges.len()])],
                None => self.distinct(vertices.clone()),
            };
            if joined.insert((a.min(b), a.max(b))) {
                edges.push([a, b, self.range(weights.clone())]);
            }
        }
        self.shuffle(&mut edges);
        edges
    }

    /// Repeats `count` of `edges`, reversed and with fresh weights, at random places.
    pub fn add_parallel(
        &mut self,
        edges: &mut Vec<Edge>,
        count: u64,
        weights: RangeInclusive<u64>,
    ) {
        if edges.is_empty() {
            return;
        }
        for _ in 0..count {
            let [a, b, _] = self.pick(edges);
            edges.push([b, a, self.range(weights.clone())]);
        }
        self.shuffle(edges);
    }

    /// A graph that joins each of `vertices` to the `reach` that follow it, its edges shuffled.
    /// A reach of 1 gives a path, and one of all the vertices a complete graph.
    pub fn band(
        &mut self,
        vertices: &[u64],
        reach: usize,
        weights: RangeInclusive<u64>,
    ) -> Vec<Edge> {
        let mut edges = Vec::new();
        for (place, &from) in vertices.iter().enumerate() {
            for &to in vertices[place + 1..].iter().take(reach) {
                edges.push([from, to, self.range(weights.clone())]);
            }
        }
        self.shuffle(&mut edges);
        edges
    }
}
