//! `assize doctor`.

use super::exit::{CommandResult, PASSED};
use crate::exec::{self, Cancel, Sandbox, SandboxSettings};
use crate::files::cache::Cache;
use crate::language::Languages;
use crate::problem::Fault;
use crate::problem::units::show_size;
use crate::program::Toolchain;
use crate::report;
use crate::report::table::{Align, Cell, Table, Tone};

/// Show the languages found and the sandbox layers in force
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  assize doctor")]
pub(super) struct Args {}

pub(super) fn main() -> CommandResult {
    let tables = [languages()?, layers()?, places()];
    report::print(|out| {
        tables
            .iter()
            .try_for_each(|table| table.write(out).and_then(|()| writeln!(out)))
    })?;
    Ok(PASSED)
}

fn table<const N: usize>(columns: [&str; N]) -> Table {
    Table::new(columns.map(|name| (name, Align::Left)))
}

fn row(name: &str, found: &str, state: Result<String, String>) -> Vec<Cell> {
    let (status, text) = match state {
        Ok(text) => (Cell::new(Tone::Good, found), text),
        Err(text) => (Cell::new(Tone::Bad, "missing"), text),
    };
    vec![
        Cell::new(Tone::Plain, name),
        status,
        Cell::new(Tone::Plain, &text),
    ]
}

fn languages() -> Result<Table, Fault> {
    let mut table = table(["language", "files", "state", "tool"]);
    for language in Languages::load()?.all() {
        let state = Toolchain::find(language).map(|toolchain| {
            let version = toolchain.version().lines().next().unwrap_or_default();
            format!("{}  {version}", toolchain.tool.path.display())
                .trim_end()
                .to_owned()
        });
        let mut row = row(
            &language.name,
            "found",
            state.map_err(|fault| fault.help.unwrap_or(fault.cause)),
        );
        let files: Vec<_> = language
            .extensions
            .iter()
            .map(|extension| format!(".{extension}"))
            .collect();
        row.insert(1, Cell::new(Tone::Plain, &files.join(" ")));
        table.push(row);
    }
    Ok(table)
}

fn layers() -> Result<Table, Fault> {
    let mut table = table(["sandbox layer", "state", "effect"]);
    let sandbox = Sandbox::new(&SandboxSettings::default(), &[], &Cancel::default(), || ())?;
    for layer in sandbox.layers() {
        table.push(row(layer.name, "in force", layer.state.clone()));
    }
    Ok(table)
}

fn places() -> Table {
    let mut table = table(["setting", "value"]);
    let shown = |path: Option<std::path::PathBuf>| {
        path.map_or("none".to_owned(), |path| path.display().to_string())
    };
    for (name, value) in [
        ("cache", shown(Cache::from_env().location())),
        (
            "your languages",
            shown(Languages::user_file().map(|(path, _)| path)),
        ),
        ("largest stack", show_size(exec::stack_ceiling())),
    ] {
        table.push(vec![
            Cell::new(Tone::Plain, name),
            Cell::new(Tone::Plain, &value),
        ]);
    }
    table
}
