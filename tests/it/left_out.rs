//! How reports and exit codes show what was not used.

use crate::common::Project;

/// Two sound cases, and `count` inputs that are switched off.
fn with_disabled(count: usize) -> Project {
    let project = Project::sums();
    for number in 1..=count {
        project.file(&format!("tests/x{number}.in.disabled"), "");
    }
    project
}

#[test]
fn every_report_names_what_is_left_out_and_the_last_line_counts_it() {
    let project = with_disabled(1);
    let json = project.grade("tests -s sum.sh").exits(0).json();
    let reason = "it looks like a test, but is in no case";
    let entry = serde_json::json!([{"path": "tests/x1.in.disabled", "reason": reason}]);
    assert_eq!(json["left_out"], entry);
    assert_eq!(project.run("list tests --json").json()["left_out"], entry);
    for format in ["table", "junit", "github", "markdown", "csv", "html"] {
        let outcome = project.run(&format!("run tests -s sum.sh --report {format}"));
        assert!(
            outcome.exits(0).stdout.contains("tests/x1.in.disabled"),
            "{format}"
        );
    }
    let table = project.run("run tests -s sum.sh").stdout;
    assert!(table.ends_with("2 cases: 2 AC; 1 left out\n"), "{table}");

    project.file("class/ann/tests.sh", project.read("sum.sh"));
    let gradebook = project.run("run tests --submissions class --report csv");
    gradebook.exits(0).says("tests/x1.in.disabled is left out");
}

#[test]
fn a_merge_lists_it_once() {
    let project = with_disabled(1);
    for shard in 1..=2 {
        let flags = format!("--shard {shard}/2 --report json={shard}.json");
        project
            .run(&format!("run tests -s sum.sh {flags}"))
            .exits(0);
    }
    let merged = project.run("merge 1.json 2.json --report json").json();
    assert_eq!(merged["left_out"].as_array().unwrap().len(), 1);
}

#[test]
fn strict_makes_it_exit_2_in_every_command() {
    let (sound, project) = (with_disabled(0), with_disabled(1));
    for command in [
        "run -s sum.sh",
        "expect -s sum.sh",
        "list",
        "generate",
        "verify",
    ] {
        sound.run(&format!("{command} tests --strict")).exits(0);
        let lenient = project.run(&format!("{command} tests"));
        lenient.exits(0).says("tests/x1.in.disabled is left out");
        project
            .run(&format!("{command} tests --strict"))
            .exits(2)
            .says("--strict allows nothing");
    }
    let outcome = project.grade("tests -s sum.sh --strict");
    assert_eq!(outcome.verdicts("AC AC").json()["passed"], false);
}

#[test]
fn repeats_take_one_line_and_the_json_has_them_all() {
    let project = with_disabled(40);
    for number in 1..=130 {
        project.file(&format!("tests/y{number}.out"), "");
    }
    let outcome = project.run("run tests -s sum.sh");
    outcome
        .exits(2)
        .says("(so are 39 more, up to tests/x40.in.disabled)")
        .says("(and 129 more like it");
    assert_eq!(outcome.stderr.lines().count(), 2);
    assert_eq!(outcome.stdout.matches("disabled is left out").count(), 1);
    project
        .run("run tests -s sum.sh -v")
        .says("tests/x17.in.disabled is left out");
    let json = project.grade("tests -s sum.sh").json();
    let count = |key: &str| json[key].as_array().unwrap().len();
    assert_eq!((count("left_out"), count("errors")), (40, 130));
}

#[test]
fn a_checker_that_lies_beside_the_tests_is_left_out_until_one_is_chosen() {
    let project = Project::sums();
    project.file("checker.sh", "exit 0\n");
    project
        .run("run . -s sum.sh --strict")
        .exits(2)
        .says("checker.sh is left out");
    for checker in ["checker.sh", "tokens"] {
        project
            .run(&format!("run . -s sum.sh --strict --checker {checker}"))
            .exits(0);
    }
}

#[test]
fn the_line_that_reruns_a_case_reads_the_tests_in_the_same_way() {
    let project = Project::new();
    project
        .file("p/q1", "1 2\n")
        .file("p/r1", "3\n")
        .file("p/data.yml", "specialJudge: {}\n");
    project.file("zero.sh", "echo 0\n");
    project
        .run("run p -s zero.sh --pairs 'q{}:r{}'")
        .exits(2)
        .says("LibreOJ");
    let failed = project.grade("p -s zero.sh --pairs 'q{}:r{}' --format plain");
    project
        .rerun(failed.exits(1))
        .exits(1)
        .says("expected 3, got 0");

    project
        .file("k/data/secret/1.in", "")
        .file("k/data/secret/1.ans", "");
    project
        .run("list k --pairs 'q{}:r{}'")
        .exits(2)
        .says("--pairs would be ignored");
}
