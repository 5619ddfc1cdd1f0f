//! The tables of one problem: its cases, its solutions and its groups.

use super::grouping::{by_case, grouped};
use super::run_status::{RunStatus, is_measured};
use super::scores::{number, points, score};
use super::summary::tally;
use super::table::{Cell, Table, Tone};
use crate::problem::text::clipped;
use crate::problem::units::{KIB, show_ms, show_size};
use crate::problem::{CaseResult, RunResult, Verdict, order};

/// A problem with more cases than this has its passing ones folded.
const LISTED: usize = 30;
/// The failing cases, and the slowest passing ones, that a folded table keeps.
const FAILING_KEPT: usize = 20;
const SLOWEST_KEPT: usize = 3;
/// The most cases that are drawn as one mark each.
const STRIP: usize = 50;
const BAR: usize = 10;

/// One row for each case of one run.
pub(super) fn cases(run: &RunResult, verbose: bool) -> Table {
    let status = RunStatus::of(run);
    let headings = ["", "case", "time", "of limit", "memory", ""];
    let mut table = Table::left_aligned(headings).align_right(&["time", "memory"]);
    let all: Vec<_> = run.cases.iter().collect();
    let (shown, footnote) = fold(&all, verbose);
    for case in shown.into_iter().map(|index| all[index]) {
        let verdict = Cell::new(status.tone_of(case.verdict), case.verdict.code());
        let mut row = vec![verdict, case.name.as_str().into()];
        row.extend(usage(std::slice::from_ref(case)));
        row.push(remark(case));
        table.push(row);
    }
    table.footnote = footnote;
    table
}

/// One row for each case, and one column for each run.
pub(super) fn side_by_side(runs: &[&RunResult], verbose: bool) -> Table {
    let names = runs.iter().map(|run| run.solution.as_str());
    let mut table = Table::left_aligned(["case"].into_iter().chain(names));
    let statuses: Vec<_> = runs.iter().map(|run| RunStatus::of(run)).collect();
    let rows = by_case(runs);
    let worst = rows.iter().filter_map(|(_, results)| {
        (results.iter().flatten().copied()).max_by(|a, b| {
            let by_failure = a.verdict.is_failure().cmp(&b.verdict.is_failure());
            by_failure.then(a.cpu_ms.total_cmp(&b.cpu_ms))
        })
    });
    let (shown, footnote) = fold(&worst.collect::<Vec<_>>(), verbose);
    for (name, results) in shown.into_iter().map(|index| &rows[index]) {
        let cells = results.iter().zip(&statuses).map(|(case, status)| {
            case.map_or_else(Cell::default, |case| verdict_and_time(case, *status))
        });
        table.push([Cell::from(*name)].into_iter().chain(cells).collect());
    }
    table.footnote = footnote;
    table
}

fn verdict_and_time(case: &CaseResult, status: RunStatus) -> Cell {
    let tone = status.tone_of(case.verdict);
    if !is_measured(case) {
        return Cell::new(tone, case.verdict.code());
    }
    let mut cell = Cell::new(tone, &format!("{:<3}", case.verdict))
        .and(Tone::Plain, &format!(" {:>7}", show_ms(case.cpu_ms)));
    for mark in marks(case) {
        cell = cell.and(Tone::Faint, &format!(" {mark}"));
    }
    cell
}

/// The indices of the cases to list, and a line about the others.
fn fold(cases: &[&CaseResult], verbose: bool) -> (Vec<usize>, String) {
    let all = 0..cases.len();
    if verbose || cases.len() <= LISTED {
        return (all.collect(), String::new());
    }
    let failing = all.clone().filter(|&at| cases[at].verdict.is_failure());
    let mut shown: Vec<_> = failing.take(FAILING_KEPT).collect();
    let accepted = |&at: &usize| cases[at].verdict == Verdict::Accepted;
    let mut passing: Vec<_> = all.clone().filter(accepted).collect();
    order::sort_by(&mut passing, |&a, &b| {
        cases[b].cpu_ms.total_cmp(&cases[a].cpu_ms)
    });
    shown.extend(passing.iter().take(SLOWEST_KEPT));
    shown.sort_unstable();
    let hidden = all.filter(|at| shown.binary_search(at).is_err());
    let more = cases.len() - shown.len();
    let verdicts = tally(hidden.map(|at| cases[at].verdict));
    let footnote = format!("… {more} more: {verdicts} (--verbose lists them)");
    (shown, footnote)
}

