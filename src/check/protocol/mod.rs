//! The protocols of checkers and interactors, one file each.

mod cms;
mod kattis;
mod quoted;
mod reply;
mod sio2;
mod testlib;

pub(super) use quoted::Quotable;
pub(super) use reply::{CheckerFiles, CheckerReply, Invocation, ScoreRules};

use super::CheckResult;
use crate::exec::Exit;
use crate::problem::{Fault, InteractorProtocol, Protocol};

pub(super) fn checker(protocol: Protocol, files: &CheckerFiles) -> Invocation<'_> {
    match protocol {
        Protocol::Testlib => testlib::invocation(files),
        Protocol::Kattis => kattis::checker(files),
        Protocol::Cms => cms::checker(files),
        Protocol::Sio2 => sio2::checker(files),
    }
}

pub(super) fn interactor<'a>(
    protocol: &InteractorProtocol,
    files: &'a CheckerFiles,
) -> Invocation<'a> {
    match protocol {
        InteractorProtocol::Testlib { .. } => testlib::invocation(files),
        InteractorProtocol::Kattis => kattis::interactor(files),
        InteractorProtocol::Sio2 => sio2::interactor(files),
    }
}

/// The rejection of a solution that ended early, where the way an interactor ended says that.
pub(super) fn solution_left(
    protocol: &InteractorProtocol,
    exit: Exit,
    stdout: &[u8],
) -> Option<CheckResult> {
    match protocol {
        InteractorProtocol::Sio2 => sio2::solution_left(exit, stdout),
        InteractorProtocol::Testlib { .. } | InteractorProtocol::Kattis => None,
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
    }
}

/// Whatever a jury program says is an error or a result that holds together. The first
/// byte picks its exit status and its files.
#[cfg(any(test, fuzzing))]
pub(crate) fn assert_sane(data: &[u8]) {
    use crate::problem::{PointScale, Verdict};
    use Protocol::{Cms, Kattis, Sio2, Testlib};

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
    for protocol in [Testlib, Kattis, Cms, Sio2] {
        let Ok(result) = decode(protocol, &reply, rules) else {
            continue;
        };
        let fraction = result.fraction.unwrap_or(1.0);
        assert!((0.0..=1.0).contains(&fraction) && result.points.is_none_or(f64::is_finite));
        assert_eq!(result.verdict == Verdict::Partial, fraction < 1.0);
        assert!(!result.message.contains(char::is_control));
    }
}

#[cfg(test)]
mod tests;
