//! `assize schema`.

use super::exit::{CommandResult, PASSED};
use crate::problem::Report;
use crate::report;

/// Print the JSON Schema of the JSON report, or of problem.toml
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  assize schema problem > problem.schema.json")]
pub(super) struct Args {
    /// report for the JSON report, or problem for problem.toml
    kind: SchemaKind,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum SchemaKind {
    Report,
    Problem,
}

pub(super) fn main(args: &Args) -> CommandResult {
    let schema = match args.kind {
        SchemaKind::Report => schemars::schema_for!(Report),
        SchemaKind::Problem => crate::formats::problem_schema(),
    };
    report::print(|out| writeln!(out, "{:#}", schema.as_value()))?;
    Ok(PASSED)
}
