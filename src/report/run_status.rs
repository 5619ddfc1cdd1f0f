//! Each run's status and failures. Every format reads a report through this, so all agree.

use super::table::{Tone, plain};
use crate::problem::text::clipped;
use crate::problem::{CaseResult, RunResult, Verdict, order};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum RunStatus {
    Passed,
    /// It failed in the way that was declared.
    AsDeclared,
    /// It is declared too slow, and fits the limit as that was stretched for this machine.
    Undecided,
    Failed,
    /// Grading stopped before it had a verdict.
    Unfinished,
    JudgeError,
}

impl RunStatus {
    pub fn of(run: &RunResult) -> Self {
        match (run.passed, run.verdict) {
            _ if run.has_judge_error() => Self::JudgeError,
            (true, _) if run.undecided => Self::Undecided,
            (true, Verdict::Accepted | Verdict::Skipped) => Self::Passed,
            (true, _) => Self::AsDeclared,
            (false, _) if run.unfinished => Self::Unfinished,
            (false, Verdict::Skipped) if run.absent.is_none() => Self::Unfinished,
            (false, _) => Self::Failed,
        }
    }

    pub fn is_failure(self) -> bool {
        matches!(self, Self::Failed | Self::JudgeError)
    }

    pub fn tone(self) -> Tone {
        match self {
            Self::Passed => Tone::Good,
            Self::AsDeclared => Tone::Expected,
            Self::Failed => Tone::Bad,
            Self::Unfinished | Self::Undecided => Tone::Warning,
            Self::JudgeError => Tone::Error,
        }
    }

    /// The tone of a case's or a group's verdict in a run of this status.
    pub fn tone_of(self, verdict: Verdict) -> Tone {
        match verdict {
            Verdict::Accepted => Tone::Good,
            Verdict::Skipped => Tone::Faint,
            Verdict::JudgeError => Tone::Error,
            _ if matches!(self, Self::Passed | Self::AsDeclared | Self::Undecided) => {
                Tone::Expected
            }
            Verdict::Partial => Tone::Warning,
            _ => Tone::Bad,
        }
    }
}

/// One reason for an exit code other than 0.
#[derive(Debug, Clone, Copy)]
pub(super) struct RunFailure<'a> {
    pub run: &'a RunResult,
    /// `None` where the run fails as a whole.
    pub case: Option<&'a CaseResult>,
}

impl<'a> RunFailure<'a> {
    /// Those of one run: the whole before its cases, and JE before the other cases.
    pub fn of_run(run: &'a RunResult) -> Vec<Self> {
        if !RunStatus::of(run).is_failure() {
            return Vec::new();
        }
        let mut cases: Vec<_> = run.failed_cases().map(Some).collect();
        order::sort_by_key(&mut cases, |case| {
            case.is_some_and(|case| case.verdict != Verdict::JudgeError)
        });
        // The message of a run with a JE among its cases is that case's.
        let repeats_a_case = run.cases_with(Verdict::JudgeError).count() > 0;
        if cases.is_empty() || !(run.message.is_empty() || repeats_a_case) {
            cases.insert(0, None);
        }
        cases.into_iter().map(|case| Self { run, case }).collect()
    }

    /// The failure of a run as a whole, if it has one.
    pub fn of_whole(run: &'a RunResult) -> Option<Self> {
        Self::of_run(run).into_iter().find(|it| it.case.is_none())
    }

    /// At most `limit` failures in the report's order, and how many were left out.
    /// No run shows a second before every run has shown its first.
    pub fn select(runs: impl Iterator<Item = &'a RunResult>, limit: usize) -> (Vec<Self>, usize) {
        let mut ranked = Vec::new();
        for (position, run) in runs.enumerate() {
            let failures = Self::of_run(run).into_iter().enumerate();
            ranked.extend(failures.map(|(rank, failure)| (rank, position, failure)));
        }
        let left_out = ranked.len().saturating_sub(limit);
        order::sort_by_key(&mut ranked, |&(rank, _, failure)| {
            (rank, failure.verdict() != Verdict::JudgeError)
        });
        ranked.truncate(limit);
        order::sort_by_key(&mut ranked, |&(rank, position, _)| (position, rank));
        let chosen = ranked.into_iter().map(|(_, _, failure)| failure);
        (chosen.collect(), left_out)
    }

    pub fn verdict(&self) -> Verdict {
        self.case.map_or(self.run.verdict, |case| case.verdict)
    }

    /// `problem · solution · case`
    pub fn subject(&self) -> String {
        let mut parts = vec![self.run.problem.as_str(), &self.run.solution];
        parts.extend(self.case.map(|case| case.name.as_str()));
        parts.join(" · ")
    }

    /// The verdict and the first line of the message.
    pub fn headline(&self) -> String {
        match self.message().lines().next() {
            Some(line) => plain(&format!("{}: {}", self.verdict(), clipped(line, 200))),
            None => self.verdict().to_string(),
        }
    }

    pub fn message(&self) -> String {
        match (self.case, &self.run.expected) {
            (Some(case), _) => case.message.clone(),
            (None, _) if !self.run.message.is_empty() => self.run.message.clone(),
            (None, expected) => {
                let expected = expected.as_deref().unwrap_or("AC");
                format!("expected {expected}, got {}", self.run.verdict)
            }
        }
    }
}

/// It was run, so its time and memory mean something.
pub(super) fn is_measured(case: &CaseResult) -> bool {
    case.wall_ms > 0.0 || case.cpu_ms > 0.0
}
