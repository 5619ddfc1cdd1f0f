//! Seeded inputs for Spock's way back.

use crate::solvers::generator::{Edge, Generator, SeededRng};
use crate::solvers::lines::LineWriter;

pub const GENERATOR: Generator = Generator {
    random,
    shapes: &[
        ("busy", busy),
        ("blocked", blocked),
        ("complete", complete),
        ("path", path),
        ("sparse", sparse),
    ],
};

const SHIPS: u64 = 1_000;

fn random(rng: &mut SeededRng, size: u64, output: &mut LineWriter) {
    let sets = rng.range(1..=1 + size / 8);
    output.write(&[sets]);
    for _ in 0..sets {
        let reached = rng.range(2 + size / 4..=2 + size * size / 30 + size / 3);
        let ships = reached + u64::from(rng.one_in(5));
        let count = rng.range(0..=reached * (2 + size / 20));
        let mut links = rng.graph(0..=reached - 1, count, 0..=3 + size / 4);
        // Long jumps carry the arrivals, and the busy seconds around them, past 32 bits.
        let long_jump = rng.pick(&[0, 0, 0, 3_000_000_000]);
        for link in &mut links {
            link[2] += long_jump;
        }
        let start = rng.range(0..=reached - 1);
        write_links(output, ships, start, &links);
        for _ in 0..ships {
            let first = long_jump * rng.range(1..=2) + rng.range(0..=3);
            let count = rng.range(0..=2 + size);
            write_busy(output, count, first, || rng.pick(&[0, 1, 1, 1, 1, 2, 3]));
        }
    }
}

/// Every ship is busy for 10,000 seconds in short spells, all through the time of the journey.
fn busy(rng: &mut SeededRng, output: &mut LineWriter) {
    output.write(&[1]);
    write_band(rng, output, 5, 150);
    for _ in 0..SHIPS {
        write_busy(output, 10_000, 0, || 1 + u64::from(rng.one_in(8)));
    }
}

/// Every ship is busy for 10,000 seconds on end, the even ones from the start and the odd ones
/// later, so that a quarter of all jumps end in a long wait.
fn blocked(rng: &mut SeededRng, output: &mut LineWriter) {
    output.write(&[1]);
    let links = rng.graph(0..=SHIPS - 1, 50_000, 1..=1_000);
    write_links(output, SHIPS, 1, &links);
    for ship in 0..SHIPS {
        write_busy(output, 10_000, ship % 2 * 20_000 + rng.range(0..=1), || 1);
    }
}

/// Three sets in which every two ships are linked, and ship 0 is the farthest.
fn complete(rng: &mut SeededRng, output: &mut LineWriter) {
    output.write(&[3]);
    let ships: Vec<_> = (0..SHIPS).collect();
    for _ in 0..3 {
        let mut links = rng.band(&ships, ships.len(), 1..=100_000);
        for link in links.iter_mut().filter(|link| link[0] == 0) {
            link[2] += 100_000;
        }
        write_links(output, SHIPS, rng.range(1..=SHIPS - 1), &links);
        for _ in 0..SHIPS {
            write_busy(output, 50, rng.range(0..=1_000), || rng.range(1..=2));
        }
    }
}

/// Ten lines of ships with jumps of up to 10^15 seconds, and a wait at the end of each jump.
fn path(rng: &mut SeededRng, output: &mut LineWriter) {
    output.write(&[10]);
    for _ in 0..10 {
        let mut links = Vec::new();
        let mut spells = vec![(0, 0)];
        let mut second = 0;
        for ship in (1..SHIPS).rev() {
            let (time, wait) = (rng.range(1..=10_u64.pow(15)), rng.range(0..=20));
            links.push([ship, ship - 1, time]);
            spells.push((second + time, wait));
            second += time + wait;
        }
        rng.shuffle(&mut links);
        write_links(output, SHIPS, SHIPS - 1, &links);
        for &(first, count) in spells.iter().rev() {
            write_busy(output, count, first, || 1);
        }
    }
}

/// 100 sets of 1,000 ships with few links and few busy seconds.
fn sparse(rng: &mut SeededRng, output: &mut LineWriter) {
    output.write(&[100]);
    for _ in 0..100 {
        write_band(rng, output, 3, 4);
        for _ in 0..SHIPS {
            write_busy(output, 20, rng.range(0..=700), || rng.range(1..=2));
        }
    }
}

/// Links each ship of a shuffled line to its neighbours, with the start and ship 0 at the ends.
fn write_band(rng: &mut SeededRng, output: &mut LineWriter, reach: usize, longest: u64) {
    let mut line = rng.shuffled(1..=SHIPS - 1);
    line.push(0);
    write_links(output, SHIPS, line[0], &rng.band(&line, reach, 1..=longest));
}

fn write_links(output: &mut LineWriter, ships: u64, start: u64, links: &[Edge]) {
    output.write(&[ships, links.len() as u64, start]);
    output.write_rows(links);
}

fn write_busy(output: &mut LineWriter, count: u64, first: u64, mut gap: impl FnMut() -> u64) {
    let mut line = vec![count];
    let mut second = first;
    for _ in 0..count {
        line.push(second);
        second += gap();
    }
    output.write(&line);
}
