//! Finds the row of the sheet that each student's work belongs in.

use std::collections::{HashMap, HashSet};

use super::csv_text::Row;
use super::sheet::Sheet;
use crate::problem::{ClassInfo, Fault, Platform, StudentInfo};

/// Each student's row, with those whose work it stands for. It is an error if none has any.
pub(super) fn owners<'a>(
    sheet: &'a Sheet,
    class: &'a ClassInfo,
) -> Result<Vec<(&'a Row, Vec<&'a StudentInfo>)>, Fault> {
    let (layout, rows) = (&sheet.layout, Vec::from_iter(sheet.students()));
    let index = |key: &dyn Fn(&Row) -> Vec<&str>| {
        let mut index: HashMap<_, Vec<_>> = HashMap::new();
        for (place, row) in rows.iter().enumerate() {
            for key in key(row).into_iter().filter(|it| !it.is_empty()) {
                index.entry(key.to_lowercase()).or_default().push(place);
            }
        }
        index
    };
    let by_id = index(&|row| vec![layout.id(row)]);
    let by_other_id = index(&|row| {
        layout.id_columns[1..]
            .iter()
            .map(|&it| row.get(it))
            .collect()
    });
    let by_team = team_column(sheet, class).map(|column| index(&|row| vec![row.get(column)]));
    let places = |student: &StudentInfo| match (&student.id, &by_team) {
        (_, Some(by_team)) => by_team.get(&student.name.to_lowercase()),
        (None, None) => {
            let name = student.name.to_lowercase();
            by_id.get(&name).or_else(|| by_other_id.get(&name))
        }
        // Without receipts, the start of a user name may have been taken for the assignment's end.
        (Some(id), None) => by_id.get(&id.to_lowercase()).or_else(|| {
            let whole = format!("{}_{id}", class.assignment.as_ref()?).to_lowercase();
            let starts = whole[..whole.len() - id.to_lowercase().len()].match_indices('_');
            starts.rev().find_map(|(at, _)| by_id.get(&whole[at + 1..]))
        }),
    };
    let mut all: Vec<_> = rows.iter().map(|&row| (row, Vec::new())).collect();
    for student in &class.students {
        let mut places = places(student).cloned().unwrap_or_default();
        places.dedup();
        places
            .into_iter()
            .for_each(|place| all[place].1.push(student));
    }
    match class.students.first() {
        Some(example) if all.iter().all(|(_, owners)| owners.is_empty()) => {
            let cause = format!(
                "it has the id of none of the students, such as `{}`",
                example.student
            );
            let help =
                "download it from the same assignment; a student's folder must be named by an id";
            Err(Fault::at(&sheet.path, cause).help(help))
        }
        _ => Ok(all),
    }
}

/// Moodle exports a team's work under the name and the id of its group, and that id may well be
/// some participant's too. Such a class is known by its names: they stand in a later column than
/// those of people, and not in the rows that their ids lead to.
fn team_column(sheet: &Sheet, class: &ClassInfo) -> Option<usize> {
    (class.platform == Some(Platform::Moodle)).then_some(())?;
    let rows: HashMap<_, _> = sheet
        .students()
        .map(|it| (sheet.layout.id(it), it))
        .collect();
    let is_confirmed = |it: &&StudentInfo| {
        let row = it.id.as_deref().and_then(|id| rows.get(id));
        row.is_some_and(|row| row.cells().contains(&it.name))
    };
    let confirmed = class.students.iter().filter(is_confirmed).count();
    let has_more_names = |&column: &usize| {
        let cells: HashSet<_> = sheet.students().map(|row| row.get(column)).collect();
        class
            .students
            .iter()
            .filter(|it| cells.contains(&*it.name))
            .count()
            > confirmed
    };
    let later = 2..sheet.headings().cells().len();
    later
        .filter(|it| !sheet.layout.name_columns.contains(it))
        .find(has_more_names)
}
