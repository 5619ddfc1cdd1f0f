//! Moodle's export: a folder `NAME_ID_assignsubmission_file` for each student, or that and `_`
//! before each file's name.

use std::collections::BTreeMap;

use super::student::{Attempt, Entry, Student};
use crate::problem::units::is_number;

const MARK: &str = "_assignsubmission_";

pub(super) struct MoodleName<'a> {
    /// All before the mark, which is the same for all of a student's entries.
    owner: &'a str,
    /// `file`, or another way of handing in, such as `onlinetext`.
    plugin: &'a str,
    file: &'a str,
}

pub(super) fn parse(entry: &Entry) -> Option<MoodleName<'_>> {
    let (owner, rest) = entry.name.split_once(MARK)?;
    let (plugin, file) = rest.split_once('_').unwrap_or((rest, ""));
    (entry.is_folder || !file.is_empty()).then_some(MoodleName {
        owner,
        plugin,
        file,
    })
}

pub(super) fn students(entries: &[&Entry]) -> Vec<Student> {
    let mut by_owner: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (entry, name) in entries.iter().filter_map(|&it| Some((it, parse(it)?))) {
        by_owner.entry(name.owner).or_default().push((entry, name));
    }
    by_owner.values().map(|own| student(own)).collect()
}

fn student(own: &[(&Entry, MoodleName)]) -> Student {
    let uploaded = own.iter().find(|(_, name)| name.plugin == "file");
    let (entry, MoodleName { owner, plugin, .. }) = uploaded.unwrap_or(&own[0]);
    // Some sites put a user name beside the id. A team that has no group has no id.
    let mut parts: Vec<_> = owner.split('_').collect();
    let place = parts
        .iter()
        .rposition(|it| is_number(it))
        .filter(|&it| it > 0);
    let id = place.map(|it| parts.remove(it));
    let feedback = match entry.is_folder {
        true => format!("{}/feedback.html", entry.name),
        false => format!("{owner}{MARK}{plugin}_feedback.html"),
    };
    let mut student = Student::new(&parts.join(" "), id, feedback);
    let mut files = Vec::new();
    for (entry, name) in own {
        match (name.plugin, entry.is_folder) {
            ("file", true) => student.attempts.push(Attempt::Folder(entry.path.clone())),
            ("file", false) => files.push((entry.path.clone(), name.file.to_owned())),
            (plugin, _) => {
                let why = "it was not handed in as a file".to_owned();
                student.unused.push((plugin.to_owned(), why));
            }
        }
    }
    (student.attempts).extend((!files.is_empty()).then_some(Attempt::Files(files)));
    student
}
