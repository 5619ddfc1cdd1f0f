//! What the protocols share: the files of a program, what it leaves, and reading scores.
//!
//! Anything that is not a clear answer is an error, which becomes JE: a crash must never
//! pass for a rejection, nor nonsense for a score.

use std::ffi::OsString;
use std::path::PathBuf;

use super::quoted::Quotable;
use crate::check::CheckResult;
use crate::problem::{CheckerScore, Fault, PointScale, Verdict, text};

/// One case's files, as the jury's programs see them.
#[derive(Default)]
pub(crate) struct CheckerFiles {
    pub input: PathBuf,
    pub answer: PathBuf,
    pub output: PathBuf,
    /// A folder, with a closing slash.
    pub feedback: PathBuf,
}

impl CheckerFiles {
    /// `word` with each placeholder replaced.
    pub fn fill_in(&self, word: &str, worth: f64) -> OsString {
        let worth = worth.to_string();
        let values = [
            ("{input}", self.input.as_os_str()),
            ("{answer}", self.answer.as_os_str()),
            ("{output}", self.output.as_os_str()),
            ("{feedback}", self.feedback.as_os_str()),
            ("{worth}", worth.as_ref()),
        ];
        let (mut filled, mut rest) = (OsString::new(), word);
        while let Some(next) = rest.chars().next() {
            let own = &rest[..next.len_utf8()];
            let found = values.iter().find(|(name, _)| rest.starts_with(name));
            let (name, value) = found.copied().unwrap_or((own, own.as_ref()));
            filled.push(value);
            rest = &rest[name.len()..];
        }
        filled
    }
}

/// All that a jury program left behind after exiting by itself.
pub(in crate::check) struct CheckerReply<'a> {
    pub status: i32,
    pub stdout: &'a [u8],
    pub stderr: &'a [u8],
    /// Reads a file of the feedback folder.
    pub feedback: &'a dyn Fn(&str) -> Option<Vec<u8>>,
    /// What the solution wrote.
    pub output: Quotable<'a>,
    pub answer: Quotable<'a>,
}

/// How a score is to be understood.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ScoreRules {
    pub points: PointScale,
    pub worth: Option<f64>,
    pub score: CheckerScore,
}

/// Allows for scores that were printed with few digits.
const SLACK: f64 = 1e-6;

impl ScoreRules {
    /// What a checker is told that the case is worth. With none, it could not tell right from wrong.
    pub fn full_score(&self) -> f64 {
        self.worth.filter(|&worth| worth > 0.0).unwrap_or(100.0)
    }
}

impl CheckerReply<'_> {
    pub fn require_success(&self) -> Result<(), Fault> {
        match self.status {
            0 => Ok(()),
            status => Err(Fault::new(format!("exited with status {status}"))),
        }
    }

    /// The message of a program that may print it on either stream.
    pub fn remarks(&self) -> String {
        summary(&[self.stdout, b"\n", self.stderr].concat())
    }

    /// Runtimes exit with 1 or 2 on an uncaught error, as a rejection does. A trace that the
    /// solution printed does not count.
    pub fn has_crashed(&self) -> bool {
        const ANYWHERE: [&str; 2] = [
            "Traceback (most recent call last):",
            "Exception in thread \"",
        ];
        const LINE_STARTS: [&str; 3] = ["goroutine ", "Node.js v", "    at "];
        let said = String::from_utf8_lossy(self.stderr);
        let starts_a_line = |start: &&str| said.lines().any(|line| line.starts_with(start));
        let anywhere = ANYWHERE.into_iter().filter(|mark| said.contains(mark));
        let mut marks = anywhere.chain(LINE_STARTS.into_iter().filter(starts_a_line));
        // A solution can print Python's first line, but does not know where the checker's file is.
        let names_own_file = || {
            let frames = said.lines().filter_map(|it| it.strip_prefix("  File \""));
            let files = frames.filter_map(|frame| frame.split_once("\", line "));
            files.rev().take(20).any(|(file, _)| !self.output.has(file))
        };
        marks.any(|mark| !self.output.has(mark)) || (said.contains(ANYWHERE[0]) && names_own_file())
    }
}

/// A bounded message on one line.
pub(super) fn summary(bytes: &[u8]) -> String {
    let bytes = &bytes[..bytes.len().min(4096)];
    let lines = bytes.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let lines = lines.filter(|line| !line.is_empty());
    let lines: Vec<_> = lines.map(text::visible).collect();
    text::clipped(&lines.join("; "), 1000)
}

pub(super) fn rejection(mut message: String) -> CheckResult {
    if message.is_empty() {
        message.push_str("the jury's program rejected the output");
    }
    CheckResult::new(Verdict::WrongAnswer, message)
}

pub(super) fn number(word: &str) -> Result<f64, Fault> {
    let value = word.trim().parse::<f64>().ok();
    value.filter(|value| value.is_finite()).ok_or_else(|| {
        let word = text::clipped(&text::visible(word.trim()), 40);
        Fault::new(format!("gave `{word}` where a score was due"))
    })
}

pub(super) fn is_share(fraction: f64) -> bool {
    (0.0..=1.0 + SLACK).contains(&fraction)
}

pub(super) fn share(fraction: f64, message: String) -> Result<CheckResult, Fault> {
    if !is_share(fraction) {
        return Err(Fault::new(format!("gave {fraction} times the full score")));
    }
    let verdict = match fraction {
        1.0.. => Verdict::Accepted,
        _ => Verdict::Partial,
    };
    Ok(CheckResult {
        fraction: Some(fraction.min(1.0)),
        ..CheckResult::new(verdict, message)
    })
}

pub(super) fn points(
    points: f64,
    worth: Option<f64>,
    message: String,
) -> Result<CheckResult, Fault> {
    let mut result = match worth {
        None => CheckResult::new(Verdict::Accepted, message),
        // A sample carries no points, whatever the checker makes of it.
        Some(0.0) => return Ok(CheckResult::new(Verdict::Accepted, message)),
        Some(worth) if (points / worth - 1.0).abs() <= SLACK => share(1.0, message)?,
        Some(worth) => share(points / worth, message).map_err(|_| {
            let cause = format!("gave {points} points for a case that is worth {worth}");
            Fault::new(cause)
        })?,
    };
    result.points = Some(points);
    Ok(result)
}

/// Where a score is the whole answer, none at all is a rejection.
pub(super) fn zero_is_wrong(result: CheckResult) -> CheckResult {
    match result.fraction {
        Some(0.0) => rejection(result.message),
        _ => result,
    }
}
