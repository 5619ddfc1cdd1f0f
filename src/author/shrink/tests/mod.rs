//! The shrinker on formats of many kinds, with oracles that run no program.

mod structure;

use chacha20::ChaCha8Rng;
use chacha20::rand_core::{Rng, SeedableRng};

use super::{Oracle, shrink};

type Predicate<'a> = &'a dyn Fn(&str) -> bool;

struct PredicateOracle<'a> {
    fails: Predicate<'a>,
    is_valid: Option<Predicate<'a>>,
    best: String,
}

impl Oracle for PredicateOracle<'_> {
    fn first_failing(&mut self, candidates: &[Vec<u8>]) -> Option<usize> {
        let text = |index: usize| str::from_utf8(&candidates[index]).unwrap();
        let first = (0..candidates.len()).find(|&index| {
            self.is_valid.is_none_or(|is_valid| is_valid(text(index))) && (self.fails)(text(index))
        })?;
        self.best = text(first).to_owned();
        Some(first)
    }

    fn is_spent(&self) -> bool {
        false
    }

    fn validates(&self) -> bool {
        self.is_valid.is_some()
    }
}

struct InputRng(ChaCha8Rng);

impl InputRng {
    fn range(&mut self, low: usize, high: usize) -> usize {
        low + self.0.next_u32() as usize % (high - low + 1)
    }

    fn list(&mut self, length: usize, high: usize) -> String {
        let items = (0..length).map(|_| self.range(1, high).to_string());
        items.collect::<Vec<_>>().join(" ")
    }
}

/// Shrinks the first failing input of size 30.
fn shrunk(
    generate: impl Fn(&mut InputRng, usize) -> String,
    is_valid: Option<Predicate>,
    fails: Predicate,
) -> String {
    shrunk_from(1, 30, &generate, is_valid, fails)
}

/// Shrinks the first failing input of `size`, with samples of the sizes up to 20.
fn shrunk_from(
    seed: u64,
    size: usize,
    generate: &dyn Fn(&mut InputRng, usize) -> String,
    is_valid: Option<Predicate>,
    fails: Predicate,
) -> String {
    let mut rng = InputRng(ChaCha8Rng::seed_from_u64(seed));
    let sample = |size| generate(&mut rng, size).into_bytes();
    let samples: Vec<_> = (1..=20).map(sample).collect();
    let mut inputs = (0..1000).map(|_| generate(&mut rng, size));
    let input = inputs.find(|input| fails(input)).unwrap();
    let mut oracle = PredicateOracle {
        fails,
        is_valid,
        best: input.clone(),
    };
    shrink(input.as_bytes(), &samples, &mut oracle);
    oracle.best
}

fn rows(text: &str) -> Vec<Vec<usize>> {
    let row = |line: &str| line.split_whitespace().flat_map(str::parse).collect();
    text.lines().map(row).collect()
}

#[test]
fn parallel_arrays_in_several_tests_lose_the_same_items() {
    let generate = |rng: &mut InputRng, size| {
        let tests = rng.range(1, 4);
        let test = |_| {
            let n = rng.range(1, size);
            format!("{n}\n{}\n{}\n", rng.list(n, 900), rng.list(n, 900))
        };
        format!("{tests}\n{}", (0..tests).map(test).collect::<String>())
    };
    let fails = |text: &str| {
        let has_pair = |test: &[Vec<usize>]| {
            let mut pairs = test[1].iter().zip(&test[2]);
            pairs.any(|(&a, &b)| a >= 700 && b >= 800)
        };
        rows(text)[1..].chunks(3).any(has_pair)
    };
    assert_eq!(shrunk(generate, None, &fails), "1\n1\n700\n800\n");
}

#[test]
fn a_grid_loses_rows_and_columns() {
    let generate = |rng: &mut InputRng, size| {
        let (height, width) = (rng.range(1, size), rng.range(1, size));
        let mut text = format!("{height} {width}\n");
        for _ in 0..height {
            text.extend((0..width).map(|_| ['.', '#'][rng.range(0, 1)]));
            text.push('\n');
        }
        text
    };
    let fails = |text: &str| text.contains("#.#");
    assert_eq!(shrunk(generate, None, &fails), "1 3\n#.#\n");
}

