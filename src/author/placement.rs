//! Adds a case to the right group. A case is in a group by its name, so this chooses the name.

use std::path::PathBuf;

use super::new_case::NewCase;
use super::validate::Validators;
use crate::check::Data;
use crate::context::Context;
use crate::exec::Halt;
use crate::formats::groups_of_name;
use crate::judge::ProblemJudge;
use crate::problem::{CaseRules, Fault, Group, Problem, Program};

/// What came of adding a case.
#[derive(Default)]
pub(crate) struct AddedCase {
    pub files: Vec<PathBuf>,
    /// Which groups it is in, if the problem has any.
    pub remark: Option<String>,
    pub error: Option<Fault>,
}

/// Places, writes and records a case with this input, and this answer of `reference`.
pub(crate) fn add_case(
    context: &Context,
    problem: &Problem,
    wanted: NewCase,
    [input, answer]: [&[u8]; 2],
    reference: Option<&Program>,
) -> AddedCase {
    let add = || {
        let Placement { case, remark } = place(context, problem, wanted, input)?;
        Ok(AddedCase {
            files: case.write(input, answer)?,
            remark,
            error: case
                .record(context.state, problem, Some(context).zip(reference))
                .err(),
        })
    };
    add().unwrap_or_else(|fault| AddedCase {
        error: Some(fault),
        ..AddedCase::default()
    })
}

struct Placement {
    case: NewCase,
    remark: Option<String>,
}

impl Placement {
    fn new(problem: &Problem, case: NewCase, why: &str) -> Self {
        let remark = describe(problem, &case.name).map(|it| it + why);
        Self { case, remark }
    }
}

/// The place for `input`, for which the user chose `wanted`. That is kept if it is in groups whose
/// validators accept the input. Else the case goes in the first group with points whose validators
/// accept it, provided that they know one group from another.
fn place(
    context: &Context,
    problem: &Problem,
    wanted: NewCase,
    input: &[u8],
) -> Result<Placement, Fault> {
    if problem.scheme.groups.is_empty() {
        return Ok(Placement::new(problem, wanted, ""));
    }
    // The input is worth keeping even after an interrupt, or with a validator that is broken.
    choose(context, problem, wanted.clone(), input).unwrap_or_else(|halt| {
        let why = halt
            .fault()
            .map_or("interrupted".to_owned(), |it| it.headline());
        Ok(Placement::new(
            problem,
            wanted,
            &format!("; no group's limits were checked: {why}"),
        ))
    })
}

/// The inner error says that the case would be invalid wherever it went.
fn choose(
    context: &Context,
    problem: &Problem,
    wanted: NewCase,
    input: &[u8],
) -> Result<Result<Placement, Fault>, Halt> {
    let (scheme, judge) = (&problem.scheme, ProblemJudge::new(context, problem)?);
    let validators = Validators::new(&judge)?;
    let rules_of = |name: &str| {
        let groups = groups_of_name(problem, name).into_iter();
        CaseRules::default().in_groups(groups.map(|it| &*scheme.groups[it].name))
    };
    let rejection = |rules: &CaseRules| validators.rejection(Data::Bytes(input), rules);
    let placed = |case, why: &str| Ok(Placement::new(problem, case, why));
    let own = rules_of(&wanted.name);
    if !validators.tell_groups_apart() {
        let why = "; no validator checks a group's limits, so name a group's folder in --add-case";
        return Ok(placed(wanted, if own.groups.is_empty() { why } else { "" }));
    }
    let (refusal, mut stem) = (rejection(&own)?, wanted.name.as_str());
    if !own.groups.is_empty() {
        if refusal.is_none() {
            return Ok(placed(wanted, ""));
        }
        stem = stem.rsplit('/').next().unwrap_or(stem);
    }
    // Passing over a group does no harm, so any name that starts like a sample's counts.
    let is_for_samples = |group: &Group| match scheme.is_scored() {
        true => group.points == Some(0.0),
        false => ["sample", "example"]
            .iter()
            .any(|it| group.name.starts_with(it)),
    };
    for group in (0..scheme.groups.len()).filter(|&it| !is_for_samples(&scheme.groups[it])) {
        for name in names_in(problem, group, stem) {
            let rules = rules_of(&name);
            if rules.groups.contains(&scheme.groups[group].name)
                && validators.any_is_for(&rules)
                && let Ok(case) = NewCase::plan(problem, &name, "")
                && rejection(&rules)?.is_none()
            {
                let why = format!("; it is not valid in {}", own.groups.join(" with "));
                return Ok(placed(case, if own.groups.is_empty() { "" } else { &why }));
            }
        }
    }
    match refusal {
        None => Ok(placed(
            wanted,
            "; no group both accepts it and has a free name for it",
        )),
        Some(refusal) => {
            let cause = format!("no case was added, since no group accepts it: {refusal}");
            Ok(Err(
                Fault::at(&problem.path, cause).help("write the input with --save FILE instead")
            ))
        }
    }
}

/// Says which groups hold a case of this name. `None` if the problem has none.
pub(crate) fn describe(problem: &Problem, name: &str) -> Option<String> {
    let (scheme, groups) = (&problem.scheme, groups_of_name(problem, name));
    let names = Vec::from_iter(groups.iter().map(|&it| &*scheme.groups[it].name));
    let place = match &names[..] {
        [] => "no group".to_owned(),
        [only] => format!("the group {only}"),
        _ => format!("the groups {}", names.join(", ")),
    };
    let counts = !scheme.is_scored() || groups.iter().any(|&it| scheme.counts(it));
    let worth = if counts {
        ""
    } else {
        ", and counts for no points"
    };
    (!scheme.groups.is_empty()).then(|| format!("{name} is in {place}{worth}"))
}

/// Names with `stem` that may be in a group: beside its cases, or by filling in its globs.
fn names_in(problem: &Problem, group: usize, stem: &str) -> Vec<String> {
    let cases = problem.scheme.groups[group].cases();
    let folders = cases.filter_map(|it| problem.cases[it].name.rsplit_once('/'));
    let beside = folders.map(|(folder, _)| format!("{folder}/{stem}"));
    let filled = problem.group_globs[group].iter().filter_map(|glob| {
        let (before, after) = glob.split_once('*')?;
        let name = format!("{before}{stem}{}", after.trim_start_matches('*'));
        (!name.contains(['*', '?', '[', '{', '\\'])).then_some(name)
    });
    let mut names = Vec::new();
    for name in beside.chain(filled) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}
