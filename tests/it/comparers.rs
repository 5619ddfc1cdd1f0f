//! `--ignore-case`, and testlib's stock checkers, in each command that judges.

use crate::common::Project;

/// The expected output is `YES`, and `yes.sh` prints `Yes`.
fn yes_or_no() -> Project {
    let project = Project::new();
    project
        .case("tests/1", "1\n", "YES\n")
        .file("yes.sh", "echo Yes\n")
        .file("capitals.sh", "echo YES\n");
    project
}

#[test]
fn case_is_ignored_by_the_flag_or_by_the_key() {
    let project = yes_or_no();
    let outcome = project.grade("-s yes.sh");
    outcome.verdicts("WA").says("only letter case differs");
    for comparer in ["tokens", "lines", "float:1e-6", "std:fcmp"] {
        let line = format!("-s yes.sh --checker {comparer} --ignore-case");
        project.grade(&line).verdicts("AC").exits(0);
    }
    project.file("problem.toml", "ignore_case = true\n");
    project.grade("-s yes.sh").verdicts("AC");
    project.grade("-s yes.sh --checker lines").verdicts("AC");
    project.grade("-s yes.sh --checker exact").verdicts("WA");
    project.run("list").says("tokens, ignoring case");
    project.file("problem.toml", "ignore_case = false\nchecker = 'exact'\n");
    project.grade("-s yes.sh").verdicts("WA");
}

#[test]
fn ignoring_case_is_refused_where_it_would_do_nothing() {
    let project = yes_or_no();
    let outcome = project.run("try yes.sh --ignore-case");
    outcome.exits(2).says("--ignore-case would be ignored");
    project.file("judge.sh", "exit 0\n");
    for (setting, why) in [
        ("checker = 'exact'", "`exact` compares every byte"),
        ("checker = 'judge.sh'", "the checker program decides"),
        ("interactor = 'judge.sh'", "the interactor decides"),
    ] {
        project.file("problem.toml", setting);
        let outcome = project.run("run -s yes.sh --ignore-case");
        outcome.exits(2).says("--ignore-case would be").says(why);
        project.file("problem.toml", format!("{setting}\nignore_case = true\n"));
        let outcome = project.run("run -s yes.sh");
        outcome.exits(2).says("problem.toml:2").says(why);
    }
}

#[test]
fn every_command_that_judges_can_ignore_case() {
    let project = yes_or_no();
    project.file("count.sh", "echo \"$1\"\n").file(
        "problem.toml",
        "reference = 'capitals.sh'\n[stress]\ngenerator = 'count.sh'\n[[solutions]]\npath = 'yes.sh'\n",
    );
    for line in [
        "expect --check -s yes.sh",
        "verify",
        "stress -s yes.sh --runs 5",
    ] {
        project.run(&format!("{line} --ignore-case")).exits(0);
        project.run(line).exits(1);
    }
}

#[test]
fn ignoring_case_counts_for_reuse_shards_and_rerun_lines() {
    let project = yes_or_no();
    project.case("tests/2", "2\n", "NO\n");
    let outcome = project.grade("-s yes.sh --reuse --ignore-case");
    let command = &outcome.verdicts("AC WA").json()["runs"][0]["cases"][1]["detail"]["command"];
    assert!(
        command.as_str().unwrap().contains(" --ignore-case"),
        "{command}"
    );
    project.grade("-s yes.sh --reuse").verdicts("WA WA");

    let shard = |flags: &str, file: &str| {
        project.run(&format!("run tests -s yes.sh {flags} --report json={file}"));
    };
    shard("--shard 1/2 --ignore-case", "a.json");
    shard("--shard 2/2 --ignore-case", "b.json");
    shard("--shard 2/2", "c.json");
    project.run("merge a.json b.json").exits(1);
    project.run("merge a.json c.json").exits(2);
}

#[test]
fn a_stock_checker_is_named_by_the_flag_or_by_the_key() {
    let project = yes_or_no();
    project
        .grade("-s yes.sh --checker std:yesno")
        .verdicts("AC");
    project
        .grade("-s yes.sh --checker std::wcmp.cpp")
        .verdicts("WA");
    project.file("problem.toml", "checker = 'std::yesno.cpp'\n");
    project.grade("-s yes.sh").verdicts("AC");
    project.run("list").says("std:yesno");

    let outcome = project.run("run -s yes.sh --checker std:zcmp");
    outcome.exits(2).says("wcmp, lcmp").says("casewcmp");
    project.file("problem.toml", "checker = 'std::zcmp.cpp'\n");
    let outcome = project.run("run -s yes.sh");
    outcome.exits(2).says("problem.toml:1").says("wcmp, lcmp");
}

#[test]
fn an_answer_that_a_stock_checker_cannot_read_is_the_judges_error() {
    let project = Project::new();
    project.case("tests/1", "", "1\n02\n");
    let outcome = project.grade("-c 'echo 1 2' --checker std:ncmp");
    outcome
        .verdicts("JE")
        .exits(2)
        .says("1.out:2: std:ncmp needs");
    project.run("verify --checker std:ncmp").says("1.out:2");
}

#[test]
fn a_wrong_output_in_free_order_is_shown_in_place_of_a_diff() {
    let project = Project::new();
    project.case("tests/1", "", "1 2 3\n");
    project
        .grade("-c 'echo 3 1 2' --checker std:uncmp")
        .verdicts("AC");
    let outcome = project.grade("-c 'echo 3 1 4' --checker std:uncmp");
    assert_eq!(outcome.verdicts("WA").case()["detail"]["output"], "3 1 4");
}
