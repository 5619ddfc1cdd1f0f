//! Plain folders, and the search for problems.

use std::cmp::Ordering;
use std::fs;
use std::os::unix::fs::PermissionsExt;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Fixture, outline};
use crate::problem::Answer;
use crate::problem::order::natural;

#[test]
fn every_plain_layout_gives_its_cases_in_natural_order() {
    for files in [
        "2.in 2.out 10.in 10.ans",
        "2.IN 2.OUT 10.In 10.ANS",
        "in/2.in out/2.out in/10.in out/10.out",
        "in/2.txt out/2.txt in/10 out/10",
        "input/input2.txt output/output2.txt input/input10.txt output/output10.txt",
        "input2.txt output2.txt input_10.txt output_10.txt",
        "2 2.a 10 10.a libx.a",
    ] {
        let fixture = Fixture::with(&format!("{files} sol.cpp notes.txt"));
        assert_eq!(fixture.outline(&[""]), ["top: 2 10"], "{files}");
        let has_answer = |case: &crate::problem::Case| matches!(case.answer, Answer::File(_));
        assert!(fixture.problem().cases.iter().all(has_answer), "{files}");
    }
}

#[test]
fn clutter_and_the_files_of_other_tools_are_passed_over() {
    let fixture = Fixture::with(
        "a/1.in a/1.out a/2.in~ a/._1.in a/#3.in# a/.DS_Store a/__MACOSX/4.in a/nohup.out \
         MANIFEST.in config.h.in ci.yaml.in doc/a.tex doc/a.out target/1.in target/CACHEDIR.TAG node_modules/x/1.in \
         env/pyvenv.cfg env/1.in src/input/mod.rs",
    );
    fixture.write("a/a.out", b"\x7fELF....");
    assert_eq!(fixture.outline(&[""]), ["a: 1"]);
}

#[test]
fn a_compiled_a_out_is_never_taken_for_an_answer() {
    let fixture = Fixture::with("a.in");
    fixture.write("a.out", b"\x7fELF....");
    let answer = &fixture.problem().cases[0].answer;
    assert!(matches!(answer, Answer::Missing(path) if path.ends_with("a.ans")));
}

#[test]
fn folders_nest_under_tests_or_pairs_and_are_otherwise_apart() {
    let fixture = Fixture::with(
        "p10/tests/small/1.in p10/tests/small/1.out p10/tests/big/1.in p10/tests/big/1.out \
         p2/1.in p2/1.out p2/more/1.in p2/more/1.out set/x/1.in set/x/1.out set/y/1.in set/y/1.out",
    );
    let all = ["p2: 1 more/1", "p10: big/1 small/1", "x: 1", "y: 1"];
    assert_eq!(fixture.outline(&[""]), all);
    assert_eq!(fixture.outline(&["p10/tests"]), ["tests: big/1 small/1"]);
    assert_eq!(fixture.outline(&["", "p2/more", "set", "p10/tests"]), all);
}

#[test]
fn names_grow_only_as_far_as_they_must() {
    let fixture = Fixture::with("x/a/1.in y/a/1.in y/b/1.in c/test/1.in c/tests/1.in");
    let names = ["test: 1", "tests: 1", "x/a: 1", "y/a: 1", "b: 1"];
    assert_eq!(fixture.outline(&[""]), names);
}

#[test]
fn a_problem_is_found_by_its_folder_its_file_or_its_tests() {
    let fixture = Fixture::with("p/tests/sub/1.in p/tests/sub/1.out p/inner/tests/1.in");
    fixture.write("p/problem.toml", "title = 'P'");
    fixture.write("p/inner/problem.toml", "");
    for path in ["p", "p/problem.toml", "p/tests", "p/tests/sub/.."] {
        assert_eq!(fixture.outline(&[path]), ["p: sub/1", "inner: 1"], "{path}");
    }
    assert_eq!(fixture.outline(&["p/tests/sub", "p"]).len(), 2);
    let part = fixture.find(&["p/tests/sub"]).problems.remove(0);
    assert!(part.warnings[0].contains("--filter"));
}

