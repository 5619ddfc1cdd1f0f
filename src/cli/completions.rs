//! `assize completions`.

use super::exit::{CommandResult, PASSED};
use crate::report;

/// Print a completion script for a shell
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  assize completions bash > ~/.local/share/bash-completion/completions/assize"
)]
pub(super) struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub(super) fn main(args: &Args, mut command: clap::Command) -> CommandResult {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "assize", &mut script);
    report::print(|out| out.write_all(&script))?;
    Ok(PASSED)
}
