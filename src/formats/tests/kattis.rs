//! ICPC packages.

use std::time::Duration;

use super::{Fixture, declared, outline};
use crate::problem::units::MIB;
use crate::problem::{CheckerScore, Comparer, MustFit, Problem, Program};

fn package(yaml: &str, files: &str) -> Fixture {
    let fixture = Fixture::with(&format!("data/sample/1.in data/sample/1.ans {files}"));
    fixture.write("problem.yaml", yaml);
    fixture
}

const SECRET: &str = "data/secret/2.in data/secret/2.ans data/secret/10.in data/secret/10.ans";
const GROUPS: &str = "data/secret/a/1.in data/secret/a/1.ans data/secret/b/1.in data/secret/b/1.ans \
                      data/secret/b/2.in data/secret/b/2.ans";
const NEW: &str = "problem_format_version: 2025-09\n";

/// The solutions that bound the time limit, each with the indices of its cases.
fn timed(problem: &Problem) -> Vec<String> {
    let line = |timed: &MustFit| {
        let cases: Vec<_> = timed.cases.iter().map(|case| case.to_string()).collect();
        format!(
            "{}: {}",
            problem.solutions[timed.solution].name,
            cases.join(" ")
        )
    };
    let derived = problem.derived_time.as_ref().unwrap();
    derived.solutions.iter().map(line).collect()
}

#[test]
fn a_legacy_package_gives_its_limits_flags_and_submissions() {
    let yaml = "name: Sum\nvalidator_flags: float_tolerance 1e-6\nlimits:\n  memory: 64\n  time_multiplier: 3";
    let fixture = package(yaml, SECRET);
    let flags = "output_validator_flags: case_sensitive";
    fixture.write("data/secret/testdata.yaml", flags);
    let annotated = "/* @EXPECTED_RESULTS@: CORRECT, COMPILER-ERROR */";
    for (name, text) in [
        ("accepted/a.py", ""),
        ("accepted/old.py", "#!/usr/bin/env python2\n"),
        ("accepted/b.ml", ""),
        ("mixed/c.c", annotated),
        ("mixed/silent.c", ""),
        ("wrong_answer/d/main.cc", ""),
    ] {
        fixture.write(&format!("submissions/{name}"), text);
    }
    let problem = fixture.problem();
    assert_eq!(outline(&problem), "top: sample/1 secret/10 secret/2");
    assert_eq!(problem.limits.memory, 64 * MIB);
    let labels = [
        "accepted/a.py=plain",
        "mixed/c.c=AC or CE",
        "mixed/silent.c=anything, since nothing is declared",
        "wrong_answer/d=WA",
    ];
    assert_eq!(declared(&problem), labels);
    let left_out = fixture.left_out().join("\n");
    for word in ["OCaml", "Python 2"] {
        assert!(left_out.contains(word));
    }
    assert_eq!(timed(&problem), ["accepted/a.py: 0 1 2"]);
    assert_eq!(problem.derived_time.unwrap().multiplier, 3.0);
    let flags = |case: usize| match problem.cases[case].rules.comparer {
        Some(Comparer::Kattis(flags)) => (flags.case_sensitive, flags.relative_tolerance),
        other => panic!("{other:?}"),
    };
    assert_eq!(flags(0), (false, Some(1e-6)));
    assert_eq!(flags(1), (true, Some(1e-6)));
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
    let files = format!("{GROUPS} output_validator/v.py submissions/rejected/a.c");
    let fixture = package(&yaml, &files);
    let args = "output_validator_args: [x, 1.0]";
    fixture.write("data/secret/test_group.yaml", args);
    fixture.write("data/secret/a/test_group.yaml", "max_score: 30");
    let rules = "max_score: {{rest}}\nscore_aggregation: sum\nrequire_pass: secret/a";
    fixture.write("data/secret/b/test_group.yaml", rules);
    fixture.write("data/secret/b/2.yaml", "args: [--fast]");
    let claims = "rejected/*:\n  score: 30\n  secret/a: {permitted: [AC]}";
    fixture.write("submissions/submissions.yaml", claims);
    let problem = fixture.problem();

    assert!(!problem.task.checkers().is_empty());
    assert_eq!(problem.scheme.max_score(), Some(100.0));
    assert_eq!(problem.scheme.groups[3].requires, [2]);
    let rules = |case: usize| &problem.cases[case].rules;
    assert_eq!(rules(1).checker_score, CheckerScore::Forbidden);
    assert_eq!(rules(3).worth, Some(35.0));
    assert_eq!(rules(3).args, ["--fast"]);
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
        let files = format!("{SECRET} data/secret/1.in data/secret/1.ans ../outside");
        let fixture = package("", &files);
        fixture.link(link, fixture.path("../outside"));
        fixture.refuses("leads out of the package");
    }
}

