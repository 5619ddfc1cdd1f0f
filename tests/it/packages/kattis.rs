//! ICPC packages.

mod contests;
mod tools;

use super::{CRASH_SH, SPIN_SH, assert_runs, grade_folder_and_zip};
use crate::common::{Outcome, Project, SMALL_SH, SUM_SH};
use crate::packages::round_trip::RoundTrip;

/// A package `p` with a sample, and the groups `a` (small numbers) and `b`.
fn package(yaml: &str) -> Project {
    let project = Project::new();
    project.file("p/problem.yaml", yaml);
    for (case, input, answer) in [
        ("sample/1", "1 2\n", "3\n"),
        ("secret/a/1", "3 4\n", "7\n"),
        ("secret/b/1", "20 22\n", "42\n"),
        ("secret/b/2", "5 5\n", "10\n"),
    ] {
        project.file(&format!("p/data/{case}.in"), input);
        project.file(&format!("p/data/{case}.ans"), answer);
    }
    project
}

#[test]
fn a_legacy_package_derives_its_time_limit_and_holds_submissions_to_their_folders() {
    let project = package("validator_flags: float_tolerance 0.01\n");
    let late = format!("read -r a b\n((a < 10)) && echo $((a + b)) && exit\n{SPIN_SH}");
    project
        .file(
            "p/submissions/accepted/near.sh",
            "read -r a b\necho $((a + b)).001\n",
        )
        .file("p/submissions/accepted/other.ml", "")
        .file(
            "p/submissions/mixed/bad.c",
            "// @EXPECTED_RESULTS@: COMPILER-ERROR\nbad\n",
        )
        .file("p/submissions/run_time_error/crash.sh", CRASH_SH)
        .file("p/submissions/time_limit_exceeded/late.sh", late)
        .file("p/submissions/wrong_answer/small.sh", SMALL_SH);
    let shared = project.path("p/data/secret/a/2.in");
    std::os::unix::fs::symlink("../../sample/1.in", shared).unwrap();
    project.file("p/data/secret/a/2.ans", "3\n");
    let outcome = project.grade("p");
    let left_out = &outcome.exits(0).json()["left_out"];
    assert_eq!(left_out[0]["path"], "p/submissions/accepted/other.ml");
    assert_eq!(outcome.case()["time_limit_ms"], 1000.0);
    assert_runs(
        &outcome,
        &[
            "accepted/near.sh AC 100",
            "mixed/bad.c CE 0",
            "run_time_error/crash.sh RE 0",
            "time_limit_exceeded/late.sh TLE 0",
            "wrong_answer/small.sh WA 0",
        ],
    );
    project.file("p/submissions/time_limit_exceeded/late.sh", SUM_SH);
    project.grade("p").exits(1).says("expected TLE, got AC");
}

#[test]
fn legacy_groups_are_scored_by_the_default_grader_or_the_packages_own() {
    let project = package("type: scoring\nlimits: {time_limit: 5}\n");
    let sum =
        "import sys\nprint('AC', sum(float(l.split()[1]) for l in sys.stdin) * int(sys.argv[1]))\n";
    project
        .file(
            "p/data/testdata.yaml",
            "on_reject: continue\ngrader_flags: ignore_sample\nrange: 0 100",
        )
        .file(
            "p/data/secret/testdata.yaml",
            "grading: custom\ngrader_flags: 2",
        )
        .file(
            "p/data/secret/a/testdata.yaml",
            "grading: default\ngrader_flags: min\naccept_score: 20",
        )
        .file(
            "p/data/secret/b/testdata.yaml",
            "grading: default\ngrader_flags: min\naccept_score: 30",
        )
        .file("p/graders/double.py", sum)
        .file("p/submissions/accepted/sum.sh", SUM_SH)
        .file("p/submissions/partially_accepted/small.sh", SMALL_SH);
    assert_runs(
        grade_folder_and_zip(&project, "p").exits(0),
        &[
            "accepted/sum.sh AC 100",
            "partially_accepted/small.sh PA 40",
        ],
    );
}

