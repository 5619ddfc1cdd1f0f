//! Answers that are published, or that can be worked out on paper.

use super::{lines, solve};
use crate::solvers::Solver::{self, Attractions, Courier, Netsrv, Teleport};

const SAMPLES: [(Solver, &str, &[u64]); 4] = [
    (
        Courier,
        "1 / 5 7 2 / 1 2 7 / 1 3 5 / 1 5 2 / 2 4 10 / 2 5 1 / 3 4 3 / 3 5 4 / \
         3 / 1 4 2 / 5 3 1 / 5 1 1",
        &[43],
    ),
    (
        Teleport,
        "2 / 4 6 2 / 0 1 3 / 0 2 10 / 0 3 2 / 1 2 3 / 1 3 1 / 2 3 2 / 1 10 / 0 / 0 / 3 2 3 4 / \
         3 3 1 / 0 1 1 / 0 2 1 / 1 2 1 / 1 1 / 0 / 0",
        &[6, 2],
    ),
    (
        Netsrv,
        "1 / 6 6 2 / 1 2 1 / 1 3 1 / 2 3 1 / 1 4 5 / 2 5 5 / 3 6 5 / 1 2 3 / 1 5 6",
        &[1500, 700],
    ),
    (
        Attractions,
        "8 15 4 / 1 2 3 / 1 3 4 / 1 4 4 / 1 6 2 / 1 7 3 / 2 3 6 / 2 4 2 / 2 5 2 / 3 4 3 / \
         3 6 3 / 3 8 6 / 4 5 2 / 4 8 6 / 5 7 4 / 5 8 6 / 3 / 2 3 / 3 4 / 3 5",
        &[19],
    ),
];

#[track_caller]
fn check(solver: Solver, input: &str, answers: &[u64]) {
    assert_eq!(solve(solver, lines(input)).as_deref(), Ok(answers));
}

#[test]
fn official_samples_in_any_layout() {
    for (solver, sample, answers) in SAMPLES {
        let clean = lines(sample);
        for input in [
            clean.replace('\n', "\r\n"),
            clean.replace('\n', " "),
            clean.replace('\n', " \n\n"),
            clean.replace(' ', "\t"),
            clean.replace(' ', " 00"),
            clean.trim_end().to_owned(),
            format!("\u{feff}{clean}"),
            clean,
        ] {
            assert_eq!(solve(solver, &input).as_deref(), Ok(answers), "{input:?}");
        }
    }
}

#[test]
fn a_sample_that_is_cut_short_has_no_answer() {
    for (solver, sample, _) in SAMPLES {
        let words: Vec<_> = sample.split(' ').filter(|&word| word != "/").collect();
        for kept in 0..words.len() {
            // The rules of attractions are optional: they are its last seven words.
            if solver != Attractions || kept != words.len() - 7 {
                let message = solve(solver, words[..kept].join("\n")).unwrap_err();
                assert!(message.starts_with(&format!("line {}: ", kept.max(1))));
                assert!(message.contains("found the end of the input"), "{message}");
            }
        }
    }
}

#[test]
fn courier_traps() {
    check(
        Courier,
        "1 / 2 3 1 / 1 2 9 / 2 1 4 / 1 2 6 / 1 / 1 2 2",
        &[16],
    );
    check(Courier, "1 / 3 2 3 / 1 2 5 / 2 3 7 / 1 / 1 1 2", &[24]);
    check(Courier, "1 / 2 1 1 / 1 2 5 / 1 / 2 1 0", &[0]);
    check(Courier, "1 / 3 1 1 / 1 2 5 / 2 / 3 3 0 / 1 2 1", &[10]);
}

#[test]
fn courier_beyond_the_bounds() {
    check(Courier, "0", &[]);
    check(Courier, "1 / 1 0 1 / 0", &[0]);
    check(Courier, "1 / 2 1 1 / 1 2 0 / 1 / 1 2 1", &[0]);
    let far = "1 / 1000 1 1 / 1 1000 1000000000000 / 1 / 1 1000 1000";
    check(Courier, far, &[2 * 10_u64.pow(15)]);
    let orders = " / 1 2 1 / 2 1 1".repeat(7);
    check(Courier, &format!("1 / 2 1 1 / 1 2 3 / 14{orders}"), &[42]);

    let road = |city| format!(" / {city} {} 1000000000000", city + 1);
    let line: String = (1..1000).map(road).collect();
    let longest = format!("1 / 1000 999 1{line} / 2 / 1 1000 1000 / 1 1000 260");
    check(Courier, &longest, &[1260 * 2 * 999 * 10_u64.pow(12)]);
}

