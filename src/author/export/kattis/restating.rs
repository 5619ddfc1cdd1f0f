//! Turns a problem's groups into subtasks.
//!
//! The legacy version has no dependencies. So a subtask that earns its lowest case also gets the
//! cases that it depends on, and any other gets them as a gate, which must be passed first.

use std::collections::BTreeMap;

use super::aggregators::restated;
use super::subtasks::{Combination, Partial, PlacedCase, Requirement, Scoring, Subtask};
use super::target::Target;
use crate::problem::{
    CaseSet, Fault, Group, PartialDependency, Percentage, Problem, Rule, RunResult, Scheme, Total,
    order,
};

/// `runs` show whether the checker gives points that the problem does not declare.
pub(super) fn scoring(target: &Target, runs: &[&RunResult]) -> Result<Scoring, Fault> {
    let problem = target.problem;
    if target.keeps_groups() {
        return Ok(Scoring {
            is_scored: problem.scheme.is_scored(),
            max_score: problem.scheme.max_score(),
            ..Scoring::default()
        });
    }
    let mut scheme = restated(target)?;
    if scheme.total == Total::Given && runs.iter().any(|run| run.scored) {
        scheme = scheme.with_unbounded_points(problem.cases.len());
    }
    let samples = CaseSet::from_iter((0..problem.cases.len()).filter(|&it| is_sample(problem, it)));
    let restating = Restating {
        target,
        scheme: &scheme,
        is_exceeded: runs.iter().any(|run| exceeds_worth(problem, run)),
    };
    let mut scoring = Scoring {
        is_scored: scheme.is_scored(),
        max_score: scheme.max_score().filter(|_| !restating.is_exceeded),
        takes_least: scheme.total == Total::Least,
        samples: samples.iter().map(|it| restating.uncounted(it)).collect(),
        subtasks: Vec::new(),
    };
    if let Some(root) = scheme.root.map(|it| &scheme.groups[it]) {
        scoring.takes_least |= root.rule == Rule::Min && root.subgroups().next().is_some();
    }
    if scoring.is_scored {
        scoring.subtasks = restating.subtasks(&samples)?;
    }
    let rest = remaining_cases(problem, &scheme, &scoring.subtasks, &samples);
    if !rest.is_empty() {
        let cases = rest.into_iter().map(|it| restating.uncounted(it)).collect();
        scoring
            .subtasks
            .push(Subtask::without_points("other", cases));
    }
    Ok(scoring)
}

/// The cases that are in no subtask and are no samples, in the order in which they are judged.
/// If there are only samples, those are judged again.
fn remaining_cases(
    problem: &Problem,
    scheme: &Scheme,
    subtasks: &[Subtask],
    samples: &CaseSet,
) -> Vec<usize> {
    let placed = subtasks.iter().flat_map(|it| &it.cases);
    let placed = CaseSet::from_iter(placed.map(|it| it.case).chain(samples.iter()));
    let mut rest = Vec::from_iter((0..problem.cases.len()).filter(|&it| !placed.contains(it)));
    if subtasks.is_empty() && rest.is_empty() {
        rest.extend(samples.iter());
    }
    if scheme.groups.iter().any(|it| !it.requires.is_empty()) {
        // A judge stops at the first failure, which must not be on a case that is skipped here.
        let before = |&case: &usize| scheme.prerequisites(&CaseSet::from_iter([case]));
        let mut keyed = Vec::from_iter(rest.iter().map(|it| (before(it).iter().count(), *it)));
        order::sort_by(&mut keyed, Ord::cmp);
        rest = keyed.into_iter().map(|(_, case)| case).collect();
    }
    rest
}

