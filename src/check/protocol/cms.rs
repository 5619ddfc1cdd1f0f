//! CMS: stdout has a score from 0 to 1, and stderr the message.

use super::reply::{CheckerFiles, CheckerReply, Invocation, number, share, summary, zero_is_wrong};
use crate::check::CheckResult;
use crate::problem::Fault;

pub(super) fn checker(files: &CheckerFiles) -> Invocation<'_> {
    Invocation::new([&files.input, &files.answer, &files.output], None)
}

pub(super) fn decode(reply: &CheckerReply) -> Result<CheckResult, Fault> {
    if reply.status != 0 {
        return Err(Fault::new(format!("exited with status {}", reply.status)));
    }
    let message = match summary(reply.stderr) {
        stock if stock == "translate:success" => "the output is right".to_owned(),
        stock if stock == "translate:partial" => "the output is partly right".to_owned(),
        stock if stock == "translate:wrong" => "the output is wrong".to_owned(),
        own => own,
    };
    let said = String::from_utf8_lossy(reply.stdout);
    let fraction = number(said.lines().next().unwrap_or(""))?;
    share(fraction, message).map(zero_is_wrong)
}