#[test]
fn teleport_traps() {
    check(Teleport, "1 / 2 1 1 / 0 1 3 / 4 3 3 4 6 / 0", &[5]);
    check(Teleport, "1 / 2 1 0 / 0 1 3 / 1 0 / 0", &[0]);
    check(Teleport, "1 / 2 1 1 / 0 1 3 / 0 / 2 0 1", &[3]);
    let long = "1 / 3 2 2 / 0 1 2000000000 / 1 2 2000000000 / 0 / 0 / 0";
    check(Teleport, long, &[4_000_000_000]);
}

#[test]
fn teleport_beyond_the_bounds() {
    check(Teleport, "1 / 1 0 0 / 1 0", &[0]);
    check(Teleport, "1 / 2 1 1 / 0 1 3 / 4 6 4 3 3 / 0", &[5]);
    check(Teleport, "1 / 2 3 1 / 0 1 3 / 1 0 8 / 1 1 0 / 0 / 0", &[3]);
    for time in [(1 << 32) - 2, (1 << 32) - 1, 1 << 32, (1 << 63) - 2] {
        let input = format!("1 / 2 1 1 / 0 1 {time} / 1 {time} / 0");
        check(Teleport, &input, &[time + 1]);
    }
    let lists = " / 0".repeat(100_000);
    let input = format!("1 / 100000 1 99999 / 0 99999 4{lists}");
    check(Teleport, &input, &[4]);
}

#[test]
fn netsrv_traps() {
    let tie = "1 / 5 5 1 / 1 2 9 / 2 3 9 / 1 5 4 / 2 4 3 / 4 5 1 / 1 2 3";
    check(Netsrv, tie, &[400]);
    check(Netsrv, "1 / 3 2 1 / 1 2 7 / 2 3 7 / 1 2 3", &[0]);
    check(
        Netsrv,
        "1 / 4 4 1 / 1 2 7 / 2 3 7 / 3 4 2 / 4 3 5 / 1 2 3",
        &[200],
    );
}

#[test]
fn netsrv_beyond_the_bounds() {
    check(Netsrv, "1 / 1 0 1 / 1 1 1", &[0]);
    check(
        Netsrv,
        "1 / 3 3 2 / 1 2 7 / 2 2 1 / 2 3 5 / 3 1 1 / 2 2 2",
        &[500, 1200],
    );
    for latency in [(1 << 31) - 2, (1 << 31) - 1, 1 << 31, 4_000_000_000] {
        let input = format!("1 / 2 1 1 / 1 2 {latency} / 1 1 1");
        check(Netsrv, &input, &[100 * latency]);
    }
    let channel = |node| format!(" / {node} {} 4000000000", node + 1);
    let line: String = (1..2000).map(channel).collect();
    let input = format!("1 / 2000 1999 1{line} / 1 2 3");
    check(Netsrv, &input, &[1997 * 400_000_000_000]);
}

#[test]
fn attractions_traps() {
    check(Attractions, "2 1 0 / 1 2 7 / 0", &[7]);
    check(Attractions, "4 3 2 / 1 2 1 / 2 3 1 / 3 4 1 / 1 / 3 2", &[5]);
    check(Attractions, "5 3 2 / 1 2 1 / 2 3 1 / 3 5 1 / 0", &[3]);
    check(Attractions, "4 3 2 / 1 2 1 / 2 3 1 / 3 4 1", &[3]);
}

#[test]
fn attractions_beyond_the_bounds() {
    check(Attractions, "1 0 0 / 0", &[0]);
    check(
        Attractions,
        "3 3 2 / 2 1 4 / 3 2 0 / 3 3 9 / 2 / 3 2 / 3 2",
        &[4],
    );
    check(
        Attractions,
        "100000 1 0 / 1 100000 1000000000",
        &[1_000_000_000],
    );
}

/// On a line whose stops must be made backwards, the route runs to the far end, back and out
/// again. The lengths cross the limits of 16 and of 32 bits.
#[test]
fn attractions_in_every_width_of_length() {
    for stops in [3, 4, 5, 9, 21] {
        for length in [1, 60, 400, 2_000, 9_000_000, 110_000_000, 1_000_000_000] {
            let road = |site| format!(" / {site} {} {length}", site + 1);
            let roads: String = (1..=stops + 1).map(road).collect();
            let rule = |stop| format!(" / {} {stop}", stop + 1);
            let rules: String = (2..=stops).map(rule).collect();
            let input = format!(
                "{} {} {stops}{roads} / {}{rules}",
                stops + 2,
                stops + 1,
                stops - 1
            );
            check(Attractions, &input, &[(3 * stops - 1) * length]);
        }
    }
}

#[test]
fn names_round_trip_and_an_unknown_one_lists_them() {
    for &solver in Solver::ALL {
        assert_eq!(solver.to_string().parse::<Solver>().unwrap(), solver);
    }
    let message = "cour\x1bier".parse::<Solver>().unwrap_err().to_string();
    assert!(message.contains("courier, teleport, netsrv, attractions"));
    assert!(!message.contains('\x1b'));
}
