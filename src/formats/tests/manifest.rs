//! `problem.toml`.

use std::time::Duration;

use super::{Fixture, declared, outline};
use crate::formats::problem_schema;
use crate::problem::{Answer, BuiltinRole, PointScale, Program, Rule};

const FILES: &str = "tests/small/1.in tests/small/1.out tests/big/1.in tests/big/1.ans \
                     tests/big/2.out tests/big/2.in check.cpp slow.py";

const EVERY_KEY: &str = r#"
title = "Sum"
solver = "courier"
reference = "../top/slow.py"
checker = { program = "check.cpp", points = "percent" }
validator = "builtin:courier"
binary = true
input_file = "sum.in"
limits = { time = "1.5 s", memory = "256MB", output = "1m", checker_time = "3s" }
stress = { generator = "slow.py" }
groups = [
    { name = "small", points = 30, depends = [] },
    { name = 2, cases = ["big/*"], points = 70, depends = "small", scoring = "sum" },
]
solutions = [
    { path = "slow.py", expect = ["TLE", "WA"], score = [30, 65.5] },
    { path = "check.cpp", expect = "AC" },
]
generated = [{ name = "big/2", generator = "builtin:courier", args = ["max", 7] }]

[[verify.solutions]]
path = "./slow.py"
score = 30
"#;

#[test]
fn every_key_reaches_the_model_however_the_file_was_saved() {
    let windows = format!("\u{feff}{}", EVERY_KEY.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for text in [EVERY_KEY.as_bytes(), windows.as_bytes(), &utf16] {
        let fixture = Fixture::with(FILES);
        let problem = fixture.write("problem.toml", text).problem();
        assert_eq!(outline(&problem), "top: big/1 big/2 small/1");
        assert_eq!(problem.limits.time, Duration::from_millis(1500));
        let solver = Program::Builtin(BuiltinRole::Solver, crate::Solver::Courier);
        assert_eq!(problem.solver, Some(solver));
        let reference = Program::at(fixture.path("slow.py"));
        assert_eq!(problem.reference, Some(reference));
        assert_eq!(problem.task.checkers()[0].points, PointScale::Percent);
        let labels = ["slow.py=TLE or WA, score 30 to 65.5", "check.cpp=plain"];
        assert_eq!(declared(&problem), labels);
        assert_eq!(problem.verify_solutions[0].expectation.label, "score 30");
        assert_eq!(problem.stress.unwrap().args, ["{seed}", "{size}"]);

        let big = &problem.scheme.groups[1];
        assert_eq!((&big.rule, &big.requires[..]), (&Rule::Sum, &[0][..]));
        let worths = problem.cases.iter().filter_map(|case| case.rules.worth);
        assert_eq!(worths.collect::<Vec<_>>(), [35.0, 35.0, 30.0]);
        let generated = &problem.cases[1];
        assert_eq!(generated.recipe().unwrap().args, ["max", "7"]);
        assert!(matches!(generated.answer, Answer::File(_)));
    }
}

#[test]
fn a_mistake_is_shown_with_its_line_and_its_remedy() {
    for (line, words) in [
        ("chekcer = 'lines'", "did you mean `checker`?"),
        (
            "checker = { program = 'check.cpp', protocl = 'cms' }",
            "did you mean `protocol`?",
        ),
        ("checker = 'token'", "is not a comparer"),
        ("checker = 'float:x'", "the tolerance"),
        ("checker = 'gone.cpp'", "cannot find the program `gone.cpp`"),
        ("solver = 'curier'", "courier"),
        ("limits.time = 2", "did you mean `2s`?"),
        ("passes = 2", "nothing here can ask for another pass"),
        ("input_file = '../x'", "with no folder"),
        (
            "interactor = { program = 'slow.py', protocol = 'cms' }",
            "is a manager, and no interactor",
        ),
        (
            "groups = [{ name = 'a', cases = 'smal/*' }]",
            "`smal/*` matches no case",
        ),
        ("groups = [{ name = 'big', points = -1 }]", "points must be"),
        (
            "groups = [{ name = 'big', points = nan }]",
            "points must be",
        ),
        (
            "groups = [{ name = 'big' }, { name = 'big' }]",
            "two groups",
        ),
        (
            "groups = [{ name = 'big', depends = 'bgi' }]",
            "there is no group `bgi`",
        ),
        ("groups = [{ name = 'big', depends = 'big' }]", "cycle"),
        (
            "solutions = [{ path = 'slow.py', expect = 'TL' }]",
            "did you mean `TLE`?",
        ),
        (
            "solutions = [{ path = 'slow.py', score = [2, 1] }]",
            "the lowest and the highest",
        ),
        (
            "generated = [{ name = '../x', generator = 'slow.py' }]",
            "cannot name a case",
        ),
        (
            "generated = [{ name = 'x', generator = 'slow.py', digest = 'ab' }]",
            "sha256:",
        ),
    ] {
        let fixture = Fixture::with(FILES);
        fixture.write("problem.toml", format!("title = 'x'\n{line}\n"));
        fixture.refuses("problem.toml:2: ");
        fixture.refuses(words);
    }
}

#[test]
fn an_interactive_case_needs_no_answer() {
    let fixture = Fixture::with("tests/1.in talk.py");
    fixture.write("problem.toml", "interactor = 'talk.py'");
    let problem = fixture.problem();
    assert!(matches!(problem.cases[0].answer, Answer::Unused));
}

#[test]
fn cases_may_lie_beside_the_file_when_there_is_no_tests_folder() {
    let fixture = Fixture::with("1.in 1.out");
    fixture.write("problem.toml", "");
    assert_eq!(outline(&fixture.problem()), "top: 1");
    let problem = fixture.write("tests/2.in", "").problem();
    assert_eq!(outline(&problem), "top: 2");
    assert_eq!(fixture.left_out_paths(), "1.in 1.out");
}

#[test]
fn a_generated_case_does_not_hide_the_cases_beside_the_file() {
    let fixture = Fixture::with("data/1.in data/1.out seeds/2.in gen.sh");
    fixture.write(
        "problem.toml",
        "[[generated]]\nname = 'g'\ngenerator = 'gen.sh'",
    );
    assert_eq!(outline(&fixture.problem()), "top: data/1 g");
    fixture.write("tests/g.in", "").write("tests/g.out", "");
    assert_eq!(outline(&fixture.problem()), "top: data/1 g");
    assert_eq!(fixture.left_out_paths(), "seeds/2.in");
}

#[test]
fn the_schema_describes_every_key_and_the_manual_names_it() {
    let schema = problem_schema().to_value();
    let manual = include_str!("../../../docs/problem-toml.md");
    let definitions = schema["$defs"].as_object().unwrap();
    let tables = definitions.values().chain([&schema]);
    let properties = tables.filter_map(|table| table["properties"].as_object());
    let keys: Vec<_> = properties.flatten().collect();
    assert!(keys.len() > 30);
    for (key, property) in keys {
        assert!(property["description"].is_string(), "{key}");
        assert!(manual.contains(key.as_str()), "{key}");
    }
}
