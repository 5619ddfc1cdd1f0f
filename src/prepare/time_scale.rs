//! `--time-scale auto`: how far a problem's time limit must be stretched for its right solutions
//! to pass on this machine.

use std::time::Duration;

use super::timing::{TimedRun, TimedRuns, Timing};
use crate::exec::Halt;
use crate::judge::ProblemJudge;
use crate::problem::units::{MAX_TIME, millis, show_time};
use crate::problem::{CaseSet, Solution};

/// A solution that needs more than this many times the limit is too slow on any machine.
const MOST_NEEDED: u32 = 10;
/// Room for the difference between two runs of one solution.
const MARGIN: f64 = 1.2;

/// The factor for every time limit of the problem, from 1 up. With `afresh` the solutions are
/// timed even if they have been before, which costs nothing where they are graded anyway.
pub(super) fn stretch(judge: &ProblemJudge, afresh: bool) -> Result<(f64, TimedRuns), Halt> {
    let (state, problem) = (judge.context.state, judge.problem);
    let maker = problem.answer_maker();
    let declared = problem.solutions.iter().filter(|it| problem.is_right(it));
    let is_new = |maker: &&Solution| !declared.clone().any(|it| it.program == maker.program);
    let all_cases: CaseSet = (0..problem.cases.len()).collect();
    let right = declared.clone().chain(maker.iter().filter(is_new));
    let right: Vec<_> = right.map(|it| (it, all_cases.clone())).collect();
    if right.is_empty() {
        state.warn(format!(
            "{}: --time-scale auto leaves the time limit as it is, since no solution is declared right",
            problem.name
        ));
        return Ok((1.0, TimedRuns::default()));
    }

    let timing = Timing::new(judge, &right, "--time-scale auto does not count it")?;
    let mut runs = TimedRuns::default();
    let mut measure = || {
        runs = timing.run(|limit| (limit * MOST_NEEDED).min(MAX_TIME))?;
        let finished = runs.0.iter().filter(|run| !run.timed_out);
        Ok(finished.map(|run| need(judge, run)).fold(0.0, f64::max))
    };
    let limits = (judge.base_limits.time, judge.context.options.limits.time);
    let name = format!("share of {:?}", (limits, &problem.time_scales));
    let needed = match afresh {
        true => measure(),
        false => timing.cached(&name, measure),
    }?;
    let scale = scale(needed);
    if scale > 1.0 {
        let limit: Duration = limits.1.unwrap_or(limits.0);
        let (from, to) = (show_time(limit), show_time(limit.mul_f64(scale)));
        state.warn(format!(
            "{}: the time limit is stretched {scale} times, from {from} to {to}, since a right \
             solution takes {:.0}% of it on this machine",
            problem.name,
            needed * 100.0
        ));
    }
    Ok((scale, runs))
}

/// The greatest share of its time limit that the solution took on a case which it passed.
fn need(judge: &ProblemJudge, run: &TimedRun) -> f64 {
    let passed = run
        .results
        .iter()
        .filter(|(_, it)| it.verdict.is_accepted());
    let shares = passed.map(|(&case, result)| {
        let limits = judge.limits(&judge.problem.cases[case].rules, &run.solution);
        result.cpu_ms / millis(limits.time)
    });
    shares.fold(0.0, f64::max)
}

/// In steps of a tenth.
fn scale(needed: f64) -> f64 {
    ((needed * MARGIN * 10.0).ceil() / 10.0).max(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_is_never_shortened_and_leaves_a_margin() {
        assert_eq!(
            [0.0, 0.8, 0.9, 1.0, 2.4].map(scale),
            [1.0, 1.0, 1.1, 1.2, 2.9]
        );
    }
}
