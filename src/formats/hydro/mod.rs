//! Reads a problem of Hydro: an export with `testdata/`, or that folder alone.

mod cases;
mod file_names;
mod programs;
mod reader;

use super::package::{Package, unsupported};
use super::parts;
use super::yaml::Yaml;
use crate::files::config;
use crate::problem::{Batch, Case, Fault, Problem, Protocol, TaskType};
use reader::HydroReader;

pub(super) fn read(package: &Package) -> Result<Problem, Fault> {
    let mut problem = Problem::default();
    package.set_apart(
        &mut problem,
        &["problem.yaml", "additional_file", "std", "solution"],
    );
    problem.title = package
        .yaml("problem.yaml")?
        .read_key("title", Yaml::text)?;
    let reader = HydroReader::open(package, &mut problem)?;
    let config = &reader.config;
    (problem.limits.time, problem.limits.memory) = reader::USUAL_LIMITS;
    parts::set_limits(&mut problem, reader::limits(config)?, "config.yaml");
    programs::add_solution_build(&reader, &mut problem)?;
    problem.task = task(&reader, &mut problem)?;
    for key in ["interactor", "manager"] {
        if config.get(key).is_some() && problem.task.partner().is_none_or(|(_, role)| role != key) {
            problem.warnings.push(format!(
                "the {key} is not used, as on Hydro, since `type` does not ask for one"
            ));
        }
    }
    problem.passes = passes(config, &problem.task)?;
    programs::add_validator(&reader, &mut problem);
    let numbers = cases::add_cases(&reader, &mut problem)?;
    if let TaskType::OutputOnly(task) = &mut problem.task {
        task.file_names = output_names(config, &problem.cases, &numbers)?;
    }
    Ok(problem)
}

fn task(reader: &HydroReader, problem: &mut Problem) -> Result<TaskType, Fault> {
    let config = &reader.config;
    let kind = config.get("type").unwrap_or_default();
    Ok(match config.text_or("type", "default")?.as_str() {
        "default" => {
            let name = config
                .get("filename")
                .filter(|it| !it.is_blank())
                .map(|it| it.file_name())
                .transpose()?;
            TaskType::Batch(Batch {
                checker: programs::checker(reader, problem)?,
                input_file: name.as_ref().map(|name| format!("{name}.in")),
                output_file: name.as_ref().map(|name| format!("{name}.out")),
                ..Batch::default()
            })
        }
        "interactive" => TaskType::interactive(programs::interactor(reader, problem)?),
        "communication" => TaskType::Communication(programs::communication(reader, problem)?),
        "submit_answer" => {
            let batch = Batch {
                checker: programs::checker(reader, problem)?,
                ..Batch::default()
            };
            TaskType::output_only(batch)
        }
        other => return Err(unsupported(&kind, format!("a problem of type `{other}`"))),
    })
}

/// `None` unless there may be several.
fn passes(config: &Yaml, task: &TaskType) -> Result<Option<u32>, Fault> {
    let is_off = |it: &Yaml| it.is_blank() || it.text().is_ok_and(|it| it == "false");
    let Some(passes) = config.get("multi_pass").filter(|it| !is_off(it)) else {
        return Ok(None);
    };
    let count = passes.count()?;
    if count <= 1 {
        return Ok(None);
    }
    if !task.jury().any(|it| it.protocol == Protocol::Kattis) {
        return Err(unsupported(&passes, "`multi_pass` with a testlib program"));
    }
    Ok(Some(count.min(1000) as u32))
}

/// What the output of each case is called. `filename` has the name, with # for the case's number.
/// Without that, the input is the name.
fn output_names(
    config: &Yaml,
    cases: &[Case],
    numbers: &[usize],
) -> Result<Vec<Vec<String>>, Fault> {
    let pattern = config.read_key("filename", Yaml::text)?;
    let name = |(case, number): (&Case, &usize)| {
        let written = match &pattern {
            Some(pattern) => pattern.replace('#', &number.to_string()),
            None => config::read_text_up_to(&parts::files_of(&case.input).next()?, 256).ok()?,
        };
        let name = written.trim();
        (name.contains('.') && !name.contains(char::is_whitespace)).then(|| name.to_owned())
    };
    let names = cases.iter().zip(numbers).map(name);
    Ok(names.map(Vec::from_iter).collect())
}
