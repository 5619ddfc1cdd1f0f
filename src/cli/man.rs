//! `assize man`.

use std::path::PathBuf;

use clap_mangen::Man;

use super::exit::{CommandResult, PASSED};
use crate::files::atomic;
use crate::problem::Fault;
use crate::report;

/// Print the man page, or write one for each command
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  assize man | man -l -\n  assize man ~/.local/share/man/man1")]
pub(super) struct Args {
    /// Write assize.1, assize-run.1 and the rest into this folder
    folder: Option<PathBuf>,
}

pub(super) fn main(args: &Args, command: clap::Command) -> CommandResult {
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
