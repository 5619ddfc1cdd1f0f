//! Reads a task in the Italian format of CMS, which task-maker uses too.

mod cases_gen;
mod gen_file;
mod gen_toml;
mod plan;
mod reader;
mod scoring;
mod solutions;

use super::package::{Package, UNSUPPORTED};
use super::parts::{self, jury, subtasks};
use super::yaml::Yaml;
use crate::problem::units::GIB;
use crate::problem::{
    Answer, Batch, Case, CheckerSpec, Communication, Comparer, Fault, LimitOverrides, OutputCheck,
    Problem, Protocol, TaskType,
};
use plan::TestPlan;
use reader::CmsReader;

/// The settings, and the folders whose files only look like tests.
const NOT_TESTS: [&str; 10] = [
    "task.yaml",
    "task.yaml.orig",
    "task.toml",
    "gen/GEN",
    "gen/cases.gen",
    "gen/gen.toml",
    "statement",
    "testo",
    "att",
    "bin",
];

pub(super) fn read(package: &Package, faults: &mut Vec<Fault>) -> Result<Problem, Fault> {
    let mut problem = Problem::default();
    package.set_apart(&mut problem, &NOT_TESTS);
    let reader = CmsReader::open(package, &mut problem)?;
    problem.title = reader
        .either("title", "nome")
        .as_ref()
        .map(Yaml::text)
        .transpose()?;
    problem.task = task(&reader)?;
    let limits = LimitOverrides {
        time: reader
            .either("time_limit", "timeout")
            .as_ref()
            .map(Yaml::seconds)
            .transpose()?,
        memory: reader
            .either("memory_limit", "memlimit")
            .as_ref()
            .map(Yaml::mebibytes)
            .transpose()?,
        output: Some(GIB),
    };
    match problem.task {
        TaskType::OutputOnly(_) => problem.limits = problem.limits.with(&limits),
        _ => parts::set_limits(&mut problem, limits, reader.file),
    }
    solutions::add_graders(&reader, &mut problem)?;

    let mut plan = match (
        package.find("gen/gen.toml")?,
        package.find("gen/cases.gen")?,
        package.find("gen/GEN")?,
    ) {
        (Some(path), ..) if reader.file == "task.toml" => gen_toml::read(&reader, &path)?,
        (_, Some(path), _) => cases_gen::read(&reader, &path)?,
        (_, _, Some(path)) => gen_file::read(&reader, &path)?,
        _ => gen_file::without_file(&reader)?,
    };
    add_cases(&reader, &mut plan, &mut problem)?;
    problem.scheme = scoring::scheme(&reader, &plan, &problem)?;
    for validator in plan.validators {
        parts::add_validator(&mut problem, validator);
    }
    subtasks::name_groups(&mut problem);
    solutions::add_solutions(&reader, &mut problem, faults)?;
    parts::settle_answers(&mut problem, &|index, _| {
        package.root.join(answer_path(index))
    });
    Ok(problem)
}

fn answer_path(index: usize) -> String {
    format!("output/output{index}.txt")
}

fn task(reader: &CmsReader) -> Result<TaskType, Fault> {
    let (package, config) = (reader.package, &reader.config);
    if let Some(path) = jury::find(package, &["check/controller", "cor/controller"])? {
        return Err(
            Fault::at(&path, "a task with a controller is not supported").help(UNSUPPORTED),
        );
    }
    let spec = |stems, role| {
        Ok::<_, Fault>(
            reader
                .program(stems, role)?
                .map(|it| CheckerSpec::new(it, Protocol::Cms)),
        )
    };
    let is_output_only = config.is_on("output_only", false)?;
    if !is_output_only && let Some(manager) = spec(&["check/manager", "cor/manager"], "manager")? {
        let named = config.read_key("user_io", |it| {
            it.one_of(&[("fifo_io", true), ("std_io", false)])
        })?;
        let has_stub = jury::find(package, &["sol/stub"])?.is_some();
        return Ok(TaskType::Communication(Communication {
            processes: parts::process_count(config, 1)?,
            uses_fifos: named.unwrap_or(has_stub && !reader.is_task_makers()),
            ..Communication::new(manager)
        }));
    }
    if let Some(stub) = jury::find(package, &["sol/stub"])?.filter(|_| !is_output_only) {
        let fault = Fault::at(
            &stub,
            "this stub talks to a manager, and there is no check/manager.cpp",
        );
        return Err(fault.help("restore the manager"));
    }
    let file = |key, usual: &str| match config.get_or_null(key) {
        Some(name) if name.is_blank() => Ok(None),
        Some(name) => name.file_name().map(Some),
        None => Ok((!reader.is_task_makers()).then(|| usual.to_owned())),
    };
    let checker = spec(&["check/checker", "cor/correttore"], "checker")?;
    let batch = Batch {
        checker: checker.map_or(OutputCheck::Comparer(Comparer::WhiteDiff), Into::into),
        input_file: file("infile", "input.txt")?,
        output_file: file("outfile", "output.txt")?,
        ..Batch::default()
    };
    Ok(match is_output_only {
        true => TaskType::output_only(batch),
        false => TaskType::Batch(batch),
    })
}

/// A file in `input/` wins over the way to make it.
fn add_cases(reader: &CmsReader, plan: &mut TestPlan, problem: &mut Problem) -> Result<(), Fault> {
    let (package, rules) = (reader.package, parts::rules_worth(1.0));
    if let Some(count) = reader.config.get("n_input")
        && count.count()? != plan.tests.len()
    {
        let fault = count.fault(format!(
            "`n_input` is {}, but gen/ declares {} tests",
            count.count()?,
            plan.tests.len()
        ));
        return Err(fault.help("make the two agree"));
    }
    for (index, made) in std::mem::take(&mut plan.tests).into_iter().enumerate() {
        let shipped = package.find(format!("input/input{index}.txt"))?;
        let input = parts::shipped_or_made(shipped, made, problem)?;
        let answer = package
            .find(answer_path(index))?
            .map_or(Answer::Generated { digest: None }, Answer::File);
        let name = format!("{index:03}");
        if let TaskType::OutputOnly(task) = &mut problem.task {
            task.file_names.push(vec![
                format!("output_{name}.txt"),
                format!("output{index}.txt"),
            ]);
        }
        problem
            .cases
            .push(Case::new(name, input, answer, rules.clone()));
    }
    Ok(())
}
