//! The flags that choose a checker or a file, on a problem with an interactor.

use crate::common::{Project, for_each, pairs};

/// An interactive problem that `echo.sh` passes, with checkers that pass and fail anything.
fn interactive(protocol: &str) -> Project {
    let talk = match protocol {
        "testlib" => "echo 1; read -r got; echo \"$got\" >\"$2\"",
        "sio2" => "echo 1 >&4; read -r got <&3; echo OK",
        _ => "echo 1; read -r got; exit 42",
    };
    let manifest = format!("interactor = {{ program = 'talk.sh', protocol = '{protocol}' }}");
    let project = match protocol {
        "package" => Project::with_files(&[
            ("p/problem.yaml", "validation: custom interactive\n"),
            ("p/.timelimit", "5\n"),
            ("p/data/secret/1.in", ""),
            ("p/data/secret/1.ans", ""),
            ("p/output_validators/talk.sh", talk),
        ]),
        _ => Project::with_files(&[
            ("p/problem.toml", &manifest),
            ("p/tests/1.in", ""),
            ("p/talk.sh", talk),
        ]),
    };
    project
        .file("echo.sh", "read -r n; echo \"$n\"")
        .file("accept.sh", "[[ $(<\"$2\") == 1 ]]")
        .file("reject.sh", "exit 1");
    project.grade("p -s echo.sh").exits(0).verdicts("AC");
    project
}

#[test]
fn a_flag_that_an_interactor_would_ignore_is_refused() {
    let final_ones = ["kattis", "sio2", "package"];
    let all = ["testlib", "kattis", "sio2", "package"];
    let never = [
        "--checker tokens",
        "--checker float:1e-6",
        "--input-file in.txt",
        "--output-file out.txt",
    ];
    let programs = ["--checker reject.sh", "--checker kattis:reject.sh"];
    let rows = [pairs(&final_ones, &programs), pairs(&all, &never)].concat();
    for_each(rows, |(protocol, flag)| {
        let project = interactive(protocol);
        for command in ["run p -s echo.sh", "verify p"] {
            let outcome = project.run(&format!("{command} {flag}"));
            outcome.exits(2).says("interactor");
        }
    });
}

#[test]
fn a_checker_flag_judges_what_a_testlib_interactor_wrote() {
    let project = interactive("testlib");
    for (checker, code, verdict) in [("accept.sh", 0, "AC"), ("reject.sh", 1, "WA")] {
        let outcome = project.grade(&format!("p -s echo.sh --checker {checker}"));
        outcome.exits(code).verdicts(verdict);
    }
}
