//! The rule of pairs, folders of one test each, and patterns.

use super::{Fixture, outline};
use crate::formats::{PairPattern, ReadSettings};
use crate::problem::{Answer, Input};

/// `case=input:answer` for each case of the only problem; a missing answer is marked with `?`.
fn files(fixture: &Fixture, settings: &ReadSettings) -> String {
    let found = fixture.find_with(&[""], settings);
    assert_eq!((&found.faults[..], found.problems.len()), (&[][..], 1));
    let line = |case: &crate::problem::Case| {
        let (input, answer, mark) = match (&case.input, &case.answer) {
            (Input::File(input), Answer::File(answer)) => (input, answer, ""),
            (Input::File(input), Answer::Missing(answer)) => (input, answer, "?"),
            other => panic!("{other:?}"),
        };
        let [input, answer] = [input, answer].map(|it| it.strip_prefix(fixture.path("")).unwrap());
        format!(
            "{}={}:{}{mark}",
            case.name,
            input.display(),
            answer.display()
        )
    };
    let lines: Vec<_> = found.problems[0].cases.iter().map(line).collect();
    lines.join(" ")
}

/// Makes the files that `wanted` names, and `more`, and requires that they are read so.
#[track_caller]
fn reads(wanted: &str, more: &str, pattern: Option<&str>) -> Fixture {
    let pairs = wanted
        .split(' ')
        .map(|case| case.split_once('=').unwrap().1);
    let named = pairs
        .flat_map(|pair| pair.split(':'))
        .filter(|it| !it.ends_with('?'));
    let fixture = Fixture::with(&format!("{} {more}", named.collect::<Vec<_>>().join(" ")));
    let pairs = pattern.map(|text| text.parse().unwrap());
    assert_eq!(
        files(
            &fixture,
            &ReadSettings {
                pairs,
                ..ReadSettings::default()
            }
        ),
        wanted
    );
    fixture
}

#[test]
fn two_paths_that_differ_only_in_an_input_word_against_an_answer_word_are_a_pair() {
    for wanted in [
        "sum.1=sum.in.1:sum.out.1 sum.2a=sum.in.2a:sum.out.2a",
        "1=I.1:O.1",
        "1=in1.txt:ans1.txt 10=in10.txt:ans10.txt",
        "x=x.inp:x.cor",
        "x=x.in:x.cor",
        "SUM=SUM.INP:sum.out",
        "A=A.inp:A.out a=a.inp:a.out",
        "sol_0=sol_input0.txt:sol_output0.txt",
        "input=input.txt:output.txt",
        "Input=Input.TXT:Expected_Output.txt",
        "a=a_input.txt:a_output.txt i=i_input.txt:i_output.txt",
        "sample1=sampleinput1.txt:sampleoutput1.txt",
        "big=bigIn.txt:bigOut.txt",
        "001=001.dat:001.ans",
        "1=in1.dat:out1.dat",
        "x.1=x.in1:x.ou1",
        "input1=input1.in:output1.out",
        "1.json=1.in.json:1.out.json",
        "x.big=x.in.big:x.out.big",
        "1=in/1.in:ans/1.ans",
        "1=in/1.inp:out/1.out",
        "A.1=input/A.1:output/A.1",
        "1=inputs/input1.txt:expected/expected1.txt",
        "sample/1=sample_in/1.txt:sample_out/1.txt test/1=test_in/1.txt:test_out/1.txt",
    ] {
        let fixture = reads(wanted, "sol.cpp notes.txt", None);
        assert_eq!(fixture.left_out_paths(), "", "{wanted}");
    }
}

#[test]
fn sources_documents_and_files_that_are_switched_off_are_no_pairs() {
    let others = "input.py output.py sign_in.rb sign_out.rb fade-in.css fade-out.css input.h \
                  output.h fade_in.ogg fade_out.ogg input.csv results.csv login.txt logout.txt input/mod.rs output/mod.rs input/package.json \
                  output/package.json input/README output/README";
    let fixture = reads(
        "1=1.in:1.out",
        &format!("{others} 2.in.disabled 2.out.disabled"),
        None,
    );
    fixture.write("x.i", "").write("x.o", b"\x7fELF....");
    assert_eq!(outline(&fixture.problem()), "top: 1");
}

