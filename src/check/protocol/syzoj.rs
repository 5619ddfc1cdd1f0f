//! SYZOJ and LibreOJ: the files have fixed names, stdout has a percentage, and stderr the message.

use super::reply::{CheckerReply, number, share, summary, zero_is_wrong};
use crate::check::CheckResult;
use crate::problem::Fault;

/// The names in the checker's working folder, each with the file that it stands for.
pub(super) const FILES: &[(&str, &str)] = &[
    ("input", "{input}"),
    ("answer", "{answer}"),
    ("user_out", "{output}"),
];

pub(super) fn decode(reply: &CheckerReply) -> Result<CheckResult, Fault> {
    reply.require_success()?;
    let percent = number(&String::from_utf8_lossy(reply.stdout))?;
    share(percent / 100.0, summary(reply.stderr)).map(zero_is_wrong)
}
