//! Canvas's export: files named `NAME_[LATE_]USER_ATTACHMENT_FILE`. A file that a student has
//! sent before gets `-1`, `-2` and so on.

use std::collections::BTreeMap;

use super::names::ProblemNames;
use super::student::{Attempt, Entry, Student};
use crate::formats::Upload;
use crate::problem::order;
use crate::problem::units::is_number;

pub(super) struct CanvasName<'a> {
    name: String,
    id: &'a str,
    is_late: bool,
    /// It rises with each upload. A text or a link has none.
    attachment: Option<u128>,
    /// All before `file`.
    prefix: &'a str,
    file: &'a str,
}

pub(super) fn parse(entry: &Entry) -> Option<CanvasName<'_>> {
    let parts: Vec<_> = entry.name.split('_').collect();
    let place = match parts[..] {
        _ if entry.is_folder => return None,
        ["LATE", "anon", ..] | ["anon", "LATE", ..] => 2,
        ["anon", ..] => 1,
        _ => 1 + parts[1..].iter().position(|it| is_number(it))?,
    };
    let (id, next) = (*parts.get(place)?, *parts.get(place + 1)?);
    let attachment = next.parse().ok().filter(|_| is_number(next));
    let length = place + 1 + usize::from(attachment.is_some());
    let start = parts[..length].iter().map(|it| it.len() + 1).sum();
    let (prefix, file) = entry.name.split_at_checked(start)?;
    if file.is_empty() || (attachment.is_none() && !matches!(file, "text.html" | "link.html")) {
        return None;
    }
    // Older releases write the word in small letters.
    let is_mark = |index: usize| parts[index] == "LATE" || (index > 0 && parts[index] == "late");
    let name: Vec<_> = (0..place)
        .filter(|&it| !is_mark(it))
        .map(|it| parts[it])
        .collect();
    Some(CanvasName {
        is_late: name.len() < place,
        name: name.join("_"),
        id,
        attachment,
        prefix,
        file,
    })
}

pub(super) fn students(entries: &[&Entry], problems: &ProblemNames) -> Vec<Student> {
    let mut by_id: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (entry, name) in entries.iter().filter_map(|&it| Some((it, parse(it)?))) {
        by_id.entry(name.id).or_default().push((entry, name));
    }
    by_id
        .into_values()
        .map(|own| student(own, problems))
        .collect()
}

fn student(mut own: Vec<(&Entry, CanvasName)>, problems: &ProblemNames) -> Student {
    order::sort_by_key(&mut own, |(_, it)| {
        let copy = split_copy_number(it.file).map(|(_, number, _)| number);
        std::cmp::Reverse((it.attachment, copy))
    });
    let latest = &own[0].1;
    let feedback = format!("{}feedback.html", latest.prefix);
    let mut student = Student::new(&latest.name, Some(latest.id), feedback);
    student.info.late = own.iter().any(|(_, it)| it.is_late);
    let (mut files, mut taken) = (Vec::new(), BTreeMap::new());
    for (entry, CanvasName { file, .. }) in &own {
        let original = original_name(file, problems);
        if let Some(later) = taken.get(&original) {
            let why = format!("it was handed in again, and the latest, {later}, is taken");
            student.unused.push(((*file).to_owned(), why));
            continue;
        }
        if original != *file {
            let note = format!("{file} was handed in again, and is taken as {original}");
            student.info.notes.push(note);
        }
        taken.insert(original.clone(), file);
        files.push((entry.path.clone(), original));
    }
    student.attempts.push(Attempt::Files(files));
    student
}

/// `main`, 2 and `.py` for `main-2.py`.
fn split_copy_number(file: &str) -> Option<(&str, u16, &str)> {
    let stem = Upload::stem(file).or_else(|| Some(file.rsplit_once('.')?.0));
    let (stem, extension) = file.split_at(stem.unwrap_or(file).len());
    let (stem, number) = stem.rsplit_once('-')?;
    let is_count = is_number(number) && number.len() < 4 && !number.starts_with('0');
    (is_count && !stem.is_empty()).then_some((stem, number.parse().ok()?, extension))
}

/// The number stays where it says which problem the file is for, as in `task-2.py`.
fn original_name(file: &str, problems: &ProblemNames) -> String {
    let Some((stem, number, extension)) = split_copy_number(file) else {
        return file.to_owned();
    };
    let whole = format!("{stem}-{number}");
    let names_problem = problems.exactly(&whole).is_some()
        || (problems.within(&whole).is_some() && problems.within(stem).is_none());
    match names_problem {
        true => file.to_owned(),
        false => format!("{stem}{extension}"),
    }
}
