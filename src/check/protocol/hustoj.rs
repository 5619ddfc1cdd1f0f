//! HUSTOJ, and QDUOJ with other arguments: status 0 accepts, and any other rejects.

use super::reply::{CheckerReply, rejection};
use crate::check::CheckResult;
use crate::problem::{Fault, Verdict};

pub(super) const ARGS: &[&str] = &["{input}", "{answer}", "{output}"];

pub(super) fn decode(reply: &CheckerReply) -> Result<CheckResult, Fault> {
    match reply.status {
        0 => Ok(CheckResult::new(Verdict::Accepted, reply.remarks())),
        _ if reply.has_crashed() => Err(Fault::new("crashed")),
        _ => Ok(rejection(reply.remarks())),
    }
}
