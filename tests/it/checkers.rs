//! Checker programs, interactors and multi-pass problems.

mod flags;

use crate::common::Project;

/// One case that expects 10, judged by `check.py` with this protocol.
fn checked(protocol: &str, checker: &str) -> Project {
    let project = Project::new();
    project
        .case("tests/1", "in\n", "10\n")
        .file("check.py", format!("import sys\n{checker}"));
    project.file("problem.toml", format!("checker = {{ program = 'check.py', protocol = '{protocol}' }}\n[limits]\nchecker_time = '1s'\n"));
    project
}

#[test]
fn each_protocol_gives_full_partial_and_no_marks_with_its_message() {
    let read = |order: &str| {
        format!(
            "{order} = (open(name).read() for name in sys.argv[1:4])\nassert given == 'in\\n'\nshare = int(got) / int(best)\n"
        )
    };
    let kattis = "given, best, got = open(sys.argv[1]).read(), open(sys.argv[2]).read(), input()\nshare = int(got) / int(best)\n\
        open(sys.argv[3] + 'judgemessage.txt', 'w').write('heard ' + got)\n\
        if share: open(sys.argv[3] + 'score_multiplier.txt', 'w').write(str(share))\nexit(42 if share else 43)";
    for (protocol, checker) in [
        (
            "testlib",
            read("given, got, best")
                + "print(f'points {share}', 'heard', got, file=sys.stderr)\nexit(7 if share else 1)",
        ),
        (
            "cms",
            read("given, best, got") + "print(share)\nprint('heard', got, file=sys.stderr)",
        ),
        (
            "sio2",
            read("given, got, best")
                + "print('OK' if share else 'WRONG', 'heard ' + got.strip(), share * 100, sep='\\n')",
        ),
        ("kattis", kattis.to_owned()),
    ] {
        let outcome = checked(protocol, &checker).grade("-c 'echo 10' -c 'echo 4' -c 'echo 0'");
        let json = outcome
            .exits(1)
            .verdicts("AC | PA | WA")
            .says("heard 4")
            .says("heard 0")
            .json();
        assert_eq!(json["runs"][1]["score"], 40.0, "{protocol}");
    }
}

#[test]
fn a_faulty_checker_is_a_judge_error_in_its_own_problem_only() {
    for (protocol, checker, cause) in [
        ("testlib", "1 / 0", "crashed"),
        (
            "testlib",
            "sys.stderr.write('.' * 500000); 1 / 0",
            "crashed",
        ),
        ("testlib", "import os; os.abort()", "SIGABRT"),
        ("testlib", "while True: pass", "ran out of time"),
        ("testlib", "import time; time.sleep(60)", "hung"),
        ("testlib", "def (", "does not compile"),
        ("kattis", "exit(0)", "not 42 or 43"),
        ("cms", "print('great')", "great"),
        ("sio2", "pass", "no verdict"),
    ] {
        let project = checked(protocol, checker);
        project.case("../sound/1", "", "10\n");
        project
            .grade(". ../sound -c 'echo 10'")
            .exits(2)
            .verdicts("JE | AC")
            .says(cause);
    }
}

#[test]
fn a_solution_that_fails_earns_nothing_whatever_the_checker_would_say() {
    let project = checked("cms", "print(1)");
    project
        .file("crash.sh", "echo 10; exit 1")
        .file("slow.sh", "echo 10; while :; do :; done");
    let json = project
        .grade("-s crash.sh -s slow.sh --time-limit 200ms")
        .verdicts("RE | TLE")
        .json();
    assert_eq!(
        (&json["runs"][0]["score"], &json["runs"][1]["score"]),
        (&0.0.into(), &0.0.into())
    );
}

#[test]
fn a_checker_may_flood_and_babble_but_not_leave_its_sandbox() {
    let project = checked(
        "testlib",
        "print('x' * 5000000)\nsys.stderr.buffer.write(b'wrong answer \\xff\\x1b[2J' + b'y' * 5000000)\nexit(1)",
    );
    assert!(
        project
            .run("run -c true")
            .exits(1)
            .says(r"\xff\x1b[2J")
            .stdout
            .len()
            < 4000
    );
    project.file(
        "check.py",
        format!("open('{}', 'w')", project.path("planted").display()),
    );
    project.grade("-c true").verdicts("JE");
    assert!(!project.path("planted").exists());
}

#[test]
fn the_checker_flag_takes_a_program() {
    let project = Project::sums();
    project
        .file("yes.sh", "exit 42")
        .grade("tests -c true --checker kattis:yes.sh")
        .exits(0);
}

