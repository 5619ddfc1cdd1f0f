//! The groups of a `problem.toml`.

use std::collections::HashMap;
use std::sync::Arc;

use super::globs;
use super::keys::{GroupTable, Scoring};
use super::reader::NativeReader;
use super::values::Word;
use crate::formats::parts;
use crate::problem::{Case, CaseSet, Fault, Group, Problem, Rule, Total, order, text};

/// The most points that a group may offer.
const MAX_POINTS: f64 = 1e9;

pub(super) fn add_groups(reader: &NativeReader, problem: &mut Problem) -> Result<(), Fault> {
    let tables = &reader.manifest.groups;
    let mut index_of = HashMap::new();
    for (index, table) in tables.iter().enumerate() {
        let name = table.name.value.0.as_str();
        if index_of.insert(name, index).is_some() {
            let fault = reader.fault(&table.name, format!("two groups are named `{name}`"));
            return Err(fault.help("rename one of them"));
        }
    }
    problem.group_globs = tables.iter().map(globs_of).collect();
    let members = members(reader, &problem.group_globs, &problem.cases)?;
    let scheme = &mut problem.scheme;
    for (table, cases) in tables.iter().zip(members) {
        scheme.groups.push(Group {
            name: table.name.value.0.clone(),
            members: cases.members(),
            points: Some(points(reader, table)?),
            rule: match table.scoring {
                None | Some(Scoring::All | Scoring::AllOrNothing) => Rule::All,
                Some(Scoring::Sum) => Rule::Sum,
                Some(Scoring::Min) => Rule::Min,
            },
            requires: requires(reader, table, &index_of)?,
            ..Group::default()
        });
    }
    if let Err(index) = scheme.order() {
        let (table, name) = (&tables[index], &scheme.groups[index].name);
        let cause = format!("the dependencies form a cycle: group `{name}` depends on itself");
        let fault = match &table.depends {
            Some(depends) => reader.fault(depends, cause),
            None => reader.fault(&table.name, cause),
        };
        return Err(fault.help("remove one of the dependencies"));
    }
    if tables.iter().any(|table| table.points.is_some()) {
        scheme.total = Total::Sum;
    }
    // Backwards, so that a case in several groups is worth what the first one says.
    for group in scheme.groups.iter().rev() {
        let worth = match (&group.rule, group.points.filter(|&points| points > 0.0)) {
            (_, None) => continue,
            (Rule::Sum, Some(points)) => points / group.cases().count() as f64,
            (_, Some(points)) => points,
        };
        let rules = parts::rules_worth(worth);
        for case in group.cases() {
            let own = &mut problem.cases[case].rules;
            match own.args.is_empty() && own.files.is_none() {
                true => *own = rules.clone(),
                false => Arc::make_mut(own).worth = Some(worth),
            }
        }
    }
    if !problem.validators.is_empty() {
        parts::subtasks::name_groups(problem);
    }
    Ok(())
}

fn points(reader: &NativeReader, table: &GroupTable) -> Result<f64, Fault> {
    match &table.points {
        Some(points) if !(0.0..=MAX_POINTS).contains(&points.value) => {
            Err(reader.fault(points, format!("points must be from 0 to {MAX_POINTS}")))
        }
        points => Ok(points.as_ref().map_or(0.0, |points| points.value)),
    }
}

fn requires(
    reader: &NativeReader,
    table: &GroupTable,
    index_of: &HashMap<&str, usize>,
) -> Result<Vec<usize>, Fault> {
    let Some(depends) = &table.depends else {
        return Ok(Vec::new());
    };
    let unknown = |name: &str| {
        let mut names: Vec<&str> = index_of.keys().copied().collect();
        order::sort_by(&mut names, Ord::cmp);
        let fault = reader.fault(depends, format!("there is no group `{name}`"));
        match text::nearest(name, names) {
            Some(near) => fault.help(format!("did you mean `{near}`?")),
            None => fault.help("`depends` lists the names of other groups"),
        }
    };
    let find = |Word(name): &Word| index_of.get(&**name).copied().ok_or_else(|| unknown(name));
    depends.value.0.iter().map(find).collect()
}

fn globs_of(table: &GroupTable) -> Vec<String> {
    match &table.cases {
        Some(given) => given.value.0.clone(),
        None => vec![globset::escape(&table.name.value.0)],
    }
}

/// The cases of each group.
fn members(
    reader: &NativeReader,
    lists: &[Vec<String>],
    cases: &[Case],
) -> Result<Vec<CaseSet>, Fault> {
    let tables = &reader.manifest.groups;
    let fault = |group: usize, cause: String| match &tables[group].cases {
        Some(globs) => reader.fault(globs, cause),
        None => reader.fault(&tables[group].name, cause),
    };
    if let Some(group) = lists.iter().position(Vec::is_empty) {
        return Err(fault(group, "the list of cases is empty".to_owned()));
    }
    globs::matches(lists, cases, &fault)
}
