//! `assize run`.

use std::path::PathBuf;

use super::baseline::BaselineFlags;
use super::exit::{CommandResult, cancel_on_signals};
use super::flags::{JudgingFlags, RunFlags, SolutionFlags};
use super::progress::with_progress;
use super::report_flags::ReportFlags;
use super::selection::SelectionFlags;
use super::watch::watch;
use crate::context::{Options, RunState};
use crate::problem::{Fault, Report};
use crate::schedule::CaseNames;
use crate::workflow::{Grading, OverwriteGuard, ShardIndex, Suite, real_folder};

/// Grade solutions on every problem under the paths
///
/// A path that is a source file is a solution; with no other path, its tests are found beside it.
/// Where no solution is named, each problem's own are graded.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  assize run sol.cpp\n  assize run tests -s sol.cpp\n  \
    assize run problems --filter 'large/*' --report junit=results.xml"
)]
pub(super) struct Args {
    #[command(flatten)]
    selection: SelectionFlags,

    /// Start no case after the first unexpected failure
    #[arg(long)]
    fail_fast: bool,

    /// Run no case that can no longer change a solution's verdict, score or expectation
    #[arg(long)]
    lazy: bool,

    /// Take over the results of cases for which nothing has changed, and keep new ones
    #[arg(long)]
    reuse: bool,

    /// Keep each case's whole stdout and stderr, as DIR/PROBLEM/SOLUTION/CASE.stdout and .stderr
    #[arg(long, value_name = "DIR")]
    save_outputs: Option<PathBuf>,

    /// Grade again whenever a solution or a test is saved, the last failures first
    #[arg(long, conflicts_with_all = ["submissions", "shard"])]
    watch: bool,

    /// Grade a class: every DIR/STUDENT/PROBLEM.ext, into a gradebook
    #[arg(long, value_name = "DIR", conflicts_with_all = ["solution", "command", "solver", "fail_fast"])]
    submissions: Option<PathBuf>,

    /// Grade only part I of N, counted from 1; `assize merge` joins the JSON reports
    #[arg(long, value_name = "I/N")]
    shard: Option<ShardIndex>,

    #[command(flatten)]
    reporting: ReportFlags,

    #[command(flatten)]
    solutions: SolutionFlags,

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
    options.save_outputs = args.save_outputs.as_deref().map(real_folder).transpose()?;
    options.sandbox.reports.extend(options.save_outputs.clone());
    let cancel = cancel_on_signals();
    (options.fail_fast, options.lazy, options.reuse) = (args.fail_fast, args.lazy, args.reuse);
    let (paths, sources) = args.selection.split_off_sources(&mut options);
    if let Some(source) = sources.first().filter(|_| args.submissions.is_some()) {
        let fault = Fault::at(source, "a class is graded on its students' files alone");
        return Err(fault.help("name the problems' folder in its place"));
    }
    args.solutions.add_to(&mut options, &sources)?;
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

/// Whatever goes wrong here is reported, so that no older report is left standing. The one
/// exception is a report that would replace a file that is read.
fn report(
    args: &Args,
    paths: &[PathBuf],
    options: &Options,
    first: CaseNames,
    state: &RunState,
) -> Result<Report, Fault> {
    let suite = Suite::read(paths, options, &state.cancel);
    let mut guard = OverwriteGuard::new(&suite.problems, options);
    (guard.arguments, guard.submissions) = (paths, args.submissions.as_deref());
    args.reporting.check_against(&guard)?;
    let graded = args.comparing.read().and_then(|baseline| {
        let grading = Grading {
            submissions: args.submissions.as_deref(),
            shard: args.shard,
            baseline,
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
