//! Tasks of TPS.

use super::{CRASH_SH, assert_runs, grade_folder_and_zip, package};
use crate::common::{Project, SMALL_SH, SUM_SH};
use crate::packages::round_trip::RoundTrip;
use crate::tasks::graders::{FUNCTIONS, GRADERS};

const SUBTASKS: &str = r#"{
	"global_validators": ["at_most.sh 100"],
	"subtask_sensitive_validators": ["named.sh {subtask}"],
	"subtasks": {
		"full": {"index": 2, "score": 70},
		"samples": {"index": 0, "score": 0},
		"small": {"index": 1, "score": 30, "validators": ["at_most.sh 9"]}
	}
}"#;
const DATA: &str = "# tests\n@subtask samples\nmanual a.in\n\n@testset tiny\ngen 2 '3'\n@subtask small\n@include tiny samples\n\
                    copy ../extra.in\n@subtask full\n@include small\ngen 20 22\n";

fn task(settings: &str) -> Project {
    let config = format!(
        r#"{{"name": "sum", "title": "Sum \ud83d\ude00", "time_limit": 20, "memory_limit": 512, {settings}}}"#
    );
    package(&[
        ("problem.json", &config),
        ("subtasks.json", SUBTASKS),
        ("gen/data", DATA),
        ("gen/manual/a.in", "1 2\n"),
        ("extra.in", "4 4\n"),
        ("gen/gen.sh", "echo \"$1 $2\"\n"),
        (
            "validator/at_most.sh",
            "read -r a b; [ \"$a\" -le \"$1\" ]\n",
        ),
        ("validator/named.sh", "[[ $1 =~ ^(samples|small|full)$ ]]\n"),
        ("solution/model.sh", SUM_SH),
        (
            "solutions.json",
            r#"{"model.sh": {"verdict": "model_solution"}}"#,
        ),
    ])
}

const PLAIN: &str = r#""type": "Batch", "has_grader": false, "has_checker": false"#;

#[test]
fn tests_are_generated_and_each_verdict_is_held_to_its_subtasks() {
    let project = task(PLAIN);
    let declared = r#"{"model.sh": {"verdict": "model_solution"}, "crash.sh": {"verdict": "runtime_error"},
        "small.sh": {"verdict": "incorrect", "except": {"small": "correct"}}}"#;
    project
        .file("p/solution/small.sh", SMALL_SH)
        .file("p/solution/crash.sh", CRASH_SH)
        .file("p/solution/draft.sh", "");
    project.file("p/solutions.json", declared);
    let outcome = grade_folder_and_zip(&project, "p");
    assert_runs(
        outcome.exits(0),
        &[
            "model.sh AC 100",
            "crash.sh RE 0",
            "small.sh WA 30",
            "draft.sh WA 0",
        ],
    );
    assert_eq!(outcome.json()["left_out"], serde_json::json!([]));
    project
        .run("list p --cases")
        .says("0-01")
        .says("tiny-01")
        .says("1-01")
        .says("2-01");
    project.file(
        "p/solutions.json",
        declared.replace(r#", "except": {"small": "correct"}"#, ""),
    );
    project
        .grade("p")
        .exits(1)
        .says("expected WA in group small, but no case got that");
}

#[test]
fn each_test_is_validated_for_every_subtask_that_holds_it() {
    let project = task(PLAIN);
    project.run("verify p").exits(0).says("4 of 4 valid");
    project.file("p/gen/manual/a.in", "10 2\n");
    project
        .run("verify p")
        .exits(1)
        .says("at_most.sh of group small rejects it");
    project
        .run("stress p -s small.sh --generator p/gen/gen.sh --runs 40")
        .exits(1);
}

#[test]
fn committed_tests_win_but_must_be_those_that_are_declared() {
    let project = task(PLAIN);
    project.case("p/tests/2-01", "1 1\n", "2\n");
    assert_runs(
        project.grade("p -s small.sh").exits(0),
        &["small.sh AC 100"],
    );
    project.file("p/tests/mapping", "full 2-01\n");
    project
        .grade("p")
        .exits(2)
        .says("does not list the tests that gen/data does");
}

