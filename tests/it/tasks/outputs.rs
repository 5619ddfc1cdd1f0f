//! Submissions that are outputs.

use crate::common::{Project, SUM_SH, zip};

/// Cases `a/1` and `b/1` share their last name, and `3` is the same as `a/1`.
fn task() -> Project {
    let project = Project::new();
    project.file("p/problem.toml", "output_only = true\n");
    project
        .case("p/tests/3", "1 2\n", "3\n")
        .case("p/tests/a/1", "1 2\n", "3\n");
    project
        .case("p/tests/b/1", "4 4\n", "8\n")
        .case("p/tests/b/2", "5 5\n", "10\n");
    project
}

#[test]
fn each_case_gets_the_file_of_its_name_and_a_missing_one_scores_nothing() {
    let project = task();
    project
        .file("mine/a/1.out", "3\r\n")
        .file("mine/b/1.txt", "9\n")
        .file("mine/2.ANS", "10")
        .file("mine/notes.md", "");
    let outcome = project.grade("p --outputs mine --reuse");
    outcome
        .exits(1)
        .verdicts("WA AC WA AC")
        .says("there is no output for it, such as 3.out")
        .says("expected 8, got 9");
    outcome.says("1 file left out, as the output of no case: notes.md");
    assert_eq!(outcome.json()["runs"][0]["score"], 50.0);
    project.rerun(&outcome).exits(1).says("there is no output");
    project.file("mine/3", "3\n").file("mine/b/1.txt", "8\n");
    project.grade("p --outputs mine --reuse").exits(0);
    project
        .file("mine/x/3.out", "3\n")
        .file("mine/y/3.out", "4\n");
    project
        .grade("p --outputs mine")
        .exits(1)
        .says("both x/3.out and y/3.out could be its output");
}

#[test]
fn a_zip_is_read_as_its_folder_and_a_program_makes_its_own_outputs() {
    let project = task();
    let files = [
        ("top/3.out", "3"),
        ("top/a/1.out", "4"),
        ("top/b/1.out", "8"),
        ("__MACOSX/top/._3.out", ""),
    ];
    project.file("mine.zip", zip(&files));
    project.file("sum.sh", SUM_SH);
    project
        .grade("p -s sum.sh --outputs mine.zip")
        .exits(1)
        .verdicts("AC AC AC AC | AC WA AC WA")
        .never_says("left out,");
    project.grade("p -s mine.zip").verdicts("AC WA AC WA");
    project
        .grade("p --outputs mine.zip --output-limit 1B --filter 3")
        .exits(0);
    project
        .file("broken.zip", "PK")
        .grade("p --outputs broken.zip")
        .exits(2);
    project.grade("p --outputs nowhere").exits(2);
}

#[test]
fn outputs_for_a_batch_problem_are_checked_with_a_warning() {
    let project = Project::sums();
    project
        .file("mine/1.out", "3\n")
        .file("mine/2.out", "42 42\n");
    project
        .grade("tests --outputs mine")
        .exits(1)
        .verdicts("AC WA")
        .says("does not test its limits");
    project
        .grade("tests --outputs mine --output-limit 4B")
        .verdicts("AC OLE");
}
