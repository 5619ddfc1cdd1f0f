//! PEG: as DMOJ, unless two lines of stdout in a row are the points and their maximum.

use super::dmoj;
use super::reply::{CheckerReply, number, share};
use crate::check::CheckResult;
use crate::problem::Fault;

pub(super) const ARGS: &[&str] = &["{answer}", "{output}", "{input}"];

pub(super) fn decode(reply: &CheckerReply) -> Result<CheckResult, Fault> {
    let by_status = dmoj::decode(reply)?;
    let said = String::from_utf8_lossy(reply.stdout);
    let numbers: Vec<_> = said.lines().map(|line| number(line).ok()).collect();
    let mut shares = numbers.windows(2).filter_map(|it| Some(it[0]? / it[1]?));
    match shares.find(|&it| it > 0.0 && it.is_finite()) {
        Some(fraction) => share(fraction, reply.remarks()),
        None => Ok(by_status),
    }
}
