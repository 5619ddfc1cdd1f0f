//! Inputs that have no answer, and streams that fail.

use std::io::{self, Read, Write};

use super::{lines, random, solve};
use crate::solvers::Solver::{self, Attractions, Courier, Netsrv, Teleport};
use crate::solvers::generator::SeededRng;

const HUGE: &str = "9223372036854775807";

#[track_caller]
fn refused(solver: Solver, input: &str, line: u64, cause: &str) {
    let input = lines(input);
    let mut output = Vec::new();
    let error = solver.solve(input.as_bytes(), &mut output).unwrap_err();
    let message = error.to_string();
    assert_eq!(error.line(), Some(line), "{message}");
    assert!(message.starts_with(&format!("line {line}: ")), "{message}");
    assert!(
        message.contains(cause) && message.contains("\nhelp: "),
        "{message}"
    );
    assert!(output.is_empty(), "answers were printed before: {message}");
    assert_eq!(solve(solver, &input), Err(message));
}

#[test]
fn a_word_that_is_no_number_is_shown_safely() {
    for (word, cause) in [
        ("abc", "expected a road's length, found `abc`"),
        ("1.5", "found `1.5`"),
        ("1e3", "found `1e3`"),
        ("+4", "found `+4`"),
        ("-", "found `-`"),
        ("7\x1b[2J", "found `7\\x1b[2J`"),
        ("7\0", "found `7\\x00`"),
        ("-4", "a road's length is -4, outside 0..=1000000000"),
        ("18446744073709551617", "is 18446744073709551617, outside"),
        (&"1".repeat(100_000), "1111...`"),
    ] {
        refused(Attractions, &format!("2 1 0 / 1 2 {word} / 0"), 2, cause);
    }
}

#[test]
fn anything_after_the_input_is_refused() {
    for (solver, input) in [
        (Courier, "1 / 1 0 1 / 1 / 1 1 1"),
        (Teleport, "1 / 2 1 1 / 0 1 3 / 0 0"),
        (Netsrv, "1 / 2 1 1 / 1 2 3 / 1 1 1"),
        (Attractions, "2 2 0 / 1 2 7 / 1 2 7 / 0"),
    ] {
        for extra in ["5", "end"] {
            let cause = format!("expected the end of the input, found `{extra}`");
            refused(solver, &format!("{input} /  / {extra}"), 6, &cause);
        }
    }
}

#[test]
fn a_header_alone_claims_no_memory() {
    for (solver, input) in [
        (Courier, format!("{HUGE} 5 {HUGE} 1")),
        (Courier, format!("1 1 0 1 {HUGE}")),
        (Teleport, format!("{HUGE} 100000 {HUGE} 1")),
        (Teleport, format!("1 2 0 1 {HUGE} 4")),
        (Netsrv, format!("{HUGE} 2000 {HUGE} {HUGE}")),
        (Netsrv, format!("1 1 0 {HUGE}")),
        (Attractions, format!("100000 {HUGE} 24")),
        (Attractions, format!("2 1 0 1 2 1 {HUGE}")),
    ] {
        refused(solver, &input, 1, "found the end of the input");
    }
}

#[test]
fn courier_faults() {
    refused(
        Courier,
        "1 / 1001 0 1",
        2,
        "cities is 1001, outside 1..=1000",
    );
    refused(Courier, "1 / 2 1 3", 2, "the home city is 3, outside 1..=2");
    refused(
        Courier,
        "1 / 2 2 1 / 1 2 1 / 0 2 1",
        4,
        "a road's city is 0",
    );
    refused(
        Courier,
        "1 / 2 1 1 / 1 2 1000000000001",
        3,
        "a road's length",
    );
    refused(Courier, "1 / 1 0 1 / 1 / 1 2 1", 4, "an order's city is 2");
    refused(Courier, "1 / 1 0 1 / 1 / 1 1 1001", 4, "parcels is 1001");
    refused(
        Courier,
        "1 / 1 0 1 / 2 / 1 1 512 / 1 1 511",
        5,
        "past the cap",
    );
    let second_test = "2 / 1 0 1 / 0 / 3 1 1 / 1 2 1 / 2 / 2 3 1 / 1 2 1";
    refused(Courier, second_test, 7, "city 3 cannot be reached");
}

#[test]
fn teleport_faults() {
    refused(Teleport, "1 / 0 0 0", 2, "ships is 0");
    refused(Teleport, "1 / 100001 0 0", 2, "outside 1..=100000");
    refused(
        Teleport,
        "1 / 2 1 2",
        2,
        "the starting ship is 2, outside 0..=1",
    );
    refused(Teleport, "1 / 2 1 1 / 0 2 1", 3, "a link's ship is 2");
    refused(
        Teleport,
        "1 / 2 1 1 / 0 1 1 / 2 4 -5",
        4,
        "a busy second is -5",
    );
    refused(Teleport, "1 / 2 0 1 / 0 / 0", 4, "ship 0 cannot be reached");
    let late = format!("1 / 4 3 3 / 0 1 {HUGE} / 1 2 {HUGE} / 2 3 {HUGE} / 0 0 0 0");
    refused(Teleport, &late, 6, "is past");
    let wait = format!("1 / 2 1 1 / 0 1 {HUGE} / 1 {HUGE} / 0");
    refused(Teleport, &wait, 5, "is past");
}