/// The columns of [`solutions`] that only draw what the others say: the strip, and the bar.
pub(super) const PICTURES: [usize; 2] = [7, 5];

/// One row for each run.
pub(super) fn solutions(runs: &[&RunResult]) -> Table {
    let headings = [
        "", "solution", "score", "passed", "slowest", "of limit", "memory", "", "",
    ];
    let figures = ["score", "passed", "slowest", "memory"];
    let mut table = Table::left_aligned(headings).align_right(&figures);
    for run in runs {
        let status = RunStatus::of(run);
        let score = run.scored.then(|| score(run));
        let accepted = run.cases_with(Verdict::Accepted).count();
        let passed = (!run.cases.is_empty()).then(|| format!("{accepted}/{}", run.cases.len()));
        let mut row = vec![
            Cell::new(status.tone(), run.verdict.code()),
            run.solution.as_str().into(),
            score.unwrap_or_default().as_str().into(),
            passed.unwrap_or_default().as_str().into(),
        ];
        row.extend(usage(&run.cases));
        row.extend([strip(run, status), declaration(run)]);
        table.push(row);
    }
    table
}

/// One mark for each case: a dot for AC, else the verdict's first letter.
fn strip(run: &RunResult, status: RunStatus) -> Cell {
    let cases = run.cases.iter().filter(|_| run.cases.len() <= STRIP);
    cases.fold(Cell::default(), |cell, case| {
        let mark = match case.verdict {
            Verdict::Accepted => "·",
            Verdict::Skipped => "-",
            verdict => &verdict.code()[..1],
        };
        cell.and(status.tone_of(case.verdict), mark)
    })
}

/// Whether a solution did what was declared of it, or that it is too early to say.
pub(super) fn declaration(run: &RunResult) -> Cell {
    if run.unfinished {
        return Cell::new(Tone::Warning, "unfinished");
    }
    let Some(expected) = &run.expected else {
        return Cell::default();
    };
    let was_lazy = || run.cases.iter().any(|case| case.settled);
    let (tone, words) = match RunStatus::of(run) {
        RunStatus::Undecided => (Tone::Warning, "undecided on this machine"),
        RunStatus::Passed | RunStatus::AsDeclared if run.partial && !was_lazy() => {
            (Tone::Faint, "not disproved")
        }
        RunStatus::Passed | RunStatus::AsDeclared => (Tone::Expected, "as expected"),
        RunStatus::Failed => (Tone::Bad, "NOT as expected"),
        RunStatus::Unfinished | RunStatus::JudgeError => (Tone::Faint, "expected"),
    };
    Cell::new(tone, &format!("{words}: {}", clipped(expected, 60)))
}

/// One row for each group of one run.
pub(super) fn groups(run: &RunResult) -> Table {
    let status = RunStatus::of(run);
    let mut table = Table::left_aligned(["", "group", "score"]).align_right(&["score"]);
    for group in &run.groups {
        table.push(vec![
            Cell::new(status.tone_of(group.verdict), group.verdict.code()),
            group.name.as_str().into(),
            points(group.score, group.max_score).as_str().into(),
        ]);
    }
    table
}

/// One row for each run, and one column for each group.
pub(super) fn scores(runs: &[&RunResult]) -> Table {
    let all = runs.iter().flat_map(|run| &run.groups);
    let columns = grouped(all, |group| &group.name);
    let names = || columns.iter().map(|same| same[0].name.as_str());
    let mut table = Table::left_aligned(["solution"].into_iter().chain(names()));
    for run in runs.iter().filter(|run| !run.groups.is_empty()) {
        let status = RunStatus::of(run);
        let mut row = vec![run.solution.as_str().into()];
        for name in names() {
            let group = run.groups.iter().find(|group| group.name == name);
            row.push(group.map_or_else(Cell::default, |group| {
                let verdict = format!("{:<4}", group.verdict);
                let score = points(group.score, group.max_score);
                Cell::new(status.tone_of(group.verdict), &verdict)
                    .and(Tone::Plain, &format!(" {score}"))
            }));
        }
        table.push(row);
    }
    table
}

