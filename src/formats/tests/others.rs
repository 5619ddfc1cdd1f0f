//! The packages of the judges other than the ICPC's.

use std::time::Duration;

use super::archives::zip;
use super::{Fixture, declared, outline};
use crate::problem::units::KIB;
use crate::problem::{Answer, Input, TaskType};

const POLYGON: &str = r#"<problem>
<judging input-file="" output-file="out.txt"><testset name="tests">
  <time-limit>1500</time-limit><memory-limit>1048576</memory-limit><test-count>4</test-count>
  <input-path-pattern>tests/%02d</input-path-pattern>
  <answer-path-pattern>tests/%02d.a</answer-path-pattern>
  <tests>
    <test method="manual" group="a" points="40"/>
    <test cmd="gen &quot;x y&quot; 1" group="a" points="0"/>
    <test cmd="gen many" group="b" points="25"/>
    <test cmd="gen many" group="b" points="35"/>
  </tests>
  <groups>
    <group name="a" points-policy="complete-group"/>
    <group name="b" points-policy="each-test"><dependencies><dependency group="a"/></dependencies></group>
  </groups>
</testset></judging>
<files><executables><executable><source path="files/gen.cpp" type="cpp.g++17"/></executable></executables></files>
<assets>
  <checker type="testlib"><source path="files/check.cpp" type="cpp.g++17"/></checker>
  <solutions>
    <solution tag="main"><source path="ok.cpp" type="cpp.g++17"/></solution>
    <solution tag="time-limit-exceeded-or-accepted"><source path="slow.py" type="python.3"/></solution>
    <solution tag="accepted"><source path="slow.py" type="python.2"/></solution>
    <solution tag="do-not-run"><source path="gone.cpp" type="cpp.g++17"/></solution>
  </solutions>
</assets></problem>"#;

fn polygon(from: &str, to: &str) -> Fixture {
    let fixture = Fixture::with("tests/01 files/gen.cpp files/check.cpp ok.cpp slow.py");
    fixture.write("problem.xml", POLYGON.replacen(from, to, 1));
    fixture
}

#[test]
fn a_standard_polygon_package_generates_what_it_lacks() {
    let problem = polygon("", "").problem();
    assert_eq!(outline(&problem), "top: 01 02 03 04");
    assert!(
        matches!(&problem.task, TaskType::Batch(task) if task.output_file.as_deref() == Some("out.txt"))
    );
    assert_eq!(declared(&problem), ["ok.cpp=AC or PA", "slow.py=TLE or AC"]);
    assert_eq!(problem.left_out[0].1, "`python.2` is not supported");
    let recipe = |case: usize| match &problem.cases[case].input {
        Input::Generated(recipe) => (recipe.args.join("|"), recipe.files.join("|")),
        other => panic!("{other:?}"),
    };
    assert_eq!(recipe(1), ("x y|1".to_owned(), String::new()));
    assert_eq!(recipe(3), ("many".to_owned(), "4|04|004".to_owned()));
    assert!(matches!(problem.cases[0].answer, Answer::Generated { .. }));
    assert_eq!(problem.scheme.max_score(), Some(100.0));
    assert_eq!(problem.scheme.groups[1].requires, [0]);
}

#[test]
fn a_polygon_package_that_cannot_be_judged_says_why() {
    let refuses = |from, to, words| {
        let faults = polygon(from, to).find(&[""]).faults;
        assert!(faults[0].to_string().contains(words), "{}", faults[0]);
    };
    let twice = "<judging run-count=\"2\" ";
    refuses("<judging ", twice, "problem.xml:2: a `run-count` above 1");
    refuses("files/check.cpp", "../check.cpp", "outside the package");
    refuses("tests/%02d<", "/%02d<", "outside the package");
    let delphi = "check.cpp\" type=\"pas.dpr";
    refuses("check.cpp\" type=\"cpp.g++17", delphi, "`pas.dpr`");
    refuses(">4<", ">5<", "declares 5 tests, but lists 4");
    let no_number = "problem.xml:3: <time-limit> must hold a number";
    refuses(">1500<", ">soon<", no_number);
    let own_group = "<dependency group=\"b\"";
    refuses("<dependency group=\"a\"", own_group, "depends on itself");
    refuses("tag=\"main\"", "tag=\"accepted\"", "no main solution");
    let unknown = "the generator `other` is not in the package";
    refuses("gen &quot;", "other &quot;", unknown);
}