#[test]
fn a_new_package_scores_by_its_validator_and_skips_after_a_failed_requirement() {
    let yaml = "problem_format_version: 2025-09\ntype: scoring\n\
                limits: {time_limit: 5}\nconstants: {share: 0.5}\n";
    let validator = "read -r got\nwant=$(<\"$2\")\n((got == want)) && exit 42\n\
                     [[ $4 == lenient ]] && echo {{share}} >\"$3/score_multiplier.txt\" && exit 42\n\
                     echo 'not the sum' >\"$3/judgemessage.txt\"\nexit 43\n";
    let rules = "max_score: 60\nscore_aggregation: sum\nrequire_pass: secret/a\n\
                 output_validator_args: [lenient]";
    let claims = "accepted/small.sh: {score: 85}\nwrong_answer/*: {message: not the sum}\n";
    let project = package(yaml);
    project
        .file(
            "p/output_validator/run",
            format!("#!/bin/bash\n{validator}"),
        )
        .file("p/data/secret/a/test_group.yaml", "max_score: 40")
        .file("p/data/secret/b/test_group.yaml", rules)
        .file("p/submissions/submissions.yaml", claims)
        .file("p/submissions/accepted/small.sh", SMALL_SH)
        .file("p/submissions/wrong_answer/three.sh", "echo 3\n");
    let outcome = grade_folder_and_zip(&project, "p");
    outcome.exits(0).verdicts("AC AC PA AC | AC WA SKIP SKIP");
    assert_runs(
        &outcome,
        &["accepted/small.sh PA 85", "wrong_answer/three.sh WA 0"],
    );
}

#[test]
fn included_files_drive_a_submission_and_a_case_brings_its_own() {
    let project =
        package("problem_format_version: 2025-09\nlimits: {time_limit: 5}\nlanguages: [python3]\n");
    let driver = "import sys, add\nprint(add.add(*map(int, open(sys.argv[1]).read().split())))\n";
    project
        .file("p/include/python3/main.py", driver)
        .file("p/data/secret/test_group.yaml", "args: [numbers]")
        .file("p/data/secret/a/1.files/numbers", "1 6\n")
        .file("add.py", "def add(a, b):\n    return a + b\n")
        .file("sum.sh", SUM_SH);
    project
        .grade("p -s add.py -s sum.sh --filter 'secret/a/*'")
        .exits(1)
        .verdicts("AC | CE");
}

#[test]
fn an_interactive_package_lets_its_validator_rule() {
    let project = package("validation: custom interactive\nlimits: {time_limit: 5}\n");
    let talk = "import sys\nprint(open(sys.argv[1]).read().strip(), flush=True)\n\
                sys.exit(42 if sys.stdin.readline() == open(sys.argv[2]).read() else 43)\n";
    project
        .file("p/output_validators/talk/talk.py", talk)
        .file("p/submissions/accepted/sum.sh", SUM_SH)
        .file("p/submissions/wrong_answer/small.sh", SMALL_SH);
    project
        .grade_exported("p")
        .exits(0)
        .verdicts("AC AC AC AC | AC AC WA AC");
}

#[test]
fn a_solution_that_floods_a_slow_interactor_times_out_and_the_jury_is_not_blamed() {
    let project = package("validation: custom interactive\nlimits: {time_limit: 0.2}\n");
    let talk = "import sys, time\nfor line in sys.stdin:\n    time.sleep(0.01)\n    \
                print('x' * 2000, flush=True)\nsys.exit(43)\n";
    project
        .file("p/output_validators/talk.py", talk)
        .file("flood.sh", "exec yes\n");
    project
        .grade("p -s flood.sh --filter 'sample/*'")
        .exits(1)
        .verdicts("TLE");
}

#[test]
fn a_folder_of_scripts_with_no_main_starts_from_the_first() {
    let project = package("limits: {time_limit: 5}\n");
    project
        .file(
            "p/submissions/accepted/two/add.py",
            "from read import *\nprint(a + b)\n",
        )
        .file(
            "p/submissions/accepted/two/read.py",
            "a, b = map(int, input().split())\n",
        );
    project
        .file("p/submissions/accepted/with/a.sh", ". ./sum.sh\n")
        .file("p/submissions/accepted/with/sum.sh", SUM_SH);
    assert_runs(
        project.grade_exported("p").exits(0),
        &["accepted/two AC 100", "accepted/with AC 100"],
    );
}

#[test]
fn ignore_sample_hides_no_secret_case_from_a_group_that_inherits_it() {
    let project = package("");
    let settings = "grader_flags: ignore_sample\non_reject: continue\n";
    project
        .file("p/data/testdata.yaml", settings)
        .file("small.sh", SMALL_SH);
    project
        .grade("p -s small.sh")
        .exits(1)
        .verdicts("AC AC WA AC");
}

#[test]
fn a_solution_in_a_secondary_language_is_left_out_where_its_tool_is_missing() {
    let project = package("limits: {time_limit: 5}\n");
    project
        .file("p/submissions/accepted/sum.sh", SUM_SH)
        .file("p/submissions/accepted/sum.hs", "")
        .file(
            "languages.toml",
            "[haskell]\ntools = ['no-such-compiler']\n",
        );
    let mut command = project.command("run p");
    let outcome = Outcome::of(command.env("ASSIZE_LANGUAGES", "languages.toml"));
    outcome.exits(0).says("sum.hs is left out: it needs GHC");
}
