//! A comparer's verdict alone, on text that is in memory.

use assize_fast::compare::stock::StockWalk;
use assize_fast::compare::{Buffers, ComparerRules, prompts};

use super::judges;
use crate::problem::Comparer;

pub(super) fn accepts(
    comparer: Comparer,
    ignore_case: bool,
    mut expected: &[u8],
    mut actual: &[u8],
    buffers: &mut Buffers,
) -> bool {
    let rules = ComparerRules::of(comparer, ignore_case);
    if let Comparer::Judge(comparer) = comparer {
        let found = judges::compare(comparer, rules, &mut expected, &mut actual, buffers);
        return matches!(found, Ok(None));
    }
    if comparer == Comparer::Prompts {
        return prompts::accepts(rules.case, expected, actual);
    }
    let mut walk = buffers.walk(rules, &mut expected, &mut actual);
    match comparer {
        Comparer::Stock(checker) => StockWalk::new(checker, &mut walk).run().is_ok(),
        _ => walk.run().is_none(),
    }
}
