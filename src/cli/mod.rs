//! The command line: one file per command.

mod baseline;
mod changes;
mod clean;
mod completions;
mod doctor;
mod exit;
mod expect;
mod flags;
mod generate;
mod list;
mod merge;
mod new;
mod progress;
mod run;
mod schema;
mod solve;
mod stress;
mod verify;
mod watch;

use std::process::ExitCode;
use std::sync::Arc;

use clap::{CommandFactory, Parser, Subcommand};
use signal_hook::consts::SIGXFSZ;

use crate::exec::Cancel;
use exit::{CANNOT_JUDGE, conclude};

/// Grade solutions on folders of test cases, as an online judge would
#[derive(Debug, Parser)]
#[command(
    name = "assize",
    version,
    max_term_width = 100,
    after_help = "Example:\n  assize run tests -s sol.cpp\n\n\
        Exit codes:\n  0    every solution did what was expected of it\n  1    one did not\n  \
        2    something could not be judged\n  130  interrupted"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Run(run::Args),
    Expect(expect::Args),
    Solve(solve::Args),
    List(list::Args),
    Generate(generate::Args),
    Merge(merge::Args),
    Schema(schema::Args),
    Verify(verify::Args),
    Stress(stress::Args),
    New(new::Args),
    Doctor(doctor::Args),
    Clean(clean::Args),
    Completions(completions::Args),
    Man(completions::ManArgs),
}

/// Runs the `assize` command. It is not part of the library's interface.
pub fn main() -> ExitCode {
    crate::startup::divert();
    // With a handler, a file-size limit gives a write error in place of a sudden death.
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
    let command = Cli::parse().command;
    let exit = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| match command {
        Command::Run(args) => run::main(&args),
        Command::Expect(args) => expect::main(&args),
        Command::Solve(args) => solve::main(&args),
        Command::List(args) => list::main(&args),
        Command::Generate(args) => generate::main(&args),
        Command::Merge(args) => merge::main(&args),
        Command::Schema(args) => schema::main(&args),
        Command::Verify(args) => verify::main(&args),
        Command::Stress(args) => stress::main(&args),
        Command::New(args) => new::main(&args),
        Command::Doctor(_) => doctor::main(),
        Command::Clean(_) => clean::main(),
        Command::Completions(args) => completions::main(&args, Cli::command()),
        Command::Man(args) => completions::man(&args, Cli::command()),
    }));
    // A bug in assize has judged nothing, and its exit code must say so.
    let exit = exit.unwrap_or(Ok(CANNOT_JUDGE));
    ExitCode::from(exit.unwrap_or_else(|fault| conclude(&[fault], false, &Cancel::default())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_an_example() {
        Cli::command().debug_assert();
        for command in Cli::command().get_subcommands() {
            let help = command
                .get_after_help()
                .map(ToString::to_string)
                .unwrap_or_default();
            assert!(
                help.contains(&format!("assize {}", command.get_name())),
                "{command}"
            );
        }
    }
}
