//! Reads a task of TPS, the Task Preparation System of the IOI.

mod cases;
mod programs;
mod solutions;

use std::collections::BTreeMap;

use super::package::{Package, unsupported};
use super::parts::{self, graders, subtasks};
use super::yaml::Yaml;
use crate::language::source_text;
use crate::problem::units::GIB;
use crate::problem::{
    Batch, CaseSet, CheckerSpec, Communication, Comparer, Fault, Group, JudgeComparer,
    LimitOverrides, OutputCheck, Problem, Protocol, Rule, TaskType, order,
};

/// The folders whose files only look like tests or like a jury's programs.
const NOT_TESTS: [&str; 9] = [
    "statement",
    "public",
    "attachments",
    "scripts",
    "sandbox",
    "logs",
    "package",
    "gen/data",
    "tests/gen_summary",
];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Batch,
    Communication,
    OutputOnly,
}

pub(super) fn read(package: &Package, faults: &mut Vec<Fault>) -> Result<Problem, Fault> {
    let mut problem = Problem::default();
    package.set_apart(&mut problem, &NOT_TESTS);
    let config = package.settings("problem.json", &mut problem)?;
    let declared = package.settings("subtasks.json", &mut problem)?;
    problem.title = config.read_key("title", Yaml::text)?;
    let limits = LimitOverrides {
        time: config.read_key("time_limit", Yaml::seconds)?,
        memory: config.read_key("memory_limit", Yaml::mebibytes)?,
        output: Some(GIB),
    };
    parts::set_limits(&mut problem, limits, "problem.json");
    let kind = config.require("type")?;
    let kind = match &*kind.text()? {
        "Batch" => Kind::Batch,
        "Communication" => Kind::Communication,
        "OutputOnly" => Kind::OutputOnly,
        other => return Err(unsupported(&kind, format!("a task of type `{other}`"))),
    };
    if let Some(given) = config
        .get("score_type")
        .filter(|it| it.text().ok().as_deref() != Some("GroupMin"))
    {
        return Err(unsupported(&given, "a `score_type` other than GroupMin"));
    }
    problem.task = task(package, &config, kind)?;
    problem.solution_build.judge =
        programs::toolchain(package, "scripts/internal/compile_solution.sh");
    graders::define_eval(&mut problem);
    if config.is_on("has_grader", kind != Kind::OutputOnly)? {
        programs::add_graders(package, &config, &mut problem)?;
    }

    let members = cases::add_cases(package, kind == Kind::OutputOnly, &mut problem)?;
    let mut entries = declared.require("subtasks")?.entries()?;
    order::sort_by_key(&mut entries, |it| {
        it.get("index").and_then(|it| it.count().ok())
    });
    problem.scheme = subtasks::sum_of(groups(&declared, &entries, members)?);
    subtasks::name_groups(&mut problem);
    problem.validator_fault =
        programs::add_validators(package, &declared, &entries, &mut problem).err();
    solutions::add_solutions(package, &mut problem, faults)?;
    cases::settle_answers(package, &mut problem);
    Ok(problem)
}

/// A group for each of the `entries` of `declared`. `members` has the cases of each subtask.
fn groups(
    declared: &Yaml,
    entries: &[Yaml],
    mut members: BTreeMap<String, CaseSet>,
) -> Result<Vec<Group>, Fault> {
    let mut groups = Vec::new();
    for entry in entries {
        let cases = members
            .remove(entry.key())
            .filter(|it| !it.is_empty())
            .ok_or_else(|| {
                let fault = entry.fault(format!("subtask `{}` has no tests", entry.key()));
                fault.help("give it some in gen/data, and remove tests/ if that is older")
            })?;
        groups.push(subtasks::group(
            entry.key(),
            entry.require("score")?.points()?,
            Rule::Min,
            &cases,
        ));
    }
    if let Some(name) = members.keys().next() {
        let fault = declared.fault(format!(
            "there are tests for subtask `{name}`, which is not declared here"
        ));
        return Err(fault.help("declare it, or make it a @testset in gen/data"));
    }
    Ok(groups)
}

fn task(package: &Package, config: &Yaml, kind: Kind) -> Result<TaskType, Fault> {
    let is_communication = kind == Kind::Communication;
    // Scripts from before these keys have a checker follow every manager, and number no process.
    let scripts = package
        .find("scripts/internal/problem_data.sh")?
        .map(|it| source_text(&it));
    let knows = |key| scripts.as_ref().is_none_or(|text| text.contains(key));
    let has_checker = config.is_on("has_checker", !is_communication || !knows("has_checker"))?;
    if config.is_on("has_manager", is_communication)? != is_communication {
        return Err(unsupported(
            &config.require("has_manager")?,
            "`has_manager` against the task's type",
        ));
    }
    let jury = |stem, role| {
        Ok::<_, Fault>(CheckerSpec::new(
            programs::required(package, stem, role)?,
            Protocol::Cms,
        ))
    };
    let checker = has_checker
        .then(|| jury("checker/checker", "checker"))
        .transpose()?;
    if is_communication {
        let manager = jury("grader/manager", "manager")?.with_args(&["{feedback}log"]);
        return Ok(TaskType::Communication(Communication {
            processes: parts::process_count(config, 1)?,
            checker,
            uses_fifos: true,
            always_numbers: knows("num_processes"),
            ..Communication::new(manager)
        }));
    }
    let checker = checker.map_or(
        OutputCheck::Comparer(Comparer::Judge(JudgeComparer::Tps)),
        Into::into,
    );
    let batch = Batch {
        checker,
        ..Batch::default()
    };
    Ok(match kind {
        Kind::OutputOnly => TaskType::output_only(batch),
        _ => TaskType::Batch(batch),
    })
}
