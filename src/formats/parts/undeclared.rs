//! A package's solutions of which nothing is declared. They are run and shown, and fail nothing.

use std::path::{Path, PathBuf};

use crate::formats::package::{Package, missing_tool, or_leave_out};
use crate::language::{Detected, Language, Languages, source_text};
use crate::problem::{Expectation, Fault, Problem, Program, Solution, Source};

/// The source files in a folder of solutions that `problem` has no use for yet.
pub(in crate::formats) fn sources(
    package: &Package,
    folder: &str,
    problem: &Problem,
) -> Result<Vec<PathBuf>, Fault> {
    let Some(folder) = package.folder(folder)? else {
        return Ok(Vec::new());
    };
    let (languages, used) = (package.languages()?, problem.other_files());
    let text_of = |solution: &Solution| match &solution.program {
        Program::Source(source) => Some(source_text(&source.path)),
        _ => None,
    };
    let texts: Vec<String> = problem.solutions.iter().filter_map(text_of).collect();
    // As in `#include "common.cpp"`, it is a part of another.
    let is_included = |name: &str| texts.iter().any(|it| it.contains(&format!("\"{name}\"")));
    let files = folder.entries.iter().filter(|entry| {
        entry.is_file() && package.check(&folder, entry).is_ok() && !is_included(&entry.name())
    });
    let is_unused = |path: &PathBuf| languages.of_file(path).is_some() && !used.contains(&&**path);
    Ok(files
        .map(|it| folder.path_of(it))
        .filter(is_unused)
        .collect())
}

/// Adds the solution in the file of `source`, under that file's name.
pub(in crate::formats) fn add(source: Source, languages: &Languages, problem: &mut Problem) {
    let found = Detected::by_file(languages, &source.path);
    let language = found.and_then(|it| or_leave_out(it, &source.path, problem));
    if language.is_some_and(|it| can_run(it, &source.path, problem)) {
        let program = Program::from(source);
        let solution = Solution::declared(program.label(), program, Expectation::undeclared());
        problem.solutions.push(solution);
    }
}

/// A missing tool would be exit 2, so such a solution is left out instead.
pub(in crate::formats) fn can_run(language: &Language, path: &Path, problem: &mut Problem) -> bool {
    let is_installed = language.is_installed();
    if !is_installed {
        problem.leave_out(path, missing_tool(language));
    }
    is_installed
}
