//! `--save-outputs`.

use std::os::unix::fs::symlink;

use crate::common::{Project, SUM_SH};

#[test]
fn both_streams_are_kept_whole_up_to_the_output_limit() {
    let project = Project::new();
    project
        .case("tests/1", "", "wrong from the start")
        .file("a.sh", "seq 100000; seq 200000 >&2");
    let numbers = |count| (1..=count).map(|it| format!("{it}\n")).collect::<String>();
    project
        .run("run tests -s a.sh -c 'yes ../y' --save-outputs out --output-limit 1MiB")
        .exits(1)
        .says("saved: out/tests/a.sh/1.stdout");
    assert!(project.read("out/tests/a.sh/1.stdout") == numbers(100_000));
    assert!(project.read("out/tests/a.sh/1.stderr") == numbers(200_000)[..1 << 20]);
    assert_eq!(
        project.read("out/tests/yes%20..%2Fy/1.stdout").len(),
        1 << 20
    );
    assert_eq!(project.files_in("out").len(), 5);
}

#[test]
fn an_output_file_and_a_dialogue_are_kept_too() {
    let project = Project::sums();
    project.file("a.sh", format!("echo note; exec > sum.out\n{SUM_SH}"));
    project
        .run("run tests -s a.sh --output-file sum.out --save-outputs out")
        .exits(0);
    assert_eq!(project.read("out/tests/a.sh/2.stdout"), "note\n");
    assert_eq!(project.read("out/tests/a.sh/2.output"), "42\n");
    project
        .case("p/tests/1", "", "")
        .file(
            "p/problem.toml",
            "interactor = { program = \"talk.sh\", protocol = \"kattis\" }",
        )
        .file("p/talk.sh", "echo 1 2; read -r _; exit 42");
    project.run("run p -s sum.sh --save-outputs out").exits(0);
    assert_eq!(project.read("out/p/sum.sh/1.stdout"), "3\n");
}

#[test]
fn the_files_are_those_of_the_reported_result() {
    let project = Project::sums();
    let reused = |flags: &str| {
        let line = format!("tests -s sum.sh --reuse --time-limit 20s {flags}");
        project.grade(&line).exits(0).case()["reused"] == true
    };
    let (save, first) = ("--save-outputs out", "out/tests/sum.sh/1.stdout");
    assert_eq!(
        [reused(""), reused(save), reused(save)],
        [false, false, true]
    );
    project.file(first, "edited");
    assert!(!reused(save));
    assert_eq!(project.read(first), "3\n");

    project.file("sum.sh", "echo once; kill -9 $$");
    let outcome = project.grade("tests -s sum.sh --save-outputs out --fail-fast -j 1");
    assert_eq!(outcome.verdicts("RE SKIP").case()["rerun"], true);
    assert_eq!(project.read(first), "once\n");
    assert_eq!(
        project.files_in("out/tests/sum.sh"),
        ["1.stderr", "1.stdout"]
    );
    project
        .file("sum.sh", "if")
        .grade("tests -s sum.sh --save-outputs out")
        .verdicts("CE");
    assert_eq!(project.files_in("out"), [".assize-outputs"]);
}

#[test]
fn saved_files_are_neither_tests_nor_readable() {
    let project = Project::sums();
    project
        .file("tests/sub/3.in", "1 1\n")
        .file("tests/sub/3.out", "2\n");
    for _ in 0..2 {
        let outcome = project.grade("tests -s sum.sh --save-outputs tests/out --strict");
        outcome.exits(0).verdicts("AC AC AC");
    }
    project.case("tests/out/9", "", "");
    project
        .grade("tests -s sum.sh --strict")
        .exits(0)
        .verdicts("AC AC AC");
    project.file("peek.sh", "cat tests/out/tests/sum.sh/1.stdout");
    let outcome =
        project.grade("tests -s peek.sh --filter 1 --allow-read . --save-outputs tests/out");
    outcome.verdicts("RE").says("Permission denied");
}

#[test]
fn nothing_that_has_another_use_is_replaced() {
    let project = Project::sums();
    let save = |flags: &str| project.run(&format!("run tests --save-outputs {flags}"));
    project
        .file("own/main.sh", SUM_SH)
        .file("class/ann/tests.sh", SUM_SH);
    save("tests -s sum.sh").exits(2).says("not saved outputs");
    save("sum.sh -s sum.sh").exits(2).says("not a folder");
    save("own/out -s own").exits(2).says("lies in own");
    save("class/out --submissions class")
        .exits(2)
        .says("lies in class");
    save("out -s sum.sh").exits(0);
    save("out -s sum.sh --allow-read out/tests")
        .exits(2)
        .says("may not read");
    std::fs::remove_file(project.path("tests/1.out")).unwrap();
    symlink("../out/tests/sum.sh/1.stdout", project.path("tests/1.out")).unwrap();
    project.file("sum.sh", "echo 0");
    save("out -s sum.sh").exits(2).says("a test's answer");
    assert_eq!(project.read("tests/1.out"), "3\n");
}

#[test]
fn a_failure_to_save_is_an_error_and_leaves_the_verdicts_alone() {
    let project = Project::sums();
    project
        .file("out/.assize-outputs", "")
        .file("out/tests", "");
    let outcome = project.grade("tests -s sum.sh --save-outputs out");
    outcome.exits(2).verdicts("AC AC").says("cannot write");
}
