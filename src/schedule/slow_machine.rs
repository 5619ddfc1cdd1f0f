//! What is said of the jury's solutions on a machine that is slower than the judge's.

use crate::context::Event;
use crate::judge::ProblemJudge;
use crate::problem::{CaseResult, Expectation, Fault, RunResult, Solution, Verdict};
use crate::score::score;

/// How many limits are tried, from the problem's own up to the stretched one.
const STEPS: u32 = 8;

/// Points to `--time-scale auto` if a solution that is declared right ran out of CPU time.
pub(super) fn suggest_scale(run: &RunResult, judge: &ProblemJudge, solution: &Solution) {
    let (options, problem) = (judge.context.options, judge.problem);
    let mut timed_out = run.cases_with(Verdict::TimeLimit);
    if !run.passed
        && !options.auto_time_scale
        && options.derived_time(problem).is_none()
        && timed_out.any(|case| case.cpu_ms > case.time_limit_ms)
        && problem.is_right(solution)
    {
        judge.context.state.emit(Event::RightSolutionTooSlow {
            problem: &problem.name,
            solution: &solution.name,
        });
    }
}

/// Marks `run` as undecided if it is not as declared under the stretched limit, but would be
/// under some limit between that and the problem's own. `cases` are its results.
pub(super) fn mark_undecided(
    run: &mut RunResult,
    judge: &ProblemJudge,
    expectation: &Expectation,
    cases: &[Option<CaseResult>],
) {
    if run.passed || run.unfinished || run.has_judge_error() || expectation.is_plain() {
        return;
    }
    let passes_under = |step: u32| {
        let scale = 1.0 + (judge.stretch - 1.0) * f64::from(step) / f64::from(STEPS);
        let shorten = |case: &CaseResult| under_shorter_limit(case, scale / judge.stretch);
        let cases = cases.iter().map(|it| it.as_ref().map(shorten)).collect();
        let mut other = RunResult::new(&run.problem, &run.solution, Verdict::Skipped);
        score(
            &mut other,
            &judge.problem.scheme,
            expectation,
            cases,
            Some(judge),
        );
        other.passed
    };
    if (0..STEPS).any(passes_under) {
        (run.passed, run.undecided) = (true, true);
        run.message =
            "it is declared too slow, and fits only because the time limit is stretched".to_owned();
        let RunResult {
            problem,
            solution,
            message,
            ..
        } = &*run;
        (judge.context.state).warn(format!(
            "{problem}: {solution} is undecided on this machine: {message}"
        ));
    }
}

/// The error that `--strict` makes of an undecided run.
pub(super) fn refuse_undecided(run: &RunResult) -> Option<Fault> {
    let (problem, solution) = (&run.problem, &run.solution);
    let fault = || {
        let cause =
            format!("--strict allows nothing to be undecided, but {solution} on {problem} is");
        Fault::new(cause).help("grade it on a faster machine, without --time-scale auto")
    };
    run.undecided.then(fault)
}

/// What `case` would have been with `share` of its time limit.
fn under_shorter_limit(case: &CaseResult, share: f64) -> CaseResult {
    let time_limit_ms = case.time_limit_ms * share;
    let result = match case.cpu_ms > time_limit_ms {
        true => CaseResult::new(&case.name, Verdict::TimeLimit, ""),
        false => case.clone(),
    };
    CaseResult {
        cpu_ms: case.cpu_ms,
        time_limit_ms,
        ..result
    }
}
