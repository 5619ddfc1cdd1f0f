//! Kattis: the exit status is the verdict, and files in a feedback folder have the rest.

use super::reply::{CheckerReply, ScoreRules, number, points, rejection, share, summary};
use crate::check::CheckResult;
use crate::problem::{CheckerScore, Fault, Verdict};

/// A checker has the output on stdin.
pub(super) const ARGS: &[&str] = &["{input}", "{answer}", "{feedback}"];

pub(super) fn decode(reply: &CheckerReply, rules: ScoreRules) -> Result<CheckResult, Fault> {
    let read = reply.feedback;
    let mut files = ["judgemessage.txt", "teammessage.txt"].into_iter();
    let said = files.find_map(|name| read(name).filter(|text| !text.is_empty()));
    // Validators that are written for BAPCtools give their reason on stderr.
    let otherwise = if reply.status == 43 {
        reply.stderr
    } else {
        &[]
    };
    let message = summary(said.as_deref().unwrap_or(otherwise));
    let value = |file: &[u8]| number(&String::from_utf8_lossy(file));
    let (score, multiplier) = (read("score.txt"), read("score_multiplier.txt"));
    let fault = |cause: &str| Err(Fault::new(cause));
    match (reply.status, &score, &multiplier) {
        (43, None, None) => Ok(rejection(message)),
        (43, ..) => fault("wrote a score for an output that it rejected"),
        (42, None, None) if rules.score == CheckerScore::Required => fault("wrote no score.txt"),
        (42, None, None) => Ok(CheckResult::new(Verdict::Accepted, message)),
        (42, ..) if rules.score == CheckerScore::Forbidden => {
            fault("wrote a score, but this case is pass-fail")
        }
        (42, Some(score), None) => points(value(score)?, rules.worth, message),
        (42, None, Some(_)) if rules.worth.is_none() => {
            fault("wrote score_multiplier.txt, but the score has no maximum")
        }
        // Such a case is a sample, which the validator cannot tell from the others.
        (42, None, Some(_)) if rules.worth == Some(0.0) => {
            Ok(CheckResult::new(Verdict::Accepted, message))
        }
        (42, None, Some(multiplier)) => share(value(multiplier)?, message),
        (42, ..) => fault("wrote both score.txt and score_multiplier.txt"),
        (status, ..) => fault(&format!("exited with status {status}, not 42 or 43")),
    }
}
