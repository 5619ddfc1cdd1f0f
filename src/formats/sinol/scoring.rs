//! The groups of a sinolpack, and the results that it declares for its solutions.

use std::collections::{BTreeMap, HashMap};

use crate::formats::yaml::Yaml;
use crate::problem::Verdict::{self, *};
use crate::problem::{
    CaseClaim, CaseSet, Expectation, Fault, Group, GroupClaim, Percentage, Rule, Scheme,
    ScoreRange, Total,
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
        // Equal whole shares of 100; the last group takes what is left.
        let scored: Vec<u32> = members.keys().copied().filter(|&group| group > 0).collect();
        for (index, &group) in scored.iter().enumerate() {
            let is_last = index + 1 == scored.len();
            let left = if is_last { 100 % scored.len() } else { 0 };
            scores.insert(group, (100 / scored.len() + left) as f64);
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

/// From a solution's entry in `sinol_expected_scores`.
pub(super) fn expectation(entry: &Yaml, scheme: &Scheme) -> Result<Expectation, Fault> {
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
    for result in entry.section("expected")?.entries()? {
        let name = result.key();
        let Some(index) = scheme.groups.iter().position(|group| group.name == name) else {
            return Err(result.fault(format!("group {name} has no tests")));
        };
        // Older packages give only the status.
        let status = result.get("status").unwrap_or(result.clone());
        let verdicts = status.one_of(&statuses)?;
        let (group, score) = (&scheme.groups[index], result.read_key("points", exactly)?);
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
    Ok(expectation)
}
