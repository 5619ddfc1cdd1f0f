//! One student's page. It has no script, and loads nothing.

use maud::{Markup, PreEscaped, html};

use crate::problem::text::visible;
use crate::problem::units::counted;
use crate::problem::{Diff, Side, Stray, StudentInfo, Verdict, order};
use crate::report::gradebook::StudentRow;
use crate::report::scores::points;
use crate::report::student_view::{CaseView, Evidence, RunView, in_words};
use crate::report::summary::tally;

/// What every page starts with, and is known by.
pub(super) const START: &str = "<!DOCTYPE html>\n<!-- feedback from assize -->\n";
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";
/// For each problem, how many cases are listed, and how many failures are shown in full.
const CASES: usize = 40;
const FAILURES: usize = 3;

/// With `is_incomplete`, no total is a grade.
pub(super) fn render(
    student: &StudentInfo,
    row: &StudentRow,
    strays: &[&Stray],
    is_incomplete: bool,
) -> String {
    let name = visible(&student.student);
    let page = html! {
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "Feedback for " (name) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { "Feedback for " bdi { (name) } }
                p.total {
                    @match row.total().filter(|_| !is_incomplete) {
                        Some(total) => { "Score: " b { (points(total, row.max_total())) } }
                        None => "Your grade is still open.",
                    }
                }
                @if student.late { p { "This work was handed in late. The score has no deduction for that." } }
                @for note in &student.notes { p.faint { (visible(note)) } }
                @for (_, run) in row.runs.iter().flatten() { (problem(&RunView::of(run))) }
                @if !strays.is_empty() {
                    h2 { "Files that were not graded" }
                    @for stray in strays {
                        @let own = stray.file.strip_prefix(&format!("{}/", student.student));
                        p { code { (visible(own.unwrap_or(&stray.file))) } ": " (visible(&stray.message)) }
                    }
                }
            }
        }
    };
    format!("{START}{}\n", page.0)
}

fn problem(run: &RunView) -> Markup {
    let failures = run
        .cases
        .iter()
        .filter_map(|it| Some((it, it.evidence.as_ref()?)));
    let more = failures.clone().count().saturating_sub(FAILURES);
    html! {
        h2 { span { (visible(run.problem)) } span { (run.points()) } }
        @if let Some(notice) = run.notice { p { (notice) } }
        @if !run.message.is_empty() {
            @if run.notice.is_none() { h4 { "The compiler's warnings" } }
            pre { (run.message) }
        }
        @if !run.groups.is_empty() {
            table {
                tr { th { "Group" } th { "Result" } th { "Points" } }
                @for group in run.groups {
                    tr { td { (visible(&group.name)) } (verdict(group.verdict)) td { (points(group.score, group.max_score)) } }
                }
            }
        }
        @if !run.cases.is_empty() { (cases(&run.cases)) }
        @for (case, evidence) in failures.take(FAILURES) { (failure(case, evidence)) }
        @if more > 0 { p.faint { "Details are left out for " (counted(more, "more failure")) "." } }
    }
}

/// Hidden cases come last, and go by numbers, since their names may say what they test.
fn cases(all: &[CaseView]) -> Markup {
    let (mut all, mut hidden) = (Vec::from_iter(all), 0);
    order::sort_by_key(&mut all, |it| it.is_hidden);
    let name = |case: &&CaseView| {
        hidden += usize::from(case.is_hidden);
        if case.is_hidden {
            format!("hidden case {hidden}")
        } else {
            visible(case.name)
        }
    };
    let names: Vec<_> = all.iter().take(CASES).map(name).collect();
    let rest = &all[names.len()..];
    let has_points = all.iter().any(|it| it.points.is_some());
    html! {
        table {
            tr { th { "Case" } th { "Result" } th { @if has_points { "Points" } } }
            @for (case, name) in all.iter().zip(names) {
                tr {
                    td { (name) }
                    (verdict(case.verdict))
                    td { @if let Some((score, most)) = case.points { (points(score, Some(most))) } }
                }
            }
        }
        @if !rest.is_empty() {
            p.faint { (counted(rest.len(), "more case")) ": " (tally(rest.iter().map(|it| it.verdict))) }
        }
    }
}

fn verdict(verdict: Verdict) -> Markup {
    let tone = match verdict {
        Verdict::Accepted => "good",
        Verdict::Skipped | Verdict::JudgeError => "faint",
        _ => "bad",
    };
    html! { td.(tone) { (in_words(verdict)) " (" (verdict) ")" } }
}

fn failure(case: &CaseView, evidence: &Evidence) -> Markup {
    html! {
        h3 { "Case " (visible(case.name)) ": " (in_words(case.verdict)) }
        p { (evidence.message) }
        @for (heading, text) in &evidence.given { h4 { (heading) } pre { (text) } }
        @if let Some(it) = evidence.diff { h4 { "Difference: - expected, + yours" } (diff(it)) }
        @for (heading, text) in &evidence.streams { h4 { (heading) } pre { (text) } }
    }
}

fn diff(diff: &Diff) -> Markup {
    html! {
        pre {
            @for line in &diff.lines {
                @let tone = match line.side {
                    Side::Both => "faint",
                    Side::Expected => "good",
                    Side::Got => "bad",
                };
                span.(tone) { (line.side.sign()) " " (visible(&line.text)) }
            }
            @if !diff.omitted.is_empty() { span.faint { "… " (visible(&diff.omitted)) } }
        }
    }
}
