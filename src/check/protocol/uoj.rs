//! UOJ: the first word on stderr is the verdict. Its testlib exits with 0 after `points F`.

use super::reply::{CheckerReply, number, rejection, share, summary, zero_is_wrong};
use crate::check::CheckResult;
use crate::problem::{Fault, Verdict};

pub(super) const ARGS: &[&str] = &["{input}", "{output}", "{answer}"];

pub(super) fn decode(reply: &CheckerReply) -> Result<CheckResult, Fault> {
    let (said, message) = (String::from_utf8_lossy(reply.stderr), summary(reply.stderr));
    let mut words = said.split_whitespace();
    match words.next() {
        Some("ok") => Ok(CheckResult::new(Verdict::Accepted, message)),
        Some("points") => share(number(words.next().unwrap_or(""))?, message).map(zero_is_wrong),
        Some("FAIL") => Err(Fault::new("reported a fault on the jury's side")),
        Some(word) if word != "wrong" && reply.has_crashed() => Err(Fault::new("crashed")),
        Some(_) => Ok(rejection(message)),
        None => Err(Fault::new("printed no verdict")),
    }
}
