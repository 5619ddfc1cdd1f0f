//! The files in `sol/`: graders, stubs, and solutions with their `@check-` comments.

use std::path::{Path, PathBuf};

use globset::Glob;

use super::reader::CmsReader;
use crate::formats::parts::subtasks::{self, ZERO};
use crate::formats::parts::{graders, undeclared};
use crate::language::source_text;
use crate::problem::Verdict::{self, *};
use crate::problem::{Expectation, Fault, Group, Problem, Scheme, TaskType};

const CHECKS: [(&str, &[Verdict]); 8] = [
    ("accepted", &[Accepted]),
    ("partial-score", &[Partial]),
    ("wrong-answer", &[WrongAnswer]),
    ("time-limit-exceeded", &[TimeLimit]),
    ("wall-time-limit-exceeded", &[TimeLimit]),
    ("memory-limit-exceeded", &[MemoryLimit]),
    ("runtime-error", &[RuntimeError]),
    ("zero", ZERO),
];

fn has_stem(path: &Path, stems: &[&str]) -> bool {
    stems
        .iter()
        .any(|stem| path.file_stem() == Some(stem.as_ref()))
}

pub(super) fn add_graders(reader: &CmsReader, problem: &mut Problem) -> Result<(), Fault> {
    let package = reader.package;
    problem.solution_build.judge = reader.toolchain.clone();
    graders::define_eval(problem);
    let Some(folder) = package.folder("sol")? else {
        return Ok(());
    };
    let is_communication = matches!(problem.task, TaskType::Communication(_));
    let paths = || {
        folder
            .entries
            .iter()
            .map(|entry| (entry, folder.path_of(entry)))
    };
    let main = match is_communication && paths().any(|(_, path)| has_stem(&path, &["stub"])) {
        true => "stub",
        false => "grader",
    };
    let is_part = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        (has_stem(path, &[main]) && path.extension().is_some())
            || [".h", ".hpp", "lib.pas"]
                .iter()
                .any(|it| name.ends_with(it))
    };
    let mut files = Vec::new();
    for (entry, path) in paths().filter(|(_, path)| is_part(path)) {
        package.check(&folder, entry)?;
        files.push(path);
    }
    if files.iter().any(|path| has_stem(path, &[main])) {
        let served = graders::add(package, files, (main, &reader.task_name()?), problem)?;
        // With no stub for its language, a solution can still talk to the manager by itself.
        problem.solution_build.languages = (!is_communication).then_some(served);
    }
    Ok(())
}

pub(super) fn add_solutions(
    reader: &CmsReader,
    problem: &mut Problem,
    faults: &mut Vec<Fault>,
) -> Result<(), Fault> {
    let (package, languages) = (reader.package, reader.package.languages()?);
    let mut references = Vec::new();
    for path in undeclared::sources(package, "sol", problem)? {
        let is_official = has_stem(&path, &["solution", "soluzione"]);
        let expectation = match expectation(&path, &problem.scheme) {
            Ok(declared) => declared.or(is_official.then(Expectation::default)),
            Err(fault) => {
                faults.push(fault);
                continue;
            }
        };
        let rank = languages.of_file(&path).map(|it| it.rank);
        let added = graders::add_solution(package, path, expectation, problem)?;
        references.extend(
            added
                .filter(|_| is_official)
                .map(|it| (rank, it.program.clone())),
        );
    }
    problem.reference = references.into_iter().min_by_key(|it| it.0).map(|it| it.1);
    Ok(())
}

/// What the comments in a solution declare, if anything.
fn expectation(path: &Path, scheme: &Scheme) -> Result<Option<Expectation>, Fault> {
    let (text, mut claims) = (source_text(path), Vec::new());
    for (number, line) in (1..).zip(text.lines()) {
        let Some((_, check)) = line.split_once("@check-") else {
            continue;
        };
        let fault = |cause: String| Fault::at(path, cause).at_line(&text, number);
        let (kind, patterns) = check.split_once(':').unwrap_or((check, ""));
        let (_, worst) = CHECKS.iter().find(|it| it.0 == kind).ok_or_else(|| {
            let kinds = Vec::from_iter(CHECKS.iter().map(|it| it.0)).join(", ");
            fault("this check is not understood".to_owned())
                .help(format!("write @check-KIND: SUBTASKS, with one of {kinds}"))
        })?;
        for pattern in patterns.split_whitespace().take_while(|&word| word != "*/") {
            let (glob, before) = (
                Glob::new(pattern).ok().map(|it| it.compile_matcher()),
                claims.len(),
            );
            let groups = scheme
                .groups
                .iter()
                .filter(|it| it.name == pattern || glob.iter().any(|glob| glob.is_match(&it.name)));
            claims.extend(groups.map(|group| (group, *worst)));
            if claims.len() == before {
                let names =
                    Vec::from_iter(scheme.groups.iter().map(|it| it.name.as_str())).join(", ");
                return Err(fault(format!("`{pattern}` matches no subtask"))
                    .help(format!("they are {names}")));
            }
        }
    }
    let is_claimed = |group: &Group| claims.iter().any(|it| std::ptr::eq(it.0, group));
    Ok((!claims.is_empty())
        .then(|| subtasks::expectation(&claims, scheme.groups.iter().all(is_claimed))))
}
