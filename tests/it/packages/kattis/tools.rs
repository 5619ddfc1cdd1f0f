//! What problemtools, BAPCtools and the olympiads' own scripts do with a package.

use super::super::{SPIN_SH, assert_runs};
use super::package;
use crate::common::{Outcome, Project, SMALL_SH, SUM_SH};
use crate::packages::round_trip::RoundTrip;

const NEW: &str = "problem_format_version: 2025-09\nlimits: {time_limit: 5}\n";

/// A legacy scoring package in which `a` is worth 40 and `b` 60.
fn subtasks() -> Project {
    let project = package("type: scoring\nlimits: {time_limit: 5}\n");
    let top = "on_reject: continue\ngrader_flags: ignore_sample\nrange: 0 100";
    project
        .file("p/data/testdata.yaml", top)
        .file(
            "p/data/secret/testdata.yaml",
            "grader_flags: accept_if_any_accepted",
        )
        .file(
            "p/data/secret/a/testdata.yaml",
            "grader_flags: min\naccept_score: 40",
        )
        .file(
            "p/data/secret/b/testdata.yaml",
            "grader_flags: min\naccept_score: 60",
        );
    project
}

#[test]
fn expected_grades_give_a_verdict_for_each_group() {
    let project = subtasks();
    let declare = |name: &str, grades: &str, script: &str| {
        let text = format!("# @EXPECTED_GRADES@ {grades}\n{script}");
        project.file(&format!("p/submissions/{name}.sh"), text);
    };
    declare("other/more", "AC WA TLE", SMALL_SH);
    declare("partially_accepted/full", "AC AC", SUM_SH);
    declare("partially_accepted/right", "AC WA */", SMALL_SH);
    declare("partially_accepted/swapped", "WA AC", SMALL_SH);
    declare("partially_accepted/vague", "to do", SMALL_SH);
    let outcome = project.grade_exported("p");
    assert_runs(
        outcome.exits(1),
        &[
            "other/more.sh PA 40",
            "partially_accepted/full.sh AC 100",
            "partially_accepted/right.sh PA 40",
            "partially_accepted/swapped.sh PA 40 !",
            "partially_accepted/vague.sh PA 40",
        ],
    );
    outcome
        .says("in group secret/a, got AC")
        .says("has 3 grades for 2 groups")
        .says("vague.sh is not checked");
}

#[test]
fn a_rejected_group_hands_its_score_to_the_group_above() {
    let project = subtasks();
    project
        .file(
            "p/data/secret/b/testdata.yaml",
            "grader_flags: sum\naccept_score: 30",
        )
        .file("p/submissions/partially_accepted/small.sh", SMALL_SH);
    assert_runs(
        project.grade_exported("p").exits(0),
        &["partially_accepted/small.sh PA 70"],
    );
}

#[test]
fn the_tables_of_a_scoring_problem_keep_within_the_terminal() {
    let project = subtasks();
    for name in ["one", "another_with_a_long_name"] {
        project.file(
            &format!("p/submissions/partially_accepted/{name}.sh"),
            SMALL_SH,
        );
    }
    let outcome = Outcome::of(project.command("run p").env("COLUMNS", "66"));
    outcome.exits(0).says("secret/b").says("as expected");
    let rows = outcome.stdout.lines().filter(|it| it.starts_with("  "));
    assert_eq!(
        rows.filter(|it| it.chars().count() > 66).count(),
        0,
        "{outcome:#?}"
    );
}

#[test]
fn a_program_finds_its_own_and_the_included_files_in_its_working_folder() {
    let project = package(NEW);
    let in_c = "#include <stdio.h>\nint main() { int a, b, c; scanf(\"%d %d\", &a, &b);\n\
                fscanf(fopen(\"zero.txt\", \"r\"), \"%d\", &c); printf(\"%d\\n\", a + b + c); }\n";
    let in_python = "print(sum(map(int, (input() + open('data/own.txt').read()).split())))\n";
    let validator =
        "import os\nexit(42 if {'own.txt', 'extra', 'linked'} <= set(os.listdir()) else 43)\n";
    project
        .file("p/include/default/zero.txt", "0\n")
        .file("p/submissions/accepted/a.c", in_c)
        .file("p/submissions/accepted/b/main.py", in_python)
        .file("p/submissions/accepted/b/data/own.txt", " 0\n")
        .file("p/input_validators/v/v.py", validator)
        .file("p/input_validators/v/own.txt", "")
        .file("p/data/secret/a/1.files/extra", "");
    let linked = project.path("p/data/secret/a/1.files/linked");
    std::os::unix::fs::symlink("../1.in", linked).unwrap();
    project
        .grade("p")
        .exits(0)
        .verdicts("AC AC AC AC | AC AC AC AC");
    project.run("verify p").exits(1).says("3 of 4 not valid");
}

