//! Tests of the solvers, validators and generators as a whole.

mod answers;
mod faults;
mod generators;
mod oracles;
mod validators;

use super::Solver;
use crate::simd::Simd;

/// An input from its one-line form, in which ` / ` stands for a line break.
fn lines(compact: &str) -> String {
    compact.replace(" / ", "\n") + "\n"
}

/// The answers or the error message, which must be the same at every instruction level.
fn solve(solver: Solver, input: impl AsRef<[u8]>) -> Result<Vec<u64>, String> {
    let mut outcomes = Simd::supported().map(|simd| {
        let answers = solver.answers(&mut input.as_ref(), simd);
        answers.map_err(|error| error.to_string())
    });
    let portable = outcomes.next().unwrap();
    for outcome in outcomes {
        assert_eq!(outcome, portable, "{}", input.as_ref().escape_ascii());
    }
    portable
}

fn generate(solver: Solver, args: &[&str]) -> String {
    let args: Vec<_> = args.iter().map(|&arg| arg.to_owned()).collect();
    let mut input = Vec::new();
    solver.generate(&args, &mut input).unwrap();
    String::from_utf8(input).unwrap()
}

fn random(solver: Solver, seed: u64, size: u64) -> String {
    generate(solver, &["random", &seed.to_string(), &size.to_string()])
}
