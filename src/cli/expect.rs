//! `assize expect`.

use super::changes;
use super::exit::{CommandResult, cancel_on_signals, conclude};
use super::flags::{JudgingFlags, RunFlags, SolutionFlags};
use super::progress::{with_context, with_progress};
use super::report_flags::ReportFlags;
use super::selection::SelectionFlags;
use crate::author::expect::{WrittenAnswers, write_answers};
use crate::context::Options;
use crate::exec::Cancel;
use crate::problem::{Fault, Verdict};
use crate::report;
use crate::report::terminal::write_failure;
use crate::workflow::{DefaultSolutions, OverwriteGuard, Suite};

/// How many failures are shown in full.
const SHOWN: usize = 10;

/// Write the expected outputs that are missing or out of date
///
/// They come from the problem's `reference`, else its `solver`, unless -s, -c or --solver
/// names another program. A file is written only after a clean run within the limits.
/// answers.lock records the input and the program that each was made from, so that it is
/// rewritten when either changes.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  assize expect tests -s brute.py\n  assize expect --check")]
pub(super) struct Args {
    #[command(flatten)]
    selection: SelectionFlags,

    /// Rewrite every expected output, even one that a person wrote; files that hold data for a
    /// checker are kept
    #[arg(long)]
    force: bool,

    /// Write nothing; exit with 1 if the program's output disagrees with an expected output
    #[arg(long, conflicts_with = "force")]
    check: bool,

    #[command(flatten)]
    reporting: ReportFlags,

    #[command(flatten)]
    solutions: SolutionFlags,

    #[command(flatten)]
    judging: JudgingFlags,

    #[command(flatten)]
    running: RunFlags,
}

pub(super) fn main(args: &Args) -> CommandResult {
    if !args.reporting.report.is_empty() && !args.check {
        let fault = Fault::new("only a comparison has a report");
        return Err(fault.help("add --check, or leave out --report"));
    }
    let (mut options, cancel) = (args.running.options(), cancel_on_signals());
    options.sandbox.reports = args.reporting.check()?;
    args.solutions.add_to(&mut options, &[])?;
    args.judging.add_to(&mut options);
    if options.solutions.len() > 1 {
        return Err(Fault::new("expected outputs come from one solution")
            .help("give -s, -c or --solver once"));
    }
    let suite = match args.force {
        true => load_with_own_checkers(&args.selection, &mut options, &cancel),
        false => args.selection.load(&mut options, &cancel),
    };
    let plan = suite.plan(&options, DefaultSolutions::AnswerMaker);

    if args.check {
        let mut guard = OverwriteGuard::new(&suite.problems, &options);
        guard.arguments = &args.selection.paths;
        args.reporting.check_against(&guard)?;
        args.reporting.request().check_class(None, 0)?;
        let report = with_progress(&cancel, |state| suite.grade_plan(&plan, &options, state));
        return Ok(args.reporting.conclude(&report, &cancel));
    }
    let done = with_context(&suite, &options, &cancel, |context| {
        write_answers(context, &plan.runs, args.force)
    })?;
    report::print_left_out(&suite.left_out, false);
    show(&done)?;
    let mut errors = [&suite.errors[..], &plan.errors, &done.errors].concat();
    let mut failures = done.failures.iter().map(|(_, failure)| failure);
    let unjudged = failures.find(|failure| failure.verdict == Verdict::JudgeError);
    errors.extend(unjudged.map(|failure| Fault::new(&failure.message)));
    Ok(conclude(&errors, !done.failures.is_empty(), &cancel))
}

/// A problem's own checker program tells whether its answers are outputs, so `--checker`
/// does not take its place.
fn load_with_own_checkers(
    selection: &SelectionFlags,
    options: &mut Options,
    cancel: &Cancel,
) -> Suite {
    let (checker, ignore_case) = (
        options.checker.take(),
        std::mem::take(&mut options.ignore_case),
    );
    let mut suite = selection.load(options, cancel);
    (options.checker, options.ignore_case) = (checker, ignore_case);
    for problem in std::mem::take(&mut suite.problems) {
        if problem.task.checkers().is_empty() {
            let added = suite.add(problem, options);
            suite.errors.extend(added.err());
        } else {
            suite.problems.push(problem);
        }
    }
    suite
}

fn show(done: &WrittenAnswers) -> Result<(), Fault> {
    report::print(|out| {
        let mut counts = changes::write(out, &done.files, &done.reasons)?;
        for (problem, failure) in done.failures.iter().take(SHOWN) {
            let mut failure = failure.clone();
            failure.name = format!("{problem}/{}", failure.name);
            write_failure(out, &failure)?;
        }
        match done.failures.len() {
            0 => {}
            failed @ ..=SHOWN => counts.push(format!("{failed} failed and not written")),
            failed => counts.push(format!("{failed} failed and not written ({SHOWN} shown)")),
        }
        writeln!(out, "expected outputs: {}", counts.join(", "))
    })
}