#[test]
fn an_interactor_learns_of_a_closed_output_only_when_the_solution_ends() {
    let project = package("validation: custom interactive\nlimits: {time_limit: 0.5}\n");
    project
        .file(
            "p/output_validators/talk.sh",
            "read -r got && exit 42\nexit 43\n",
        )
        .file("fails.sh", "exec >&-\nsleep 0.2\nexit 3\n")
        .file("spins.sh", format!("exec >&-\n{SPIN_SH}"))
        .file("ends.sh", "exec >&-\nsleep 0.2\n");
    project
        .grade("p -s fails.sh -s spins.sh -s ends.sh --filter 'sample/*'")
        .verdicts("RE | TLE | WA");
}

#[test]
fn only_a_flag_limits_what_a_solution_says_to_an_interactor() {
    let project = package("validation: custom interactive\nlimits: {time_limit: 5, output: 1}\n");
    project
        .file("p/output_validators/talk.sh", "cat >/dev/null\nexit 42\n")
        .file("chatty.sh", "head -c 3000000 /dev/zero\n");
    let line = "p -s chatty.sh --filter 'sample/*'";
    project.grade(line).verdicts("AC");
    project
        .grade(&format!("{line} --output-limit 2MiB"))
        .verdicts("OLE");
}

#[test]
fn a_multiplier_on_a_sample_is_ignored() {
    let project = package(&format!("{NEW}type: scoring\n"));
    project
        .file(
            "p/output_validator/v.sh",
            "echo 0.5 >\"$3/score_multiplier.txt\"\nexit 42\n",
        )
        .file("p/submissions/accepted/sum.sh", SUM_SH);
    assert_runs(
        project.grade_exported("p").exits(0).verdicts("AC PA PA PA"),
        &["accepted/sum.sh PA 50"],
    );
}

#[test]
fn a_declared_message_is_found_anywhere_in_what_the_validator_wrote() {
    let project = package(NEW);
    let validator = "{ seq 50000; printf 'too\\nmany'; } >\"$3/judgemessage.txt\"\nexit 43\n";
    let claims = "rejected/a.sh: {message: \"too\\nmany\"}\nrejected/b.sh: {message: too few}\n";
    project
        .file("p/output_validator/v.sh", validator)
        .file("p/submissions/submissions.yaml", claims)
        .file("p/submissions/rejected/a.sh", SUM_SH)
        .file("p/submissions/rejected/b.sh", SUM_SH);
    assert_runs(
        &project.grade("p"),
        &["rejected/a.sh WA 0", "rejected/b.sh WA 0 !"],
    );
}

#[test]
fn a_reason_on_stderr_is_shown_but_is_no_declared_message() {
    let project = package(NEW);
    project
        .file("p/output_validator/v.sh", "echo too many >&2\nexit 43\n")
        .file("p/submissions/rejected/a.sh", SUM_SH);
    assert_eq!(project.grade("p").exits(0).case()["message"], "too many");

    let claims = "rejected/a.sh: {message: too many}\n";
    project.file("p/submissions/submissions.yaml", claims);
    project.run("run p").exits(1).says("judgemessage.txt");
    let for_team = "echo too many >\"$3/teammessage.txt\"\nexit 43\n";
    project.file("p/output_validator/v.sh", for_team);
    project.grade("p").exits(1);
}

#[test]
fn a_validator_of_several_scripts_starts_from_the_first_if_nothing_else_decides() {
    let project = package(NEW);
    project
        .file("p/output_validator/a.py", "exit(42)\n")
        .file("p/output_validator/b.py", "exit(1)\n")
        .file("p/submissions/accepted/sum.sh", SUM_SH);
    project.grade("p").exits(0);
}

#[test]
fn a_skipped_group_has_the_verdicts_of_the_groups_that_it_depends_on() {
    let project = package(&format!("{NEW}type: scoring\n"));
    let claims = "rejected/wrong.sh: {secret/b: {required: [WA]}}\n\
                  rejected/slow.sh: {secret/b: {required: [TLE]}}\n";
    project
        .file(
            "p/data/secret/a/test_group.yaml",
            "max_score: 40\nrequire_pass: sample",
        )
        .file(
            "p/data/secret/b/test_group.yaml",
            "max_score: 60\nrequire_pass: secret/a",
        )
        .file("p/submissions/submissions.yaml", claims)
        .file("p/submissions/rejected/slow.sh", "echo 0\n")
        .file("p/submissions/rejected/wrong.sh", "echo 0\n");
    assert_runs(
        &project.grade_exported("p"),
        &["rejected/slow.sh WA 0 !", "rejected/wrong.sh WA 0"],
    );
}

#[test]
fn an_included_driver_is_started_even_from_a_subfolder() {
    let project = package(NEW);
    let driver = "import runpy\nadd = runpy.run_path('add.py')['add']\n\
                  print(add(*map(int, input().split())))\n";
    project.file("p/include/python3/jury/main.py", driver).file(
        "p/submissions/accepted/add.py",
        "add = lambda a, b: a + b\n",
    );
    project.grade_exported("p").exits(0);
}
