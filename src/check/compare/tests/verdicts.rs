//! Examples of each rule, and of the message when it is broken.

use assize_fast::compare::OnlyDifference;

use super::{diff, run};
use crate::problem::Comparer::{self, Exact, Float, LineTokens, Lines, Tokens};
use crate::problem::KattisFlags;

/// Each row is an expected output, an output, and the message, empty for a right answer.
#[track_caller]
fn assert_messages(comparer: Comparer, rows: &[[&str; 3]]) {
    for [expected, actual, message] in rows {
        let found = run(comparer, expected, actual).map(|found| found.message);
        assert_eq!(
            found.unwrap_or_default(),
            *message,
            "{expected:?} {actual:?}"
        );
    }
}

#[track_caller]
fn assert_verdicts(comparer: Comparer, right: &[[&str; 2]], wrong: &[[&str; 2]]) {
    for (pairs, is_right) in [(right, true), (wrong, false)] {
        for [expected, actual] in pairs {
            let found = run(comparer, expected, actual);
            assert_eq!(
                found.is_none(),
                is_right,
                "{expected:?} {actual:?}: {found:?}"
            );
        }
    }
}

#[test]
fn a_wrong_token_is_placed_and_shown() {
    assert_messages(
        Tokens,
        &[
            ["1 2\n3\n", " 1\n\n2\x0b3", ""],
            ["1\n2\n9\n", "1\n2\n7\n", "line 3: expected 9, got 7"],
            ["1 25\n", "1 2 5\n", "line 1, token 2: expected 25, got 2"],
            [
                "YES",
                "yes",
                "line 1: expected YES, got yes; only letter case differs",
            ],
            [
                "1\n2 3\n",
                "1\n2\n",
                "line 2, token 2: expected 3, but the output ends early",
            ],
            ["1\n", "", "line 1: expected 1, but the output is empty"],
            ["1\n", " \n", "line 1: expected 1, but the output is blank"],
            [
                "1\n",
                "1\n\n5\n",
                "line 3: expected the end of the output, got 5",
            ],
        ],
    );
}

#[test]
fn crlf_is_lf_unless_bytes_count() {
    for comparer in [
        Tokens,
        Lines,
        LineTokens,
        Float(0.0),
        Comparer::Kattis(KattisFlags::default()),
    ] {
        assert_verdicts(
            comparer,
            &[["1\r\n2\r\n", "1\n2\n"], ["1\n2\n", "1\r\n2\r\n"]],
            &[],
        );
    }
    assert_eq!(diff(Exact, "1\n", "1\r\n")[0], r"1-1 | 1+1\r");
}

#[test]
fn lines_forgives_only_blanks_at_the_ends() {
    assert_messages(
        Lines,
        &[
            ["a b\nc\n", "a b \t\nc\n\n \n", ""],
            ["a\n\n", "a", ""],
            [
                "a\n",
                "\na\n",
                "line 1: expected a, got an empty line; only whitespace differs",
            ],
            [
                "a\n",
                " a\n",
                r#"line 1: expected "a", got " a"; only whitespace differs"#,
            ],
            [
                "a b\nc\n",
                "a  b\nd\n",
                r#"line 1: expected "a b", got "a  b""#,
            ],
            [
                "a b\n",
                "a\nb\n",
                "line 1, token 2: expected b, got the end of the line; only whitespace differs",
            ],
            [
                "a\nb\n",
                "a c\n",
                "line 1, token 2: expected the end of the line, got c",
            ],
        ],
    );
}

#[test]
fn line_tokens_keeps_tokens_on_their_lines() {
    let right = [["a b\nc\n", " a\0\tb \nc\n\n\0"]];
    assert_verdicts(
        LineTokens,
        &right,
        &[["a b", "a\nb"], ["a\nb", "a\n\nb"], ["a", "A"]],
    );
}

#[test]
fn exact_names_what_cannot_be_seen() {
    for (expected, actual, cause) in [
        ("1\n", "1\r\n", "expected an LF line end, got CRLF"),
        ("1\r\n", "1\n", "the expected output has a CRLF line end"),
        ("1\n", "1 \n", "the output has a trailing space"),
        ("1 \n", "1\n", "the expected output has a trailing space"),
        ("1\n", "1", "the output has no final newline"),
        ("1", "1\n", "the expected output has no final newline"),
        ("1\n", "1\n\n", "got an empty line"),
    ] {
        let found = run(Exact, expected, actual).unwrap();
        assert!(
            found.message.contains(cause) && found.only == Some(OnlyDifference::Whitespace),
            "{found:?}"
        );
    }
    assert_eq!(diff(Exact, "1\n", "1 ")[0], "1-1 | 1+1· (no final newline)");
}

