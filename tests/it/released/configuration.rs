//! Every key of `problem.toml`, and every key and placeholder of `languages.toml`.

use super::reports::VARYING;
use super::{assert_keeps, fixture, project, recorded};
use crate::common::{Outcome, Project};

#[test]
fn the_problems_are_graded_to_the_recorded_results() {
    let report = project().grade("").exits(0).json();
    assert_keeps(&report, &recorded("reports/plain.json"), VARYING, "plain");
}

#[test]
fn the_keys_that_a_passing_run_does_not_show_take_effect() {
    let project = project();
    project
        .run("verify problems/scored problems/builtin")
        .exits(0)
        .says("valid by validate.sh")
        .says("valid by builtin:attractions")
        .says("small.sh");
    project.run("expect problems/scored --check").exits(0);
    project
        .run("stress problems/builtin --solver attractions --runs 2")
        .exits(0);
    let line = "stress problems/scored -s problems/scored/small.sh --size 12 --seed 7";
    project
        .run(&format!("{line} --no-shrink --save found.in"))
        .exits(1);
    assert_eq!(project.read("found.in"), "12 7\n");

    // The first is held to `digest`, and the second to `checker_time`.
    project
        .file("problems/scored/generate.sh", "echo 29 2\n")
        .run("run problems/scored")
        .exits(2)
        .says("large/2");
    project
        .file("spin.sh", "while :; do :; done\n")
        .grade("problems/limited -c true --checker spin.sh")
        .verdicts("JE")
        .says("500 ms");
}

#[test]
fn every_form_of_a_checker_is_understood() {
    let table = |keys| format!("{{ program = 'check.sh', {keys} }}");
    for (checker, script, score) in [
        ("'tokens'".to_owned(), "", 100.0),
        ("'lines'".to_owned(), "", 0.0),
        ("'exact'".to_owned(), "", 0.0),
        ("'float:1e-6'".to_owned(), "", 100.0),
        ("'check.sh'".to_owned(), "echo points 50 >&2; exit 7", 50.0),
        (
            table("points = 'absolute'"),
            "echo points 2 >&2; exit 7",
            2.0,
        ),
        (
            table("points = 'fraction'"),
            "echo points 0.5 >&2; exit 7",
            50.0,
        ),
        (
            table("points = 'percent'"),
            "echo points 25 >&2; exit 7",
            25.0,
        ),
        (table("protocol = 'testlib'"), "exit 0", 100.0),
        (table("protocol = 'kattis'"), "exit 42", 100.0),
        (table("protocol = 'cms'"), "echo 0.25", 25.0),
        (table("protocol = 'sio2'"), r"printf 'OK\n\n75\n'", 75.0),
    ] {
        let project = Project::new();
        let group = "[[groups]]\nname = 'all'\npoints = 100\nscoring = 'sum'";
        let outcome = project
            .case("tests/all/1", "1\n2\n", "1 2\n")
            .file("check.sh", script)
            .file("problem.toml", format!("checker = {checker}\n{group}"))
            .grade("-c cat");
        assert_eq!(outcome.json()["runs"][0]["score"], score, "{checker}");
    }
}

#[test]
fn every_form_of_an_interactor_is_understood() {
    let table = |protocol| format!("{{ program = 'talk.sh', protocol = '{protocol}' }}");
    let testlib = "echo 1; read -r got; echo \"$got\" >\"$2\"; ((got == 1))";
    for (interactor, script) in [
        ("'talk.sh'".to_owned(), testlib),
        (table("testlib"), testlib),
        (table("kattis"), "echo 1; read -r got; exit $((41 + got))"),
        (
            table("sio2"),
            "echo 1 >&4; read -r got <&3; ((got == 1)) && echo OK || echo WRONG",
        ),
    ] {
        Project::new()
            .file("tests/1.in", "")
            .file("talk.sh", script)
            .file("problem.toml", format!("interactor = {interactor}"))
            .file("right.sh", "read -r n; echo 1")
            .file("wrong.sh", "read -r n; echo 2")
            .grade("-s right.sh -s wrong.sh")
            .verdicts("AC | WA");
    }
}

/// With the released `languages.toml` as the user's, and one case that expects `output`.
fn with_languages(output: &str) -> Project {
    let project = Project::new();
    project
        .file("../config/assize/languages.toml", fixture("languages.toml"))
        .case("tests/1", "", output);
    project
}

/// Notes its source, its flags, whether an include folder has `extra.h`, and its memory limit.
const PROBE_BUILD: &str = r#"#!/bin/sh
[ "$1" = --version ] && exec echo probe 1.0
log=$1 line="$2 $3 $4"
shift 4
while [ "$1" = -I ]; do [ -f "$2/extra.h" ] && found=included; shift 2; done
echo "$line $found $MEMORY" >>"$log"
"#;

