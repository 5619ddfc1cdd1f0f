//! `assize run`.

use std::path::PathBuf;

use super::baseline::BaselineFlags;
use super::class_flags::ClassFlags;
use super::exit::{CommandResult, cancel_on_signals};
use super::flags::{JudgingFlags, RunFlags, SolutionFlags, add_solutions};
use super::progress::with_progress;
use super::report_flags::ReportFlags;
use super::selection::SelectionFlags;
use super::watch::watch;
use crate::context::{Options, RunState};
use crate::problem::{Fault, Report, Solution};
use crate::schedule::CaseNames;
use crate::workflow::{Class, Grading, OverwriteGuard, ShardIndex, Suite, real_folder};

/// Grade solutions on every problem under the paths
///
/// A path that is a source file is a solution; with no other path, its tests are found beside it.
/// If you name no solution, the solutions that each problem declares are graded.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  assize run sol.cpp\n  assize run tests -s sol.cpp\n  \
    assize run problems --filter 'large/*' --report junit=results.xml\n  \
    assize run hw1 --submissions export.zip --report feedback=feedback"
)]
pub(super) struct Args {
    #[command(flatten)]
    selection: SelectionFlags,

    /// Stop at the first unexpected failure
    #[arg(long)]
    fail_fast: bool,

    /// Skip the cases that can no longer change a solution's verdict, its score, or whether it
    /// does what is declared of it
    #[arg(long)]
    lazy: bool,

    /// Reuse the stored result of a case if nothing has changed, and store the new results
    #[arg(long)]
    reuse: bool,

    /// Keep each case's whole stdout and stderr, as DIR/PROBLEM/SOLUTION/CASE.stdout and .stderr
    #[arg(long, value_name = "DIR")]
    save_outputs: Option<PathBuf>,

    /// Grade again whenever a solution or a test is saved, starting with the cases that failed
    #[arg(long, conflicts_with_all = ["submissions", "shard"])]
    watch: bool,

    #[command(flatten)]
    class: ClassFlags,

    /// Grade only part I of N, counted from 1; `assize merge` joins the JSON reports
    #[arg(long, value_name = "I/N")]
    shard: Option<ShardIndex>,

    #[command(flatten)]
    reporting: ReportFlags,

    #[command(flatten)]
    solutions: SolutionFlags,

    /// A folder or a zip of outputs, one for each case, as handed in for an output-only task (repeatable)
    #[arg(long, value_name = "DIR|ZIP", conflicts_with = "submissions")]
    outputs: Vec<PathBuf>,

    #[command(flatten)]
    judging: JudgingFlags,

    #[command(flatten)]
    running: RunFlags,

    #[command(flatten)]
    comparing: BaselineFlags,
}

pub(super) fn main(args: &Args) -> CommandResult {
    let mut options = args.running.options();
    options.sandbox.reports = args.reporting.check()?;
    args.shard
        .map_or(Ok(()), |_| args.reporting.request().check_shard())?;
    options.save_outputs = args.save_outputs.as_deref().map(real_folder).transpose()?;
    options.sandbox.reports.extend(options.save_outputs.clone());
    let cancel = cancel_on_signals();
    (options.fail_fast, options.lazy, options.reuse) = (args.fail_fast, args.lazy, args.reuse);
    let (paths, sources) = args.selection.split_off_sources(&mut options);
    if let Some(source) = sources
        .first()
        .filter(|_| args.class.submissions().is_some())
    {
        let fault = Fault::at(source, "a class is graded on its students' files alone");
        return Err(fault.help("name the problems' folder in its place"));
    }
    args.solutions.add_to(&mut options, &sources)?;
    add_solutions(&mut options, args.outputs.iter().map(Solution::outputs));
    args.judging.add_to(&mut options);
    args.selection.add_to(&mut options);

    if args.watch {
        let grade = |first, state: &RunState| report(args, &paths, &options, first, state);
        return watch(&paths, &options, &args.reporting, &cancel, grade);
    }
    let report = with_progress(&cancel, |state| {
        report(args, &paths, &options, CaseNames::new(), state)
    })?;
    Ok(args.reporting.conclude(&report, &cancel))
}

/// Whatever goes wrong here is reported, so that no older report is left standing. The
/// exceptions are a report that would replace a file that is read, and one that does not fit the class.
fn report(
    args: &Args,
    paths: &[PathBuf],
    options: &Options,
    first: CaseNames,
    state: &RunState,
) -> Result<Report, Fault> {
    let suite = Suite::read(paths, options, &state.cancel);
    let mut guard = OverwriteGuard::new(&suite.problems, options);
    let (submissions, request) = (args.class.submissions(), args.reporting.request());
    (guard.arguments, guard.submissions) = (paths, submissions.map(|it| it.path));
    request.check_against(&guard)?;
    let class = submissions
        .map(|it| Class::read(it, &suite, options, state))
        .transpose();
    if let Ok(class) = &class {
        let size = class.as_ref().map_or(0, |it| it.size);
        request.check_class(class.as_ref().map(|it| &it.info), size)?;
    }
    let graded = class.and_then(|class| {
        let grading = Grading {
            class,
            with_worth: request.needs_worth(),
            shard: args.shard,
            baseline: args.comparing.read()?,
            first,
        };
        grading.run(&suite, options, state)
    });
    Ok(graded.unwrap_or_else(|fault| {
        let errors = [&suite.errors[..], &[fault]].concat();
        Report {
            left_out: suite.left_out.clone(),
            ..Report::new(Vec::new(), errors, state.cancel.is_set())
        }
    }))
}
