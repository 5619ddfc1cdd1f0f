//! Works out each group's verdict and score from those of the cases.

use super::aggregator::{self, CustomAggregator};
use super::group::{GroupScore, first_failure};
use super::skips::SkipTracker;
use crate::problem::{
    CaseResult, Group, Member, PartialDependency, Percentage, Rule, Scheme, Total, Verdict,
    round_score,
};

/// What a case that was not graded is taken to earn.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Ungraded {
    Nothing,
    Everything,
}

/// One run's cases, to be scored by a scheme that fits them.
#[derive(Clone, Copy)]
pub(super) struct CaseResults<'a> {
    pub scheme: &'a Scheme,
    pub cases: &'a [Option<CaseResult>],
    pub skips: &'a SkipTracker,
    pub ungraded: Ungraded,
    pub aggregator: &'a CustomAggregator<'a>,
}

/// The results of all groups, and the run's score.
pub(super) struct Scores {
    pub groups: Vec<GroupScore>,
    pub score: f64,
    /// What made a group JE when none of its cases is.
    pub fault: Option<String>,
}

impl<'a> CaseResults<'a> {
    /// The result of a case that was run and counts.
    pub fn graded(&self, case: usize) -> Option<&'a CaseResult> {
        let result = self.cases.get(case)?.as_ref();
        result.filter(|result| result.verdict != Verdict::Skipped)
    }

    pub fn is_settled(&self, case: usize) -> bool {
        let is_unneeded = matches!(self.cases.get(case), Some(Some(result)) if result.settled);
        self.graded(case).is_some() || is_unneeded || self.skips.is_ruled_out(case)
    }

    /// `order` is [`Scheme::order`].
    pub fn tally(&self, order: &[usize]) -> Scores {
        let mut groups = vec![GroupScore::SKIPPED; order.len()];
        let mut fault = None;
        // The lowest share of a case in each group, or in any group that it requires.
        let mut lowest = vec![0.0; order.len()];
        for &index in order.iter().filter(|&&index| !self.skips.is_blocked(index)) {
            let group = &self.scheme.groups[index];
            let required = group.requires.iter().map(|&other| lowest[other]);
            let required = required.fold(1.0, f64::min);
            let own = group.cases().map(|case| self.share(case));
            let below = group.subgroups().map(|other| lowest[other]);
            lowest[index] = own.chain(below).fold(required, f64::min);
            let cap = match self.scheme.partial_dependency {
                PartialDependency::Caps => required,
                PartialDependency::Zeroes if required < 1.0 => 0.0,
                PartialDependency::Zeroes
                | PartialDependency::Skips
                | PartialDependency::Passes => 1.0,
            };
            match self.group(group, &groups, cap) {
                Ok(score) => groups[index] = score,
                Err(cause) => {
                    fault.get_or_insert(format!("group `{}`: {cause}", group.name));
                    groups[index].verdict = Verdict::JudgeError;
                }
            }
        }
        Scores {
            score: round_score(self.total(&groups)),
            groups,
            fault,
        }
    }

    fn total(&self, groups: &[GroupScore]) -> f64 {
        let scores = groups.iter().map(|group| group.score);
        let mut shares = (0..self.cases.len()).map(|case| self.share(case));
        let root = self.scheme.root.map(|root| groups[root]);
        match self.scheme.total {
            Total::Share => 100.0 * shares.sum::<f64>() / self.cases.len().max(1) as f64,
            Total::PassFail | Total::Given => {
                let passed = match root {
                    Some(root) if root.settled => root.verdict == Verdict::Accepted,
                    _ => !self.cases.is_empty() && shares.all(|share| share == 1.0),
                };
                if passed { 100.0 } else { 0.0 }
            }
            Total::Sum => scores.sum(),
            Total::Least => scores.reduce(f64::min).unwrap_or(0.0),
            Total::Root => {
                let is_rejected = |it: &GroupScore| {
                    let rule = self.scheme.root.map(|root| &self.scheme.groups[root].rule);
                    matches!(rule, Some(Rule::Aggregator(_))) && it.verdict.is_failure()
                };
                root.filter(|it| !is_rejected(it))
                    .map_or(0.0, |it| it.score)
            }
        }
    }

    /// `cap` is the greatest share that its dependencies leave to a case.
    fn group(&self, group: &Group, done: &[GroupScore], cap: f64) -> Result<GroupScore, String> {
        let members = self.members(group, done, cap);
        let scores = members.iter().map(|member| member.score);
        let mut outcome = GroupScore {
            verdict: first_failure(members.iter().map(|member| member.verdict)),
            score: 0.0,
            settled: members.iter().all(|member| member.settled),
        };
        let points = group.points.unwrap_or(0.0);
        match &group.rule {
            Rule::All => {
                let open = self.ungraded == Ungraded::Everything;
                let passes = |member: &GroupScore| match member.settled {
                    true => member.verdict == Verdict::Accepted,
                    false => open && !member.verdict.is_failure(),
                };
                if members.iter().all(passes) {
                    outcome.score = group.points.map_or_else(|| scores.sum(), |it| it * cap);
                }
            }
            Rule::Sum | Rule::Weighted(_) => outcome.score = scores.sum(),
            Rule::Min => outcome.score = scores.reduce(f64::min).unwrap_or(0.0),
            Rule::Max => outcome.score = scores.fold(0.0, f64::max),
            Rule::Sio2 {
                percentage,
                borrowed,
            } => {
                let own = self.sio2(group.cases(), *percentage, points);
                let all = self.sio2(group.cases().chain(borrowed.iter()), *percentage, points);
                // Borrowed cases change the verdict only if they cost points.
                let verdict = match all.score < own.score && own.verdict != Verdict::Skipped {
                    true => all.verdict,
                    false => own.verdict,
                };
                outcome = GroupScore { verdict, ..all };
            }
            Rule::Aggregator(rule) => {
                return aggregator::aggregate(rule, &members, self.aggregator);
            }
        }
        if group.requires.iter().any(|&other| !done[other].settled) {
            outcome.settled = false;
            if self.ungraded == Ungraded::Nothing {
                outcome.score = 0.0;
            }
        } else if cap < 1.0 && outcome.verdict == Verdict::Accepted && outcome.score < points {
            outcome.verdict = Verdict::Partial;
        } else if cap == 1.0 && outcome.verdict.is_failure() {
            outcome.score -= group.penalty;
        }
        match group.points {
            _ if matches!(group.rule, Rule::Weighted(_)) => Ok(outcome),
            Some(most) if outcome.score > most * (1.0 + 1e-9) + 1e-9 => {
                let score = round_score(outcome.score);
                Err(format!("it scores {score}, over its maximum of {most}"))
            }
            _ => Ok(outcome),
        }
    }

    fn members(&self, group: &Group, done: &[GroupScore], cap: f64) -> Vec<GroupScore> {
        let case_count = group.cases().count() as f64;
        let mut members = Vec::new();
        for member in &group.members {
            let cases = match member {
                Member::Cases(cases) => cases.clone(),
                Member::Group(index) => {
                    members.push(done[*index]);
                    continue;
                }
            };
            for case in cases {
                let result = self.graded(case);
                let verdict = result.map_or(Verdict::Skipped, |result| result.verdict);
                let accepted = result.filter(|_| verdict.is_accepted());
                let given = accepted.and_then(|it| it.points).filter(|_| cap == 1.0);
                let share = self.share(case).min(cap);
                let score = match (&group.rule, group.points) {
                    (Rule::Aggregator(rule), _) if verdict.is_accepted() => {
                        given.unwrap_or(rule.accept_score * share)
                    }
                    (Rule::Aggregator(rule), _) => rule.reject_score,
                    (Rule::Weighted(worths), _) => {
                        let worth = worths.get(members.len()).unwrap_or(&0.0);
                        given.unwrap_or(share * worth)
                    }
                    (_, None) if result.is_none() && share > 0.0 => f64::INFINITY,
                    (_, None) => given.unwrap_or(0.0),
                    (Rule::Sum, Some(points)) => share * points / case_count,
                    (_, Some(points)) => share * points,
                };
                let is_rounded = group.rounds_down && share < 1.0;
                members.push(GroupScore {
                    verdict,
                    score: if is_rounded {
                        round_score(score).floor()
                    } else {
                        score
                    },
                    settled: self.is_settled(case),
                });
            }
        }
        members
    }

    /// The part of its points that a case earns, from 0 to 1.
    fn share(&self, case: usize) -> f64 {
        match self.graded(case) {
            Some(result) => result.share(),
            None if self.ungraded == Ungraded::Everything && !self.is_settled(case) => 1.0,
            None => 0.0,
        }
    }

    fn sio2(
        &self,
        cases: impl Iterator<Item = usize>,
        kind: Percentage,
        points: f64,
    ) -> GroupScore {
        const WORST_FIRST: [Verdict; 8] = [
            Verdict::JudgeError,
            Verdict::TimeLimit,
            Verdict::MemoryLimit,
            Verdict::RuntimeError,
            Verdict::OutputLimit,
            Verdict::WrongAnswer,
            Verdict::Partial,
            Verdict::Accepted,
        ];
        let (mut lowest, mut rank, mut settled) = (100.0_f64, WORST_FIRST.len(), true);
        for case in cases {
            let mut percent = 100.0 * self.share(case);
            settled &= self.is_settled(case);
            if let Some(result) = self.graded(case) {
                let own = WORST_FIRST.iter().position(|&v| v == result.verdict);
                rank = rank.min(own.unwrap_or(0));
                let half = result.time_limit_ms / 2.0;
                match kind {
                    Percentage::Whole if result.verdict.is_accepted() => percent = 100.0,
                    Percentage::Timed if percent > 0.0 && half > 0.0 && result.cpu_ms > half => {
                        let left = (2.0 - result.cpu_ms / half).max(0.0);
                        percent = 1.0 + round_score((percent - 1.0) * left).trunc();
                    }
                    _ => {}
                }
            }
            lowest = lowest.min(percent);
        }
        GroupScore {
            verdict: *WORST_FIRST.get(rank).unwrap_or(&Verdict::Skipped),
            score: round_score(points * lowest / 100.0).ceil().min(points),
            settled,
        }
    }
}
