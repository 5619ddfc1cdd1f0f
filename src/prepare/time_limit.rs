//! Works out a time limit that a package leaves to its accepted solutions.

use std::time::Duration;

use super::timing::{TimedRuns, Timing};
use crate::context::Event;
use crate::exec::Halt;
use crate::judge::ProblemJudge;
use crate::problem::units::MAX_TIME;
use crate::problem::{CaseResult, DerivedTime, Fault, MustFit, Problem};

/// The limit while solutions are being measured.
const PROVISIONAL: Duration = Duration::from_secs(30);

/// The limit, and the runs that it took to find it unless it was in the cache.
pub(super) fn derive(
    judge: &ProblemJudge,
    rule: &DerivedTime,
) -> Result<(Duration, TimedRuns), Halt> {
    let problem = judge.problem;
    let timed = |it: &MustFit| (&problem.solutions[it.solution], it.cases.clone());
    let solutions: Vec<_> = rule.solutions.iter().map(timed).collect();
    let timing = Timing::new(judge, &solutions, "the time limit is derived without it")?;
    let mut runs = TimedRuns::default();
    let slowest_ms = timing.cached("slowest", || {
        runs = timing.run(|_| PROVISIONAL)?;
        Ok(slowest_ms(problem, &runs)?)
    })?;
    let (problem, limit) = (&problem.name, limit(slowest_ms, rule));
    judge.context.state.emit(Event::TimeLimitDerived {
        problem,
        limit,
        slowest_ms,
    });
    Ok((limit, runs))
}

fn slowest_ms(problem: &Problem, runs: &TimedRuns) -> Result<f64, Fault> {
    if let Some(CaseResult { name, message, .. }) = runs.first_unjudged() {
        let cause = format!("cannot derive the time limit: {name}: {message}");
        return Err(Fault::at(&problem.path, cause).help("mend that, or give --time-limit"));
    }
    let cause = "it has no time limit, and no accepted solution ran to derive one from";
    let unknown = || Fault::at(&problem.path, cause).help("give one with --time-limit");
    let results = runs.0.iter().flat_map(|run| run.results.values());
    let slowest = results.map(|result| result.cpu_ms).reduce(f64::max);
    slowest.ok_or_else(unknown)
}

fn limit(slowest_ms: f64, rule: &DerivedTime) -> Duration {
    let step = rule.resolution.as_secs_f64();
    let least = slowest_ms / 1000.0 * rule.multiplier;
    let steps = (least / step).ceil().max(1.0);
    Duration::try_from_secs_f64(steps * step).map_or(MAX_TIME, |limit| limit.min(MAX_TIME))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_is_the_least_multiple_that_fits() {
        let rule = |multiplier| DerivedTime {
            solutions: Vec::new(),
            multiplier,
            resolution: Duration::from_secs(1),
        };
        assert_eq!(limit(700.0, &rule(2.0)), Duration::from_secs(2));
        assert_eq!(limit(0.0, &rule(5.0)), Duration::from_secs(1));
        assert_eq!(limit(410.0, &rule(5.0)), Duration::from_secs(3));
    }
}