#[test]
fn netsrv_faults() {
    refused(Netsrv, "1 / 2001 0 0", 2, "outside 1..=2000");
    refused(Netsrv, "1 / 3 2 1 / 1 4 1", 3, "a channel's node is 4");
    refused(Netsrv, "1 / 3 2 1 / 1 2 0", 3, "a channel's latency is 0");
    refused(
        Netsrv,
        "1 / 3 2 1 / 1 2 4000000001",
        3,
        "a channel's latency",
    );
    refused(
        Netsrv,
        "1 / 2 1 1 / 1 2 1 / 1 2 3",
        4,
        "a query's source is 3",
    );
    refused(
        Netsrv,
        "1 / 3 1 1 / 1 2 1 / 1 2 3",
        3,
        "node 3 cannot be reached",
    );
}

#[test]
fn attractions_faults() {
    refused(Attractions, "100001 1 0", 1, "outside 1..=100000");
    refused(Attractions, "30 1 25", 1, "stops is 25, outside 0..=24");
    refused(Attractions, "3 1 3", 1, "stops is 3, outside 0..=2");
    refused(Attractions, "2 1 0 / 1 3 1", 2, "a road's site is 3");
    refused(
        Attractions,
        "3 1 1 / 1 3 1 / 0",
        2,
        "site 2 cannot be reached",
    );
    refused(
        Attractions,
        "3 1 1 / 1 2 1 / 0",
        2,
        "site 3 cannot be reached",
    );
    let line = "5 4 3 / 1 2 1 / 2 3 1 / 3 4 1 / 4 5 1";
    for (rules, at, cause) in [
        ("1 / 1 2", 7, "a rule's stop is 1, outside 2..=4"),
        ("1 / 3 3", 7, "closes a cycle"),
        (
            "4 / 3 4 / 2 3 / 4 2 / 2 3",
            9,
            "4 comes before 2 closes a cycle",
        ),
        ("x", 6, "expected the number of rules"),
    ] {
        refused(Attractions, &format!("{line} / {rules}"), at, cause);
    }
}

/// Changes a few words or bytes of `input`.
fn mutate(rng: &mut SeededRng, input: &str) -> Vec<u8> {
    let extremes = [
        "0",
        "1",
        "2",
        "3",
        "7",
        "13",
        "1000",
        "4294967296",
        HUGE,
        "-1",
        "",
    ];
    let mut words: Vec<_> = input
        .split_inclusive([' ', '\n'])
        .map(String::from)
        .collect();
    for _ in 0..rng.range(1..=2) {
        let word = rng.range(0..=words.len() as u64 - 1) as usize;
        let digits = words[word].len() - 1;
        words[word].replace_range(..digits, rng.pick(&extremes));
    }
    let mut bytes = words.concat().into_bytes();
    if rng.one_in(5) {
        let place = rng.range(0..=bytes.len() as u64 - 1) as usize;
        bytes[place] = rng.range(0..=255) as u8;
    }
    bytes
}

#[test]
fn a_mutated_input_is_answered_or_refused_and_a_valid_one_is_answered() {
    let mut rng = SeededRng::new(1);
    for &solver in Solver::ALL {
        let (mut valid, mut unanswered) = (0, 0);
        for seed in 0..1_500 {
            let input = mutate(&mut rng, &random(solver, seed, 1 + seed % 12));
            let is_valid = solver.validate(&input[..]).is_ok();
            valid += u32::from(is_valid);
            if let Err(message) = solve(solver, &input) {
                assert!(message.starts_with("line ") && !is_valid, "{message}");
                unanswered += 1;
            }
        }
        assert!(
            valid > 20 && unanswered > 20,
            "{solver}: {valid}, {unanswered}"
        );
    }
}

/// A stream on which everything fails.
struct FailingStream(io::ErrorKind);

impl Read for FailingStream {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(self.0.into())
    }
}

impl Write for FailingStream {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(self.0.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_failed_read_is_not_the_end_of_the_input() {
    let input = || b"2 1 0\n1 2 7\n".chain(FailingStream(io::ErrorKind::BrokenPipe));
    for outcome in [
        Attractions.solve(input(), io::sink()),
        Attractions.validate(input()),
    ] {
        let error = outcome.unwrap_err();
        assert!(error.to_string().starts_with("cannot read the input"));
        assert!(error.line().is_none() && !error.is_broken_pipe());
    }
}

#[test]
fn a_closed_pipe_is_told_from_a_full_disk() {
    let write = |kind| {
        Attractions
            .solve(&b"2 1 0 1 2 7"[..], FailingStream(kind))
            .unwrap_err()
    };
    assert!(write(io::ErrorKind::BrokenPipe).is_broken_pipe());
    assert!(!write(io::ErrorKind::StorageFull).is_broken_pipe());
}
