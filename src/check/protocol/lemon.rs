//! Lemon: the checker is told the case's points, and writes those earned and a message to files.

use super::reply::{CheckerReply, ScoreRules, number, share, summary, zero_is_wrong};
use crate::check::CheckResult;
use crate::problem::Fault;

pub(super) const ARGS: &[&str] = &[
    "{input}",
    "{output}",
    "{answer}",
    "{worth}",
    "{feedback}score",
    "{feedback}message",
];

pub(super) fn decode(reply: &CheckerReply, rules: ScoreRules) -> Result<CheckResult, Fault> {
    reply.require_success()?;
    let score = (reply.feedback)("score").ok_or_else(|| Fault::new("wrote no score"))?;
    let points = number(&String::from_utf8_lossy(&score))?.floor();
    let message = summary(&(reply.feedback)("message").unwrap_or_default());
    share(points / rules.full_score(), message).map(zero_is_wrong)
}
