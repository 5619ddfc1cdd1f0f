//! The fuzz target for the replies of checkers.

use super::{CheckerReply, Quotable, ScoreRules, decode};
use crate::problem::{PointScale, Protocol, Verdict};

/// Whatever a jury program says is an error or a result that holds together. The first
/// byte picks its exit status and its files.
pub(crate) fn assert_sane(data: &[u8]) {
    use Protocol::*;

    let Some((&choice, said)) = data.split_first() else {
        return;
    };
    let bit = |number: u8| choice >> number & 1 == 1;
    let feedback = |name: &str| {
        let is_left_out =
            (name == "score.txt" && !bit(3)) || (name == "score_multiplier.txt" && !bit(4));
        (!is_left_out).then(|| said.to_vec())
    };
    let output = || if bit(7) { said.to_vec() } else { Vec::new() };
    let reply = CheckerReply {
        output: Quotable::new(&output),
        answer: Quotable::new(&Vec::new),
        status: [0, 1, 2, 3, 7, 8, 42, 43][usize::from(choice % 8)],
        stdout: said,
        stderr: said,
        feedback: &feedback,
    };
    let rules = ScoreRules {
        points: match bit(5) {
            true => PointScale::Percent,
            false => PointScale::Absolute,
        },
        worth: bit(6).then_some(20.0),
        ..ScoreRules::default()
    };
    for protocol in [
        Testlib, Kattis, Cms, Sio2, Dmoj, Coci, Peg, Hustoj, Lemon, Syzoj, Uoj,
    ] {
        let Ok(result) = decode(protocol, &reply, rules) else {
            continue;
        };
        let fraction = result.fraction.unwrap_or(1.0);
        assert!((0.0..=1.0).contains(&fraction) && result.points.is_none_or(f64::is_finite));
        assert_eq!(result.verdict == Verdict::Partial, fraction < 1.0);
        assert!(!result.message.contains(char::is_control));
    }
}