/// Asks for the input's number plus one. It rejects anything else, and the end of input.
const INTERACTOR: &str = "#include <stdio.h>\nint main(int c, char **v) { int n, got; fscanf(fopen(v[1], \"r\"), \"%d\", &n); \
    for (int i = 0; i < 2; i++) { printf(\"%d\\n\", n); fflush(stdout); if (scanf(\"%d\", &got) != 1 || got != ++n) return 43; } return 42; }";

fn interactive(protocol: &str, name: &str, source: &str, cases: usize) -> Project {
    let project = Project::new();
    for case in 0..cases {
        // Cases that are the same would run only once.
        project.file(
            &format!("tests/{case}.in"),
            format!("5\n{}", "\n".repeat(case)),
        );
    }
    let limits = "[limits]\ntime = '500ms'\nchecker_time = '2s'\n";
    project.file(name, source).file(
        "problem.toml",
        format!("interactor = {{ program = '{name}', protocol = '{protocol}' }}\n{limits}"),
    );
    project.file(
        "right.sh",
        "for i in 1 2; do read -r n; echo $((n + 1)); done",
    );
    project
}

/// Grades `script` on many cases at once, far more than there are cores.
#[track_caller]
fn under_load(project: &Project, script: &str, verdict: &str) {
    project
        .file("solution.sh", script)
        .grade("-s solution.sh -j 12")
        .verdicts(&[verdict; 24].join(" "));
}

#[test]
fn whoever_fails_first_decides_every_time() {
    let project = interactive("kattis", "talk.c", INTERACTOR, 24);
    for (script, verdict) in [
        ("read -r n; echo 6; read -r n; echo 7", "AC"),
        // The rejection comes first, whatever the solution does about it.
        ("read -r n; echo 0; read -r n || exit 1", "WA"),
        ("read -r n; echo 0; while :; do :; done", "WA"),
        ("read -r n; echo 0; exec yes", "WA"),
        ("read -r n; echo 0; kill -SEGV $$", "WA"),
        // The interactor rejects only because the solution is gone.
        ("exit 1", "RE"),
        ("read -r n; echo 6; kill -SEGV $$", "RE"),
        ("read -r n; echo 6", "WA"),
        // Being accepted does not excuse what follows.
        ("read -r n; echo 6; read -r n; echo 7; exit 1", "RE"),
        (
            "read -r n; echo 6; read -r n; echo 7; read -r n; seq 100000",
            "AC",
        ),
        ("read -r n; read -r n", "TLE"),
    ] {
        under_load(&project, script, verdict);
    }
}

#[test]
fn a_failure_shows_the_transcript() {
    let project = interactive("kattis", "talk.c", INTERACTOR, 1);
    project
        .file("wrong.sh", "read -r n; echo 6; read -r n; echo 9")
        .run("run -s wrong.sh")
        .exits(1)
        .says("< 6")
        .says("> 9");
    project
        .file("spin.sh", "read -r n; while :; do :; done")
        .grade("-s spin.sh")
        .verdicts("TLE");
}

#[test]
fn a_solution_that_never_reads_is_not_the_jurys_fault() {
    let project = interactive(
        "kattis",
        "talk.sh",
        "yes | head -c 5000000; read -r n && exit 42; exit 43",
        24,
    );
    under_load(&project, "exec sleep 60", "TLE");
    under_load(&project, "exit 0", "WA");
}

#[test]
fn an_interactor_may_close_its_output_and_carry_on() {
    let project = interactive(
        "kattis",
        "talk.sh",
        "seq 3; exec >&-; read -r n; [ \"$n\" = 3 ] && exit 42; exit 43",
        24,
    );
    under_load(&project, "wc -l", "AC");
    under_load(&project, "cat >/dev/null; exit 1", "WA");
}

#[test]
fn a_slow_interactor_costs_the_solution_nothing() {
    let slow = "import time\nwhile time.process_time() < 1.5: pass\nprint(1, flush=True)\nexit(42 if input() == '1' else 43)";
    interactive("kattis", "talk.py", slow, 1)
        .grade("-c 'head -n 1' --time-limit 100ms")
        .verdicts("AC");
}

#[test]
fn a_faulty_interactor_is_a_judge_error_in_its_own_problem_only() {
    for source in [
        "kill -SEGV $$",
        "exit 0",
        "exec sleep 60",
        "while :; do :; done",
    ] {
        let project = interactive("kattis", "talk.sh", source, 1);
        project
            .case("../sound/1", "1\n", "2\n")
            .file("strict.sh", "read -r n || exit 1; echo $((n + 1))");
        project
            .grade(". ../sound -s strict.sh")
            .exits(2)
            .verdicts("JE | AC");
    }
}

#[test]
fn an_interactor_that_crashes_by_itself_is_a_judge_error_even_beside_a_crash() {
    let project = interactive(
        "kattis",
        "talk.sh",
        "for i in {1..20000}; do :; done; kill -SEGV $$",
        24,
    );
    under_load(&project, "exit 3", "JE");
}

