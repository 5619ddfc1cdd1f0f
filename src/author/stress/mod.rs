//! Looks for a generated input on which a solution fails, and shrinks it.

pub(crate) mod case;
mod inputs;
mod reduce;
mod runner;

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use super::validate::Validators;
use crate::context::{Context, Event, Stage};
use crate::exec::Halt;
use crate::prepare::{PreparedProblem, build_all};
use crate::problem::{Fault, Problem, Solution, Stress, Verdict, text};
use crate::program::BuildError;
pub(crate) use inputs::{GeneratorArgs, StressSettings, extent};
pub(crate) use reduce::{Ending, Reduction};
use runner::{Counterexample, InputVerdict, StressRunner};

/// How many runs are handed to the pool at once.
const BATCH: u64 = 1024;

pub(crate) enum StressResult {
    /// The compiler's message.
    Unbuilt(String),
    Searched {
        /// How many runs, from the first on, the solution passed.
        passed: u64,
        time: Duration,
        found: Option<Box<Reduction>>,
    },
}

/// Tests `solution` on the inputs of `stress`. An error is the jury's fault, or ours.
pub(crate) fn run(
    context: &Context,
    problem: &Problem,
    solution: &Solution,
    stress: &Stress,
    settings: &StressSettings,
) -> Result<StressResult, Halt> {
    if problem.passes.is_some() {
        let cause = "stress does not support multi-pass problems";
        let help = "add inputs as cases, and use `assize run`";
        return Err(Fault::at(&problem.path, cause).help(help).into());
    }
    let reference = problem.answer_maker();
    let reference = reference.map(|maker| problem.as_solution(&maker.program));
    let solution = problem.as_solution(&solution.program);
    let validators = problem.validators.iter().map(|it| &it.program);
    let jury = validators.chain([&stress.generator]).chain(&reference);
    let mut programs: Vec<_> = jury.map(|it| (it.clone(), true)).collect();
    programs.push((solution.clone(), false));
    build_all(context, &programs);
    let builder = &context.builder;
    let judge = &PreparedProblem::new(context, problem)?.judge;
    let reference = reference.map(|it| builder.build_jury(&it, "reference"));
    builder.build_jury(&stress.generator, "generator")?;
    let runner = StressRunner {
        judge,
        stress,
        validators: Validators::new(judge)?,
        reference: reference.transpose()?,
        rules: problem.stress_rules(),
        solution: match builder.build(&solution, false) {
            Ok(solution) => solution,
            Err(BuildError::Compile(message)) => return Ok(StressResult::Unbuilt(message)),
            Err(BuildError::Halt(halt)) => return Err(halt),
        },
    };
    warn_of_an_odd_generator(&runner, settings);
    let started = Instant::now();
    let (passed, found) = search(&runner, settings)?;
    let time = started.elapsed();
    let args = settings.args_of(passed);
    let found = found.map(|it| Box::new(reduce::reduce(&runner, args, it, settings.shrink_time)));
    Ok(StressResult::Searched {
        passed,
        time,
        found,
    })
}

/// A generator that fails is left for the search to report.
fn warn_of_an_odd_generator(runner: &StressRunner, settings: &StressSettings) {
    let context = runner.judge.context;
    let generate = |&run: &u64| runner.generate(settings.args_of(run)).ok();
    let inputs = context.pool.map(&[0, 0, 1], generate);
    let [Some(first), Some(again), Some(next)] = &inputs[..] else {
        return;
    };
    if first != again {
        let warning = "the generator does not follow its seed, so only --save can keep an input";
        context.state.warn(warning.to_owned());
    } else if first.is_empty() && next.is_empty() {
        let warning = "the generator prints nothing; it should print one input on stdout";
        context.state.warn(warning.to_owned());
    }
}

/// How many runs pass, and the failure of the next. Runs start in order and all that
/// have started are finished, so the first failure is the same for any number of jobs.
fn search(
    runner: &StressRunner,
    settings: &StressSettings,
) -> Result<(u64, Option<Counterexample>), Halt> {
    let (context, started) = (runner.judge.context, Instant::now());
    let total = settings.runs.unwrap_or(u64::MAX);
    let steps = settings.runs.map(|runs| runs as usize);
    context.state.emit(Event::Started(Stage::Stressing, steps));
    let first_stop = AtomicU64::new(u64::MAX);
    let try_one = |&run: &u64| {
        let is_late = run > 0 && settings.time.is_some_and(|time| started.elapsed() > time);
        if is_late || run > first_stop.load(Ordering::Relaxed) {
            return Err(Halt::Cancelled);
        }
        let outcome = attempt(runner, settings, run);
        if !matches!(outcome, Ok(None)) {
            first_stop.fetch_min(run, Ordering::Relaxed);
        }
        context.state.emit(Event::Step { failed: false });
        outcome
    };
    let mut passed = 0;
    while passed < total {
        let runs: Vec<_> = (passed..total.min(passed + BATCH)).collect();
        for outcome in context.pool.map(&runs, try_one) {
            match outcome {
                Ok(None) => passed += 1,
                Ok(found) => return Ok((passed, found)),
                Err(Halt::Cancelled) => return Ok((passed, None)),
                Err(fault) => return Err(fault),
            }
        }
    }
    Ok((passed, None))
}

fn attempt(
    runner: &StressRunner,
    settings: &StressSettings,
    run: u64,
) -> Result<Option<Counterexample>, Halt> {
    runner.judge.context.state.cancel.check()?;
    let args = settings.args_of(run);
    let input = runner.generate(args)?;
    let (cause, help) = match runner.examine(&input, runner.reference_limit())? {
        InputVerdict::Passes => return Ok(None),
        InputVerdict::Fails(found) => return Ok(Some(*found)),
        InputVerdict::Invalid(rejection) => {
            let help = "correct the generator, or the validator if the input is valid";
            (rejection, help.to_owned())
        }
        InputVerdict::Unjudged(result) => {
            let detail = result.detail.unwrap_or_default();
            let help = match result.verdict {
                Verdict::TimeLimit | Verdict::MemoryLimit if args.size > settings.sizes.0 => {
                    let (smallest, largest) = (settings.sizes.0, args.size - 1);
                    format!("keep to sizes that it manages: --size {smallest}..{largest}")
                }
                _ if !detail.hint.is_empty() => detail.hint,
                _ => "correct that program, or the generator if the input is not valid".into(),
            };
            (format!("{}\n{}", result.message, detail.stderr), help)
        }
    };
    let (origin, cause) = (args.describe(runner.stress), cause.trim_end());
    let input = text::head(&input, 10);
    let cause = format!("on the input from `{origin}`, {cause}\nthe input:\n{input}");
    Err(Fault::new(cause).help(help).into())
}
