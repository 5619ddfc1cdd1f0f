//! The `prompts` comparer, by example and against a search of every reading.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{diff, run};
use crate::check::compare::verdict::accepts;
use crate::problem::Comparer::Prompts;

#[test]
fn prompts_are_forgiven_ahead_of_a_line_and_on_lines_of_their_own() {
    for (expected, actual) in [
        ("3\n", "Enter a: Enter b: 3\n"),
        ("3\n", "Enter number 1:3"),
        ("3\n", "How many?\r\n> \r\nThe sum is: 3\r\nAgain? "),
        ("1 2\n3\n", ">>> 1\n>>> 2 3\n>>> "),
        ("Sum: 3\n", "a: b: Sum: 3\n"),
        ("Enter n:\n3\n", "Enter n: 3\n"),
        ("12:30\n", "Time? 12:30\n"),
        (">\n", "a: b: >\n"),
        ("x a: x\n", "x a: x\na: x\n"),
        ("3\n", "请输入：3\n"),
        ("", "Name: "),
    ] {
        assert_eq!(run(Prompts, expected, actual), None, "{actual:?}");
    }
    let buffers = &mut Default::default();
    let (expected, actual) = ("ДА".as_bytes(), "Ответ: да".as_bytes());
    assert!(accepts(Prompts, true, expected, actual, buffers));
    assert!(!accepts(Prompts, false, expected, actual, buffers));
}

#[test]
fn an_output_cannot_offer_several_answers() {
    for (expected, actual) in [
        ("3\n", "1 2 3 4\n"),
        ("3\n", "1\n2\n3\n"),
        ("3\n", "n: 2\nn: 3\n"),
        ("3\n", "1: 2: 3: 4\n"),
        ("3\n", "1?\n2?\n3?\n"),
        ("3\n", ": 3 : 4 :\n"),
        ("3\n", "Enter n: 13\n"),
        ("3\n", "Enter n 3\n"),
        ("34\n", "a: 3\nb: 4\n"),
        ("YES\n", "YES\nNO\n"),
        ("Sum: 3\n", "Total: 3\n"),
    ] {
        assert!(run(Prompts, expected, actual).is_some(), "{actual:?}");
    }
}

#[test]
fn a_difference_is_shown_without_the_prompts() {
    let (expected, actual) = ("Sum: 3\nMax: 2\n", "Numbers?\na: b: Sum: 4\nMax: 2\n");
    assert_eq!(
        run(Prompts, expected, actual).unwrap().message,
        "line 2, token 2: expected 3, got 4; prompts are left out"
    );
    let [lines, _] = diff(Prompts, expected, actual);
    assert_eq!(lines, "1-Sum: 3 | 2+Sum: 4 | 3=Max: 2");
}

fn some_reading_fits(expected: &[&str], lines: &[&str]) -> bool {
    let Some((line, later)) = lines.split_first() else {
        return expected.is_empty();
    };
    let after_marks = line.match_indices([':', '?', '>']).map(|(at, _)| at + 1);
    after_marks.chain([0]).any(|start| {
        let tokens: Vec<_> = line[start..].split_whitespace().collect();
        (expected.strip_prefix(&tokens[..])).is_some_and(|rest| some_reading_fits(rest, later))
    })
}

proptest! {
    #![proptest_config(Config {
        cases: 4000,
        rng_seed: RngSeed::Fixed(17),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn the_verdict_is_that_of_trying_every_reading(
        pieces in prop::collection::vec(("[a: ]{0,3}[:?]|", "[ab:> ]{0,4}", "\n|\n|\n| |"), 0..5),
    ) {
        let expected: String = pieces.iter().map(|(_, text, _)| format!("{text}\n")).collect();
        let actual: String = pieces.iter().flat_map(|(a, b, c)| [&**a, b, c]).collect();
        let tokens: Vec<_> = expected.split_whitespace().collect();
        let fits = some_reading_fits(&tokens, &actual.lines().collect::<Vec<_>>());
        let buffers = &mut Default::default();
        let is_accepted = accepts(Prompts, false, expected.as_bytes(), actual.as_bytes(), buffers);
        prop_assert_eq!(is_accepted, fits);
        prop_assert_eq!(run(Prompts, &expected, &actual).is_none(), fits);
    }
}
