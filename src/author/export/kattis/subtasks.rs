//! A problem's scoring in the terms that both versions have: subtasks that each combine the
//! points of their own cases.

use crate::problem::Verdict;

/// What a case comes to when its checker gives it a part of the score.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Partial {
    Reject,
    /// It earns all its points.
    Accept,
    Share,
    /// Its share, in whole points.
    Floor,
    Ceil,
    /// The points that the checker gives, even above the case's own.
    Points,
}

/// A case, as it counts in one place. It may stand in several.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct PlacedCase {
    pub case: usize,
    /// The group whose limits its input is held to here, or else all of its groups.
    pub group: Option<String>,
    /// Its points; `None` where the problem has no score.
    pub earns: Option<f64>,
    pub partial: Partial,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Combination {
    Min,
    Sum,
    Max,
}

/// What must be passed before a subtask is run.
#[derive(Clone, Copy)]
pub(super) enum Requirement {
    Samples,
    /// The one with this index, which earns all its points or none.
    Earlier(usize),
}

pub(super) struct Subtask {
    pub name: String,
    /// `None` where they are unbounded.
    pub points: Option<f64>,
    pub combination: Combination,
    pub cases: Vec<PlacedCase>,
    /// Unless all these are accepted, it earns nothing.
    pub gate: Vec<PlacedCase>,
    /// Only in 2025-09.
    pub requires: Vec<Requirement>,
    /// What failing it costs a solution that passes all else.
    pub penalty: f64,
}

#[derive(Default)]
pub(super) struct Scoring {
    pub is_scored: bool,
    pub max_score: Option<f64>,
    /// The score is the lowest of the subtasks, and not their sum.
    pub takes_least: bool,
    pub samples: Vec<PlacedCase>,
    /// Without a score, there is one.
    pub subtasks: Vec<Subtask>,
}

impl Subtask {
    pub fn without_points(name: &str, cases: Vec<PlacedCase>) -> Self {
        Self {
            name: name.to_owned(),
            points: Some(0.0),
            combination: Combination::Min,
            cases,
            gate: Vec::new(),
            requires: Vec::new(),
            penalty: 0.0,
        }
    }

    /// It earns all its points or none.
    pub fn is_pass_fail(&self) -> bool {
        let is_whole = |it: &PlacedCase| it.partial == Partial::Reject;
        self.combination == Combination::Min && self.cases.iter().all(is_whole)
    }
}

impl Scoring {
    /// The first failure among `verdicts`, which has an item for each case, in the package's order.
    pub fn first_failure(&self, verdicts: &[Verdict]) -> Option<Verdict> {
        let samples = self.samples.iter().filter(|_| !self.is_scored);
        let secret = self
            .subtasks
            .iter()
            .flat_map(|it| it.gate.iter().chain(&it.cases));
        samples.chain(secret).find_map(|it| it.failure(verdicts))
    }

    /// Whether the legacy version takes a run of a scored problem for accepted.
    pub fn accepts(&self, verdicts: &[Verdict]) -> bool {
        let passes = |it: &PlacedCase| {
            verdicts[it.case] != Verdict::Skipped && it.failure(verdicts).is_none()
        };
        let is_accepted = |subtask: &Subtask| match subtask.combination {
            _ if !subtask.gate.iter().all(passes) => false,
            Combination::Min => subtask.cases.iter().all(passes),
            Combination::Sum | Combination::Max => subtask.cases.iter().any(passes),
        };
        let mut counted = self.subtasks.iter().filter(|it| it.penalty == 0.0);
        match self.takes_least {
            true => counted.all(is_accepted),
            false => counted.any(is_accepted),
        }
    }
}

impl PlacedCase {
    fn failure(&self, verdicts: &[Verdict]) -> Option<Verdict> {
        match verdicts[self.case] {
            Verdict::Partial => (self.partial == Partial::Reject).then_some(Verdict::WrongAnswer),
            verdict => verdict.is_failure().then_some(verdict),
        }
    }
}
