//! Makes a failing input smaller. It runs nothing itself: an [`Oracle`] says what still fails.
//!
//! Idea: learn the input's layout from other inputs of the same generator, then offer edits
//! that keep that layout, largest first, until none is taken. Without a layout, guess at counts.
//!
//! The result depends only on the input, the samples and the oracle's answers, never on how
//! many candidates the oracle tries at once.
//! Checked: on planted bugs, here and in `tests/it/stress.rs`.

mod constraints;
mod infer;
mod layout;
mod parsed;
mod removal;
mod search;
#[cfg(test)]
mod tests;
mod text;
mod unstructured;
mod values;

use std::collections::HashSet;

use constraints::InputConstraints;
use layout::{InputLayout, LineShape};
use parsed::ParsedInput;
pub(super) use search::Oracle;
use search::{Candidates, Shrinker};
use text::Text;

/// Offers `oracle` ever smaller inputs in place of `input`. `samples` are other valid inputs.
pub(super) fn shrink(input: &[u8], samples: &[Vec<u8>], oracle: &mut dyn Oracle) {
    let text = Text::tokenize(input);
    let spacing_matters = text.bytes() != input && oracle.first_failing(&[text.bytes()]).is_none();
    let mut shrinker = Shrinker {
        best: match spacing_matters {
            true => Text::verbatim(input),
            false => text,
        },
        refused: HashSet::new(),
        oracle,
    };
    let mut texts: Vec<_> = samples.iter().map(|it| Text::tokenize(it)).collect();
    texts.push(shrinker.best.clone());
    let known = match spacing_matters {
        true => None,
        false => infer::infer(&texts, &|| shrinker.oracle.is_spent()),
    };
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
            &pass(removal::remove_items),
            &pass(removal::shorten_lines),
            &pass(removal::merge_items),
        ],
        &[&pass(values::lower_together)],
        &[&pass(values::lower_each)],
        &[&pass(values::lower_pairs)],
    ]);
}
