//! `assize run --reuse`: a result is taken over only while all behind it is the same.

use std::fs;

use rustix::process::Signal;

use crate::common::{Outcome, Project, SAME_SH, SUM_SH, signal, wait_until};

/// Grades with `--reuse`, and checks each case's verdict; a reused one has a star: `AC* WA`.
#[track_caller]
fn assert_reuse(project: &Project, line: &str, expected: &str) {
    let outcome = project.grade(&format!("{line} --reuse"));
    let json = outcome.json();
    let cases = json["runs"][0]["cases"].as_array().unwrap().iter();
    let marked = cases.map(|case| {
        let star = if case["reused"] == true { "*" } else { "" };
        format!("{}{star}", case["verdict"].as_str().unwrap())
    });
    assert_eq!(
        marked.collect::<Vec<_>>().join(" "),
        expected,
        "{outcome:#?}"
    );
}

#[test]
fn unchanged_cases_are_marked_as_reused_and_keep_their_evidence() {
    let project = Project::sums();
    project.file("three.sh", "echo 3");
    assert_reuse(&project, "tests -s three.sh", "AC WA");
    assert_reuse(&project, "tests -s three.sh", "AC* WA*");
    let table = project.run("run tests -s three.sh --reuse");
    table
        .exits(1)
        .says("(reused)")
        .says("expected 42, got 3")
        .says("--filter 2");
    project
        .run("run tests -s three.sh")
        .exits(1)
        .never_says("reused");
}

#[test]
fn content_counts_and_times_and_names_do_not() {
    let project = Project::sums();
    let line = "tests -s sum.sh";
    assert_reuse(&project, line, "AC AC");
    project
        .file("sum.sh", SUM_SH)
        .case("tests/3", "1 2\n", "3\n");
    assert_reuse(&project, line, "AC* AC* AC*");

    let answer = project.path("tests/2.out");
    let time = fs::metadata(&answer).unwrap().modified().unwrap();
    project
        .file("tests/2.out", "43\n")
        .file("tests/3.in", "2 2\n");
    fs::File::open(answer).unwrap().set_modified(time).unwrap();
    assert_reuse(&project, line, "AC* WA WA");
    project.file("sum.sh", "echo 43");
    assert_reuse(&project, line, "WA AC WA");
}

#[test]
fn answers_that_were_written_again_are_judged_again() {
    let project = Project::sums();
    project
        .file("problem.toml", "reference = 'model.sh'\n")
        .file("model.sh", "echo 3");
    assert_reuse(&project, "-s sum.sh", "AC AC");
    project.run("expect --force").exits(0);
    assert_reuse(&project, "-s sum.sh", "AC* WA");
}

#[test]
fn a_changed_model_solution_or_generator_makes_new_tests() {
    let project = Project::new();
    project
        .file("add/config.yml", "time_limit: 9000\nmemory_limit: 262144\n")
        .file("add/prog/addingen.sh", "echo 1 2 >add1.in\n")
        .file("add/prog/add.py", "print(3)\n")
        .file("sum.sh", SUM_SH);
    assert_reuse(&project, "add -s sum.sh", "AC");
    assert_reuse(&project, "add -s sum.sh", "AC*");
    project.file("add/prog/add.py", "print(4)\n");
    assert_reuse(&project, "add -s sum.sh", "WA");
    project.file("add/prog/addingen.sh", "echo 2 2 >add1.in\n");
    assert_reuse(&project, "add -s sum.sh", "AC");
}

#[test]
fn a_header_of_the_solution_or_of_the_checker_counts() {
    let project = Project::sums();
    let solution = "#include <stdio.h>\n#include \"op.h\"\n\
                    int main() { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\\n\", a OP b); }\n";
    project
        .file("sum.c", solution)
        .file("op.h", "#define OP +\n")
        .file(
            "check.c",
            "#include \"status.h\"\nint main() { return STATUS; }\n",
        )
        .file("status.h", "#define STATUS 0\n");
    assert_reuse(&project, "tests -s sum.c", "AC AC");
    project.file("op.h", "#define OP -\n");
    assert_reuse(&project, "tests -s sum.c", "WA WA");
    let checked = "tests -s sum.c --checker check.c";
    assert_reuse(&project, checked, "AC AC");
    assert_reuse(&project, checked, "AC* AC*");
    project.file("status.h", "#define STATUS 1\n");
    assert_reuse(&project, checked, "WA WA");
}

#[test]
fn limits_and_flags_count() {
    let project = Project::sums();
    assert_reuse(&project, "tests -s sum.sh", "AC AC");
    for flags in [
        "--time-limit 3s",
        "--time-scale 4",
        "--memory-limit 512MiB",
        "--output-limit 1MiB",
        "--checker exact",
        "--checker float:0.1",
        "--checker float:0.2",
        "--sandbox off",
    ] {
        assert_reuse(&project, &format!("tests -s sum.sh {flags}"), "AC AC");
    }
    assert_reuse(&project, "tests -s sum.sh --output-file out", "WA WA");
    assert_reuse(&project, "tests -s sum.sh -j 1", "AC* AC*");
    project.file("problem.toml", "[limits]\ntime = '5s'\n");
    assert_reuse(&project, "-s sum.sh", "AC AC");
}

