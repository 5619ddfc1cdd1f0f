//! The record of what each answer was made from: `expect` rewrites the stale ones, and `run` and
//! `verify` point them out.

use std::fs;

use rustix::process::Signal;

use crate::common::{Outcome, PRODUCT_SH, Project, SUM_SH, signal, wait_until};

const RECORD: &str = "answers.lock";

/// Two inputs, with the sums that `expect` wrote for them: 3 and 4.
fn recorded() -> Project {
    let project = Project::new();
    project
        .file("problem.toml", "reference = 'sum.sh'\n")
        .file("tests/1.in", "1 2\n")
        .file("tests/2.in", "2 2\n")
        .file("sum.sh", SUM_SH)
        .file("product.sh", PRODUCT_SH);
    project.run("expect").exits(0).says("2 written");
    project
}

fn answers(project: &Project) -> String {
    project.read("tests/1.out") + &project.read("tests/2.out")
}

fn rename(project: &Project, from: &str, to: &str) {
    for end in [".in", ".out"] {
        let [from, to] = [from, to].map(|it| project.path(&format!("tests/{it}{end}")));
        fs::rename(from, to).unwrap();
    }
}

#[test]
fn only_the_answer_of_a_changed_input_is_rewritten() {
    let project = recorded();
    project
        .run("expect")
        .exits(0)
        .says("0 written, 2 up to date");
    project.file("tests/1.in", "5 5\n");
    for line in ["run", "run --reuse", "expect --check"] {
        let outcome = project.run(line);
        outcome.exits(1).says("stale: its input changed");
        outcome.says("older than the input for 1 failing case (1)");
    }
    project.run("verify").exits(1).says("1 of 2 answers stale");
    let outcome = project.run("expect");
    outcome
        .exits(0)
        .says("rewrote tests/1.out: its input changed");
    outcome.says("1 changed, 1 up to date");
    assert_eq!(answers(&project), "10\n4\n");
    project.run("run --strict").exits(0).never_says(RECORD);
    project
        .run("run -s product.sh")
        .exits(1)
        .never_says("stale");
    project.run("verify").exits(0).says("2 answers up to date");
}

#[test]
fn generators_arguments_and_data_files_count_as_input() {
    let project = recorded();
    let settings = "reference = 'r.sh'\n[[generated]]\nname = 'g'\ngenerator = 'g.sh'\nargs = [1]";
    project
        .file("problem.toml", settings)
        .file("g.sh", "echo $1\n")
        .file("r.sh", "echo $(cat) $@ $(cat data 2>/dev/null)\n")
        .run("expect")
        .exits(0);
    project.file("g.sh", "# The same.\necho $1\n");
    project.run("expect").exits(0).says("3 up to date");
    project
        .file("problem.toml", settings.replace("[1]", "[7]"))
        .file("tests/1.args", "-x")
        .file("tests/2.files/data", "more");
    project
        .run("expect")
        .exits(0)
        .says("g.out: its generated input changed")
        .says("1.out: its arguments changed")
        .says("2.out: its data files changed");
    assert_eq!(
        answers(&project) + &project.read("tests/g.out"),
        "1 2 -x\n2 2 more\n7\n"
    );
}

#[test]
fn a_change_to_the_reference_or_to_what_it_imports_counts() {
    let project = recorded();
    project
        .file("problem.toml", "reference = 'main.py'\n")
        .file(
            "main.py",
            "from helper import f\nprint(f(*map(int, input().split())))\n",
        )
        .file("helper.py", "def f(a, b): return a + b\n");
    project.run("expect").exits(0).says("2 unchanged");
    project.file("other.py", "print(1)\n");
    project.run("expect").exits(0).says("2 up to date");
    project.file("helper.py", "def f(a, b): return a * b\n");
    project
        .run("expect --check")
        .exits(1)
        .says("stale: the reference changed");
    let outcome = project.run("expect");
    outcome
        .exits(0)
        .says("rewrote tests/1.out: the reference changed");
    assert_eq!(answers(&project), "2\n4\n");
}

#[test]
fn a_failed_run_leaves_its_answer_stale() {
    let project = recorded();
    project.file("sum.sh", "exit 1\n").run("expect").exits(1);
    assert_eq!(answers(&project), "3\n4\n");
    project.file("sum.sh", PRODUCT_SH).run("expect").exits(0);
    assert_eq!(answers(&project), "2\n4\n");
}

#[test]
fn another_program_does_not_make_an_answer_stale() {
    let project = recorded();
    project.run("expect -s product.sh").exits(0).says("2 kept");
    project
        .run("expect -s ./sum.sh")
        .exits(0)
        .says("2 up to date");
    project.run("expect -s product.sh --force").exits(0);
    project.run("expect").exits(0).says("2 kept");
    assert_eq!(answers(&project), "2\n4\n");
    project.file("product.sh", "echo 0\n");
    project
        .run("expect -s product.sh")
        .exits(0)
        .says("2 changed");
}