#[test]
fn a_testlib_interactor_hands_its_file_to_the_checker() {
    let project = interactive(
        "testlib",
        "talk.sh",
        "cat \"$1\"; read -r n; echo \"$n\" > \"$2\"",
        1,
    );
    project
        .file("check.sh", "[ \"$(cat \"$2\")\" = 6 ]")
        .file("tests/0.out", "");
    project.file(
        "problem.toml",
        "checker = 'check.sh'\n".to_owned() + &project.read("problem.toml"),
    );
    project
        .grade("-s right.sh -c 'head -n 1'")
        .verdicts("AC | WA");
}

#[test]
fn an_sio2_interactor_talks_on_its_own_descriptors() {
    let talk = "read -r n; echo \"$n\" >&\"$3\"; read -r got <&\"$2\"; [ \"$got\" = 6 ] && echo OK || echo WRONG";
    let project = interactive("sio2", "talk.sh", talk, 1);
    project
        .file("echo.sh", "head -n 1")
        .grade("-s right.sh -s echo.sh")
        .verdicts("AC | WA");
}

#[test]
fn passes_share_nothing_but_what_the_jury_hands_on() {
    let checker = "given, said = open(sys.argv[1]).read(), input()\n\
        if given == 'in\\n': open(sys.argv[3] + 'nextpass.in', 'w').write('second ' + said); exit(42)\n\
        exit(42 if said == 'second in' else 43)";
    let project = checked("kattis", checker);
    project.file(
        "problem.toml",
        "passes = 2\n".to_owned() + &project.read("problem.toml"),
    );
    project.file(
        "hoard.sh",
        "cat note 2>/dev/null; echo 'second in' > note; echo x",
    );
    project
        .grade("-s hoard.sh -c cat")
        .verdicts("WA | AC")
        .says("pass 2");
    project.file(
        "check.py",
        "import sys\nopen(sys.argv[3] + 'nextpass.in', 'w')\nexit(42)",
    );
    project.grade("-c cat").exits(2).says("more passes");
}

#[test]
fn a_checker_or_an_interactor_that_quotes_the_solution_still_rejects_it() {
    let checker = checked(
        "testlib",
        "sys.exit(open(sys.argv[2]).read().strip() + ' is not 10')",
    );
    let interactor = interactive("testlib", "talk.py", "import sys\nsys.exit(input())", 1);
    for project in [checker, interactor] {
        project
            .grade("-c 'echo \"partially correct (100)\"' -c 'echo \"partially correct (1)\"' -c 'echo \"Traceback (most recent call last):\"' -c 'echo FAIL'")
            .exits(1)
            .verdicts("WA | WA | WA | WA");
    }
}

#[test]
fn a_verdict_is_found_after_any_amount_of_debug_output() {
    for (protocol, stream, verdict, status) in [
        ("testlib", "stderr", "points 0.4 fair\\npoints 1", 7),
        ("testlib", "stderr", "partially correct (40) fair", 40),
        ("cms", "stdout", "1\\n0.4", 0),
        ("sio2", "stdout", "OK\\nfair\\n40", 0),
    ] {
        let checker = format!(
            "print('step 1 of many\\n' * 1000000 + '{verdict}', file=sys.{stream})\nexit({status})"
        );
        let outcome = checked(protocol, &checker).grade("-c 'echo points 1' --time-scale 20");
        assert_eq!(outcome.verdicts("PA").case()["fraction"], 0.4, "{protocol}");
    }
}

#[test]
fn a_huge_tolerance_gets_one_warning_with_what_was_meant() {
    let project = Project::sums();
    project.case("more/1", "1 2\n", "3\n");
    let warnings = |line: &str| project.grade(line).exits(0).json()["warnings"].to_string();
    for (tolerance, meant) in [("1e6", "`float:1e-6`"), ("9", "`float:1e-9`")] {
        let said = warnings(&format!("tests more -s sum.sh --checker float:{tolerance}"));
        assert_eq!(said.matches(meant).count(), 1, "{said}");
    }
    assert_eq!(warnings("tests -s sum.sh --checker float:0.99"), "null");
    project
        .file("kattis/problem.yaml", "name: Sum\n")
        .file("kattis/.timelimit", "5\n")
        .file("kattis/data/secret/1.in", "1 2\n")
        .file("kattis/data/secret/1.ans", "3\n")
        .file(
            "kattis/data/secret/testdata.yaml",
            "output_validator_flags: float_relative_tolerance 1e4\n",
        );
    assert!(warnings("kattis -s sum.sh").contains("`float_relative_tolerance 1e-4`"));
}
