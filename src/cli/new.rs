//! `assize new`.

use std::path::PathBuf;

use super::changes;
use super::exit::{CommandResult, PASSED};
use crate::author::new::{Template, create};
use crate::author::written::FileChange;
use crate::files::as_argument;
use crate::problem::text::{shell_line, visible};
use crate::report;

/// Create a small working problem to start from
///
/// Its programs are in Python 3. `run` and `verify` work on it at once.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  assize new problems/stairs\n  assize new hw1 --template assignment"
)]
pub(super) struct Args {
    /// The folder to make; if it exists, it must be empty
    #[arg(value_name = "NAME")]
    name: PathBuf,

    /// What to start from
    #[arg(long, value_name = "KIND", value_enum, default_value_t)]
    template: Template,
}

pub(super) fn main(args: &Args) -> CommandResult {
    let files = create(&args.name, args.template)?.into_iter();
    let files: Vec<_> = files.map(|path| (path, FileChange::Created)).collect();
    let folder = as_argument(&args.name);
    let wrong = format!("{}/solutions/wrong.py", folder.trim_end_matches('/'));
    let next: [&[&str]; 3] = [
        &["assize", "run", &folder],
        &["assize", "verify", &folder],
        match args.template {
            Template::Problem => &["assize", "stress", &folder, "-s", &wrong],
            Template::Assignment => &[
                "assize",
                "run",
                &folder,
                "--submissions",
                "EXPORT.zip",
                "--report",
                "feedback=feedback",
            ],
        },
    ];
    report::print(|out| {
        changes::write(out, &files, &Default::default())?;
        writeln!(out, "\nIts programs need Python 3. Try:")?;
        next.iter()
            .try_for_each(|words| writeln!(out, "  {}", visible(shell_line(words))))
    })?;
    Ok(PASSED)
}
