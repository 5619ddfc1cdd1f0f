//! Results. These types are the JSON report, field for field.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Problem;
use super::class::ClassInfo;
use super::comparison::Comparison;
use super::fault::Fault;
use super::left_out::LeftOut;
use super::shard::Shard;
use super::verdict::Verdict;

/// The version of the JSON report.
pub(crate) const SCHEMA: u32 = 1;

/// Everything that one grading found. Its order never depends on scheduling.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Report {
    /// The version of this format.
    pub schema: u32,
    /// Everything was judged, and every solution did what was expected of it.
    pub passed: bool,
    /// Grading was stopped from outside; `runs` holds what was graded by then.
    #[serde(default, skip_serializing_if = "is_false")]
    pub interrupted: bool,
    /// One for each solution on each problem.
    pub runs: Vec<RunResult>,
    /// What could not be judged.
    #[serde(default)]
    pub errors: Vec<Fault>,
    /// What looks like a test, a jury's program or a judge's settings, and was not used.
    #[serde(default)]
    pub left_out: Vec<LeftOut>,
    /// What did not stop grading but bears on it, such as a missing layer of the sandbox.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// Files among a class's submissions that belong to no problem.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) strays: Vec<Stray>,
    /// Present when a class was graded; of its shards, in the first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) class: Option<Box<ClassInfo>>,
    /// What changed since the report given with `--baseline`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) baseline: Option<Comparison>,
    /// Present when `--shard` graded only a part.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) shard: Option<Box<Shard>>,
}

impl Report {
    pub(crate) fn new(runs: Vec<RunResult>, errors: Vec<Fault>, interrupted: bool) -> Self {
        let mut report = Self {
            schema: SCHEMA,
            passed: false,
            interrupted,
            runs,
            errors,
            left_out: Vec::new(),
            warnings: Vec::new(),
            strays: Vec::new(),
            class: None,
            baseline: None,
            shard: None,
        };
        report.settle();
        report
    }

    /// Brings `passed` in line with the rest; call it after any change.
    pub(crate) fn settle(&mut self) {
        self.passed = self.exit_code() == 0;
    }

    /// What `assize run` exits with: 0 passed, 1 a solution did not do what was expected,
    /// 2 something could not be judged, 130 interrupted.
    pub fn exit_code(&self) -> u8 {
        if self.interrupted {
            130
        } else if !self.errors.is_empty() || self.runs.iter().any(RunResult::has_judge_error) {
            2
        } else {
            let too_slow = self.baseline.as_ref().is_some_and(Comparison::fails);
            u8::from(too_slow || self.runs.iter().any(|run| !run.passed))
        }
    }
}

/// One solution on one problem.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct RunResult {
    /// The problem's name.
    pub problem: String,
    /// The solution's name, which ends with its file's.
    pub solution: String,
    /// The solution's main file, or else its folder, from the folder that assize ran in if it lies
    /// beneath that. A command, a built-in solver and a file from an archive have none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) file: Option<String>,
    /// Whose submission it is, when a class is graded.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub student: Option<String>,
    /// Why a student has nothing to grade for this problem.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) absent: Option<Absence>,
    /// JE if any case is; else, as a rule, that of the first case that is not AC.
    pub verdict: Verdict,
    /// The solution did what was expected of it.
    pub passed: bool,
    /// What was declared of it, in words, where that is not plain AC.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub expected: Option<String>,
    /// The compiler's message, the cause of a JE, or how it differs from what was declared.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub message: String,
    /// What the compiler said of a build that succeeded.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) compiler_warnings: String,
    /// The points earned.
    pub score: f64,
    /// The points on offer; null where they are unbounded.
    pub max_score: Option<f64>,
    /// The problem declares points. Without them, the score is out of 100.
    #[serde(default, skip_serializing_if = "is_false")]
    pub scored: bool,
    /// Only some of the problem's cases were graded, so the score is a lower bound.
    #[serde(default, skip_serializing_if = "is_false")]
    pub partial: bool,
    /// It has not passed only because grading stopped before its last case.
    #[serde(default, skip_serializing_if = "is_false")]
    pub(crate) unfinished: bool,
    /// It is declared too slow, and fits only because `--time-scale auto` stretched the limit.
    /// It counts as passed.
    #[serde(default, skip_serializing_if = "is_false")]
    pub undecided: bool,
    /// The groups of cases, in the problem's order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub groups: Vec<GroupResult>,
    /// The cases, in the problem's order.
    pub cases: Vec<CaseResult>,
}

