//! The commands other than a plain `run`, on one task in each olympiad format.
//!
//! Each task has a small test that is worth 30 points, and a large one that is worth 70.

use super::{assert_runs, package};
use crate::common::{Outcome, Project, SMALL_SH, SUM_SH};

/// `tests` names the input and the answer of the small test, and then those of the large one.
fn task(tests: [&str; 4], settings: &[(&str, &str)]) -> Project {
    let project = package(settings);
    for (name, text) in tests.iter().zip(["1 2\n", "3\n", "20 22\n", "42\n"]) {
        project.file(&format!("p/{name}"), text);
    }
    project
}

/// Grades in two shards, and merges their reports.
fn grade_in_shards(project: &Project, line: &str) -> Outcome {
    let files = project.run_shards(line, 2);
    project.run(&format!("merge {files} --report json"))
}

fn assert_every_command_works(project: &Project) {
    project.run("list p").exits(0).says("p            2 ");
    project.run("verify p").exits(0);
    assert_runs(
        grade_in_shards(project, "p -s small.sh").exits(1),
        &["small.sh WA 30 !"],
    );
    project
        .file("gen.sh", "echo 15 1\n")
        .run("stress p -s small.sh --reference sum.sh --generator gen.sh --runs 3")
        .exits(1)
        .says("expected 11, got 1");
    project
        .file("class/ada/a.sh", SUM_SH)
        .file("class/bo/b.sh", SMALL_SH);
    assert_runs(
        &project.grade("p --submissions class"),
        &["ada/a.sh AC 100", "bo/b.sh WA 30 !"],
    );
}

#[test]
fn tps() {
    let config = r#"{"name": "p", "type": "Batch", "time_limit": 5, "memory_limit": 256, "has_grader": false, "has_checker": false}"#;
    let subtasks = r#"{"subtasks": {"a": {"score": 30}, "b": {"score": 70}}}"#;
    assert_every_command_works(&task(
        ["tests/1.in", "tests/1.out", "tests/2.in", "tests/2.out"],
        &[
            ("problem.json", config),
            ("subtasks.json", subtasks),
            ("tests/mapping", "a 1\nb 2\n"),
        ],
    ));
}

const CMS_TESTS: [&str; 4] = [
    "input/input0.txt",
    "output/output0.txt",
    "input/input1.txt",
    "output/output1.txt",
];
const CMS_GEN: (&str, &str) = ("gen/GEN", "#ST: 30\n1\n#ST: 70\n2\n");

#[test]
fn cms() {
    let config = "time_limit: 5\nmemory_limit: 256\ninfile: ''\noutfile: ''\n";
    assert_every_command_works(&task(CMS_TESTS, &[("task.yaml", config), CMS_GEN]));
}

#[test]
fn dmoj() {
    let config =
        "test_cases:\n- {in: 1.in, out: 1.out, points: 30}\n- {in: 2.in, out: 2.out, points: 70}\n";
    let tests = ["1.in", "1.out", "2.in", "2.out"];
    assert_every_command_works(&task(tests, &[("init.yml", config)]));
}

#[test]
fn hydro() {
    let config = "time: 5s\nsubtasks:\n- {score: 30, cases: [{input: 1.in, output: 1.out}]}\n\
                  - {score: 70, cases: [{input: 2.in, output: 2.out}]}\n";
    let tests = ["1.in", "1.out", "2.in", "2.out"];
    assert_every_command_works(&task(tests, &[("config.yaml", config)]));
}

#[test]
fn uoj() {
    let config = "use_builtin_judger on\nuse_builtin_checker ncmp\nn_tests 2\ntime_limit 5\n\
                  point_score_1 30\npoint_score_2 70\n";
    let tests = ["input1.txt", "output1.txt", "input2.txt", "output2.txt"];
    assert_every_command_works(&task(tests, &[("problem.conf", config)]));
}

#[test]
fn outputs_are_graded_in_shards_and_for_a_class() {
    let project = task(CMS_TESTS, &[("task.yaml", "output_only: true\n"), CMS_GEN]);
    project
        .file("class/ada/output_000.txt", "3\n")
        .file("class/ada/output_001.txt", "42\n")
        .file("class/bo/output_001.txt", "42\n");
    assert_runs(
        grade_in_shards(&project, "p --outputs class/bo").exits(1),
        &["class/bo WA 70 !"],
    );
    assert_runs(
        &project.grade("p --submissions class"),
        &["ada AC 100", "bo WA 70 !"],
    );
}
