//! The groups and points of a Polygon package, and the rules of its cases.

use std::collections::HashMap;
use std::sync::Arc;

use super::programs;
use super::reader::PolygonReader;
use super::testset::Test;
use crate::formats::package::UNSUPPORTED;
use crate::problem::{
    CaseRules, CaseSet, Fault, Group, PartialDependency, PointScale, Problem, Rule, Total,
};

pub(super) fn add_groups(
    reader: &PolygonReader,
    tests: &[Test],
    problem: &mut Problem,
) -> Result<(), Fault> {
    let is_percent = reader.point_scale() == PointScale::Percent;
    let declared = reader.testset.all("groups/group");
    let declaration = |name| declared.iter().find(|group| group.get("name") == name);
    // In the order of their first tests; `None` holds the tests of no group.
    let mut members: Vec<(Option<&str>, Vec<usize>)> = Vec::new();
    let mut index_of = HashMap::new();
    for (case, test) in tests.iter().enumerate() {
        let index = *index_of.entry(test.group).or_insert_with(|| {
            members.push((test.group, Vec::new()));
            members.len() - 1
        });
        members[index].1.push(case);
    }
    for (name, cases) in &members {
        let worth = |&case: &usize| tests[case].points.unwrap_or(0.0);
        let worths: Vec<f64> = cases.iter().map(worth).collect();
        let mut group = Group {
            name: name.unwrap_or_default().to_owned(),
            members: CaseSet::from_iter(cases.iter().copied()).members(),
            points: Some(worths.iter().sum()),
            rule: Rule::Weighted(worths),

            hidden: name.is_none(),
            ..Group::default()
        };
        if let Some(&element) = declaration(*name).filter(|_| name.is_some()) {
            match element.get("points-policy") {
                None | Some("each-test") => {}
                Some("complete-group") => {
                    group.rule = if is_percent { Rule::Min } else { Rule::All };
                    group.points = element.points()?.or(group.points);
                }
                Some(other) => {
                    let cause = format!("the points policy `{other}` is not supported");
                    return Err(element.fault(cause).help(UNSUPPORTED));
                }
            }
            for dependency in element.all("dependencies/dependency") {
                let wanted = Some(dependency.require("group")?);
                // A group that is declared but has no tests cannot fail.
                if !index_of.contains_key(&wanted) && declaration(wanted).is_none() {
                    return Err(dependency.fault("there is no such group"));
                }
                group.requires.extend(index_of.get(&wanted));
            }
        }
        problem.scheme.groups.push(group);
    }
    let scheme = &mut problem.scheme;
    if let Err(index) = scheme.order() {
        let cause = format!("group `{}` depends on itself", scheme.groups[index].name);
        let element = declaration(members[index].0).unwrap_or(&reader.testset);
        return Err(element.fault(cause));
    }
    scheme.total = match scheme.groups.iter().any(|group| group.points > Some(0.0)) {
        true => Total::Sum,
        false => Total::Given,
    };
    scheme.partial_dependency = match is_percent {
        true => PartialDependency::Caps,
        false => PartialDependency::Zeroes,
    };
    if !scheme.is_scored() && scheme.groups.iter().all(|group| group.hidden) {
        scheme.groups.clear();
    }
    add_rules(reader, tests, problem)
}

fn add_rules(reader: &PolygonReader, tests: &[Test], problem: &mut Problem) -> Result<(), Fault> {
    let tell_checker = programs::checker_asks_for_group(reader)?;
    let is_percent = reader.point_scale() == PointScale::Percent;
    let whole_groups: HashMap<&str, f64> = (problem.scheme.groups.iter())
        .filter(|group| group.rule == Rule::All)
        .filter_map(|group| Some((group.name.as_str(), group.points?)))
        .collect();
    let mut shared = HashMap::new();
    for (case, test) in problem.cases.iter_mut().zip(tests) {
        let of_group = test.group.and_then(|name| whole_groups.get(name).copied());
        let mut declared = test.points.into_iter().chain(of_group);
        // Where no test has points, the checker's number is the score. Beside tests that have
        // some, one without is a sample.
        let of_sample = (!is_percent && problem.scheme.is_scored()).then_some(0.0);
        let worth = declared.find(|&points| points > 0.0).or(of_sample);
        let rules = || {
            let mut args = vec!["--testset", reader.testset.get("name").unwrap_or("tests")];
            let validator_args = args.iter().map(|&it| it.to_owned()).collect();
            args.extend(test.group.iter().flat_map(|group| ["--group", group]));
            let checker_args = tell_checker.then(|| args.into_iter().map(Into::into).collect());
            Arc::new(CaseRules {
                checker_args: checker_args.unwrap_or_default(),
                validator_args: vec![(None, validator_args)],
                groups: test.group.into_iter().map(Into::into).collect(),
                worth,
                ..CaseRules::default()
            })
        };
        let key = (test.group, worth.map(f64::to_bits));
        case.rules = shared.entry(key).or_insert_with(rules).clone();
    }
    Ok(())
}
