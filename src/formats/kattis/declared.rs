//! What a submission's folder, or a DOMjudge annotation in its source, declares of it.

use std::path::PathBuf;

use crate::language::source_text;
use crate::problem::Verdict::{self, *};
use crate::problem::{CaseClaim, Expectation, Rule, Scheme, ScoreRange, either};

/// The format has no MLE or OLE: judges report them as a crash or as a wrong answer.
pub(super) const WA: &[Verdict] = &[WrongAnswer, OutputLimit];
pub(super) const TLE: &[Verdict] = &[TimeLimit];
pub(super) const RTE: &[Verdict] = &[RuntimeError, MemoryLimit, OutputLimit];
const FAILURES: &[Verdict] = &[
    WrongAnswer,
    TimeLimit,
    RuntimeError,
    MemoryLimit,
    OutputLimit,
];

/// The label of `partially_accepted`.
pub(super) const PARTIAL_SCORE: &str = "a partial score";

/// What a predefined folder means in 2025-09, and its label.
pub(super) fn folder_claim(folder: &str) -> Option<(CaseClaim, &'static str)> {
    let (required, label) = match folder {
        "accepted" => (Vec::new(), "AC"),
        "wrong_answer" => (WA.to_vec(), "WA"),
        "time_limit_exceeded" => (TLE.to_vec(), "TLE"),
        "run_time_error" => (RTE.to_vec(), "RE"),
        "rejected" => (FAILURES.to_vec(), "any failure"),
        "brute_force" => ([TLE, RTE].concat(), "TLE or RE"),
        _ => return None,
    };
    Some((CaseClaim::one_of(&required, &[]), label))
}

/// What a folder means before 2025-09, where the tools look only at the overall verdict
/// and the specification only at the cases. Either is enough.
pub(super) fn loose_folder(folder: &str) -> Option<Expectation> {
    let (verdicts, tolerated) = match folder {
        "wrong_answer" => (WA, &[][..]),
        "time_limit_exceeded" => (TLE, WA),
        "run_time_error" => (RTE, FAILURES),
        "compiler_error" | "no_output" | "output_limit" => return results(folder).ok(),
        _ => return None,
    };
    Some(Expectation {
        label: verdicts[0].to_string(),
        cases: vec![CaseClaim::one_of(verdicts, tolerated)],
        overall: verdicts.to_vec(),
        ..Expectation::default()
    })
}

/// Accepted, but short of the best score.
pub(super) fn partially_accepted(scheme: &Scheme, minimise: bool) -> Expectation {
    let mut expectation = Expectation {
        label: PARTIAL_SCORE.to_owned(),
        short_of: scheme.max_score(),
        ..Expectation::default()
    };
    match scheme.root.map(|root| &scheme.groups[root].rule) {
        Some(Rule::Aggregator(grader)) => {
            expectation.overall = vec![Accepted];
            if minimise {
                expectation.short_of = grader.lowest;
            }
        }
        _ => expectation.score = scheme.max_score().map(|most| ScoreRange(1e-6, most)),
    }
    expectation
}

/// What `@EXPECTED_RESULTS@:` and `@EXPECTED_SCORE@:` in `files` declare, if anything;
/// or why the submission cannot be held to it.
pub(super) fn annotated(files: &[PathBuf]) -> Result<Option<Expectation>, String> {
    let mut lines = Vec::new();
    for path in files {
        let text = source_text(path).to_ascii_uppercase();
        for tag in ["@EXPECTED_RESULTS@: ", "@EXPECTED_SCORE@: "] {
            let rests = text.split(tag).skip(1).filter_map(|it| it.lines().next());
            lines.extend(rests.map(|line| line.trim().trim_end_matches("*/").trim().to_owned()));
        }
    }
    let is_score = |line: &String| line.parse::<f64>().is_ok_and(f64::is_finite);
    let (scores, verdicts): (Vec<_>, Vec<_>) = lines.into_iter().partition(is_score);
    if scores.len() > 1 || verdicts.len() > 1 {
        return Err("it declares its result more than once".to_owned());
    }
    let mut expectation = verdicts.first().map(|list| results(list)).transpose()?;
    if let Some(score) = scores.first().and_then(|score| score.parse().ok()) {
        let expectation = expectation.get_or_insert_default();
        expectation.score = Some(ScoreRange(score, score));
        expectation.label = format!("score {score}");
    }
    Ok(expectation)
}

/// From DOMjudge's names for the overall verdict, with commas between them.
fn results(list: &str) -> Result<Expectation, String> {
    let (mut overall, mut shown) = (Vec::new(), Vec::new());
    for word in list.split(',').map(str::trim) {
        let verdicts = match word.to_ascii_uppercase().replace('_', "-").as_str() {
            "CORRECT" | "ACCEPTED" => &[Accepted],
            "WRONG-ANSWER" | "NO-OUTPUT" => WA,
            "TIMELIMIT" | "TIME-LIMIT-EXCEEDED" => TLE,
            "RUN-ERROR" | "RUN-TIME-ERROR" => RTE,
            "MEMORY-LIMIT" => &[MemoryLimit],
            "OUTPUT-LIMIT" => &[OutputLimit],
            "COMPILER-ERROR" => &[CompileError],
            _ => return Err(format!("it declares `{word}`, which is not a verdict")),
        };
        overall.extend(verdicts);
        shown.push(verdicts[0]);
    }
    if overall == [Accepted] {
        return Ok(Expectation::default());
    }
    Ok(Expectation {
        label: either(&shown),
        compile_error: overall.contains(&CompileError),
        overall,
        ..Expectation::default()
    })
}