#[test]
fn a_mark_or_utf16_is_named() {
    let forms: [(&[u8], _); 3] = [
        (b"\xef\xbb\xbf1\n", "starts with a byte-order mark (BOM)"),
        (b"\xff\xfe1\0\n\0", "is UTF-16 with a byte-order mark (BOM)"),
        (b"1\0\n\0", "looks like UTF-16"),
    ];
    for (saved, cause) in forms {
        let message = run(Exact, saved, "1\n").unwrap().message;
        assert!(
            message.ends_with(&format!("; the expected output {cause}")),
            "{message}"
        );
        for comparer in [Tokens, Lines, Exact, Float(0.1)] {
            let message = run(comparer, "1\n", saved).unwrap().message;
            assert!(
                message.ends_with(&format!("; the output {cause}")),
                "{message}"
            );
        }
    }
}

#[test]
fn bytes_that_are_not_text_are_compared_and_escaped() {
    assert_eq!(run(Tokens, b"\xff\0a\n", b"\xff\0a"), None);
    let found = run(Tokens, b"\xfe\0a", b"\xfe\0\x1b[2J").unwrap();
    assert_eq!(
        found.message,
        r"line 1: expected \xfe\x00a, got \xfe\x00\x1b[2J"
    );
}

#[test]
fn a_float_is_shown_with_its_error() {
    assert_messages(
        Float(1e-6),
        &[
            [
                "0.5",
                "0.6",
                "line 1: expected 0.5, got 0.6 (absolute error 1.0e-1 > 1e-6, relative error 2.0e-1 > 1e-6)",
            ],
            [
                "0",
                "0.00000101",
                "line 1: expected 0, got 0.00000101 (absolute error 1.01e-6 > 1e-6)",
            ],
            ["0.5", "nan", "line 1: expected 0.5, got nan (not a number)"],
            ["x", "0.5", "line 1: expected x, got 0.5"],
        ],
    );
}

#[test]
fn an_error_of_exactly_the_tolerance_is_accepted() {
    let right = [
        ["0.3", "0.300001"],
        ["0.7", "0.699999"],
        ["-3e6", "-3000003"],
        ["0", "-1e-6"],
    ];
    let wrong = [
        ["0.3", "0.30000100000000000000001"],
        ["3e6", "2999996.999999999999999"],
        ["-1e-9999", "1e-6"],
    ];
    assert_verdicts(Float(1e-6), &right, &wrong);
}

#[test]
fn no_tolerance_means_the_same_value() {
    let right = [["200", "2e2"], ["0", "-0.0"], [".5", "+0.50"], ["1.", "01"]];
    let wrong = [
        ["9007199254740993", "9007199254740992"],
        ["0", "1e-400"],
        ["16", "0x10"],
        ["1", "1e"],
    ];
    assert_verdicts(Float(0.0), &right, &wrong);
}

#[test]
fn what_is_not_finite_is_text() {
    let right = [["nan", "nan"], ["inf", "inf"], ["1e999", "1e999"]];
    let wrong = [
        ["1", "nan"],
        ["nan", "1"],
        ["nan", "NaN"],
        ["inf", "infinity"],
        ["1e308", "inf"],
        ["1e999", "10e998"],
        ["1e308", "2e308"],
    ];
    assert_verdicts(Float(1e9), &right, &wrong);
}

#[test]
fn a_token_past_the_caps_is_text() {
    let [longest, too_long] = [2046, 2047].map(|zeros| format!("1.{}", "0".repeat(zeros)));
    let right = [["1", &longest], [&longest, "1"], ["0", "1e-9999"]];
    let wrong = [["1", &too_long], [&too_long, &longest], ["0", "1e-10000"]];
    assert_verdicts(Float(1e-6), &right, &wrong);
}

#[test]
fn kattis_follows_its_flags_and_its_arithmetic() {
    let plain = KattisFlags::default();
    assert_verdicts(
        Comparer::Kattis(plain),
        &[["Yes 1\n", "yES\n1"]],
        &[["1", "1.0"], ["a\0b", "a\0c"]],
    );
    let strict = KattisFlags {
        case_sensitive: true,
        space_change_sensitive: true,
        ..plain
    };
    assert_verdicts(
        Comparer::Kattis(strict),
        &[["a b\n", "a b\n"]],
        &[["a", "A"], ["a\n", "a"], ["a b", "a\tb"]],
    );
    let absolute = KattisFlags {
        absolute_tolerance: Some(0.1),
        ..plain
    };
    let right = [
        ["200", "2e2"],
        ["nan", "NaN"],
        ["3", "0x1.8p1"],
        ["0.2", "0.3"],
    ];
    // In `f64`, 1.1 - 1 is a little more than 0.1.
    let wrong = [
        ["1", "1.1"],
        ["1000", "1001"],
        ["inf", "infinity"],
        ["1", "nan"],
    ];
    assert_verdicts(Comparer::Kattis(absolute), &right, &wrong);
    let relative = KattisFlags {
        relative_tolerance: Some(0.1),
        ..plain
    };
    assert_verdicts(
        Comparer::Kattis(relative),
        &[["1000", "1001"]],
        &[["0", "1e-30"]],
    );
}
