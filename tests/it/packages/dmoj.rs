//! Problems of DMOJ.

use super::{assert_runs, package};
use crate::common::{Project, zip};
use crate::packages::round_trip::RoundTrip;

const FILES: [(&str, &str); 6] = [
    ("a.1.1.in", "1 2"),
    ("a.1.1.out", "3\r\n"),
    ("a.1.2.in", "2 3\n"),
    ("a.1.2.out", "5"),
    ("a.2.1.in", "20 22\n"),
    ("a.2.1.out", "42\n"),
];

fn problem(settings: &str) -> Project {
    package(&[&FILES[..], &[("init.yml", settings)]].concat())
}

fn zipped(settings: &str) -> Project {
    let project = package(&[("init.yml", &format!("archive: a.zip\n{settings}"))]);
    project.file("p/a.zip", zip(&FILES));
    project
}

const SMALL: &str = "{in: a.1.1.in, out: a.1.1.out}";
const LARGE: &str = "{in: a.2.1.in, out: a.2.1.out}";

#[test]
fn an_archive_is_read_by_its_list_or_by_patterns() {
    let project = zipped("test_cases: {case_points: [30, 70]}\n");
    // It fails unless its input ends in a line end.
    project.file("strict.sh", "read -r a b || exit 1\necho $((a + b))\n");
    let outcome = project.grade_exported("p -s strict.sh -s small.sh");
    assert_runs(
        outcome.says("init.yml sets no limits, so they are 2 s and 1 GiB"),
        &["strict.sh AC 100", "small.sh WA 30 !"],
    );
    assert_runs(&project.grade("p/a.zip -s small.sh"), &["small.sh WA 30 !"]);
    project.run("expect p -s small.sh --force").exits(2);
    let listed =
        zipped(&format!("points: 7\ntest_cases: [{SMALL}, {LARGE}]\n")).grade("p -s small.sh");
    assert_runs(listed.says("a.zip/a.1.2.in"), &["small.sh WA 7 !"]);
    zipped("test_cases: [{in: b.in}]\n")
        .grade("p -s sum.sh")
        .exits(2)
        .says("no file `b.in` here or in the archive");
}

#[test]
fn batches_depend_on_earlier_ones_and_a_failure_worth_nothing_skips_the_rest() {
    let batches = format!(
        "test_cases:\n- {{points: 10, batched: [{SMALL}]}}\n- {{points: 20, batched: [{SMALL}, {LARGE}]}}\n\
         - {{points: 30, batched: [{SMALL}], dependencies: [2]}}\n- {{points: 40, batched: [{SMALL}], dependencies: [1]}}\n"
    );
    assert_runs(
        problem(&batches)
            .grade_exported("p -s small.sh")
            .verdicts("AC AC WA SKIP AC"),
        &["small.sh WA 50 !"],
    );
    let pretests = format!("pretest_test_cases: [{LARGE}]\n{batches}");
    assert_runs(
        &problem(&pretests).grade("p -s small.sh -s sum.sh"),
        &["small.sh WA 0 !", "sum.sh AC 100"],
    );
}

#[test]
fn a_generator_prints_the_answer_on_stderr() {
    let project = problem(
        "generator: gen.sh\ntest_cases:\n- {generator_args: [20, 22]}\n- {generator_in: a.1.2.in}\n",
    );
    project.file(
        "p/gen.sh",
        "read -r a b || { a=$1; b=$2; }\necho $a $b\necho $((a + b)) >&2\n",
    );
    project
        .grade("p -s sum.sh -s small.sh --reuse")
        .verdicts("AC AC | WA AC");
    project
        .file("p/a.1.2.in", "12 3\n")
        .grade("p -s small.sh --reuse")
        .verdicts("WA WA");
    project.run("verify p").exits(0);
}

