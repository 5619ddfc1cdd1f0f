//! The comparers of other judges, on outputs at the edges of their rules.

use assize_fast::compare::Buffers;

use crate::check::compare::compare;
use crate::problem::Comparer;
use crate::problem::JudgeComparer::{self, *};

/// The share that `actual` earns.
fn share(comparer: JudgeComparer, expected: &str, actual: &str) -> f64 {
    let (mut expected, mut actual) = (expected.as_bytes(), actual.as_bytes());
    let found = compare(
        Comparer::Judge(comparer),
        false,
        &mut expected,
        &mut actual,
        &mut Buffers::default(),
    );
    found.unwrap().map_or(1.0, |difference| difference.share)
}

#[test]
fn each_forgives_what_its_judge_does_and_no_more() {
    let floats = |absolute, relative| Floats { absolute, relative };
    let cases: [(_, _, &[&str], &[&str]); 11] = [
        (
            Tps,
            " a b\nc\n",
            &["\ta  b \r\nc"],
            &["a b\nc\n", " ab\nc\n", " a b\nc\n\n", " a b c\n"],
        ),
        (
            HydroStrict,
            "a b\nc\n",
            &["a b\r\nc"],
            &["a b \nc\n", "a b\nc\n\n"],
        ),
        (
            Standard,
            "a b\nc\n",
            &["\n a\tb \n \n\nc", "a b\rc"],
            &["a b c\n", "a\nb\nc\n", "a b\n", "A b\nc\n"],
        ),
        (
            floats(Some(0.01), Some(0.01)),
            "x 100\n1\n",
            &["x 100.9\n\n1.005"],
            &["x 102\n1\n", "x 100 1\n", "x nan\n1\n"],
        ),
        (floats(Some(0.01), None), "100\n", &["100.005"], &["100.9"]),
        (
            floats(None, Some(0.01)),
            "0.001\n",
            &["1.005e-3"],
            &["0.002"],
        ),
        (Identical, "a\r\nb", &["a\nb\n"], &["a\nb", "a\r\nb"]),
        (
            Rstripped {
                skips_empty_lines: false,
            },
            "a\nb\n",
            &["a \nb\t\n"],
            &[" a\nb\n", "a\nb", "a\n\nb\n"],
        ),
        (
            Sorted { by_lines: true },
            "1 2\n3\n",
            &["3\n\n1  2"],
            &["2 1\n3\n", "1 2\n3\n3\n"],
        ),
        (
            Sorted { by_lines: false },
            "1 2\n3\n",
            &["3 2 1"],
            &["1 2 2 3"],
        ),
        (Easy, "ab c\n", &["CBA"], &["abcc"]),
    ];
    for (comparer, expected, right, wrong) in cases {
        for (outputs, wanted) in [(right, 1.0), (wrong, 0.0)] {
            for output in outputs {
                assert_eq!(
                    share(comparer, expected, output),
                    wanted,
                    "{comparer}: {output:?}"
                );
            }
        }
    }
}

#[test]
fn right_lines_earn_their_shares() {
    let weighted = |needs_every_line| LineMatches {
        weights: &[1.0, 3.0],
        needs_every_line,
    };
    for (comparer, output, wanted) in [
        (LineCount, " a \n\nb", 1.0),
        (LineCount, "a\n", 0.5),
        (LineCount, "a\nb\nc\n", 0.0),
        (weighted(true), "x\nb\n", 0.75),
        (weighted(true), "a\n", 0.0),
        (weighted(false), "a\n", 0.25),
    ] {
        assert_eq!(
            share(comparer, "a\nb\n", output),
            wanted,
            "{comparer}: {output:?}"
        );
    }
}