#[test]
fn a_checkout_elsewhere_with_other_line_ends_is_up_to_date() {
    let (project, copy) = (recorded(), Project::new());
    let files = [
        "problem.toml",
        RECORD,
        "sum.sh",
        "tests/1.in",
        "tests/1.out",
        "tests/2.in",
        "tests/2.out",
    ];
    for file in files {
        copy.file(
            &format!("p/{file}"),
            project.read(file).replace('\n', "\r\n"),
        );
    }
    copy.run("expect p")
        .exits(0)
        .says("0 written, 2 up to date");
    assert!(copy.read(&format!("p/{RECORD}")).ends_with("\r\n"));
}

#[test]
fn line_ends_count_in_a_binary_problem() {
    let project = recorded();
    project.file("problem.toml", "reference = 'n.sh'\nbinary = true\n");
    project.file("n.sh", "wc -c\n").run("expect").exits(0);
    project.file("tests/1.in", "1 2\r\n").run("expect").exits(0);
    assert_eq!(answers(&project), "5\n4\n");
}

#[test]
fn line_ends_count_where_outputs_are_compared_exactly() {
    let project = recorded();
    project.file("problem.toml", "reference = 'n.sh'\nchecker = 'exact'\n");
    project.file("n.sh", "cat\n").run("expect").exits(0);
    project.file("tests/1.in", "1 2\r\n");
    project.run("run").exits(1).says("is stale");
    project.run("expect").exits(0).says("its input changed");
    assert_eq!(project.read("tests/1.out"), "1 2\r\n");
    project.run("run").exits(0);
}

#[test]
fn what_a_person_wrote_or_edited_is_kept() {
    let project = recorded();
    project
        .file("tests/1.out", "three\n")
        .case("tests/3", "1 1\n", "two\n");
    project
        .run("expect")
        .exits(0)
        .says("2 kept")
        .never_says("by hand");
    project
        .file("tests/1.in", "5 5\n")
        .file("tests/3.in", "6 6\n");
    project.file("sum.sh", format!("{SUM_SH}\n# Changed.\n"));
    for _ in 0..2 {
        let outcome = project.run("expect");
        outcome
            .exits(0)
            .says("kept tests/1.out: it was edited by hand, but its input changed");
    }
    project.run("run").exits(1).says("may be stale");
    assert_eq!(
        project.read("tests/1.out") + &project.read("tests/3.out"),
        "three\ntwo\n"
    );

    // Once it is corrected it is still the person's, and is known to be for this input.
    project
        .file("tests/1.out", "10\n")
        .run("expect")
        .never_says("by hand");
    project
        .file("tests/1.in", "7 7\n")
        .run("expect")
        .says("by hand");
    project.run("run").says("a person wrote it");
    assert_eq!(project.read("tests/1.out"), "10\n");
    project.run("expect --force").exits(0);
    assert_eq!(
        project.read("tests/1.out") + &project.read("tests/3.out"),
        "14\n12\n"
    );
}

#[test]
fn a_problem_without_the_record_is_left_alone() {
    let project = recorded();
    fs::remove_file(project.path(RECORD)).unwrap();
    project
        .file("tests/1.in", "5 5\n")
        .run("expect")
        .exits(0)
        .says("2 kept");
    project.run("run").exits(1).never_says("stale");
    assert!(!project.path(RECORD).exists());
}

#[test]
fn the_record_follows_cases_that_are_renamed_or_removed() {
    let project = recorded();
    rename(&project, "2", "3");
    rename(&project, "1", "2");
    project
        .run("expect --filter 2")
        .exits(0)
        .says("1 up to date");
    rename(&project, "2", "4");
    project.run("expect").exits(0);
    let record = project.read(RECORD);
    assert!(
        record.contains("tests/4.out") && !record.contains("tests/2.out"),
        "{record}"
    );
    project
        .file("tests/4.in", "8 8\n")
        .run("expect")
        .says("rewrote tests/4.out");
}

#[test]
fn a_filter_leaves_the_other_answers_stale() {
    let project = recorded();
    project
        .file("sum.sh", "echo 0\n")
        .run("expect --filter 2")
        .exits(0);
    assert_eq!(answers(&project), "3\n0\n");
    project
        .run("expect")
        .exits(0)
        .says("1 changed, 1 up to date");
}

#[test]
fn a_folder_of_tests_finds_its_record_however_it_is_named() {
    let project = Project::new();
    project
        .file("tests/a/1.in", "1 2\n")
        .file("tests/b/1.in", "2 2\n")
        .file("sum.sh", SUM_SH);
    project.run("expect tests -s sum.sh").exits(0);
    for (path, input) in [("tests/a", "3 3\n"), (".", "4 4\n"), ("tests", "5 5\n")] {
        project.file("tests/a/1.in", input);
        project
            .run(&format!("run {path} -s sum.sh --strict"))
            .exits(1)
            .says("stale");
        project
            .run(&format!("expect {path} -s sum.sh"))
            .exits(0)
            .says("1 changed");
    }
}

