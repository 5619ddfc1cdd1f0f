//! `assize solve`.

use std::io;

use assize_fast::solvers::Solver;

use super::exit::{CommandResult, PASSED};
use super::flags::solver_parser;
use crate::files::data::decoded;
use crate::problem::Fault;

/// Run a built-in solver from stdin to stdout
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  assize solve courier < problems/courier/tests/sample.in")]
pub(super) struct Args {
    /// The problem to solve
    #[arg(value_parser = solver_parser())]
    name: Solver,
}

pub(super) fn main(args: &Args) -> CommandResult {
    let input = decoded(io::stdin().lock()).map_err(|error| Fault::system("read stdin", &error))?;
    match args.name.solve(input, io::stdout().lock()) {
        Err(error) if !error.is_broken_pipe() => Err(Fault::of_solver(&error)),
        _ => Ok(PASSED),
    }
}
