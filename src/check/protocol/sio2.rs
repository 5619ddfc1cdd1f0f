//! SIO2: the lines of stdout are the verdict, a message and a percentage.

use libc::SIGPIPE;

use super::quoted::{own_score, score_line};
use super::reply::{CheckerReply, is_share, number, rejection, share, summary};
use crate::check::CheckResult;
use crate::exec::Exit;
use crate::problem::{Fault, Verdict};

const OK: &str = "OK";
/// Any other word rejects too, but this is the usual one.
const WRONG: &str = "WRONG";

pub(super) const ARGS: &[&str] = &["{input}", "{output}", "{answer}"];

/// The number of the solution's processes, and for each the descriptors from it and to it.
pub(crate) fn interactor_args(processes: usize) -> Vec<String> {
    let numbers = [processes].into_iter().chain(3..3 + 2 * processes);
    numbers.map(|number| number.to_string()).collect()
}

/// An interactor says that the solution has gone by ending silently with SIGPIPE, or with
/// the status that a shell gives that.
pub(in crate::check) fn solution_left(exit: Exit, stdout: &[u8]) -> Option<CheckResult> {
    let is_sigpipe = exit == Exit::Signal(SIGPIPE) || exit == Exit::Status(128 + SIGPIPE);
    (is_sigpipe && stdout.trim_ascii().is_empty())
        .then(|| rejection("the solution ended before the dialogue did".to_owned()))
}

pub(super) fn decode(reply: &CheckerReply) -> Result<CheckResult, Fault> {
    let said = String::from_utf8_lossy(reply.stdout);
    let lines: Vec<_> = said.lines().map(str::trim).collect();
    let lines = &lines[verdict_line(&lines, reply)..];
    let line = |index: usize| lines.get(index).copied().unwrap_or("");
    let message = summary(line(1).as_bytes());
    match (reply.status, line(0)) {
        (1 | 2, _) if reply.has_crashed() => Err(Fault::new("crashed")),
        (0..=2, _) if said.trim().is_empty() => Err(Fault::new("printed no verdict")),
        (0, OK) => acceptance(lines, reply, message),
        // SIO2 takes status 1 for no error, but it does not vouch for the word either.
        (1, OK) if !reply.output.has(OK) => acceptance(lines, reply, message),
        (2, OK) if !reply.output.has(OK) => Err(Fault::new("exited with status 2")),
        (0..=2, _) => Ok(rejection(message)),
        (status, _) => Err(Fault::new(format!("exited with status {status}"))),
    }
}

/// The index of the verdict. That is the first line, unless it is plainly debug output or a
/// quotation, and a later one is plainly the checker's own verdict.
fn verdict_line(lines: &[&str], reply: &CheckerReply) -> usize {
    let count = |word| lines.iter().filter(|line| **line == word).count();
    let last = |word| lines.iter().rposition(|line| *line == word).unwrap_or(0);
    let is_own = |word| count(word) > reply.output.count(word) + reply.answer.count(word);
    let (accepts, rejects) = (count(OK) > 0, count(WRONG) > 0);
    match lines.first().copied() {
        _ if !rejects && !accepts => 0,
        Some(OK) if !rejects && count(OK) == 1 => 0,
        Some(OK) if !reply.output.has(OK) => 0,
        Some(WRONG) if !accepts || !reply.output.has(WRONG) => 0,
        _ if rejects && is_own(WRONG) => last(WRONG),
        _ if accepts && is_own(OK) => least_generous(lines).unwrap_or(last(OK)),
        // Line 2 is the message, which may quote anything.
        _ if last(WRONG) > 1 => last(WRONG),
        _ => 0,
    }
}

/// Of several lines `OK`, the one that is followed by the lowest percentage.
fn least_generous(lines: &[&str]) -> Option<usize> {
    let replies = lines.windows(3).enumerate().filter(|(_, it)| it[0] == OK);
    let shares = replies.filter_map(|(index, it)| Some((index, fraction(it[2]).ok()?)));
    Some(shares.min_by(|a, b| a.1.total_cmp(&b.1))?.0)
}

/// `lines` start with the verdict. A message that quotes several lines of the output moves
/// the percentage down.
fn acceptance(lines: &[&str], reply: &CheckerReply, message: String) -> Result<CheckResult, Fault> {
    let Some((&third, later)) = lines.get(2..).and_then(<[_]>::split_first) else {
        return Ok(CheckResult::new(Verdict::Accepted, message));
    };
    let is_quoted = || reply.output.has(&format!(" {third} "));
    let is_moved = !later.is_empty() && is_quoted();
    let later = later.iter().rev().filter(|_| is_moved);
    let score = |line: &&str| {
        let value = fraction(line).ok().filter(|&it| is_share(it))?;
        Some(score_line(line, value))
    };
    let scores: Vec<_> = [&third]
        .into_iter()
        .chain(later)
        .filter_map(score)
        .collect();
    match own_score(&scores, &reply.output) {
        Some(score) => share(score.value, message),
        None if third.is_empty() || is_quoted() => Ok(CheckResult::new(Verdict::Accepted, message)),
        None => share(fraction(third)?, message),
    }
}

/// A percentage such as `40` or `200/3`, as a share of 1.
fn fraction(percent: &str) -> Result<f64, Fault> {
    let (above, below) = percent.split_once('/').unwrap_or((percent, "1"));
    Ok(number(above)? / number(below)? / 100.0)
}
