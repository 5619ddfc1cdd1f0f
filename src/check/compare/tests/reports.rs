//! Examples of diffs, of huge outputs, and of reads that fail.

use std::io::{self, Read};

use assize_fast::compare::OnlyDifference;

use super::{diff, run};
use crate::check::compare::{Buffers, ReadError, compare};
use crate::problem::Comparer::{Exact, Float, LineTokens, Lines, Tokens};

fn numbered(lines: impl Iterator<Item = u32>) -> String {
    lines.map(|line| format!("{line}\n")).collect()
}

#[test]
fn a_diff_is_a_window_and_counts_the_rest() {
    let actual = numbered((1..=100_000).map(|line| if line == 50_000 { 0 } else { line }));
    let [lines, omitted] = diff(Tokens, &numbered(1..=100_000), &actual);
    assert!(
        lines.starts_with(
            "49997=49997 | 49998=49998 | 49999=49999 | 50000-50000 | 50000+0 | 50001="
        )
    );
    assert!(lines.ends_with(" | 50006=50006"), "{lines}");
    assert_eq!(
        omitted,
        "not shown: 49996 earlier lines; 49994 later lines, which may differ too"
    );
    assert_eq!(
        diff(Lines, &numbered(1..=20), "1\n")[1],
        "not shown: 12 later expected lines"
    );
    assert_eq!(diff(Lines, "1\n2\n\n\n", "1\n3"), ["1=1 | 2-2 | 2+3", ""]);
}

#[test]
fn no_line_is_shown_twice_where_an_output_ends_in_a_token() {
    for (expected, actual, lines) in [
        (
            "1\n2\n3\n45\n",
            "1\n2\n3\n4",
            "1=1 | 2=2 | 3=3 | 4-45 | 4+4",
        ),
        (
            "1\n2\n3\n4",
            "1\n2\n3\n45\n",
            "1=1 | 2=2 | 3=3 | 4-4 | 4+45",
        ),
        ("1\n2\n3\n4\n", "1\n2\n3", "1=1 | 2=2 | 3=3 | 4-4"),
        ("1\n2\n3 4\n", "1\n2\n3", "1=1 | 2=2 | 3-3 4 | 3+3"),
        ("1\n2\n3", "1\n2\n3\n4\n", "1=1 | 2=2 | 3=3 | 4+4"),
    ] {
        for comparer in [Tokens, Float(1e-6), Lines] {
            assert_eq!(diff(comparer, expected, actual)[0], lines, "{comparer}");
        }
    }
}

#[test]
fn an_expected_token_in_another_encoding_is_noticed() {
    let is_noticed = |expected: &[u8], actual: &[u8]| {
        run(Tokens, expected, actual).unwrap().expected_is_not_utf8
    };
    assert!(is_noticed(b"1 R\xe9sultat", "1 Résultat".as_bytes()));
    assert!(is_noticed(b"caf\xe9", "café".as_bytes()));
    assert!(!is_noticed(b"1 R\xe9sultat", b"2 R\xe9sultat"));
    assert!(!is_noticed("€".repeat(20_000).as_bytes(), b"e"));
}

#[test]
fn a_missing_line_is_one_change() {
    let [lines, _] = diff(Lines, &numbered(1..=50), &numbered(2..=50));
    assert_eq!(lines, "1-1 | 1=2 | 2=3 | 3=4 | 4=5 | 5=6 | 6=7");
    let [lines, _] = diff(Lines, "yes\nno\nno\n", "no\nno\nno\n");
    assert_eq!(lines, "1-yes | 1+no | 2=no | 3=no");
}

#[test]
fn a_missing_token_is_shown_in_its_line() {
    assert_eq!(
        diff(Tokens, "1 2 3\n4\n", "1 2\n4\n")[0],
        "1-1 2 3 | 1+1 2 | 2=4"
    );
    assert_eq!(
        diff(Tokens, "0\n1 2 3\n", "0\n1 2\n")[0],
        "1=0 | 2-1 2 3 | 2+1 2"
    );
}

#[test]
fn lines_that_would_be_accepted_are_not_shown_as_changed() {
    let [lines, _] = diff(Float(1e-3), "1\r\n2\r\n\r\n3\r\n", "1.0\n5\n3.0001\n");
    assert_eq!(lines, r"1=1.0 | 2-2\r | 2+5 | 3=3.0001");
}

/// `count` copies of a byte, then some text.
fn run_of(byte: u8, count: u64, end: &'static str) -> impl Read {
    io::repeat(byte).take(count).chain(end.as_bytes())
}

#[test]
fn a_huge_token_or_gap_takes_no_memory_and_little_room() {
    const SIZE: u64 = 10 << 20;
    let buffers = &mut Buffers::default();
    for comparer in [Tokens, Lines, Exact, Float(0.1), LineTokens] {
        let (mut expected, mut actual) = (run_of(b'7', SIZE, "123\n"), run_of(b'7', SIZE, "1x3\n"));
        let found = compare(comparer, false, &mut expected, &mut actual, buffers)
            .unwrap()
            .unwrap();
        let sevens = "7".repeat(25);
        assert_eq!(
            found.message,
            format!("line 1: expected …{sevens}123, got …{sevens}1x3")
        );
        let diff = found.diff.unwrap();
        assert_eq!(diff.lines[1].text, format!("…{}1x3", "7".repeat(65)));
        assert_eq!(diff.omitted, "not shown: parts of long lines");

        let found = compare(
            comparer,
            false,
            &mut "1\n".as_bytes(),
            &mut run_of(b' ', SIZE, "1\n"),
            buffers,
        );
        let only_whitespace = found
            .unwrap()
            .map(|found| found.only == Some(OnlyDifference::Whitespace));
        assert_eq!(
            only_whitespace,
            matches!(comparer, Lines | Exact).then_some(true)
        );
    }
    assert!(buffers.expected.capacity() + buffers.actual.capacity() <= 256 << 10);
}

#[test]
fn a_token_far_into_a_line_is_counted_and_in_view() {
    let line = |odd: &str| format!("{0}{odd} {0}\n", "10 ".repeat(200_000));
    let found = run(Tokens, line("9"), line("7")).unwrap();
    assert_eq!(found.message, "line 1, token 200001: expected 9, got 7");
    let text = &found.diff.unwrap().lines[1].text;
    assert!(
        text.starts_with('…') && text.contains(" 7 ") && text.ends_with('…'),
        "{text}"
    );
}

#[test]
fn a_failed_read_is_no_verdict() {
    struct FailingReader;
    impl Read for FailingReader {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("broken"))
        }
    }
    let buffers = &mut Buffers::default();
    for first in ["1\n", "2\n"] {
        let whole = || "1\n".as_bytes().chain(run_of(b'\n', 1 << 20, ""));
        let broken = || {
            first
                .as_bytes()
                .chain(run_of(b'\n', 1 << 20, ""))
                .chain(FailingReader)
        };
        let outcome = compare(Tokens, false, &mut broken(), &mut whole(), buffers);
        assert!(
            matches!(outcome, Err(ReadError::Expected(error)) if error.to_string() == "broken")
        );
        let outcome = compare(Tokens, false, &mut whole(), &mut broken(), buffers);
        assert!(matches!(outcome, Err(ReadError::Actual(error)) if error.to_string() == "broken"));
    }
}

#[test]
fn a_long_run_of_line_breaks_is_counted() {
    let found = run(Tokens, "1\n", format!("1{}5", "\n".repeat(500_000))).unwrap();
    assert_eq!(
        found.message,
        "line 500001: expected the end of the output, got 5"
    );
}
