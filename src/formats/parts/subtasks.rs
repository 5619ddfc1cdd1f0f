//! Subtasks as olympiads score them.

use std::sync::Arc;

use crate::problem::{
    CASE_VERDICTS, CaseClaim, CaseRules, CaseSet, Expectation, Group, Member, Problem, Rule,
    Scheme, Total, Verdict, either,
};

/// Some tests under a name, which may take in those of others.
#[derive(Default)]
pub(in crate::formats) struct TestSet {
    pub name: String,
    /// `None` unless it is a subtask.
    pub points: Option<f64>,
    pub tests: Vec<usize>,
    /// The names of other sets; `*` stands for all.
    pub includes: Vec<String>,
}

/// The tests of `sets[index]` and of all that it includes. The error is a name that no set has.
pub(in crate::formats) fn all_tests(sets: &[TestSet], index: usize) -> Result<CaseSet, &str> {
    let (mut pending, mut seen, mut tests) = (vec![index], vec![false; sets.len()], Vec::new());
    while let Some(index) = pending.pop() {
        if std::mem::replace(&mut seen[index], true) {
            continue;
        }
        tests.extend(&sets[index].tests);
        for name in &sets[index].includes {
            let before = pending.len();
            pending.extend((0..sets.len()).filter(|&it| name == "*" || sets[it].name == *name));
            if pending.len() == before {
                return Err(name);
            }
        }
    }
    Ok(tests.into_iter().collect())
}

pub(in crate::formats) fn group(
    name: impl Into<String>,
    points: f64,
    rule: Rule,
    cases: &CaseSet,
) -> Group {
    Group {
        name: name.into(),
        members: cases.members(),
        points: Some(points),
        rule,
        ..Group::default()
    }
}

/// The score is the sum of these groups.
pub(in crate::formats) fn sum_of(groups: Vec<Group>) -> Scheme {
    Scheme {
        groups,
        total: Total::Sum,
        ..Scheme::default()
    }
}

/// One group that reports leave out, in which each case earns its own points.
pub(in crate::formats) fn single_cases(first: usize, worths: Vec<f64>) -> Group {
    let cases = first..first + worths.len();
    Group {
        name: "all".to_owned(),
        members: vec![Member::Cases(cases)],
        points: Some(worths.iter().sum()),
        rule: Rule::Weighted(worths),
        hidden: true,
        ..Group::default()
    }
}

/// Tells each case which groups hold it, for the validators of those.
pub(in crate::formats) fn name_groups(problem: &mut Problem) {
    for group in &problem.scheme.groups {
        // Neighbours that shared their rules still do.
        let mut last: Option<(Arc<CaseRules>, Arc<CaseRules>)> = None;
        for case in group.cases() {
            let rules = &mut problem.cases[case].rules;
            last.take_if(|(old, _)| !Arc::ptr_eq(old, rules));
            let (_, new) = last.get_or_insert_with(|| {
                let names = rules.groups.iter().chain([&group.name]);
                (
                    rules.clone(),
                    Arc::new(rules.in_groups(names.map(|it| &**it))),
                )
            });
            *rules = new.clone();
        }
    }
}

/// The claim that one of `worst` is among the worst verdicts in `group`, where all failures that
/// earn nothing are equally bad.
fn claim(group: &Group, worst: &[Verdict]) -> CaseClaim {
    let is_zero = worst.iter().any(|it| !it.is_accepted());
    let claim = CaseClaim::one_of(worst, if is_zero { &CASE_VERDICTS } else { &[] });
    claim.within(format!("group {}", group.name), group.cases().collect())
}

/// What a solution does that has these worst verdicts in these groups. If `is_complete` and all
/// are AC, that is AC throughout.
pub(in crate::formats) fn expectation(
    claims: &[(&Group, &[Verdict])],
    is_complete: bool,
) -> Expectation {
    if is_complete
        && claims
            .iter()
            .all(|(_, worst)| *worst == [Verdict::Accepted])
    {
        return Expectation::default();
    }
    let mut labels: Vec<(&[Verdict], Vec<&str>)> = Vec::new();
    for &(group, worst) in claims {
        match labels.iter_mut().find(|(known, _)| *known == worst) {
            Some((_, names)) => names.push(&group.name),
            None => labels.push((worst, vec![&group.name])),
        }
    }
    let label = |(worst, names): &(&[Verdict], Vec<&str>)| match worst.len() {
        5.. => format!("a failure in {}", names.join(", ")),
        _ => format!("{} in {}", either(worst), names.join(", ")),
    };
    Expectation {
        label: Vec::from_iter(labels.iter().map(label)).join("; "),
        cases: claims
            .iter()
            .map(|(group, worst)| claim(group, worst))
            .collect(),
        ..Expectation::default()
    }
}

/// The verdicts that earn nothing.
pub(in crate::formats) const ZERO: &[Verdict] = &[
    Verdict::WrongAnswer,
    Verdict::TimeLimit,
    Verdict::MemoryLimit,
    Verdict::OutputLimit,
    Verdict::RuntimeError,
];

/// The verdicts that earn less than everything.
pub(in crate::formats) const FAILURES: &[Verdict] = &[
    Verdict::WrongAnswer,
    Verdict::TimeLimit,
    Verdict::MemoryLimit,
    Verdict::OutputLimit,
    Verdict::RuntimeError,
    Verdict::Partial,
];