impl RunResult {
    /// A run that has failed with `verdict` before any case, or is yet to be scored.
    pub(crate) fn new(problem: &str, solution: &str, verdict: Verdict) -> Self {
        Self {
            problem: problem.to_owned(),
            solution: solution.to_owned(),
            file: None,
            student: None,
            absent: None,
            verdict,
            passed: false,
            expected: None,
            message: String::new(),
            compiler_warnings: String::new(),
            score: 0.0,
            max_score: Some(100.0),
            scored: false,
            partial: false,
            unfinished: false,
            undecided: false,
            groups: Vec::new(),
            cases: Vec::new(),
        }
    }

    /// A run on `problem` that never got to its cases.
    pub(crate) fn without_cases(problem: &Problem, solution: &str, verdict: Verdict) -> Self {
        Self {
            max_score: problem.scheme.max_score(),
            scored: problem.scheme.is_scored(),
            ..Self::new(&problem.name, solution, verdict)
        }
    }

    pub(crate) fn cases_with(&self, verdict: Verdict) -> impl Iterator<Item = &CaseResult> {
        self.cases.iter().filter(move |it| it.verdict == verdict)
    }

    pub(crate) fn failed_cases(&self) -> impl Iterator<Item = &CaseResult> {
        self.cases.iter().filter(|case| case.verdict.is_failure())
    }

    pub(crate) fn has_judge_error(&self) -> bool {
        self.verdict == Verdict::JudgeError || self.cases_with(Verdict::JudgeError).count() > 0
    }
}

/// Why there is no one file to grade.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Absence {
    /// No file is named for the problem.
    Missing,
    /// Several are.
    Doubled,
    /// The file is a link that leads out of the student's folder, or cannot be read.
    Unusable,
}

/// A file that was handed in and not graded.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Stray {
    /// Whose folder it is in, if anyone's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub student: Option<String>,
    /// Its path under the folder of submissions.
    pub file: String,
    /// Why it was not graded.
    pub message: String,
}

/// One group of cases in one run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct GroupResult {
    /// The group's name.
    pub name: String,
    /// SKIP when a failed dependency ruled it out.
    pub verdict: Verdict,
    /// The points earned.
    pub score: f64,
    /// The points on offer; null where they are unbounded.
    pub max_score: Option<f64>,
}

/// One case in one run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct CaseResult {
    /// The case's name.
    pub name: String,
    /// The verdict.
    pub verdict: Verdict,
    /// User and system time of all threads and children.
    pub cpu_ms: f64,
    /// Time on the clock.
    pub wall_ms: f64,
    /// Peak resident memory.
    pub memory_kib: u64,
    /// The CPU time limit in force.
    #[serde(default)]
    pub time_limit_ms: f64,
    /// The memory limit in force.
    #[serde(default)]
    pub memory_limit_kib: u64,
    /// Why it failed, or what the checker said; may be empty.
    #[serde(default)]
    pub message: String,
    /// The share of the case's points that a checker gave, from 0 to 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fraction: Option<f64>,
    /// The points that a checker gave outright.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub points: Option<f64>,
    /// It was near the time limit while others ran, or was killed from outside, and was run again alone.
    #[serde(default, skip_serializing_if = "is_false")]
    pub rerun: bool,
    /// The result was taken from an earlier run (`--reuse`).
    #[serde(default, skip_serializing_if = "is_false")]
    pub reused: bool,
    /// The earlier case with the same input, answer, arguments and limits, whose run this is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub same_as: Option<Box<str>>,
    /// It is SKIP because it could no longer change the outcome (`--lazy`).
    #[serde(default, skip_serializing_if = "is_false")]
    pub settled: bool,
    /// A student may learn its verdict and its points, and nothing else.
    #[serde(default, skip_serializing_if = "is_false")]
    pub hidden: bool,
    /// The points that it adds to the run's score if it is AC, where that does not depend on other
    /// cases. It is given only for a class, and with `--report gradescope`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) worth: Option<f64>,
    /// A signal that assize did not send may have ended it, so another run may differ.
    #[serde(skip)]
    pub(crate) killed_from_outside: bool,
    /// It exited with status 0, and the verdict rests on its report of a thread's crash.
    #[serde(skip)]
    pub(crate) only_thread_crashed: bool,
    /// What a person needs to see of a failure; of a case that passed, its stderr.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) detail: Option<Box<Detail>>,
}

