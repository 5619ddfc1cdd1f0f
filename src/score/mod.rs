//! Turns the results of a run's cases into its verdict, groups and score, and says
//! whether it did what was expected.
//!
//! Only a problem's own aggregator needs more than the results, so `merge` can repeat all
//! else on the cases of several reports.

mod aggregator;
mod claims;
mod group;
mod settlement;
mod skips;
mod tally;

pub(crate) use settlement::Settlement;
pub(crate) use skips::SkipTracker;

use std::cell::Cell;

use crate::exec::Halt;
use crate::judge::ProblemJudge;
use crate::problem::units::counted;
use crate::problem::{
    CaseResult, Expectation, GroupResult, Rule, RunResult, Scheme, Total, Verdict, round_score,
};
use aggregator::CustomAggregator;
use claims::RunSummary;
use group::{GroupScore, first_failure};
use tally::{CaseResults, Scores, Ungraded};

/// Fills in `run`. `cases` is aligned with the problem's, with `None` for those that
/// were not selected. Without a `judge`, the problem's own aggregator cannot be run.
pub(crate) fn score(
    run: &mut RunResult,
    scheme: &Scheme,
    expectation: &Expectation,
    cases: Vec<Option<CaseResult>>,
    judge: Option<&ProblemJudge>,
) {
    let title = match judge.and_then(|judge| judge.problem.aggregator.as_ref()) {
        Some(program) => format!("the score aggregator {}", program.label()),
        None => "the score aggregator".to_owned(),
    };
    let program = |flags: &[String], lines: &str| {
        let judge = judge.ok_or("no score aggregator can run in a merge")?;
        let reply = aggregator::run(judge, flags, lines);
        match reply.map_err(|halt| judge.context.state.cancel.explain(halt)) {
            Ok(reply) => Ok(Some(reply)),
            Err(Halt::Cancelled) => Ok(None),
            Err(Halt::Fault(fault)) => Err(fault.to_string()),
        }
    };
    let aggregator = CustomAggregator {
        title,
        run: &program,
        interrupted: Cell::new(false),
    };
    score_with(run, scheme, expectation, cases, &aggregator);
}

fn score_with(
    run: &mut RunResult,
    scheme: &Scheme,
    expectation: &Expectation,
    mut cases: Vec<Option<CaseResult>>,
    aggregator: &CustomAggregator,
) {
    let has_points = || cases.iter().flatten().any(|case| case.points.is_some());
    let unbounded = (scheme.total == Total::Given && has_points())
        .then(|| scheme.with_unbounded_points(cases.len()));
    let scheme = unbounded.as_ref().unwrap_or(scheme);
    run.expected = expectation.describe();
    run.scored = scheme.is_scored();
    run.max_score = scheme.max_score();
    match scheme.fits(cases.len()).then(|| scheme.order()) {
        Some(Ok(order)) => {
            let skips = rule_out(scheme, &mut cases);
            let results = CaseResults {
                scheme,
                cases: &cases,
                skips: &skips,
                ungraded: Ungraded::Nothing,
                aggregator,
            };
            fill_in(run, results, &order, expectation);
        }
        _ => {
            (run.verdict, run.passed, run.score) = (Verdict::JudgeError, false, 0.0);
            run.message = "the groups do not fit the cases".to_owned();
        }
    }
    // Unlike `flatten`, this reuses the allocation.
    #[allow(clippy::filter_map_identity)]
    let selected = cases.into_iter().filter_map(|case| case);
    run.cases = selected.collect();
}

/// Turns every case that a failed dependency rules out into SKIP, run or not.
fn rule_out(scheme: &Scheme, cases: &mut [Option<CaseResult>]) -> SkipTracker {
    let skips = SkipTracker::new(scheme, cases.len());
    for (index, case) in cases.iter().enumerate() {
        if let Some(case) = case {
            skips.record(index, case);
        }
    }
    for (index, case) in cases.iter_mut().enumerate() {
        if let Some(case) = case.as_mut().filter(|_| skips.is_ruled_out(index)) {
            let cause = skips.cause(scheme, index);
            let name = cause.map_or("", |group| &scheme.groups[group].name);
            let message = format!("it depends on group {name}, which was not passed");
            *case = CaseResult::new(&case.name, Verdict::Skipped, message);
        }
    }
    skips
}