#[test]
fn a_killed_command_loses_track_of_no_answer() {
    for end in [Signal::INT, Signal::KILL] {
        let project = recorded();
        let slow = "read -r a b\n((a == 2)) && sleep 20\necho 0\n";
        let mut command = project
            .file("sum.sh", slow)
            .command("expect -j 1 --time-limit 20s");
        let mut child = command.spawn().unwrap();
        wait_until("the first answer", || project.read("tests/1.out") == "0\n");
        signal(child.id(), end);
        child.wait().unwrap();
        project.file("sum.sh", "echo 9\n").run("expect").exits(0);
        assert_eq!(answers(&project), "9\n9\n");
        assert_eq!(project.read(RECORD).lines().count(), 4);
    }
}

#[test]
fn a_merge_conflict_is_resolved_by_the_files() {
    let project = recorded();
    let ours = project.read(RECORD);
    project.file("tests/1.in", "5 5\n").run("expect").exits(0);
    let theirs = project.read(RECORD);
    for (first, second) in [(&ours, &theirs), (&theirs, &ours)] {
        project.file(
            RECORD,
            format!("<<<<<<< HEAD\n{first}=======\n{second}>>>>>>> other\n"),
        );
        project
            .run("expect")
            .exits(0)
            .says("2 up to date")
            .says("merge conflict");
        assert_eq!(project.read(RECORD), theirs);
    }
}

#[test]
fn a_record_that_cannot_be_read_is_named_and_left_as_it_is() {
    for (text, cause) in [
        ("\nversion 2\nanything\n", "a later version"),
        ("version 1\n{\"file\":\n", "no line of a record"),
    ] {
        let project = recorded();
        project
            .file(RECORD, text)
            .run("run")
            .exits(0)
            .never_says(RECORD);
        project
            .file("tests/1.in", "5 5\n")
            .file("tests/3.in", "3 3\n");
        project
            .run("expect")
            .exits(2)
            .says("answers.lock:2")
            .says(cause);
        assert_eq!(
            answers(&project) + &project.read("tests/3.out"),
            "3\n4\n6\n"
        );
        project.run("run").exits(1).says(cause);
        project.run("verify").exits(1).says(cause);
        assert_eq!(project.read(RECORD), text);
    }
}

#[test]
fn a_checkers_data_is_rewritten_only_by_the_program_that_wrote_it() {
    let project = Project::new();
    // The answer holds the sum after a label, and an output is the sum alone.
    project
        .file(
            "problem.toml",
            "reference = 'sum.sh'\nchecker = 'check.sh'\n",
        )
        .file("check.sh", "[[ $(<\"$3\") == \"sum $(<\"$2\")\" ]]\n")
        .file("data.sh", "read -r a b\necho sum $((a + b))\n")
        .file("sum.sh", SUM_SH)
        .file("tests/1.in", "1 2\n");
    project.run("expect -s data.sh").exits(0);
    project
        .file("tests/1.in", "5 5\n")
        .run("expect")
        .exits(2)
        .says("may be data");
    assert_eq!(project.read("tests/1.out"), "sum 3\n");
    project.run("expect -s data.sh").exits(0);
    assert_eq!(project.read("tests/1.out"), "sum 10\n");
}

#[test]
fn a_read_only_folder_stops_only_what_would_contradict_its_record() {
    let project = recorded();
    let run = |line| {
        let mut command = project.command_as_user(line);
        project.set_mode("", 0o555);
        let outcome = Outcome::of(&mut command);
        project.set_mode("", 0o755);
        outcome
    };
    run("expect").exits(0).says("2 up to date");
    project.set_mode(RECORD, 0o444);
    project.file("tests/1.in", "5 5\n");
    run("expect").exits(2).says("answers.lock: cannot write");
    assert_eq!(answers(&project), "3\n4\n");
    fs::remove_file(project.path(RECORD)).unwrap();
    project.file("tests/3.in", "3 3\n");
    run("expect")
        .exits(0)
        .says("1 written")
        .says("not recorded");
}

#[test]
fn an_added_case_is_recorded() {
    let project = recorded();
    project.file("gen.sh", "echo 3 4\n").file("input", "1 1\n");
    let stress = "stress -s product.sh --generator gen.sh --no-shrink --add-case found";
    project.run(stress).exits(1);
    project
        .run("try product.sh input --add-case tried")
        .exits(0);
    project
        .file("tests/found.in", "9 9\n")
        .file("tests/tried.in", "8 8\n");
    let outcome = project.run("expect");
    outcome
        .exits(0)
        .says("rewrote tests/found.out")
        .says("kept tests/tried.out");
}

#[test]
fn a_new_problem_starts_with_a_true_record() {
    let project = Project::new();
    project.run("new .").exits(0);
    let record = project.read(RECORD);
    project.run("expect").exits(0).says("4 up to date");
    project.run("expect --force").exits(0).says("4 unchanged");
    project.run("run --report json=answers.lock").exits(2);
    assert_eq!(project.read(RECORD), record);
}
