//! `assize try`.

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use super::exit::{CommandResult, cancel_on_signals, conclude};
use super::flags::{BuildFlags, JudgingFlags, RunFlags, solution_in};
use super::progress::with_context;
use crate::author::new_case::NewCase;
use crate::author::placement;
use crate::author::try_input::{try_input, without_jury};
use crate::context::{Event, Options, RunState};
use crate::exec::Cancel;
use crate::files::relative;
use crate::problem::units::{GIB, show_size};
use crate::problem::{Fault, Problem, Verdict};
use crate::report::progress::Progress;
use crate::report::tried;
use crate::workflow::Suite;

/// The input is kept in memory.
const MAX_INPUT: u64 = GIB;

/// Build a solution and run it on one input, with no expected output
///
/// What it prints goes to stdout and stderr. The limits are those of the tests beside it.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  echo 1 2 | assize try sol.cpp\n  \
    assize try sol.cpp big.txt --debug\n  assize try sol.py --add-case edge")]
pub(super) struct Args {
    /// A source file, a folder of sources or an executable
    solution: PathBuf,

    /// The file with the input [default: stdin]
    input: Option<PathBuf>,

    /// Keep the input as a case of this name, with the output as its expected output
    #[arg(long, value_name = "NAME")]
    add_case: Option<String>,

    /// The solution's language, such as pypy; `assize doctor` lists them [default: by extension]
    #[arg(long, value_name = "NAME")]
    language: Option<String>,

    #[command(flatten)]
    build: BuildFlags,

    #[command(flatten)]
    judging: JudgingFlags,

    #[command(flatten)]
    running: RunFlags,
}

pub(super) fn main(args: &Args) -> CommandResult {
    let mut options = args.running.options();
    args.build.add_to(&mut options);
    args.judging.add_to(&mut options);
    let checker = options.checker.as_ref().map(|_| "--checker");
    if let Some(flag) = checker.or(options.ignore_case.then_some("--ignore-case")) {
        let fault = Fault::new(format!(
            "{flag} would be ignored: there is no expected output"
        ));
        return Err(fault.help("leave it out, or use `assize run`"));
    }
    let path = &args.solution;
    path.metadata()
        .map_err(|error| Fault::io("read", path, &error))?;
    let solution = solution_in(path, args.language.as_deref());
    options.solutions.push(solution.clone());

    // Until the input is typed there is nothing to clean up, so Ctrl-C simply ends the command.
    let (mut suite, progress) = (args.load(&mut options)?, Progress::new());
    let new_case = args
        .add_case
        .as_ref()
        .map(|name| plan_case(&suite.problems[0], name));
    let new_case = new_case.transpose()?;
    for fault in &suite.errors {
        progress.show(Event::Warning(&fault.headline()));
    }
    let declared = suite.problems[0].clone();
    without_jury(&mut suite.problems[0]);
    let input = read_input(args.input.as_deref(), &progress)?;

    let cancel = cancel_on_signals();
    let tried = with_context(&suite, &options, &cancel, |context| {
        try_input(context, &suite.problems[0], &declared, &solution, &input)
    });
    let tried = match tried? {
        Ok(tried) => tried,
        Err(halt) => return Ok(conclude(halt.fault().as_slice(), false, &cancel)),
    };
    let verdict = tried.result.verdict;
    if verdict == Verdict::JudgeError {
        return Err(Fault::new(&tried.result.message));
    }
    tried::print(&tried)?;
    match new_case {
        Some(_) if verdict.is_failure() => progress.note("no case was added, since the run failed"),
        Some(case) => {
            let data = [&*input, &*tried.stdout];
            add_case(&suite.problems[0], &case, data, &progress, &cancel)?;
        }
        None => {}
    }
    Ok(conclude(&[], verdict.is_failure(), &cancel))
}

impl Args {
    /// A suite whose first problem is the solution's own, or else has the defaults.
    fn load(&self, options: &mut Options) -> Result<Suite, Fault> {
        options.reading.sources = vec![self.solution.clone()];
        options.reading.needs_no_cases = true;
        let mut suite = Suite::read(&[], options, &Cancel::default());
        if suite.problems.is_empty() {
            if let Some(fault) = suite.errors.first().filter(|_| self.add_case.is_some()) {
                return Err(fault.clone());
            }
            suite.add(Problem::default(), options)?;
        } else {
            // What is wrong with single cases does not bear on this input.
            suite.errors.clear();
        }
        Ok(suite)
    }
}

fn plan_case(problem: &Problem, name: &str) -> Result<NewCase, Fault> {
    if problem.task.is_interactive() {
        let cause = "an interactor reads its cases, so a solution's input is none of them";
        return Err(Fault::at(&problem.path, cause).help("write the case's file by hand"));
    }
    NewCase::plan(problem, name, "keep the input in a file of your own")
}

fn add_case(
    problem: &Problem,
    case: &NewCase,
    [input, output]: [&[u8]; 2],
    progress: &Progress,
    cancel: &Cancel,
) -> Result<(), Fault> {
    let files = case.write(input, output)?;
    let files = Vec::from_iter(files.iter().map(|it| relative(it).display().to_string()));
    progress.note(&format!(
        "wrote {}; edit the last if the output is wrong",
        files.join(" and ")
    ));
    if let Some(remark) = placement::describe(problem, &case.name) {
        progress.note(&remark);
    }
    case.record(&RunState::silent(cancel), problem, None)
}

fn read_input(path: Option<&Path>, progress: &Progress) -> Result<Vec<u8>, Fault> {
    let (path, mut input) = (path.filter(|it| *it != Path::new("-")), Vec::new());
    let mut read = |from: &mut dyn Read| from.take(MAX_INPUT + 1).read_to_end(&mut input);
    let count = match path {
        Some(path) => (std::fs::File::open(path).and_then(|mut file| read(&mut file)))
            .map_err(|error| Fault::io("read", path, &error))?,
        None => {
            if io::stdin().is_terminal() {
                progress.note("type or paste the input, and end it with Ctrl-D");
            }
            read(&mut io::stdin()).map_err(|error| Fault::system("read stdin", &error))?
        }
    };
    if count as u64 > MAX_INPUT {
        let fault = Fault::new(format!("the input is over {}", show_size(MAX_INPUT)));
        return Err(fault.help("make it a case, and use `assize expect` or `assize run`"));
    }
    Ok(input)
}