const SINOL: &str = "
sinol_task_id: abc
time_limit: 1000
memory_limit: 16000
time_limits: {2: 3000, 2b: 4000}
override_limits: {py: {time_limit: 9000}}
sinol_expected_scores:
  abc1.py: {points: 33, expected: {1: {points: 33, status: OK}, 2: WA}}
";

fn sinol(more: &str) -> Fixture {
    let fixture = Fixture::with(
        "prog/abc.cpp prog/abc1.py prog/abcb2.cpp prog/abcingen.cpp in/abc0.in out/abc0.out \
         .generated/abc0.in .generated/abc1ocen.in .generated/abc1a.in .generated/abc2a.in \
         .generated/abc2b.in .generated/abc10a.in",
    );
    fixture.write("config.yml", format!("{SINOL}{more}"));
    fixture
}

#[test]
fn a_sinolpack_joins_shipped_and_generated_tests() {
    let problem = sinol("").problem();
    let cases = "top: abc0 abc1ocen abc1a abc2a abc2b abc10a";
    assert_eq!(outline(&problem), cases);
    assert!(matches!(problem.cases[0].input, Input::File(_)));
    assert!(matches!(problem.cases[1].answer, Answer::Generated { .. }));
    assert_eq!(problem.limits.memory, 16000 * KIB);
    let times = problem.cases.iter().filter_map(|it| it.rules.limits.time);
    let seconds: Vec<_> = times.map(|time| time.as_secs()).collect();
    assert_eq!(seconds, [1, 1, 1, 3, 4, 1]);
    let (language, limits) = &problem.cases[4].rules.language_limits[0];
    assert_eq!(language, "python");
    assert_eq!(limits.time, Some(Duration::from_secs(9)));
    let groups = &problem.scheme.groups;
    let points: Vec<_> = groups.iter().filter_map(|group| group.points).collect();
    assert_eq!(points, [0.0, 33.0, 33.0, 34.0]);
    let labels = ["abc.cpp=plain", "abc1.py=score 33", "abcb2.cpp=any failure"];
    assert_eq!(declared(&problem), labels);
}

#[test]
fn an_older_sinolpack_has_the_limits_of_its_statement_or_of_sio2() {
    let fixture = Fixture::with("prog/b2b.cpp in/b2b1a.in");
    let problem = fixture.problem();
    assert_eq!(problem.scheme.groups[0].name, "1");
    let limits = (problem.limits.time.as_secs(), problem.limits.memory / KIB);
    assert_eq!(limits, (10, 66_000));
    fixture.write("doc/b2bzad.tex", "% \\RAM{32}\n\\RAM{128} % MB\n");
    assert_eq!(fixture.problem().limits.memory / KIB, 132_000);
    fixture.write("config.yml", "memory_limit: 9000\n");
    assert_eq!(fixture.problem().limits.memory / KIB, 9000);
    let fixture = Fixture::with("prog/abc.cpp in/abc1.in");
    fixture
        .write("doc/abczad.tex", "\n\\RAM{0}")
        .refuses("abczad.tex:2");
}