#[test]
fn an_input_alone_is_a_case_whose_answer_is_missing() {
    for (input, answer) in [
        ("1.in", "1.out"),
        ("A.IN", "A.OUT"),
        ("in/1.in", "out/1.out"),
        ("input/input1.txt", "output/output1.txt"),
        ("tests/01", "tests/01.a"),
    ] {
        let fixture = Fixture::with(input);
        let found = &fixture.problem().cases[0].answer;
        let is_missing = matches!(found, Answer::Missing(path) if *path == fixture.path(answer));
        assert!(is_missing, "{found:?}");
    }
}

#[test]
fn a_fault_in_single_files_leaves_the_sound_cases() {
    type Spoil = fn(&Fixture);
    let spoilers: [(Spoil, &str); 8] = [
        (
            |b| _ = b.write("2.out", ""),
            "2.out: this expected output has no input",
        ),
        (
            |b| _ = b.write("2.in", "").write("2.out", "").write("2.ans", ""),
            "case `2` is ambiguous",
        ),
        (
            |b| _ = b.write("2.in", "").write("in/2.in", ""),
            "case `2` is ambiguous",
        ),
        (
            |b| _ = b.write("in/2", "").write("out/2", "").write("output/2", ""),
            "layout is ambiguous",
        ),
        (
            |b| _ = b.link("2.in", "gone").write("2.out", ""),
            "2.in: it is a dangling symbolic link",
        ),
        (|b| _ = b.link("2.in", "2.in"), "leads back to itself"),
        (
            |b| _ = b.link("sub/up", ".."),
            "sub/up: this symbolic link loops back",
        ),
        (make_fifo, "2.in: it is not a regular file"),
    ];
    for (spoil, words) in spoilers {
        let fixture = Fixture::with("1.in 1.out");
        spoil(&fixture);
        fixture.refuses(words);
        let problems = fixture.find(&[""]).problems;
        assert_eq!(outline(&problems[0]), "top: 1", "{words}");
    }
}

fn make_fifo(fixture: &Fixture) {
    let mut mkfifo = std::process::Command::new("mkfifo");
    assert!(mkfifo.arg(fixture.path("2.in")).status().unwrap().success());
}

#[test]
fn an_unreadable_folder_is_a_fault_for_whoever_cannot_read_it() {
    let fixture = Fixture::with("1.in 1.out sub/2.in sub/2.out");
    let set_mode = |mode| fs::set_permissions(fixture.path("sub"), PermissionsExt::from_mode(mode));
    set_mode(0).unwrap();
    let can_read = fs::read_dir(fixture.path("sub")).is_ok();
    let found = fixture.find(&[""]);
    set_mode(0o755).unwrap();
    let counts = (found.problems[0].cases.len(), found.faults.len());
    assert_eq!(counts, if can_read { (2, 0) } else { (1, 1) });
}

#[test]
fn a_path_with_nothing_to_grade_is_a_fault() {
    Fixture::with("notes.txt").refuses("there is no problem here");
    Fixture::with("a/1.in b/1.out").refuses("b/1.out: this expected output has no input");
    let empty = Fixture::with("");
    empty.write("problem.toml", "").refuses("no test cases");
    let fixture = Fixture::with("a/1.in sol.cpp");
    let found = fixture.find(&["gone", "sol.cpp", "a"]);
    assert_eq!((found.faults.len(), found.problems.len()), (2, 1));
}

#[test]
fn a_broken_problem_does_not_stop_the_others() {
    let fixture = Fixture::with("a/tests/1.in b/tests/1.in");
    fixture.write("a/problem.toml", "\ntitle = ");
    fixture.refuses("a/problem.toml:2: ");
    assert_eq!(outline(&fixture.find(&[""]).problems[0]), "b: 1");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(200) })]

    #[test]
    fn natural_order_is_total(mut names in prop::collection::vec("[0019a/._é-]{0,5}", 40)) {
        names.sort_by(|a, b| natural(a, b));
        for (index, a) in names.iter().enumerate() {
            for b in &names[index..] {
                let wanted = if a == b { Ordering::Equal } else { Ordering::Less };
                prop_assert_eq!(natural(a, b), wanted, "{} {}", a, b);
            }
        }
    }
}
