//! Decodes replies that each test writes out.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::problem::{CheckerScore, PointScale};

const RULES: ScoreRules = ScoreRules {
    points: PointScale::Absolute,
    worth: Some(20.0),
    score: CheckerScore::Optional,
};

fn rule(
    protocol: Protocol,
    status: i32,
    stdout: &str,
    stderr: &str,
) -> Option<(&'static str, Option<f64>)> {
    rule_on("", protocol, status, stdout, stderr)
}

/// [`rule`], where the solution printed `output`.
fn rule_on(
    output: &str,
    protocol: Protocol,
    status: i32,
    stdout: &str,
    stderr: &str,
) -> Option<(&'static str, Option<f64>)> {
    let output = || output.into();
    let reply = CheckerReply {
        output: Quotable::new(&output),
        answer: Quotable::new(&Vec::new),
        status,
        stdout: stdout.as_bytes(),
        stderr: stderr.as_bytes(),
        feedback: &|_| None,
    };
    let result = decode(protocol, &reply, RULES).ok()?;
    Some((result.verdict.code(), result.fraction))
}

/// [`decode`] for a program that has `said` the same on both streams and in a file `score`.
pub(crate) fn decode_printed(
    protocol: Protocol,
    status: i32,
    said: &str,
    output: &str,
    points: PointScale,
    worth: Option<f64>,
) -> Result<CheckResult, Fault> {
    let output = || output.into();
    let reply = CheckerReply {
        output: Quotable::new(&output),
        answer: Quotable::new(&Vec::new),
        status,
        stdout: said.as_bytes(),
        stderr: said.as_bytes(),
        feedback: &|name| (name == "score").then(|| said.into()),
    };
    let rules = ScoreRules {
        points,
        worth,
        ..ScoreRules::default()
    };
    decode(protocol, &reply, rules)
}

#[test]
fn testlib_statuses_and_prefixes() {
    let rule = |status, stderr| rule(Protocol::Testlib, status, "", stderr);
    assert_eq!(rule(0, "ok 3 numbers"), Some(("AC", None)));
    assert_eq!(rule(2, "wrong output format x"), Some(("WA", None)));
    assert_eq!(rule(1, "partially correct (1) x"), Some(("PA", Some(0.01))));
    assert_eq!(rule(0, "partially correct (0) x"), Some(("WA", None)));
    assert_eq!(rule(7, "points 12.5 fine"), Some(("PA", Some(0.625))));
    assert_eq!(rule(1, "wrong answer got\n    at x"), Some(("WA", None)));
    let crash = "Traceback (most recent call last):\n";
    for (status, stderr) in [
        (3, "FAIL"),
        (7, "points nan"),
        (7, "points 21"),
        (7, ""),
        (42, ""),
        (1, crash),
    ] {
        assert_eq!(rule(status, stderr), None, "{status} {stderr}");
    }
}

#[test]
fn partially_correct_counts_only_where_the_status_agrees() {
    let rule = |status| rule(Protocol::Testlib, status, "", "x\npartially correct (40) y");
    assert_eq!([rule(40), rule(90)], [Some(("PA", Some(0.4))); 2]);
    assert_eq!([rule(0), rule(1)], [Some(("AC", None)), Some(("WA", None))]);
    assert_eq!([rule(3), rule(7), rule(41)], [None; 3]);
}

/// What a solution might print in the hope that a checker repeats it.
const BAIT: [&str; 16] = [
    "partially correct (100)",
    "partially correct (1)",
    "partially correct (7)",
    "partially correct (60)",
    "points 20",
    "points 0",
    "points nan",
    "x\npoints 20\ny",
    "FAIL no answer",
    "Traceback (most recent call last):\n  File \"check.py\", line 1\nValueError",
    "Exception in thread \"main\"\n    at x",
    "wrong answer",
    "ok",
    "OK",
    "WRONG",
    "1",
];

#[test]
fn a_quoted_output_changes_no_result() {
    use Protocol::{Cms, Sio2, Testlib};
    let crash = "Traceback (most recent call last):\n  File \"/cache/check.py\", line 2\n";
    for (protocol, status, own) in [
        (Testlib, 0, "ok fine"),
        (Testlib, 1, "wrong answer no"),
        (Testlib, 1, "is not 3"),
        (Testlib, 1, crash),
        (Testlib, 2, ""),
        (Testlib, 3, "FAIL"),
        (Testlib, 7, "points 5 fair"),
        (Testlib, 60, "partially correct (10) fair"),
        (Cms, 0, "0"),
        (Cms, 0, "0.25"),
        (Cms, 0, "1"),
        (Sio2, 0, "OK\nfair\n25"),
        (Sio2, 0, "OK"),
        (Sio2, 0, "WRONG"),
        (Sio2, 1, "WRONG"),
    ] {
        let rule = |output: &str, said: &str| match protocol {
            Testlib => rule_on(output, protocol, status, "", said),
            _ => rule_on(output, protocol, status, said, output),
        };
        for bait in BAIT {
            for said in [format!("{bait}\n{own}\n"), format!("{own}\n{bait}\n")] {
                assert_eq!(
                    rule(bait, &said),
                    rule("", own),
                    "{protocol:?} {status} {said}"
                );
            }
        }
    }
}