/// Its format says so, or it or its group is named so. A sample is shown to contestants, so a name
/// that only starts like one, such as `sample_space`, does not count.
fn is_sample(problem: &Problem, index: usize) -> bool {
    let is_named = |name: &str| {
        let first = name
            .split('/')
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase();
        let word = first.trim_matches(|it: char| !it.is_ascii_alphabetic());
        ["sample", "samples", "example", "examples"].contains(&word)
    };
    let (case, groups) = (&problem.cases[index], &problem.scheme.groups);
    let holds = |group: &Group| is_named(&group.name) && group.cases().any(|it| it == index);
    !case.is_hidden && (case.is_sample || is_named(&case.name) || groups.iter().any(holds))
}

/// The checker gave some case more than it is worth, as Polygon lets it.
fn exceeds_worth(problem: &Problem, run: &RunResult) -> bool {
    let mut cases = run.cases.iter().zip(&problem.cases);
    cases.any(|(result, case)| match (result.points, case.rules.worth) {
        (Some(points), Some(worth)) => worth > 0.0 && points > worth * (1.0 + 1e-6),
        _ => false,
    })
}

struct Restating<'a> {
    target: &'a Target<'a>,
    scheme: &'a Scheme,
    /// Cases can earn more than they are worth.
    is_exceeded: bool,
}

