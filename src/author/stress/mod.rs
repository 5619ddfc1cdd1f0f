//! Looks for a generated input on which a solution fails, and shrinks it.

mod inputs;
mod reduce;
mod runner;
mod variety;

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use super::validate::Validators;
use crate::context::{Context, Event, Stage};
use crate::exec::Halt;
use crate::files::digest::Key;
use crate::files::relative;
use crate::prepare::{PreparedProblem, build_all};
use crate::problem::{Fault, Problem, Solution, Verdict, text};
use crate::program::BuildError;
pub(crate) use inputs::{GeneratorArgs, InputSource, StressSettings, extent};
pub(crate) use reduce::{Ending, Reduction};
use runner::{Counterexample, InputVerdict, StressRunner};
pub(crate) use variety::Variety;

/// How many runs are handed to the pool at once.
const BATCH: u64 = 1024;

pub(crate) enum StressResult {
    /// The compiler's message.
    Unbuilt(String),
    Searched(Search),
}

pub(crate) struct Search {
    /// Of the runs up to the first failure, that one included.
    pub variety: Variety,
    pub time: Duration,
    pub found: Option<Box<Reduction>>,
}

/// Tests `solution` on the inputs of `source`. An error is the jury's fault, or ours.
pub(crate) fn run(
    context: &Context,
    problem: &Problem,
    solution: &Solution,
    source: &InputSource,
    settings: &StressSettings,
) -> Result<StressResult, Halt> {
    if problem.passes.is_some() {
        let cause = "stress does not support multi-pass problems";
        let help = "add inputs as cases, and use `assize run`";
        return Err(Fault::at(&problem.path, cause).help(help).into());
    }
    let reference = problem.answer_maker();
    let reference = reference.map(|maker| problem.as_solution(&maker.program));
    let solution = problem.as_solution(&solution.program.with_build(&context.options.build));
    let validators = problem.validators.iter().map(|it| &it.program);
    let generator = source.generator.as_ref().map(|it| &it.generator);
    let jury = validators.chain(generator).chain(&reference);
    let mut programs: Vec<_> = jury.map(|it| (it.clone(), true)).collect();
    programs.push((solution.clone(), false));
    build_all(context, &programs);
    let builder = &context.builder;
    let judge = &PreparedProblem::new(context, problem, false)?.judge;
    let reference = reference.map(|it| builder.build_jury(&it, "reference"));
    generator
        .map(|it| builder.build_jury(it, "generator"))
        .transpose()?;
    let runner = StressRunner {
        judge,
        source,
        validators: Validators::new(judge)?,
        reference: reference.transpose()?,
        rules: problem.stress_rules(),
        solution: match builder.build(&solution, false) {
            Ok(solution) => solution,
            Err(BuildError::Compile(message)) => return Ok(StressResult::Unbuilt(message)),
            Err(BuildError::Halt(halt)) => return Err(halt),
        },
    };
    search_and_shrink(&runner, settings).map(StressResult::Searched)
}

fn search_and_shrink(runner: &StressRunner, settings: &StressSettings) -> Result<Search, Halt> {
    let context = runner.judge.context;
    let first_input = || runner.generate(settings.args_of(0)).ok();
    // A generator that fails is left for the search to report.
    let before = runner.source.file.is_none().then(first_input).flatten();
    let started = Instant::now();
    let (variety, found) = search(runner, settings)?;
    let time = started.elapsed();
    let reduce = |found| {
        let args = settings.args_of(variety.runs - 1);
        Box::new(reduce::reduce(runner, args, found, settings.shrink_time))
    };
    let found = found.map(reduce);
    if let Some(before) = before {
        // This comes last, so that a seed taken from the clock has had time to change.
        if let Some(warning) = generator_warning(&before, first_input(), variety) {
            context.state.warn(warning.to_owned());
        }
    }
    if let Some(warning) = variety.warning(settings).filter(|_| found.is_none()) {
        context.state.warn(warning);
    }
    Ok(Search {
        variety,
        time,
        found,
    })
}

/// `before` and `after` are what the first run's arguments gave before the search and after it.
fn generator_warning(
    before: &[u8],
    after: Option<Vec<u8>>,
    variety: Variety,
) -> Option<&'static str> {
    if after.is_some_and(|after| after != before) {
        Some("the generator does not follow its seed: the same arguments gave two different inputs")
    } else if before.is_empty() && variety.distinct == 1 {
        Some("the generator prints nothing; it should print one input on stdout")
    } else {
        None
    }
}

/// The runs up to the first failure, and that failure. Runs start in order and all that
/// have started are finished, so the first failure is the same for any number of jobs.
fn search(
    runner: &StressRunner,
    settings: &StressSettings,
) -> Result<(Variety, Option<Counterexample>), Halt> {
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
        if !matches!(outcome, Ok((_, None))) {
            first_stop.fetch_min(run, Ordering::Relaxed);
        }
        context.state.emit(Event::Step { failed: false });
        outcome
    };
    let (mut done, mut seen, mut failure) = (0, HashSet::new(), None);
    'search: while done < total {
        let runs: Vec<_> = (done..total.min(done + BATCH)).collect();
        for outcome in context.pool.map(&runs, try_one) {
            let (key, found) = match outcome {
                Err(Halt::Cancelled) => break 'search,
                outcome => outcome?,
            };
            seen.insert(key);
            (done, failure) = (done + 1, found);
            if failure.is_some() {
                break 'search;
            }
        }
    }
    let distinct = seen.len() as u64;
    Ok((
        Variety {
            runs: done,
            distinct,
        },
        failure,
    ))
}

/// The key of a run's input, and the failure on it.
fn attempt(
    runner: &StressRunner,
    settings: &StressSettings,
    run: u64,
) -> Result<(Key, Option<Counterexample>), Halt> {
    let context = runner.judge.context;
    context.state.cancel.check()?;
    let args = settings.args_of(run);
    let input = runner.source.input(context, args)?;
    let (cause, help) = match runner.examine(&input, runner.reference_limit())? {
        InputVerdict::Passes => return Ok((Key::of(&input), None)),
        InputVerdict::Fails(found) => return Ok((Key::of(&input), Some(*found))),
        InputVerdict::Invalid(rejection) => {
            let help = "correct the generator, or the validator if the input is valid";
            (rejection, help.to_owned())
        }
        InputVerdict::Unjudged(result) => {
            let detail = result.detail.unwrap_or_default();
            let help = match result.verdict {
                Verdict::TimeLimit | Verdict::MemoryLimit
                    if runner.source.file.is_none() && args.size > settings.sizes.0 =>
                {
                    let (smallest, largest) = (settings.sizes.0, args.size - 1);
                    format!("keep to sizes that it manages: --size {smallest}..{largest}")
                }
                _ if !detail.hint.is_empty() => detail.hint,
                _ => "correct that program, or the generator if the input is not valid".into(),
            };
            (format!("{}\n{}", result.message, detail.stderr), help)
        }
    };
    let (origin, cause) = (runner.source.describe(args), cause.trim_end());
    let file = inputs::save_in_cache(context, &input);
    let file = file.map(|file| format!(", saved as {}", relative(&file).display()));
    let (file, input) = (file.unwrap_or_default(), text::head(&input, 10));
    let cause = format!("on the input from `{origin}`, {cause}\nthe input{file}:\n{input}");
    Err(Fault::new(cause).help(help).into())
}
