//! DMOJ's own protocol and COCI's: the exit status is the verdict.

use super::reply::{CheckerReply, ScoreRules, number, rejection, share, summary, zero_is_wrong};
use super::testlib;
use crate::check::CheckResult;
use crate::problem::{Fault, Verdict};

pub(super) const ARGS: &[&str] = &["{input}", "{output}", "{answer}"];

/// Status 0 accepts, and 1 rejects.
pub(super) fn decode(reply: &CheckerReply) -> Result<CheckResult, Fault> {
    match reply.status {
        0 => Ok(CheckResult::new(Verdict::Accepted, reply.remarks())),
        1 if reply.has_crashed() => Err(Fault::new("crashed")),
        1 => Ok(rejection(reply.remarks())),
        status => Err(Fault::new(format!("exited with status {status}"))),
    }
}

/// As testlib, but status 7 comes with a line `partial A/B`.
pub(super) fn decode_coci(reply: &CheckerReply, rules: ScoreRules) -> Result<CheckResult, Fault> {
    if reply.status != 7 {
        return testlib::decode(reply, rules);
    }
    let said = String::from_utf8_lossy(reply.stderr);
    let stated = said
        .lines()
        .filter_map(|line| line.strip_prefix("partial ")?.split_once('/'));
    let shares =
        stated.filter_map(|(above, below)| Some(number(above).ok()? / number(below).ok()?));
    // Of several, all but one are quoted from the solution.
    let lowest = shares.reduce(f64::min);
    let missing = || Fault::new("exited with status 7, but printed no `partial A/B`");
    share(lowest.ok_or_else(missing)?, summary(reply.stderr)).map(zero_is_wrong)
}
