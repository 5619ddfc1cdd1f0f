//! `--shard` and `assize merge`.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::common::{Project, SUM_SH, without_measurements};

const MANIFEST: &str = r#"
[[groups]]
name = "small"
cases = "small/*"
points = 30

[[groups]]
name = "large"
cases = "large/*"
points = 70
depends = ["small"]
"#;

/// `sum`, with seven cases in two groups, and solutions that fail one case each.
fn grouped() -> Project {
    let project = Project::new();
    for number in 1..=7 {
        let group = if number <= 3 { "small" } else { "large" };
        let stem = format!("sum/tests/{group}/{number}");
        project.case(&stem, format!("{number} 0\n"), format!("{number}\n"));
    }
    let wrong_on = |number| format!("read -r a b\necho $((a == {number} ? 0 : a))\n");
    project.file("sum/problem.toml", MANIFEST);
    project.file("sum/good.sh", SUM_SH);
    project.file("sum/early.sh", wrong_on(2));
    project.file("sum/late.sh", wrong_on(7));
    project
}

fn read(project: &Project, file: &str) -> Value {
    serde_json::from_str(&project.read(file)).unwrap()
}

/// The solution and the name of each case in a report.
fn cases_of(report: &Value) -> Vec<String> {
    let mut names = Vec::new();
    for run in report["runs"].as_array().unwrap() {
        let cases = run["cases"].as_array().unwrap().iter();
        names.extend(cases.map(|case| format!("{} {}", run["solution"], case["name"])));
    }
    names
}

#[track_caller]
fn merges_like_one_run(project: &Project, line: &str, count: usize, code: i32) {
    let whole = project.grade(line).exits(code).json();
    let files = project.run_shards(line, count);
    let merged = project.run(&format!("merge {files} --report json"));
    let merged = merged.exits(code).json();
    assert_eq!(without_measurements(merged), without_measurements(whole));
}

#[test]
fn shards_cover_each_case_once_and_evenly() {
    let project = grouped();
    let line = "sum -s sum/good.sh -s sum/late.sh";
    let all: BTreeSet<_> = cases_of(&project.grade(line).json()).into_iter().collect();
    for count in [1, 3, 4] {
        let files = project.run_shards(line, count);
        let parts = files.split(' ').map(|file| cases_of(&read(&project, file)));
        let parts: Vec<_> = parts.collect();
        let sizes = || parts.iter().map(Vec::len);
        assert_eq!(sizes().sum::<usize>(), 14);
        assert!(sizes().max().unwrap() - sizes().min().unwrap() <= 1);
        assert_eq!(parts.concat().into_iter().collect::<BTreeSet<_>>(), all);
    }
}

#[test]
fn groups_and_dependencies_are_scored_across_shards() {
    let project = grouped();
    project.file("broken.c", "int main( {");
    let line = "sum -s sum/good.sh -s sum/early.sh -s sum/late.sh -s broken.c";
    merges_like_one_run(&project, line, 3, 1);
    merges_like_one_run(&project, "sum -s sum/good.sh --filter 'small/*'", 2, 0);
}

#[test]
fn declared_verdicts_are_checked_across_shards() {
    let project = grouped();
    let declare = |path| format!("{MANIFEST}[[solutions]]\npath = '{path}'\nexpect = 'WA'\n");
    project.file("sum/problem.toml", declare("late.sh"));
    merges_like_one_run(&project, "sum", 3, 0);
    for file in ["1.json", "2.json", "3.json"] {
        assert_eq!(read(&project, file)["passed"], true, "{file}");
    }
    project.file("sum/problem.toml", declare("good.sh"));
    merges_like_one_run(&project, "sum", 3, 1);
}