#[test]
fn an_expected_output_is_preferred_to_an_output_and_a_tie_is_left_out() {
    reads("1=in1.txt:ans1.txt", "out1.txt", None);
    let fixture = reads("1=1.in:1.out", "x.inp x.cor x.expected", None);
    assert_eq!(fixture.left_out_paths(), "x.cor x.expected x.inp");
}

#[test]
fn a_file_that_is_named_like_a_pair_and_lacks_its_partner_is_not_passed_over() {
    reads("1=in1.txt:ans1.txt 2=in2.txt:ans2.txt?", "", None);
    Fixture::with("I.1 O.1 O.2").refuses("O.2: this expected output has no input");
}

#[test]
fn pairs_that_would_share_a_name_are_named_by_their_inputs() {
    reads(
        "1=1.in:1.out I.1=I.1:O.1 in1.txt=in1.txt:ans1.txt",
        "",
        None,
    );
}

#[test]
fn folders_of_one_test_each_are_one_problem() {
    for (files, wanted) in [
        (
            "SUM/Test01/SUM.INP SUM/Test01/SUM.OUT SUM/test2/sum.inp SUM/test2/sum.out",
            "SUM: Test01/SUM test2/sum",
        ),
        (
            "SUM/1/SUM.IN SUM/1/SUM.OUT SUM/2/SUM.IN SUM/2/SUM.OUT",
            "SUM: 1/SUM 2/SUM",
        ),
        ("x/Test1/SUM.IN x/Test2/SUM.IN", "x: Test1/SUM Test2/SUM"),
        (
            "x/1/input.txt x/1/output.txt x/big/input.txt x/big/output.txt",
            "x: 1 big",
        ),
        ("x/tests/a/in x/tests/a/out", "x: a"),
    ] {
        assert_eq!(Fixture::with(files).outline(&[""]), [wanted]);
    }
}

#[test]
fn what_the_first_release_read_keeps_its_names() {
    for (files, wanted) in [
        (
            "1000/sample.in 1001/sample.in",
            &["1000: sample", "1001: sample"][..],
        ),
        ("p1/a.in p2/a.in", &["p1: a", "p2: a"]),
        ("test1/1.in test2/1.in", &["test1: 1", "test2: 1"]),
        ("sum/data/sum.in", &["data: sum"]),
        ("a/1/a.in", &["1: a"]),
        ("t1/data.in t2/data.in", &["t1: data", "t2: data"]),
        ("1.in 1.out input.txt output.txt in2.txt", &["top: 1"]),
        ("tests/1.in in1.txt out1.txt out2.txt", &["top: 1"]),
        ("2.in 2.out 2/in 2/out", &["top: 2 2/in"]),
        ("input.txt output.txt a/1.in b/1.in", &["a: 1", "b: 1"]),
        ("x/in1.txt x/ans1.txt x/tests/1.in", &["x: 1"]),
        ("x/a/1.in y/a/in1.txt y/a/ans1.txt", &["a: 1", "y/a: 1"]),
        ("i.in a.in", &["top: a i"]),
    ] {
        assert_eq!(Fixture::with(files).outline(&[""]), wanted);
    }
    reads("1=1.in:1.out", "1.res 1.expected", None);
}

#[test]
fn a_pattern_takes_the_place_of_the_rule() {
    let fixture = reads(
        "1=q1.txt:r1.txt 2=q2.txt:r2.txt?",
        "3.in 3.out",
        Some("q{}.txt:r{}.txt"),
    );
    let pairs = "q{}.txt:r{}.txt".parse().ok();
    let found = fixture.find_with(
        &[""],
        &ReadSettings {
            pairs,
            ..ReadSettings::default()
        },
    );
    assert_eq!(found.left_out.len(), 2);
    reads("1=1:1.reply", "sol.cpp", Some("{}:{}.reply"));
    reads("a=a.txt:a.right.txt", "", Some("{}.txt:{}.right.txt"));
    reads(
        "7=case7/q7:case7/r",
        "case8/q9",
        Some("case{}/q{}:case{}/r"),
    );
    reads("x=q/x:r/x", "", Some("./q/{}:./r/{}"));
    reads("1=tests/q1:tests/r1", "", Some("q{}:r{}"));
    for unsound in [
        "{}.in",
        "a:b",
        "{}:{}",
        "../{}:{}.a",
        "/{}:{}.a",
        "{}.a:{}.b:{}.c",
    ] {
        assert!(unsound.parse::<PairPattern>().is_err(), "{unsound}");
    }
}
