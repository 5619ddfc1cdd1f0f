//! The HTML report: one file that needs no network.
//!
//! The summary, the errors and the tables are markup. The runs are embedded as JSON, from
//! which the page's script draws only what is on view, and only ever as text nodes.

mod class;

use std::collections::HashMap;
use std::fmt;
use std::io::{self, Write};

use maud::{Markup, PreEscaped, html};
use serde::Serialize;
use serde_json::Value;

use super::gradebook::{self, Gradebook};
use super::run_status::{RunFailure, RunStatus};
use super::scores::score;
use super::summary::Summary;
use super::table::{Align, Cell, Table, plain};
use super::{changes, repeats, tables};
use crate::problem::text::visible_lines;
use crate::problem::{LeftOut, Report, RunResult, SourceListing, Verdict};
use class::Spread;

const SCRIPT: &str = concat!(
    include_str!("model.js"),
    include_str!("grid.js"),
    include_str!("plot.js"),
    include_str!("detail.js"),
    include_str!("page.js"),
);

pub(super) fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let gradebook = Gradebook::of(report);
    let spread = gradebook.as_ref().map(Spread::of);
    let summary = (spread.as_ref()).map_or_else(|| Summary::of(report), |it| it.summary(report));
    let head = html! {
        (PreEscaped(include_str!("head.html")))
        title { (summary.word) " · assize" }
        style { (PreEscaped(include_str!("page.css"))) }
    };
    let body = html! {
        header {
            h1 { span.badge.(summary.tone.name()) { (summary.word) } " assize" }
            p #summary { (summary.text) }
            button #theme type="button" hidden { "Light / dark" }
        }
        div #columns {
            main {
                @if !report.errors.is_empty() {
                    section #errors .card {
                        h2 { "Could not be judged" }
                        @for fault in repeats::faults(&report.errors) { pre { (fault) } }
                    }
                }
                @if let Some(spread) = &spread {
                    div #overview { (spread.chart()) (class::hardest_cases(report)) }
                }
                @for section in sections(report, gradebook.as_ref()) { (section) }
                (PreEscaped(include_str!("filters.html")))
            }
            (PreEscaped(include_str!("aside.html")))
        }
    };
    let (head, body, runs) = (head.0, body.0, Runs(report));
    writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">")?;
    writeln!(out, "<head>{head}</head>\n<body>{body}")?;
    write!(out, r#"<script id="runs" type="application/json">"#)?;
    writeln!(out, "{runs}</script>\n<script>\n\"use strict\";")?;
    writeln!(out, "{SCRIPT}</script>\n</body>\n</html>")
}

fn sections(report: &Report, gradebook: Option<&Gradebook>) -> Vec<Markup> {
    let mut sections = Vec::new();
    let mut add = |id: &str, title: &str, table| sections.push(section(id, &plain(title), &table));
    if !report.warnings.is_empty() {
        let mut table = Table::left_aligned([""]);
        for warning in &report.warnings {
            table.push(vec![warning.as_str().into()]);
        }
        add("warnings", "Warnings", table);
    }
    if !report.left_out.is_empty() {
        let mut table = Table::left_aligned(["file", "why"]);
        for LeftOut { path, reason } in &report.left_out {
            table.push(vec![path.as_str().into(), reason.as_str().into()]);
        }
        add("left-out", "Left out", table);
    }
    if let Some(gradebook) = gradebook {
        add("gradebook", "Gradebook", gradebook.table());
    }
    for (title, table) in gradebook::remarks(report) {
        add(&title.to_lowercase().replace(' ', "-"), title, table);
    }
    if let Some(comparison) = &report.baseline {
        let table = changes::table(comparison, true);
        add("baseline", &changes::title(comparison), table);
    }
    sections
}

fn section(id: &str, title: &str, table: &Table) -> Markup {
    let (aligns, lines) = table.layout();
    let classes = || aligns.iter().map(align_class);
    html! {
        section #(id) .card {
            h2 { (title) }
            @if let Some((headings, rows)) = lines.split_first() {
                div.scroll tabindex="0" role="region" aria-label=(title) { table.list {
                    thead { tr { @for (cell, class) in headings.iter().zip(classes()) {
                        th scope="col" class=(class) { (cell.text()) }
                    } } }
                    tbody { @for row in rows {
                        tr { @for (it, class) in row.iter().zip(classes()) { td.(class) { (cell(it)) } } }
                    } }
                } }
            }
        }
    }
}

fn cell(cell: &Cell) -> Markup {
    let spans = html! { @for (tone, text) in &cell.spans { span.(tone.name()) { (text) } } };
    match cell.run {
        Some(run) => html! { a href={ "#run-" (run) } tabindex="-1" { (spans) } },
        None => spans,
    }
}

/// A run, with what the other formats would say of it.
#[derive(Serialize)]
struct Run<'a> {
    #[serde(flatten)]
    run: &'a RunResult,
    outcome: &'static str,
    points: String,
    declaration: String,
    /// Why it fails as a whole, where no case tells.
    complaint: Option<String>,
    red: bool,
    tone: &'static str,
    /// The tone that each verdict has in this run.
    tones: HashMap<Verdict, &'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sources: Vec<&'a SourceListing>,
}

impl<'a> Run<'a> {
    fn new(run: &'a RunResult, sources: &'a [SourceListing]) -> Self {
        let status = RunStatus::of(run);
        let cases = run.cases.iter().map(|case| case.verdict);
        let verdicts = cases.chain(run.groups.iter().map(|group| group.verdict));
        let tones = verdicts.map(|verdict| (verdict, status.tone_of(verdict).name()));
        let whole = RunFailure::of_whole(run);
        Self {
            run,
            outcome: gradebook::outcome(run),
            points: score(run),
            declaration: tables::declaration(run).text(),
            complaint: whole.map(|finding| finding.message()),
            red: status.is_failure(),
            tone: status.tone().name(),
            tones: tones.collect(),
            sources: sources
                .iter()
                .filter(|it| it.problem == run.problem)
                .collect(),
        }
    }
}

/// Displays as JSON that cannot end the script element that holds it.
struct Runs<'a>(&'a Report);

impl fmt::Display for Runs<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        let students = self.0.class.iter().flat_map(|class| &class.students);
        let sources: HashMap<_, _> = students.map(|it| (&it.student, &it.sources[..])).collect();
        for (index, run) in self.0.runs.iter().enumerate() {
            let own = run.student.as_ref().and_then(|it| sources.get(it).copied());
            let mut value = serde_json::to_value(Run::new(run, own.unwrap_or_default()))
                .map_err(|_| fmt::Error)?;
            make_visible(&mut value);
            let separator = if index > 0 { ",\n" } else { "" };
            let json = value.to_string().replace('<', r"\u003c");
            write!(f, "{separator}{json}")?;
        }
        f.write_str("]")
    }
}

fn make_visible(value: &mut Value) {
    match value {
        Value::String(text) => *text = visible_lines(&*text),
        Value::Array(items) => items.iter_mut().for_each(make_visible),
        Value::Object(fields) => fields.values_mut().for_each(make_visible),
        _ => {}
    }
}

fn align_class(align: &Align) -> &'static str {
    match align {
        Align::Left => "left",
        Align::Right => "right",
    }
}