#[test]
fn compiler_warnings_are_kept_by_a_merge() {
    let project = grouped();
    project.file(
        "warns.c",
        "#warning careful\nint main(void) { return 0; }\n",
    );
    let files = project.run_shards("sum -s warns.c", 2);
    let merged = project.run(&format!("merge {files} --report json")).json();
    let warnings = merged["runs"][0]["compiler_warnings"].as_str();
    assert!(
        warnings.is_some_and(|it| it.contains("careful")),
        "{merged}"
    );
}

#[test]
fn a_broken_problem_is_one_error_of_the_merge() {
    let project = grouped();
    project.file("other/problem.toml", "tittle = 1\n");
    merges_like_one_run(&project, "sum other -s sum/good.sh", 2, 2);
}

#[test]
fn a_class_merges_like_one_run() {
    let project = grouped();
    for student in 1..=9 {
        project.file(&format!("class/s{student}/sum.sh"), SUM_SH);
    }
    project.file("class/s10/summ.sh", SUM_SH);
    project.file("class/s2/sum.py", "");
    merges_like_one_run(&project, "sum --submissions class", 2, 1);
    let second = read(&project, "2.json");
    assert_eq!(second["runs"].as_array().unwrap().len(), 4);
    assert_eq!(cases_of(&second).len(), 4 * 7);
}

#[test]
fn a_problem_with_a_derived_time_limit_stays_in_one_shard() {
    let project = Project::new();
    project.file("kattis/problem.yaml", "name: Sum\n");
    project.file("kattis/submissions/accepted/a.py", "print(input())\n");
    for name in ["1.in", "1.ans", "2.in", "2.ans"] {
        project.file(&format!("kattis/data/secret/{name}"), "5\n");
    }
    let first = project.grade("kattis --shard 1/2");
    first.exits(0).verdicts("AC AC").says("--time-limit");
    project
        .grade("kattis --shard 1/2 --time-limit 5s")
        .verdicts("AC");
}

#[test]
fn a_run_with_a_custom_grader_stays_in_one_shard() {
    let project = Project::new();
    project.file("kattis/problem.yaml", "name: Echo\ntype: scoring\n");
    project.file("kattis/data/testdata.yaml", "grading: custom\n");
    project.file("kattis/graders/grader.py", "print('AC 17')\n");
    for name in ["1.in", "1.ans", "2.in", "2.ans"] {
        project.file(&format!("kattis/data/secret/{name}"), "5\n");
    }
    merges_like_one_run(&project, "kattis -c cat --time-limit 5s", 2, 0);
    assert_eq!(read(&project, "1.json")["runs"][0]["score"], 17.0);
    assert_eq!(read(&project, "2.json")["runs"], json!([]));
}

#[test]
fn an_empty_shard_passes_and_merges() {
    let project = Project::sums();
    let empty = project.run("run tests -s sum.sh --shard 4/4");
    empty.exits(0).says("shard 4/4");
    merges_like_one_run(&project, "tests -s sum.sh", 4, 0);
}