#[test]
fn bridged_checkers_answer_by_their_type() {
    for (settings, checker, expected) in [
        ("type: default", "cmp -s \"$2\" \"$3\"", "WA 0"),
        ("type: testlib", "echo points 4 >&2; exit 7", "PA 4"),
        ("type: coci", "echo partial 1/5 >&2; exit 7", "PA 2"),
        ("type: peg", "cat \"$2\" \"$1\"", "PA 5.238095"),
        (
            "args_format_string: '--in={input_file}'",
            "grep -q 20 \"${1#--in=}\"",
            "AC 10",
        ),
    ] {
        let project = problem(&format!(
            "points: 10\nchecker: {{name: bridged, args: {{files: c.sh, {settings}}}}}\ntest_cases: [{LARGE}]\n"
        ));
        let runs = super::runs(
            &project
                .file("p/c.sh", checker)
                .grade_exported("p -s small.sh"),
        );
        assert_eq!(
            runs[0].trim_end_matches(" !"),
            format!("small.sh {expected}")
        );
    }
}

#[test]
fn stock_checkers_may_differ_by_case_and_give_a_part_of_the_points() {
    let project = problem(
        "checker: linecount\ntest_cases:\n- {out: lines, points: 9}\n- {out: lines, checker: sorted}\n",
    );
    project
        .file("p/lines", "1\n2\n3\n")
        .file("sol.sh", "printf '2\\n1\\n3\\n'\n");
    assert_runs(
        project
            .grade_exported("p -s sol.sh")
            .verdicts("PA AC")
            .says("1 of 3 lines are right"),
        &["sol.sh PA 4 !"],
    );
}

#[test]
fn neither_side_of_an_unbuffered_dialogue_has_to_flush() {
    let project =
        problem("unbuffered: true\ninteractive: {files: talk.c}\ntest_cases: [{in: a.2.1.in}]\n");
    let talk = "#include <stdio.h>\nint main(int n, char **v) { int a, b, c = 0; fscanf(fopen(v[1], \"r\"), \"%d %d\", &a, &b);\n\
                printf(\"%d %d\\n\", a, b); scanf(\"%d\", &c); puts(\"0\"); return n != 3 || c != a + b; }\n";
    project.file("p/talk.c", talk).file(
        "sol.py",
        "import os\nprint(sum(map(int, input().split())))\nos.read(0, 9)\n",
    );
    project
        .grade("p -s sol.py -s small.sh --time-limit 10s")
        .verdicts("AC | WA");
}

#[test]
fn a_signature_grader_takes_the_place_of_the_solutions_main() {
    let project = problem(&format!(
        "signature_grader: {{entry: entry.c, header: add.h}}\ntest_cases: [{LARGE}]\n"
    ));
    let entry = "#include <stdio.h>\n#include \"add.h\"\nint main() { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\\n\", add(a, b)); }\n";
    project.file("p/entry.c", entry).file(
        "p/add.h",
        "typedef int number;\nnumber add(number, number);\n",
    );
    let source = "number add(number a, number b) { return a + b; }\nint main() { return 1; }\n";
    project
        .file("a.c", source)
        .file("b.cpp", source)
        .file("bad.c", "\nnonsense\n");
    project
        .grade("p -s a.c -s b.cpp -s sum.sh -s bad.c")
        .verdicts("AC | AC | CE | CE")
        .says("bad.c:2:");
}

#[test]
fn what_runs_inside_the_judge_is_refused_by_name() {
    for (settings, said) in [
        ("checker: check.py", "the checker check.py, a Python module"),
        ("custom_judge: judge.py", "`custom_judge`"),
        ("points+: node.x", "whose value is Python code"),
        ("symlinks: {data: /etc/hosts}", "a link other than"),
        ("cheker: floats", "did you mean `checker`?"),
    ] {
        problem(&format!("{settings}\ntest_cases: [{LARGE}]\n"))
            .grade("p -s sum.sh")
            .exits(2)
            .says(said);
    }
    let project = problem(&format!(
        "symlinks: {{input.txt: /dev/stdin}}\ntest_cases: [{LARGE}]\n"
    ));
    project
        .file("file.sh", "read -r a b <input.txt; echo $((a + b))\n")
        .grade("p -s file.sh")
        .exits(0);
}
