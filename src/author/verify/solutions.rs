//! Does each declared solution do what is declared, and does the time limit leave room?

use super::audit::{Finding, Flaw, Mark};
use crate::problem::units::{counted, show_ms};
use crate::problem::{CaseResult, Expectation, Fault, Problem, RunResult, Verdict};

/// A right solution should need no more than this share of the time limit.
const COMFORTABLE: f64 = 0.5;
/// The suggested limit is the slowest time multiplied by this, and rounded up.
const HEADROOM: f64 = 3.0;
/// A slow solution that ends within this multiple of the limit may pass on another machine.
const NARROW: f64 = 1.25;

/// `runs` are those of [`Problem::declared_solutions`], or none.
pub(super) fn checks(problem: &Problem, runs: &[RunResult]) -> Vec<Finding> {
    let solutions = problem.declared_solutions();
    if runs.len() < solutions.len() {
        let why = "no case is fit to run them on";
        return vec![Finding::unchecked("solutions", why)];
    }
    let maker = problem.answer_maker().map(|maker| maker.program);
    let (mut reference, mut right, mut wrong) = (None, Vec::new(), Vec::new());
    for (solution, run) in solutions.iter().zip(runs) {
        match problem.is_right(solution) {
            _ if reference.is_none() && maker.as_ref() == Some(&solution.program) => {
                reference = Some(run);
            }
            true => right.push(run),
            false if solution.expectation == Expectation::undeclared() => {}
            false => wrong.push(run),
        }
    }
    let mut checks = vec![agreement(reference)];
    if !right.is_empty() {
        let total = right.len();
        let sound = Finding::sound("right solutions", format!("{total} of {total} accepted"));
        let words = format!("of {total} not accepted");
        checks.push(sound.unless(failures(&right), Mark::Fault, &words));
    }
    checks.push(catches(&wrong));
    right.extend(reference);
    checks.push(time_limit(&right, &wrong));
    checks
}

/// A run with a JE has not been judged, whatever else it shows.
pub(super) fn judge_errors(problem: &Problem, runs: &[RunResult]) -> Vec<Fault> {
    let fault = |run: &RunResult| {
        let cause = match run.cases_with(Verdict::JudgeError).next() {
            Some(case) => format!("JE for {} on {}: {}", run.solution, case.name, case.message),
            None => format!("JE for {}: {}", run.solution, run.message),
        };
        Fault::at(&problem.path, cause)
    };
    // One that never got to its cases has its fault among the report's errors.
    let is_unjudged = |run: &&RunResult| run.has_judge_error() && !run.cases.is_empty();
    runs.iter().filter(is_unjudged).map(fault).collect()
}

fn agreement(reference: Option<&RunResult>) -> Finding {
    const SUBJECT: &str = "reference";
    let Some(run) = reference else {
        return Finding::unchecked(SUBJECT, "none is declared to hold the answers against");
    };
    let (name, cases) = (&run.solution, counted(run.cases.len(), "case"));
    if is_as_expected(run) {
        return Finding::sound(SUBJECT, format!("{name} agrees on {cases}"));
    }
    let flaw = |case: &CaseResult| evidence(&case.name, case);
    let flaws: Vec<_> = run.failed_cases().map(flaw).collect();
    let (summary, flaws) = match flaws.len() {
        0 => (format!("{name} gets {}", run.verdict), failures(&[run])),
        count => (format!("{name} fails {count} of {cases}"), flaws),
    };
    Finding {
        flaws,
        ..Finding::new(SUBJECT, Mark::Fault, summary)
    }
}

fn catches(wrong: &[&RunResult]) -> Finding {
    const SUBJECT: &str = "wrong solutions";
    let total = wrong.len();
    if total == 0 {
        return Finding::unchecked(SUBJECT, "none is declared, so the cases may be too weak");
    }
    let is_open = |run: &&&RunResult| run.partial && run.verdict == Verdict::Accepted;
    let sound = match wrong.iter().filter(is_open).count() {
        0 => Finding::sound(SUBJECT, format!("{total} of {total} as declared")),
        open => {
            let why = format!("{open} of {total} passed, but not all cases were run");
            Finding::unchecked(SUBJECT, why)
        }
    };
    let words = format!("of {total} not as declared");
    sound.unless(failures(wrong), Mark::Fault, &words)
}

/// A flaw for each run that did not do what was expected, with its first failure if it
/// should have had none.
fn failures(runs: &[&RunResult]) -> Vec<Flaw> {
    let flaw = |run: &&RunResult| match (run.failed_cases().next(), &run.expected) {
        (Some(case), None) => evidence(&run.solution, case),
        _ if run.verdict == Verdict::CompileError => {
            let message = format!("it does not compile:\n{}", run.message);
            Flaw::new(&run.solution, message)
        }
        _ => Flaw::new(&run.solution, &run.message),
    };
    let failed = runs.iter().filter(|run| !is_as_expected(run));
    failed.map(flaw).collect()
}

fn is_as_expected(run: &RunResult) -> bool {
    run.passed && !run.has_judge_error()
}

fn evidence(name: &str, case: &CaseResult) -> Flaw {
    Flaw {
        evidence: Some(case.clone()),
        ..Flaw::new(name, "")
    }
}

fn share(case: &CaseResult) -> f64 {
    case.cpu_ms / case.time_limit_ms
}

fn time_limit(right: &[&RunResult], wrong: &[&RunResult]) -> Finding {
    const SUBJECT: &str = "time limit";
    let runs = right.iter();
    let cases = runs.flat_map(|run| run.cases.iter().map(move |case| (run, case)));
    let timed = cases.filter(|(_, case)| case.time_limit_ms > 0.0);
    let Some((run, case)) = timed.max_by(|a, b| share(a.1).total_cmp(&share(b.1))) else {
        return Finding::unchecked(SUBJECT, "no right solution ran, to be timed");
    };
    let (time, limit) = (show_ms(case.cpu_ms), show_ms(case.time_limit_ms));
    let summary = format!("{} takes {time} of {limit} on {}", run.solution, case.name);
    if share(case) > COMFORTABLE {
        let at_least = if share(case) > 1.0 { "at least " } else { "" };
        let suggested = show_ms(round_up(case.cpu_ms * HEADROOM));
        let summary = format!("tight: {summary}; {at_least}{suggested} would leave room");
        return Finding::new(SUBJECT, Mark::Warning, summary);
    }
    let narrowly = |run: &&RunResult| {
        let is_narrow = |case: &CaseResult| (1.0..NARROW).contains(&share(case));
        let message = "it is only just too slow, and may pass on a faster machine";
        (run.verdict == Verdict::TimeLimit && run.failed_cases().all(is_narrow))
            .then(|| Flaw::new(&run.solution, message))
    };
    let flaws = wrong.iter().filter_map(narrowly).collect();
    Finding::sound(SUBJECT, summary).unless(flaws, Mark::Warning, "only just over the limit")
}

/// To a tenth of a second below one second, and to a whole second above.
fn round_up(ms: f64) -> f64 {
    let step = if ms <= 1000.0 { 100.0 } else { 1000.0 };
    (ms / step).ceil() * step
}
