//! testlib: the exit status is the verdict, and stderr has the message and any points.

use super::quoted::{Quotable, StatedScore, own_score};
use super::reply::{CheckerReply, ScoreRules, points, rejection, share, summary, zero_is_wrong};
use crate::check::CheckResult;
use crate::problem::{Fault, PointScale, Verdict};

/// How the message of a rejection starts.
const WRONG: [&str; 3] = ["wrong answer", "wrong output format", "unexpected eof"];

pub(super) const ARGS: &[&str] = &["{input}", "{output}", "{answer}"];

pub(super) fn decode(reply: &CheckerReply, rules: ScoreRules) -> Result<CheckResult, Fault> {
    let stderr = reply.stderr.trim_ascii_start();
    // The words that count are ASCII. This keeps their offsets, whatever else was printed.
    let ascii = |&byte: &u8| {
        if byte.is_ascii() {
            char::from(byte)
        } else {
            '?'
        }
    };
    let said: &str = &stderr.iter().map(ascii).collect::<String>();
    let message_from = |offset: usize| match said {
        "" => summary(reply.stdout),
        _ => summary(&stderr[offset..]),
    };
    if let Some(percent) = partial_score(said, reply) {
        let result = share(percent.value / 100.0, message_from(percent.offset));
        return result.map(zero_is_wrong);
    }
    let message = |words| message_from(last_line_with(said, words).unwrap_or(0));
    let says_wrong = || {
        let is_own =
            |words: &&str| last_line_with(said, &[words]).is_some() && !reply.output.has(words);
        WRONG.iter().any(is_own) || (said.starts_with("wrong ") && !reply.output.has("wrong "))
    };
    match reply.status {
        0 => Ok(CheckResult::new(Verdict::Accepted, message(&["ok "]))),
        1 | 2 if reply.has_crashed() && !says_wrong() => Err(Fault::new("crashed")),
        1 | 2 | 4 | 8 => Ok(rejection(message(&WRONG))),
        3 => Err(Fault::new("reported a fault on the jury's side")),
        7 => {
            let no_points = || Fault::new("exited with status 7, but printed no `points N`");
            let scores = stated_scores(said, "points ", char::is_whitespace);
            let score = likeliest(said, scores, &reply.output).ok_or_else(no_points)?;
            let (value, message) = (score.value, message_from(score.offset));
            let help = r#"if it means a share, give it `points = "percent"` or `"fraction"`"#;
            match rules.points {
                // Even for a case that is worth nothing, or whose worth is not known.
                _ if value == 0.0 => Ok(rejection(message)),
                _ if value < 0.0 => Err(Fault::new(format!("gave {value} points"))),
                PointScale::Uncapped => {
                    let raised = |worth: f64| if worth > 0.0 { worth.max(value) } else { 0.0 };
                    points(value, rules.worth.map(raised), message)
                }
                PointScale::Absolute => {
                    points(value, rules.worth, message).map_err(|fault| fault.help(help))
                }
                PointScale::Fraction => share(value, message),
                PointScale::FractionOrPercent if value <= 1.0 => share(value, message),
                PointScale::Percent | PointScale::FractionOrPercent => {
                    share(value / 100.0, message)
                }
            }
        }
        status => Err(Fault::new(format!(
            "exited with status {status}, which testlib does not define"
        ))),
    }
}

/// The percentage of `partially correct (N)`, if the status is N, or 50 more as in a build
/// with `TESTSYS`.
fn partial_score(said: &str, reply: &CheckerReply) -> Option<StatedScore> {
    let mut scores = stated_scores(said, "partially correct (", |mark| mark == ')');
    let agrees = |percent: f64| [percent, percent + 50.0].contains(&reply.status.into());
    scores.retain(|score| score.value >= 0.0 && agrees(score.value.trunc()));
    let score = likeliest(said, scores, &reply.output)?;
    if !reply.output.has(&score.phrase) {
        return Some(score);
    }
    // The solution printed these words too, so the status keeps any meaning that it has alone.
    let is_believed = match reply.status {
        // But a solution must not pass by printing the words that would have failed it.
        0 => last_line_with(said, &["ok"]).is_none() || reply.output.has("ok"),
        1..=4 | 7 | 8 => false,
        _ => true,
    };
    (is_believed && starts_line(said, score.offset)).then_some(score)
}

/// Every number that follows `words` and ends at a mark that `ends` it, the last one first.
fn stated_scores(said: &str, words: &str, ends: fn(char) -> bool) -> Vec<StatedScore> {
    /// More than any number that testlib prints.
    const LONGEST: usize = 64;
    let score = |(offset, _): (usize, &str)| {
        let rest = said[offset + words.len()..].trim_start_matches(' ');
        let digits: String = rest
            .chars()
            .take_while(|&it| !ends(it))
            .take(LONGEST)
            .collect();
        Some(StatedScore {
            value: digits.parse().ok().filter(|it: &f64| it.is_finite())?,
            phrase: format!("{words}{digits}"),
            offset,
        })
    };
    said.rmatch_indices(words).filter_map(score).collect()
}

/// testlib prints its verdict last. That starts a line, unless debug output left one open.
fn likeliest(said: &str, scores: Vec<StatedScore>, output: &Quotable) -> Option<StatedScore> {
    let (at_start, within): (Vec<_>, Vec<_>) =
        (scores.into_iter()).partition(|score| starts_line(said, score.offset));
    let usual = own_score(&at_start, output);
    if within.is_empty() || usual.is_some_and(|score| !output.has(&score.phrase)) {
        return usual.cloned();
    }
    let both = usual.into_iter().chain(own_score(&within, output));
    both.min_by(|a, b| a.value.total_cmp(&b.value)).cloned()
}

fn starts_line(said: &str, offset: usize) -> bool {
    offset == 0 || said[..offset].ends_with('\n')
}

/// Where the last line starts that begins with one of `phrases`.
fn last_line_with(said: &str, phrases: &[&str]) -> Option<usize> {
    let last = |phrase: &&str| {
        let mut offsets = said.rmatch_indices(*phrase).map(|(offset, _)| offset);
        offsets.find(|&offset| starts_line(said, offset))
    };
    phrases.iter().filter_map(last).max()
}
