//! How the cases of a problem are grouped and scored.
//!
//! A scheme is data: it refers to cases and groups by index, and travels in shard
//! reports so that `merge` scores as one run would.

use std::collections::BTreeSet;
use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The groups of a problem. The default has none.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub(crate) struct Scheme {
    /// In the order of reports.
    pub groups: Vec<Group>,
    /// How the run's score follows from the groups.
    pub total: Total,
    /// The group whose result is the whole run's.
    pub root: Option<usize>,
    /// What a PA case does to the groups that depend on its group.
    pub partial_dependency: PartialDependency,
}

/// What becomes of a group when one that it requires has a PA case. Any other failure skips it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum PartialDependency {
    /// It is skipped.
    #[default]
    Skips,
    /// It is run, and earns nothing.
    Zeroes,
    /// It is run, and no case of it earns a greater share than the lowest in what it requires.
    Caps,
    /// It is run, and scored as if that case were AC.
    Passes,
}

/// How the score of a run is made up.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Total {
    /// No points are declared: the mean share of the cases, out of 100.
    #[default]
    Share,
    /// No points are declared: 100 or nothing.
    PassFail,
    /// No points are declared: the sum of those that the checker gives. If it gives none, 100 or
    /// nothing.
    Given,
    /// The sum of the groups.
    Sum,
    /// The lowest of the groups.
    Least,
    /// The score of the root group.
    Root,
}

/// Cases and other groups that are scored together.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub(crate) struct Group {
    /// The group's name.
    pub name: String,
    /// In the order in which an aggregator sees them.
    pub members: Vec<Member>,
    /// The points on offer; null where they are unbounded.
    pub points: Option<f64>,
    /// How the members' results combine.
    pub rule: Rule,
    /// Groups that must be AC throughout, or this one is skipped; but see `partial_dependency`.
    pub requires: Vec<usize>,
    /// It counts, but reports leave it out.
    pub hidden: bool,
    /// What a PA case earns is rounded down to whole points.
    pub rounds_down: bool,
    /// The points that it costs if it fails though all that it requires is AC.
    pub penalty: f64,
}

/// A part of a group.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Member {
    /// Consecutive cases.
    Cases(Range<usize>),
    /// A subgroup.
    Group(usize),
}

/// How the results of a group's members combine.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Rule {
    /// The points if every member is AC, else nothing. Where the points are unbounded, they
    /// are the sum of the members.
    #[default]
    All,
    /// The sum of the members; cases share the points equally.
    Sum,
    /// The lowest member; each case is worth all the points.
    Min,
    /// The highest member; each case is worth all the points.
    Max,
    /// The sum of the cases, which are worth these points in turn. A checker may give more.
    Weighted(Vec<f64>),
    /// The points times the lowest percentage, rounded up, as on SIO2.
    Sio2 {
        /// Where a case's percentage comes from.
        percentage: Percentage,
        /// Cases of other groups, which can lower the score.
        borrowed: CaseSet,
    },
    /// An aggregator, which the legacy Kattis format calls a grader.
    #[serde(rename = "grader")]
    Aggregator(Aggregator),
}

/// What a case earns on SIO2, by the type of contest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Percentage {
    /// What the checker gave.
    Given,
    /// That, falling to 1% over the second half of the time limit.
    Timed,
    /// All of it, if the checker accepted at all.
    Whole,
}

/// The settings of a legacy Kattis group.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Grader")]
pub(crate) struct Aggregator {
    /// The package's own program adds up the group.
    pub custom: bool,
    /// The aggregator's arguments.
    pub flags: Vec<String>,
    /// The aggregator sees no member after the first that is not AC.
    pub stop_at_failure: bool,
    /// The score of an accepted case that the checker gave none.
    pub accept_score: f64,
    /// The score of a failed case.
    pub reject_score: f64,
    /// An accepted group that scores less is the jury's fault.
    pub lowest: Option<f64>,
    /// So is one that scores more.
    pub highest: Option<f64>,
}

impl Aggregator {
    /// The last of its flags that is one of `names`.
    pub fn last_flag(&self, names: &[&str]) -> Option<&str> {
        let mut flags = self.flags.iter().rev().map(String::as_str);
        flags.find(|flag| names.contains(flag))
    }

