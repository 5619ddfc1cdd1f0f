//! The folders of version 2025-09, which has one level of groups and fixed rules for them.

use super::folder::{Folder, Item, listed};
use super::names::in_order;
use super::subtasks::{Combination, PlacedCase, Requirement, Scoring, Subtask};
use super::target::Target;
use crate::problem::{Fault, round_score};

/// A subtask is one of these, or several.
struct TestGroup {
    name: String,
    points: Option<f64>,
    aggregation: &'static str,
    cases: Vec<PlacedCase>,
    /// With indices among the groups.
    requires: Vec<Requirement>,
}

const PASS_FAIL: &str = "pass-fail";

pub(super) fn layout(target: &Target, scoring: &Scoring) -> Result<Folder, Fault> {
    let samples = Folder::of_cases("sample", Vec::new(), &without_scores(&scoring.samples));
    if !scoring.is_scored {
        let secret = Folder::of_cases("secret", Vec::new(), &scoring.subtasks[0].cases);
        return Ok(Folder::top(Vec::new(), samples, secret));
    }
    let groups = groups(target, scoring)?;
    let names = Vec::from_iter(groups.iter().map(|it| it.name.replace('.', "_")));
    let (names, mut folders) = (in_order(&names), Vec::new());
    for (group, name) in groups.iter().zip(&names) {
        let mut settings = vec![
            ("max_score", max_score(target, &group.name, group.points)?),
            ("score_aggregation", group.aggregation.to_owned()),
        ];
        let path = |it: &Requirement| match it {
            Requirement::Samples => "sample".to_owned(),
            Requirement::Earlier(index) => format!("secret/{}", names[*index]),
        };
        let required = Vec::from_iter(group.requires.iter().map(path));
        settings.extend((!required.is_empty()).then(|| ("require_pass", listed(&required))));
        folders.push(Item::Folder(Folder::of_cases(name, settings, &group.cases)));
    }
    let settings = vec![
        ("max_score", max_score(target, "secret", scoring.max_score)?),
        (
            "score_aggregation",
            if scoring.takes_least { "min" } else { "sum" }.to_owned(),
        ),
    ];
    Ok(Folder::top(
        Vec::new(),
        samples,
        Folder::new("secret", settings, folders),
    ))
}

fn max_score(target: &Target, group: &str, points: Option<f64>) -> Result<String, Fault> {
    match points.map(round_score) {
        None => Ok("unbounded".to_owned()),
        Some(points) if points.fract() == 0.0 => Ok(points.to_string()),
        Some(points) => Err(target.refusal_in_this_version(format!(
            "the {points} points of the group {group}, which are no whole number"
        ))),
    }
}

fn without_scores(cases: &[PlacedCase]) -> Vec<PlacedCase> {
    let unscored = |it: &PlacedCase| PlacedCase {
        earns: None,
        ..it.clone()
    };
    cases.iter().map(unscored).collect()
}

fn groups(target: &Target, scoring: &Scoring) -> Result<Vec<TestGroup>, Fault> {
    // For each subtask, its last group. One that is required has no other with points.
    let (mut groups, mut last_of) = (Vec::new(), Vec::new());
    for subtask in &scoring.subtasks {
        let refuse = |what: &str| {
            Err(target.refusal_in_this_version(format!("that the group {} {what}", subtask.name)))
        };
        if subtask.penalty > 0.0 {
            return refuse("costs points");
        } else if subtask.combination == Combination::Max {
            return refuse("earns its highest case");
        }
        let of_group = |it: &Requirement| match *it {
            Requirement::Earlier(subtask) => Requirement::Earlier(last_of[subtask]),
            samples => samples,
        };
        let mut requires = Vec::from_iter(subtask.requires.iter().map(of_group));
        let first = groups.len();
        if !subtask.gate.is_empty() {
            groups.push(TestGroup {
                name: format!("{}-required", subtask.name),
                points: Some(0.0),
                aggregation: PASS_FAIL,
                cases: without_scores(&subtask.gate),
                requires: Vec::new(),
            });
            requires.push(Requirement::Earlier(first));
        }
        groups.extend(parts(subtask, &requires));
        if scoring.takes_least && groups.len() > first + 1 {
            return refuse("is one of those whose lowest score counts");
        }
        last_of.push(groups.len() - 1);
    }
    Ok(groups)
}

/// The cases of a group share its points equally, so a sum has a group for each run of equal cases.
fn parts(subtask: &Subtask, requires: &[Requirement]) -> Vec<TestGroup> {
    let is_divided = subtask.combination == Combination::Sum && subtask.points.is_some();
    let part = |cases: &[PlacedCase]| {
        let points = match is_divided {
            true => cases.iter().map(|it| it.earns).sum(),
            false => subtask.points,
        };
        let aggregation = match subtask.combination {
            _ if subtask.is_pass_fail() || points == Some(0.0) => PASS_FAIL,
            Combination::Sum => "sum",
            _ => "min",
        };
        TestGroup {
            name: subtask.name.clone(),
            points,
            aggregation,
            cases: if aggregation == PASS_FAIL {
                without_scores(cases)
            } else {
                cases.to_vec()
            },
            requires: requires.to_vec(),
        }
    };
    let runs = subtask
        .cases
        .chunk_by(|a, b| !is_divided || a.earns == b.earns);
    runs.map(part).collect()
}
