//! A grader: the jury's program that is built with a solution, and calls its functions.

use std::path::PathBuf;

use crate::formats::package::{Package, or_leave_out};
use crate::formats::parts::{self, undeclared};
use crate::language::{Detected, Imports, source_text};
use crate::problem::{
    Expectation, Extra, Fault, LanguageBuild, LanguageFilter, Problem, Program, Solution,
};

/// Builds each solution with those of `files` that are in its language or in none, and returns
/// the languages that have a file named `main`, where the program starts. A solution that is
/// imported as a module gets the name `task`.
pub(in crate::formats) fn add(
    package: &Package,
    files: Vec<PathBuf>,
    (main, task): (&str, &str),
    problem: &mut Problem,
) -> Result<Vec<String>, Fault> {
    let (languages, mut served) = (package.languages()?, Vec::new());
    for path in files {
        let is_main = path.file_stem() == Some(main.as_ref());
        let Some(found) = Detected::by_file(languages, &path) else {
            problem.solution_build.extras.push(parts::beside(path));
            continue;
        };
        let Some(language) = found.known() else {
            or_leave_out(found, &path, problem);
            continue;
        };
        let (build, file) = (
            &mut problem.solution_build,
            path.file_name().unwrap_or_default(),
        );
        for name in found.with_variants(languages) {
            build.extras.push(Extra {
                compile: is_main || language.imports == Imports::Java,
                ..parts::library(path.clone(), LanguageFilter::Only(name.clone()))
            });
            if !is_main {
                continue;
            }
            if !matches!(language.imports, Imports::C | Imports::Java) {
                let extension = path.extension().unwrap_or_default().display();
                let module = if imports_solution(&source_text(&path)) {
                    "solution"
                } else {
                    task
                };
                build
                    .file_names
                    .push((name.clone(), format!("{module}.{extension}")));
            }
            build.by_language.push(LanguageBuild {
                language: name.clone(),
                include_dirs: Vec::new(),
                entry: Some(match language.imports {
                    Imports::Java => main.to_owned(),
                    _ => file.display().to_string(),
                }),
            });
            served.push(name);
        }
    }
    Ok(served)
}

/// Some juries' tools name the module so, whatever the task is called.
fn imports_solution(grader: &str) -> bool {
    grader.lines().any(|line| {
        let mut words = line.split_whitespace();
        matches!(
            (words.next(), words.next()),
            (Some("import" | "from"), Some("solution"))
        )
    })
}

/// Has solutions built with the macro that CMS and TPS define.
pub(in crate::formats) fn define_eval(problem: &mut Problem) {
    let flags = [("c", "-DEVAL"), ("cpp", "-DEVAL"), ("pascal", "-dEVAL")];
    let flags = flags.map(|(language, flag)| (language.to_owned(), vec![flag.to_owned()]));
    problem.solution_build.flags.extend(flags);
}

/// Adds the solution at `path` under its file's name, and returns it. One is left out if its
/// language cannot be run or has no grader; with no `expectation`, also if its tool is missing.
pub(in crate::formats) fn add_solution<'p>(
    package: &Package,
    path: PathBuf,
    expectation: Option<Expectation>,
    problem: &'p mut Problem,
) -> Result<Option<&'p Solution>, Fault> {
    let Some(found) = Detected::by_file(package.languages()?, &path) else {
        problem.leave_out(&path, "it is in no known language");
        return Ok(None);
    };
    let language = or_leave_out(found, &path, problem);
    let Some(language) =
        language.filter(|it| expectation.is_some() || undeclared::can_run(it, &path, problem))
    else {
        return Ok(None);
    };
    if (problem.solution_build.languages.as_ref()).is_some_and(|it| !it.contains(&language.name)) {
        problem.leave_out(
            &path,
            format!("the task has no grader for {}", language.name),
        );
        return Ok(None);
    }
    let program = Program::from(package.source(path, Some(language)));
    let expectation = expectation.unwrap_or_else(Expectation::undeclared);
    problem
        .solutions
        .push(Solution::declared(program.label(), program, expectation));
    Ok(problem.solutions.last())
}
