//! No output takes the place of a file that the command reads.

use std::fs;
use std::os::unix::fs::symlink;

use crate::common::{FORMATS, Project, SUM_SH};

const STRESS: &str = "stress p -s wrong.sh --no-shrink --save";

/// A problem with a program in every role. None has an extension that gives it away.
fn project() -> Project {
    let project = Project::new();
    let manifest = "reference = 'right'\nvalidator = 'valid'\nchecker = 'check'\n\
                    stress = { generator = 'gen' }\n\
                    generated = [{ name = 'made', generator = 'make' }]\n";
    let script = |body: &str| format!("#!/bin/bash\n{body}");
    project
        .file("p/problem.toml", manifest)
        .case("p/tests/1", "1 2\n", "3\n")
        .file("p/tests/made.out", "4\n")
        .executable("p/right", script(SUM_SH))
        .executable("p/valid", script("exit 0"))
        .executable("p/check", script("cmp -s $2 $3"))
        .executable("p/gen", script("echo $1 $2"))
        .executable("p/make", script("echo 2 2"))
        .file("wrong.sh", "echo 0\n");
    project
}

/// `line` is refused, and `file` stays as it was.
#[track_caller]
fn keeps(project: &Project, line: &str, file: &str) {
    let before = project.read(file);
    project.run(line).exits(2).says("would replace");
    assert_eq!(project.read(file), before, "{line}");
}

#[test]
fn a_statement_or_a_header_is_known_by_its_name() {
    let project = project();
    for file in ["p/statement.md", "lib/tree.tpp"] {
        project.file(file, "A person wrote this.\n");
        keeps(&project, &format!("run p --report json={file}"), file);
    }
}

#[test]
fn an_edited_copy_of_a_generated_input_is_named_once() {
    let project = project();
    project.file("p/tests/made.in", "9 9\n");
    let refused = project.run("generate p");
    refused
        .exits(2)
        .says("error: p/tests/made.in")
        .never_says("warning");
    project
        .run("generate p --force")
        .exits(0)
        .never_says("warning");
    assert_eq!(project.read("p/tests/made.in"), "2 2\n");
}

#[test]
fn no_file_of_a_problem_is_replaced_by_any_path() {
    let project = project();
    let files = "problem.toml right valid check gen make tests/1.in tests/1.out";
    for (index, file) in files.split(' ').map(|it| format!("p/{it}")).enumerate() {
        let (soft, hard) = (format!("soft{index}"), format!("hard{index}"));
        symlink(&file, project.path(&soft)).unwrap();
        fs::hard_link(project.path(&file), project.path(&hard)).unwrap();
        for path in [&format!("p/../{file}"), &soft, &hard] {
            for command in [
                "run p --report json=",
                "expect p --check --report csv=",
                &format!("{STRESS}="),
            ] {
                keeps(&project, &format!("{command}{path}"), path);
            }
        }
    }
}

#[test]
fn no_file_that_a_flag_leads_to_is_replaced() {
    let project = project();
    project
        .file("sol.c", "#include \"table.inc\"\nint main() {}\n")
        .file("table.inc", "// mine\n")
        .file("script", SUM_SH)
        .file("data/limits.csv", "1,2\n")
        .file("class/ann/p.sh", SUM_SH)
        .file("class/ann/notes.txt", "mine\n")
        .file("big.in", "5 6\n");
    for (flags, file) in [
        ("-s wrong.sh", "wrong.sh"),
        ("-s sol.c", "table.inc"),
        ("-c 'bash script'", "script"),
        ("-s wrong.sh --checker script", "script"),
        ("-s wrong.sh --allow-read data", "data/limits.csv"),
        (
            "-s wrong.sh --allow-read data/limits.csv",
            "data/limits.csv",
        ),
    ] {
        keeps(
            &project,
            &format!("run p {flags} --report csv={file}"),
            file,
        );
        keeps(&project, &format!("stress p {flags} --save {file}"), file);
    }
    for flag in ["--generator", "--reference", "--validator", "--input"] {
        keeps(
            &project,
            &format!("{STRESS} script {flag} script"),
            "script",
        );
    }
    for file in ["class/ann/p.sh", "class/ann/notes.txt"] {
        keeps(
            &project,
            &format!("run p --submissions class --report csv={file}"),
            file,
        );
    }
    keeps(&project, "run p --watch --report json=p/check", "p/check");
    project.run("run p --report json=r.json").exits(0);
    fs::hard_link(project.path("r.json"), project.path("same.json")).unwrap();
    keeps(&project, "merge r.json --report csv=same.json", "same.json");
}

