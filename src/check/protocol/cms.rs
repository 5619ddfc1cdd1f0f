//! CMS: stdout has a score from 0 to 1, and stderr the message.

use super::quoted::{own_score, score_line};
use super::reply::{CheckerReply, is_share, number, share, summary, zero_is_wrong};
use crate::check::CheckResult;
use crate::problem::Fault;

pub(super) const ARGS: &[&str] = &["{input}", "{answer}", "{output}"];

pub(super) fn decode(reply: &CheckerReply) -> Result<CheckResult, Fault> {
    reply.require_success()?;
    let remarks = String::from_utf8_lossy(reply.stderr);
    let message = match remarks.trim_end().lines().next_back().map(str::trim) {
        Some("translate:success") => "the output is right".to_owned(),
        Some("translate:partial") => "the output is partly right".to_owned(),
        Some("translate:wrong") => "the output is wrong".to_owned(),
        _ => summary(reply.stderr),
    };
    let said = String::from_utf8_lossy(reply.stdout);
    let mut lines = said.lines().map(str::trim);
    let first = lines.next().unwrap_or("");
    let score = |line: &str| {
        let value = line.parse().ok().filter(|&it| is_share(it))?;
        Some(score_line(line, value))
    };
    // The score belongs on the first line. After debug output, it is the last that is printed.
    let likeliest_first = [first].into_iter().chain(lines.rev());
    let scores: Vec<_> = likeliest_first.filter_map(score).collect();
    let fraction =
        own_score(&scores, &reply.output).map_or_else(|| number(first), |it| Ok(it.value));
    share(fraction?, message).map(zero_is_wrong)
}