#[test]
fn a_sinolpack_that_cannot_be_judged_says_why() {
    sinol("num_processes: 2").refuses("config.yml:9: `num_processes` needs an interactor");
    sinol("scores: {1: 50, 2: 50}").refuses("`scores` lacks group 10");
    sinol("scores: {1: 5, 2: 5, 3: 5, 10: 5}").refuses("group 3 has no tests");
    let misnamed = "must be `abc` and its group";
    sinol("").write("in/xyz1.in", "").refuses(misnamed);
    sinol("").write("out/abc7.out", "").refuses("has no input");
}

fn library_checker(digest: &str) -> Fixture {
    let fixture = Fixture::with("checker.cpp gen/big.cpp sol/correct.cpp sol/naive.cpp");
    let info = "timelimit = 5\n\
                tests = [{ name = 'example.in', number = 1 }, { name = 'big.cpp', number = 1 }]\n\
                solutions = [{ name = 'naive.cpp', allow_tle = true }]";
    let hashes = format!(
        r#"{{"example_00.in": "{digest}", "example_00.out": "1", "big_00.in": "2", "big_00.out": "3"}}"#
    );
    fixture.write("info.toml", info).write("hash.json", hashes);
    fixture.write("gen/example_00.in", "");
    fixture
}

#[test]
fn library_checker_tests_are_held_to_their_digests() {
    const OF_NOTHING: &str = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855";
    let problem = library_checker(OF_NOTHING).problem();
    assert_eq!(outline(&problem), "top: example_00 big_00");
    let labels = ["correct.cpp=plain", "naive.cpp=AC or TLE"];
    assert_eq!(declared(&problem), labels);
    let big = &problem.cases[1];
    assert_eq!(big.recipe().unwrap().digest.as_deref(), Some("2"));
    assert!(matches!(&big.answer, Answer::Generated { digest } if digest.as_deref() == Some("3")));
    library_checker("0").refuses("gen/example_00.in: its SHA-256 is not the one in hash.json");
}

#[test]
fn a_setting_of_the_wrong_shape_is_not_taken_for_an_absent_one() {
    for (line, words) in [
        ("type: [interactive]", "`type` must be a single value"),
        (
            "checker_type: [strict]",
            "`checker_type` must be a single value",
        ),
        ("multi_pass: two", "`multi_pass` must be a whole number"),
        (
            "cases: [{input: [1.in], output: 1.out}]",
            "`input` must be a single value",
        ),
    ] {
        let hydro = Fixture::with("testdata/1.in testdata/1.out");
        hydro
            .write("testdata/config.yaml", format!("time: 1s\n{line}"))
            .refuses(words);
    }
    let dmoj = Fixture::with("1.in i.py");
    let settings = "interactive: {files: i.py, type: [testlib]}\ntest_cases: [{in: 1.in}]";
    dmoj.write("init.yml", settings)
        .refuses("`type` must be a single value");
}

#[test]
fn only_a_program_of_dmojs_may_judge_an_input_that_has_no_answer() {
    let fixture = Fixture::with("c.py");
    zip(
        &fixture,
        "t.zip",
        &[("1.in", ""), ("1.out", ""), ("2.in", "")],
    );
    let with = |checker| fixture.write("init.yml", format!("archive: t.zip\nchecker: {checker}"));
    for stock in ["floats", "{name: floats}"] {
        with(stock).refuses("`2.in` has no partner in it");
    }
    let problem = with("{name: bridged, args: {files: c.py}}").problem();
    assert!(matches!(problem.cases[1].answer, Answer::Unused));
}

#[test]
fn a_cms_task_cannot_repeat_a_test_without_end() {
    let fixture = Fixture::with("x.txt gen/generator.py");
    // The copy takes the count past the cap before any test is generated.
    let tests = "samples = {num = 100000, pattern = 'x.txt'}\n[subtask.a]\nscore = 1\n\
                 copy = ['x.txt']\nrepeat = 2\ntestcases = ['1']\n";
    fixture
        .write("task.toml", "time_limit = 1")
        .write("gen/gen.toml", tests);
    fixture.refuses("there are over 100000 tests");
}