#[test]
fn the_files_of_a_problem_that_cannot_be_read_are_kept() {
    let project = Project::sums();
    project.file("problem.toml", "checker = 'sum.sh'\nnonsense");
    for file in ["problem.toml", "sum.sh", "tests/1.out"] {
        keeps(&project, &format!("run . --report json={file}"), file);
    }
}

#[test]
fn earlier_outputs_are_written_again_wherever_they_lie() {
    let project = project();
    project.file("data/a", "").file("class/ann/p.sh", SUM_SH);
    for (folder, flags) in [
        ("p", ""),
        ("data", "--allow-read data"),
        (".", "--allow-read ."),
        ("class", "--submissions class"),
    ] {
        let reports = FORMATS.map(|it| format!("--report {it}={folder}/report.{it}"));
        let line = format!("run p {flags} {}", reports.join(" "));
        for _ in 0..2 {
            project.run(&line).exits(0);
        }
    }
    for line in [
        "p/bad.in",
        "bad.txt --allow-read .",
        "data/bad.in --allow-read data",
    ] {
        for _ in 0..2 {
            project.run(&format!("{STRESS} {line}")).exits(1);
        }
    }
}

#[test]
fn expect_and_generate_write_through_no_link_onto_another_file() {
    for target in ["1.in", "../right", "../problem.toml", "made.out"] {
        let project = project();
        fs::remove_file(project.path("p/tests/1.out")).unwrap();
        symlink(target, project.path("p/tests/1.out")).unwrap();
        keeps(&project, "expect p --force", "p/tests/1.out");
        symlink(target, project.path("p/tests/made.in")).unwrap();
        keeps(&project, "generate p --force", "p/tests/made.in");
    }
}

#[test]
fn an_answer_is_rewritten_for_all_cases_that_share_its_input() {
    let project = Project::sums();
    project.file("tests/1.out", "old\n");
    for end in ["in", "out"] {
        symlink(format!("1.{end}"), project.path(&format!("tests/3.{end}"))).unwrap();
    }
    project.run("expect tests -s sum.sh --force").exits(0);
    assert_eq!(project.read("tests/3.out"), "3\n");
    assert!(project.path("tests/3.out").is_symlink());
}

#[test]
fn a_kattis_answer_is_kept_where_a_validator_reads_it() {
    let project = Project::new();
    project
        .file("problem.yaml", "name: k\nvalidation: custom\n")
        .file(".timelimit", "1\n")
        .file("data/secret/1.in", "1\n")
        .file("data/secret/1.ans", "optimum 7\n")
        .file("output_validators/v/v.sh", "exit 42\n")
        .file("submissions/accepted/a.sh", "echo 3 4\n");
    for flags in ["", "--checker tokens"] {
        let outcome = project.run(&format!("expect . --force {flags}"));
        outcome.exits(2).says("may be data");
        assert_eq!(project.read("data/secret/1.ans"), "optimum 7\n");
    }
    keeps(&project, "run . --report json=.timelimit", ".timelimit");
    fs::remove_dir_all(project.path("output_validators")).unwrap();
    project
        .file("problem.yaml", "name: k\n")
        .run("expect . --force")
        .exits(0);
    assert_eq!(project.read("data/secret/1.ans"), "3 4\n");
}

#[test]
fn elsewhere_the_checker_tells_its_data_from_an_output() {
    let sum_is = "read -r a b <$2; read -r best _ <$3; [ \"$((a + b))\" = \"$best\" ]";
    let last_is = "read -r a b <$2; grep -q \"$b\\$\" $3 && [ \"$a\" = 3 ]";
    let same_sum = "read -r a b <$2; read -r c d <$3; ((a + b == c + d))";
    let by_input = "read -r a b <$2; ((a + b == 7))";
    for (checker, old, is_data) in [
        (sum_is, "7\n", true),
        (last_is, "secret 4\n", true),
        (same_sum, "2 5\n", false),
        (same_sum, "1 1\n", false),
        (by_input, "1 1\n", false),
    ] {
        let project = Project::new();
        project
            .file("problem.toml", "reference = 'a.sh'\nchecker = 'check.sh'\n")
            .file("a.sh", "echo 3 4\n")
            .file("check.sh", checker)
            .case("tests/1", "7\n", old);
        project
            .run("expect --force")
            .exits(if is_data { 2 } else { 0 });
        assert_eq!(
            project.read("tests/1.out"),
            if is_data { old } else { "3 4\n" }
        );
    }
}

#[test]
fn an_interactors_data_is_kept() {
    let project = Project::sums();
    project.file(
        "problem.toml",
        "reference = 'sum.sh'\ninteractor = 'sum.sh'\n",
    );
    project.run("expect").exits(0);
    project
        .run("expect --force")
        .exits(2)
        .says("and 1 more answer");
    assert_eq!(project.read("tests/1.out"), "3\n");
}
