//! testlib: the exit status is the verdict, and stderr has the message and any points.

use super::reply::{
    CheckerFiles, CheckerReply, Invocation, ScoreRules, number, points, rejection, share, summary,
    zero_is_wrong,
};
use crate::check::CheckResult;
use crate::problem::{Fault, PointScale, Verdict};

/// Of a checker, and of an interactor too.
pub(super) fn invocation(files: &CheckerFiles) -> Invocation<'_> {
    Invocation::new([&files.input, &files.output, &files.answer], None)
}

pub(super) fn decode(reply: &CheckerReply, rules: ScoreRules) -> Result<CheckResult, Fault> {
    let said = String::from_utf8_lossy(reply.stderr);
    let said = said.trim_start();
    let message = match said {
        "" => summary(reply.stdout),
        _ => summary(reply.stderr),
    };
    // The status of a partial result is its percentage, so only the words tell it apart.
    if let Some(rest) = said.strip_prefix("partially correct (") {
        let percent = number(rest.split(')').next().unwrap_or(rest))?;
        return Ok(zero_is_wrong(share(percent / 100.0, message)?));
    }
    match reply.status {
        0 => Ok(CheckResult::new(Verdict::Accepted, message)),
        1 | 2 if !said.starts_with("wrong ") && reply.has_crashed() => Err(Fault::new("crashed")),
        1 | 2 | 4 | 8 => Ok(rejection(message)),
        3 => Err(Fault::new("reported a fault on the jury's side")),
        7 => {
            let after = said.lines().find_map(|line| line.strip_prefix("points "));
            let word = after.and_then(|rest| rest.split_whitespace().next());
            let no_points = || Fault::new("exited with status 7, but printed no `points N`");
            let value = number(word.ok_or_else(no_points)?)?;
            let help = r#"if it means a share, give it `points = "percent"` or `"fraction"`"#;
            let result = match rules.points {
                PointScale::Absolute => {
                    points(value, rules.worth, message).map_err(|fault| fault.help(help))
                }
                PointScale::Fraction => share(value, message),
                PointScale::Percent => share(value / 100.0, message),
            };
            result.map(zero_is_wrong)
        }
        status => Err(Fault::new(format!(
            "exited with status {status}, which testlib does not define"
        ))),
    }
}
