//! Adds up a group as the legacy Kattis format does, whose word for an aggregator is grader:
//! by the default one, or by the package's own program.

use std::cell::Cell;
use std::fmt::Write;

use super::group::{GroupScore, first_failure};
use crate::exec::{self, Bounds, Halt, Stdin};
use crate::judge::ProblemJudge;
use crate::problem::{Aggregator, Fault, Verdict, round_score, text};
use crate::program::WORKSPACE;

/// Runs a program with these flags and this stdin, and gives its stdout, or `None` if the
/// grading was interrupted.
type RunProgram<'a> = &'a dyn Fn(&[String], &str) -> Result<Option<String>, String>;

/// A problem's own aggregator.
pub(super) struct CustomAggregator<'a> {
    /// What messages call it.
    pub title: String,
    pub run: RunProgram<'a>,
    /// It was needed, and did not get to answer.
    pub interrupted: Cell<bool>,
}

/// The verdicts as an aggregator spells them, worst first.
const CODES: [(Verdict, &str); 7] = [
    (Verdict::JudgeError, "JE"),
    (Verdict::RuntimeError, "RTE"),
    (Verdict::MemoryLimit, "MLE"),
    (Verdict::TimeLimit, "TLE"),
    (Verdict::OutputLimit, "OLE"),
    (Verdict::WrongAnswer, "WA"),
    (Verdict::Accepted, "AC"),
];

/// The result of a group with these members, or the jury's fault.
pub(super) fn aggregate(
    rule: &Aggregator,
    members: &[GroupScore],
    program: &CustomAggregator,
) -> Result<GroupScore, String> {
    let mut seen = Vec::with_capacity(members.len());
    for &member in members {
        let verdict = match member.verdict.is_accepted() {
            true => Verdict::Accepted,
            false => member.verdict,
        };
        seen.push(GroupScore { verdict, ..member });
        if rule.stop_at_failure && verdict.is_failure() && member.settled {
            break;
        }
    }
    let mut settled = seen.iter().all(|member| member.settled);
    // `--lazy` leaves out a part of a group whose result no longer counts.
    let is_whole = seen.iter().all(|member| member.verdict != Verdict::Skipped);
    let first = first_failure(seen.iter().map(|member| member.verdict));
    let (verdict, score) = match first {
        _ if seen.is_empty() => (Verdict::Accepted, 0.0),
        Verdict::JudgeError | Verdict::Skipped => (first, 0.0),
        // A custom aggregator may count on seeing every member.
        _ if rule.custom && !(settled && is_whole) => (first, 0.0),
        _ if rule.custom => custom(rule, &seen, program)?.unwrap_or_else(|| {
            program.interrupted.set(true);
            settled = false;
            (first, 0.0)
        }),
        _ => default(rule, &seen),
    };
    let shown = round_score(score);
    let too_low = rule.lowest.is_some_and(|least| shown < round_score(least));
    let too_high = rule.highest.is_some_and(|most| shown > round_score(most));
    if (too_low || too_high)
        && settled
        && is_whole
        && verdict == Verdict::Accepted
        && !seen.is_empty()
    {
        return Err(format!("its score of {shown} is outside its `range`"));
    }
    Ok(GroupScore {
        verdict,
        // The specification disregards a score that comes with a rejection, but problemtools
        // hands it to the group above.
        score,
        settled,
    })
}

fn default(rule: &Aggregator, mut members: &[GroupScore]) -> (Verdict, f64) {
    if rule.last_flag(&["ignore_sample"]).is_some() {
        members = &members[members.len() - 1..];
    }
    let verdicts = || members.iter().map(|member| member.verdict);
    let occurs = |wanted: Verdict| verdicts().any(|verdict| verdict == wanted);
    let forgives = rule.last_flag(&["accept_if_any_accepted"]).is_some();
    let modes = ["worst_error", "no_errors", "first_error", "always_accept"];
    let verdict = match rule.last_flag(&modes) {
        _ if forgives && occurs(Verdict::Accepted) => Verdict::Accepted,
        Some("always_accept") => Verdict::Accepted,
        Some("first_error") => first_failure(verdicts()),
        _ => {
            let mut ranked = CODES.iter().map(|(verdict, _)| *verdict);
            let worst = ranked.find(|&verdict| occurs(verdict));
            worst.unwrap_or(Verdict::Skipped)
        }
    };
    let scores = members.iter().map(|member| member.score);
    (verdict, rule.combine(scores))
}

fn custom(
    rule: &Aggregator,
    members: &[GroupScore],
    program: &CustomAggregator,
) -> Result<Option<(Verdict, f64)>, String> {
    let mut input = String::new();
    for member in members {
        let known = CODES.iter().find(|(verdict, _)| *verdict == member.verdict);
        let code = known.map_or("WA", |(_, code)| code);
        // Writing to a `String` cannot fail.
        let _ = writeln!(input, "{code} {}", member.score);
    }
    let (title, Some(reply)) = (&program.title, (program.run)(&rule.flags, &input)?) else {
        return Ok(None);
    };
    match parse_reply(&reply) {
        Some((Verdict::JudgeError, _)) => Err(format!("{title} answered JE")),
        Some(result) => Ok(Some(result)),
        None => Err(format!(
            "{title} must print a verdict and a score, and printed `{}`",
            text::clipped(&text::visible(reply.trim()), 80)
        )),
    }
}

/// What the problem's own aggregator prints.
pub(super) fn run(judge: &ProblemJudge, flags: &[String], lines: &str) -> Result<String, Halt> {
    let (context, program) = (judge.context, judge.problem.aggregator.as_ref());
    let program = program.ok_or_else(|| Fault::new("the problem has no score aggregator"))?;
    let built = context.builder.build_jury(program, "score aggregator")?;
    let mut launcher = context.sandbox().lease(WORKSPACE)?;
    let job = built.job(&launcher, flags, Bounds::checker(&judge.base_limits))?;
    let (ran, stdout) = exec::run_briefly(&mut launcher, &job, Stdin::Data(&mut lines.as_bytes()))?;
    ran.check(&job, &format!("the score aggregator {}", built.label))?;
    Ok(String::from_utf8_lossy(&stdout).into_owned())
}

fn parse_reply(reply: &str) -> Option<(Verdict, f64)> {
    let (word, score) = reply.trim().split_once(char::is_whitespace)?;
    let (verdict, _) = CODES.iter().find(|(_, code)| *code == word)?;
    let score: f64 = score.trim().parse().ok()?;
    score.is_finite().then_some((*verdict, score))
}
