//! Tests of the comparers, and what the examples among them share.

mod bulk;
mod case;
mod judges;
mod prompts;
mod properties;
mod random;
mod reports;
mod stock;
mod verdicts;

use super::{Buffers, Difference, compare};
use crate::problem::{Comparer, Side};

fn run(
    comparer: Comparer,
    expected: impl AsRef<[u8]>,
    actual: impl AsRef<[u8]>,
) -> Option<Difference> {
    let buffers = &mut Buffers::default();
    compare(
        comparer,
        false,
        &mut expected.as_ref(),
        &mut actual.as_ref(),
        buffers,
    )
    .unwrap()
}

/// The diff on one line, and what it leaves out.
fn diff(comparer: Comparer, expected: &str, actual: &str) -> [String; 2] {
    let diff = run(comparer, expected, actual).unwrap().diff.unwrap();
    let lines = diff.lines.iter().map(|line| {
        let sign = match line.side {
            Side::Both => '=',
            Side::Expected => '-',
            Side::Got => '+',
        };
        format!("{}{sign}{}", line.number, line.text)
    });
    [lines.collect::<Vec<_>>().join(" | "), diff.omitted]
}
