//! A package in the Kattis problem package format, which DOMjudge reads too.
//!
//! `restating` puts the scoring in the few terms that both versions have, and `legacy` and
//! `current` lay that out as folders. `output_validator` and `input_validators` then say which
//! flags each case needs, and `data` writes the folders.

mod aggregators;
mod comparers;
mod current;
mod data;
mod folder;
mod includes;
mod input_validators;
mod legacy;
mod metadata;
mod names;
mod output_validator;
mod programs;
mod restating;
mod results;
mod solution_files;
mod statement;
mod submissions;
mod subtasks;
mod target;
#[cfg(test)]
mod tests;
mod unsupported;

use super::contents::Contents;
use super::package::{Package, Refusals};
use super::source::SourceProblem;
use crate::problem::units::counted;
use input_validators::InputValidators;
pub(super) use names::short_names;
use output_validator::OutputValidator;
use statement::Statement;
use submissions::DeclaredSolutions;
use subtasks::Scoring;
pub(crate) use target::KattisVersion;
use target::Target;

pub(super) fn package(source: &SourceProblem, version: KattisVersion) -> Result<Package, Refusals> {
    let target = Target::new(source, version)?;
    unsupported::check(&target).into_result()?;
    // What cannot be expressed is refused before anything is generated or run.
    layout(&target, &restating::scoring(&target, &[])?)?;
    let mut contents = includes::files(&target)?;
    let tests = source.tests()?;
    let submissions = DeclaredSolutions::new(&target)?;
    let scoring = restating::scoring(&target, &submissions.runs())?;
    let top = layout(&target, &scoring)?;

    let output = OutputValidator::new(&target, &scoring, &top, &tests)?;
    let input = InputValidators::new(&target, &top, &tests)?;
    let data = data::files(&target, &top, &tests, &output, &input)?;
    let solutions = submissions.files(&target, &scoring);
    let samples = top.subfolder("sample").map_or(0, |it| it.cases().len());
    let summary = format!(
        "a Kattis package ({}) with {}, {} and {}",
        version.name(),
        counted(tests.len(), "case"),
        counted(samples, "sample"),
        counted(solutions.count, "solution"),
    );
    let statement = Statement::new(&target);
    let settings = metadata::files(
        &target,
        &scoring,
        &output,
        &data,
        &statement,
        solutions.largest,
    );
    let parts: [Contents; 6] = [
        settings,
        data.contents,
        output.contents,
        input.contents,
        solutions.contents,
        statement.contents,
    ];
    parts.into_iter().for_each(|it| contents.add_all("", it));
    Ok(Package {
        contents,
        summary,
        notes: target.into_notes(),
    })
}

fn layout(target: &Target, scoring: &Scoring) -> Result<folder::Folder, Refusals> {
    Ok(match target.version {
        KattisVersion::Legacy => legacy::layout(target, scoring),
        KattisVersion::Current => current::layout(target, scoring)?,
    })
}