impl Restating<'_> {
    /// `partial` is dropped where no output can earn a part of the score.
    fn place(
        &self,
        case: usize,
        group: Option<&Group>,
        earns: f64,
        partial: Partial,
    ) -> PlacedCase {
        let is_scored = self.scheme.is_scored();
        PlacedCase {
            case,
            group: group.map(|it| it.name.clone()),
            earns: is_scored.then_some(earns),
            partial: if is_scored && self.target.gives_scores {
                partial
            } else {
                Partial::Reject
            },
        }
    }

    fn uncounted(&self, case: usize) -> PlacedCase {
        self.place(case, None, 0.0, Partial::Accept)
    }

    /// One for each group with cases of its own. Samples that count for nothing need none.
    fn subtasks(&self, samples: &CaseSet) -> Result<Vec<Subtask>, Fault> {
        let (groups, mut subtasks) = (&self.scheme.groups, Vec::<Subtask>::new());
        let (cases, mut requirable) = (&self.target.problem.cases, BTreeMap::new());
        for (index, group) in groups.iter().enumerate() {
            let is_idle = group.points == Some(0.0) && group.penalty == 0.0;
            if group.cases().all(|it| is_idle && samples.contains(it)) {
                // Among the samples, a part of the score is accepted.
                let is_whole =
                    |it: usize| !self.target.gives_scores || cases[it].rules.worth == Some(0.0);
                if !samples.is_empty()
                    && group.cases().eq(samples.iter())
                    && group.cases().all(is_whole)
                {
                    requirable.insert(index, Requirement::Samples);
                }
                continue;
            }
            let mut subtask = self.subtask(group)?;
            let required = self.required(index).into_iter();
            let required: Option<Vec<_>> =
                required.map(|it| requirable.get(&it).copied()).collect();
            let rule = self.partial_in_required();
            match required {
                Some(required) if !self.target.is_legacy() && rule == Partial::Reject => {
                    subtask.requires = required;
                }
                _ => self.add_required_cases(index, &mut subtask)?,
            }
            if subtask.is_pass_fail() {
                requirable.insert(index, Requirement::Earlier(subtasks.len()));
            }
            subtasks.push(subtask);
        }
        Ok(subtasks)
    }

    /// What a group requires, itself or through the group above it.
    fn required(&self, index: usize) -> Vec<usize> {
        let groups = &self.scheme.groups;
        let above = groups
            .iter()
            .filter(|it| it.subgroups().any(|inner| inner == index));
        (above.chain([&groups[index]]))
            .flat_map(|it| it.requires.clone())
            .collect()
    }

    fn subtask(&self, group: &Group) -> Result<Subtask, Fault> {
        let (points, count) = (group.points.unwrap_or(0.0), group.cases().count());
        let share = if group.rounds_down {
            Partial::Floor
        } else {
            Partial::Share
        };
        let (mut own, mut earns) = (Vec::from_iter(group.cases()), vec![points; count]);
        let (combination, partial) = match &group.rule {
            Rule::All if group.points.is_some() => (Combination::Min, Partial::Reject),
            Rule::Min if group.points.is_none() => (Combination::Min, Partial::Points),
            _ if group.points.is_none() => (Combination::Sum, Partial::Points),
            Rule::All | Rule::Min | Rule::Aggregator(_) => (Combination::Min, share),
            Rule::Max => (Combination::Max, share),
            Rule::Sum => {
                earns.fill(points / count as f64);
                (Combination::Sum, share)
            }
            Rule::Weighted(worths) => {
                earns.clone_from(worths);
                (
                    Combination::Sum,
                    if group.rounds_down {
                        share
                    } else {
                        Partial::Points
                    },
                )
            }
            Rule::Sio2 {
                percentage,
                borrowed,
            } => {
                own.extend(borrowed.iter());
                earns.resize(own.len(), points);
                match percentage {
                    Percentage::Given => (Combination::Min, Partial::Ceil),
                    Percentage::Whole => (Combination::Min, Partial::Accept),
                    Percentage::Timed => {
                        let fault = self
                            .target
                            .refusal("points that fall as a solution takes longer");
                        return Err(fault.help("set `sinol_contest_type: default`"));
                    }
                }
            }
        };
        let place = |(&case, &earns): (&usize, &f64)| self.place(case, Some(group), earns, partial);
        let name = match group.name.strip_prefix("secret/").unwrap_or(&group.name) {
            "" => "tests",
            name => name,
        };
        let mut subtask = Subtask {
            points: group
                .points
                .filter(|_| !(self.is_exceeded && partial == Partial::Points)),
            combination,
            penalty: group.penalty,
            ..Subtask::without_points(name, own.iter().zip(&earns).map(place).collect())
        };
        if group.rule == Rule::All && group.points.is_none() {
            let gate = own
                .iter()
                .map(|&it| self.place(it, Some(group), 0.0, Partial::Reject));
            subtask.gate = gate.collect();
        }
        Ok(subtask)
    }

    fn partial_in_required(&self) -> Partial {
        match self.scheme.partial_dependency {
            _ if !self.target.gives_scores => Partial::Reject,
            PartialDependency::Skips | PartialDependency::Zeroes => Partial::Reject,
            PartialDependency::Caps => Partial::Share,
            PartialDependency::Passes => Partial::Accept,
        }
    }

    fn add_required_cases(&self, index: usize, subtask: &mut Subtask) -> Result<(), Fault> {
        let groups = &self.scheme.groups;
        let (mut pending, mut required) = (self.required(index), BTreeMap::new());
        let mut seen = pending.clone();
        while let Some(next) = pending.pop() {
            required.extend(groups[next].cases().map(|case| (case, &groups[next])));
            let mut further = self.required(next);
            further.extend(groups[next].subgroups());
            further.retain(|it| !seen.contains(it));
            seen.extend(&further);
            pending.extend(further);
        }
        let partial = match self.partial_in_required() {
            _ if subtask.penalty > 0.0 => Partial::Reject,
            Partial::Share if groups[index].rounds_down => Partial::Floor,
            partial => partial,
        };
        let lowest = subtask
            .points
            .filter(|_| subtask.combination == Combination::Min);
        let Some(points) = lowest.filter(|_| subtask.penalty == 0.0) else {
            if !required.is_empty() && matches!(partial, Partial::Share | Partial::Floor) {
                return Err(self.target.refusal(format!(
                    "that no case of the group {} earns a greater share than those it depends on",
                    subtask.name
                )));
            }
            let gate = required
                .iter()
                .map(|(&case, group)| self.place(case, Some(group), 0.0, partial));
            subtask.gate.splice(..0, gate);
            return Ok(());
        };
        for own in &mut subtask.cases {
            if required.remove(&own.case).is_some() && partial == Partial::Reject {
                own.partial = partial;
            }
        }
        let before = required
            .iter()
            .map(|(&case, group)| self.place(case, Some(group), points, partial));
        subtask.cases.splice(..0, before);
        Ok(())
    }
}
