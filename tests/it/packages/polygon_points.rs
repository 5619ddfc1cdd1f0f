//! What a checker's points come to in a Polygon package.

use super::assert_runs;
use crate::common::{Outcome, Project};
use crate::packages::round_trip::RoundTrip;

const PERCENT: &str = r#"treat-points-from-checker-as-percent="true""#;
/// Gives the points that the output names, or accepts an `ok`.
const CHECKER: &str = "read -r said < \"$2\"\n[ \"$said\" = ok ] && exit 0\n\
                       echo \"points $said\" >&2\nexit 7\n";

/// Each of `tests` is its group, its points and its input. Each of `groups` is its name, its
/// policy and the group that it depends on. The solution `echo.sh` gets the points in the input.
fn package(mode: &str, tests: &[(&str, u32, &str)], groups: &[(&str, &str, &str)]) -> Project {
    let project = Project::new();
    let (mut listed, mut declared) = (String::new(), String::new());
    for (index, (group, points, input)) in tests.iter().enumerate() {
        listed += &format!(r#"<test group="{group}" points="{points}"/>"#);
        project.file(&format!("p/tests/{}", index + 1), format!("{input}\n"));
        project.file(&format!("p/tests/{}.a", index + 1), "");
    }
    for (name, policy, needs) in groups {
        declared += &format!(r#"<group name="{name}" points-policy="{policy}"><dependencies>"#);
        if !needs.is_empty() {
            declared += &format!(r#"<dependency group="{needs}"/>"#);
        }
        declared += "</dependencies></group>";
    }
    let xml = format!(
        r#"<problem><judging {mode}><testset name="tests">
        <time-limit>5000</time-limit><memory-limit>268435456</memory-limit>
        <input-path-pattern>tests/%d</input-path-pattern>
        <answer-path-pattern>tests/%d.a</answer-path-pattern>
        <tests>{listed}</tests><groups>{declared}</groups></testset></judging>
        <assets><checker><source path="check.sh"/></checker>
        <solutions><solution tag="main"><source path="echo.sh"/></solution></solutions>
        </assets></problem>"#
    );
    project
        .file("p/problem.xml", xml)
        .file("p/check.sh", CHECKER)
        .file("p/echo.sh", "grep -v crash\n");
    project
}

fn group_scores(outcome: &Outcome) -> Vec<f64> {
    let json = outcome.json();
    let groups = json["runs"][0]["groups"].as_array().unwrap().iter();
    groups.map(|it| it["score"].as_f64().unwrap()).collect()
}

/// The scores are those that the authors of rbx measured on Polygon.
#[test]
fn in_percent_mode_a_dependency_caps_each_test() {
    let tests = [
        ("1", 10, "50"),
        ("1", 0, "ok"),
        ("2", 10, "ok"),
        ("3", 5, "ok"),
        ("3", 5, "80"),
        ("4", 10, "0"),
        ("5", 10, "ok"),
        ("6", 5, "ok"),
        ("6", 5, "40"),
        ("7", 10, "ok"),
    ];
    let groups = [
        ("1", "complete-group", ""),
        ("2", "complete-group", "1"),
        ("3", "each-test", "1"),
        ("4", "complete-group", ""),
        ("5", "complete-group", "4"),
        ("6", "each-test", ""),
        ("7", "complete-group", "6"),
    ];
    let outcome = package(PERCENT, &tests, &groups).grade("p");
    outcome.verdicts("PA AC AC AC PA WA SKIP AC PA AC");
    assert_eq!(group_scores(&outcome), [5., 5., 5., 0., 0., 7., 4.]);
}

#[test]
fn a_main_solution_that_crashes_after_a_partial_score_fails() {
    let tests = [("1", 10, "5"), ("2", 10, "ok"), ("3", 10, "crash")];
    let groups = [
        ("1", "each-test", ""),
        ("2", "each-test", "1"),
        ("3", "each-test", "2"),
    ];
    for (mode, scores) in [(PERCENT, [0.5, 0.5, 0.0]), ("", [5.0, 0.0, 0.0])] {
        let outcome = package(mode, &tests, &groups).grade("p");
        outcome.exits(1).verdicts("PA AC RE");
        assert_eq!(group_scores(&outcome), scores);
    }
}

#[test]
fn outside_percent_mode_the_checkers_number_is_the_score() {
    let grade = |tests: &[_]| package("", tests, &[]).grade_exported("p");
    let unscaled = grade(&[("", 0, "10"), ("", 0, "0.5")]);
    assert_runs(unscaled.exits(0), &["echo.sh AC 10.5"]);
    assert!(unscaled.json()["runs"][0]["max_score"].is_null());
    let above = grade(&[("", 5, "10"), ("", 5, "2"), ("", 0, "7")]);
    assert_runs(above.exits(0), &["echo.sh PA 12"]);
    assert_runs(grade(&[("", 0, "ok")]).exits(0), &["echo.sh AC 100"]);
}

#[test]
fn no_points_are_a_wrong_answer_on_a_sample_too() {
    let groups = [("0", "complete-group", ""), ("1", "complete-group", "0")];
    let project = package("", &[("0", 0, "0"), ("1", 100, "ok")], &groups);
    project.grade("p").exits(1).verdicts("WA SKIP");
}
