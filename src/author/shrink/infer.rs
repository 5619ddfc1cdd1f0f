//! Works out a layout from inputs of one generator.
//!
//! Idea: grow a layout part by part along the first test of every sample, and keep the
//! simplest that reads all samples to their last line. One input leaves much in doubt, since
//! small numbers count many things by chance; two dozen of different sizes leave little.
//!
//! Cost: about [`EFFORT`] tokens at most are looked at.

use std::cmp::Reverse;

use super::constraints::InputConstraints;
use super::layout::{Count, InputLayout, InputPart, LineShape, Subtest, tests_and_body};
use super::text::{Text, TokenLine};

const MOST_PARTS: usize = 10;
const EFFORT: usize = 20_000_000;
/// The samples that guide the search hold about this many tokens; the rest only confirm it.
const GUIDING: usize = 20_000;

/// The simplest layout that all `samples` have, with what else they have in common. The
/// small ones should come first.
pub(super) fn infer(
    samples: &[Text],
    is_spent: &dyn Fn() -> bool,
) -> Option<(InputLayout, InputConstraints)> {
    let mut so_far = 0;
    let small = samples.iter().take_while(|sample| {
        so_far += tokens(&sample.0);
        so_far <= GUIDING
    });
    let guides = samples.get(..small.count().max(1))?;
    let mut search = LayoutSearch {
        samples,
        is_spent,
        effort: 0,
        found: Vec::new(),
    };
    // Cheaper layouts come first, so the first round that finds any is the last.
    for budget in 1..=3 * MOST_PARTS {
        for repeats in [false, true] {
            let start = |text| Some((Subtest::new(), tests_and_body(text, repeats)?.1));
            if let Some(mut parses) = guides.iter().map(start).collect::<Option<Vec<_>>>() {
                // The line that counts the tests costs as much as a part.
                let (parts, budget) = (Vec::new(), budget - usize::from(repeats));
                search.grow(&mut InputLayout { repeats, parts }, &mut parses, budget);
            }
        }
        if !search.found.is_empty() {
            break;
        }
    }
    // Two runs of lines of one width can be told apart only by what their numbers mean.
    let found = search.found.into_iter();
    found.min_by_key(|(_, constraints)| Reverse(constraints.labels().count()))
}

/// What has been read of a sample's first test, and the lines after that.
type PartialParse<'a> = (Subtest, &'a [TokenLine]);

struct LayoutSearch<'a> {
    samples: &'a [Text],
    is_spent: &'a dyn Fn() -> bool,
    effort: usize,
    found: Vec<(InputLayout, InputConstraints)>,
}

impl LayoutSearch<'_> {
    /// Tries every way to add parts that cost exactly `budget`.
    fn grow(&mut self, layout: &mut InputLayout, parses: &mut [PartialParse], budget: usize) {
        if budget == 0 {
            return self.try_out(layout);
        }
        if layout.parts.len() == MOST_PARTS || self.effort > EFFORT || (self.is_spent)() {
            return;
        }
        let counts = [0, 1].map(|less| layout.places().map(move |place| Count { place, less }));
        let counts: Vec<_> = counts.into_iter().flatten().collect();
        for lines in counts.iter().copied().map(Some).chain([None]) {
            let runs = parses.iter().map(|&(ref test, rest)| {
                rest.get(..lines.map_or(Some(1), |count| count.value(test))?)
            });
            let Some(runs) = runs.collect::<Option<Vec<_>>>() else {
                continue;
            };
            self.effort += runs.iter().map(|run| tokens(run) + 1).sum::<usize>();
            let Some(shape) = shape_of(&runs, parses, &counts) else {
                continue;
            };
            let part = InputPart { lines, shape };
            let Some(left) = budget.checked_sub(cost(&part)) else {
                continue;
            };
            let before: Vec<_> = parses.iter().map(|&(_, rest)| rest).collect();
            for ((test, rest), run) in parses.iter_mut().zip(runs) {
                test.push(run.to_vec());
                *rest = &rest[run.len()..];
            }
            layout.parts.push(part);
            self.grow(layout, parses, left);
            layout.parts.pop();
            for ((test, rest), before) in parses.iter_mut().zip(before) {
                test.pop();
                *rest = before;
            }
        }
    }

    fn try_out(&mut self, layout: &InputLayout) {
        if layout.parts.is_empty() {
            return;
        }
        let read = self.samples.iter().map(|sample| {
            self.effort += tokens(&sample.0);
            layout.read(sample)
        });
        if let Some(tests) = read.collect::<Option<Vec<_>>>() {
            let constraints = InputConstraints::of(layout, &tests.concat());
            self.found.push((layout.clone(), constraints));
        }
    }
}

/// The most specific shape that all lines of `runs` have; `None` if there are no lines.
fn shape_of(runs: &[&[TokenLine]], parses: &[PartialParse], counts: &[Count]) -> Option<LineShape> {
    let width = runs.iter().find_map(|run| run.first())?.len();
    let lists = counts.iter().copied().map(LineShape::List);
    let words = counts.iter().copied().map(LineShape::Word);
    let others = [LineShape::Counted, LineShape::Fixed(width), LineShape::Free];
    lists.chain(words).chain(others).find(|shape| {
        let mut runs = runs.iter().zip(parses);
        runs.all(|(run, (test, _))| run.iter().all(|row| shape.fits(row, test)))
    })
}

fn tokens(rows: &[TokenLine]) -> usize {
    rows.iter().map(|row| row.len() + 1).sum()
}

/// A part that explains little costs more.
fn cost(part: &InputPart) -> usize {
    if part.shape == LineShape::Free { 4 } else { 1 }
}
