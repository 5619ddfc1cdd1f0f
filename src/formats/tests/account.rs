//! What is left out, and what is not.

use super::Fixture;
use super::archives::tgz;

#[test]
fn whatever_looks_like_a_test_and_is_in_no_case_is_left_out() {
    for unused in [
        "2.in.disabled 2.out.disabled",
        "2.in.gz",
        "q2.txt r2.txt",
        "a.question a.reply",
        "x.inp",
        "1.expected",
        "more/input.txt",
        "more/output.txt",
        "expected/1.txt",
        "1.ok",
        "more-tests.rar",
        "checker.cpp",
        "sum_checker.py",
    ] {
        let fixture = Fixture::with(&format!("1.in 1.out {unused}"));
        assert_eq!(fixture.left_out_paths(), unused);
    }
}

#[test]
fn what_people_keep_beside_tests_is_not_left_out() {
    let fixture = Fixture::with(
        "1.in 1.out 1.desc 1.png 1.err sol1.cpp input.py notes.txt README.md LICENSE Makefile \
         MANIFEST.in requirements.in nohup.out slurm-1.out out.txt report.json report.xml \
         shard1.json shard1.xml check.sh doc/a.tex doc/a.out doc/input.tex build/3.22/log1.txt \
         node_modules/x/2.in 2.in~ .old/2.in",
    );
    for program in ["a.out", "sol1", "sol1.o"] {
        fixture.write(program, b"\x7fELF....");
    }
    fixture.write("make_input", "#!/bin/sh\n");
    assert_eq!(fixture.left_out_paths(), "");
}

#[test]
fn a_test_that_is_used_through_a_link_is_used() {
    let fixture = Fixture::with("data/1.in data/1.out more/2.in more/2.out problem.toml");
    fixture.write("problem.toml", "").link("tests", "data");
    fixture
        .link("data/2.in", "../more/2.in")
        .link("data/2.out", "../more/2.out");
    assert_eq!(fixture.left_out_paths(), "");
}

#[test]
fn tests_outside_a_problems_own_places_are_left_out_once() {
    let fixture = Fixture::with("p/tests/1.in p/tests/1.out p/old/1.in in1.txt out1.txt");
    fixture.write("p/problem.toml", "");
    assert_eq!(fixture.left_out_paths(), "in1.txt out1.txt p/old/1.in");
    assert_eq!(fixture.find(&["", "p", "p/tests"]).left_out.len(), 3);
    // A problem that cannot be read has its error, and its files need no more words.
    fixture.write("p/problem.toml", "title = ");
    assert_eq!(fixture.left_out_paths(), "in1.txt out1.txt");
}

#[test]
fn an_archive_of_tests_and_an_unknown_judges_settings_are_left_out() {
    let fixture = Fixture::with("1.in 1.out");
    tgz(
        &fixture,
        "more.tgz",
        &[("input/A_1", ""), ("output/A_1", "")],
    );
    tgz(&fixture, "sources.tgz", &[("input.cpp", "")]);
    fixture.write("meta.json", r#"{"timeLimit": 500}"#);
    assert_eq!(fixture.left_out_paths(), "meta.json more.tgz");
}

#[test]
fn a_packages_unused_programs_are_left_out_and_its_examples_are_not() {
    let used = "data/secret/1.in data/secret/1.ans data/secret/1.in.statement data/secret/1.out data/sample/1.interaction \
                attachments/1.in submissions/accepted/a.py input_validators/v/v.cpp";
    let unused = "data/extra data/invalid_input data/secret/2.ans.off graders/g.py \
                  input_validators/v.ctd output_validators/o.py secret/3.in submissions/b.py";
    let files = unused
        .replace("extra", "extra/1.in")
        .replace("_input ", "_input/1.in ");
    let fixture = Fixture::with(&format!("{used} {files}"));
    assert_eq!(fixture.left_out_paths(), unused);
}

#[test]
fn a_checker_and_settings_beside_a_named_tests_folder_are_left_out() {
    let fixture = Fixture::with("tests/1.in tests/1.out checker.cpp sol.cpp input.txt");
    fixture.write("problem.yaml", "validation: custom\n");
    let left_out = fixture.find(&["tests"]).left_out.join("\n");
    assert_eq!(left_out.lines().count(), 2, "{left_out}");
    assert!(left_out.starts_with("checker.cpp: ") && left_out.contains("problem.yaml: "));
}
