//! The folders of the legacy version, in which the default aggregator adds up each one.
//!
//! Every folder states all its settings, since DOMjudge lets none be inherited.

use super::folder::{Folder, Item, Settings, quoted};
use super::subtasks::{Combination, Partial, PlacedCase, Scoring, Subtask};
use super::target::Target;
use crate::problem::{CaseSet, Group, Member, Rule, round_score};

/// A group that is accepted if any member is, so that its points are not lost.
const FORGIVING: &str = "first_error accept_if_any_accepted";

pub(super) fn layout(target: &Target, scoring: &Scoring) -> Folder {
    let scheme = &target.problem.scheme;
    if let Some(root) = scheme.root.filter(|_| target.keeps_groups()) {
        return as_it_is(target, &scheme.groups[root], false);
    }
    if !scoring.is_scored {
        let secret = Folder::of_cases("secret", Vec::new(), &scoring.subtasks[0].cases);
        let samples = Folder::of_cases("sample", Vec::new(), &scoring.samples);
        return Folder::top(Vec::new(), samples, secret);
    }
    note_uncounted(target, scoring);
    let (most, all) = (scoring.max_score, || scoring.subtasks.iter());
    // A range is inherited, and DOMjudge refuses one with no end.
    let range = |points: Option<f64>| points.filter(|_| most.is_some());
    let counted = all().filter(|it| it.penalty == 0.0);
    let groups = counted.map(|it| Item::Folder(of_subtask(it, range(it.points), range(Some(0.0)))));
    let mut secret = match scoring.takes_least {
        true => Folder::new("secret", settings(Combination::Min, most), groups),
        false => Folder::new("secret", settings(Combination::Sum, most), groups),
    };
    for extra in all().filter(|it| it.penalty > 0.0) {
        secret.name = "main".to_owned();
        let both = [secret, with_penalty(scoring, extra)].map(Item::Folder);
        secret = Folder::new("secret", settings(Combination::Min, most), both);
    }
    let samples = going_on("first_error", range(Some(0.0)));
    let samples = Folder::of_cases("sample", samples, &scoring.samples);
    Folder::top(going_on("ignore_sample", most), samples, secret)
}

/// Samples are expected to count for nothing, but other cases may be meant to fail a solution.
fn note_uncounted(target: &Target, scoring: &Scoring) {
    let is_idle = |it: &&Subtask| it.points == Some(0.0) && it.penalty == 0.0;
    let (idle, counted): (Vec<_>, Vec<_>) = scoring.subtasks.iter().partition(is_idle);
    let counted = counted
        .iter()
        .flat_map(|it| it.cases.iter().chain(&it.gate));
    let known = CaseSet::from_iter(counted.chain(&scoring.samples).map(|it| it.case));
    if let Some(first) = idle
        .iter()
        .flat_map(|it| &it.cases)
        .find(|it| !known.contains(it.case))
    {
        let name = &target.problem.cases[first.case].name;
        target.note(format!(
            "in this version, a solution that fails only cases with no points, such as {name}, is accepted"
        ));
    }
}

fn with_rules(on_reject: &str, flags: &str, most: Option<f64>) -> Settings {
    let mut settings = vec![
        ("on_reject", on_reject.to_owned()),
        ("grader_flags", quoted(flags)),
    ];
    settings.extend(most.map(|most| ("range", format!("0 {}", round_score(most)))));
    settings
}

fn going_on(flags: &str, most: Option<f64>) -> Settings {
    with_rules("continue", flags, most)
}

fn settings(combination: Combination, most: Option<f64>) -> Settings {
    match combination {
        Combination::Min => with_rules("break", "min", most),
        Combination::Sum => going_on(&format!("sum {FORGIVING}"), most),
        Combination::Max => going_on(&format!("max {FORGIVING}"), most),
    }
}

fn of_subtask(subtask: &Subtask, most: Option<f64>, nothing: Option<f64>) -> Folder {
    let own = |name| Folder::of_cases(name, settings(subtask.combination, most), &subtask.cases);
    if subtask.gate.is_empty() {
        return own(&subtask.name);
    }
    let gate = Folder::of_cases(
        "required",
        settings(Combination::Min, nothing),
        &subtask.gate,
    );
    let both = [gate, own("scored")].map(Item::Folder);
    Folder::new(&subtask.name, with_rules("break", "sum", most), both)
}

/// It earns the full score, less the penalty if it fails and all else is passed. The problem's
/// score is the lower of this and the sum of the others.
fn with_penalty(scoring: &Scoring, extra: &Subtask) -> Folder {
    let full = scoring.max_score.unwrap_or(0.0);
    let folder = |name, flags, cases: &[PlacedCase], accepted: f64, rejected: f64| {
        let mut settings = with_rules("break", flags, Some(full));
        settings.push(("reject_score", rejected.to_string()));
        let earning = |it: &PlacedCase| PlacedCase {
            earns: Some(accepted),
            partial: Partial::Reject,
            ..it.clone()
        };
        Folder::new(name, settings, cases.iter().map(earning).map(Item::Case))
    };
    let own = folder(
        &extra.name,
        "min always_accept",
        &extra.cases,
        full,
        full - extra.penalty,
    );
    let costs_less =
        |it: &PlacedCase| it.partial != Partial::Reject || it.earns < Some(extra.penalty);
    let counted = scoring.subtasks.iter().filter(|it| it.penalty == 0.0);
    if !counted.flat_map(|it| &it.cases).any(costs_less) {
        return own;
    }
    // Another failure could cost less than the penalty, which is then not due. This earns the full
    // score exactly when there is such a failure.
    let waiver = folder("waiver", "max always_accept", &extra.gate, 0.0, full);
    let either = going_on("max always_accept", Some(full));
    Folder::new(&extra.name, either, [own, waiver].map(Item::Folder))
}

/// A group of a package that is in this version already.
fn as_it_is(target: &Target, group: &Group, inherits_range: bool) -> Folder {
    let (scheme, name) = (&target.problem.scheme, group.name.rsplit('/').next());
    let rule = match &group.rule {
        Rule::Aggregator(rule) => rule.clone(),
        _ => Default::default(),
    };
    let on_reject = if rule.stop_at_failure {
        "break"
    } else {
        "continue"
    };
    let mut settings = with_rules(on_reject, &rule.flags.join(" "), None);
    if scheme.uses_aggregator() {
        settings.push((
            "grading",
            if rule.custom { "custom" } else { "default" }.to_owned(),
        ));
    }
    let has_range = inherits_range || rule.lowest.or(rule.highest).is_some();
    if scheme.is_scored() {
        let end = |end: Option<f64>, none: &str| end.map_or(none.to_owned(), |it| it.to_string());
        let range = format!("{} {}", end(rule.lowest, "-inf"), end(rule.highest, "+inf"));
        settings.extend(has_range.then(|| ("range", quoted(&range))));
        settings.push(("reject_score", rule.reject_score.to_string()));
    }
    let place = |case| PlacedCase {
        case,
        group: None,
        earns: scheme.is_scored().then_some(rule.accept_score),
        partial: Partial::Points,
    };
    let items = group.members.iter().flat_map(|member| match member {
        Member::Cases(cases) => cases.clone().map(place).map(Item::Case).collect(),
        Member::Group(inner) => vec![Item::Folder(as_it_is(
            target,
            &scheme.groups[*inner],
            has_range,
        ))],
    });
    Folder {
        is_divisible: !rule.custom && rule.combination() != "avg",
        ..Folder::new(name.unwrap_or_default(), settings, items)
    }
}
