//! Reads a folder with a `problem.toml`.

mod cases;
mod globs;
mod group_flag;
mod groups;
mod keys;
mod languages;
mod programs;
mod reader;
mod task;
mod validators;
mod values;

use std::path::Path;

use super::layout::{PROBLEM_TOML, TESTS};
use super::package::Package;
use crate::files::config;
use crate::files::toml::{self, At, TomlError};
use crate::problem::units::{parse_size, parse_time};
use crate::problem::{BuiltinRole, Fault, Limits, Problem, Stress};
pub(crate) use globs::groups_of_name;
pub(crate) use group_flag::asks_for_group;
use keys::{LimitsTable, Manifest};
use reader::NativeReader;
use values::{Word, words};

/// The JSON Schema of `problem.toml`.
pub(crate) fn problem_schema() -> schemars::Schema {
    schemars::schema_for!(Manifest)
}

/// A right key in the wrong place is not a slip for some other key.
fn explain_misplacement(error: TomlError, path: &Path, text: &str) -> Fault {
    let (unknown_key, fault) = (error.unknown_key.clone(), error.into_fault(path, text));
    let is_top_level = |key: &str| problem_schema().as_value()["properties"].get(key).is_some();
    match unknown_key.as_deref() {
        Some("time" | "memory" | "output" | "checker_time") => {
            fault.help("it belongs under [limits]")
        }
        Some(key) if is_top_level(key) => fault.help("move it above the first [table]"),
        _ => fault,
    }
}

pub(super) fn read(package: &Package, faults: &mut Vec<Fault>) -> Result<Problem, Fault> {
    let path = package.root.join(PROBLEM_TOML);
    let text = config::read_text(&path)?;
    let manifest = toml::parse(&text).map_err(|error| explain_misplacement(error, &path, &text))?;
    let reader = NativeReader {
        package,
        path,
        text,
        manifest,
    };
    let mut problem = Problem {
        title: reader.manifest.title.clone(),
        binary: reader.manifest.binary,
        tests_folder: Some(package.root.join(TESTS)),
        ..Problem::default()
    };
    if let Some(limits) = &reader.manifest.limits {
        problem.limits = read_limits(&reader, limits)?;
    }
    package.set_apart(&mut problem, &[PROBLEM_TOML]);
    languages::add_languages(&reader, &mut problem)?;
    task::add_task(&reader, &mut problem)?;
    add_programs(&reader, &mut problem)?;
    cases::add_cases(&reader, &mut problem, faults)?;
    if !problem.cases.is_empty() {
        cases::hide_cases(&reader, &mut problem.cases)?;
        groups::add_groups(&reader, &mut problem)?;
    }
    Ok(problem)
}

fn read_limits(reader: &NativeReader, table: &LimitsTable) -> Result<Limits, Fault> {
    let usual = Limits::default();
    Ok(Limits {
        time: limit(reader, &table.time, parse_time, usual.time)?,
        memory: limit(reader, &table.memory, parse_size, usual.memory)?,
        output: limit(reader, &table.output, parse_size, usual.output)?,
        checker_time: limit(reader, &table.checker_time, parse_time, usual.checker_time)?,
    })
}

fn limit<T>(
    reader: &NativeReader,
    given: &Option<At<Word>>,
    parse: fn(&str) -> Result<T, String>,
    usual: T,
) -> Result<T, Fault> {
    given.as_ref().map_or(Ok(usual), |given| {
        parse(&given.value.0).map_err(|cause| reader.fault(given, cause))
    })
}

fn add_programs(reader: &NativeReader, problem: &mut Problem) -> Result<(), Fault> {
    let manifest = &reader.manifest;
    if let Some(name) = &manifest.solver {
        let bare = name.value.strip_prefix("builtin:").unwrap_or(&name.value);
        problem.solver = Some(programs::builtin(reader, name, bare, BuiltinRole::Solver)?);
    }
    if let Some(path) = &manifest.reference {
        problem.reference = Some(programs::program(reader, path, BuiltinRole::Solver)?);
    }
    problem.validators = validators::read(reader)?;
    if let Some(stress) = &manifest.stress {
        let generator = programs::program(reader, &stress.generator, BuiltinRole::Generator)?;
        let usual = problem.stress.insert(Stress::usual(generator));
        if let Some(args) = &stress.args {
            usual.args = words(args);
        }
    }
    problem.solutions = programs::solutions(reader, &manifest.solutions)?;
    if let Some(verify) = &manifest.verify {
        problem.verify_solutions = programs::solutions(reader, &verify.solutions)?;
    }
    Ok(())
}
