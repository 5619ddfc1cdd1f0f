//! `assize verify`: a sound problem passes, and each kind of fault is found.

use crate::common::{Project, SAME_SH, SMALL_SH, SUM_SH};

const VALID_SH: &str = "read -r a b\n((a <= 100)) || { echo 'a is too large' >&2; exit 1; }\n";
const MANIFEST: &str = "reference = 'sum.sh'\nvalidator = 'valid.sh'\n";
const WRONG: &str = "[[verify.solutions]]\npath = 'small.sh'\nexpect = 'WA'\n";

/// A sound problem in the working folder; `keys` and `tables` are added to its manifest.
fn problem(keys: &str, tables: &str) -> Project {
    let project = Project::sums();
    project
        .file("problem.toml", format!("{MANIFEST}{keys}\n{WRONG}{tables}"))
        .file("valid.sh", VALID_SH)
        .file("small.sh", SMALL_SH);
    project
}

fn generated(generator: &str, more: &str) -> Project {
    let table = format!("[[generated]]\nname = 'made'\ngenerator = 'gen.sh'\n{more}");
    let project = problem("", &table);
    project
        .file("gen.sh", generator)
        .file("tests/made.out", "9\n");
    project
}

/// The report, with each run of blanks as one.
fn squeezed(project: &Project, line: &str, code: i32) -> String {
    let outcome = project.run(line);
    let words = outcome
        .exits(code)
        .stdout
        .split(' ')
        .filter(|it| !it.is_empty());
    words.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_reports(project: &Project, line: &str, code: i32, rows: &[&str]) {
    let report = squeezed(project, line, code);
    for row in rows {
        assert!(report.contains(row), "no `{row}` in:\n{report}");
    }
}

#[test]
fn a_sound_problem_passes_and_shows_which_cases_catch_what() {
    let rows = [
        "ok inputs 3 of 3 valid",
        "ok generators",
        "ok reference sum.sh agrees on 3 cases",
        "WA small.sh WA 1/3 2\n",
        "PASSED 1 problem: no fault\n",
    ];
    assert_reports(&generated("echo 4 5", ""), "verify", 0, &rows);
}

#[test]
fn what_is_not_declared_is_said_to_be_unchecked() {
    let rows = [
        "unchecked inputs no validator",
        "unchecked reference",
        "unchecked wrong solutions",
        "4 unchecked",
    ];
    assert_reports(&Project::sums(), "verify tests", 0, &rows);
}

#[test]
fn an_invalid_input_is_a_fault() {
    let project = problem("", "");
    project.case("tests/3", "101 1\n", "102\n");
    let rows = ["fault inputs 1 of 3", "inputs · 3", "a is too large"];
    assert_reports(&project, "verify", 1, &rows);
    project.run("verify --filter 2").exits(0);
}

#[test]
fn an_answer_that_the_reference_disagrees_with_is_a_fault() {
    let project = problem("", "");
    project.file("tests/1.out", "4\n");
    let rows = ["fault reference sum.sh fails 1 of 2", "expected 4, got 3"];
    assert_reports(&project, "verify", 1, &rows);
}

#[test]
fn an_answer_that_the_checker_rejects_is_a_fault() {
    // It works the sum out, and gives up on a jury's answer that is wrong.
    let checker = "read -r a b <\"$1\"\n[[ $(<\"$3\") == $((a + b)) ]] || exit 3\n\
                   [[ $(<\"$2\") == $((a + b)) ]]\n";
    let project = problem("checker = 'check.sh'", "");
    project.file("check.sh", checker).run("verify").exits(0);
    project.file("tests/1.out", "4\n");
    assert_reports(
        &project,
        "verify",
        1,
        &["fault answers 1 of 2", "answers · 1"],
    );
}

#[test]
fn a_checker_that_lets_nonsense_through_is_a_fault() {
    for (checker, message) in [
        (
            "[[ ! -s $2 || $(<\"$2\") == $(<\"$3\") ]]",
            "AC to an empty output",
        ),
        (
            "read -r got <\"$2\"\n[[ $got == *garbage* || $got == $(<\"$3\") ]]",
            "AC to garbage",
        ),
        (
            "[[ -s $2 ]] || exit 77\n[[ $(<\"$2\") == $(<\"$3\") ]]",
            "given an empty output",
        ),
    ] {
        let project = problem("checker = 'check.sh'", "");
        project.file("check.sh", checker);
        assert_reports(&project, "verify", 1, &["fault checker 2 of 2", message]);
    }
}

#[test]
fn an_empty_output_is_right_where_the_answer_is_empty() {
    let project = Project::new();
    project
        .case("tests/1", "0\n", "\n")
        .case("tests/2", "1\n", "");
    assert_reports(&project, "verify tests", 0, &["ok checker"]);
}

#[test]
fn answers_saved_in_other_encodings_pass_the_checker() {
    let project = problem("", "");
    project.file("tests/1.out", b"\xff\xfe3\0\r\0\n\0");
    project.file("tests/2.in", "\u{feff}20 22\r\n");
    assert_reports(&project, "verify", 0, &["ok answers 2 of 2"]);
}

#[test]
fn a_generator_that_is_not_deterministic_is_a_fault() {
    for noise in ["$RANDOM$RANDOM$RANDOM", "$(date +%s)"] {
        let project = generated(&format!("echo 4 5\necho {noise}\n"), "");
        assert_reports(&project, "verify", 1, &["`gen.sh` is not deterministic"]);
    }
}

#[test]
fn a_generator_that_crashes_or_has_drifted_is_a_fault() {
    let rows = ["fault generators", "exited with status 3"];
    assert_reports(&generated("exit 3", ""), "verify", 1, &rows);
    let digest = format!("digest = 'sha256:{}'", "0".repeat(64));
    assert_reports(
        &generated("echo 4 5", &digest),
        "verify",
        1,
        &["has drifted"],
    );
}

#[test]
fn generators_may_be_in_any_language() {
    let table = |name: &str| {
        format!("[[generated]]\nname = '{name}'\ngenerator = 'gen.{name}'\nargs = [4]\n")
    };
    let project = problem("", &(table("c") + &table("py")));
    let in_c =
        "#include <stdio.h>\nint main(int n, char** args) { printf(\"%s 5\\n\", args[1]); }\n";
    project
        .file("gen.c", in_c)
        .file("gen.py", "import sys\nprint(sys.argv[1], 6)\n");
    project.run("expect").exits(0);
    assert_eq!(
        project.read("tests/c.out") + &project.read("tests/py.out"),
        "9\n10\n"
    );
    assert_reports(&project, "verify", 0, &["ok generators 2 runs"]);
}

#[test]
fn the_generator_for_stress_tests_must_make_valid_inputs() {
    let project = problem("", "[stress]\ngenerator = 'gen.sh'\n");
    project.file("gen.sh", "echo $(($2 * 10)) 1");
    assert_reports(&project, "verify", 1, &["`gen.sh 3 30`", "a is too large"]);
}

#[test]
fn a_wrong_solution_that_is_not_caught_is_a_fault() {
    let project = problem("", "");
    project.file("small.sh", SUM_SH);
    let rows = ["fault wrong solutions 1 of 1", "AC small.sh WA 0/2 no case"];
    assert_reports(&project, "verify", 1, &rows);
    project.file("small.sh", "exit 1");
    assert_reports(&project, "verify", 1, &["got RE"]);
}

#[test]
fn a_wrong_solution_is_unchecked_if_a_filter_leaves_out_what_catches_it() {
    assert_reports(
        &problem("", ""),
        "verify --filter 1",
        0,
        &["unchecked wrong solutions"],
    );
}

#[test]
fn a_right_solution_that_fails_is_a_fault() {
    let project = problem("", "[[solutions]]\npath = 'other.sh'\n");
    project.file("other.sh", SMALL_SH);
    assert_reports(&project, "verify", 1, &["fault right solutions", "WA on 2"]);
}

#[test]
fn duplicates_are_a_warning_unless_they_are_links() {
    let project = problem("", "");
    std::os::unix::fs::symlink("1.in", project.path("tests/3.in")).unwrap();
    project
        .file("tests/3.out", "3\n")
        .case("tests/4", "20 22\r\n", "42\n");
    let rows = ["warning duplicates 1 of 4", "the same input as 2"];
    assert_reports(&project, "verify", 0, &rows);
}

#[test]
fn a_tight_time_limit_is_a_warning_with_a_suggestion() {
    let project = Project::new();
    // It spends CPU time by its own clock, so the machine's speed does not matter.
    let spin = "#include <time.h>\nint main() { while (clock() < CLOCKS_PER_SEC * 0.55); }\n";
    project
        .file(
            "problem.toml",
            "reference = 'spin.c'\n[limits]\ntime = '1s'\n",
        )
        .file("spin.c", spin)
        .case("tests/1", "", "");
    let rows = ["warning time limit tight", "2 s would leave room"];
    assert_reports(&project, "verify", 0, &rows);
}

#[test]
fn what_cannot_be_judged_is_exit_2_and_other_problems_are_still_verified() {
    let project = Project::new();
    project
        .case("good/1", "1\n", "1\n")
        .file("lacking/problem.toml", "")
        .file("lacking/tests/1.in", "1\n")
        .file("unbuilt/problem.toml", "validator = 'bad.c'\n")
        .file("unbuilt/bad.c", "not C")
        .case("unbuilt/tests/1", "1\n", "1\n")
        .file("unread/problem.toml", "tilte = ''\n");
    for (path, message) in [
        ("lacking", "no expected output"),
        ("unbuilt", "does not compile"),
        ("unread", "tilte"),
    ] {
        let outcome = project.run(&format!("verify {path} good"));
        outcome.exits(2).says(message).says("good  (1 case)");
    }
}

#[test]
fn an_interactor_must_reject_silence_and_garbage() {
    let project = Project::new();
    let talk = "read -r n <\"$1\"\necho \"$n\"\nread -r twice\n";
    project
        .file(
            "problem.toml",
            "interactor = 'talk.sh'\nreference = 'twice.sh'\n",
        )
        .file(
            "talk.sh",
            format!("trap '' PIPE\n{talk}[[ $twice == $((2 * n)) ]]\n"),
        )
        .file("twice.sh", "read -r n\necho $((2 * n))\n")
        .file("tests/1.in", "21\n");
    assert_reports(&project, "verify", 0, &["ok interactor", "ok reference"]);
    project.file("talk.sh", format!("trap '' PIPE\n{talk}exit 0\n"));
    assert_reports(&project, "verify", 1, &["prints nothing gets AC"]);
}

#[test]
fn a_kattis_package_is_held_to_its_validators_and_submissions() {
    let project = Project::new();
    let validator = "read -r a b\n((a <= $1)) && exit 42\nexit 43\n";
    project
        .file("p/problem.yaml", "")
        .file("p/input_validators/bound.sh", validator)
        .file("p/input_validators/form.ctd", "")
        .file("p/data/testdata.yaml", "input_validator_flags: '20'\n")
        .file("p/data/secret/1.in", "20 22\n")
        .file("p/data/secret/1.ans", "42\n")
        .file("p/submissions/accepted/sum.sh", SUM_SH)
        .file("p/submissions/wrong_answer/small.sh", SMALL_SH);
    let rows = ["ok inputs", "ok reference", "ok wrong solutions"];
    assert_reports(&project, "verify p", 0, &rows);
    project
        .run("verify p")
        .says("is left out")
        .says("; 1 left out");
    project.file("p/data/testdata.yaml", "input_validator_flags: '19'\n");
    assert_reports(&project, "verify p", 1, &["fault inputs"]);
}

#[test]
fn a_polygon_package_is_held_to_its_validator_and_tags() {
    let xml = r#"<problem><judging><testset name="tests">
        <time-limit>9000</time-limit><memory-limit>268435456</memory-limit>
        <input-path-pattern>tests/%02d</input-path-pattern>
        <answer-path-pattern>tests/%02d.a</answer-path-pattern>
        <tests><test cmd="gen 20 22"/></tests></testset></judging>
        <files><executables>
            <executable><source path="gen.py" type="python.3"/></executable>
        </executables></files>
        <assets>
            <checker type="testlib"><source path="check.py" type="python.3"/></checker>
            <validators><validator><source path="valid.py" type="python.3"/></validator></validators>
            <solutions>
                <solution tag="main"><source path="sum.py" type="python.3"/></solution>
                <solution tag="wrong-answer"><source path="zero.py" type="python.3"/></solution>
            </solutions>
        </assets></problem>"#;
    let checker = "import sys\ngot, want = (open(p, 'rb').read() for p in sys.argv[2:4])\n\
                   sys.exit(got != want)\n";
    let project = Project::new();
    project
        .file("p/problem.xml", xml)
        .file("p/gen.py", "import sys\nprint(*sys.argv[1:])\n")
        .file("p/check.py", checker)
        .file(
            "p/valid.py",
            "import sys\nassert sys.argv[1:] == ['--testset', 'tests']\n",
        )
        .file("p/sum.py", "print(sum(map(int, input().split())))\n")
        .file("p/zero.py", "print(0)\n");
    let rows = [
        "ok inputs",
        "ok generators",
        "ok checker",
        "ok wrong solutions",
    ];
    assert_reports(&project, "verify p", 0, &rows);
    project.file("p/zero.py", "print(42)\n");
    assert_reports(&project, "verify p", 1, &["fault wrong solutions"]);
}

#[test]
fn a_sinolpack_is_held_to_its_generator_and_validator() {
    let project = Project::new();
    let config = "time_limit: 9000\nmemory_limit: 262144\nsinol_expected_scores:\n  \
                  add.py: {points: 100, expected: {1: OK}}\n  \
                  addb1.py: {points: 0, expected: {1: WA}}\n";
    project
        .file("add/config.yml", config)
        .file(
            "add/prog/addingen.sh",
            "echo 20 22 >add1a.in\necho 1 2 >add1b.in\n",
        )
        .file(
            "add/prog/addinwer.py",
            "import sys\nassert sys.argv[1].startswith('add1')\n",
        )
        .file("add/prog/add.py", "print(sum(map(int, input().split())))\n")
        .file("add/prog/addb1.py", "print(3)\n");
    let rows = [
        "ok inputs 2 of 2",
        "ok generators 1 run",
        "ok wrong solutions 1 of 1",
    ];
    assert_reports(&project, "verify add", 0, &rows);
    project.file(
        "add/prog/addingen.sh",
        "echo $RANDOM $RANDOM$RANDOM >add1a.in\n",
    );
    assert_reports(&project, "verify add", 1, &["is not deterministic"]);
}

#[test]
fn a_library_checker_problem_is_held_to_its_verifier() {
    let info = "timelimit = 9.0\nchecker = 'checker.sh'\ntests = [{ name = 'example.in', number = 1 }]\n\
                solutions = [{ name = 'zero.py', expect = 'WA' }]\n";
    let program = |body: &str| {
        format!("#include <cstdio>\nint main() {{ int a, b; scanf(\"%d %d\", &a, &b); {body} }}\n")
    };
    let project = Project::new();
    project
        .file("add/info.toml", info)
        .file("add/checker.sh", SAME_SH)
        .file("add/verifier.cpp", program("return a > 100;"))
        .file("add/gen/example_00.in", "1 2\n")
        .file("add/sol/correct.cpp", program("printf(\"%d\\n\", a + b);"))
        .file("add/sol/zero.py", "print(0)\n");
    let rows = [
        "ok inputs",
        "ok reference correct.cpp",
        "ok wrong solutions",
    ];
    assert_reports(&project, "verify add", 0, &rows);
    project.file("add/gen/example_00.in", "101 2\n");
    assert_reports(&project, "verify add", 1, &["fault inputs"]);
}
