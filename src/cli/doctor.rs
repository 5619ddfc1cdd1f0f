//! `assize doctor`.

use super::exit::{CommandResult, PASSED};
use crate::exec::{self, Allowance, Cancel, Sandbox, SandboxSettings};
use crate::files::cache::Cache;
use crate::language::Languages;
use crate::problem::Fault;
use crate::problem::units::show_size;
use crate::program::Toolchain;
use crate::report;
use crate::report::table::{Cell, Table, Tone};

/// Show the languages found and the sandbox layers in force
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  assize doctor")]
pub(super) struct Args {}

pub(super) fn main() -> CommandResult {
    let tables = [languages()?, layers()?, places()?];
    report::print(|out| {
        let write = |table: &Table| table.write(out).and_then(|()| writeln!(out));
        tables.iter().try_for_each(write)
    })?;
    Ok(PASSED)
}

fn row(name: &str, found: &str, state: Result<String, String>) -> Vec<Cell> {
    let (status, text) = match state {
        Ok(text) => (Cell::new(Tone::Good, found), text),
        Err(text) => (Cell::new(Tone::Bad, "missing"), text),
    };
    vec![name.into(), status, text.as_str().into()]
}

fn languages() -> Result<Table, Fault> {
    let mut table = Table::left_aligned(["language", "files", "state", "tool"]);
    for language in Languages::load()?.all() {
        let state = Toolchain::find(language).map(|toolchain| {
            let version = toolchain.version().lines().next().unwrap_or_default();
            let line = format!("{}  {version}", toolchain.tool.path.display());
            line.trim_end().to_owned()
        });
        let state = state.map_err(|fault| fault.help.unwrap_or(fault.cause));
        let mut row = row(&language.name, "found", state);
        let files = language.extensions.iter().map(|it| format!(".{it}"));
        row.insert(1, files.collect::<Vec<_>>().join(" ").as_str().into());
        table.push(row);
    }
    Ok(table)
}

fn layers() -> Result<Table, Fault> {
    let mut table = Table::left_aligned(["sandbox layer", "state", "effect"]);
    let settings = SandboxSettings::default();
    let sandbox = Sandbox::new(&settings, &[], &Cancel::default(), &mut || ())?;
    for layer in sandbox.layers() {
        table.push(row(layer.name, "in force", layer.state.clone()));
    }
    Ok(table)
}

fn places() -> Result<Table, Fault> {
    let cache = Cache::from_env();
    let mut table = Table::left_aligned(["setting", "value"]);
    let shown = |path: Option<std::path::PathBuf>| {
        path.map_or("none".to_owned(), |path| path.display().to_string())
    };
    let user_file = Languages::user_file().map(|(path, _)| path);
    let (cpus, memory) = (exec::cpu_allowance(), exec::memory_allowance());
    let with_owner = |amount: String, allowance: Allowance| match allowance.limited_by {
        Some(owner) => format!("{amount}, the limit of {owner}"),
        None => amount,
    };
    for (name, value) in [
        ("cache", shown(cache.location())),
        ("largest cache", show_size(cache.most_bytes()?)),
        ("your languages", shown(user_file)),
        ("CPUs", with_owner(cpus.amount.to_string(), cpus)),
        ("memory", with_owner(show_size(memory.amount), memory)),
        ("largest stack", show_size(exec::stack_ceiling())),
    ] {
        table.push(vec![name.into(), value.as_str().into()]);
    }
    Ok(table)
}
