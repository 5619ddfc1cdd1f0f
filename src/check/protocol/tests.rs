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
    let reply = CheckerReply {
        status,
        stdout: stdout.as_bytes(),
        stderr: stderr.as_bytes(),
        feedback: &|_| None,
    };
    let result = decode(protocol, &reply, RULES).ok()?;
    Some((result.verdict.code(), result.fraction))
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
