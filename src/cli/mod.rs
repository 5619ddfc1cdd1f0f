//! The command line: one file per command.

mod baseline;
mod changes;
mod class_flags;
mod clean;
mod completions;
mod doctor;
mod exit;
mod expect;
mod export;
mod flags;
mod generate;
mod jury_flags;
mod list;
mod man;
mod merge;
mod new;
mod progress;
mod report_flags;
mod run;
mod schema;
mod selection;
mod solve;
mod stress;
mod try_input;
mod verify;
mod watch;

use std::process::ExitCode;
use std::sync::Arc;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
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
#[command(defer = true)]
enum Command {
    #[command(visible_alias = "test")]
    Run(run::Args),
    Try(try_input::Args),
    Expect(expect::Args),
    Solve(solve::Args),
    List(list::Args),
    Generate(generate::Args),
    Merge(merge::Args),
    Schema(schema::Args),
    Verify(verify::Args),
    Stress(stress::Args),
    New(new::Args),
    Export(export::Args),
    Doctor(doctor::Args),
    Clean(clean::Args),
    Completions(completions::Args),
    Man(man::Args),
}

/// A command's flags and summary are set up only once it is named, which saves a millisecond
/// of each start. Help and completions need all summaries, which this command line has.
fn with_summaries() -> clap::Command {
    let mut whole = Cli::command();
    whole.build();
    let summary = |name: &str| whole.find_subcommand(name)?.get_about().cloned();
    Cli::command().mut_subcommands(|it| match summary(it.get_name()) {
        Some(summary) => it.about(summary),
        None => it,
    })
}

fn parse() -> Command {
    let name = std::env::args_os().nth(1).unwrap_or_default();
    let named = Some(Cli::command()).filter(|cli| cli.find_subcommand(name).is_some());
    let cli = named.unwrap_or_else(with_summaries);
    let parsed = Command::from_arg_matches_mut(&mut cli.get_matches());
    parsed.unwrap_or_else(|error| error.exit())
}

/// Runs the `assize` command. It is not part of the library's interface.
pub fn main() -> ExitCode {
    crate::startup::divert();
    crate::exec::load_no_libraries();
    // With a handler, a file-size limit gives a write error in place of a sudden death.
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
    let command = parse();
    let exit = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| match command {
        Command::Run(args) => run::main(&args),
        Command::Try(args) => try_input::main(&args),
        Command::Expect(args) => expect::main(&args),
        Command::Solve(args) => solve::main(&args),
        Command::List(args) => list::main(&args),
        Command::Generate(args) => generate::main(&args),
        Command::Merge(args) => merge::main(&args),
        Command::Schema(args) => schema::main(&args),
        Command::Verify(args) => verify::main(&args),
        Command::Stress(args) => stress::main(&args),
        Command::New(args) => new::main(&args),
        Command::Export(args) => export::main(&args),
        Command::Doctor(_) => doctor::main(),
        Command::Clean(_) => clean::main(),
        Command::Completions(args) => completions::main(&args, with_summaries()),
        Command::Man(args) => man::main(&args, with_summaries()),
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
        let mut cli = Cli::command().disable_help_subcommand(true);
        cli.build();
        for command in cli.get_subcommands() {
            let help = command.get_after_help().unwrap().to_string();
            let example = format!("assize {}", command.get_name());
            assert!(help.contains(&example), "{command}");
        }
    }
}
