//! `assize stress`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::exit::{CommandResult, cancel_on_signals, conclude};
use super::flags::{JudgingFlags, RunFlags, SolutionFlags};
use super::jury_flags::JuryFlags;
use super::progress::with_progress;
use crate::author::new_case::NewCase;
use crate::author::placement::{AddedCase, add_case};
use crate::author::stress::{self, InputSource, Reduction, StressResult, StressSettings};
use crate::context::Options;
use crate::exec::{Cancel, Halt};
use crate::files::{as_argument, atomic, relative};
use crate::formats::NOTHING_FOUND;
use crate::problem::text::shell_line;
use crate::problem::units::parse_time;
use crate::problem::{CaseResult, Fault, Problem, Solution, Verdict};
use crate::report;
use crate::report::stress::{Parties, write_found, write_range, write_summary};
use crate::report::terminal::write_failure;
use crate::schedule::solution_flags;
use crate::workflow::{OutputKind, OverwriteGuard, Suite};

const RUNS: u64 = 1000;

/// Find a small input on which a solution fails
///
/// Runs a generator, the reference and the solution, from small inputs to large, until the
/// solution fails. That input is then shrunk.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  assize stress problems/courier -s sol.cpp\n  \
    assize stress -s sol.cpp --generator gen.py --reference brute.py --for 30s --save bad.in"
)]
pub(super) struct Args {
    /// The problem's folder [default: the current one; none is needed if --reference is given with
    /// --generator or --input]
    #[arg(value_name = "PROBLEM")]
    problem: Option<PathBuf>,

    /// How many inputs to try [default: 1000, or no limit with --for]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    runs: Option<u64>,

    /// How long to search, such as 30s
    #[arg(long = "for", value_name = "TIME", value_parser = parse_time)]
    time: Option<Duration>,

    /// The first run's seed; each further run takes the next
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,

    /// The {size} in the generator's arguments: one number, or a range
    #[arg(long, value_name = "MIN..MAX", default_value = "1..100", value_parser = parse_sizes)]
    size: (u64, u64),

    /// Try the input in this file, and no generated ones
    #[arg(long, value_name = "FILE", conflicts_with_all = ["runs", "time", "seed", "size"])]
    input: Option<PathBuf>,

    /// The most time to spend on shrinking the input
    #[arg(long, value_name = "TIME", default_value = "60s", value_parser = parse_time)]
    shrink_for: Duration,

    /// Show the failing input as it is, without shrinking it
    #[arg(long, conflicts_with = "shrink_for")]
    no_shrink: bool,

    /// Write the shrunk input to this file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,

    /// Add the shrunk input and its answer to the problem, as a new case of this name
    #[arg(long, value_name = "NAME")]
    add_case: Option<String>,

    #[command(flatten)]
    solutions: SolutionFlags,

    #[command(flatten)]
    jury: JuryFlags,

    #[command(flatten)]
    judging: JudgingFlags,

    #[command(flatten)]
    running: RunFlags,
}