#[test]
fn a_command_counts_with_its_words_and_the_files_that_it_names() {
    let project = Project::sums();
    project
        .file(
            "main.py",
            "from op import op\nprint(op(*map(int, input().split())))\n",
        )
        .file("op.py", "from operator import add as op\n");
    let line = "tests --time-limit 20s -c 'python3 main.py'";
    assert_reuse(&project, line, "AC AC");
    assert_reuse(&project, line, "AC* AC*");
    project.file("op.py", "from operator import sub as op\n");
    assert_reuse(&project, line, "WA WA");

    assert_reuse(&project, "tests -c 'echo 3'", "AC WA");
    assert_reuse(&project, "tests -c 'echo 42'", "WA AC");
    project.executable("tool", "#!/bin/sh\necho 3\n");
    assert_reuse(&project, "tests -s tool", "AC WA");
    project.executable("tool", "#!/bin/sh\necho 42\n");
    assert_reuse(&project, "tests -s tool", "WA AC");
}

#[test]
fn granted_files_and_variables_count() {
    let project = Project::sums();
    let script = format!(
        "echo $(($(cat {}) + MORE))",
        project.path("data/n").display()
    );
    project.file("data/n", "3\n").file("table.sh", script);
    let line = "tests -s table.sh --allow-read data --allow-env MORE";
    assert_reuse(&project, line, "AC WA");
    assert_reuse(&project, line, "AC* WA*");
    let mut command = project.command(&format!("run {line} --reuse --report json"));
    Outcome::of(command.env("MORE", "39")).verdicts("WA AC");
    project.file("data/n", "42\n");
    assert_reuse(&project, line, "WA AC");
}

#[test]
fn a_judge_error_or_a_borderline_time_is_never_reused() {
    let project = Project::new();
    let spin = "#include <time.h>\nint main() { while (clock() < CLOCKS_PER_SEC * 0.3); }\n";
    project
        .case("tests/1", "", "")
        .file("spin.c", spin)
        .file("broken.sh", "exit 99");
    for _ in 0..2 {
        assert_reuse(&project, "tests -c true --checker broken.sh", "JE");
        assert_reuse(&project, "tests -s spin.c --time-limit 580ms", "AC");
        assert_reuse(&project, "tests -s spin.c --time-limit 100ms", "TLE");
    }
}

#[test]
fn a_damaged_record_is_passed_over() {
    let project = Project::sums();
    project.file("three.sh", "echo 3");
    assert_reuse(&project, "tests -s three.sh", "AC WA");
    for record in fs::read_dir(project.cache().join("results")).unwrap() {
        let path = record.unwrap().path();
        let forged = fs::read_to_string(&path)
            .unwrap()
            .replace("\"WA\"", "\"AC\"");
        fs::write(path, forged).unwrap();
    }
    assert_reuse(&project, "tests -s three.sh", "AC* WA");
}

/// Three cases, and shell lines that stop on the second until `gate/open` exists.
fn gated() -> (Project, String) {
    let project = Project::sums();
    project
        .case("tests/3", "2 2\n", "4\n")
        .file("gate/keep", "");
    let gate = project.path("gate").display().to_string();
    let wait = format!(
        "((a == 20)) && touch {gate}/reached\n\
         while ((a == 20)) && [[ ! -e {gate}/open ]]; do sleep 0.05; done\n"
    );
    (project, wait)
}

const GATED: &str = "tests -j 1 --time-limit 100s --allow-write gate";

#[test]
fn an_interrupted_run_is_resumed_even_if_it_was_not_started_with_the_flag() {
    for flag in ["--reuse", ""] {
        let (project, wait) = gated();
        project.file("sum.sh", format!("read -r a b\n{wait}echo $((a + b))\n"));
        let line = format!("{GATED} -s sum.sh");
        let child = project
            .command(&format!("run {line} {flag}"))
            .spawn()
            .unwrap();
        wait_until("the second case", || project.path("gate/reached").exists());
        signal(child.id(), Signal::INT);
        Outcome::after(child).exits(130);
        project.file("gate/open", "");
        assert_reuse(&project, &line, "AC* AC AC");
    }
}

#[test]
fn a_program_that_is_replaced_midway_leaves_no_result_under_its_old_content() {
    for (replaced, flags) in [("solve", "-s solve"), ("check", "-s solve --checker check")] {
        let (project, wait) = gated();
        let solve = format!("#!/bin/bash\nread -r a b\n{wait}echo $((a + b))\n");
        project.executable("solve", solve);
        project.executable("check", format!("#!/bin/bash\n{SAME_SH}"));
        let line = format!("{GATED} {flags}");
        let child = project
            .command(&format!("run {line} --reuse"))
            .spawn()
            .unwrap();
        wait_until("the second case", || project.path("gate/reached").exists());
        let (path, old) = (project.path(replaced), project.path("old"));
        fs::rename(&path, &old).unwrap();
        project
            .executable(replaced, "#!/bin/sh\nexit 1\n")
            .file("gate/open", "");
        assert!(!child.wait_with_output().unwrap().status.success());
        fs::rename(old, path).unwrap();
        assert_reuse(&project, &line, "AC* AC AC");
    }
}