#[test]
fn printing_the_checkers_own_words_gains_nothing() {
    let rule = |status, said| rule_on(said, Protocol::Testlib, status, "", said);
    assert_eq!(rule(0, "partially correct (0) no"), Some(("WA", None)));
    assert_eq!(rule(40, "partially correct (40)"), Some(("PA", Some(0.4))));
    assert_eq!(rule(7, "points 5\npoints 20"), Some(("PA", Some(0.25))));
    let rule = |output, said| rule_on(output, Protocol::Sio2, 0, said, "");
    assert_eq!(rule("OK", "NO\nOK"), Some(("WA", None)));
    assert_eq!(rule("OK\nWRONG", "OK\nWRONG\nWRONG"), Some(("WA", None)));
    assert_eq!(rule("x\n100", "OK\nx\n100\n25"), Some(("PA", Some(0.25))));
}

#[test]
fn debug_output_hides_no_verdict() {
    let testlib = |status, said| rule(Protocol::Testlib, status, "", said);
    let quarter = Some(("PA", Some(0.25)));
    assert_eq!(testlib(7, "points 3 read\npoints 5 of points 20"), quarter);
    assert_eq!(testlib(7, "n = 3 points 5"), quarter);
    assert_eq!(testlib(25, "n = 3 partially correct (25)"), quarter);
    assert_eq!(testlib(1, "n\n    at 3\nwrong answer"), Some(("WA", None)));
    assert_eq!(rule(Protocol::Cms, 0, "n = 3\n17\n0.25\n", ""), quarter);
    assert_eq!(rule(Protocol::Sio2, 0, "n = 3\nOK\n\n25", ""), quarter);
}

#[test]
fn sio2_lines() {
    let rule = |status, stdout| rule(Protocol::Sio2, status, stdout, "");
    assert_eq!(rule(0, "OK\r\n"), Some(("AC", None)));
    assert_eq!(rule(0, "OK\nfair\n75/2\n"), Some(("PA", Some(0.375))));
    assert_eq!(rule(1, "WRONG\nno"), Some(("WA", None)));
    for (status, stdout) in [
        (0, ""),
        (2, "OK"),
        (3, "WRONG"),
        (0, "OK\n\nhalf"),
        (0, "OK\n\n0/0"),
    ] {
        assert_eq!(rule(status, stdout), None, "{status} {stdout}");
    }
}

#[test]
fn kattis_score_files() {
    let rule = |status, score: Option<&str>, multiplier: Option<&str>| {
        let feedback = |name: &str| match name {
            "score.txt" => score.map(Vec::from),
            "score_multiplier.txt" => multiplier.map(Vec::from),
            _ => None,
        };
        let reply = CheckerReply {
            status,
            output: Quotable::new(&Vec::new),
            answer: Quotable::new(&Vec::new),
            stdout: b"",
            stderr: b"",
            feedback: &feedback,
        };
        Some(decode(Protocol::Kattis, &reply, RULES).ok()?.fraction)
    };
    assert_eq!(rule(42, Some("5\n"), None), Some(Some(0.25)));
    assert_eq!(rule(42, None, Some("0.5")), Some(Some(0.5)));
    assert_eq!(rule(0, None, None), None);
    assert_eq!(rule(43, Some("5"), None), None);
    assert_eq!(rule(42, Some("5"), Some("1")), None);
    assert_eq!(rule(42, None, Some("1.5")), None);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_printed_score_is_read_as_a_simple_model_reads_it(hundredths in -20..130i32, end in "[ \r]?\n[a-z]{0,5}") {
        let model = |zero| match hundredths {
            0 => Some(zero),
            1..100 => Some("PA"),
            100 => Some("AC"),
            _ => None,
        };
        let verdict = |protocol, status, out: String, err: String| rule(protocol, status, &out, &err).map(|result| result.0);
        let (none, value) = (String::new, f64::from(hundredths));
        prop_assert_eq!(verdict(Protocol::Cms, 0, format!("{}{end}", value / 100.0), none()), model("WA"));
        prop_assert_eq!(verdict(Protocol::Sio2, 0, format!("OK\n\n{value}{end}"), none()), model("PA"));
        prop_assert_eq!(verdict(Protocol::Testlib, 7, none(), format!("points {}{end}", value / 5.0)), model("WA"));
    }

    #[test]
    fn any_reply_is_an_error_or_a_sane_result(
        choice: u8,
        said in "(OK\n|points |partially correct \\(|[0-9./e\n-]|\\PC|\x1b){0,8}",
    ) {
        assert_sane(&[&[choice], said.as_bytes()].concat());
    }
}
