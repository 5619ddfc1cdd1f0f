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

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;

use zip::write::{SimpleFileOptions, ZipWriter};

use crate::common::{Outcome, Project, SUM_SH};
use round_trip::{LEGACY, RoundTrip};

/// Right only while the first number is below 10.
const SMALL_SH: &str = "read -r a b\necho $((a % 10 + b))\n";
const CRASH_SH: &str = "exit 3\n";
const SPIN_SH: &str = "while :; do :; done\n";

/// Every file under `folder`, by its path from there.
pub fn snapshot(project: &Project, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
    let top = project.path(folder);
    let items = walkdir::WalkDir::new(&top).into_iter().flatten();
    let files = items.filter(|item| item.path().is_file());
    files
        .map(|item| {
            let name = item.path().strip_prefix(&top).unwrap().to_owned();
            (name, fs::read(item.path()).unwrap())
        })
        .collect()
}

/// Grades the package in `folder`, then its export and a zip of it. All must give the same, and
/// the package must stay as it was.
fn grade_folder_and_zip(project: &Project, folder: &str) -> Outcome {
    let before = snapshot(project, folder);
    let mut zip = ZipWriter::new(File::create(project.path("packed.zip")).unwrap());
    for (name, content) in &before {
        let name = format!("{folder}/{}", name.display());
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap();
    let in_place = project.grade_exported_in(&[LEGACY], folder);
    let zipped = project.grade("packed.zip");
    assert!(snapshot(project, folder) == before, "the package changed");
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
