//! Problems of Hydro.

use super::{assert_runs, package, runs};
use crate::common::{Project, SMALL_SH};
use crate::packages::round_trip::RoundTrip;

fn problem(settings: &str) -> Project {
    let project = package(&[
        ("problem.yaml", "title: Sum\npid: P1\n"),
        ("testdata/config.yaml", settings),
    ]);
    project
        .case("p/testdata/a1-1", "1 2\n", "3\n")
        .case("p/testdata/a2-1", "2 3\n", "5\n");
    project
        .case("p/testdata/a2-2", "20 22\n", "42\n")
        .case("p/testdata/a3-1", "4 4\n", "8\n");
    project
}

const SMALL: &str = "{input: a1-1.in, output: a1-1.out}";
const LARGE: &str = "{input: a2-2.in, output: a2-2.out}";

#[test]
fn the_names_of_files_make_subtasks_that_share_the_points() {
    let project = problem("");
    let outcome = project.grade_exported("p -s small.sh");
    assert_runs(
        outcome.says("they are 1 s and 256 MiB"),
        &["small.sh WA 67 !"],
    );
    assert_runs(
        &project.grade("p/testdata -s small.sh"),
        &["small.sh WA 67 !"],
    );
    let scored = problem("time: 1500\nmemory: 64\nsubtasks: [{id: 2, score: 80, type: sum}]\n")
        .grade("p -s small.sh");
    assert_runs(&scored, &["small.sh WA 60 !"]);
    assert_eq!(
        (
            &scored.case()["time_limit_ms"],
            &scored.case()["memory_limit_kib"]
        ),
        (&1500.0.into(), &65536.into())
    );
    project
        .file("p/testdata/a4-1.in", "")
        .grade("p -s sum.sh")
        .exits(2)
        .says("this input has no expected output");
}

#[test]
fn listed_subtasks_have_their_types_limits_and_dependencies() {
    let settings = format!(
        "time: 2s\nmemory: 128m\nfilename: sum\ntime_limit_rate: {{bash: 2}}\nsubtasks:\n\
         - {{score: 10, time: 3s, cases: [{SMALL}, {LARGE}]}}\n- {{score: 20, type: max, cases: [{SMALL}, {LARGE}]}}\n\
         - {{score: 5, type: sum, cases: [{LARGE}, {SMALL}]}}\n- {{if: [1], cases: [{SMALL}]}}\n"
    );
    let project = problem(&settings);
    let outcome = project
        .file("files.sh", format!("exec <sum.in >sum.out\n{SMALL_SH}"))
        .grade("p -s files.sh");
    assert_runs(
        outcome.verdicts("AC WA AC WA WA AC SKIP"),
        &["files.sh WA 23 !"],
    );
    assert_eq!(outcome.case()["time_limit_ms"], 6000.0);
}

#[test]
fn every_type_of_checker_is_called_in_its_own_way() {
    let is_half =
        |files: &str| format!("[ \"$(cat {files} | xargs)\" = '20 22 22 42' ] || exit 9\n");
    for (kind, checker, expected) in [
        (
            "testlib",
            is_half("$1 $2 $3") + "echo points 55 >&2; exit 7",
            "PA 4",
        ),
        ("testlib", "echo points 0.5 >&2; exit 7".to_owned(), "PA 4"),
        ("hustoj", is_half("$1 $3 $2"), "AC 9"),
        ("hustoj", "exit 5".to_owned(), "WA 0"),
        ("qduoj", "[ $# = 2 ] && grep -qx 22 $2".to_owned(), "AC 9"),
        (
            "lemon",
            is_half("$1 $2 $3") + "echo $(($4 - 2)) >$5; echo near >$6",
            "PA 7",
        ),
        (
            "syzoj",
            is_half("input user_out answer") + "cat share",
            "PA 2",
        ),
        ("kattis", is_half("$1 - $2") + "exit 42", "AC 9"),
    ] {
        let settings = format!(
            "checker_type: {kind}\nchecker: c.sh\njudge_extra_files: [share]\nsubtasks: [{{score: 9, cases: [{LARGE}]}}]\n"
        );
        let project = problem(&settings);
        project
            .file("p/testdata/c.sh", checker)
            .file("p/testdata/share", "30\n");
        assert_eq!(
            runs(&project.grade_exported("p -s small.sh"))[0].trim_end_matches(" !"),
            format!("small.sh {expected}"),
            "{kind}"
        );
    }
    let project = problem("checker_type: testlib\nchecker: rcmp4\n");
    project
        .file("near.sh", "read -r a b; echo $((a + b)).00001\n")
        .grade("p -s near.sh")
        .exits(0);
}

#[test]
fn each_type_of_problem_is_run_or_refused() {
    let project = problem(&format!(
        "type: communication\nmanager: m.sh\nnum_processes: 1\ncases: [{LARGE}]\n"
    ));
    project.file(
        "p/testdata/m.sh",
        "read -r index <\"$1\"; echo $((index + 1))\n",
    );
    project
        .file("index.sh", "echo $1\n")
        .grade("p -s index.sh")
        .exits(0);

    let project = problem(&format!(
        "type: interactive\ninteractor: i.sh\ncases: [{LARGE}]\n"
    ));
    project.file(
        "p/testdata/i.sh",
        "cat \"$1\"; read -r sum; grep -qx \"$sum\" \"$3\"\n",
    );
    project.grade("p -s sum.sh -s small.sh").verdicts("AC | WA");

    let project = problem(&format!(
        "type: submit_answer\nfilename: 'r#.txt'\ncases: [{SMALL}, {LARGE}]\n"
    ));
    assert_runs(
        &project
            .file("mine/r2.txt", "42\n")
            .grade("p --outputs mine"),
        &["mine WA 50 !"],
    );

    problem("type: objective\n")
        .grade("p -s sum.sh")
        .exits(2)
        .says("`objective` is not supported");
    let project = problem("user_extra_files: [compile.sh]\n");
    project
        .file("p/testdata/compile.sh", "")
        .grade("p -s sum.sh")
        .exits(2)
        .says("compile.sh, which replaces");
}
