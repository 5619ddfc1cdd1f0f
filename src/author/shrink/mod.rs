//! Makes a failing input smaller. It runs nothing itself: an [`Oracle`] says what still fails.
//!
//! Idea: learn the input's layout from other inputs of the same generator, then offer edits
//! that keep that layout, largest first, until none is taken. Without a layout, guess at counts.
//!
//! The result depends only on the input, the samples and the oracle's answers, never on how
//! many candidates the oracle tries at once.
//! Checked: on planted bugs, here and in `tests/it/stress.rs`.

mod balance;
mod brackets;
mod constraints;
mod contraction;
mod graph;
mod headless;
mod infer;
mod layout;
mod notation;
mod parsed;
mod removal;
mod search;
mod structure;
mod subset;
#[cfg(test)]
mod tests;
mod text;
mod unstructured;
mod values;

use balance::Balance;
use constraints::InputConstraints;
use infer::{InputFormat, infer};
use layout::{InputLayout, LineShape};
use parsed::ParsedInput;
pub(super) use search::Oracle;
use search::{Candidates, Shrinker};
use text::Text;

/// Samples are left out only if this many remain, since fewer fit a layout by chance.
const FEWEST_SAMPLES: usize = 8;

/// Offers `oracle` ever smaller inputs in place of `input`. `samples` are other valid inputs.
pub(super) fn shrink(input: &[u8], samples: &[Vec<u8>], oracle: &mut dyn Oracle) {
    let text = Text::tokenize(input);
    let spacing_matters = text.bytes() != input && oracle.first_failing(&[text.bytes()]).is_none();
    let best = match spacing_matters {
        true => Text::verbatim(input),
        false => text,
    };
    let mut shrinker = Shrinker::new(best, oracle);
    let mut texts: Vec<_> = samples.iter().map(|it| Text::tokenize(it)).collect();
    texts.push(shrinker.best.clone());
    let known = match spacing_matters {
        true => None,
        false => find_format(&mut shrinker, &texts),
    };
    if known.is_none()
        && !spacing_matters
        && let Some((layout, constraints)) = headless::format(&texts, shrinker.oracle)
    {
        let oracle = &mut headless::WithoutCount(shrinker.oracle);
        let mut shrinker = Shrinker::new(headless::with_count(&shrinker.best), oracle);
        return shrink_by_layout(&mut shrinker, &layout, &constraints);
    }
    if known.is_none() && !shrinker.oracle.validates() {
        let rows: Vec<_> = texts.iter().map(|text| &text.0[..]).collect();
        shrinker.balance = Balance::of(&rows);
    }
    drop(texts);
    if let Some((layout, constraints)) = &known {
        shrink_by_layout(&mut shrinker, layout, constraints);
        let has_gaps = (layout.parts.iter()).any(|it| it.shape == LineShape::Free);
        if !(has_gaps && shrinker.oracle.validates()) {
            return;
        }
    }
    shrinker.run_to_fixpoint(&[
        &[&unstructured::remove_lines, &unstructured::remove_tokens],
        &[&unstructured::lower_numbers],
    ]);
}

/// The last of `texts` is the input. A generator often prints its smallest inputs a little
/// differently, such as a blank line for no edges, which must not hide the layout.
fn find_format(shrinker: &mut Shrinker, texts: &[Text]) -> Option<InputFormat> {
    if let Some(format) = infer(texts, &|| shrinker.oracle.is_spent()) {
        return Some(format);
    }
    let without_blanks = |text: &Text| {
        Text(
            text.0
                .iter()
                .filter(|row| !row.is_empty())
                .cloned()
                .collect(),
        )
    };
    let mut dense: Vec<_> = texts.iter().map(without_blanks).collect();
    if dense != texts
        && let Some(format) = infer(&dense, &|| shrinker.oracle.is_spent())
        && let Some(input) = dense.pop()
        && (input == shrinker.best || shrinker.oracle.first_failing(&[input.bytes()]).is_some())
    {
        shrinker.best = input;
        return Some(format);
    }
    let larger = Some(&texts[texts.len() / 2..]).filter(|it| it.len() >= FEWEST_SAMPLES)?;
    infer(larger, &|| shrinker.oracle.is_spent())
}

fn shrink_by_layout(shrinker: &mut Shrinker, layout: &InputLayout, constraints: &InputConstraints) {
    let is_validated = shrinker.oracle.validates();
    let pass = |edit: fn(&ParsedInput, &mut Candidates)| {
        move |text: &Text, queue: &mut Candidates| {
            if let Some(tests) = layout.read(text) {
                let input = ParsedInput {
                    layout,
                    constraints,
                    tests,
                    is_validated,
                };
                edit(&input, queue);
            }
        }
    };
    shrinker.run_to_fixpoint(&[
        &[
            &pass(removal::remove_tests),
            &pass(contraction::remove_vertices),
            &pass(brackets::remove_pairs),
            &pass(removal::remove_items),
            &pass(removal::shorten_lines),
            &pass(removal::merge_items),
        ],
        &[&pass(values::lower_together)],
        &[&pass(values::lower_each)],
        &[&pass(values::lower_pairs)],
    ]);
}
