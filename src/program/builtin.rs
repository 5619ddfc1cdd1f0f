//! Runs a built-in solver, generator or validator in a process of its own, like any
//! other program: this binary, started under another name.

use std::io;
use std::path::PathBuf;

use assize_fast::solvers::Solver;

use super::Built;
use crate::problem::BuiltinRole;

/// The `argv[0]` of each role.
const NAMES: [(BuiltinRole, &str); 3] = [
    (BuiltinRole::Solver, "assize-builtin-solver"),
    (BuiltinRole::Generator, "assize-builtin-generator"),
    (BuiltinRole::Validator, "assize-builtin-validator"),
];

/// Makes `built` start `executable` in this role.
pub(super) fn fill_in(built: &mut Built, role: BuiltinRole, solver: Solver, executable: PathBuf) {
    let name = NAMES.iter().find(|(known, _)| *known == role);
    built.args = vec![name.map_or("", |it| it.1).into(), solver.name().into()];
    built.policy_mut().read_own(&executable);
    built.executable = executable;
}

/// If `argv[0]` is a built-in program's, runs that and returns its exit status.
pub(crate) fn divert(name: &str) -> Option<u8> {
    let (role, _) = NAMES.iter().find(|(_, known)| *known == name)?;
    let args: Vec<String> = std::env::args_os()
        .map(|arg| arg.to_string_lossy().into_owned())
        .collect();
    let solver: Solver = args.get(1)?.parse().ok()?;
    let outcome = match role {
        BuiltinRole::Solver => solver.solve(io::stdin().lock(), io::stdout().lock()),
        BuiltinRole::Generator => solver.generate(&args[2..], io::stdout().lock()),
        BuiltinRole::Validator => solver.validate(io::stdin().lock()),
    };
    Some(outcome.map_or_else(
        |error| {
            eprintln!("{error}");
            2
        },
        |()| 0,
    ))
}
