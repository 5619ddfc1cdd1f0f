//! The command that runs one case again.

use crate::context::Options;
use crate::files::as_argument;
use crate::problem::text::shell_line;
use crate::problem::{Problem, Program};

pub(super) fn rerun(
    problem: &Problem,
    solution: &Program,
    case: &str,
    options: &Options,
) -> String {
    let mut words = vec!["assize".into(), "run".into(), as_argument(&problem.path)];
    words.extend(solution_flags(solution));
    match case.starts_with('-') {
        true => words.push(format!("--filter={case}")),
        false => words.extend(["--filter".to_owned(), case.to_owned()]),
    }
    words.extend(options.rerun_flags.iter().cloned());
    shell_line(&words)
}

/// The flag that names `solution`, and its value.
pub(crate) fn solution_flags(solution: &Program) -> [String; 2] {
    match solution {
        Program::Builtin(_, solver) => ["--solver".to_owned(), solver.name().to_owned()],
        Program::Source(source) => ["-s".to_owned(), as_argument(&source.path)],
        Program::Command(command) => ["-c".to_owned(), shell_line(command)],
    }
}
