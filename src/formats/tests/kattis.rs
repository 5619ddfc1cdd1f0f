//! ICPC packages.

use std::time::Duration;

use super::{Fixture, declared, outline};
use crate::problem::units::MIB;
use crate::problem::{CheckerScore, Comparer};

fn package(yaml: &str, files: &str) -> Fixture {
    let fixture = Fixture::with(&format!("data/sample/1.in data/sample/1.ans {files}"));
    fixture.write("problem.yaml", yaml);
    fixture
}

const SECRET: &str = "data/secret/2.in data/secret/2.ans data/secret/10.in data/secret/10.ans";
const GROUPS: &str = "data/secret/a/1.in data/secret/a/1.ans data/secret/b/1.in data/secret/b/1.ans \
                      data/secret/b/2.in data/secret/b/2.ans";
const NEW: &str = "problem_format_version: 2025-09\n";

#[test]
fn a_legacy_package_gives_its_limits_flags_and_submissions() {
    let yaml = "name: Sum\nvalidator_flags: float_tolerance 1e-6\nlimits:\n  memory: 64\n  time_multiplier: 3";
    let fixture = package(yaml, SECRET);
    fixture.write(
        "data/secret/testdata.yaml",
        "output_validator_flags: case_sensitive",
    );
    for (name, text) in [
        ("accepted/a.py", ""),
        ("accepted/old.py", "#!/usr/bin/env python2\n"),
        ("accepted/b.hs", ""),
        (
            "mixed/c.c",
            "/* @EXPECTED_RESULTS@: CORRECT, COMPILER-ERROR */",
        ),
        ("mixed/silent.c", ""),
        ("wrong_answer/d/main.cc", ""),
    ] {
        fixture.write(&format!("submissions/{name}"), text);
    }
    let problem = fixture.problem();
    assert_eq!(outline(&problem), "top: sample/1 secret/10 secret/2");
    assert_eq!(problem.limits.memory, 64 * MIB);
    assert_eq!(
        declared(&problem),
        [
            "accepted/a.py=plain",
            "mixed/c.c=AC or CE",
            "wrong_answer/d=WA"
        ]
    );
    let warnings = problem.warnings.join("\n");
    assert!(
        ["Haskell", "Python 2", "silent.c"]
            .iter()
            .all(|word| warnings.contains(word))
    );
    let derived = problem.derived_time.unwrap();
    assert_eq!((derived.solutions, derived.multiplier), (vec![0], 3.0));
    let flags = |case: usize| match problem.cases[case].rules.comparer {
        Some(Comparer::Kattis(flags)) => (flags.case_sensitive, flags.relative_tolerance),
        other => panic!("{other:?}"),
    };
    assert_eq!(
        [flags(0), flags(1)],
        [(false, Some(1e-6)), (true, Some(1e-6))]
    );
}

#[test]
fn a_time_limit_beside_the_yaml_file_is_used() {
    for (file, text) in [
        (".timelimit", "2.5\n"),
        ("domjudge-problem.ini", "timelimit = '2.5'\r\n"),
    ] {
        let problem = package("", SECRET).write(file, text).problem();
        assert_eq!(problem.limits.time, Duration::from_millis(2500));
        assert!(problem.derived_time.is_none());
    }
}

#[test]
fn a_new_package_gives_its_groups_and_the_worth_of_each_case() {
    let yaml = format!("{NEW}type: scoring\nconstants:\n  rest: 70");
    let fixture = package(
        &yaml,
        &format!("{GROUPS} output_validator/v.py submissions/rejected/a.c"),
    );
    fixture.write(
        "data/secret/test_group.yaml",
        "output_validator_args: [x, 1.0]",
    );
    fixture.write("data/secret/a/test_group.yaml", "max_score: 30");
    let rules = "max_score: {{rest}}\nscore_aggregation: sum\nrequire_pass: secret/a";
    fixture.write("data/secret/b/test_group.yaml", rules);
    fixture.write("data/secret/b/2.yaml", "args: [--fast]");
    let claims = "rejected/*:\n  score: 30\n  secret/a: {permitted: [AC]}";
    let problem = fixture
        .write("submissions/submissions.yaml", claims)
        .problem();

    assert!(!problem.task.checkers().is_empty());
    assert_eq!(problem.scheme.max_score(), Some(100.0));
    assert_eq!(problem.scheme.groups[3].requires, [2]);
    let rules = |case: usize| &problem.cases[case].rules;
    assert_eq!(rules(1).checker_score, CheckerScore::Forbidden);
    assert_eq!(
        (rules(3).worth, &rules(3).args[..]),
        (Some(35.0), &["--fast".to_owned()][..])
    );
    assert_eq!(rules(3).checker_args, ["x", "1.0"]);
    let label = "rejected/a.c=any failure; score 30; only AC in secret/a";
    assert_eq!(declared(&problem), [label]);
}

#[test]
fn a_link_may_share_a_case_but_not_leave_the_package() {
    let fixture = package("", "data/secret/1.ans ../outside");
    fixture.link("data/secret/1.in", "../sample/1.in");
    assert_eq!(fixture.problem().cases.len(), 2);
    for link in [
        "data/secret/1.yaml",
        "submissions/accepted/a.c",
        "include/c/a.h",
        ".timelimit",
    ] {
        let fixture = package(
            "",
            &format!("{SECRET} data/secret/1.in data/secret/1.ans ../outside"),
        );
        fixture.link(link, fixture.path("../outside"));
        fixture.refuses("leads out of the package");
    }
}

#[test]
fn what_would_change_verdicts_is_refused_by_name() {
    let group = "data/secret/testdata.yaml";
    for (yaml, file, text, words) in [
        (
            "type: submit-answer",
            "x",
            "",
            "problem.yaml:1: the type `submit-answer` is not supported",
        ),
        (
            "\nvalidator_flag: x",
            "x",
            "",
            "problem.yaml:2: unknown key `validator_flag`",
        ),
        ("validator_flags: loose", "x", "", "no flag `loose`"),
        (
            "limits:\n  memory: lots",
            "x",
            "",
            "problem.yaml:2: `memory` must be a number",
        ),
        ("problem_format_version: 2031-01", "x", "", "must be one of"),
        (
            "validation: custom",
            "x",
            "",
            "the output validator is missing",
        ),
        (
            "validation: custom",
            "output_validators/v.hs",
            "",
            "is in Haskell",
        ),
        (NEW, "static_validator/v.py", "", "static validation"),
        ("", group, "grading: custom", "exactly one program"),
        (
            "type: scoring",
            group,
            "range: 5",
            "the lowest and the highest",
        ),
        (
            "",
            "domjudge-problem.ini",
            "special_compare = x",
            "`special_compare` is not supported",
        ),
        ("", "data/secret/3.ans", "", "this answer has no input"),
        ("", "data/secret/3.IN", "", "in lower case"),
    ] {
        package(yaml, SECRET).write(file, text).refuses(words);
    }
    package("", "generators/gen.py").refuses("no cases in secret/");
    assert_eq!(package("", "").problem().warnings[0], "it has only samples");
}
