//! `assize completions` and `assize man`: the help, for shells and for `man`.

use std::path::PathBuf;

use clap_mangen::Man;

use super::exit::{CommandResult, PASSED};
use crate::files::atomic;
use crate::problem::Fault;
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

/// Print the man page, or write one for each command
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  assize man | man -l -\n  assize man ~/.local/share/man/man1")]
pub(super) struct ManArgs {
    /// Write assize.1, assize-run.1 and the rest into this folder
    folder: Option<PathBuf>,
}

pub(super) fn man(args: &ManArgs, command: clap::Command) -> CommandResult {
    let mut main = command.disable_help_subcommand(true);
    main.build();
    let Some(folder) = &args.folder else {
        report::print(|out| Man::new(main).render(out))?;
        return Ok(PASSED);
    };
    std::fs::create_dir_all(folder).map_err(|error| Fault::io("create", folder, &error))?;
    for command in [&main].into_iter().chain(main.get_subcommands()) {
        let page = Man::new(command.clone());
        atomic::write(&folder.join(page.get_filename()), |out| page.render(out))?;
    }
    Ok(PASSED)
}
