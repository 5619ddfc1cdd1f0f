//! The solvers against the independent solutions in `reference/`. These need `python3` and `g++`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::{random, solve};
use crate::solvers::Solver::{self, Attractions, Courier, Netsrv, Teleport};

/// Runs a brute force on each line of standard input, so that Python starts only once.
const BATCH: &str = "
import runpy, sys
solve = runpy.run_path(sys.argv[1])['solve']
for line in sys.stdin:
    print(*solve(map(int, line.split())))
";

fn reference(solver: Solver, file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../reference/{solver}/{file}"))
}

fn run(command: &mut Command, input: &str) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, input).unwrap();
    let output = command.stdin(file.reopen().unwrap()).output();
    let output = output.unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

fn numbers(text: &str) -> Vec<u64> {
    text.split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect()
}

fn agrees_with_brute_force(solver: Solver, count: u64, largest: u64) {
    let inputs: Vec<_> = (0..count)
        .map(|seed| random(solver, seed, 1 + seed % largest))
        .collect();
    let batch: String = inputs
        .iter()
        .map(|input| input.replace('\n', " ") + "\n")
        .collect();
    let mut python = Command::new("python3");
    python
        .args(["-c", BATCH])
        .arg(reference(solver, "brute.py"));
    let printed = run(&mut python, &batch);
    assert_eq!(printed.lines().count(), inputs.len());
    for (input, answers) in inputs.iter().zip(printed.lines()) {
        assert_eq!(solve(solver, input), Ok(numbers(answers)), "{input}");
    }
}

#[test]
fn courier_agrees_with_brute_force() {
    agrees_with_brute_force(Courier, 600, 14);
}

#[test]
fn teleport_agrees_with_brute_force() {
    agrees_with_brute_force(Teleport, 600, 14);
}

#[test]
fn netsrv_agrees_with_brute_force() {
    agrees_with_brute_force(Netsrv, 300, 10);
}

#[test]
fn attractions_agrees_with_brute_force() {
    agrees_with_brute_force(Attractions, 600, 18);
}

/// Past the brute force's reach, where matrices span many vectors and strips.
#[test]
fn moderate_inputs_agree_with_the_textbook_solutions() {
    let folder = tempfile::tempdir().unwrap();
    for (solver, source) in [
        (Courier, "dp.cpp"),
        (Teleport, "dijkstra.cpp"),
        (Netsrv, "floyd.cpp"),
        (Attractions, "subsets.cpp"),
    ] {
        let program = folder.path().join(solver.name());
        let mut compiler = Command::new("g++");
        compiler.args(["-std=c++17", "-O1", "-o"]).arg(&program);
        run(compiler.arg(reference(solver, source)), "");
        for size in (12..=100).step_by(2) {
            let input = random(solver, size, size);
            let expected = numbers(&run(&mut Command::new(&program), &input));
            assert_eq!(solve(solver, &input), Ok(expected), "{solver}, size {size}");
        }
    }
}
