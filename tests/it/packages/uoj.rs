//! Problems of UOJ.

use super::{assert_runs, package};
use crate::common::Project;
use crate::packages::round_trip::{LEGACY, RoundTrip};

const COMMON: &str = "use_builtin_judger on\r\ninput_pre a\r\ninput_suf in\r\noutput_pre a\r\noutput_suf out\r\ntime_limit 5\r\nmemory_limit 256\r\n";

/// Of its three tests, the second is large.
fn problem(settings: &str) -> Project {
    let project = package(&[("problem.conf", &format!("{COMMON}n_tests 3\n{settings}"))]);
    project
        .case("p/a1", "1 2\n", "3\n")
        .case("p/a2", "20 22\n", "42\n")
        .case("p/a3", "2 3\n", "5\n");
    project
}

#[test]
fn tests_share_the_points_and_a_failed_extra_test_costs_three() {
    let project =
        problem("use_builtin_checker ncmp\nn_ex_tests 1\nn_sample_tests 1\ntime_limit_1 2.5\n");
    project
        .case("p/ex_a1", "100 1\n", "101\n")
        .file("most.sh", "read -r a b; echo $((a % 100 + b))\n");
    let outcome = project.grade("p -s sum.sh -s small.sh -s most.sh");
    assert_runs(
        outcome.verdicts("AC AC AC AC | AC WA AC SKIP | AC AC AC WA"),
        &["sum.sh AC 100", "small.sh WA 66 !", "most.sh WA 97 !"],
    );
    assert_eq!(outcome.case()["time_limit_ms"], 2500.0);
    assert_runs(
        &project.grade("p -s most.sh -s small.sh --lazy"),
        &["most.sh WA 97 !", "small.sh WA 66 !"],
    );
}

#[test]
fn an_export_takes_the_three_points_only_from_a_solution_that_passes_all_else() {
    for (points, score) in [(30, 70), (2, 98)] {
        let project = problem(&format!(
            "use_builtin_checker ncmp\nn_ex_tests 1\npoint_score_1 {}\npoint_score_2 {points}\npoint_score_3 10\n",
            90 - points
        ));
        project
            .case("p/ex_a1", "100 1\n", "101\n")
            .file("most.sh", "read -r a b; echo $((a % 100 + b))\n");
        assert_runs(
            &project.grade_exported_in(&[LEGACY], "p -s sum.sh -s small.sh -s most.sh"),
            &[
                "sum.sh AC 100",
                &format!("small.sh WA {score} !"),
                "most.sh WA 97 !",
            ],
        );
    }
}

#[test]
fn a_min_subtask_takes_the_least_of_what_it_depends_on() {
    let subtasks = "n_subtasks 3\nsubtask_end_1 1\nsubtask_score_1 20\nsubtask_end_2 2\nsubtask_score_2 35\nsubtask_type_2 min\n\
                    subtask_score_3 45\nsubtask_dependence_3 many\nsubtask_dependence_3_1 1\nsubtask_dependence_3_2 2\n";
    for (kind, score) in [("min", "59"), ("packed", "37")] {
        let project = problem(&format!("{subtasks}subtask_type_3 {kind}\n"));
        project.file(
            "p/chk.sh",
            "if cmp -s \"$2\" \"$3\"; then echo ok; else echo points 0.5; fi >&2\n",
        );
        let outcome = project.grade_exported("p -s small.sh -s crash.sh");
        assert_runs(
            &outcome,
            &[&format!("small.sh PA {score} !"), "crash.sh RE 0 !"],
        );
    }
}

#[test]
fn an_implementer_prints_the_token_that_a_solution_does_not_know() {
    let project = problem("use_builtin_checker wcmp\nwith_implementer on\ntoken x7\n");
    project
        .grade("p")
        .exits(2)
        .says("the implementer is missing");
    let implementer = "#include <cstdio>\n#include \"add.h\"\nint main() { int a, b; scanf(\"%d %d\", &a, &b); printf(\"x7\\n%d\\n\", add(a, b)); }\n";
    project
        .file("p/require/implementer.cpp", implementer)
        .file("p/require/add.h", "int add(int, int);\n");
    project.file(
        "p/std.cpp",
        "#include \"add.h\"\nint add(int a, int b) { return a + b; }\n",
    );
    assert_runs(project.grade_exported("p").exits(0), &["std.cpp AC 100"]);
    project.file("cheat.cpp", "#include <cstdio>\n#include <cstdlib>\nint add(int a, int b) { printf(\"%d\\n\", a + b); exit(0); }\n");
    project
        .grade_exported("p -s cheat.cpp")
        .verdicts("WA WA WA")
        .says("does not start with the token");
}

#[test]
fn interactors_and_outputs_are_judged_and_other_judgers_are_refused() {
    let project = problem("interaction_mode on\n");
    project.file("p/interactor.sh", "cat \"$1\"; read -r sum <\"$2\"; grep -qx \"$sum\" \"$3\" && echo ok >&2 || echo wrong answer >&2\n");
    project.grade("p -s small.sh").verdicts("AC WA AC");
    let project = problem("submit_answer on\nuse_builtin_checker bcmp\n");
    project
        .file("mine/a1.out", "3\n")
        .file("mine/a2.out", "42")
        .grade("p --outputs mine")
        .verdicts("AC WA WA");
    for (settings, said) in [
        ("use_builtin_judger off\n", "its own judger"),
        (
            "use_builtin_checker wcmp\nn_run 2\n",
            "the key `n_run` is not supported",
        ),
        ("use_builtin_checker own\n", "the stock checker `own`"),
        (
            "use_builtin_checker\n",
            "`use_builtin_checker` has no value",
        ),
    ] {
        problem(settings).grade("p -s sum.sh").exits(2).says(said);
    }
}
