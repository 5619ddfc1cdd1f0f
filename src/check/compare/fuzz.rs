//! The fuzz target for the comparers.

use assize_fast::compare::stock::StockChecker;
use assize_fast::simd::Simd;

use super::{Buffers, compare, model};
use crate::problem::{Comparer, KattisFlags};

/// Two bytes pick the comparer and the size of reads. The rest is cut at `|` into a part
/// that both outputs start with, and the end of each.
pub(crate) fn comparers(data: &[u8]) {
    let &[choice, read_size, ref rest @ ..] = data else {
        return;
    };
    let mut parts = rest.splitn(3, |&byte| byte == b'|');
    let common = parts.next().unwrap_or_default();
    let [expected, actual] = [(); 2].map(|()| [common, parts.next().unwrap_or_default()].concat());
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
    for difference in difference.into_iter().chain(of_stock) {
        let lines = difference.diff.iter().flat_map(|diff| &diff.lines);
        let lines = lines.map(|line| &line.text);
        for text in lines.chain([&difference.message]) {
            assert!(text.len() < 2000 && !text.contains(char::is_control));
        }
    }
}
