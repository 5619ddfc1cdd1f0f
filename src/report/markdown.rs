//! The Markdown report, in GitHub's dialect. What matters most comes first.

use super::gradebook::{self, Gradebook};
use super::grouping::by_problem;
use super::output::unstyled;
use super::run_status::RunFailure;
use super::summary::Summary;
use super::table::{Align, Cell, Table, Tone, inert, plain};
use super::terminal::{failure_text, remarks};
use super::{changes, repeats, tables};
use crate::problem::units::counted;
use crate::problem::{Report, RunResult};

/// How many failures are shown in full, without and with `--verbose`.
const FAILURES: usize = 20;
const VERBOSE_FAILURES: usize = 200;
/// The most solutions that are shown side by side.
const COLUMNS: usize = 8;
const CUT_SHORT: &str = "_Parts of this report were left out, to keep within the size limit._\n";

/// The report in at most `room` bytes. Blocks that do not fit are left out whole.
pub(super) fn render(report: &Report, verbose: bool, room: usize) -> String {
    let mut page = String::new();
    let mut cut_short = false;
    for block in blocks(report, verbose) {
        if page.len() + block.len() + CUT_SHORT.len() < room {
            page += &block;
            page.push('\n');
        } else {
            cut_short = true;
        }
    }
    if cut_short && CUT_SHORT.len() <= room {
        page += CUT_SHORT;
    }
    page
}

fn blocks(report: &Report, verbose: bool) -> Vec<String> {
    let summary = Summary::of(report);
    let passed = report.exit_code() == 0;
    let sign = if passed { "✅" } else { "❌" };
    let mut blocks = vec![format!("## {sign} {}\n\n{}\n", summary.word, summary.text)];
    let errors = repeats::faults(&report.errors).into_iter();
    blocks.extend(errors.map(|fault| fenced(&inert(format!("error: {fault}")))));

    let left_out = repeats::left_out(&report.left_out, verbose);
    let warnings = report.warnings.iter().chain(&left_out);
    blocks.extend(warnings.map(|warning| fenced(&plain(&format!("warning: {warning}")))));

    let mut problems = by_problem(report);
    if let Some(gradebook) = Gradebook::of(report) {
        problems.clear();
        blocks.push(section("Gradebook", &gradebook.table()));
        let remarks = gradebook::remarks(report);
        blocks.extend(remarks.iter().map(|(title, table)| section(title, table)));
    }
    blocks.extend(problems.iter().map(|runs| overview(runs)));
    if let Some(comparison) = &report.baseline {
        let title = escape(&plain(&changes::title(comparison)));
        let table = table(&changes::table(comparison, verbose));
        blocks.push(format!("### Baseline\n\n{title}\n\n{table}"));
    }

    let limit = if verbose { VERBOSE_FAILURES } else { FAILURES };
    let present = report.runs.iter().filter(|run| run.absent.is_none());
    let (failures, not_shown) = RunFailure::select(present, limit);
    if !failures.is_empty() {
        blocks.push("### Failures\n".to_owned());
    }
    blocks.extend(failures.iter().map(|it| fenced(&failure_text(it))));
    if not_shown > 0 {
        let more = counted(not_shown, "more failure");
        blocks.push(format!("… {more} not shown.\n"));
    }
    blocks.extend(problems.iter().filter_map(|runs| cases(runs, verbose)));
    if verbose {
        let (remarks, not_shown) = remarks(report, VERBOSE_FAILURES);
        let title = "### Warnings and stderr of what passed\n";
        blocks.extend((!remarks.is_empty()).then(|| title.to_owned()));
        blocks.extend(
            remarks
                .iter()
                .map(|it| fenced(&unstyled(|out| it.write(out)))),
        );
        blocks.extend((not_shown > 0).then(|| format!("… {not_shown} more not shown.\n")));
    }
    blocks
}

fn overview(runs: &[&RunResult]) -> String {
    let limits = tables::limits(runs).map_or_else(String::new, |limits| format!(" ({limits})"));
    let title = format!("{}{limits}", runs[0].problem);
    let mut block = section(&title, &tables::solutions(runs));
    let scores = tables::scores(runs);
    if !scores.is_empty() {
        block += &format!("\n{}", table(&scores));
    }
    block
}

fn cases(runs: &[&RunResult], verbose: bool) -> Option<String> {
    let cases = match runs {
        [run] => tables::cases(run, verbose),
        _ if runs.len() <= COLUMNS => tables::side_by_side(runs, verbose),
        _ => return None,
    };
    // Markdown's escapes mean nothing inside HTML, but its entities do.
    let name = entities(&plain(&runs[0].problem));
    let title = format!("<summary>The cases of {name}</summary>");
    (!cases.is_empty()).then(|| format!("<details>{title}\n\n{}\n</details>\n", table(&cases)))
}

fn section(title: &str, rows: &Table) -> String {
    format!("### {}\n\n{}", escape(&plain(title)), table(rows))
}

fn table(table: &Table) -> String {
    let (aligns, lines) = table.layout();
    let mut text = String::new();
    for (index, line) in lines.iter().enumerate() {
        let cells: Vec<_> = line.iter().map(|it| cell(it)).collect();
        text += &format!("| {} |\n", cells.join(" | "));
        if index == 0 {
            text.extend(aligns.iter().map(|align| match align {
                Align::Left => "|:--",
                Align::Right => "|--:",
            }));
            text += "|\n";
        }
    }
    if !table.footnote.is_empty() {
        text += &format!("\n{}\n", escape(&plain(&table.footnote)));
    }
    text
}

/// Bold stands in for red.
fn cell(cell: &Cell) -> String {
    let text = escape(cell.text().trim());
    let is_red = |(tone, _): &(Tone, String)| matches!(tone, Tone::Bad | Tone::Error);
    if cell.spans.first().is_some_and(is_red) && text.starts_with(char::is_alphabetic) {
        format!("**{text}**")
    } else {
        text
    }
}

/// One line of text with no markup, link or mention left in it.
fn escape(line: &str) -> String {
    let mut text = String::with_capacity(line.len());
    for c in line.chars() {
        if r"\`*_[]|~#$!".contains(c) {
            text.push('\\');
        }
        text.push(c);
    }
    let text = entities(&text);
    text.replace("://", r"\://").replace("www.", r"www\.")
}

fn entities(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;");
    // Addresses and mentions are found after escapes are undone; a word joiner hides them.
    text.replace('>', "&gt;").replace('@', "@&#8288;")
}

/// A code block whose fence is longer than any run of backticks in it.
fn fenced(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}text\n{}\n{fence}\n", text.trim_end())
}
