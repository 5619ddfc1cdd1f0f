//! The generators, validators, graders, checker and manager of a TPS task.

use std::path::Path;

use crate::formats::package::Package;
use crate::formats::parts::{graders, jury};
use crate::formats::yaml::Yaml;
use crate::language::source_text;
use crate::problem::{Fault, JudgeToolchain, Problem, Source, Validator};

/// The standard of C++ that this Makefile or script names comes first.
pub(super) fn toolchain(package: &Package, file: &str) -> JudgeToolchain {
    let text = package
        .find(file)
        .ok()
        .flatten()
        .map(|it| source_text(&it))
        .unwrap_or_default();
    let lines = text
        .lines()
        .filter(|line| !line.trim_start().starts_with('#'));
    let mut named =
        lines.filter_map(|line| line.split_once("-std=")?.1.split_once("++")?.1.get(..2));
    JudgeToolchain::any_current_cpp(match named.next() {
        Some("11" | "0x") => 2011,
        Some("14" | "1y") => 2014,
        Some("20" | "2a") => 2020,
        Some("23" | "2b") => 2023,
        _ => 2017,
    })
}

/// The program at this relative path, which may lack its extension.
pub(super) fn required(package: &Package, name: &str, role: &str) -> Result<Source, Fault> {
    let stem = name.strip_suffix(".exe").unwrap_or(name);
    let path = jury::require(package, &[stem], role)?;
    let folder = name.split('/').next().unwrap_or_default();
    jury::program(
        package,
        path,
        role,
        &toolchain(package, &format!("{folder}/Makefile")),
    )
}

pub(super) fn add_graders(
    package: &Package,
    config: &Yaml,
    problem: &mut Problem,
) -> Result<(), Fault> {
    let main = config.text_or("grader_name", "grader")?;
    let mut files = Vec::new();
    for language in ["cpp", "c", "java", "pas", "py"] {
        if let Some(folder) = package.find(Path::new("grader").join(language))? {
            files.extend(package.files(&folder)?);
        }
    }
    let served = graders::add(
        package,
        files,
        (&main, &config.require("name")?.file_name()?),
        problem,
    )?;
    if served.is_empty() {
        let fault = Fault::at(
            &package.root.join(format!("grader/cpp/{main}.cpp")),
            "the grader is missing",
        );
        return Err(fault.help("restore it, or set `\"has_grader\": false` in problem.json"));
    }
    problem.solution_build.languages = Some(served);
    Ok(())
}

pub(super) fn add_validators(
    package: &Package,
    declared: &Yaml,
    subtasks: &[Yaml],
    problem: &mut Problem,
) -> Result<(), Fault> {
    let mut calls: Vec<_> = declared
        .list("global_validators")
        .into_iter()
        .map(|it| (it, None))
        .collect();
    for subtask in subtasks {
        let own = [
            declared.list("subtask_sensitive_validators"),
            subtask.list("validators"),
        ]
        .concat();
        calls.extend(own.into_iter().map(|it| (it, Some(subtask.key()))));
    }
    for (call, group) in calls {
        let line = call.text()?.replace("{subtask}", group.unwrap_or_default());
        let words = shlex::split(&line).unwrap_or_default();
        let (name, args) = words
            .split_first()
            .ok_or_else(|| call.must_be("a list of commands"))?;
        let source = required(package, &format!("validator/{name}"), "validator")?;
        let is_run = |it: &Validator| it.name == *name && it.args == args && it.group.is_none();
        if !problem.validators.iter().any(is_run) {
            problem.validators.push(Validator {
                args: args.to_vec(),
                group: group.map(str::to_owned),
                ..Validator::new(name, source)
            });
        }
    }
    Ok(())
}
