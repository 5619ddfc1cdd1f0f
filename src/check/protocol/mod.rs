//! The protocols of checkers and interactors, one file each.

mod cms;
mod dmoj;
mod hustoj;
mod kattis;
mod lemon;
mod peg;
mod quoted;
mod reply;
pub(crate) mod sio2;
mod syzoj;
mod testlib;
mod uoj;

pub(super) use quoted::Quotable;
pub(super) use reply::{CheckerFiles, CheckerReply, ScoreRules};

use super::CheckResult;
use crate::problem::{Fault, Protocol};

/// The arguments of a checker, or of an interactor on the standard streams, with the placeholders
/// of [`CheckerFiles::fill_in`].
pub(crate) fn args(protocol: Protocol) -> &'static [&'static str] {
    match protocol {
        Protocol::Testlib => testlib::ARGS,
        Protocol::Kattis => kattis::ARGS,
        Protocol::Cms => cms::ARGS,
        Protocol::Sio2 => sio2::ARGS,
        Protocol::Dmoj | Protocol::Coci => dmoj::ARGS,
        Protocol::Peg => peg::ARGS,
        Protocol::Hustoj => hustoj::ARGS,
        Protocol::Lemon => lemon::ARGS,
        Protocol::Syzoj => &[],
        Protocol::Uoj => uoj::ARGS,
    }
}

/// The names under which a checker finds files in its working folder, each with a placeholder.
pub(crate) fn named_files(protocol: Protocol) -> &'static [(&'static str, &'static str)] {
    match protocol {
        Protocol::Syzoj => syzoj::FILES,
        _ => &[],
    }
}

/// The error's cause completes "the checker ...".
pub(super) fn decode(
    protocol: Protocol,
    reply: &CheckerReply,
    rules: ScoreRules,
) -> Result<CheckResult, Fault> {
    match protocol {
        Protocol::Testlib => testlib::decode(reply, rules),
        Protocol::Kattis => kattis::decode(reply, rules),
        Protocol::Cms => cms::decode(reply),
        Protocol::Sio2 => sio2::decode(reply),
        Protocol::Dmoj => dmoj::decode(reply),
        Protocol::Coci => dmoj::decode_coci(reply, rules),
        Protocol::Peg => peg::decode(reply),
        Protocol::Hustoj => hustoj::decode(reply),
        Protocol::Lemon => lemon::decode(reply, rules),
        Protocol::Syzoj => syzoj::decode(reply),
        Protocol::Uoj => uoj::decode(reply),
    }
}

/// Whatever a jury program says is an error or a result that holds together. The first
/// byte picks its exit status and its files.
#[cfg(any(test, fuzzing))]
pub(crate) fn assert_sane(data: &[u8]) {
    use crate::problem::{PointScale, Verdict};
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

/// [`decode`] for a program that has `said` the same on both streams and in a file `score`.
#[cfg(test)]
pub(crate) fn decode_printed(
    protocol: Protocol,
    status: i32,
    said: &str,
    output: &str,
    points: crate::problem::PointScale,
    worth: Option<f64>,
) -> Result<CheckResult, Fault> {
    let output = || output.into();
    let reply = CheckerReply {
        output: Quotable::new(&output),
        answer: Quotable::new(&Vec::new),
        status,
        stdout: said.as_bytes(),
        stderr: said.as_bytes(),
        feedback: &|name| (name == "score").then(|| said.into()),
    };
    let rules = ScoreRules {
        points,
        worth,
        ..ScoreRules::default()
    };
    decode(protocol, &reply, rules)
}

#[cfg(test)]
mod tests;
