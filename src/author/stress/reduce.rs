//! Shrinks a failing input, by running the programs on what the shrinker offers.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::inputs::{GeneratorArgs, save_in_cache};
use super::runner::{Counterexample, InputVerdict, StressRunner};
use crate::author::shrink::{Oracle, shrink};
use crate::context::{Event, Stage};
use crate::problem::{CaseResult, Verdict};

/// The sizes of the inputs from which the shrinker learns the format.
const SAMPLE_SIZES: [u64; 24] = [
    1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 5, 5, 6, 7, 8, 9, 10, 12, 14, 16, 18, 20, 25, 30,
];
/// The samples may take up this much in all.
const SAMPLE_BYTES: usize = 2 << 20;

/// Why shrinking stopped.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Ending {
    /// It was not asked for.
    Skipped,
    /// No step was left that keeps the failure.
    Settled,
    OutOfTime,
    Interrupted,
}

/// A failure, and the smallest input that is known to show it.
#[derive(Debug)]
pub(crate) struct Reduction {
    pub args: GeneratorArgs,
    /// As the generator made it.
    pub original: Vec<u8>,
    pub best: Counterexample,
    /// The copies of these two in the cache, unless they could not be written.
    pub original_file: Option<PathBuf>,
    pub best_file: Option<PathBuf>,
    /// How many smaller inputs were tried.
    pub tries: usize,
    pub time: Duration,
    pub ending: Ending,
    pub is_validated: bool,
}

struct Reducer<'a> {
    runner: &'a StressRunner<'a>,
    best: Counterexample,
    deadline: Instant,
    /// The reference's time limit. An input on which it takes far longer than it did on a
    /// larger one is most likely not valid.
    reference_limit: Duration,
    tries: AtomicUsize,
}

pub(super) fn reduce(
    runner: &StressRunner,
    args: GeneratorArgs,
    found: Counterexample,
    time: Option<Duration>,
) -> Reduction {
    let (context, started) = (runner.judge.context, Instant::now());
    let original = found.input.clone();
    let original_file = save_in_cache(context, &original);
    let mut reducer = Reducer {
        runner,
        deadline: started + time.unwrap_or_default(),
        reference_limit: (found.reference_time * 5 + Duration::from_millis(500))
            .min(runner.reference_limit()),
        best: found,
        tries: AtomicUsize::new(0),
    };
    if time.is_some() {
        context.state.emit(Event::Started(Stage::Shrinking, None));
        shrink(&original, &reducer.samples(), &mut reducer);
    }
    Reduction {
        args,
        original_file,
        best_file: save_in_cache(context, &reducer.best.input),
        original,
        ending: match time {
            None => Ending::Skipped,
            _ if context.state.cancel.is_set() => Ending::Interrupted,
            _ if reducer.is_spent() => Ending::OutOfTime,
            _ => Ending::Settled,
        },
        is_validated: reducer.validates(),
        tries: reducer.tries.into_inner(),
        best: reducer.best,
        time: started.elapsed(),
    }
}

impl Reducer<'_> {
    /// Inputs of several sizes. A generator need not manage every one.
    fn samples(&self) -> Vec<Vec<u8>> {
        let runner = self.runner;
        let seeded: Vec<_> = (1..).zip(SAMPLE_SIZES).collect();
        let samples = runner.judge.context.pool.map(&seeded, |&(seed, size)| {
            let args = GeneratorArgs { seed, size };
            let input = (!self.is_spent()).then(|| runner.generate(args).ok())??;
            (input.len() <= SAMPLE_BYTES).then_some(input)
        });
        let mut bytes = 0;
        let samples = samples.into_iter().flatten().take_while(|sample| {
            bytes += sample.len();
            bytes <= SAMPLE_BYTES
        });
        samples.collect()
    }

    fn still_fails(&self, input: &[u8]) -> Option<Box<Counterexample>> {
        self.tries.fetch_add(1, Ordering::Relaxed);
        let verdict = self.runner.examine(input, self.reference_limit);
        let state = &self.runner.judge.context.state;
        state.emit(Event::Step { failed: false });
        let Ok(InputVerdict::Fails(found)) = verdict else {
            return None;
        };
        is_alike(&found.result, &self.best.result).then_some(found)
    }
}

/// The same verdict, and not by so little that another run might pass.
fn is_alike(new: &CaseResult, old: &CaseResult) -> bool {
    let is_borderline = (1.0..1.25).contains(&(new.cpu_ms / new.time_limit_ms));
    new.verdict == old.verdict && !(new.verdict == Verdict::TimeLimit && is_borderline)
}

impl Oracle for Reducer<'_> {
    fn first_failing(&mut self, candidates: &[Vec<u8>]) -> Option<usize> {
        let context = self.runner.judge.context;
        let numbered: Vec<_> = candidates.iter().enumerate().collect();
        let first = AtomicUsize::new(usize::MAX);
        let outcomes = context.pool.map(&numbered, |&(index, input)| {
            let is_wanted = index < first.load(Ordering::Relaxed) && !self.is_spent();
            let found = is_wanted.then(|| self.still_fails(input))??;
            first.fetch_min(index, Ordering::Relaxed);
            Some((index, found))
        });
        let (index, found) = outcomes.into_iter().flatten().next()?;
        self.best = *found;
        context.state.emit(Event::Shrunk(&self.best.input));
        Some(index)
    }

    fn is_spent(&self) -> bool {
        self.runner.judge.context.state.cancel.is_set() || Instant::now() >= self.deadline
    }

    fn validates(&self) -> bool {
        !self.runner.validators.is_empty()
    }
}
