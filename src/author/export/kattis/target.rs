//! What every part of the package is made from, and where it leaves its notes.

use std::cell::RefCell;

use crate::author::export::source::SourceProblem;
use crate::language::Languages;
use crate::problem::{
    CheckerScore, Comparer, Fault, JudgeComparer, Limits, Problem, Program, Protocol, Rule,
};
use crate::program::Standalone;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum KattisVersion {
    Legacy,
    Current,
}

impl KattisVersion {
    /// As `problem_format_version` has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Legacy => "legacy",
            Self::Current => "2025-09",
        }
    }
}

pub(super) struct Target<'a> {
    pub source: &'a SourceProblem<'a>,
    pub problem: &'a Problem,
    pub version: KattisVersion,
    /// An output can earn other points than all or none, as far as can be told without running.
    pub gives_scores: bool,
    notes: RefCell<Vec<String>>,
}

impl<'a> Target<'a> {
    pub fn new(source: &'a SourceProblem<'a>, version: KattisVersion) -> Result<Self, Fault> {
        let mut target = Self {
            source,
            problem: source.problem,
            version,
            gives_scores: false,
            notes: RefCell::default(),
        };
        target.gives_scores = target.may_give_scores()?;
        Ok(target)
    }

    fn may_give_scores(&self) -> Result<bool, Fault> {
        let by_lines = |comparer| {
            use JudgeComparer::{LineCount, LineMatches};
            matches!(
                comparer,
                Some(Comparer::Judge(LineCount | LineMatches { .. }))
            )
        };
        let rules = || self.problem.cases.iter().map(|it| &it.rules);
        let mut gives = rules().any(|it| by_lines(self.problem.comparer(it)));
        for spec in self.problem.task.jury() {
            let program = self.jury_program(&spec.program)?;
            gives |= match spec.protocol {
                Protocol::Dmoj | Protocol::Hustoj => false,
                Protocol::Kattis
                    if rules().any(|it| it.checker_score == CheckerScore::Required) =>
                {
                    true
                }
                // The names of both files that it could write start so.
                Protocol::Kattis => {
                    rules().any(|it| it.checker_score != CheckerScore::Forbidden)
                        && program.mentions("score")
                }
                _ => true,
            };
        }
        Ok(gives)
    }

    /// A solution is given the number of its process as an argument, as on SIO2.
    pub fn numbers_its_process(&self) -> bool {
        let partner = self.problem.task.partner();
        partner.is_some_and(|(spec, _)| spec.protocol == Protocol::Sio2)
    }

    /// Their codes in the format, unless every language is allowed.
    pub fn allowed_languages(&self) -> Option<Vec<String>> {
        let names = self.problem.solution_build.languages.as_ref()?;
        let all = self.languages().all();
        let allowed = all.filter(|it| it.variant_of.is_none() && names.contains(&it.name));
        Some(allowed.map(|it| it.kattis_code().to_owned()).collect())
    }

    pub fn languages(&self) -> &'a Languages {
        self.source.context.builder.languages()
    }

    /// Those of every case. A problem with no cases, or whose limits differ, is refused earlier.
    pub fn limits(&self) -> Limits {
        self.source.limits(&self.problem.cases[0].rules)
    }

    /// The most passes of a case, if that is more than one.
    pub fn passes(&self) -> Option<u32> {
        self.problem.passes.filter(|&it| it > 1)
    }

    pub fn title(&self) -> &'a str {
        self.problem.title().unwrap_or(&self.problem.name)
    }

    pub fn is_legacy(&self) -> bool {
        self.version == KattisVersion::Legacy
    }

    /// The problem is a legacy package itself, and its groups are written as they are.
    pub fn keeps_groups(&self) -> bool {
        let scheme = &self.problem.scheme;
        let root = scheme.root.map(|root| &scheme.groups[root].rule);
        self.is_legacy() && matches!(root, Some(Rule::Aggregator(_)))
    }

    /// `what` completes "cannot express ...".
    pub fn refusal(&self, what: impl std::fmt::Display) -> Fault {
        let version = self.version.name();
        (self.source).fault(format!(
            "the Kattis format ({version}) cannot express {what}"
        ))
    }

    /// [`Self::refusal`] of something that the other version has.
    pub fn refusal_in_this_version(&self, what: impl std::fmt::Display) -> Fault {
        let other = match self.version {
            KattisVersion::Legacy => KattisVersion::Current,
            KattisVersion::Current => KattisVersion::Legacy,
        };
        (self.refusal(what)).help(format!("try --kattis-version {}", other.name()))
    }

    /// The inner error completes "it cannot be exported, since ...".
    pub fn program(&self, program: &Program) -> Result<Result<Standalone<'a>, String>, Fault> {
        self.source.context.builder.standalone(program)
    }

    /// A program that verdicts depend on.
    pub fn jury_program(&self, program: &Program) -> Result<Standalone<'a>, Fault> {
        self.program(program)?.map_err(|why| {
            let cause = format!("{} cannot be exported, since {why}", program.label());
            let help = "give it as source that builds with its language's compiler alone";
            self.source.fault(cause).help(help)
        })
    }

    pub fn note(&self, note: impl Into<String>) {
        let (note, mut notes) = (note.into(), self.notes.borrow_mut());
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    pub fn into_notes(self) -> Vec<String> {
        self.notes.into_inner()
    }
}