#[test]
fn a_baseline_evens_shards_out_by_time() {
    let project = grouped();
    let mut old = project.grade("sum -s sum/good.sh").json();
    for (index, case) in old["runs"][0]["cases"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .enumerate()
    {
        case["wall_ms"] = json!(if index == 4 { 600 } else { 100 });
        case["cpu_ms"] = json!(1000);
    }
    old["runs"][0]["cases"][0]["verdict"] = json!("WA");
    project.file("old.json", old.to_string());
    let files = project.run_shards("sum -s sum/good.sh --baseline old.json", 2);
    assert_eq!(
        cases_of(&read(&project, "1.json")),
        [r#""sum/good.sh" "small/1""#]
    );
    let merged = project.run(&format!("merge {files}"));
    merged.exits(0).says("7 cases compared").says("WA → AC");
}

#[test]
fn shards_from_different_checkouts_merge() {
    let (here, there) = (grouped(), grouped());
    let line = "sum -s sum/good.sh --shard";
    here.file("1.json", here.grade(&format!("{line} 1/2")).stdout);
    here.file("2.json", there.grade(&format!("{line} 2/2 -j 1")).stdout);
    here.run("merge 2.json 1.json").exits(0).says("7 AC");
}

#[test]
fn a_missing_doubled_or_damaged_shard_cannot_be_merged() {
    let project = grouped();
    project.run_shards("sum -s sum/good.sh", 3);
    let refused = |files: &str, cause: &str| {
        let outcome = project.run(&format!("merge {files} --report junit=out.xml"));
        outcome.exits(2).says(cause).never_says("panicked");
        assert!(project.read("out.xml").contains("<error"));
    };
    refused("1.json 3.json", "shard 2/3 is missing");
    refused("2.json", "shards 1/3, 3/3 are missing");
    refused("1.json 2.json 3.json 2.json", "shard 2/3 is doubled");
    refused("1.json 2.json 4.json", "4.json: cannot read");

    let third = project.read("3.json");
    for (content, cause) in [
        (&third[..third.len() / 2], "truncated"),
        ("", "truncated"),
        ("{\"tests\": []}", "not a report of assize"),
        (
            &project.grade("sum -s sum/good.sh").stdout,
            "not a shard's report",
        ),
    ] {
        project.file("bad.json", content);
        refused("1.json 2.json bad.json", cause);
    }
    let first_case = read(&project, "1.json")["shard"]["shares"][0]["cases"][0].clone();
    for (pointer, value, cause) in [
        ("/schema", json!(2), "schema 2"),
        ("/runs", json!([]), "damaged"),
        ("/runs/0/cases", json!([]), "damaged"),
        ("/shard/index", json!(9), "damaged"),
        ("/shard/problems/0/cases", json!(u64::MAX), "damaged"),
        ("/shard/shares/0/cases/0", json!(99), "damaged"),
        ("/shard/shares/0/cases/0", first_case, "exactly once"),
    ] {
        let mut report = read(&project, "3.json");
        *report.pointer_mut(pointer).unwrap() = value;
        project.file("bad.json", report.to_string());
        refused("1.json 2.json bad.json", cause);
    }
    project.file(
        "bad.json",
        third.replacen('{', "{\"interrupted\": true,", 1),
    );
    refused("1.json 2.json bad.json", "shard 3/3 was interrupted");
}

#[test]
fn a_shard_of_other_work_is_foreign() {
    let project = grouped();
    let line = "sum -s sum/good.sh";
    project.run_shards(line, 3);
    let is_foreign = |flags: &str| {
        project.file("odd.json", project.grade(&format!("{line} {flags}")).stdout);
        let merged = project.run("merge odd.json 2.json 3.json");
        merged.exits(2).says("odd.json: it is foreign");
    };
    is_foreign("--shard 1/4");
    is_foreign("--shard 1/3 --time-limit 9s");
    is_foreign("--shard 1/3 --checker exact");
    is_foreign("--shard 1/3 --filter 'large/*'");
    project.file("sum/good.sh", format!("{SUM_SH}# edited\n"));
    is_foreign("--shard 1/3");
    project
        .file("sum/good.sh", SUM_SH)
        .file("sum/tests/small/2.out", "9\n");
    is_foreign("--shard 1/3");
}

#[test]
fn a_merge_does_not_write_over_a_shard() {
    let project = Project::sums();
    project.run_shards("tests -s sum.sh", 2);
    let before = project.read("1.json");
    project
        .run("merge 1.json 2.json --report json=./1.json")
        .exits(2);
    assert_eq!(project.read("1.json"), before);
}

#[test]
fn shards_are_counted_from_one() {
    let project = Project::sums();
    for (part, cause) in [
        ("0/2", "counted from 1"),
        ("3/2", "no part 3 of 2"),
        ("1/0", "number of parts"),
        ("/", "like 2/5"),
    ] {
        project
            .run(&format!("run tests -s sum.sh --shard {part}"))
            .exits(2)
            .says(cause);
    }
}
