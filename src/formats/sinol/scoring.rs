//! The groups of a sinolpack, and the results that it declares for its solutions.

use std::collections::{BTreeMap, HashMap};

use crate::formats::yaml::Yaml;
use crate::problem::Verdict::{self, *};
use crate::problem::{
    CASE_VERDICTS, CaseClaim, CaseSet, Expectation, Fault, Group, GroupClaim, Percentage, Rule,
    Scheme, ScoreRange, Total,
};

/// The cases of each group, by its number.
type Members = BTreeMap<u32, Vec<usize>>;

/// `groups` has the group of each case.
pub(super) fn scheme(config: &Yaml, groups: &[u32]) -> Result<Scheme, Fault> {
    let mut members = Members::new();
    for (case, &group) in groups.iter().enumerate() {
        members.entry(group).or_default().push(case);
    }
    let contests = [
        ("default", Percentage::Given),
        ("oij", Percentage::Given),
        ("oi", Percentage::Timed),
        // The default of st-make, a fork of sinol-make.
        ("talent", Percentage::Timed),
        ("icpc", Percentage::Whole),
    ];
    let contest = config.read_key("sinol_contest_type", |kind| kind.one_of(&contests))?;
    let percentage = contest.unwrap_or(Percentage::Given);
    let scores = match percentage {
        Percentage::Whole => members.keys().map(|&group| (group, 1.0)).collect(),
        _ => scores(config, &members)?,
    };
    let mut borrowed = Members::new();
    for entry in config.section("subtask_dependencies")?.entries()? {
        let group = group_of(entry.key(), &entry, &members)?;
        let cases = borrowed.entry(group).or_default();
        for needed in entry.texts()? {
            cases.extend(&members[&group_of(&needed, &entry, &members)?]);
        }
    }
    let group = |(number, cases): (u32, Vec<usize>)| Group {
        name: number.to_string(),
        members: CaseSet::from_iter(cases).members(),
        points: Some(scores.get(&number).copied().unwrap_or(0.0)),
        rule: Rule::Sio2 {
            percentage,
            borrowed: borrowed.remove(&number).into_iter().flatten().collect(),
        },
        ..Group::default()
    };
    Ok(Scheme {
        groups: members.into_iter().map(group).collect(),
        total: match percentage {
            Percentage::Whole => Total::Least,
            _ => Total::Sum,
        },
        ..Scheme::default()
    })
}

fn scores(config: &Yaml, members: &Members) -> Result<HashMap<u32, f64>, Fault> {
    let mut scores = HashMap::new();
    let Some(declared) = config.get("scores") else {
        // Equal whole shares of 100; what is left goes to the last groups, a point each.
        let scored: Vec<u32> = members.keys().copied().filter(|&group| group > 0).collect();
        for (index, &group) in scored.iter().enumerate() {
            scores.insert(group, ((100 + index) / scored.len()) as f64);
        }
        return Ok(scores);
    };
    for entry in declared.entries()? {
        match entry.number()? {
            0.0 => {}
            points @ 0.0.. => scores.extend([(group_of(entry.key(), &entry, members)?, points)]),
            _ => return Err(entry.must_be("0 or more")),
        }
    }
    let is_listed = |group: u32| group == 0 || declared.get(&group.to_string()).is_some();
    match members.keys().find(|&&group| !is_listed(group)) {
        Some(group) => Err(declared.fault(format!("`scores` lacks group {group}"))),
        None => Ok(scores),
    }
}

fn group_of(name: &str, place: &Yaml, members: &Members) -> Result<u32, Fault> {
    match name.parse() {
        Ok(group) if members.contains_key(&group) => Ok(group),
        _ => {
            let fault = place.fault(format!("group {name} has no tests"));
            Err(fault.help("restore them, or remove the group from config.yml"))
        }
    }
}

