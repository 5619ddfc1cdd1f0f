//! What the validators refuse although the solvers may answer it.

use super::lines;
use crate::solvers::Solver::{self, Attractions, Courier, Netsrv, Teleport};

#[track_caller]
fn invalid_text(solver: Solver, input: &str, line: u64, cause: &str) {
    let error = solver.validate(input.as_bytes()).unwrap_err();
    assert_eq!(error.line(), Some(line), "{error}");
    assert!(error.to_string().contains(cause), "{error}");
}

#[track_caller]
fn invalid(solver: Solver, input: &str, line: u64, cause: &str) {
    invalid_text(solver, &lines(input), line, cause);
}

#[test]
fn the_layout_must_be_exact() {
    assert!(Attractions.validate(&b"2 1 0\n1 2 7\n0\n"[..]).is_ok());
    for (input, line, cause) in [
        ("", 1, "found the end of the input"),
        ("\u{feff}2 1 0\n1 2 7\n0\n", 1, "found `\\xef`"),
        ("2 1 0\r\n1 2 7\r\n0\r\n", 1, "CRLF"),
        ("2 1 0 1 2 7\n0\n", 1, "expected the end of the line"),
        ("2 1 0\n1  2 7\n0\n", 2, "found a space"),
        ("2 1 0\n 1 2 7\n0\n", 2, "found a space"),
        ("2 1 0\n1 2 7 \n0\n", 2, "found a space"),
        ("2 1 0\n1\t2 7\n0\n", 2, "found a tab"),
        ("2 1 0\n1 2\n7\n0\n", 2, "found a line break"),
        ("2 1 0\n1 2 07\n0\n", 2, "leading zero"),
        ("2 1 0\n1 2 18446744073709551617\n0\n", 2, "past 64 bits"),
        ("2 1 0\n1 2 7\n0", 3, "found the end of the input"),
        ("2 1 0\n1 2 7\n0\n\n", 4, "expected the end of the input"),
    ] {
        invalid_text(Attractions, input, line, cause);
    }
}

#[test]
fn courier_rules() {
    invalid(Courier, "0", 1, "tests is 0");
    invalid(Courier, "1 / 101 1 1", 2, "outside 1..=100");
    invalid(Courier, "1 / 2 10001 1", 2, "outside 0..=10000");
    invalid(Courier, "1 / 2 1 3", 2, "the home city is 3");
    invalid(Courier, "1 / 2 1 1 / 1 2 0", 3, "outside 1..=10000");
    invalid(Courier, "1 / 1 0 1 / 6", 3, "outside 1..=5");
    invalid(Courier, "1 / 1 0 1 / 2 / 1 1 7 / 1 1 6", 5, "more than 12");
    invalid(Courier, "1 / 2 0 1 / 1 / 1 2 1", 4, "cannot be reached");
}

#[test]
fn teleport_rules() {
    invalid(Teleport, "101", 1, "outside 1..=100");
    invalid(Teleport, "1 / 1 0 0", 2, "outside 2..=1000");
    invalid(Teleport, "1 / 2 1 1 / 1 1 4", 3, "to itself");
    invalid(Teleport, "1 / 3 2 1 / 0 1 4 / 1 0 5", 4, "linked already");
    invalid(
        Teleport,
        "1 / 2 1 1 / 0 1 4 / 10001",
        4,
        "outside 0..=10000",
    );
    invalid(Teleport, "1 / 2 1 1 / 0 1 4 / 0 / 2 5 4", 5, "ascending");
    invalid(Teleport, "1 / 2 0 1 / 0 / 0", 4, "cannot be reached");
}

#[test]
fn netsrv_rules() {
    invalid(Netsrv, "11", 1, "outside 1..=10");
    invalid(Netsrv, "1 / 501 500 1", 2, "outside 3..=500");
    invalid(Netsrv, "1 / 3 2 10001", 2, "queries is 10001");
    invalid(Netsrv, "1 / 3 2 1 / 2 2 1", 3, "to itself");
    invalid(Netsrv, "1 / 3 2 1 / 1 2 1000000001", 3, "latency");
    invalid(Netsrv, "1 / 3 2 1 / 1 2 1 / 2 1 1", 4, "cannot be reached");
    invalid(
        Netsrv,
        "1 / 3 2 1 / 1 2 1 / 2 3 1 / 1 2 2",
        5,
        "do not increase",
    );
}

#[test]
fn attractions_rules() {
    invalid(Attractions, "20001 1 0", 1, "outside 2..=20000");
    invalid(Attractions, "3 2 2", 1, "outside 0..=1");
    invalid(Attractions, "30 29 21", 1, "outside 0..=20");
    invalid(Attractions, "2 1 0 / 2 1 7", 2, "do not increase");
    invalid(Attractions, "2 1 0 / 1 2 1001", 2, "outside 1..=1000");
    invalid(Attractions, "3 1 1 / 1 3 1 / 0", 2, "cannot be reached");
    let line = "5 4 3 / 1 2 1 / 2 3 1 / 3 4 1 / 4 5 1";
    invalid(Attractions, &format!("{line} / 4"), 6, "outside 0..=3");
    invalid(Attractions, &format!("{line} / 2 / 2 3 / 3 2"), 8, "cycle");
}
