//! Works out a layout from inputs of one generator.
//!
//! Idea: grow a layout part by part along the first test of every sample, and keep the
//! simplest that reads all samples to their last line. One input leaves much in doubt, since
//! small numbers count many things by chance; two dozen of different sizes leave little.
//!
//! Cost: about [`EFFORT`] tokens at most are looked at.

use std::cmp::Reverse;

use super::constraints::InputConstraints;
use super::graph::Property;
use super::layout::{Count, InputLayout, InputPart, LineShape, Repeats, Subtest, tests_and_body};
use super::structure::GraphConstraints;
use super::text::{Text, TokenLine};

const MOST_PARTS: usize = 10;
const EFFORT: usize = 20_000_000;
/// The samples that guide the search hold about this many tokens; the rest only confirm it.
const GUIDING: usize = 20_000;

pub(super) type InputFormat = (InputLayout, InputConstraints);

/// The simplest layout that all `samples` have, with what else they have in common. The
/// small ones should come first.
pub(super) fn infer(samples: &[Text], is_spent: &dyn Fn() -> bool) -> Option<InputFormat> {
    let last = samples.first()?.0.last().cloned();
    let uncounted = [Repeats::Until(last), Repeats::Until(None)];
    infer_among(samples, &[Repeats::Once, Repeats::Counted], is_spent)
        .or_else(|| infer_among(samples, &uncounted, is_spent))
}

fn infer_among(
    samples: &[Text],
    kinds: &[Repeats],
    is_spent: &dyn Fn() -> bool,
) -> Option<InputFormat> {
    let mut so_far = 0;
    let small = samples.iter().take_while(|sample| {
        so_far += tokens(&sample.0);
        so_far <= GUIDING
    });
    let guides = samples.get(..small.count().max(1))?;
    let mut search = LayoutSearch {
        samples,
        guides,
        is_spent,
        effort: 0,
        found: Vec::new(),
    };
    let at = |budget| Some((budget, search.best_at(budget, kinds)?));
    let (budget, simplest) = (1..=3 * MOST_PARTS).find_map(at)?;
    // A tree and one more line of two numbers reads more simply as a graph of `n` edges.
    let graphs = &simplest.1.graphs;
    if graphs.iter().all(|graph| graph.has(Property::Forest)) {
        return Some(simplest);
    }
    let strongest =
        |known: &InputConstraints| known.graphs.iter().map(GraphConstraints::strength).max();
    let finer = search.best_at(budget + 1, kinds).filter(|(_, known)| {
        strongest(known) > strongest(&simplest.1)
            && known.structural_fields() >= simplest.1.structural_fields()
    });
    Some(finer.unwrap_or(simplest))
}

/// What has been read of a sample's first test, and the lines after that.
type PartialParse<'a> = (Subtest, &'a [TokenLine]);

struct LayoutSearch<'a> {
    samples: &'a [Text],
    guides: &'a [Text],
    is_spent: &'a dyn Fn() -> bool,
    effort: usize,
    found: Vec<InputFormat>,
}

impl LayoutSearch<'_> {
    /// The best of the layouts that cost exactly `budget`.
    fn best_at(&mut self, budget: usize, kinds: &[Repeats]) -> Option<InputFormat> {
        for repeats in kinds {
            let start = |text| Some((Subtest::new(), tests_and_body(text, repeats)?.1));
            if let Some(mut parses) = self.guides.iter().map(start).collect::<Option<Vec<_>>>() {
                // The line that counts the tests costs as much as a part.
                let budget = budget - usize::from(*repeats == Repeats::Counted);
                let (repeats, parts) = (repeats.clone(), Vec::new());
                self.grow(&mut InputLayout { repeats, parts }, &mut parses, budget);
            }
        }
        // Two runs of lines of one width can be told apart only by what their numbers mean.
        self.found.drain(..).min_by_key(|(_, known)| {
            let graphs = known.graphs.iter().map(GraphConstraints::strength);
            Reverse((
                graphs.sum::<usize>(),
                known.structural_fields(),
                known.labels().count(),
            ))
        })
    }

    /// Tries every way to add parts that cost exactly `budget`.
    fn grow(&mut self, layout: &mut InputLayout, parses: &mut [PartialParse], budget: usize) {
        if budget == 0 {
            return self.try_out(layout);
        }
        if layout.parts.len() == MOST_PARTS || self.effort > EFFORT || (self.is_spent)() {
            return;
        }
        let counts = [0, 1].map(|less| {
            layout.places().map(move |place| Count {
                place,
                less,
                times: 1,
            })
        });
        let counts: Vec<_> = counts.into_iter().flatten().collect();
        for lines in counts.iter().copied().map(Some).chain([None]) {
            let runs = parses.iter().map(|&(ref test, rest)| {
                rest.get(..lines.map_or(Some(1), |count| count.value(test))?)
            });
            let Some(runs) = runs.collect::<Option<Vec<_>>>() else {
                continue;
            };
            self.effort += runs.iter().map(|run| tokens(run) + 1).sum::<usize>();
            for shape in shapes_of(&runs, parses, &counts, lines.is_some()) {
                let part = InputPart { lines, shape };
                let Some(left) = budget.checked_sub(cost(&part)) else {
                    continue;
                };
                let before: Vec<_> = parses.iter().map(|&(_, rest)| rest).collect();
                for ((test, rest), run) in parses.iter_mut().zip(&runs) {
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
    }

    fn try_out(&mut self, layout: &InputLayout) {
        // Lines with no count among them would pass for tests in almost any input.
        let has_count = layout.parts.iter().any(|part| part.counts().count() > 0);
        if layout.parts.is_empty() || (matches!(layout.repeats, Repeats::Until(_)) && !has_count) {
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

/// The most specific shape that all lines of `runs` have, if there are any lines. Where a number
/// is the same in every sample, it may match the width of a run by chance, so both are tried.
fn shapes_of(
    runs: &[&[TokenLine]],
    parses: &[PartialParse],
    counts: &[Count],
    is_run: bool,
) -> Vec<LineShape> {
    let Some(width) = runs.iter().find_map(|run| run.first()).map(Vec::len) else {
        return Vec::new();
    };
    let lists = counts.iter().copied().map(LineShape::List);
    let words = counts.iter().copied().map(LineShape::Word);
    let pairs = counts.iter().map(|&count| Count { times: 2, ..count });
    let words = words.chain(pairs.clone().map(LineShape::Word));
    let others = [
        LineShape::Counted,
        LineShape::CountedWord,
        LineShape::Fixed(width),
    ]
    .into_iter();
    let others = others
        .chain(pairs.map(LineShape::List))
        .chain([LineShape::Free]);
    let fits = |shape: &LineShape| {
        let mut runs = runs.iter().zip(parses);
        runs.all(|(run, (test, _))| run.iter().all(|row| shape.fits(row, test)))
    };
    let specific = lists.chain(words).chain(others).find(fits);
    let is_table = is_run && matches!(specific, Some(LineShape::List(_)));
    let fixed = Some(LineShape::Fixed(width)).filter(|shape| is_table && fits(shape));
    specific.into_iter().chain(fixed).collect()
}

fn tokens(rows: &[TokenLine]) -> usize {
    rows.iter().map(|row| row.len() + 1).sum()
}

/// A part that explains little costs more.
fn cost(part: &InputPart) -> usize {
    if part.shape == LineShape::Free { 4 } else { 1 }
}