pub(super) fn main(args: &Args) -> CommandResult {
    let (mut options, cancel) = (args.running.options(), cancel_on_signals());
    args.solutions.add_to(&mut options, &[])?;
    args.judging.add_to(&mut options);
    let mut suite = args.load(&mut options, &cancel)?;
    if !suite.errors.is_empty() {
        return Ok(conclude(&suite.errors, false, &cancel));
    }
    // A new case has to suit the problem's own programs, whichever the flags name.
    let mut declared = suite.problems[0].clone();
    args.jury.apply_to(&mut suite.problems[0])?;
    let problem = &suite.problems[0];
    if declared.validators.is_empty() {
        declared.validators.clone_from(&problem.validators);
    }
    let source = args.source(problem)?;
    if problem.answer_maker().is_none() && !problem.task.is_interactive() {
        return Err(Fault::at(&problem.path, "it has no reference solution")
            .help("name one with --reference FILE, or set `reference` in problem.toml"));
    }
    let solution = solution(problem, &options)?;
    // What cannot be written should be known before the search, not after it.
    args.check_save(&suite, &options)?;
    let plan = |name| NewCase::plan(problem, name, "write the input with --save FILE instead");
    let new_case = args.add_case.as_deref().map(plan).transpose()?;

    let settings = args.settings();
    let mut added = AddedCase::default();
    let outcome = with_progress(&cancel, |state| {
        let context = suite.context(&options, state)?;
        let result = stress::run(&context, problem, &solution, &source, &settings)?;
        if let StressResult::Searched(search) = &result
            && let Some((case, found)) = new_case.zip(search.found.as_ref())
        {
            let reference = problem.answer_maker().map(|it| it.program);
            let data = [&*found.best.input, &*found.best.answer];
            added = add_case(&context, &declared, case, data, reference.as_ref());
        }
        Ok::<_, Halt>(result)
    });
    let search = match outcome {
        Ok(StressResult::Searched(search)) => search,
        Ok(StressResult::Unbuilt(message)) => {
            return report_compile_error(&solution, message, &cancel);
        }
        Err(halt) => return Ok(conclude(halt.fault().as_slice(), false, &cancel)),
    };

    let (mut notes, mut errors) = (Vec::new(), Vec::new());
    if let Some(found) = &search.found {
        let mut files = Vec::new();
        if let Some(path) = &args.save {
            match atomic::write(path, |out| out.write_all(&found.best.input)) {
                Ok(()) => files.push(path.clone()),
                Err(fault) => errors.push(fault),
            }
        }
        files.extend(added.files);
        errors.extend(added.error);
        notes = args.notes(&solution, found, &files, &options);
        notes.extend(added.remark.map(|remark| ("note:", remark)));
    } else if !cancel.is_set() {
        errors.extend(search.variety.fault(&settings));
    }
    let parties = Parties {
        problem: (!args.is_bare()).then_some(&problem.name),
        solution: &solution.name,
        reference: problem.answer_maker().map(|maker| maker.name),
        is_interactive: problem.task.is_interactive(),
    };
    let code = conclude(&errors, search.found.is_some(), &cancel);
    report::print(|out| {
        parties.write_heading(out)?;
        match &search.found {
            Some(found) => {
                let origin = format!("from {}", source.describe(found.args));
                write_found(out, &parties, found, search.variety, &origin, &notes)?;
            }
            None if args.input.is_some() => {}
            None => write_range(out, &settings, search.variety)?,
        }
        write_summary(out, code, Some(&search))
    })?;
    Ok(code)
}

fn report_compile_error(solution: &Solution, message: String, cancel: &Cancel) -> CommandResult {
    let result = CaseResult::new(&solution.name, Verdict::CompileError, message);
    let code = conclude(&[], true, cancel);
    report::print(|out| {
        write_failure(out, &result)?;
        write_summary(out, code, None)
    })?;
    Ok(code)
}

impl Args {
    /// The flags name every program, and no problem is needed.
    fn is_bare(&self) -> bool {
        self.problem.is_none()
            && (self.jury.generator.is_some() || self.input.is_some())
            && self.jury.reference.is_some()
    }

    /// A suite of one problem, or one with errors.
    fn load(&self, options: &mut Options, cancel: &Cancel) -> Result<Suite, Fault> {
        if self.is_bare() {
            if self.add_case.is_some() {
                let fault = Fault::new("--add-case needs a problem to add the case to");
                return Err(fault.help("name its folder, or use --save FILE"));
            }
            let mut suite = Suite::empty(cancel);
            return suite.add(Problem::default(), options).map(|()| suite);
        }
        let path = self.problem.clone().unwrap_or_else(|| ".".into());
        options.reading.needs_no_cases = true;
        let suite = Suite::read(std::slice::from_ref(&path), options, cancel);
        let help = "name one problem's folder, or give both --generator and --reference";
        let is_expected =
            self.problem.is_some() || suite.errors.iter().any(|it| it.cause != NOTHING_FOUND);
        match suite.problems.len() {
            1 => Ok(suite),
            0 if is_expected && !suite.errors.is_empty() => Ok(suite),
            0 => Err(Fault::at(&path, "there is no problem here").help(help)),
            count => Err(Fault::at(&path, format!("it holds {count} problems")).help(help)),
        }
    }

