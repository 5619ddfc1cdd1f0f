//! `assize expect` and `assize generate`.

use crate::common::{Project, SUM_SH};

fn inputs() -> Project {
    let project = Project::new();
    project
        .file("tests/1.in", "1 2\n")
        .file("tests/2.in", "2 2\n")
        .file("sum.sh", SUM_SH);
    project.file("problem.toml", "reference = 'sum.sh'\n");
    project
}

#[test]
fn missing_outputs_are_written_and_others_only_by_force() {
    let project = inputs();
    project.file("tests/2.ans", "old\n");
    project
        .run("expect")
        .exits(0)
        .says("wrote tests/1.out")
        .says("1 written, 1 kept");
    assert_eq!(
        (project.read("tests/1.out"), project.read("tests/2.ans")),
        ("3\n".into(), "old\n".into())
    );
    project
        .run("expect --force")
        .exits(0)
        .says("rewrote tests/2.ans")
        .says("1 changed, 1 unchanged");
    assert_eq!(project.read("tests/2.ans"), "4\n");
}

#[test]
fn check_compares_and_writes_nothing() {
    let project = inputs();
    project
        .run("expect --check")
        .exits(2)
        .says("no expected output");
    assert!(!project.path("tests/1.out").exists());
    project
        .file("tests/1.out", "3\n")
        .file("tests/2.out", "5\n")
        .run("expect --check")
        .exits(1)
        .says("expected 5, got 4");
    assert_eq!(project.read("tests/2.out"), "5\n");
    project
        .file("tests/2.out", "4\n")
        .run("expect --check --report json")
        .exits(0)
        .verdicts("AC AC");
}

#[test]
fn only_a_clean_run_within_the_limits_is_written() {
    let project = inputs();
    project.file("tests/2.out", "old\n");
    for (script, verdict) in [
        ("echo 1; exit 1", "RE"),
        ("echo 1; while :; do :; done", "TLE"),
        ("yes", "OLE"),
        ("if", "CE"),
    ] {
        project.file("bad.sh", script);
        project
            .run("expect --force -s bad.sh --time-limit 200ms --output-limit 10KiB")
            .exits(1)
            .says(verdict);
        assert!(!project.path("tests/1.out").exists());
        assert_eq!(project.read("tests/2.out"), "old\n");
    }
}

#[test]
fn a_multi_pass_problem_is_refused_by_name() {
    let project = inputs();
    let checker = "checker = { program = 'sum.sh', protocol = 'kattis' }";
    project.file(
        "problem.toml",
        format!("passes = 2\nreference = 'sum.sh'\n{checker}"),
    );
    project.run("expect").exits(2).says("several passes");
}

#[test]
fn expect_needs_exactly_one_solution() {
    let project = inputs();
    project
        .run("expect -s sum.sh -c cat")
        .exits(2)
        .says("one solution");
    project
        .file("problem.toml", "")
        .run("expect")
        .exits(2)
        .says("`reference`");
}

/// The SHA-256 of `5 6\n`.
const PIN: &str = "aeca024a80c14a8452b129cd6899d76a656f7d0459c8b7ff0f70bbb9be79e697";

fn generated(args: &str) -> Project {
    let project = Project::new();
    project
        .file("sum.sh", SUM_SH)
        .file("gen.py", "import sys\nprint(*sys.argv[1:])\n")
        .file("tests/big.out", "11\n");
    project.file("problem.toml", format!("[[generated]]\nname = 'big'\ngenerator = 'gen.py'\nargs = [{args}]\ndigest = 'sha256:{PIN}'\n"));
    project
}

#[test]
fn a_generated_input_lives_in_the_cache_until_generate_writes_it() {
    let project = generated("'5', '6'");
    project.grade("-s sum.sh").exits(0).verdicts("AC");
    assert!(!project.path("tests/big.in").exists());
    project.run("generate --out inputs").exits(0);
    assert_eq!(project.read("inputs/work/big.in"), "5 6\n");
    project
        .file("tests/big.in", "mine\n")
        .run("generate")
        .exits(2)
        .says("--force");
    assert_eq!(project.read("tests/big.in"), "mine\n");
    project
        .grade("-s sum.sh")
        .exits(0)
        .says("tests/big.in: it differs");
    project.run("verify").exits(1).says("generate --force");
    project
        .run("generate --force")
        .exits(0)
        .says("rewrote tests/big.in");
    project.grade("-s sum.sh").exits(0).verdicts("AC");
}

#[test]
fn drift_from_the_pinned_digest_is_a_judge_error() {
    generated("'6', '5'")
        .grade("-s sum.sh")
        .exits(2)
        .verdicts("JE")
        .says("drifted");
    let project = generated("'5', '6'");
    project.grade("-s sum.sh").exits(0);
    project
        .file("gen.py", "print(6, 5)")
        .grade("-s sum.sh")
        .exits(2)
        .says("drifted");
    project
        .file("gen.py", "print(5, 6); exit(4)")
        .grade("-s sum.sh")
        .exits(2)
        .says("status 4");
}
