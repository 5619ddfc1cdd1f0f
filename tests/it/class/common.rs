//! What the tests of classes share.

use crate::common::{Outcome, Project, SUM_SH};

/// On the problem of [`assignment`], these get 100, 50 and 0 points.
pub const RIGHT: &str = SUM_SH;
pub const HALF: &str = "echo 3\n";
pub const WRONG: &str = "echo 0\n";

/// The problem `sum`, with two cases.
pub fn assignment() -> Project {
    let project = Project::new();
    project.case("sum/tests/1", "1 2\n", "3\n");
    project.case("sum/tests/2", "20 22\n", "42\n");
    project.file("sum/problem.toml", "");
    project
}

/// Each run as `STUDENT: SCORE`, or with why there is nothing to grade.
pub fn grades(outcome: &Outcome) -> Vec<String> {
    let grade = |run: &serde_json::Value| {
        let score = run["score"].as_f64().unwrap().to_string();
        let result = run["absent"].as_str().unwrap_or(&score);
        format!("{}: {result}", run["student"].as_str().unwrap())
    };
    outcome.json()["runs"]
        .as_array()
        .unwrap()
        .iter()
        .map(grade)
        .collect()
}
