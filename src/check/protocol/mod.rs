//! The protocols of checkers and interactors, one file each.

mod cms;
mod dmoj;
#[cfg(any(test, fuzzing))]
mod fuzz;
mod hustoj;
mod kattis;
mod lemon;
mod peg;
mod quoted;
mod reply;
pub(crate) mod sio2;
mod syzoj;
mod testlib;
#[cfg(test)]
mod tests;
mod uoj;

#[cfg(any(test, fuzzing))]
pub(crate) use fuzz::assert_sane;
pub(super) use quoted::Quotable;
pub(super) use reply::{CheckerFiles, CheckerReply, ScoreRules};
#[cfg(test)]
pub(crate) use tests::decode_printed;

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
