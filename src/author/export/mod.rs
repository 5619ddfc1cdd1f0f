//! Writes problems as packages for other judges.

mod contents;
mod destination;
mod kattis;
mod package;
mod plain;
mod source;

use crate::context::Context;
use crate::problem::Fault;
use contents::Contents;
pub(crate) use destination::Destination;
pub(crate) use kattis::KattisVersion;
use source::SourceProblem;

#[derive(Debug, Clone, Copy)]
pub(crate) enum ExportFormat {
    Kattis(KattisVersion),
    Plain,
}

/// One problem, as it was written.
pub(crate) struct Exported {
    pub problem: String,
    /// Its folder within the destination; empty if it is the only problem.
    pub folder: String,
    /// The format, and what the package holds.
    pub summary: String,
    /// What the package does not carry, or carries with a difference.
    pub notes: Vec<String>,
}

/// Writes every problem of `context`, or else none.
pub(crate) fn export(
    context: &Context,
    format: ExportFormat,
    to: &Destination,
) -> Result<Vec<Exported>, Vec<Fault>> {
    to.check(context).map_err(|fault| vec![fault])?;
    let folders = match context.problems {
        [_] => vec![String::new()],
        several => kattis::short_names(several),
    };
    let (mut all, mut exported, mut faults) = (Contents::default(), Vec::new(), Vec::new());
    for (index, folder) in folders.into_iter().enumerate() {
        let source = SourceProblem::new(context, index);
        let package = match format {
            ExportFormat::Kattis(version) => kattis::package(&source, version),
            ExportFormat::Plain => plain::package(&source),
        };
        match package {
            Ok(package) => {
                all.add_all(&folder, package.contents);
                exported.push(Exported {
                    problem: source.problem.name.clone(),
                    folder,
                    summary: package.summary,
                    notes: package.notes,
                });
            }
            Err(refusals) => faults.extend(refusals.0),
        }
    }
    if !faults.is_empty() || context.state.cancel.is_set() {
        return Err(faults);
    }
    let written = to.write(&all, &context.state.cancel);
    written.map_err(|halt| Vec::from_iter(halt.fault()))?;
    Ok(exported)
}
