//! Packages that share files and settings with the rest of their contest.

use std::fs;

use super::package;
use crate::common::{Project, SUM_SH};

const LIMITED: &str = "limits: {time_limit: 5}\n";

fn link(project: &Project, name: &str, target: &str) {
    let path = project.path(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::os::unix::fs::symlink(project.path(target), path).unwrap();
}

#[test]
fn a_link_is_followed_within_the_named_path_a_grant_or_the_repository() {
    let project = package(&format!("validation: custom\n{LIMITED}"));
    let check = "import sys, codes, lib.same\n\
                 sys.exit(codes.RIGHT if lib.same.test(input(), open(sys.argv[2]).read()) else 43)\n";
    project
        .file("shared/codes.py", "RIGHT = 42\n")
        .file(
            "shared/lib/same.py",
            "test = lambda a, b: a.split() == b.split()\n",
        )
        .file("shared/sum.sh", SUM_SH)
        .file("shared/numbers", "6 7\n")
        .file("shared/total", "13\n")
        .file("p/output_validators/check/main.py", check);
    for (name, target) in [
        ("output_validators/check/codes.py", "codes.py"),
        ("output_validators/check/lib", "lib"),
        ("submissions/accepted/sum.sh", "sum.sh"),
        ("data/secret/b/3.in", "numbers"),
        ("data/secret/b/3.ans", "total"),
    ] {
        link(&project, &format!("p/{name}"), &format!("shared/{target}"));
    }
    project
        .grade("p")
        .exits(2)
        .says("leads out of the package")
        .says("--allow-read");
    let all = "AC AC AC AC AC";
    project
        .grade("p --allow-read shared")
        .exits(0)
        .verdicts(all);
    project.grade(".").exits(0).verdicts(all);
    project.file(".git/HEAD", "");
    project.grade("p").exits(0).verdicts(all);
    project.file("shared/codes.py", "RIGHT = 43\n");
    project.grade("p --reuse").exits(1);
}

#[test]
fn a_polygon_checker_gets_a_header_that_is_linked_beside_it() {
    let project = Project::new();
    let xml = "<problem><judging><testset name='tests'><time-limit>5000</time-limit>\
        <memory-limit>268435456</memory-limit><test-count>1</test-count>\
        <input-path-pattern>tests/%02d</input-path-pattern>\
        <answer-path-pattern>tests/%02d.a</answer-path-pattern><tests><test method='manual'/></tests>\
        </testset></judging><assets><checker type='testlib'>\
        <source path='files/check.c' type='c.gcc'/></checker></assets></problem>";
    project
        .file("c/p/problem.xml", xml)
        .file("c/p/tests/01", "1 2\n")
        .file("c/p/tests/01.a", "3\n")
        .file(
            "c/p/files/check.c",
            "#include \"codes.h\"\nint main() { return WRONG; }\n",
        )
        .file("c/codes.h", "#define WRONG 1\n")
        .file("sum.sh", SUM_SH);
    link(&project, "c/p/files/codes.h", "c/codes.h");
    project.grade("c -s sum.sh").exits(1).verdicts("WA");
    project
        .grade("c/p -s sum.sh")
        .exits(2)
        .says("does not compile");
}

#[test]
fn no_link_hands_solutions_what_is_secret() {
    for (name, target, words) in [
        ("include/default/x", ".git/config", "leads into .git"),
        (
            "data/secret/a/1.files/x",
            ".env",
            "leads out of the package",
        ),
        ("include/default/x", "kept/9", "read an answer"),
        (
            "data/secret/a/1.files/x",
            "q/data/secret/1.ans",
            "read an answer",
        ),
        ("submissions/accepted/a/x", "q/data", "read an answer"),
        (
            "include/default/x",
            "q/submissions/accepted/a.sh",
            "read another solution",
        ),
    ] {
        let project = package(LIMITED);
        for file in [
            ".git/config",
            ".env",
            "kept/9",
            "p/data/secret/9.in",
            "q/problem.yaml",
            "q/data/secret/1.ans",
            "q/submissions/accepted/a.sh",
        ] {
            project.file(file, "");
        }
        project.file("p/submissions/accepted/a/main.sh", SUM_SH);
        link(&project, "p/data/secret/9.ans", "kept/9");
        link(&project, &format!("p/{name}"), target);
        project.run("list p").exits(2).says(words);
    }
}

#[test]
fn a_solution_reads_no_more_of_a_repository_than_of_a_lone_package() {
    let project = package(LIMITED);
    let peek = |name: &str| format!("cat {} 2>/dev/null\n", project.path(name).display());
    let names = ["shared/3.ans", ".git/config", "shared/other.sh"];
    for name in names {
        project.file(name, "13\n");
    }
    project
        .file("p/data/secret/b/3.in", "6 7\n")
        .file("peek.sh", names.map(peek).concat() + SUM_SH);
    link(&project, "p/data/secret/b/3.ans", "shared/3.ans");
    link(
        &project,
        "p/submissions/accepted/other.sh",
        "shared/other.sh",
    );
    project.grade("p -s peek.sh").exits(0);
    project.grade("p -s peek.sh --allow-read shared").exits(0);
}

#[test]
fn verify_does_not_pass_without_a_validator_that_it_cannot_read() {
    let project = package(LIMITED);
    project
        .file("shared/reject.sh", "exit 43\n")
        .file("p/submissions/accepted/sum.sh", SUM_SH);
    link(&project, "p/input_validators/reject.sh", "shared/reject.sh");
    project.grade("p").exits(0);
    project
        .run("verify p")
        .exits(2)
        .says("leads out of the package");
    project.run("verify .").exits(1).says("rejects it");
}

#[test]
fn the_contests_list_gives_the_time_limit_that_the_package_does_not() {
    let project = package("");
    let limit = || project.grade("p -s sum.sh").exits(0).case()["time_limit_ms"].clone();
    let list = "- {id: o, time_limit: 9}\n- id: p\n  time_limit: 3.5\n";
    project.file("sum.sh", SUM_SH).file("problems.yaml", list);
    assert_eq!(limit(), 3500.0);
    project.file("problems.yaml", "- id: p\n  time_limit: soon\n");
    project
        .grade("p -s sum.sh")
        .exits(2)
        .says("problems.yaml:2: `time_limit` must be a number");
    project.file("p/.timelimit", "4\n");
    assert_eq!(limit(), 4000.0);
}

#[test]
fn a_domjudge_export_brings_the_programs_that_its_ini_file_names() {
    let project = package("validation: custom\n");
    let talk = "#!/bin/bash\ncat \"$1\"\nread -r got\n((got == $(<\"$2\"))) && exit 42\nexit 43\n";
    project
        .file(
            "p/domjudge-problem.ini",
            "timelimit='5'\nspecial_compare='any_cmp'\n",
        )
        .file("p/output_validators/any_cmp/run", "#!/bin/sh\nexit 42\n")
        .file("p/output_validators/talk/run", talk)
        .file("sum.sh", SUM_SH)
        .file("three.sh", "echo 3\n");
    project
        .grade("p -s three.sh")
        .exits(0)
        .says("names another validator");
    project.file(
        "p/domjudge-problem.ini",
        "timelimit='5'\nspecial_run='talk'\n",
    );
    project
        .grade("p -s sum.sh -s three.sh")
        .verdicts("AC AC AC AC | AC WA WA WA");
    project.file(
        "p/domjudge-problem.ini",
        "special_run='other'\nspecial_compare='any_cmp'\n",
    );
    project
        .grade("p -s sum.sh")
        .exits(2)
        .says("`special_run` names `other`");
}

#[test]
fn stress_inside_a_package_that_cannot_be_read_says_why() {
    let project = Project::sums();
    project
        .file("problem.yaml", "type: submit-answer\n")
        .file("data/secret/1.in", "");
    project
        .run("stress -s sum.sh")
        .exits(2)
        .says("`submit-answer` is not supported");
}
