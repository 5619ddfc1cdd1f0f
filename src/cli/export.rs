//! `assize export`.

use std::path::PathBuf;

use super::exit::{CommandResult, cancel_on_signals, conclude};
use super::flags::{JudgingFlags, RunFlags, add_solutions};
use super::progress::with_context;
use super::selection::SelectionFlags;
use crate::author::export::{Destination, ExportFormat, KattisVersion, export};
use crate::problem::{Fault, Solution, text};
use crate::report;

/// Write a problem as a package for another judge
///
/// Generated tests are written out as files. If the format cannot express something that would
/// change a verdict, the command says what it is and writes nothing.
#[derive(Debug, clap::Args)]
#[command(
    mut_arg("filter", |flag| flag.hide(true)),
    after_help = "Examples:\n  assize export stairs --to kattis --out stairs.zip\n  assize export package.zip --to plain --out pairs"
)]
pub(super) struct Args {
    #[command(flatten)]
    selection: SelectionFlags,

    /// kattis writes a package for Kattis and DOMjudge; plain writes numbered pairs of files
    #[arg(long, value_name = "FORMAT", value_parser = ["kattis", "plain"])]
    to: String,

    /// The folder or the zip to write; several problems each get a folder in it
    #[arg(short, long, value_name = "DIR|ZIP")]
    out: PathBuf,

    /// The version of the Kattis format [default: legacy]
    #[arg(long, value_name = "VERSION", value_parser = ["legacy", "2025-09"])]
    kattis_version: Option<String>,

    /// Add this file to the package as an accepted solution (repeatable)
    #[arg(short, long, value_name = "FILE")]
    solution: Vec<PathBuf>,

    /// Replace what is at --out
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    judging: JudgingFlags,

    #[command(flatten)]
    running: RunFlags,
}

impl Args {
    fn format(&self) -> Result<ExportFormat, Fault> {
        match (&*self.to, self.kattis_version.as_deref()) {
            ("plain", None) => Ok(ExportFormat::Plain),
            ("plain", Some(_)) => Err(Fault::new(
                "--kattis-version would be ignored with --to plain",
            )
            .help("leave it out")),
            (_, Some("2025-09")) => Ok(ExportFormat::Kattis(KattisVersion::Current)),
            _ => Ok(ExportFormat::Kattis(KattisVersion::Legacy)),
        }
    }
}

pub(super) fn main(args: &Args) -> CommandResult {
    let (mut options, cancel) = (args.running.options(), cancel_on_signals());
    let format = args.format()?;
    if !args.selection.filter.is_empty() {
        return Err(
            Fault::new("a package with only some cases would give other verdicts")
                .help("leave out --filter"),
        );
    }
    args.judging.add_to(&mut options);
    add_solutions(&mut options, args.solution.iter().map(Solution::file));
    let suite = args.selection.load(&mut options, &cancel);
    report::print_left_out(&suite.left_out, false);
    if !suite.errors.is_empty() {
        return Ok(conclude(&suite.errors, false, &cancel));
    }
    let to = Destination {
        path: &args.out,
        force: args.force,
    };
    let exported = match with_context(&suite, &options, &cancel, |context| {
        export(context, format, &to)
    })? {
        Ok(exported) => exported,
        Err(faults) => return Ok(conclude(&faults, false, &cancel)),
    };
    report::print(|out| {
        for package in &exported {
            let path = args.out.join(&package.folder);
            let path = path.components().as_path().display();
            let line = format!("{}: wrote {path}, {}", package.problem, package.summary);
            writeln!(out, "{}", text::visible(line))?;
            for note in &package.notes {
                writeln!(out, "  {}", text::visible(note))?;
            }
        }
        Ok(())
    })?;
    Ok(conclude(&[], false, &cancel))
}
