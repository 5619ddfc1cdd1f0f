//! A folder with a page for each student, named so that the platform can hand it back.

mod page;

use std::collections::HashMap;
use std::fs;
use std::io::Read;
use std::path::{Component, Path};

use super::gradebook::Gradebook;
use super::grouping::grouped;
use crate::files::{atomic, open_untrusted};
use crate::problem::{Fault, Report};

/// Checks that pages could be written into `folder`, and leaves nothing behind.
pub(super) fn probe(folder: &Path) -> Result<(), Fault> {
    let full = std::path::absolute(folder).map_err(|error| Fault::unwritable(folder, &error))?;
    let nearest = full.ancestors().find(|it| it.symlink_metadata().is_ok());
    let nearest = nearest.unwrap_or(&full);
    if !nearest.is_dir() {
        let fault = Fault::at(folder, "it is not a folder, and cannot be made one");
        return Err(fault.help("feedback is a folder with a page for each student"));
    }
    let draft = tempfile::NamedTempFile::with_prefix_in(".assize-", nearest);
    draft
        .map(drop)
        .map_err(|error| Fault::unwritable(folder, &error))
}

/// The pages of students who were not graded stay as they are. Returns what could not be written.
pub(super) fn write(folder: &Path, report: &Report) -> Vec<Fault> {
    let Some((class, gradebook)) = report.class.as_deref().zip(Gradebook::of(report)) else {
        return Vec::new();
    };
    let rows: HashMap<_, _> = gradebook.rows.iter().map(|it| (it.student, it)).collect();
    let strays = grouped(&report.strays, |it| {
        it.student.as_deref().unwrap_or_default()
    });
    let strays: HashMap<_, _> = strays
        .iter()
        .map(|it| (it[0].student.as_deref(), &it[..]))
        .collect();
    let mut faults = Vec::new();
    for student in &class.students {
        if let Some(row) = rows.get(&*student.student) {
            let strays = strays
                .get(&Some(&*student.student))
                .copied()
                .unwrap_or_default();
            let text = page::render(student, row, strays, class.incomplete);
            faults.extend(write_page(folder, student.feedback.as_ref(), &text).err());
        }
    }
    faults
}

/// `name` may come from a saved report. Only an earlier page is ever replaced.
fn write_page(folder: &Path, name: &Path, text: &str) -> Result<(), Fault> {
    let path = folder.join(name);
    let is_inside = name
        .components()
        .all(|it| matches!(it, Component::Normal(_)));
    if !is_inside || name.extension() != Some("html".as_ref()) {
        return Err(
            Fault::at(&path, "this cannot name a page of feedback").help("grade the class again")
        );
    }
    let mut start = String::new();
    let read = |(file, _): (fs::File, _)| {
        file.take(page::START.len() as u64)
            .read_to_string(&mut start)
    };
    let is_page = open_untrusted(&path).and_then(read).is_ok() && start == page::START;
    if !is_page && path.symlink_metadata().is_ok() {
        let fault = Fault::at(
            &path,
            "the feedback would replace it, and it is no earlier feedback",
        );
        return Err(fault.help("write the feedback into another folder"));
    }
    atomic::write_with_folders(&path, |out| out.write_all(text.as_bytes()))
}
