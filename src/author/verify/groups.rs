//! Are the groups' limits checked, and does every case count for points?

use super::audit::{Finding, Flaw, Mark};
use super::inputs::CaseInput;
use crate::author::validate::Validators;
use crate::check::Data;
use crate::context::Stage;
use crate::exec::Halt;
use crate::judge::ProblemJudge;
use crate::problem::text::clipped;
use crate::problem::units::counted;
use crate::problem::{Problem, Scheme};

/// The groups that hold each of a problem's cases.
fn holders(scheme: &Scheme, case_count: usize) -> Vec<Vec<usize>> {
    let mut holders = vec![Vec::new(); case_count];
    for (index, group) in scheme.groups.iter().enumerate() {
        group.cases().for_each(|case| holders[case].push(index));
    }
    holders
}

/// A solution to a group has to pass the cases of the groups that it depends on, so those should
/// keep its limits too. `None` if there is nothing to say beyond the check of the inputs.
pub(super) fn limits(
    judge: &ProblemJudge,
    validators: &Validators,
    inputs: &[CaseInput],
) -> Result<Option<Finding>, Halt> {
    const SUBJECT: &str = "groups";
    let (context, problem, scheme) = (judge.context, judge.problem, &judge.problem.scheme);
    if !validators.tell_groups_apart() {
        let is_gap = !problem.is_package && !validators.is_empty() && scheme.groups.len() > 1;
        let why = "the validator does not ask for --group, and no group has `validator_args`";
        return Ok(is_gap.then(|| Finding::unchecked(SUBJECT, why)));
    }
    if scheme.groups.iter().all(|it| it.requires.is_empty()) {
        return Ok(None);
    }
    let holders = holders(scheme, problem.cases.len());
    let dependents = Vec::from_iter((0..scheme.groups.len()).map(|it| scheme.dependents(it)));
    let rejections = context.pool.stage(Stage::Validating, inputs, |input| {
        context.state.cancel.check()?;
        let groups = holders[input.index].iter().flat_map(|&it| &dependents[it]);
        let names = Vec::from_iter(groups.map(|&it| &*scheme.groups[it].name));
        validators.rejection_in(&names, Data::File(&input.path), &input.case.rules)
    });
    let mut flaws = Vec::new();
    for (input, rejection) in inputs.iter().zip(rejections) {
        flaws.extend(rejection?.map(|rejection| Flaw {
            help: Some(
                "that group depends on the case's own, so its solutions must pass this case".into(),
            ),
            ..Flaw::new(&input.case.name, rejection)
        }));
    }
    let sound = Finding::sound(
        SUBJECT,
        "their cases are valid in the groups that depend on them",
    );
    let words = format!(
        "of {} not valid in a group that depends on it",
        counted(inputs.len(), "case")
    );
    Ok(Some(sound.unless(flaws, Mark::Warning, &words)))
}

/// A case in no group is likely a slip, and one in a group without points is likely a sample.
/// `None` if every case counts.
pub(super) fn points(problem: &Problem, cases: &[usize]) -> Option<Finding> {
    let scheme = &problem.scheme;
    if !scheme.is_scored() {
        return None;
    }
    let holders = holders(scheme, problem.cases.len());
    let counts = Vec::from_iter((0..scheme.groups.len()).map(|it| scheme.counts(it)));
    let (mut flaws, mut free) = (Vec::new(), Vec::new());
    for &case in cases {
        let name = problem.cases[case].name.as_str();
        if holders[case].is_empty() {
            flaws.push(Flaw {
                help: Some("put it in a group; a sample can go in one with 0 points".into()),
                ..Flaw::new(name, "it is in no group, so it counts for no points")
            });
        } else if !problem.is_package && !holders[case].iter().any(|&it| counts[it]) {
            free.push(name);
        }
    }
    let summary = format!(
        "in a group with no points: {}",
        clipped(&free.join(" "), 60)
    );
    let words = format!("of {} in no group", counted(cases.len(), "case"));
    let has_any = !(flaws.is_empty() && free.is_empty());
    has_any.then(|| Finding::sound("points", summary).unless(flaws, Mark::Warning, &words))
}
