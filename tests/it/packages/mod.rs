//! Grades small packages of each format with the real binary.
//!
//! Every package asks for the sum of two numbers, or talks its way to it.

mod cms;
mod dmoj;
mod every_command;
mod generators_yaml;
mod hydro;
mod kattis;
mod library_checker;
mod polygon;
mod polygon_points;
pub mod round_trip;
mod sinol;
mod testlib_stand_in;
mod tps;
mod uoj;

use crate::common::{Outcome, Project, SMALL_SH, SUM_SH, zip};
use round_trip::{LEGACY, RoundTrip};

const CRASH_SH: &str = "exit 3\n";
const SPIN_SH: &str = "while :; do :; done\n";

/// Grades the package in `folder`, then its export and a zip of it. All must give the same, and
/// the package must stay as it was.
fn grade_folder_and_zip(project: &Project, folder: &str) -> Outcome {
    let before = project.snapshot(folder);
    let names = Vec::from_iter(before.keys().map(|name| format!("{folder}/{name}")));
    let files = Vec::from_iter(names.iter().map(String::as_str).zip(before.values()));
    project.file("packed.zip", zip(&files));
    let in_place = project.grade_exported_in(&[LEGACY], folder);
    let zipped = project.grade("packed.zip");
    assert!(project.snapshot(folder) == before, "the package changed");
    assert_eq!(
        (zipped.code, runs(&zipped)),
        (in_place.code, runs(&in_place)),
        "{zipped:#?}"
    );
    in_place
}

/// A project with these files in the folder `p`, and with `sum.sh`, `small.sh` and `crash.sh` beside that.
fn package(files: &[(&str, &str)]) -> Project {
    let project = Project::new();
    project
        .file("sum.sh", SUM_SH)
        .file("small.sh", SMALL_SH)
        .file("crash.sh", CRASH_SH);
    for (name, text) in files {
        project.file(&format!("p/{name}"), text);
    }
    project
}

/// `solution verdict score` for each run, with `!` after one that did not pass.
fn runs(outcome: &Outcome) -> Vec<String> {
    let json = outcome.json();
    let line = |run: &serde_json::Value| {
        let [solution, verdict] = ["solution", "verdict"].map(|key| run[key].as_str().unwrap());
        let mark = if run["passed"] == true { "" } else { " !" };
        format!(
            "{solution} {verdict} {}{mark}",
            run["score"].as_f64().unwrap()
        )
    };
    json["runs"].as_array().unwrap().iter().map(line).collect()
}

#[track_caller]
fn assert_runs(outcome: &Outcome, expected: &[&str]) {
    assert_eq!(
        runs(outcome),
        expected,
        "\n{}\n{}",
        outcome.stdout,
        outcome.stderr
    );
}

#[test]
fn the_example_in_the_manual_scores_its_groups() {
    let manual = include_str!("../../../docs/problem-toml.md");
    let example = manual
        .split("```toml\n")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    let project = Project::new();
    let slow = "a, b = map(int, input().split())\nwhile a > 9:\n    pass\nprint(a + b)\n";
    project
        .file("problem.toml", example)
        .file("sol.cpp", "")
        .file("slow.py", slow);
    project
        .case("tests/small/1", "1 2\n", "3\n")
        .case("tests/large/1", "20 22\n", "42\n");
    assert_runs(
        project.grade("--time-limit 500ms").exits(0),
        &["slow.py TLE 30"],
    );
    project.file("crash.sh", CRASH_SH);
    project.grade("-s crash.sh").exits(1).verdicts("SKIP RE");
}

#[test]
fn a_refused_package_is_exit_2_and_its_neighbour_is_still_graded() {
    let project = Project::sums();
    project.file("bad/problem.yaml", "type: submit-answer\n");
    project
        .file("bad/data/secret/1.in", "")
        .file("bad/data/secret/1.ans", "");
    let outcome = project.grade(". -s sum.sh");
    outcome
        .exits(2)
        .verdicts("AC AC")
        .says("`submit-answer` is not supported");
}
