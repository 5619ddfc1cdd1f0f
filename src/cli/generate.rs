//! `assize generate`.

use std::path::PathBuf;

use super::changes;
use super::exit::{CommandResult, cancel_on_signals, conclude};
use super::flags::RunFlags;
use super::progress::with_context;
use super::selection::SelectionFlags;
use crate::author::generate::{GenerateSettings, generate_all};
use crate::problem::units::counted;
use crate::report;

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

    /// Write the cases that are not generated too, and each answer as DIR/PROBLEM/CASE.ans
    #[arg(long, requires = "out")]
    answers: bool,

    /// Replace a file that exists already and has other content
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    running: RunFlags,
}

pub(super) fn main(args: &Args) -> CommandResult {
    let (mut options, cancel) = (args.running.options(), cancel_on_signals());
    let suite = args.selection.load(&mut options, &cancel);
    let to = GenerateSettings {
        folder: args.out.as_deref(),
        with_answers: args.answers,
        force: args.force,
    };
    let mut wanted = Vec::new();
    for (index, cases) in suite.select(&options)? {
        let problem = &suite.problems[index];
        let cases = cases.iter().map(|&case| &problem.cases[case]);
        wanted.push((
            problem,
            cases.filter(|case| to.takes(case)).collect::<Vec<_>>(),
        ));
    }
    wanted.retain(|(_, cases)| !cases.is_empty());
    let done = with_context(&suite, &options, &cancel, |context| {
        generate_all(context, &wanted, &to)
    })?;
    report::print_left_out(&suite.left_out, false);
    report::print(|out| {
        if done.ready > 0 {
            let cases = counted(done.ready, "case");
            writeln!(
                out,
                "{cases} ready for grading; --out DIR writes a package's inputs as files"
            )?;
        }
        if done.ready > 0 && done.files.is_empty() {
            return Ok(());
        }
        let counts = changes::write(out, &done.files, &Default::default())?;
        let none = match wanted.is_empty() {
            true => " (none is declared)",
            false => "",
        };
        let what = if args.answers { "files" } else { "inputs" };
        writeln!(out, "generated {what}: {}{none}", counts.join(", "))
    })?;
    let errors = [suite.errors.clone(), done.errors].concat();
    Ok(conclude(&errors, false, &cancel))
}
