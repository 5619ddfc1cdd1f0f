//! What the tests of classes share.

use std::io::{Cursor, Write};

use crate::common::{Outcome, Project};

/// On the problem of [`assignment`], these get 100, 50 and 0 points.
pub const RIGHT: &str = crate::common::SUM_SH;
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

pub fn zip<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        let options = zip::write::SimpleFileOptions::default();
        writer.start_file(*name, options).unwrap();
        writer.write_all(content.as_ref()).unwrap();
    }
    writer.finish().unwrap().into_inner()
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

/// The files under a folder, in order.
pub fn files_in(project: &Project, folder: &str) -> Vec<String> {
    let top = project.path(folder);
    let items = walkdir::WalkDir::new(&top)
        .sort_by_file_name()
        .into_iter()
        .flatten();
    let files = items.filter(|it| it.file_type().is_file());
    files
        .map(|it| it.path().strip_prefix(&top).unwrap().display().to_string())
        .collect()
}