#[test]
fn the_default_comparer_minds_blank_lines_and_a_checker_answers_as_in_cms() {
    let project = task(PLAIN);
    project
        .file("spaced.sh", "read -r a b; printf '%s \\r' $((a + b))\n")
        .file("blank.sh", format!("{SUM_SH}echo\n"));
    assert_runs(
        &project.grade_exported("p -s spaced.sh -s blank.sh"),
        &["spaced.sh AC 100", "blank.sh WA 0 !"],
    );
    let project = task(r#""type": "Batch", "has_grader": false"#);
    project.grade("p").exits(2).says("the checker is missing");
    project.file(
        "p/checker/checker.sh",
        "cmp -s \"$2\" \"$3\" && echo 1 || echo 0.5\n",
    );
    assert_runs(&project.grade("p -s small.sh"), &["small.sh PA 65 !"]);
}

#[test]
fn graders_are_built_with_solutions_and_inputs_get_their_header() {
    let project = task(r#""type": "Batch", "has_checker": false"#);
    for ((grader, text), folder) in GRADERS[1..].iter().zip(["cpp", "java", "py"]) {
        project.file(&format!("p/grader/{folder}/{grader}"), text);
    }
    for (name, text) in FUNCTIONS {
        project.file(&format!("p/solution/{name}"), text);
    }
    project.file(
        "p/solution/model.cpp",
        "#include \"sum.h\"\n#ifdef EVAL\nint add(int a, int b) { return a + b; }\n#endif\n",
    );
    project
        .file("p/grader/cpp/sum.h", "int add(int, int);\n")
        .file("p/gen/input.header", "30 ");
    project
        .file("p/gen/manual/a.in", "1\n")
        .file("p/gen/gen.sh", "echo $2\n")
        .file("p/extra.in", "4\n");
    project.file(
        "p/solutions.json",
        r#"{"model.cpp": {"verdict": "model_solution"}}"#,
    );
    let outcome = project.grade_exported("p");
    assert_runs(
        outcome.exits(0),
        &[
            "model.cpp AC 100",
            "mine.cpp AC 100",
            "mine.java AC 100",
            "mine.py AC 100",
        ],
    );
    outcome.says("the task has no grader for c");
    project.file("low.py", "def add(a, b):\n    return a % 10 + b\n");
    assert_runs(
        &project.grade("p -s low.py -s sum.sh"),
        &["low.py WA 0 !", "sum.sh CE 0 !"],
    );
}

#[test]
fn a_manager_gets_a_log_and_outputs_are_named_by_number() {
    let project = task(r#""type": "Communication", "has_grader": false"#);
    let manager = "read -r a b; echo started >\"$3\" || exit 1\necho $a $b >\"$2\"; read -r sum <\"$1\"; echo $((sum == a + b))\n";
    project.file("p/grader/manager.sh", manager);
    project.file(
        "p/solution/model.sh",
        format!("[ \"$3\" = 0 ] && exec <\"$1\" >\"$2\"\n{SUM_SH}"),
    );
    assert_runs(project.grade("p").exits(0), &["model.sh AC 100"]);

    let project = task(r#""type": "Communication", "has_grader": false, "has_checker": true"#);
    project.file("p/grader/manager.sh", "cat >\"$2\"; cat \"$1\"\n");
    project.file(
        "p/checker/checker.sh",
        "cmp -s \"$2\" \"$3\" && echo 1 || echo 0\n",
    );
    for (name, source) in [("p/solution/model.sh", SUM_SH), ("small.sh", SMALL_SH)] {
        project.file(name, format!("exec <\"$1\" >\"$2\"\n{source}"));
    }
    assert_runs(
        &project.grade("p -s small.sh -s crash.sh"),
        &["small.sh WA 30 !", "crash.sh RE 0 !"],
    );

    let project = task(r#""type": "OutputOnly", "has_checker": false"#);
    project
        .file("mine/01.out", "3\n")
        .file("mine/output_02.txt", "5\n")
        .file("mine/03.out", "8\n");
    assert_runs(&project.grade("p --outputs mine"), &["mine WA 30 !"]);
    task(r#""type": "TwoSteps""#)
        .grade("p")
        .exits(2)
        .says("`TwoSteps` is not supported");
}