#[test]
fn what_would_change_verdicts_is_refused_by_name() {
    let group = "data/secret/testdata.yaml";
    for (yaml, words) in [
        (
            "type: submit-answer",
            "problem.yaml:1: the type `submit-answer` is not supported",
        ),
        (
            "\nvalidator_flag: x",
            "problem.yaml:2: unknown key `validator_flag`",
        ),
        ("validator_flags: loose", "no flag `loose`"),
        (
            "limits:\n  memory: lots",
            "problem.yaml:2: `memory` must be a number",
        ),
        ("problem_format_version: 2031-01", "must be one of"),
        ("validation: custom", "the output validator is missing"),
    ] {
        package(yaml, SECRET).refuses(words);
    }
    let with = |yaml, file, text| {
        let fixture = package(yaml, SECRET);
        fixture.write(file, text);
        fixture
    };
    with("validation: custom", "output_validators/v.ml", "").refuses("is in OCaml");
    with(NEW, "static_validator/v.py", "").refuses("static validation");
    with("", group, "grading: custom").refuses("exactly one program");
    with("type: scoring", group, "range: 5").refuses("the lowest and the highest");
    with("", "domjudge-problem.ini", "special_compare = x")
        .refuses("domjudge-problem.ini:1: `special_compare` names `x`");
    with("", "data/secret/3.ans", "").refuses("this answer has no input");
    with("", "data/secret/3.IN", "").refuses("in lower case");
    package("", "generators/gen.py").refuses("no cases in secret/");
    package("", "data/secret/notes.txt").refuses("no cases in secret/");
    for files in ["", "data/secret/.gitkeep"] {
        assert_eq!(
            package("", files).problem().warnings[0],
            "it has only samples"
        );
    }
}

#[test]
fn groups_that_give_points_and_forgive_failures_make_a_scoring_problem() {
    let fixture = Fixture::with("data/secret/a/1.in data/secret/a/1.ans");
    let settings = "range: 0 1\ngrader_flags: accept_if_any_accepted";
    fixture.write("data/secret/testdata.yaml", settings);
    assert!(fixture.problem().scheme.is_scored());
    fixture.write("problem.yaml", "type: pass-fail");
    fixture.refuses("testdata.yaml:1: `range` is only for scoring problems");
    fixture.write("data/secret/testdata.yaml", "range: 0 1");
    assert!(!fixture.problem().scheme.is_scored());
}

#[test]
fn each_rule_bounds_the_time_limit_on_its_own_cases() {
    let names = "accepted/a.py rejected/lower.py rejected/out.py slow/upper.py \
                 time_limit_exceeded/easy.py wrong_answer/w.py run_time_error/r.py";
    let fixture = package(NEW, GROUPS);
    for name in names.split_whitespace() {
        fixture.write(&format!("submissions/{name}"), "");
    }
    let rules = "\
accepted/a.py: {use_for_time_limit: false}
rejected/lower.py: {secret/b: {use_for_time_limit: lower}}
rejected/out.py:
  sample: {permitted: [AC]}
  secret/a: {permitted: [AC], use_for_time_limit: false}
slow: {use_for_time_limit: upper}
time_limit_exceeded/easy.py:
  secret/a: {permitted: [AC]}
  secret/b: {permitted: [AC, TLE], required: [TLE]}
wrong_answer: {use_for_time_limit: false}
";
    let problem = fixture
        .write("submissions/submissions.yaml", rules)
        .problem();
    let expected = [
        // Its folder's rule is not switched off.
        "accepted/a.py: 0 1 2 3",
        "rejected/lower.py: 2 3",
        "rejected/out.py: 0",
        "run_time_error/r.py: 0 1 2 3",
        "time_limit_exceeded/easy.py: 1",
    ];
    assert_eq!(timed(&problem), expected);
    let labels = declared(&problem);
    assert_eq!(
        labels[1],
        "rejected/lower.py=any failure; no TLE in secret/b"
    );
    assert_eq!(labels[4], "slow/upper.py=TLE");
    fixture.write(
        "submissions/submissions.yaml",
        "slow: {use_for_time_limit: both}",
    );
    fixture.refuses("submissions.yaml:1: `use_for_time_limit` must be one of");
}

#[test]
fn spaces_around_the_alternatives_of_a_glob_do_not_count() {
    let fixture = package(
        NEW,
        &format!("{SECRET} submissions/other/a.py submissions/other/b.py"),
    );
    let rules = "other/{a.py, b.py}:\n  secret/{ 2 }: {permitted: [AC]}";
    let problem = fixture
        .write("submissions/submissions.yaml", rules)
        .problem();
    assert_eq!(timed(&problem), ["other/a.py: 2", "other/b.py: 2"]);
}

#[test]
fn the_model_solution_writes_the_answers_and_else_the_first_in_c() {
    let files = "submissions/accepted/a.py submissions/accepted/b.c submissions/accepted/c.cc";
    let fixture = package(NEW, &format!("{SECRET} {files}"));
    let reference = || match fixture.problem().reference {
        Some(Program::Source(source)) => source.path,
        other => panic!("{other:?}"),
    };
    assert!(reference().ends_with("b.c"));
    fixture.write(
        "submissions/submissions.yaml",
        "accepted/a.py: {model_solution: true}",
    );
    assert!(reference().ends_with("a.py"));
}

#[test]
fn arguments_are_spelt_as_in_the_file() {
    let fixture = package(NEW, SECRET);
    let settings = "# é\nargs: [&a 1.50, 1e9, 0x10, True, *a]\noutput_validator_args:\n- float_tolerance\n- 1e-6 # near\n";
    let problem = fixture.write("data/sample/1.yaml", settings).problem();
    assert_eq!(
        problem.cases[0].rules.args,
        ["1.50", "1e9", "0x10", "True", "1.50"]
    );
}
