//! `assize generate`.

use std::path::PathBuf;

use super::changes;
use super::exit::{CommandResult, cancel_on_signals, conclude};
use super::flags::RunFlags;
use super::progress::with_context;
use super::selection::SelectionFlags;
use crate::author::generate::write_input;
use crate::context::Stage;
use crate::report;
use crate::workflow::OverwriteGuard;

/// Write the generated inputs out as files
///
/// Grading does not need this: it makes them on demand, into the cache.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  assize generate problems/courier\n  assize generate --filter 'large/*' --out inputs"
)]
pub(super) struct Args {
    #[command(flatten)]
    selection: SelectionFlags,

    /// Write DIR/PROBLEM/CASE.in, and nothing into the problem's folder
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Replace a file that differs
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    running: RunFlags,
}

pub(super) fn main(args: &Args) -> CommandResult {
    let (mut options, cancel) = (args.running.options(), cancel_on_signals());
    let suite = args.selection.load(&mut options, &cancel);
    let mut wanted = Vec::new();
    for (index, cases) in suite.select(&options)? {
        let problem = &suite.problems[index];
        let cases = cases.iter().map(|&case| (problem, &problem.cases[case]));
        wanted.extend(cases.filter(|(_, case)| case.recipe().is_some()));
    }
    let guard = OverwriteGuard::new(&suite.problems, &options);
    let outcomes = with_context(&suite, &options, &cancel, |context| {
        let write = |&(problem, case): &_| {
            write_input(
                context,
                &guard,
                problem,
                case,
                args.out.as_deref(),
                args.force,
            )
        };
        context.pool.stage(Stage::Generating, &wanted, write)
    })?;
    let (mut files, mut errors) = (Vec::new(), suite.errors.clone());
    for outcome in outcomes {
        match outcome {
            Ok(file) => files.push(file),
            Err(halt) => errors.extend(halt.fault()),
        }
    }
    report::print_left_out(&suite.left_out, false);
    report::print(|out| {
        let counts = changes::write(out, &files)?;
        let none = match wanted.is_empty() {
            true => " (none is declared)",
            false => "",
        };
        writeln!(out, "generated inputs: {}{none}", counts.join(", "))
    })?;
    Ok(conclude(&errors, false, &cancel))
}
