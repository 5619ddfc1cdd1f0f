//! The platform's own grade sheet, with the grades filled in.

mod csv_text;
mod layout;
mod owners;
mod sheet;

use std::collections::{BTreeMap, HashMap};

pub(crate) use sheet::Sheet;

use super::gradebook::{Gradebook, StudentRow};
use crate::problem::units::{counted, rounded};
use crate::problem::{ClassInfo, Fault, Report};
use csv_text::Row;
use layout::{decimal_mark, number};
use owners::owners;

// Why a student gets no grade in the sheet.
const NOT_IN_SHEET: &str = "only among the submissions, and not in the sheet";
const NOT_HANDED_IN: &str = "only in the sheet, and not among the submissions";
const OPEN: &str = "whose grade is open";
const EXCUSED: &str = "marked as excused";
const DOUBLED: &str = "whose id is that of several submissions";
const NO_MAXIMUM: &str = "whose maximum in the sheet is not a number above 0";
const UNBOUNDED: &str = "whose score has no maximum by which to scale it";

pub(super) struct Filled {
    pub bytes: Vec<u8>,
    /// What the teacher should know before uploading it.
    pub warnings: Vec<String>,
}

/// Finds, before any grading, what would keep the grades out of the sheet.
pub(super) fn check(sheet: &Sheet, class: &ClassInfo) -> Result<(), Fault> {
    sheet.column_for(class)?;
    owners(sheet, class).map(drop)
}

/// Where nothing was graded, it is the sheet as it was.
pub(super) fn fill(sheet: &Sheet, report: &Report) -> Result<Filled, Fault> {
    let Some((class, gradebook)) = report.class.as_deref().zip(Gradebook::of(report)) else {
        let bytes = sheet.text.with_numbers(0, &[]);
        return Ok(Filled {
            bytes,
            warnings: Vec::new(),
        });
    };
    let (column, reason) = sheet.column_for(class)?;
    let heading = sheet.headings().get(column);
    let mut warnings = Vec::from_iter(reason.map(|reason| {
        format!(
            "the grades go into `{heading}`, because {reason}; --worksheet-column names another"
        )
    }));
    let maximum = |row| sheet.layout.maximum(&sheet.rows, row, column);
    let written = sheet
        .students()
        .flat_map(|row| [maximum(row).unwrap_or_default(), row.get(column)]);
    let mark = written
        .filter(|it| number(it).is_some())
        .find_map(decimal_mark);
    let mut graded: HashMap<_, _> = gradebook
        .rows
        .iter()
        .map(|it| (it.student, (it, false)))
        .collect();

    let (mut grades, mut named) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    for (row, owners) in owners(sheet, class)? {
        let mut results = Vec::new();
        for owner in &owners {
            if let Some((result, is_in_sheet)) = graded.get_mut(&*owner.student) {
                *is_in_sheet = true;
                results.push(*result);
            }
        }
        let grade = match (&owners[..], &results[..]) {
            ([], _) => Err(NOT_HANDED_IN),
            // `--student` has left them out.
            (_, []) => continue,
            ([_], _) if row.get(column).eq_ignore_ascii_case("EX") => Err(EXCUSED),
            ([_], [result]) => scaled(result, class, maximum(row)),
            _ => Err(DOUBLED),
        };
        match grade {
            Ok(grade) => {
                let grade = (rounded(grade, 2) + 0.0).to_string();
                grades.push((row, grade.replace('.', &mark.unwrap_or('.').to_string())));
            }
            Err(why) => named.entry(why).or_default().push(describe(sheet, row)),
        }
    }
    if grades.iter().any(|(row, _)| maximum(row).is_none()) {
        warnings.push(format!(
            "`{heading}` has no maximum, so the totals are not scaled"
        ));
    }
    for row in gradebook.rows.iter().filter(|it| !graded[it.student].1) {
        named
            .entry(NOT_IN_SHEET)
            .or_default()
            .push(row.student.to_owned());
    }
    for (why, names) in named {
        warnings.push(format!(
            "no grade is filled in for {} {why}: {}",
            counted(names.len(), "student"),
            names.join("; ")
        ));
    }
    let path = sheet.path.display();
    Ok(Filled {
        bytes: sheet.text.with_numbers(column, &grades),
        warnings: warnings.iter().map(|it| format!("{path}: {it}")).collect(),
    })
}

fn scaled(
    result: &StudentRow,
    class: &ClassInfo,
    maximum: Option<&str>,
) -> Result<f64, &'static str> {
    let total = result.total().filter(|_| !class.incomplete).ok_or(OPEN)?;
    let Some(maximum) = maximum else {
        return Ok(total);
    };
    let maximum = number(maximum).filter(|&it| it > 0.0).ok_or(NO_MAXIMUM)?;
    let most = result.max_total().filter(|&it| it > 0.0).ok_or(UNBOUNDED)?;
    Ok(total / most * maximum)
}

fn describe(sheet: &Sheet, row: &Row) -> String {
    let names: Vec<_> = sheet
        .layout
        .name_columns
        .iter()
        .map(|&it| row.get(it))
        .collect();
    format!("{} ({})", names.join(" "), sheet.layout.id(row))
        .trim()
        .to_owned()
}

/// `filled` has the rows of `sheet`, and differs from it in one column at most.
#[cfg(any(test, fuzzing))]
pub(super) fn assert_one_column_changed(sheet: &Sheet, filled: Vec<u8>) {
    let separator = sheet.headings().separator;
    let rows = csv_text::CsvText::new(filled).unwrap().rows(separator);
    let (rows, mut changed) = (rows.unwrap(), std::collections::HashSet::new());
    assert_eq!(rows.len(), sheet.rows.len());
    // Other cells may have led to another guess at the encoding.
    let digits = |row: &Row, column| row.get(column).replace(|c: char| !c.is_ascii_digit(), "");
    for (old, new) in sheet.rows.iter().zip(&rows) {
        let columns = 0..old.cells().len().max(new.cells().len());
        changed.extend(columns.filter(|&it| digits(old, it) != digits(new, it)));
    }
    assert!(changed.len() <= 1, "{changed:?}");
}