fn fill_in(run: &mut RunResult, results: CaseResults, order: &[usize], expectation: &Expectation) {
    let (scheme, cases) = (results.scheme, results.cases);
    let open = || (0..cases.len()).filter(|&case| !results.is_settled(case));
    let cut_short = open().filter(|&case| cases[case].is_some()).count();
    let least = results.tally(order);
    let interrupted = results.aggregator.interrupted.get();
    let complete = open().next().is_none() && !interrupted;
    // A legacy aggregator may give less for more, so a part of the cases bounds nothing.
    let is_legacy = |rule: &Rule| matches!(rule, Rule::Aggregator(_));
    let at_best = CaseResults {
        ungraded: Ungraded::Everything,
        ..results
    };
    let is_bounded = !scheme.groups.iter().any(|group| is_legacy(&group.rule));
    let most = (!complete && is_bounded).then(|| at_best.tally(order));
    let decides = |&root: &usize| complete && is_legacy(&scheme.groups[root].rule);
    let root = scheme.root.filter(decides).map(|root| least.groups[root]);

    // Where no points are declared, `--lazy` may leave out cases that add to the score.
    let was_lazy = cases.iter().flatten().any(|case| case.settled);
    let adds_up_cases = scheme.total == Total::Share || scheme.max_score().is_none();
    run.partial = !complete || cases.iter().any(Option::is_none) || (was_lazy && adds_up_cases);
    run.score = least.score;
    run.groups = group_results(scheme, &least);
    run.verdict = verdict(results, &least, root);
    let summary = RunSummary {
        results,
        least: &least,
        most: most.as_ref().or(complete.then_some(&least)),
        complete,
        overall: root.map_or(run.verdict, |root| root.verdict),
    };
    let failure = failure(&summary, run.verdict, expectation);
    // Cases that were selected and then dropped leave the run unproven.
    let unproven = match cut_short {
        0 => interrupted.then(|| format!("interrupted before {} ran", results.aggregator.title)),
        _ => Some(format!("{} not run", counted(cut_short, "case"))),
    };
    run.unfinished = failure.is_none() && unproven.is_some();
    let failure = failure.or(unproven);
    run.passed = failure.is_none();
    run.message = failure.unwrap_or_default();
}

/// Why a run with this `verdict` has failed, if it has. It is empty where the cases say it all.
fn failure(summary: &RunSummary, verdict: Verdict, expectation: &Expectation) -> Option<String> {
    let mut cases = summary.results.cases.iter().flatten();
    if verdict == Verdict::JudgeError {
        let case = cases.find(|case| case.verdict == Verdict::JudgeError);
        let of_case = case.map(|case| format!("{}: {}", case.name, case.message));
        Some(of_case.or(summary.least.fault.clone()).unwrap_or_default())
    } else if !expectation.is_plain() {
        summary.difference(expectation)
    } else if !verdict.is_failure() {
        None
    } else if cases.any(|case| case.verdict.is_failure()) {
        Some(String::new())
    } else {
        let aggregator = &summary.results.aggregator.title;
        Some(format!("{aggregator} gave {verdict}"))
    }
}

/// `root` is what a legacy aggregator made of the whole problem.
fn verdict(results: CaseResults, scores: &Scores, root: Option<GroupScore>) -> Verdict {
    let of_cases = first_failure(results.cases.iter().flatten().map(|case| case.verdict));
    match root {
        _ if scores.fault.is_some() => Verdict::JudgeError,
        _ if matches!(of_cases, Verdict::JudgeError | Verdict::Skipped) => of_cases,
        Some(root) if root.verdict.is_failure() => root.verdict,
        // The aggregator forgave the failures; they matter if they may have cost points.
        Some(_) if of_cases.is_failure() => match results.scheme.max_score() {
            Some(most) if scores.score >= most => Verdict::Accepted,
            _ => Verdict::Partial,
        },
        _ => of_cases,
    }
}

fn group_results(scheme: &Scheme, scores: &Scores) -> Vec<GroupResult> {
    let groups = scheme.groups.iter().zip(&scores.groups);
    groups
        .filter(|(group, _)| !group.hidden)
        .map(|(group, outcome)| GroupResult {
            name: group.name.clone(),
            verdict: outcome.verdict,
            score: round_score(outcome.score),
            max_score: group.points.map(round_score),
        })
        .collect()
}

#[cfg(test)]
mod tests;
