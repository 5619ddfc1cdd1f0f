//! Reads a problem of Hydro: an export with `testdata/`, or that folder alone.

mod cases;
mod file_names;
mod programs;
mod reader;

use super::package::{Package, unsupported};
use super::parts;
use super::yaml::Yaml;
use crate::files::config;
use crate::problem::{Batch, Fault, Problem, Protocol, TaskType};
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
    let kind = config.get("type").unwrap_or_default();
    problem.task = match kind.text().unwrap_or("default".to_owned()).as_str() {
        "default" => {
            let name = config
                .get("filename")
                .filter(|it| !it.is_blank())
                .map(|it| it.file_name())
                .transpose()?;
            TaskType::Batch(Batch {
                checker: programs::checker(&reader, &mut problem)?,
                input_file: name.as_ref().map(|name| format!("{name}.in")),
                output_file: name.as_ref().map(|name| format!("{name}.out")),
                ..Batch::default()
            })
        }
        "interactive" => TaskType::interactive(programs::interactor(&reader, &mut problem)?),
        "communication" => TaskType::Communication(programs::communication(&reader, &mut problem)?),
        "submit_answer" => {
            let batch = Batch {
                checker: programs::checker(&reader, &mut problem)?,
                ..Batch::default()
            };
            TaskType::output_only(batch)
        }
        other => return Err(unsupported(&kind, format!("a problem of type `{other}`"))),
    };
    for key in ["interactor", "manager"] {
        if config.get(key).is_some() && problem.task.partner().is_none_or(|(_, role)| role != key) {
            problem.warnings.push(format!(
                "the {key} is not used, as on Hydro, since `type` does not ask for one"
            ));
        }
    }
    if let Some(passes) = config
        .get("multi_pass")
        .filter(|it| it.count().is_ok_and(|it| it > 1))
    {
        if !problem
            .task
            .jury()
            .any(|it| it.protocol == Protocol::Kattis)
        {
            return Err(unsupported(&passes, "`multi_pass` with a testlib program"));
        }
        problem.passes = Some(passes.count()?.min(1000) as u32);
    }
    programs::add_validator(&reader, &mut problem);
    let numbers = cases::add_cases(&reader, &mut problem)?;
    if let TaskType::OutputOnly(task) = &mut problem.task {
        // `filename` has the name, with # for the case's number. Without that, the input is the name.
        let pattern = config.read_key("filename", Yaml::text)?;
        for (case, number) in problem.cases.iter().zip(numbers) {
            let in_input =
                || config::read_text_up_to(&parts::files_of(&case.input).next()?, 256).ok();
            let name = pattern
                .as_ref()
                .map(|it| it.replace('#', &number.to_string()))
                .or_else(in_input);
            let name = name
                .map(|it| it.trim().to_owned())
                .filter(|it| it.contains('.') && !it.contains(char::is_whitespace));
            task.file_names.push(name.into_iter().collect());
        }
    }
    Ok(problem)
}