/// The longest time among `cases`, its share of the limit, and the most memory.
fn usage(cases: &[CaseResult]) -> [Cell; 3] {
    let Some((slowest, largest)) = extremes(cases) else {
        return Default::default();
    };
    let over = largest.memory_limit_kib > 0 && largest.memory_kib > largest.memory_limit_kib;
    let tone = if over { Tone::Warning } else { Tone::Plain };
    [
        show_ms(slowest.cpu_ms).as_str().into(),
        bar(slowest.cpu_ms, slowest.time_limit_ms),
        Cell::new(tone, &memory(largest.memory_kib)),
    ]
}

/// The cases that took the most time and the most memory.
pub(super) fn extremes(cases: &[CaseResult]) -> Option<(&CaseResult, &CaseResult)> {
    let measured = || cases.iter().filter(|case| is_measured(case));
    let slowest = measured().max_by(|a, b| a.cpu_ms.total_cmp(&b.cpu_ms));
    slowest.zip(measured().max_by_key(|case| case.memory_kib))
}

pub(super) fn memory(kib: u64) -> String {
    show_size(kib.saturating_mul(KIB))
}

fn bar(used: f64, limit: f64) -> Cell {
    if limit <= 0.0 {
        return Cell::default();
    }
    let share = (used / limit).clamp(0.0, 9.99);
    let filled = ((share * BAR as f64).round() as usize).min(BAR);
    let (bar_tone, tone) = match share {
        ..0.75 => (Tone::Good, Tone::Faint),
        _ => (Tone::Warning, Tone::Warning),
    };
    Cell::new(bar_tone, &"━".repeat(filled))
        .and(Tone::Faint, &"┄".repeat(BAR - filled))
        .and(tone, &format!(" {:>3.0}%", share * 100.0))
}

pub(super) fn marks(case: &CaseResult) -> impl Iterator<Item = &'static str> {
    let marks = [(case.rerun, "rerun"), (case.reused, "reused")];
    marks.into_iter().filter(|mark| mark.0).map(|mark| mark.1)
}

fn remark(case: &CaseResult) -> Cell {
    let mut parts: Vec<_> = marks(case).map(|mark| format!("({mark})")).collect();
    parts.extend(case.same_as.iter().map(|it| format!("(same as {it})")));
    match (case.points, case.fraction) {
        (Some(points), _) => parts.push(format!("[{} points]", number(points))),
        (_, Some(share)) if share > 0.0 && share < 1.0 => {
            parts.push(format!("[{}%]", number(share * 100.0)));
        }
        _ => {}
    }
    parts.extend(case.message.lines().next().map(|line| clipped(line, 60)));
    let failed = case.verdict.is_failure();
    let tone = if failed { Tone::Plain } else { Tone::Faint };
    Cell::new(tone, &parts.join(" "))
}

/// `2 s, 256 MiB`; a limit that differs from case to case is given as a range.
pub(super) fn limits(runs: &[&RunResult]) -> Option<String> {
    let cases = runs.iter().flat_map(|run| &run.cases);
    let cases = cases.filter(|case| case.time_limit_ms > 0.0);
    let times = || cases.clone().map(|case| case.time_limit_ms);
    let sizes = || cases.clone().map(|case| case.memory_limit_kib);
    let range = |low: String, high: String| match low == high {
        true => low,
        false => format!("{low} to {high}"),
    };
    let (least, most) = (times().reduce(f64::min)?, times().reduce(f64::max)?);
    let time = range(show_ms(least), show_ms(most));
    let size = range(memory(sizes().min()?), memory(sizes().max()?));
    Some(format!("{time}, {size}"))
}
