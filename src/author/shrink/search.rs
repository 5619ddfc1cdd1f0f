//! Runs passes, and gives their candidates to the oracle in batches.

use std::collections::HashSet;

use super::balance::Balance;
use super::text::Text;
use crate::files::digest::Key;

/// How many candidates go to the oracle at once, at first and at most.
const FIRST_BATCH: usize = 4;
const LARGEST_BATCH: usize = 128;
const BATCH_BYTES: usize = 8 << 20;

pub(in crate::author) trait Oracle {
    /// The first of `candidates` that still fails, which becomes the best so far.
    fn first_failing(&mut self, candidates: &[Vec<u8>]) -> Option<usize>;

    /// No more candidates are wanted.
    fn is_spent(&self) -> bool;

    /// It turns invalid inputs down.
    fn validates(&self) -> bool;
}

type ShrinkPass<'a> = &'a dyn Fn(&Text, &mut Candidates);

pub(super) struct Shrinker<'a> {
    pub best: Text,
    refused: HashSet<Key>,
    /// What every candidate must keep as a whole, where no layout says more.
    pub balance: Option<Balance>,
    pub oracle: &'a mut dyn Oracle,
}

impl<'a> Shrinker<'a> {
    pub fn new(best: Text, oracle: &'a mut dyn Oracle) -> Self {
        Self {
            best,
            refused: HashSet::new(),
            balance: None,
            oracle,
        }
    }

    /// Runs passes until none gains anything. A tier runs only when those before it are stuck.
    pub fn run_to_fixpoint(&mut self, tiers: &[&[ShrinkPass]]) {
        let mut tier = 0;
        while tier < tiers.len() && !self.oracle.is_spent() {
            let mut gained = false;
            for &pass in tiers[tier] {
                gained |= self.run_pass(pass);
            }
            tier = if gained { 0 } else { tier + 1 };
        }
    }

    /// Goes through a pass once. After a gain it goes on from the same place in the new input.
    fn run_pass(&mut self, pass: ShrinkPass) -> bool {
        let (mut resume, mut gained) = (0, false);
        while !self.oracle.is_spent() {
            let mut queue = Candidates {
                oracle: self.oracle,
                refused: &mut self.refused,
                weight: self.best.weight(),
                balance: self.balance,
                resume,
                position: 0,
                batch: Vec::new(),
                batch_size: FIRST_BATCH,
                taken: None,
            };
            pass(&self.best, &mut queue);
            queue.submit();
            let Some(taken) = queue.taken else { break };
            (resume, self.best, gained) = (taken.position, taken.text, true);
        }
        gained
    }
}

struct Candidate {
    position: usize,
    text: Text,
    bytes: Vec<u8>,
    key: Key,
}

/// Takes a pass's candidates in order, until the oracle has taken one.
pub(super) struct Candidates<'a> {
    oracle: &'a mut dyn Oracle,
    refused: &'a mut HashSet<Key>,
    /// That of the best input so far.
    weight: (usize, usize, usize, u128),
    pub balance: Option<Balance>,
    /// The candidates before this position are passed over.
    resume: usize,
    position: usize,
    batch: Vec<Candidate>,
    batch_size: usize,
    taken: Option<Candidate>,
}

impl Candidates<'_> {
    /// No further candidate is wanted, so a pass need not work any out.
    pub fn is_closed(&self) -> bool {
        self.taken.is_some() || self.oracle.is_spent()
    }

    /// `make` is called only if its candidate is wanted.
    pub fn add(&mut self, make: impl FnOnce() -> Option<Text>) {
        let position = self.position;
        self.position += 1;
        if position < self.resume || self.is_closed() {
            return;
        }
        let Some(text) = make().filter(|text| text.weight() < self.weight) else {
            return;
        };
        if self.balance.is_some_and(|balance| !balance.holds(&text.0)) {
            return;
        }
        let bytes = text.bytes();
        let (key, size) = (Key::of(&bytes), bytes.len());
        if self.refused.contains(&key) || self.batch.iter().any(|other| other.key == key) {
            return;
        }
        self.batch.push(Candidate {
            position,
            text,
            bytes,
            key,
        });
        if self.batch.len() >= self.batch_size || self.batch.len() * size >= BATCH_BYTES {
            self.submit();
            self.batch_size = LARGEST_BATCH.min(self.batch_size * 2);
        }
    }

    fn submit(&mut self) {
        if self.batch.is_empty() {
            return;
        }
        let take_bytes = |candidate: &mut Candidate| std::mem::take(&mut candidate.bytes);
        let inputs: Vec<_> = self.batch.iter_mut().map(take_bytes).collect();
        let first = self.oracle.first_failing(&inputs);
        let mut batch = self.batch.drain(..);
        let refused = batch.by_ref().take(first.unwrap_or(usize::MAX));
        self.refused.extend(refused.map(|candidate| candidate.key));
        self.taken = batch.next();
    }
}
