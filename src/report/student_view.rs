//! What a student may see of a run. Feedback pages and Gradescope's results are made from this
//! alone, so the rule on hidden cases is kept in one place.

use super::gradebook;
use super::run_status::RunStatus;
use super::scores::{number, points};
use crate::problem::text::{clipped, head, visible_lines};
use crate::problem::{CaseResult, Detail, Diff, GroupResult, RunResult, Verdict};

/// How many lines of one text are shown.
const LINES: usize = 40;

pub(super) struct RunView<'a> {
    pub problem: &'a str,
    /// `None` while the grade is open.
    pub score: Option<f64>,
    pub max_score: Option<f64>,
    /// Why there are no cases, or no grade; and the compiler's message.
    pub notice: Option<&'static str>,
    pub message: String,
    pub groups: &'a [GroupResult],
    pub cases: Vec<CaseView<'a>>,
}

pub(super) struct CaseView<'a> {
    /// That of a hidden case is for the teacher only.
    pub name: &'a str,
    pub verdict: Verdict,
    pub is_hidden: bool,
    /// The points earned and on offer, where the case earns them by itself.
    pub points: Option<(f64, f64)>,
    /// Only for a failure that is not hidden.
    pub evidence: Option<Evidence<'a>>,
}

/// Its texts are safe to show.
pub(super) struct Evidence<'a> {
    pub message: String,
    /// What the program was given, each under its heading.
    pub given: Vec<(&'static str, String)>,
    pub diff: Option<&'a Diff>,
    /// What the program printed, each under its heading.
    pub streams: Vec<(&'static str, String)>,
}

impl<'a> RunView<'a> {
    pub fn of(run: &'a RunResult) -> Self {
        // The message of any other run may quote a hidden case.
        let (notice, message) = match (RunStatus::of(run), run.absent, run.verdict) {
            (RunStatus::JudgeError, ..) => (
                Some("This could not be graded, through no fault of yours."),
                "",
            ),
            (_, Some(_), _) if run.message == gradebook::outcome(run) => {
                (Some("No program was found for this problem."), "")
            }
            (_, Some(_), _) => (Some("What was handed in could not be used."), &*run.message),
            (_, _, Verdict::CompileError) => (Some("The program does not compile."), &*run.message),
            _ if gradebook::grade(run).is_none() => (Some("Not every case has been graded."), ""),
            _ => (None, &*run.compiler_warnings),
        };
        Self {
            problem: &run.problem,
            score: gradebook::grade(run).map(number),
            max_score: run.max_score.map(number),
            notice,
            message: excerpt(message),
            groups: &run.groups,
            cases: run.cases.iter().map(CaseView::of).collect(),
        }
    }

    /// `30/100`, or `open`.
    pub fn points(&self) -> String {
        (self.score).map_or_else(|| "open".to_owned(), |it| points(it, self.max_score))
    }
}

impl<'a> CaseView<'a> {
    fn of(case: &'a CaseResult) -> Self {
        let is_shown = case.verdict.is_failure() && case.verdict != Verdict::JudgeError;
        Self {
            name: &case.name,
            verdict: case.verdict,
            is_hidden: case.hidden,
            points: case.worth.map(|worth| (case.share() * worth, worth)),
            evidence: (is_shown && !case.hidden).then(|| Evidence::of(case)),
        }
    }
}

impl<'a> Evidence<'a> {
    /// Hints and commands are left out: they are for whoever runs assize.
    fn of(case: &'a CaseResult) -> Self {
        let detail = case.detail.as_deref();
        let text =
            |field: fn(&Detail) -> &String| detail.map(|it| excerpt(field(it))).unwrap_or_default();
        let mut streams = vec![
            ("Your output", text(|it| &it.output)),
            (
                "Dialogue: < to your program, > from it",
                text(|it| &it.transcript),
            ),
            ("Your error output", text(|it| &it.stderr)),
        ];
        let mut given = vec![
            ("Arguments", text(|it| &it.arguments)),
            ("Input", text(|it| &it.input)),
        ];
        given.retain(|(_, text)| !text.is_empty());
        streams.retain(|(_, text)| !text.is_empty());
        Self {
            message: visible_lines(clipped(&case.message, 1000)),
            given,
            diff: detail.and_then(|it| it.diff.as_ref()),
            streams,
        }
    }
}

fn excerpt(text: &str) -> String {
    head(text.as_bytes(), LINES)
}

/// A verdict for someone who has never used a judge.
pub(super) fn in_words(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Accepted => "passed",
        Verdict::Partial => "partly right",
        Verdict::WrongAnswer => "wrong answer",
        Verdict::TimeLimit => "over the time limit",
        Verdict::MemoryLimit => "over the memory limit",
        Verdict::OutputLimit => "too much output",
        Verdict::RuntimeError => "runtime error",
        Verdict::CompileError => "does not compile",
        Verdict::JudgeError => "could not be graded",
        Verdict::Skipped => "not run",
    }
}