    fn settings(&self) -> StressSettings {
        StressSettings {
            seed: self.seed,
            sizes: self.size,
            runs: match self.input {
                Some(_) => Some(1),
                None => self.runs.or(self.time.is_none().then_some(RUNS)),
            },
            time: self.time,
            shrink_time: (!self.no_shrink).then_some(self.shrink_for),
        }
    }

    /// An error if the file of --save cannot be written, or is one that the command reads.
    fn check_save(&self, suite: &Suite, options: &Options) -> Result<(), Fault> {
        let Some(path) = &self.save else {
            return Ok(());
        };
        atomic::probe(path)?;
        let mut guard = OverwriteGuard::new(&suite.problems, options);
        guard.arguments = self.input.as_slice();
        guard.check(path, OutputKind::SavedInput)
    }

    fn source(&self, problem: &Problem) -> Result<InputSource, Fault> {
        match (self.input.clone(), problem.stress.clone()) {
            (Some(path), generator) => {
                InputSource::of_file(path, generator.filter(|_| !self.no_shrink))
            }
            (None, Some(generator)) => Ok(InputSource::generated(generator)),
            (None, None) => Err(
                Fault::at(&problem.path, "it has no generator for stress tests")
                    .help("name one with --generator FILE, or under [stress] in problem.toml"),
            ),
        }
    }

    /// The closing lines, with their labels. `written` starts with a file that has the input.
    fn notes(
        &self,
        solution: &Solution,
        found: &Reduction,
        written: &[PathBuf],
        options: &Options,
    ) -> Vec<(&'static str, String)> {
        // A pipe or a terminal cannot be read again.
        let own = written
            .first()
            .filter(|it| it.is_file() && !it.starts_with("/dev"));
        let input = own.or(found.best_file.as_ref());
        let rerun = input.map(|input| ("rerun:", self.rerun(solution, input, options)));
        let is_new = found.original != found.best.input && self.input.is_none();
        let original = found.original_file.iter().filter(|_| is_new);
        let files = original.map(|it| ("before shrinking:", it));
        let files = files.chain(written.iter().map(|it| ("wrote:", it)));
        let files = files.map(|(label, path)| (label, relative(path).display().to_string()));
        rerun.into_iter().chain(files).collect()
    }

    /// The command that tries `input` again. It names no seed, which a generator may ignore.
    fn rerun(&self, solution: &Solution, input: &Path, options: &Options) -> String {
        let mut words = vec!["assize".to_owned(), "stress".to_owned()];
        if !self.is_bare() {
            words.push(as_argument(self.problem.as_deref().unwrap_or(".".as_ref())));
        }
        words.extend(solution_flags(&solution.program));
        words.extend(self.jury.rerun_flags());
        words.extend([
            "--no-shrink".to_owned(),
            "--input".to_owned(),
            as_argument(input),
        ]);
        words.extend(options.rerun_flags.iter().cloned());
        shell_line(&words)
    }
}

/// The solution that the flags name; else the problem's built-in solver, if it also has a reference.
fn solution(problem: &Problem, options: &Options) -> Result<Solution, Fault> {
    let own = (problem.solver.as_ref()).filter(|_| problem.reference.is_some());
    match (&options.solutions[..], own) {
        ([solution], _) => Ok(solution.clone()),
        ([], Some(solver)) => Ok(Solution::of(solver.clone())),
        ([], None) => Err(Fault::new("there is no solution to test")
            .help("name one with -s FILE, -c 'COMMAND' or --solver NAME")),
        _ => Err(Fault::new("stress tests one solution at a time")
            .help("give -s, -c or --solver once, and the right solution as --reference")),
    }
}

fn parse_sizes(text: &str) -> Result<(u64, u64), String> {
    let (smallest, largest) = text.split_once("..").unwrap_or((text, text));
    match (smallest.parse(), largest.parse()) {
        (Ok(smallest), Ok(largest)) if smallest <= largest => Ok((smallest, largest)),
        _ => Err("write a size such as 60, or a range such as 1..20".to_owned()),
    }
}
