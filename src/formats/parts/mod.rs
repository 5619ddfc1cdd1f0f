//! The parts of a problem that several readers make in the same way.

pub(super) mod graders;
pub(super) mod jury;
pub(super) mod subtasks;
pub(super) mod undeclared;

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use assize_fast::compare::stock::StockChecker;

use super::package::unsupported;
use super::yaml::Yaml;
use crate::problem::units::{show_size, show_time};
use crate::problem::{
    Answer, Case, CaseRules, Communication, Comparer, Content, Extra, Fault, Input, LanguageFilter,
    LimitOverrides, Problem, Program, Validator,
};

/// The rules of a case that has nothing of its own but its points.
pub(super) fn rules_worth(points: f64) -> Arc<CaseRules> {
    Arc::new(CaseRules {
        worth: Some(points),
        ..CaseRules::default()
    })
}

/// The file at `path`, to be compiled with a program under the same name.
pub(super) fn library(path: PathBuf, languages: LanguageFilter) -> Extra {
    Extra {
        name: path.file_name().unwrap_or_default().into(),
        content: Content::File(path),
        languages,
        compile: true,
    }
}

/// The file at `path`, to lie beside a program under the same name.
pub(super) fn beside(path: PathBuf) -> Extra {
    Extra {
        compile: false,
        ..library(path, LanguageFilter::All)
    }
}

/// Sets the limits that `file` gives, and says which are used where it gives none.
pub(super) fn set_limits(problem: &mut Problem, given: LimitOverrides, file: &str) {
    problem.limits = problem.limits.with(&given);
    let (time, memory) = (
        show_time(problem.limits.time),
        show_size(problem.limits.memory),
    );
    let (what, used, flags) = match (given.time, given.memory) {
        (Some(_), Some(_)) => return,
        (None, Some(_)) => ("time limit", format!("it is {time}"), "--time-limit"),
        (Some(_), None) => ("memory limit", format!("it is {memory}"), "--memory-limit"),
        (None, None) => (
            "limits",
            format!("they are {time} and {memory}"),
            "--time-limit or --memory-limit",
        ),
    };
    problem.warnings.push(format!(
        "{file} sets no {what}, so {used} unless you give {flags}"
    ));
}

/// The `num_processes` of `config`, or else the `usual` number.
pub(super) fn process_count(config: &Yaml, usual: usize) -> Result<usize, Fault> {
    let count = |value: &Yaml| value.quantity(Communication::process_count);
    Ok(config.read_key("num_processes", count)?.unwrap_or(usual))
}

/// testlib's checker of this name, which the settings give at `place`.
pub(super) fn stock_checker(name: &str, place: &Yaml) -> Result<Comparer, Fault> {
    let unknown = |_| unsupported(place, format!("the stock checker `{name}`"));
    StockChecker::named(name)
        .map(Comparer::Stock)
        .map_err(unknown)
}

/// Grading does without validators, so the fault of one is kept for the commands that run them.
pub(super) fn add_validator(problem: &mut Problem, validator: Result<Validator, Fault>) {
    match validator {
        Ok(validator) => problem.validators.push(validator),
        Err(fault) => problem.validator_fault = Some(fault),
    }
}

/// A file that the package ships wins over the way in which the input is `made`.
pub(super) fn shipped_or_made(
    shipped: Option<PathBuf>,
    made: Result<Input, Fault>,
    problem: &mut Problem,
) -> Result<Input, Fault> {
    let Some(path) = shipped else { return made };
    problem.set_apart.extend(made.iter().flat_map(files_of));
    Ok(Input::File(path))
}

/// What the case of this index is called: as its input's file without the extension, or else by its
/// position.
pub(super) fn case_name(input: Option<&Path>, index: usize) -> String {
    let Some(input) = input else {
        return (index + 1).to_string();
    };
    let name = input.file_name().unwrap_or_default().to_string_lossy();
    let is_extension = |(_, end): &(&str, &str)| !end.contains(|it: char| it.is_ascii_digit());
    name.rsplit_once('.')
        .filter(is_extension)
        .map_or(&*name, |(stem, _)| stem)
        .to_owned()
}

/// Gives a case whose name an earlier one has its position as well.
pub(super) fn make_names_unique(cases: &mut [Case]) {
    let (all, mut seen): (HashSet<_>, _) = (
        cases.iter().map(|it| it.name.clone()).collect(),
        HashSet::new(),
    );
    for (index, case) in cases.iter_mut().enumerate() {
        let mut is_new = false;
        while (is_new && all.contains(&case.name)) || !seen.insert(case.name.clone()) {
            (case.name, is_new) = (format!("{}-{}", case.name, index + 1), true);
        }
    }
}

/// `a`, `a/b` and `a/b/c` for `a/b/c`: a glob that matches any of them takes that name.
pub(super) fn with_folders(name: &str) -> impl Iterator<Item = &str> {
    let folders = name.match_indices('/').map(|(end, _)| &name[..end]);
    folders.chain([name])
}

/// `path` without `.`, and without each `..` that follows a folder's name.
pub(super) fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components().filter(|&it| it != Component::CurDir) {
        match part {
            Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
            other => plain.push(other),
        }
    }
    plain
}

/// The files that `input` is copied or generated from.
pub(super) fn files_of(input: &Input) -> impl Iterator<Item = PathBuf> {
    input.parts().iter().filter_map(|part| match part {
        Input::File(path) => Some(path.clone()),
        Input::Generated(recipe) if let Program::Source(source) = &recipe.generator => {
            Some(source.path.clone())
        }
        _ => None,
    })
}

/// Decides on the answers that were read as files or as generated, once the task and the
/// reference are known. `place` says, from a case's index and name, where a missing one belongs.
pub(super) fn settle_answers(problem: &mut Problem, place: &dyn Fn(usize, &str) -> PathBuf) {
    let are_unused = problem.task.is_interactive() && problem.task.checkers().is_empty();
    for (index, case) in problem.cases.iter_mut().enumerate() {
        if are_unused {
            if let Answer::File(path) = std::mem::replace(&mut case.answer, Answer::Unused) {
                problem.set_apart.push(path);
            }
        } else if matches!(case.answer, Answer::Generated { .. }) && problem.reference.is_none() {
            case.answer = Answer::Missing(place(index, &case.name));
        }
    }
}
