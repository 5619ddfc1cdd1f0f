//! SIO2: the lines of stdout are the verdict, a message and a percentage.

use std::path::Path;

use libc::SIGPIPE;

use super::reply::{CheckerFiles, CheckerReply, Invocation, number, rejection, share, summary};
use crate::check::CheckResult;
use crate::exec::Exit;
use crate::problem::{Fault, Verdict};

pub(super) fn checker(files: &CheckerFiles) -> Invocation<'_> {
    Invocation::new([&files.input, &files.output, &files.answer], None)
}

/// Its arguments are the number of the solution's copies, and the descriptors from it and to it.
pub(super) fn interactor(files: &CheckerFiles) -> Invocation<'_> {
    Invocation {
        // Its number among the copies.
        solution_args: &["0"],
        ..Invocation::new(["1", "3", "4"].map(Path::new), Some(&files.input))
    }
}

/// An interactor says that the solution has gone by ending silently with SIGPIPE, or with
/// the status that a shell gives that.
pub(super) fn solution_left(exit: Exit, stdout: &[u8]) -> Option<CheckResult> {
    let is_sigpipe = exit == Exit::Signal(SIGPIPE) || exit == Exit::Status(128 + SIGPIPE);
    (is_sigpipe && stdout.trim_ascii().is_empty())
        .then(|| rejection("the solution ended before the dialogue did".to_owned()))
}

pub(super) fn decode(reply: &CheckerReply) -> Result<CheckResult, Fault> {
    let said = String::from_utf8_lossy(reply.stdout);
    let mut lines = said.lines().map(str::trim);
    let (verdict, comment) = (lines.next().unwrap_or(""), lines.next().unwrap_or(""));
    let message = summary(comment.as_bytes());
    match (reply.status, verdict) {
        (1 | 2, _) if reply.has_crashed() => Err(Fault::new("crashed")),
        (0..=2, "") => Err(Fault::new("printed no verdict")),
        (0 | 1, "OK") => match lines.next().filter(|line| !line.is_empty()) {
            None => Ok(CheckResult::new(Verdict::Accepted, message)),
            Some(percent) => {
                let (above, below) = percent.split_once('/').unwrap_or((percent, "1"));
                share(number(above)? / number(below)? / 100.0, message)
            }
        },
        (0..=2, _) if verdict != "OK" => Ok(rejection(message)),
        (status, _) => Err(Fault::new(format!("exited with status {status}"))),
    }
}
