//! Saved JSON reports.

use serde_json::Value;

use super::{assert_keeps, fixture, project, recorded};
use crate::common::Project;

/// What differs between two gradings of the same thing, and what is in words.
pub(super) const VARYING: &[&str] = &[
    "cpu_ms",
    "wall_ms",
    "memory_kib",
    "message",
    "expected",
    "hint",
];

/// Each report's files, the exit code that it stands for, and a name that every format shows.
const SAVED: &[(&str, i32, &str)] = &[
    ("plain.json", 0, "near.sh"),
    ("class.json", 1, "bob"),
    ("errors.json", 2, "titel"),
    ("interrupted.json", 130, "wait.sh"),
    ("shard-2.json shard-1.json", 0, "near.sh"),
];

fn with_reports(project: Project) -> Project {
    for name in SAVED.iter().flat_map(|(names, ..)| names.split(' ')) {
        project.file(name, fixture(&format!("reports/{name}")));
    }
    project
}

fn items<'a>(object: &'a Value, key: &str) -> &'a [Value] {
    object[key].as_array().unwrap()
}

#[test]
fn a_report_is_read_back_whole() {
    let project = with_reports(Project::new());
    for (name, code, _) in SAVED.iter().filter(|(names, ..)| !names.contains(' ')) {
        let read = project.run(&format!("merge {name} --report json"));
        let saved = recorded(&format!("reports/{name}"));
        assert_keeps(&read.exits(*code).json(), &saved, &[], name);
    }
}

#[test]
fn shards_merge_into_what_one_run_gave_and_keep_every_case() {
    let project = with_reports(Project::new());
    let merge = project.run("merge shard-1.json shard-2.json --report json");
    let merged = merge.exits(0).json();
    let plain = recorded("reports/plain.json");
    let scored = items(&plain, "runs").iter();
    let scored = scored.filter(|run| run["problem"] == "scored").cloned();
    assert_keeps(&merged["runs"], &scored.collect(), VARYING, "runs");

    let find = |all: &[Value], key: &str, like: &Value| {
        let found = all.iter().find(|one| one[key] == like[key]);
        found.unwrap().clone()
    };
    let mut count = 0;
    for shard in ["shard-1.json", "shard-2.json"] {
        project.run(&format!("merge {shard}")).exits(2);
        for run in items(&recorded(&format!("reports/{shard}")), "runs") {
            let whole = find(items(&merged, "runs"), "solution", run);
            for case in items(run, "cases") {
                let kept = find(items(&whole, "cases"), "name", case);
                assert_keeps(&kept, case, &[], shard);
                count += 1;
            }
        }
    }
    assert_eq!(count, 9);
}

#[test]
fn a_report_converts_to_every_format() {
    let project = with_reports(Project::new());
    for (files, code, name) in SAVED {
        for format in ["table", "json", "junit", "markdown", "csv", "html"] {
            println!("{files} as {format}");
            let outcome = project.run(&format!("merge {files} --report {format}"));
            outcome.exits(*code).says(name);
        }
        let level = if *code == 0 { "::notice " } else { "::error " };
        let outcome = project.run(&format!("merge {files} --report github"));
        outcome.exits(*code).says(level);
    }
}

#[test]
fn a_csv_keeps_its_columns_in_their_places() {
    let project = with_reports(Project::new());
    for (name, header) in [
        (
            "plain",
            "problem,solution,case,verdict,status,cpu_ms,wall_ms,memory_kib,time_limit_ms,\
             memory_limit_kib,run_score,run_max_score,message",
        ),
        (
            "class",
            "student,scored,dialogue,total,max_total,scored verdict,dialogue verdict,\
             scored cases passed,dialogue cases passed,notes",
        ),
    ] {
        let csv = project.run(&format!("merge {name}.json --report csv"));
        assert!(csv.stdout.starts_with(header), "{csv:#?}");
    }
}

#[test]
fn a_report_serves_as_a_baseline() {
    let project = with_reports(project());
    project.case("sums/1", "1 2\n", "3\n");
    for (baseline, line, compared) in [
        ("plain", "problems/scored", 9),
        ("shard-1", "problems/scored", 5),
        ("shard-2", "problems/scored", 4),
        ("class", "problems/scored --submissions class", 6),
        ("interrupted", "sums -s class/ada/scored.sh", 1),
    ] {
        let json = project
            .grade(&format!("{line} --baseline {baseline}.json"))
            .json();
        assert_eq!(json["baseline"]["compared"], compared, "{json}");
        // A case may be slower on this machine, but its verdict is the same.
        for change in items(&json["baseline"], "changes") {
            assert_eq!(change["old_verdict"], change["verdict"], "{json}");
        }
    }
    let line = "problems/files --baseline errors.json";
    let json = project.grade(line).exits(0).json();
    let change = &json["baseline"]["changes"][0];
    let old = &recorded("reports/errors.json")["runs"][0]["cases"][0];
    assert_eq!(
        [
            &change["old_verdict"],
            &change["old_cpu_ms"],
            &change["verdict"]
        ],
        [&"WA".into(), &old["cpu_ms"], &Value::from("AC")]
    );
}

#[test]
fn a_class_is_graded_as_it_was() {
    let outcome = project().grade("problems/scored problems/dialogue --submissions class");
    let saved = recorded("reports/class.json");
    assert_keeps(&outcome.exits(1).json(), &saved, VARYING, "class");
}
