//! Sinolpacks.

use super::{CRASH_SH, assert_runs, grade_folder_and_zip};
use crate::common::{Project, SUM_SH};
use crate::packages::round_trip::{CURRENT, RoundTrip};

const READ: &str = "a, b = map(int, input().split())\n";

/// A package `add` with an example test, and a script that generates three more.
fn package(config: &str) -> Project {
    let project = Project::new();
    let ingen = "while read -r name input; do echo \"$input\" >\"add$name.in\"; \
                 done <\"$(dirname \"$0\")/list\"\n";
    project
        .file(
            "add/config.yml",
            format!("time_limit: 5000\nmemory_limit: 262144\n{config}"),
        )
        .file("add/in/add0.in", "1 2\n")
        .file("add/prog/addingen.sh", ingen)
        .file("add/prog/list", "1a 3 4\n2a 20 22\n2b 30 1\n")
        .file("add/prog/add.py", format!("{READ}print(a + b)\n"));
    project
}

#[test]
fn tests_are_generated_and_each_group_is_held_to_its_expected_score() {
    let config = "scores: {1: 35, 2: 65}\nsubtask_dependencies: {2: [1]}\n\
                  sinol_expected_scores:\n  \
                  add1.py: {points: 68, expected: {1: OK, 2: {points: 33, status: OK}}}\n  \
                  addb2.py: {points: 0, expected: {0: OK, 1: WA, 2: {points: 0, status: WA}}}\n";
    let checker = "import sys\noff = int(open(sys.argv[2]).read()) - int(open(sys.argv[3]).read())\n\
                   print({0: 'OK', 1: 'OK\\nclose\\n50'}.get(off, 'WRONG'))\n";
    let project = package(config);
    project
        .file("add/prog/addchk.py", checker)
        .file(
            "add/prog/add1.py",
            format!("{READ}print(a + b + (a == 30))\n"),
        )
        .file(
            "add/prog/addb2.py",
            format!("{READ}print((a + b) * (a != 3))\n"),
        );
    let outcome = grade_folder_and_zip(&project, "add");
    assert_runs(
        outcome.exits(0),
        &["add.py AC 100", "add1.py PA 68", "addb2.py WA 0"],
    );
    project.file("add/prog/addb2.py", "exit(1)\n");
    project.grade("add").exits(1).says("got RE on add0");
}

#[test]
fn solutions_are_built_with_the_packages_library() {
    let project = package(
        "extra_compilation_files: [addlib.c, addlib.h]\nextra_compilation_args: {c: [addlib.c, -DPLUS=+]}\n",
    );
    let main = "#include <stdio.h>\n#include \"addlib.h\"\n\
                int main() { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\\n\", add(a, b)); }\n";
    project
        .file("add/prog/addlib.h", "int add(int, int);\n")
        .file("add/prog/addlib.c", main)
        .file(
            "mine.c",
            "#include \"addlib.h\"\nint add(int a, int b) { return a PLUS b; }\n",
        );
    assert_runs(
        project.grade_exported("add -s mine.c").exits(0),
        &["mine.c AC 100"],
    );
}

#[test]
fn an_interactor_talks_over_its_descriptors() {
    let talk = "import os, sys\na, b = map(int, input().split())\n\
                os.write(int(sys.argv[3]), f'{a} {b}\\n'.encode())\n\
                reply = os.fdopen(int(sys.argv[2])).readline() or sys.exit(141)\n\
                print('OK' if int(reply) == a + b else 'WRONG')\n";
    let numbered = format!("import sys\nassert sys.argv[1:] == ['0']\n{READ}print(a % 30 + b)\n");
    let project = package("");
    project
        .file("add/prog/addsoc.py", talk)
        .file("small.py", numbered);
    assert_runs(project.grade_exported("add").exits(0), &["add.py AC 100"]);
    assert_runs(
        project
            .grade_exported_in(&[CURRENT], "add -s small.py")
            .exits(1),
        &["small.py WA 50 !"],
    );
    project
        .run("export add -s small.py --to kattis --out k")
        .exits(2)
        .says("its process number");
    project
        .file("gone.sh", "exit 0\n")
        .file("crash.sh", CRASH_SH);
    project
        .grade("add -s gone.sh -s crash.sh")
        .exits(1)
        .verdicts("WA WA WA WA | RE RE RE RE");
}

