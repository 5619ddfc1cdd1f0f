//! A class's results: one row for each student, and one column for each problem.

use std::collections::HashMap;

use super::grouping::by_problem;
use super::run_status::RunStatus;
use super::scores::{number, points};
use super::table::Align::{Left, Right};
use super::table::{Cell, Table, Tone};
use crate::problem::{Absence, Report, RunResult, StudentInfo, order};

pub(super) struct Gradebook<'a> {
    pub problems: Vec<&'a str>,
    pub rows: Vec<StudentRow<'a>>,
}

pub(super) struct StudentRow<'a> {
    pub student: &'a str,
    /// The report of a shard or of an earlier release may lack it.
    pub info: Option<&'a StudentInfo>,
    /// For each problem, the run and its index in the report.
    pub runs: Vec<Option<(usize, &'a RunResult)>>,
}

impl<'a> Gradebook<'a> {
    /// `None` unless a class was graded.
    pub fn of(report: &'a Report) -> Option<Self> {
        if report.runs.is_empty() || report.runs.iter().any(|run| run.student.is_none()) {
            return None;
        }
        let problems = by_problem(report);
        let problems: Vec<_> = problems.iter().map(|runs| &*runs[0].problem).collect();
        let mut students = HashMap::new();
        for (index, run) in report.runs.iter().enumerate() {
            let column = problems.iter().position(|&name| name == run.problem)?;
            let row = students.entry(run.student.as_deref()?);
            row.or_insert_with(|| vec![None; problems.len()])[column] = Some((index, run));
        }
        let infos = report.class.iter().flat_map(|class| &class.students);
        let infos: HashMap<_, _> = infos.map(|it| (&*it.student, it)).collect();
        let row = |(student, runs)| StudentRow {
            student,
            info: infos.get(student).copied(),
            runs,
        };
        let mut rows: Vec<_> = students.into_iter().map(row).collect();
        order::sort_by(&mut rows, |a, b| order::by_name(a.student, b.student));
        Some(Self { problems, rows })
    }

    pub fn table(&self) -> Table {
        let problems = self.problems.iter().map(|&name| (name, Left));
        let headings = [("student", Left)].into_iter().chain(problems);
        let mut table = Table::new(headings.chain([("total", Right), ("", Left)]));
        for row in &self.rows {
            let mut name = Cell::from(row.student);
            name.run = row.runs.iter().flatten().map(|&(index, _)| index).next();
            let mut cells = vec![name];
            let runs = row.runs.iter();
            cells.extend(runs.map(|run| run.map_or_else(Cell::default, cell)));
            cells.push(match row.total() {
                Some(total) => points(total, row.max_total()).as_str().into(),
                None => Cell::new(Tone::Warning, "incomplete"),
            });
            let is_late = row.info.is_some_and(|it| it.late);
            cells.push(Cell::new(Tone::Warning, if is_late { "late" } else { "" }));
            table.push(cells);
        }
        table
    }
}

impl StudentRow<'_> {
    /// `None` unless every grade is known.
    pub fn total(&self) -> Option<f64> {
        self.runs.iter().map(|&run| grade(run?.1)).sum()
    }

    pub fn max_total(&self) -> Option<f64> {
        self.runs.iter().map(|&run| run?.1.max_score).sum()
    }
}

/// The score, unless the jury failed or cases were left out: then it would not be fair.
pub(super) fn grade(run: &RunResult) -> Option<f64> {
    let status = RunStatus::of(run);
    let unknown = matches!(status, RunStatus::JudgeError | RunStatus::Unfinished);
    (!unknown && !run.partial).then_some(run.score)
}

/// The verdict, or why there is none.
pub(super) fn outcome(run: &RunResult) -> &'static str {
    match run.absent {
        Some(Absence::Missing) => "missing",
        Some(Absence::Doubled) => "doubled",
        Some(Absence::Unusable) => "unusable",
        None => run.verdict.code(),
    }
}

fn cell((index, run): (usize, &RunResult)) -> Cell {
    let mut cell = if run.absent.is_some() {
        Cell::new(Tone::Warning, outcome(run))
    } else {
        let grade = match grade(run) {
            Some(grade) => number(grade).to_string(),
            None if run.partial && !run.has_judge_error() => format!("≥{}", number(run.score)),
            None => "?".to_owned(),
        };
        Cell::new(RunStatus::of(run).tone(), &format!("{:<4}", run.verdict))
            .and(Tone::Plain, &format!(" {grade:>3}"))
    };
    cell.run = Some(index);
    cell
}

/// Every missing, doubled and misnamed file, as its student and what is wrong.
pub(super) fn notes(report: &Report) -> Vec<(&str, String)> {
    let absent = report.runs.iter().filter(|run| run.absent.is_some());
    let absent = absent.map(|run| (&run.student, format!("{}: {}", run.problem, run.message)));
    let strays = report.strays.iter();
    let strays = strays.map(|stray| (&stray.student, format!("{}: {}", stray.file, stray.message)));
    let mut notes: Vec<_> = (absent.chain(strays))
        .map(|(student, note)| (student.as_deref().unwrap_or_default(), note))
        .collect();
    order::sort_by(&mut notes, |a, b| order::by_name(a.0, b.0));
    notes
}

/// The choices that were made among each student's files.
pub(super) fn choices(report: &Report) -> Vec<(&str, String)> {
    let students = report.class.iter().flat_map(|class| &class.students);
    let notes = students.flat_map(|it| it.notes.iter().map(|note| (&*it.student, note.clone())));
    notes.collect()
}

/// [`choices`] and [`notes`], each as a title and a table, unless that would be empty.
pub(super) fn remarks(report: &Report) -> Vec<(&'static str, Table)> {
    let titled = |(title, rows): (_, Vec<(&str, String)>)| {
        let mut table = Table::left_aligned(["student", "what"]);
        for (student, note) in rows {
            table.push(vec![student.into(), note.as_str().into()]);
        }
        (!table.is_empty()).then_some((title, table))
    };
    let all = [("Chosen", choices(report)), ("Not graded", notes(report))];
    all.into_iter().filter_map(titled).collect()
}