/// What sinol-make takes a group to be worth. Without `scores`, it gives all that is left of
/// equal shares to the last group, unlike the judge.
fn worth_in_sinol_make(config: &Yaml, scheme: &Scheme, index: usize) -> f64 {
    let group = &scheme.groups[index];
    if config.get("scores").is_some() || scheme.total != Total::Sum || group.name == "0" {
        return group.points.unwrap_or(0.0);
    }
    let count = scheme.groups.iter().filter(|it| it.name != "0").count();
    let is_last = index + 1 == scheme.groups.len();
    (100 / count + if is_last { 100 % count } else { 0 }) as f64
}

/// What the `b` or `s` in a solution's name declares: wrong, or right but maybe too slow.
pub(super) fn expectation_of_name(letter: Option<char>) -> Expectation {
    let labelled = |label: &str, expectation| Expectation {
        label: label.to_owned(),
        ..expectation
    };
    match letter {
        Some('b') => labelled("any failure", Expectation::one_of(&CASE_VERDICTS[1..], &[])),
        // The packages' own makefile lets a slow one be stopped in any way, or never.
        Some(_) => {
            let tolerated = [Partial, TimeLimit, MemoryLimit, RuntimeError];
            labelled("slow, never WA", Expectation::one_of(&[], &tolerated))
        }
        None => Expectation::default(),
    }
}

/// From a solution's entry in `sinol_expected_scores`.
pub(super) fn expectation(
    config: &Yaml,
    entry: &Yaml,
    scheme: &Scheme,
) -> Result<Expectation, Fault> {
    let exactly = |value: &Yaml| value.number().map(|points| ScoreRange(points, points));
    let statuses: [(&str, &[Verdict]); 6] = [
        ("OK", &[Accepted, Partial]),
        ("WA", &[WrongAnswer]),
        ("RE", &[RuntimeError, OutputLimit]),
        ("ML", &[MemoryLimit]),
        ("TL", &[TimeLimit]),
        ("CE", &[CompileError]),
    ];
    let Some(total) = entry.read_key("points", exactly)? else {
        return Err(entry.fault(format!("`{}` lacks its `points`", entry.key())));
    };
    let mut expectation = Expectation {
        label: format!("score {total}"),
        score: Some(total),
        ..Expectation::default()
    };
    // How much more the groups' declared results earn on the judge than in sinol-make.
    let mut gain = ScoreRange(0.0, 0.0);
    for result in entry.section("expected")?.entries()? {
        let name = result.key();
        let Some(index) = scheme.groups.iter().position(|group| group.name == name) else {
            return Err(result.fault(format!("group {name} has no tests")));
        };
        // Older packages give only the status.
        let status = result.get("status").unwrap_or(result.clone());
        let verdicts = status.one_of(&statuses)?;
        let (group, mut score) = (&scheme.groups[index], result.read_key("points", exactly)?);
        let (theirs, worth) = (
            worth_in_sinol_make(config, scheme, index),
            group.points.unwrap_or(0.0),
        );
        if theirs != worth && verdicts.contains(&Accepted) {
            // The points were rounded up, and may have been written for either split.
            let declared = score.map_or(theirs, |it| it.0);
            let scaled = |points: f64| (points * worth / theirs.max(1.0)).ceil().min(worth);
            let (low, high) = match declared == theirs {
                true => (worth, worth),
                false => (scaled(declared - 1.0), scaled(declared)),
            };
            score = score.map(|_| ScoreRange(low.min(declared), high.max(declared)));
            gain = ScoreRange(gain.0 + low - declared, gain.1 + high - declared);
        }
        if verdicts.contains(&Accepted) {
            let claim = CaseClaim::one_of(&[], verdicts);
            let claim = claim.within(format!("group {name}"), group.cases().collect());
            expectation.cases.push(claim);
        }
        expectation.compile_error |= verdicts.contains(&CompileError);
        expectation.groups.push(GroupClaim {
            group: index,
            verdicts: verdicts.to_vec(),
            score,
        });
    }
    expectation.score = Some(ScoreRange(
        total.0 + gain.0.min(0.0),
        total.1 + gain.1.max(0.0),
    ));
    Ok(expectation)
}