/// A package from before sinol-make, as a download names it: no settings, and no tests yet.
fn older_package() -> Project {
    let project = Project::new();
    let ingen = "for n in 1 2 3 4 5 6; do echo $n 1 >add${n}a.in; done\n";
    project
        .file("add-master/prog/addingen.sh", ingen)
        .file("add-master/prog/add.sh", SUM_SH);
    project
}

/// Prints the sum, unless the first number is 6.
fn except_on_last(then: &str) -> String {
    format!("read -r a b\nif [ $a = 6 ]; then {then}; else echo $((a + b)); fi\n")
}

#[test]
fn the_name_of_a_solution_declares_it_right_slow_or_wrong() {
    let project = older_package();
    let wrong = except_on_last("echo 0");
    project
        .file("add-master/prog/add2.sh", SUM_SH)
        .file("add-master/prog/add3b_off.sh", &wrong)
        .file("add-master/prog/adds1.sh", except_on_last("exit 1"));
    // SIO2 makes six groups worth 16, 16, 17, 17, 17 and 17.
    assert_runs(
        project.grade_exported(".").exits(0),
        &[
            "add.sh AC 100",
            "add2.sh AC 100",
            "add3b_off.sh WA 83",
            "adds1.sh RE 83",
        ],
    );
    project
        .file("add-master/prog/add2.sh", &wrong)
        .file("add-master/prog/add3b_off.sh", SUM_SH)
        .file("add-master/prog/adds1.sh", &wrong);
    assert_runs(
        project.grade(".").exits(1),
        &[
            "add.sh AC 100",
            "add2.sh WA 83 !",
            "add3b_off.sh AC 100 !",
            "adds1.sh WA 83 !",
        ],
    );
}

#[test]
fn scores_that_sinol_make_wrote_for_its_own_split_still_hold() {
    let project = older_package();
    let groups = (1..6).map(|group| format!("{group}: {{points: 16, status: OK}}, "));
    let groups: String = groups.collect();
    let config = format!(
        "sinol_contest_type: talent\nsinol_expected_scores:\n  \
         add.sh: {{points: 100, expected: {{{groups}6: {{points: 20, status: OK}}}}}}\n  \
         add2.sh: {{points: 80, expected: {{{groups}6: {{points: 0, status: WA}}}}}}\n"
    );
    project
        .file("add-master/config.yml", config)
        .file("add-master/prog/add2.sh", except_on_last("echo 0"));
    assert_runs(
        project.grade(".").exits(0),
        &["add.sh AC 100", "add2.sh WA 83"],
    );
}

#[test]
fn an_interactor_talks_to_several_processes() {
    let interactor = "[ \"$*\" = '3 3 4 5 6 7 8' ] || exit 9\nread -r a b; echo $a >&4; echo $b >&6; echo 0 >&8\n\
                      read -r x <&3; read -r y <&5; read -r z <&7\n[ $((x + y + z)) = $((a + b + 3)) ] && echo OK || echo WRONG\n";
    let project = super::package(&[
        (
            "config.yml",
            "time_limit: 5000\nmemory_limit: 262144\nnum_processes: 3\n",
        ),
        ("prog/psoc.sh", interactor),
        ("in/p1a.in", "20 22\n"),
    ]);
    project.file("right.sh", "read -r n; echo $((n + $1))\n");
    project
        .grade("p -s right.sh -s sum.sh -s crash.sh")
        .verdicts("AC | WA | RE");
}
