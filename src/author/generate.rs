//! Writes the declared inputs out as files.

use std::path::{Path, PathBuf};

use super::written::{FileChange, change_of, install};
use crate::context::Context;
use crate::exec::Halt;
use crate::files::open_regular;
use crate::prepare::generate;
use crate::problem::{Case, Fault, Input, Problem};
use crate::workflow::{OutputKind, OverwriteGuard};

/// Writes a generated input into its problem's tests, or as `out/PROBLEM/CASE.in`.
pub(crate) fn write_input(
    context: &Context,
    guard: &OverwriteGuard,
    problem: &Problem,
    case: &Case,
    out: Option<&Path>,
    force: bool,
) -> Result<(PathBuf, FileChange), Halt> {
    let own = match &case.input {
        Input::Generated(recipe) if !problem.is_archive => recipe.destination.clone(),
        _ => None,
    };
    let named = |out: &Path| {
        let name = format!("{}/{}.in", problem.name, case.name);
        let parts = name.split('/').filter(|part| *part != "..");
        out.join(parts.collect::<PathBuf>())
    };
    let path = out.map(named).or(own).ok_or_else(|| {
        Fault::at(&problem.path, "a package is never written to")
            .help("name a folder for its inputs with --out")
    })?;
    let made = generate::input(context, case)?;
    let (content, _) = open_regular(&made).map_err(|error| Fault::io("read", &made, &error))?;
    let change = change_of(&content, &path)?;
    if change == FileChange::Rewritten {
        guard.check(&path, OutputKind::GeneratedInput)?;
        if !force {
            let fault = Fault::at(&path, "it differs from what its generator makes");
            return Err(fault.help("--force replaces it").into());
        }
    }
    if change != FileChange::Unchanged {
        install(&content, &path)?;
    }
    Ok((path, change))
}