impl CaseResult {
    /// A result with nothing measured.
    pub(crate) fn new(name: &str, verdict: Verdict, message: impl Into<String>) -> Self {
        Self {
            name: name.to_owned(),
            verdict,
            cpu_ms: 0.0,
            wall_ms: 0.0,
            memory_kib: 0,
            time_limit_ms: 0.0,
            memory_limit_kib: 0,
            message: message.into(),
            fraction: None,
            points: None,
            rerun: false,
            reused: false,
            same_as: None,
            settled: false,
            hidden: false,
            worth: None,
            killed_from_outside: false,
            only_thread_crashed: false,
            detail: None,
        }
    }

    /// The JE of a case that `fault` kept from being judged.
    pub(crate) fn unjudged(name: &str, fault: Fault) -> Self {
        let mut result = Self::new(name, Verdict::JudgeError, fault.headline());
        result.detail_mut().stderr = fault.quoted_output().unwrap_or_default();
        result.detail_mut().hint = fault.help.unwrap_or_default();
        result
    }

    /// The part of its points that it earns, from 0 to 1.
    pub(crate) fn share(&self) -> f64 {
        match self.verdict {
            Verdict::Accepted => 1.0,
            Verdict::Partial => self.fraction.unwrap_or(0.0).clamp(0.0, 1.0),
            _ => 0.0,
        }
    }

    pub(crate) fn detail_mut(&mut self) -> &mut Detail {
        self.detail.get_or_insert_default()
    }
}

/// The evidence for a failure. Every text is bounded, and may be empty.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub(crate) struct Detail {
    /// How the solution ended, where the message names the cause of a crash instead.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub exit: String,
    /// The solution's arguments, as a shell would take them.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub arguments: String,
    /// The start of the input.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub input: String,
    /// The lines around the first difference.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub diff: Option<Diff>,
    /// The start of the output, where a checker program judged it; its start and its end, where
    /// the solution crashed or passed a limit.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub output: String,
    /// The start and the end of the solution's stderr, and the start of a crash report in it.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub stderr: String,
    /// The dialogue: `<` lines went to the solution, `>` lines came from it.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub transcript: String,
    /// A likely cause, and its remedy.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub hint: String,
    /// The file that has the whole stdout, with `--save-outputs`; stderr is beside it.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub saved: String,
    /// The shell command that runs this case again.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub command: String,
}

/// A bounded window on two outputs.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Diff {
    /// The lines shown.
    pub lines: Vec<DiffLine>,
    /// How much was left out, in words; empty when nothing was.
    pub omitted: String,
}

/// One line of a diff.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct DiffLine {
    /// Which output has the line.
    pub side: Side,
    /// Its number there, counted from 1; for `both`, in the solution's output.
    pub number: u64,
    /// Clipped, with invisible characters made visible.
    pub text: String,
}

/// Which output a line of a diff is from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Side {
    Both,
    Expected,
    Got,
}

impl Side {
    /// What a diff puts before such a line.
    pub fn sign(self) -> char {
        match self {
            Self::Both => ' ',
            Self::Expected => '-',
            Self::Got => '+',
        }
    }
}

fn is_false(value: &bool) -> bool {
    !value
}