/// Prints that note, a file of its toolchain, its source, and the sizes from both places.
const PROBE_RUN: &str = r#"#!/bin/sh
cat "$1" "${0%/bin/*}/share/data" "$2"
echo "$3 $4 $5 $6 $MEMORY $HEAP $YOUNG $STACK"
"#;

#[test]
fn a_language_gets_every_key_and_placeholder() {
    let source = "#include <extra.h>\n";
    // The stack is as large as the memory limit, and the heap is half where memory is short.
    let sizes = "64 32 2 65536";
    let project = with_languages(&format!(
        "main.prb -x -y included 512\nshared\n{source}{sizes} {sizes}\n"
    ));
    let tool = project.beside("kit/bin/probe-build");
    project
        .file("main.prb", source)
        .file("library/extra.h", "")
        .file("../kit/share/data", "shared\n")
        .executable("../kit/bin/probe-build", PROBE_BUILD)
        .executable("../kit/bin/probe-run", PROBE_RUN)
        .executable(
            "../shims/probe-shim",
            format!(
                "#!/bin/sh\n[ \"$1\" = --where ] && echo '{}'\n",
                tool.display()
            ),
        );
    let mut path = project.beside("shims").into_os_string();
    path.extend([":".into(), std::env::var_os("PATH").unwrap()]);
    let run = |line| Outcome::of(project.command(line).env("PATH", &path));
    run("run tests -s main.prb --memory-limit 64MiB").exits(0);
    run("doctor").exits(0).says(".probe .prb").says("probe 1.0");
}

#[test]
fn languages_are_added_and_single_keys_are_replaced() {
    let project = with_languages("42\n");
    project
        .file("a.joined", "echo 42\n")
        .file(
            "a.c",
            "#include <stdio.h>\nint main(void) { printf(\"%d\", ANSWER); }\n",
        )
        .file("a.py", "import os\nprint(os.environ['ANSWER'])\n")
        .file("a.endless", "")
        .file("a.absent", "");
    project
        .grade("tests -s a.joined -s a.c -s a.py -s a.endless")
        .verdicts("AC | AC | AC | CE")
        .says("200 ms");
    project
        .run("run tests -s a.absent")
        .exits(2)
        .says("the absent compiler");
    project
        .file(
            "a.named",
            "class Greeter { public static void main(String[] args) {} }\n",
        )
        .file("tests/1.out", "Greeter\n")
        .grade("tests -s a.named")
        .verdicts("AC");
}

#[test]
fn a_variable_can_name_the_table() {
    let project = Project::new();
    project
        .file("table.toml", fixture("languages.toml"))
        .file("a.joined", "echo 42\n")
        .case("tests/1", "", "42\n");
    let mut command = project.command("run tests -s a.joined");
    Outcome::of(command.env("ASSIZE_LANGUAGES", "table.toml")).exits(0);
}

#[test]
fn the_built_in_languages_keep_their_names_and_extensions() {
    let doctor = Project::new().run("doctor");
    for wanted in [
        "c .c",
        "cpp .cpp .cc .cxx .c++ .C",
        "rust .rs",
        "python .py .py3",
        "pypy .pypy",
        "java .java",
        "kotlin .kt",
        "go .go",
        "javascript .js .mjs .cjs",
        "shell .sh .bash",
    ] {
        let has_all = |line: &str| {
            let mut wanted = wanted.split(' ');
            wanted.all(|word| line.split_whitespace().any(|found| found == word))
        };
        assert!(doctor.stdout.lines().any(has_all), "{wanted}: {doctor:#?}");
    }
}

#[test]
fn a_list_may_stand_for_a_table_and_a_table_for_a_word() {
    let project = Project::sums();
    let manifest = "limits = ['3s', '64MiB', '1MiB', '5s']\n\
                    checker = { program = 'check.sh', protocol = { kattis = {} } }\n";
    project
        .file("problem.toml", manifest)
        .file("check.sh", "exit 42\n");
    let case = project.grade(". -s sum.sh").exits(0).case();
    assert_eq!(case["time_limit_ms"], 3000.0);
}

#[test]
fn a_whole_table_for_a_language_that_is_now_built_in_still_stands_alone() {
    let project = Project::sums();
    let table = "[haskell]\nextensions = ['hs']\ntools = ['sh']\nrun = ['{tool}', '{main}']\n";
    project
        .file("languages.toml", table)
        .file("sum.hs", project.read("sum.sh"));
    let mut command = project.command("run tests -s sum.hs");
    crate::common::Outcome::of(command.env("ASSIZE_LANGUAGES", "languages.toml")).exits(0);
}
