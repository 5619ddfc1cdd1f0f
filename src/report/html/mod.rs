//! The HTML report: one file that needs no network.
//!
//! The summary, the errors and the tables are markup. The runs are embedded as JSON, from
//! which the page's script draws only what is on view, and only ever as text nodes.

use std::collections::HashMap;
use std::fmt;
use std::io::{self, Write};

use askama::Template;
use serde::Serialize;
use serde_json::Value;

use super::gradebook::{self, Gradebook};
use super::run_status::{self, RunFailure, RunStatus};
use super::summary::Summary;
use super::table::{Align, Table, plain};
use super::{changes, tables};
use crate::problem::text::visible_lines;
use crate::problem::{Report, RunResult, Verdict};

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = concat!(
    include_str!("model.js"),
    include_str!("grid.js"),
    include_str!("plot.js"),
    include_str!("detail.js"),
    include_str!("page.js"),
);

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'a> {
    report: &'a Report,
    summary: Summary,
    sections: Vec<Section>,
    runs: Runs<'a>,
}

struct Section {
    id: &'static str,
    title: String,
    table: Table,
}

pub(super) fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let mut sections = Vec::new();
    let mut add = |id, title: &str, table| {
        let title = plain(title);
        sections.push(Section { id, title, table });
    };
    if !report.warnings.is_empty() {
        let mut table = Table::left_aligned([""]);
        for warning in &report.warnings {
            table.push(vec![warning.as_str().into()]);
        }
        add("warnings", "Warnings", table);
    }
    if let Some(gradebook) = Gradebook::of(report) {
        add("gradebook", "Gradebook", gradebook.table());
    }
    let irregularities = gradebook::irregularities(report);
    if !irregularities.is_empty() {
        add("not-graded", "Not graded", irregularities);
    }
    if let Some(comparison) = &report.baseline {
        let table = changes::table(comparison, true);
        add("baseline", &changes::title(comparison), table);
    }
    let page = Page {
        report,
        summary: Summary::of(report),
        sections,
        runs: Runs(&report.runs),
    };
    page.write_into(out)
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
}

impl<'a> Run<'a> {
    fn new(run: &'a RunResult) -> Self {
        let status = RunStatus::of(run);
        let cases = run.cases.iter().map(|case| case.verdict);
        let verdicts = cases.chain(run.groups.iter().map(|group| group.verdict));
        let tones = verdicts.map(|verdict| (verdict, status.tone_of(verdict).name()));
        let whole = RunFailure::of_whole(run);
        Self {
            run,
            outcome: gradebook::outcome(run),
            points: run_status::score(run),
            declaration: tables::declaration(run).text(),
            complaint: whole.map(|finding| finding.message()),
            red: status.is_failure(),
            tone: status.tone().name(),
            tones: tones.collect(),
        }
    }
}

/// Displays as JSON that cannot end the script element that holds it.
struct Runs<'a>(&'a [RunResult]);

impl fmt::Display for Runs<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        for (index, run) in self.0.iter().enumerate() {
            let mut value = serde_json::to_value(Run::new(run)).map_err(|_| fmt::Error)?;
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
