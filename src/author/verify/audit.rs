//! What `verify` finds out about a problem.

use crate::exec::Halt;
use crate::problem::{CaseResult, Fault, RunResult};

/// From the best to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mark {
    Sound,
    Unchecked,
    Warning,
    Fault,
}

/// One question about a problem, and its answer.
#[derive(Debug)]
pub(crate) struct Finding {
    pub subject: &'static str,
    pub mark: Mark,
    pub summary: String,
    pub flaws: Vec<Flaw>,
}

/// One instance of what a check found.
#[derive(Debug)]
pub(crate) struct Flaw {
    /// The case or the solution.
    pub name: String,
    /// Any lines after the first quote a program.
    pub message: String,
    pub help: Option<String>,
    /// The failed run that shows it.
    pub evidence: Option<CaseResult>,
}

impl Flaw {
    pub(super) fn new(name: &str, message: impl ToString) -> Self {
        Self {
            name: name.to_owned(),
            message: message.to_string(),
            help: None,
            evidence: None,
        }
    }

    pub(super) fn of_fault(name: &str, fault: Fault) -> Self {
        let line = fault
            .line
            .map_or_else(String::new, |line| format!(":{line}"));
        let place = (fault.file).map_or_else(String::new, |file| format!("{file}{line}: "));
        Self {
            help: fault.help,
            ..Self::new(name, place + &fault.cause)
        }
    }
}

impl Finding {
    pub(super) fn new(subject: &'static str, mark: Mark, summary: impl Into<String>) -> Self {
        Self {
            subject,
            mark,
            summary: summary.into(),
            flaws: Vec::new(),
        }
    }

    pub(super) fn sound(subject: &'static str, summary: impl Into<String>) -> Self {
        Self::new(subject, Mark::Sound, summary)
    }

    pub(super) fn unchecked(subject: &'static str, why: impl Into<String>) -> Self {
        Self::new(subject, Mark::Unchecked, why)
    }

    /// This finding if there are no `flaws`. Otherwise it gets `mark`, and their number followed
    /// by `words` as its summary.
    pub(super) fn unless(mut self, flaws: Vec<Flaw>, mark: Mark, words: &str) -> Self {
        if !flaws.is_empty() {
            self.summary = format!("{} {words}", flaws.len());
            (self.mark, self.flaws) = (mark, flaws);
        }
        self
    }
}

/// A step's own failure as a flaw of `name`. Only an interruption remains an error.
pub(super) fn as_flaw<T>(name: &str, outcome: Result<T, Halt>) -> Result<Result<T, Flaw>, Halt> {
    match outcome {
        Ok(value) => Ok(Ok(value)),
        Err(Halt::Cancelled) => Err(Halt::Cancelled),
        Err(Halt::Fault(fault)) => Ok(Err(Flaw::of_fault(name, fault))),
    }
}

#[derive(Debug)]
pub(crate) struct Audit {
    pub problem: String,
    /// How many cases were looked at.
    pub cases: usize,
    pub checks: Vec<Finding>,
    /// The runs of the solutions that should be accepted.
    pub right: Vec<RunResult>,
    /// Those of the solutions that are declared to fail, or allowed to.
    pub wrong: Vec<RunResult>,
}

impl Audit {
    pub fn count(&self, mark: Mark) -> usize {
        let checks = self.checks.iter();
        checks.filter(|check| check.mark == mark).count()
    }
}
