//! Polygon packages.

use super::{assert_runs, grade_folder_and_zip};
use crate::common::Project;
use crate::packages::round_trip::RoundTrip;

const CHECKER: &str = r#"#include <cstdio>
#include "jury.h"
int main(int, char** args) {
    int got = number(args[2]), want = number(args[3]);
    if (got == want) return fputs("ok", stderr), 0;
    if (got == want + 1) return fputs("points 10", stderr), 7;
    return fputs("wrong answer", stderr), 1;
}
"#;
const HEADER: &str = r#"int number(char* path) {
    int value = -1;
    return fscanf(fopen(path, "r"), "%d", &value) == 1 ? value : -1;
}
"#;
const GENERATOR: &str = "import sys\n\
                         if sys.argv[1] == 'files':\n    \
                             open('3', 'w').write('20 22\\n'), open('04', 'w').write('30 1\\n')\n\
                         else:\n    print(*sys.argv[1:])\n";
const READ: &str = "a, b = map(int, input().split())\n";

/// A standard package: one test by hand, three from a generator, and no answers.
fn package(assets: &str, solutions: &[(&str, &str, &str)]) -> Project {
    let project = Project::new();
    let mut listed = String::new();
    for (tag, name, body) in solutions {
        project.file(&format!("p/solutions/{name}"), format!("{READ}{body}\n"));
        listed += &format!(
            r#"<solution tag="{tag}"><source path="solutions/{name}" type="python.3"/></solution>"#
        );
    }
    let xml = format!(
        r#"<problem><judging input-file="" output-file=""><testset name="tests">
        <time-limit>5000</time-limit><memory-limit>268435456</memory-limit>
        <input-path-pattern>tests/%02d</input-path-pattern>
        <answer-path-pattern>tests/%02d.a</answer-path-pattern>
        <tests>
            <test method="manual" group="1" points="40"/><test cmd="gen 3 4" group="1" points="0"/>
            <test cmd="gen files" group="2" points="25"/><test cmd="gen files" group="2" points="35"/>
        </tests>
        <groups>
            <group name="1" points="40" points-policy="complete-group"/>
            <group name="2" points-policy="each-test">
                <dependencies><dependency group="1"/></dependencies>
            </group>
        </groups></testset></judging>
        <files><executables>
            <executable><source path="files/gen.py" type="python.3"/></executable>
        </executables></files>
        <assets>
            <checker type="testlib"><source path="check.cpp" type="cpp.g++17"/></checker>
            {assets}<solutions>{listed}</solutions>
        </assets></problem>"#
    );
    project
        .file("p/problem.xml", xml)
        .file("p/tests/01", "1 2\r\n")
        .file("p/check.cpp", CHECKER)
        .file("p/files/jury.h", HEADER)
        .file("p/files/gen.py", GENERATOR);
    project
}

#[test]
fn a_standard_package_is_generated_into_the_cache_and_scored() {
    let solutions = [
        ("main", "sum.py", "print(a + b)"),
        ("accepted", "near.py", "print(a + b + (a == 30))"),
        ("wrong-answer", "small.py", "print(a % 30 + b)"),
        ("rejected", "crash.py", "print((a + b) // (a != 3))"),
    ];
    let outcome = grade_folder_and_zip(&package("", &solutions), "p");
    outcome
        .exits(0)
        .verdicts("AC AC AC AC | AC AC AC PA | AC AC AC WA | AC RE SKIP SKIP");
    assert_runs(
        &outcome,
        &[
            "sum.py AC 100",
            "near.py PA 75",
            "small.py WA 65",
            "crash.py RE 0",
        ],
    );
}

#[test]
fn a_shipped_answer_is_used_in_place_of_the_main_solutions() {
    let project = package("", &[("main", "sum.py", "print(a + b)")]);
    project
        .file("p/tests/04", "30 1\n")
        .file("p/tests/04.a", "99\n");
    project.grade("p").exits(1).verdicts("AC AC AC WA");
}

#[test]
fn the_checker_judges_what_the_interactor_wrote() {
    let interactor = r#"<interactor><source path="files/talk.py" type="python.3"/></interactor>"#;
    let talk = "import sys\nprint(open(sys.argv[1]).read().strip(), flush=True)\n\
                open(sys.argv[2], 'w').write(input())\n";
    let solutions = [
        ("main", "sum.py", "print(a + b)"),
        ("wrong-answer", "small.py", "print(a % 30 + b)"),
    ];
    let project = package(interactor, &solutions);
    project.file("p/files/talk.py", talk);
    project
        .grade_exported("p")
        .exits(0)
        .verdicts("AC AC AC AC | AC AC AC WA");
}

#[test]
fn a_command_that_several_tests_repeat_may_print_their_input() {
    let project = package("", &[("main", "sum.py", "print(a + b)")]);
    let xml = project.read("p/problem.xml");
    project.file("p/problem.xml", xml.replace("gen files", "gen 5 6"));
    project.grade("p").exits(0).verdicts("AC AC AC AC");
}
