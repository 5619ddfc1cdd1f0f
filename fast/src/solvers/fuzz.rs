//! Fuzz targets for the scanner and the solvers.

use std::io::Read;

use super::Solver;
use super::scanner::model::{model, scan};
use crate::simd::Simd;

/// Every decoder reads what the model reads, wherever the input is cut in two.
pub fn scanner(data: &[u8]) {
    let Some((&cut, text)) = data.split_first() else {
        return;
    };
    let expected = model(text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text));
    let (first, rest) = text.split_at(text.len().min(cut.into()));
    for simd in Simd::supported() {
        assert_eq!(scan(&mut first.chain(rest), simd), expected, "{simd:?}");
    }
}

/// No input panics, every processor gives the same outcome, and a valid input has an answer.
pub fn solvers(data: &[u8]) {
    let Some((&choice, text)) = data.split_first() else {
        return;
    };
    let solver = Solver::ALL[usize::from(choice) % Solver::ALL.len()];
    let outcome = |simd| {
        let answers = solver.answers(&mut { text }, simd);
        answers.map_err(|error| error.to_string())
    };
    let outcomes: Vec<_> = Simd::supported().map(outcome).collect();
    let all_agree = outcomes.iter().all(|outcome| *outcome == outcomes[0]);
    assert!(all_agree, "{outcomes:?}");
    let is_answered_or_invalid = outcomes[0].is_ok() || solver.validate(text).is_err();
    assert!(is_answered_or_invalid, "{outcomes:?}");
}
