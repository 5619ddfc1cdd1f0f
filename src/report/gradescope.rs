//! Gradescope's `results.json`, for one submission.

use std::collections::HashSet;
use std::fmt::Write as _;

use serde::Serialize;

use super::scores::number;
use super::student_view::{CaseView, Evidence, RunView, in_words};
use crate::problem::text::{visible, visible_lines};
use crate::problem::{Fault, Report, Verdict};

/// Gradescope renders other formats as markup.
const TEXT: &str = "text";

#[derive(Serialize)]
pub(super) struct Results {
    /// An open grade has neither this nor any test, and Gradescope then reports a failed autograder.
    #[serde(skip_serializing_if = "Option::is_none")]
    score: Option<f64>,
    output: String,
    output_format: &'static str,
    test_output_format: &'static str,
    test_name_format: &'static str,
    /// The table on stdout has the data of hidden cases.
    stdout_visibility: &'static str,
    tests: Vec<Test>,
}

#[derive(Serialize)]
struct Test {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    score: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_score: Option<f64>,
    status: &'static str,
    output: String,
    visibility: &'static str,
}

pub(super) fn not_one_submission() -> Fault {
    Fault::new("a report for Gradescope holds one submission")
        .help("grade one solution on each problem, or choose one student with --student")
}

pub(super) fn results(report: &Report) -> Result<Results, Fault> {
    let (mut problems, first) = (HashSet::new(), report.runs.first());
    let is_own = |student| first.is_some_and(|it| it.student == student);
    if !report
        .runs
        .iter()
        .all(|it| problems.insert(&it.problem) && is_own(it.student.clone()))
    {
        return Err(not_one_submission());
    }
    let runs: Vec<_> = report.runs.iter().map(RunView::of).collect();
    let is_whole = report
        .class
        .as_ref()
        .map_or(report.errors.is_empty(), |it| !it.incomplete);
    let total = runs.iter().map(|run| run.score).sum::<Option<f64>>();
    let score = total.filter(|_| is_whole && !runs.is_empty()).map(number);
    let (mut paragraphs, mut tests) = (Vec::new(), Vec::new());
    if score.is_none() {
        paragraphs
            .push("This submission could not be graded. Please tell your instructor.".to_owned());
    }
    for run in runs.iter().filter(|_| score.is_some()) {
        let title = format!("{}: {} points", visible(run.problem), run.points());
        let parts = [&title, run.notice.unwrap_or_default(), &run.message];
        paragraphs.push(Vec::from_iter(parts.into_iter().filter(|it| !it.is_empty())).join("\n"));
        let prefix = if runs.len() > 1 {
            format!("{}: ", run.problem)
        } else {
            String::new()
        };
        add_tests(&mut tests, run, &prefix);
    }
    let strays = report.strays.iter().filter(|it| is_own(it.student.clone()));
    paragraphs.extend(strays.map(|it| visible(format!("{}: {}", it.file, it.message))));
    Ok(Results {
        score,
        output: paragraphs.join("\n\n"),
        output_format: TEXT,
        test_output_format: TEXT,
        test_name_format: TEXT,
        stdout_visibility: "hidden",
        tests,
    })
}

/// The points stand with the cases, or else the groups, or else the problem: whichever add up.
fn add_tests(tests: &mut Vec<Test>, run: &RunView, prefix: &str) {
    let scored = |name: String, score: f64, most: Option<f64>, output: String| Test {
        name: visible(name),
        score: Some(number(score)),
        max_score: most.map(number),
        status: status(most.is_none_or(|it| number(score) >= number(it))),
        output,
        visibility: "visible",
    };
    let by_case = adds_up(run, run.cases.iter().map(|it| it.points));
    let of_groups = run.groups.iter().map(|it| Some((it.score, it.max_score?)));
    if !by_case && adds_up(run, of_groups) {
        tests.extend(run.groups.iter().map(|it| {
            scored(
                format!("{prefix}group {}", it.name),
                it.score,
                it.max_score,
                String::new(),
            )
        }));
    } else if !by_case {
        let output = [run.notice.unwrap_or_default(), &run.message]
            .join("\n")
            .trim()
            .to_owned();
        tests.push(scored(
            run.problem.to_owned(),
            run.score.unwrap_or(0.0),
            run.max_score,
            output,
        ));
    }
    tests.extend(run.cases.iter().map(|case| {
        let points = case.points.filter(|_| by_case);
        Test {
            name: visible(format!("{prefix}{}", case.name)),
            score: points.map(|it| number(it.0)),
            max_score: points.map(|it| number(it.1)),
            status: status(case.verdict == Verdict::Accepted),
            output: describe(case),
            visibility: if case.is_hidden { "hidden" } else { "visible" },
        }
    }));
}

/// Every part has points earned and on offer, and those sum to the run's.
fn adds_up(run: &RunView, mut parts: impl Iterator<Item = Option<(f64, f64)>>) -> bool {
    let add = |sum: (f64, f64), it: Option<(f64, f64)>| it.map(|it| (sum.0 + it.0, sum.1 + it.1));
    let is_near = |sum: f64, whole: Option<f64>| whole.is_some_and(|it| (it - sum).abs() < 1e-3);
    let sums = parts.try_fold((0.0, 0.0), add);
    sums.is_some_and(|(score, most)| is_near(score, run.score) && is_near(most, run.max_score))
}

fn status(has_passed: bool) -> &'static str {
    if has_passed { "passed" } else { "failed" }
}

fn describe(case: &CaseView) -> String {
    let mut text = format!("{}: {}", case.verdict, in_words(case.verdict));
    let Some(Evidence {
        message,
        given,
        diff,
        streams,
    }) = &case.evidence
    else {
        return text;
    };
    // Writing to a `String` cannot fail.
    let _ = write!(text, "\n{message}");
    for (heading, given) in given {
        let _ = write!(text, "\n\n{heading}:\n{given}");
    }
    if let Some(diff) = diff {
        text.push_str("\n\nDifference (- expected, + yours):");
        for line in &diff.lines {
            let sign = line.side.sign();
            let _ = write!(text, "\n{sign} {}", visible_lines(&line.text));
        }
    }
    for (heading, stream) in streams {
        let _ = write!(text, "\n\n{heading}:\n{stream}");
    }
    text
}
