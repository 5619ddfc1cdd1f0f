//! JUnit XML, as GitLab and Jenkins read it: one suite for each run.

use std::collections::HashSet;
use std::io::{self, Write};

use maud::{Markup, PreEscaped, html};

use super::run_status::{RunFailure, RunStatus};
use super::summary::Summary;
use super::table::{inert, plain};
use super::{changes, repeats};
use crate::problem::text::visible_lines;
use crate::problem::units::{MAX_TIME, millis};
use crate::problem::{Report, RunResult, Verdict};

/// GitLab refuses a file of 30 MB, and escaping can make text six times as long.
const EVIDENCE_BYTES: usize = 3 << 20;
/// The room for the stderr of cases that passed.
const STDERR_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Passed,
    Skipped,
    Failure,
    Error,
}

/// The markup is what goes inside its element.
type Outcome = (Status, Markup);
/// Its name, its time in milliseconds, and its outcome.
type Test = (String, Option<f64>, Outcome);

pub(super) fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let (mut classes, mut evidence_left) = (HashSet::new(), EVIDENCE_BYTES);
    let (mut suites, mut stderr_left) = (Vec::new(), STDERR_BYTES);
    for run in &report.runs {
        let name = plain(&format!("{} · {}", run.problem, run.solution));
        let class = class_name(run, &mut classes);
        suites.push((
            name,
            class,
            tests(run, &mut evidence_left, &mut stderr_left),
        ));
    }
    let is_red = |(_, _, (status, _)): &Test| matches!(status, Status::Failure | Status::Error);
    let own = own_tests(report, suites.iter().flat_map(|it| &it.2).any(is_red));
    if !own.is_empty() {
        suites.push(("assize".to_owned(), "assize.grading".to_owned(), own));
    }
    let all: Vec<_> = suites.iter().flat_map(|it| &it.2).collect();
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, "<testsuites {}>", totals("assize", &all))?;
    for (name, class, tests) in &suites {
        let totals = totals(name, &Vec::from_iter(tests));
        writeln!(out, "    <testsuite {totals}>")?;
        for (name, ms, (_, inside)) in tests {
            let test = html! { testcase name=(name) classname=(class) time=[ms.map(seconds)] { (inside) } };
            writeln!(out, "        {}", test.0)?;
        }
        writeln!(out, "    </testsuite>")?;
    }
    writeln!(out, "</testsuites>")
}

fn totals(name: &str, tests: &[&Test]) -> String {
    let count = |status| tests.iter().filter(|(_, _, it)| it.0 == status).count();
    let [skipped, failures, errors] = [Status::Skipped, Status::Failure, Status::Error].map(count);
    let time = seconds(tests.iter().fold(0.0, |sum, it| sum + it.1.unwrap_or(0.0)));
    let (PreEscaped(name), tests) = (html! { (name) }, tests.len());
    let counts = format!(r#"skipped="{skipped}" failures="{failures}" errors="{errors}""#);
    format!(r#"name="{name}" tests="{tests}" {counts} time="{time}""#)
}

fn seconds(ms: f64) -> String {
    format!("{:.3}", ms / 1000.0)
}

fn tests(run: &RunResult, evidence_left: &mut usize, stderr_left: &mut usize) -> Vec<Test> {
    let mut failed = |failure: &RunFailure, is_error| {
        let headline = failure.headline();
        let text = match *evidence_left {
            0 => headline.clone(),
            _ => super::terminal::failure_text(failure),
        };
        *evidence_left = evidence_left.saturating_sub(text.len());
        non_success(is_error, &headline, Some(failure.verdict()), &text)
    };
    let whole = match (RunFailure::of_whole(run), RunStatus::of(run)) {
        (Some(failure), status) => Some(failed(&failure, status == RunStatus::JudgeError)),
        _ if !run.cases.is_empty() => None,
        (None, RunStatus::Unfinished) => Some((Status::Skipped, html! { skipped {} })),
        (None, _) => Some((Status::Passed, html! {})),
    };
    let mut tests = Vec::from_iter(whole.map(|it| ("(solution)".to_owned(), None, it)));
    for case in &run.cases {
        let failure = RunFailure {
            run,
            case: Some(case),
        };
        let headline = || visible_lines(failure.headline());
        let outcome = match case.verdict {
            Verdict::Accepted => {
                let stderr = case.detail.as_ref().map_or("", |it| &it.stderr);
                let is_shown = (1..=*stderr_left).contains(&stderr.len());
                *stderr_left = stderr_left.saturating_sub(stderr.len());
                (
                    Status::Passed,
                    html! { @if is_shown { system-err { (visible_lines(stderr)) } } },
                )
            }
            Verdict::Skipped => (Status::Skipped, html! { skipped message=(headline()) {} }),
            Verdict::JudgeError => failed(&failure, true),
            _ if run.passed => {
                let note = html! { system-out { "as expected, " (headline()) } };
                (Status::Passed, note)
            }
            _ => failed(&failure, false),
        };
        let ms = case.wall_ms.clamp(0.0, millis(MAX_TIME));
        tests.push((plain(&case.name), Some(ms), outcome));
    }
    tests
}

/// Jenkins splits it at the last dot, and GitLab drops tests whose names repeat.
fn class_name(run: &RunResult, taken: &mut HashSet<String>) -> String {
    let part = |name: &str| plain(name).replace('.', "_");
    let base = format!("{}.{}", part(&run.problem), part(&run.solution));
    let (mut name, mut copy) = (base.clone(), 1);
    while !taken.insert(name.clone()) {
        copy += 1;
        name = format!("{base} ({copy})");
    }
    name
}

/// What went wrong or was left out, outside any run.
fn own_tests(report: &Report, already_red: bool) -> Vec<Test> {
    let mut tests = Vec::new();
    let mut add = |name: &str, is_error: bool, text: &str| {
        let headline = text.lines().next().unwrap_or_default();
        let outcome = non_success(is_error, headline, None, text);
        tests.push((plain(name), None, outcome));
    };
    for (number, fault) in (1..).zip(&report.errors) {
        add(&format!("error {number}"), true, &inert(fault.to_string()));
    }
    for (change, _) in changes::all(report).filter(|&(_, fails)| fails) {
        add(&changes::subject(change), false, &changes::describe(change));
    }
    let summary = Summary::of(report).to_string();
    if report.interrupted {
        add("interrupted", true, &summary);
    } else if report.exit_code() == 1 && !already_red {
        add("outcome", false, &summary);
    }
    for line in repeats::left_out(&report.left_out, false) {
        let outcome = (Status::Skipped, html! { skipped message=(line) {} });
        tests.push((line, None, outcome));
    }
    tests
}

/// GitLab shows only the text; Jenkins shows the message first.
fn non_success(is_error: bool, message: &str, kind: Option<Verdict>, text: &str) -> Outcome {
    let (message, text) = (visible_lines(message), visible_lines(text));
    if is_error {
        let error = html! { error message=(message) type=[kind] { (text) } };
        return (Status::Error, error);
    }
    let failure = html! { failure message=(message) type=[kind] { (text) } };
    (Status::Failure, failure)
}
