//! How a CMS task is scored: by the subtasks in `gen/`, or by a score type in its settings.

use super::plan::TestPlan;
use super::reader::CmsReader;
use crate::formats::package::unsupported;
use crate::formats::parts::subtasks;
use crate::formats::regex::NamePattern;
use crate::formats::yaml::Yaml;
use crate::problem::{Case, CaseSet, Fault, Group, Problem, Rule, Scheme};

pub(super) fn scheme(
    reader: &CmsReader,
    plan: &TestPlan,
    problem: &Problem,
) -> Result<Scheme, Fault> {
    let (config, cases) = (&reader.config, &problem.cases);
    let rule = config.read_key("score_type", |given| match &*given.text()?.to_lowercase() {
        "sum" => Ok(Rule::Sum),
        "groupmin" | "min" => Ok(Rule::Min),
        // Where outcomes are 0 or 1, the product is the least.
        "groupmul" if problem.task.comparer().is_some() => Ok(Rule::Min),
        _ => Err(unsupported(
            given,
            format!("the score type `{}` here", given.text()?),
        )),
    })?;
    let mut groups = Vec::new();
    let sets = plan
        .sets
        .iter()
        .enumerate()
        .filter_map(|(index, set)| Some((index, set, set.points?)));
    let is_summed = reader.is_task_makers() && sets.clone().count() == 1;
    for (index, set, points) in sets {
        let rule = rule
            .clone()
            .unwrap_or(if is_summed { Rule::Sum } else { Rule::Min });
        let tests = subtasks::all_tests(&plan.sets, index).unwrap_or_default();
        groups.push(subtasks::group(&set.name, points, rule, &tests));
    }
    let whole = |points, rule| Group {
        hidden: true,
        ..subtasks::group("all", points, rule, &(0..cases.len()).collect())
    };
    match (rule, config.get("score_type_parameters")) {
        (Some(Rule::Sum), Some(each)) if !each.is_list() => {
            groups = vec![whole(each.points()? * cases.len() as f64, Rule::Sum)]
        }
        (Some(rule), Some(list)) => groups = overriding_groups(&list, rule, cases, &groups)?,
        (None, Some(list)) => {
            return Err(list
                .fault("`score_type` is missing")
                .help("add it, or remove these parameters"));
        }
        (rule, None) if groups.is_empty() => {
            let points = config
                .read_key("total_value", Yaml::points)?
                .unwrap_or(100.0);
            groups.push(whole(points, rule.unwrap_or(Rule::Sum)));
        }
        _ => {}
    }
    Ok(subtasks::sum_of(groups))
}

/// Each item has the points, and a count of tests, a regular expression or a list of names. A group
/// keeps the name of the one that `gen/` has in its place.
fn overriding_groups(
    list: &Yaml,
    rule: Rule,
    cases: &[Case],
    declared: &[Group],
) -> Result<Vec<Group>, Fault> {
    let (mut groups, mut next) = (Vec::new(), 0);
    for (index, item) in list.items().iter().enumerate() {
        let (points, tests) = match &item.items()[..] {
            _ if item.is_map() => (item.require("max_score")?, item.require("testcases")?),
            [points, tests, ..] => (points.clone(), tests.clone()),
            _ => return Err(item.must_be("a list of pairs such as [30, 5]")),
        };
        let matching = |wanted: &dyn Fn(&str) -> bool| {
            (0..cases.len())
                .filter(|&it| wanted(&cases[it].name))
                .collect()
        };
        let members: CaseSet = if tests.is_list() {
            let names = tests.texts()?;
            matching(&|name| names.iter().any(|it| it == name))
        } else if let Ok(pattern) = tests.string() {
            let pattern = NamePattern::new(&pattern, false).map_err(|cause| tests.fault(cause))?;
            matching(&|name| pattern.matches(name))
        } else {
            let first = next;
            next = tests.count()?.saturating_add(first);
            if next > cases.len() {
                return Err(tests.fault(format!(
                    "these subtasks have more tests than the {} of the task",
                    cases.len()
                )));
            }
            (first..next).collect()
        };
        if members.is_empty() {
            return Err(tests
                .fault("this subtask has no tests")
                .help("tests are named 000, 001 and so on"));
        }
        let own = declared
            .get(index)
            .filter(|_| declared.len() == list.items().len());
        let name = own.map_or((index + 1).to_string(), |it| it.name.clone());
        groups.push(subtasks::group(
            name,
            points.points()?,
            rule.clone(),
            &members,
        ));
    }
    Ok(groups)
}
