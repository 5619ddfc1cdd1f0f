//! How UOJ scores tests, subtasks and extra tests.

use super::conf::Conf;
use crate::formats::parts::subtasks;
use crate::formats::yaml::Yaml;
use crate::problem::{CaseSet, Fault, Group, PartialDependency, Rule, Scheme, round_score};

/// What a failed extra test costs.
const PENALTY: f64 = 3.0;

/// The `extra` tests follow the first `count`.
pub(super) fn scheme(
    conf: &Conf,
    count: usize,
    extra: usize,
    warnings: &mut Vec<String>,
) -> Result<Scheme, Fault> {
    let mut groups = match conf.0.read_key("n_subtasks", Yaml::count)?.unwrap_or(0) {
        0 => {
            let worth = |test| points(conf.numbered("point_score", test), count);
            vec![subtasks::single_cases(
                0,
                (1..=count).map(worth).collect::<Result<_, _>>()?,
            )]
        }
        number => subtask_groups(conf, number, count)?,
    };
    let is_whole = conf
        .0
        .read_key("score_type", Yaml::text)?
        .is_none_or(|it| it == "int");
    groups.iter_mut().for_each(|it| it.rounds_down = is_whole);
    let main: Vec<_> = (0..groups.len()).collect();
    // Passing every test gives 100, whatever the points add up to.
    match round_score(100.0 - groups.iter().flat_map(|it| it.points).sum::<f64>()) {
        0.0 => {}
        rest @ 0.0.. => groups.push(Group {
            hidden: true,
            ..subtasks::group("all", rest, Rule::All, &(0..count).collect())
        }),
        rest => warnings.push(format!(
            "the points add up to {}, where UOJ gives a right solution 100",
            100.0 - rest
        )),
    }
    if extra > 0 {
        let group = subtasks::group("extra", 0.0, Rule::All, &(count..count + extra).collect());
        groups.push(Group {
            requires: main,
            penalty: PENALTY,
            ..group
        });
    }
    Ok(Scheme {
        partial_dependency: PartialDependency::Caps,
        ..subtasks::sum_of(groups)
    })
}

/// The points that are given, or else one of `count` equal shares of 100, rounded down.
fn points(given: Option<Yaml>, count: usize) -> Result<f64, Fault> {
    given.map_or(Ok((100 / count) as f64), |it| it.points())
}

fn subtask_groups(conf: &Conf, number: usize, count: usize) -> Result<Vec<Group>, Fault> {
    let (mut groups, mut first) = (Vec::<Group>::new(), 0);
    // For each subtask, its tests and those of all that it depends on.
    let mut needed: Vec<CaseSet> = Vec::new();
    for subtask in 1..=number {
        let key = format!("subtask_end_{subtask}");
        let end = if subtask == number {
            count
        } else {
            conf.0.require(&key)?.count()?
        };
        if end <= first || end > count {
            let place = conf
                .0
                .get(&key)
                .or(conf.0.get("n_tests"))
                .unwrap_or_default();
            return Err(place.fault(format!(
                "subtask {subtask} would have no tests, or more than there are"
            )));
        }
        let kinds = [("packed", true), ("min", false)];
        let is_packed = conf
            .numbered("subtask_type", subtask)
            .map_or(Ok(true), |it| it.one_of(&kinds))?;
        let requires = dependencies(conf, subtask)?;
        let all: CaseSet = requires
            .iter()
            .flat_map(|&it| needed[it].iter())
            .chain(first..end)
            .collect();
        // A packed subtask earns nothing if one that it depends on has only a part of its points.
        let (rule, cases) = match is_packed {
            true => (Rule::All, all.clone()),
            false => (Rule::Min, (first..end).collect()),
        };
        let points = if is_packed && number == 1 {
            100.0
        } else {
            points(conf.numbered("subtask_score", subtask), number)?
        };
        groups.push(Group {
            requires,
            ..subtasks::group(subtask.to_string(), points, rule, &cases)
        });
        needed.push(all);
        first = end;
    }
    Ok(groups)
}

/// The indices of the subtasks that the one of this number depends on.
fn dependencies(conf: &Conf, subtask: usize) -> Result<Vec<usize>, Fault> {
    let key = format!("subtask_dependence_{subtask}");
    let given: Vec<_> = match conf.0.read_key(&key, Yaml::text)?.as_deref() {
        None | Some("none" | "0") => Vec::new(),
        Some("many") => (1..)
            .map_while(|place| conf.0.get(&format!("{key}_{place}")))
            .collect(),
        Some(_) => conf.0.get(&key).into_iter().collect(),
    };
    let index = |value: &Yaml| match value.count() {
        Ok(number) if (1..subtask).contains(&number) => Ok(number - 1),
        _ => Err(value.must_be("the number of an earlier subtask")),
    };
    given.iter().map(index).collect()
}
