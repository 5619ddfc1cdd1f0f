//! The fuzz targets for the comparers.

use assize_fast::compare::stock::StockChecker;
use assize_fast::simd::Simd;

use super::{Buffers, Difference, compare, model, verdict};
use crate::problem::{Comparer, JudgeComparer, KattisFlags};

/// `data` is cut at `|` into a part that both outputs start with, and the end of each.
fn outputs(data: &[u8]) -> [Vec<u8>; 2] {
    let mut parts = data.splitn(3, |&byte| byte == b'|');
    let common = parts.next().unwrap_or_default();
    [(); 2].map(|()| [common, parts.next().unwrap_or_default()].concat())
}

fn assert_printable(difference: &Difference) {
    let lines = difference.diff.iter().flat_map(|diff| &diff.lines);
    for text in lines.map(|line| &line.text).chain([&difference.message]) {
        assert!(text.len() < 2000 && !text.contains(char::is_control));
    }
}

/// The comparers that have a model, and testlib's. Two bytes pick one and the size of reads.
pub(crate) fn comparers(data: &[u8]) {
    let &[choice, read_size, ref rest @ ..] = data else {
        return;
    };
    let [expected, actual] = outputs(rest);
    let bit = |number: u8| choice >> number & 1 == 1;
    let comparer = match choice % 8 {
        0 => Comparer::Tokens,
        1 => Comparer::Lines,
        2 => Comparer::Exact,
        3 => Comparer::LineTokens,
        4 | 5 => Comparer::Float([0.0, 1e-9, 1e-6, 0.25][usize::from(choice >> 3) % 4]),
        _ => Comparer::Kattis(KattisFlags {
            case_sensitive: bit(3),
            space_change_sensitive: bit(4),
            absolute_tolerance: bit(5).then_some(1e-6),
            relative_tolerance: bit(6).then_some(0.25),
        }),
    };
    let mut buffers = Buffers::new(usize::from(read_size) + 1, Simd::best());
    let ignore_case = bit(7) && comparer != Comparer::Exact;
    let mut run = |it| {
        compare(
            it,
            ignore_case,
            &mut &expected[..],
            &mut &actual[..],
            &mut buffers,
        )
    };
    let difference = run(comparer).expect("memory can be read");
    let is_right = match ignore_case {
        true => model::accepts(comparer, &model::folded(&expected), &model::folded(&actual)),
        false => model::accepts(comparer, &expected, &actual),
    };
    assert_eq!(difference.is_none(), is_right, "{comparer:?}");
    let stock = &StockChecker::ALL[usize::from(choice) % StockChecker::ALL.len()];
    let of_stock = run(Comparer::Stock(stock)).unwrap_or(None);
    difference
        .iter()
        .chain(&of_stock)
        .for_each(assert_printable);
}

/// The comparers of other judges, and `prompts`. Their two ways to a verdict must agree, whatever
/// the size of reads. Two bytes pick one and that size.
pub(crate) fn judges(data: &[u8]) {
    use JudgeComparer::*;
    let &[choice, read_size, ref rest @ ..] = data else {
        return;
    };
    let [expected, actual] = outputs(rest);
    let bit = |number: u8| choice >> number & 1 == 1;
    let of_judges = [
        Tps,
        HydroStrict,
        Standard,
        Floats {
            absolute: bit(4).then_some(1e-6),
            relative: bit(5).then_some(0.25),
        },
        Identical,
        Rstripped {
            skips_empty_lines: bit(4),
        },
        LineCount,
        LineMatches {
            weights: &[1.0, 3.0],
            needs_every_line: bit(4),
        },
        Sorted { by_lines: bit(4) },
        Easy,
    ];
    let comparer = match of_judges.get(usize::from(choice % 16)) {
        Some(&own) => Comparer::Judge(own),
        None if bit(0) => Comparer::WhiteDiff,
        None => Comparer::Prompts,
    };
    let buffers = &mut Buffers::new(usize::from(read_size) + 1, Simd::best());
    let found = compare(
        comparer,
        bit(7),
        &mut &expected[..],
        &mut &actual[..],
        buffers,
    );
    let buffers = &mut Buffers::default();
    let is_right = verdict::accepts(comparer, bit(7), &expected, &actual, buffers);
    assert_eq!(matches!(found, Ok(None)), is_right, "{comparer}");
    if let Ok(Some(difference)) = found {
        assert!((0.0..1.0).contains(&difference.share), "{comparer}");
        assert_printable(&difference);
    }
}