    /// It may accept a group in which a member was rejected.
    pub fn may_forgive(&self) -> bool {
        let forgiving = ["accept_if_any_accepted", "always_accept", "ignore_sample"];
        self.custom || self.last_flag(&forgiving).is_some()
    }

    /// How the default aggregator combines scores; its last flag decides.
    pub fn combination(&self) -> &str {
        let last = self.last_flag(&["sum", "avg", "min", "max"]);
        last.unwrap_or("sum")
    }

    /// The score that the default aggregator makes of its members'.
    pub fn combine(&self, scores: impl ExactSizeIterator<Item = f64>) -> f64 {
        let count = scores.len() as f64;
        match self.combination() {
            "avg" => scores.sum::<f64>() / count,
            "min" => scores.fold(f64::INFINITY, f64::min),
            "max" => scores.fold(f64::NEG_INFINITY, f64::max),
            _ => scores.sum(),
        }
    }
}

/// Indices of cases, as ranges in rising order.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct CaseSet(Vec<Range<usize>>);

impl CaseSet {
    pub fn contains(&self, case: usize) -> bool {
        let next = self.0.partition_point(|range| range.end <= case);
        self.0.get(next).is_some_and(|range| range.start <= case)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.iter().cloned().flatten()
    }

    /// Every index is below `count`.
    pub fn fits(&self, count: usize) -> bool {
        self.0.iter().all(|range| range.end <= count)
    }

    pub fn members(&self) -> Vec<Member> {
        self.0.iter().cloned().map(Member::Cases).collect()
    }
}

impl FromIterator<usize> for CaseSet {
    fn from_iter<I: IntoIterator<Item = usize>>(cases: I) -> Self {
        let mut cases: Vec<usize> = cases.into_iter().collect();
        cases.sort_unstable();
        let runs = cases.chunk_by(|a, b| b - a <= 1);
        Self(runs.map(|run| run[0]..run[run.len() - 1] + 1).collect())
    }
}

impl Group {
    /// Its own cases, without those of its subgroups.
    pub fn cases(&self) -> impl Iterator<Item = usize> {
        self.members.iter().flat_map(|member| match member {
            Member::Cases(range) => range.clone(),
            Member::Group(_) => 0..0,
        })
    }

    pub fn subgroups(&self) -> impl Iterator<Item = usize> {
        self.members.iter().filter_map(|member| match member {
            Member::Cases(_) => None,
            Member::Group(group) => Some(*group),
        })
    }
}

impl Scheme {
    /// Some group is left to the problem's own aggregator.
    pub fn uses_aggregator(&self) -> bool {
        let is_custom =
            |group: &Group| matches!(&group.rule, Rule::Aggregator(rule) if rule.custom);
        self.groups.iter().any(is_custom)
    }

    /// The problem declares points.
    pub fn is_scored(&self) -> bool {
        !matches!(self.total, Total::Share | Total::PassFail | Total::Given)
    }

    /// What a scheme with [`Total::Given`] is for a run in which the checker gave points.
    pub fn with_unbounded_points(&self, case_count: usize) -> Self {
        let mut scheme = self.clone();
        scheme.total = Total::Sum;
        if scheme.groups.is_empty() {
            scheme.groups.push(Group {
                members: vec![Member::Cases(0..case_count)],
                rule: Rule::Sum,
                hidden: true,
                ..Group::default()
            });
        }
        for group in &mut scheme.groups {
            group.points = None;
            if group.rule != Rule::All {
                group.rule = Rule::Sum;
            }
        }
        scheme
    }

    /// The points on offer, unless they are unbounded.
    pub fn max_score(&self) -> Option<f64> {
        let points = self.groups.iter().map(|group| group.points);
        let most = match self.total {
            Total::Share | Total::PassFail | Total::Given => 100.0,
            Total::Sum => points.sum::<Option<f64>>()?,
            Total::Least => points.flatten().reduce(f64::min)?,
            Total::Root => self.groups.get(self.root?)?.points?,
        };
        Some(round_score(most))
    }

