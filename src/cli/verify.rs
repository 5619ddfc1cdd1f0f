//! `assize verify`.

use super::exit::{CommandResult, cancel_on_signals, conclude};
use super::flags::{JudgingFlags, RunFlags};
use super::progress::with_context;
use super::selection::SelectionFlags;
use crate::author::verify::{Mark, Verified, verify};
use crate::report;

/// Check a problem's tests, checker and solutions for mistakes
///
/// Inputs must be valid, generators deterministic and expected outputs right. The checker must
/// reject nonsense, and every declared solution must do what is declared of it.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  assize verify problems\n  assize verify package.zip --verbose"
)]
pub(super) struct Args {
    #[command(flatten)]
    selection: SelectionFlags,

    /// Name every case that catches a wrong solution, and show more of the faults
    #[arg(short, long)]
    verbose: bool,

    #[command(flatten)]
    judging: JudgingFlags,

    #[command(flatten)]
    running: RunFlags,
}

pub(super) fn main(args: &Args) -> CommandResult {
    let (mut options, cancel) = (args.running.options(), cancel_on_signals());
    args.judging.add_to(&mut options);
    let suite = args.selection.load(&mut options, &cancel);
    let verified = suite.select(&options).and_then(|selected| {
        with_context(&suite, &options, &cancel, |context| {
            verify(context, &selected)
        })
    });
    let mut verified = verified.unwrap_or_else(|fault| Verified {
        errors: vec![fault],
        ..Verified::default()
    });
    verified.errors.splice(..0, suite.errors.iter().cloned());
    let has_fault = verified.audits.iter().any(|it| it.count(Mark::Fault) > 0);
    let code = conclude(&verified.errors, has_fault, &cancel);
    report::print(|out| {
        report::verify::write(out, &verified, &suite.left_out, code, args.verbose)
    })?;
    Ok(code)
}
