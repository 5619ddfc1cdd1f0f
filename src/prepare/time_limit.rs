//! Works out a time limit that a package leaves to its accepted solutions.

use std::fs;
use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::files::CaseFiles;
use super::{dependencies, generate};
use crate::context::{Event, Stage};
use crate::exec::Halt;
use crate::judge::ProblemJudge;
use crate::problem::units::MAX_TIME;
use crate::problem::{CaseResult, CaseSet, DerivedTime, Fault, MustFit, Verdict};
use crate::program::{BuildError, Built};

/// The limit while solutions are being measured.
const PROVISIONAL: Duration = Duration::from_secs(30);

/// The measurement is cached, so that one machine gives the same limit every time.
pub(super) fn derive(judge: &ProblemJudge, rule: &DerivedTime) -> Result<Duration, Halt> {
    let (context, problem) = (judge.context, judge.problem);
    let build = |timed: &MustFit| {
        let program = problem.as_solution(&problem.solutions[timed.solution].program);
        context.builder.build(&program, true)
    };
    let built = context.pool.stage(Stage::Building, &rule.solutions, build);
    // Whatever can cut a run short counts.
    let limits = judge.base_limits.with(&context.options.limits);
    let task = dependencies::of_task(&context.builder, problem);
    let mut made_from = task.value(("slowest", limits.memory, limits.output));
    for case in &problem.cases {
        made_from = made_from.with(dependencies::of_input(&context.builder, case));
        made_from = made_from.with(dependencies::of_rules(&case.rules));
    }
    let mut solutions = Vec::new();
    for (built, timed) in built.iter().zip(&rule.solutions) {
        match built {
            Ok(built) => {
                made_from = made_from.with(Arc::clone(&built.dependencies));
                made_from = made_from.value(format!("{:?}", timed.cases));
                solutions.push((&**built, &timed.cases));
            }
            Err(BuildError::Halt(Halt::Cancelled)) => return Err(Halt::Cancelled),
            Err(_) => context.state.warn(format!(
                "{}: {} cannot be built, so the time limit is derived without it",
                problem.name, problem.solutions[timed.solution].name
            )),
        }
    }
    let file = generate::cached_file(context, &made_from, None, "", |file| {
        let slowest = slowest_ms(judge, &solutions)?;
        Ok(write!(file, "{slowest}").map_err(|error| Fault::system("store a time", &error))?)
    })?;
    let stored = fs::read_to_string(&file).map_err(|error| Fault::io("read", &file, &error))?;
    let slowest_ms = stored.parse().map_err(|error| Fault::at(&file, error))?;
    let (problem, limit) = (&problem.name, limit(slowest_ms, rule));
    context.state.emit(Event::TimeLimitDerived {
        problem,
        limit,
        slowest_ms,
    });
    Ok(limit)
}

/// The longest that any of `solutions` takes on the cases that come with it.
fn slowest_ms(judge: &ProblemJudge, solutions: &[(&Built, &CaseSet)]) -> Result<f64, Halt> {
    let (context, problem) = (judge.context, judge.problem);
    // One that times out here is given up on: its own run will show the failure.
    let given_up: Vec<_> = solutions.iter().map(|_| AtomicBool::new(false)).collect();
    let pairs = |case| (0..solutions.len()).map(move |index| (case, index));
    let pairs = (0..problem.cases.len()).flat_map(pairs);
    let pairs: Vec<_> = pairs
        .filter(|&(case, index)| solutions[index].1.contains(case))
        .collect();
    let times = context.pool.stage(Stage::Timing, &pairs, |&(case, index)| {
        let (solution, _) = solutions[index];
        let files = CaseFiles::new(judge, &problem.cases[case]).ok();
        let files = files.filter(|_| !given_up[index].load(Ordering::Relaxed))?;
        let mut case = files.for_solution(judge, solution);
        case.limits.time = PROVISIONAL;
        let result = judge.judge(solution, &case).ok()?;
        given_up[index].fetch_or(result.verdict == Verdict::TimeLimit, Ordering::Relaxed);
        (result.verdict != Verdict::TimeLimit).then_some(result)
    });
    context.state.cancel.check()?;
    let times: Vec<_> = times.into_iter().flatten().collect();
    let is_unjudged =
        |it: &&CaseResult| it.verdict == Verdict::JudgeError || it.killed_from_outside;
    if let Some(CaseResult { name, message, .. }) = times.iter().find(is_unjudged) {
        let cause = format!("cannot derive the time limit: {name}: {message}");
        let fault = Fault::at(&problem.path, cause);
        return Err(fault.help("mend that, or give --time-limit").into());
    }
    let cause = "it has no time limit, and no accepted solution ran to derive one from";
    let unknown = || Fault::at(&problem.path, cause).help("give one with --time-limit");
    let slowest = times.iter().map(|result| result.cpu_ms).reduce(f64::max);
    Ok(slowest.ok_or_else(unknown)?)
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
