//! The solutions of a TPS task, and what `solutions.json` declares of them.

use crate::formats::package::Package;
use crate::formats::parts::subtasks::{self, FAILURES};
use crate::formats::parts::{graders, undeclared};
use crate::formats::yaml::Yaml;
use crate::problem::Verdict::{self, *};
use crate::problem::{Expectation, Fault, Problem, Scheme};

const MODEL: &str = "model_solution";
const CORRECT: &[Verdict] = &[Accepted];
/// TPS limits no memory, and so cannot tell that from a crash.
const CRASH: &[Verdict] = &[RuntimeError, MemoryLimit];
const VERDICTS: [(&str, &[Verdict]); 9] = [
    (MODEL, CORRECT),
    ("correct", CORRECT),
    ("incorrect", &[WrongAnswer]),
    ("time_limit", &[TimeLimit]),
    ("memory_limit", CRASH),
    ("runtime_error", CRASH),
    (
        "time_limit_and_runtime_error",
        &[TimeLimit, RuntimeError, MemoryLimit],
    ),
    ("failed", FAILURES),
    ("partially_correct", &[Partial]),
];

pub(super) fn add_solutions(
    package: &Package,
    problem: &mut Problem,
    faults: &mut Vec<Fault>,
) -> Result<(), Fault> {
    if package.find("solutions.json")?.is_some() {
        for entry in package.settings("solutions.json", problem)?.entries()? {
            let expectation = expectation(&entry, &problem.scheme)?;
            let Some(path) = package.find(format!("solution/{}", entry.key()))? else {
                let fault = entry.fault(format!(
                    "there is no solution `{}` in solution/",
                    entry.key()
                ));
                faults.push(fault.help("restore it, or remove its entry"));
                continue;
            };
            let added = graders::add_solution(package, path, Some(expectation), problem)?;
            if entry.require("verdict")?.text()? == MODEL {
                problem.reference = added.map(|it| it.program.clone());
            }
        }
    }
    for path in undeclared::sources(package, "solution", problem)? {
        graders::add_solution(package, path, None, problem)?;
    }
    Ok(())
}

/// The verdict holds in every subtask that `except` does not name. But no solution has to fail one
/// that is worth nothing, such as the samples.
fn expectation(entry: &Yaml, scheme: &Scheme) -> Result<Expectation, Fault> {
    let (usual, except) = (
        entry.require("verdict")?.one_of(&VERDICTS)?,
        entry.section("except")?,
    );
    for own in except.entries()? {
        if !scheme.groups.iter().any(|group| group.name == own.key()) {
            return Err(own.fault(format!(
                "there is no subtask `{}` in subtasks.json",
                own.key()
            )));
        }
    }
    let mut claims = Vec::new();
    for group in &scheme.groups {
        match except.read_key(&group.name, |it| it.one_of(&VERDICTS))? {
            None if usual != CORRECT && group.points == Some(0.0) => {}
            own => claims.push((group, own.unwrap_or(usual))),
        }
    }
    Ok(subtasks::expectation(
        &claims,
        claims.len() == scheme.groups.len(),
    ))
}