#[test]
fn a_tree_stays_a_tree() {
    let generate = |rng: &mut InputRng, size: usize| {
        let edges = (2..=size + 1).map(|child| format!("{} {child}\n", rng.range(1, child - 1)));
        format!("{}\n{}", size + 1, edges.collect::<String>())
    };
    let has_fork = |text: &str| {
        let ends = rows(text)[1..].concat();
        let degree = |vertex| ends.iter().filter(|&end| end == vertex).count();
        ends.iter().any(|vertex| degree(vertex) >= 3)
    };
    let star = rows(&shrunk(generate, None, &has_fork));
    let mut ends = star[1..].concat();
    ends.sort_unstable();
    ends.dedup();
    assert_eq!((star[0][0], star.len(), ends), (4, 4, vec![1, 2, 3, 4]));
}

#[test]
fn a_permutation_stays_a_permutation() {
    let generate = |rng: &mut InputRng, size: usize| {
        let mut items = Vec::new();
        for item in 1..=size {
            items.insert(rng.range(0, item - 1), item.to_string());
        }
        format!("{size}\n{}\n", items.join(" "))
    };
    let falls_twice = |text: &str| {
        let falls = |three: &[usize]| three[0] > three[1] && three[1] > three[2];
        rows(text)[1].windows(3).any(falls)
    };
    assert_eq!(shrunk(generate, None, &falls_twice), "3\n3 2 1\n");
}

#[test]
fn queries_keep_their_keywords_and_their_arguments() {
    let generate = |rng: &mut InputRng, size| {
        let query = |_| match rng.range(0, 1) {
            0 => format!("add {}\n", rng.list(2, 500)),
            _ => "print\n".to_owned(),
        };
        format!("{size}\n{}", (0..size).map(query).collect::<String>())
    };
    let fails = |text: &str| text.contains("\np") && text.contains("\na");
    let text = shrunk(generate, None, &fails);
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort();
    assert_eq!(lines, ["2", "add 1 1", "print"]);
}

#[test]
fn without_a_layout_the_validator_finds_the_counts() {
    // Tests run until three last lines, which no layout describes.
    let generate = |rng: &mut InputRng, size| {
        let tests = rng.range(2, 5);
        let test = |_| {
            let n = rng.range(1, size);
            format!("{n}\n{}\n", rng.list(n, 99))
        };
        (0..tests).map(test).collect::<String>() + "0\n0\n0\n"
    };
    let is_valid = |text: &str| {
        let rows = rows(text);
        let (body, end) = rows.split_at(rows.len().saturating_sub(3));
        let (tests, rest) = body.as_chunks::<2>();
        let is_counted = |[n, items]: &[Vec<usize>; 2]| *n == [items.len()] && n[0] > 0;
        rest.is_empty() && end == [[0]; 3] && tests.iter().all(is_counted)
    };
    let fails = |text: &str| rows(text).concat().iter().any(|&item| item >= 90);
    assert_eq!(
        shrunk(generate, Some(&is_valid), &fails),
        "1\n90\n0\n0\n0\n"
    );
}

#[test]
fn spacing_is_kept_where_the_failure_rests_on_it() {
    let generate = |rng: &mut InputRng, size| format!("{}\nx  y\n", rng.list(size, 9));
    let fails = |text: &str| text.contains("x  y");
    assert_eq!(shrunk(generate, None, &fails), "x  y\n");
}

#[test]
fn the_most_extreme_numbers_are_lowered_without_overflow() {
    let generate = |_: &mut InputRng, _| format!("{} {}\n", i64::MIN, i64::MAX);
    let fails = |text: &str| text.starts_with('-') && text.len() > 6;
    assert_eq!(shrunk(generate, None, &fails).len(), 7);
}

#[test]
fn a_large_input_is_read_by_the_layout_of_small_ones() {
    let generate = |rng: &mut InputRng, size: usize| {
        let lines = if size < 30 { size } else { 20_000 };
        let pairs = (0..lines).map(|_| rng.list(2, 1_000_000) + "\n");
        format!("{lines}\n{}", pairs.collect::<String>())
    };
    let fails = |text: &str| text.contains(" 9999");
    assert_eq!(shrunk(generate, None, &fails).lines().next(), Some("1"));
}
