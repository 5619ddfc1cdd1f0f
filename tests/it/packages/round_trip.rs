//! Exports a problem as a Kattis package, and holds each solution to the result that it had.

use std::path::Path;

use serde_json::{Value, json};

use crate::common::{Outcome, Project};

pub const LEGACY: &str = "legacy";
pub const CURRENT: &str = "2025-09";

pub trait RoundTrip {
    /// `grade`, and the exports in these `versions` must give the same.
    fn grade_exported_in(&self, versions: &[&str], line: &str) -> Outcome;

    #[track_caller]
    fn grade_exported(&self, line: &str) -> Outcome {
        self.grade_exported_in(&[LEGACY, CURRENT], line)
    }
}

impl RoundTrip for Project {
    /// `line` is the problem's path, any flags that change it, and then any `-s FILE`.
    #[track_caller]
    fn grade_exported_in(&self, versions: &[&str], line: &str) -> Outcome {
        let original = self.grade(line);
        let (problem, solutions) = line.split_at(line.find(" -s ").unwrap_or(line.len()));
        for version in versions {
            let out = self.beside("exported").display().to_string();
            let flags = format!("--to kattis --kattis-version {version} --out {out} --force");
            self.run(&format!("export {problem} {flags}")).exits(0);
            let exported = self.grade(&format!("{out}{solutions}"));
            assert_ne!(exported.code, Some(2), "{version}: {exported:#?}");
            let (before, after) = (original.json(), exported.json());
            assert_ne!(before["runs"], json!([]), "{original:#?}");
            assert_eq!(after["left_out"], json!([]), "{version}");
            for run in before["runs"].as_array().unwrap() {
                let same_name = |it: &&Value| stem(it) == stem(run);
                let Some(new) = after["runs"].as_array().unwrap().iter().find(same_name) else {
                    assert_eq!(run["verdict"], "CE", "{version} lacks {}", run["solution"]);
                    continue;
                };
                assert!(
                    agrees(version, run, new),
                    "{version}: {run:#}\nbecame {new:#}"
                );
                let is_declared = solutions.is_empty() && run["passed"] == true;
                assert!(!is_declared || new["passed"] == true, "{version}: {new:#}");
            }
        }
        original
    }
}

fn stem(run: &Value) -> &std::ffi::OsStr {
    Path::new(run["solution"].as_str().unwrap())
        .file_stem()
        .unwrap()
}

/// The verdict and the score are the same, but where the format has other words for them.
fn agrees(version: &str, old: &Value, new: &Value) -> bool {
    let [before, after] = [old, new].map(|run| run["verdict"].as_str().unwrap());
    // A part of a case's score is no pass where only passing counts.
    let is_same = before == after || (before, after) == ("PA", "WA");
    if old["scored"] != true {
        return is_same && new["scored"] != true;
    }
    // The legacy version keeps the points of a run only by accepting it.
    let is_accepted = version == LEGACY && before != "AC" && ["AC", "PA"].contains(&after);
    // Where the points are unbounded, none are only a part.
    let is_scored = (before, after) == ("PA", "AC") && new["max_score"].is_null();
    let scores = [old, new].map(|run| run["score"].as_f64().unwrap());
    (is_same || is_accepted || is_scored) && (scores[0] - scores[1]).abs() < 1e-5
}
