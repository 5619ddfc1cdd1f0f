//! `assize list`.

use serde::Serialize;

use super::exit::{CommandResult, cancel_on_signals, conclude};
use super::flags::RunFlags;
use super::selection::SelectionFlags;
use crate::files::json;
use crate::problem::units::{KIB, millis, show_ms, show_size};
use crate::problem::{Answer, Fault, LeftOut, Problem, Program};
use crate::report;
use crate::report::table::{Align, Cell, Table};
use crate::workflow::Suite;

/// Show the problems under the paths, with their cases and limits
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  assize list\n  assize list problems/courier --cases\n  assize list --report json"
)]
pub(super) struct Args {
    #[command(flatten)]
    selection: SelectionFlags,

    /// Show each case too
    #[arg(long, short_alias = 'v')]
    cases: bool,

    /// The form of the listing
    #[arg(long, value_name = "FORMAT", default_value = "table")]
    report: ListFormat,

    /// The same as --report json
    #[arg(long, conflicts_with = "report")]
    json: bool,

    #[command(flatten)]
    running: RunFlags,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum ListFormat {
    Table,
    Json,
}

#[derive(Serialize)]
struct Listing<'a> {
    schema: u32,
    problems: Vec<Listed<'a>>,
    errors: &'a [Fault],
    left_out: &'a [LeftOut],
}

#[derive(Serialize)]
struct Listed<'a> {
    name: &'a str,
    title: Option<&'a str>,
    path: String,
    format: &'a str,
    /// Null where it is derived from the jury's solutions.
    time_limit_ms: Option<f64>,
    memory_limit_kib: u64,
    output_limit_kib: u64,
    checker: String,
    interactive: bool,
    /// `batch`, `interactive`, `communication` or `output-only`.
    task: &'a str,
    groups: Vec<&'a str>,
    solutions: Vec<String>,
    cases: Vec<ListedCase<'a>>,
}

#[derive(Serialize)]
struct ListedCase<'a> {
    name: &'a str,
    generated: bool,
    has_answer: bool,
}

pub(super) fn main(args: &Args) -> CommandResult {
    let (mut options, cancel) = (args.running.options(), cancel_on_signals());
    args.selection.add_to(&mut options);
    let (paths, _) = args.selection.split_off_sources(&mut options);
    let suite = Suite::read(&paths, &options, &cancel);
    let selected = suite.select(&options)?.into_iter();
    let problems = selected.map(|(index, cases)| listed(&suite.problems[index], &cases));
    let listing = Listing {
        schema: 1,
        problems: problems.collect(),
        errors: &suite.errors,
        left_out: &suite.left_out,
    };
    report::print(|out| match args.json || args.report == ListFormat::Json {
        true => json::write(out, &listing),
        false if listing.problems.is_empty() => Ok(()),
        false if args.cases => cases(&listing.problems).write(out),
        false => overview(&listing.problems).write(out),
    })?;
    report::print_left_out(&suite.left_out, args.cases);
    Ok(conclude(&suite.errors, false, &cancel))
}

fn listed<'a>(problem: &'a Problem, cases: &[usize]) -> Listed<'a> {
    let case = |&index: &usize| {
        let case = &problem.cases[index];
        ListedCase {
            name: &case.name,
            generated: case.generators().next().is_some(),
            has_answer: !matches!(case.answer, Answer::Missing(_)),
        }
    };
    let declared = problem.solutions.iter().map(|it| it.name.clone());
    let solver = problem.solver.iter().map(Program::label);
    let has_fixed_time = problem.derived_time.is_none();
    let checkers = problem.task.checkers().iter().map(|it| it.program.label());
    let groups = problem.scheme.groups.iter().filter(|group| !group.hidden);
    Listed {
        name: &problem.name,
        title: problem.title(),
        path: problem.path.display().to_string(),
        format: problem.format,
        time_limit_ms: has_fixed_time.then(|| millis(problem.limits.time)),
        memory_limit_kib: problem.limits.memory / KIB,
        output_limit_kib: problem.limits.output / KIB,
        checker: match (problem.task.comparer_label(), problem.task.checkers()) {
            (Some(comparer), _) => comparer,
            (None, []) => problem.task.programs().map(Program::label).collect(),
            (None, _) => checkers.collect::<Vec<_>>().join(", "),
        },
        interactive: problem.task.is_interactive(),
        task: problem.task.name(),
        groups: groups.map(|group| group.name.as_str()).collect(),
        solutions: solver.chain(declared).collect(),
        cases: cases.iter().map(case).collect(),
    }
}

fn row(texts: &[&str]) -> Vec<Cell> {
    texts.iter().copied().map(Cell::from).collect()
}

fn overview(problems: &[Listed]) -> Table {
    let numbers = ["cases", "time", "memory"].map(|name| (name, Align::Right));
    let words = ["checker", "format", "title"].map(|name| (name, Align::Left));
    let columns = [("problem", Align::Left)].into_iter().chain(numbers);
    let mut table = Table::new(columns.chain(words));
    for problem in problems {
        table.push(row(&[
            problem.name,
            &problem.cases.len().to_string(),
            &problem.time_limit_ms.map_or("derived".to_owned(), show_ms),
            &show_size(problem.memory_limit_kib * KIB),
            &problem.checker,
            problem.format,
            problem.title.unwrap_or_default(),
        ]));
    }
    table
}

fn cases(problems: &[Listed]) -> Table {
    let mut table = Table::left_aligned(["problem", "case", "note"]);
    for problem in problems {
        for case in &problem.cases {
            let notes = [
                case.generated.then_some("generated"),
                (!case.has_answer).then_some("no expected output"),
            ];
            let notes: Vec<_> = notes.into_iter().flatten().collect();
            table.push(row(&[problem.name, case.name, &notes.join(", ")]));
        }
    }
    table
}