    /// The groups, each after its subgroups and those that it requires; or else a
    /// group that depends on itself.
    pub fn order(&self) -> Result<Vec<usize>, usize> {
        let needs = |group: usize| {
            let group = &self.groups[group];
            group.subgroups().chain(group.requires.iter().copied())
        };
        let count = self.groups.len();
        let mut waiting = vec![0; count];
        let mut users = vec![Vec::new(); count];
        for (group, waiting) in waiting.iter_mut().enumerate() {
            for need in needs(group) {
                *waiting += 1;
                users[need].push(group);
            }
        }
        let mut order: Vec<usize> = (0..count).filter(|&group| waiting[group] == 0).collect();
        let mut done = 0;
        while let Some(&group) = order.get(done) {
            done += 1;
            for &user in &users[group] {
                waiting[user] -= 1;
                if waiting[user] == 0 {
                    order.push(user);
                }
            }
        }
        let Some(mut stuck) = waiting.iter().position(|&count| count > 0) else {
            return Ok(order);
        };
        // That group may only depend on a cycle; follow its needs until one repeats.
        let mut seen = vec![false; count];
        while !std::mem::replace(&mut seen[stuck], true) {
            let unmet = needs(stuck).find(|&need| waiting[need] > 0);
            stuck = unmet.unwrap_or(stuck);
        }
        Err(stuck)
    }

    /// The cases of the groups that must be passed before `cases` are run, directly or not.
    pub fn prerequisites(&self, cases: &CaseSet) -> CaseSet {
        let groups = &self.groups;
        if cases.is_empty() {
            return CaseSet::default();
        }
        let all = || 0..groups.len();
        let holds = |&it: &usize| groups[it].cases().any(|case| cases.contains(case));
        // Each group comes with whether it must be passed, or only holds one that must wait.
        let mut pending: Vec<_> = all().filter(holds).map(|it| (it, false)).collect();
        let (mut seen, mut found) = (BTreeSet::new(), Vec::new());
        while let Some((index, is_required)) = pending.pop() {
            if !seen.insert((index, is_required)) {
                continue;
            }
            let group = &groups[index];
            let is_above = |&it: &usize| groups[it].subgroups().any(|inner| inner == index);
            pending.extend(all().filter(is_above).map(|it| (it, false)));
            pending.extend(group.requires.iter().map(|&it| (it, true)));
            if is_required {
                pending.extend(group.subgroups().map(|it| (it, true)));
                found.extend(group.cases());
            }
        }
        found.into_iter().collect()
    }

    /// The groups that need the one at `index` to be passed, directly or not.
    pub fn dependents(&self, index: usize) -> Vec<usize> {
        let (mut found, mut pending) = (BTreeSet::new(), vec![index]);
        while let Some(needed) = pending.pop() {
            let needs_it = |&it: &usize| self.groups[it].requires.contains(&needed);
            let users = (0..self.groups.len()).filter(needs_it);
            pending.extend(users.filter(|&it| found.insert(it)));
        }
        found.into_iter().collect()
    }

    /// Failing the group at `index` can cost points.
    pub fn counts(&self, index: usize) -> bool {
        let has_points = |it: usize| self.groups[it].points != Some(0.0);
        !self.is_scored() || has_points(index) || self.dependents(index).into_iter().any(has_points)
    }

    /// Every index in it refers to one of its groups or of `case_count` cases.
    pub fn fits(&self, case_count: usize) -> bool {
        let is_group = |index: usize| index < self.groups.len();
        let fits = |group: &Group| {
            let members = group.members.iter().all(|member| match member {
                Member::Cases(range) => range.end <= case_count,
                Member::Group(index) => is_group(*index),
            });
            let rule = match &group.rule {
                Rule::Sio2 { borrowed, .. } => borrowed.fits(case_count),
                _ => true,
            };
            members && rule && group.requires.iter().copied().all(is_group)
        };
        self.root.is_none_or(is_group) && self.groups.iter().all(fits)
    }
}

/// A score without the noise of adding fractions, so that thirds add up to a whole.
pub(crate) fn round_score(score: f64) -> f64 {
    if score.abs() < 1e9 {
        // Adding zero turns -0 into 0.
        super::units::rounded(score, 6) + 0.0
    } else {
        score.clamp(f64::MIN, f64::MAX)
    }
}
