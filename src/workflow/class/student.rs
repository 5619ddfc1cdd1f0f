//! One student of a class, with what they handed in.

use std::path::PathBuf;

use crate::problem::StudentInfo;

/// An item at the top of the folder of submissions.
pub(super) struct Entry {
    pub name: String,
    pub path: PathBuf,
    pub is_folder: bool,
}

/// What a student handed in at one time.
pub(super) enum Attempt {
    /// A folder of the student's own, in which files have their own names.
    Folder(PathBuf),
    /// Files that lie among those of others, each with the name that the student gave it.
    Files(Vec<(PathBuf, String)>),
}

#[derive(Default)]
pub(super) struct Student {
    pub info: StudentInfo,
    /// The latest first.
    pub attempts: Vec<Attempt>,
    /// What is known not to be graded: each file's name, and why.
    pub unused: Vec<(String, String)>,
}

impl Student {
    /// `feedback` is the path of the student's page.
    pub fn new(name: &str, id: Option<&str>, feedback: String) -> Self {
        let student = match id {
            Some(id) if id != name => format!("{name} ({id})"),
            _ => name.to_owned(),
        };
        Self {
            info: StudentInfo {
                student,
                name: name.to_owned(),
                id: id.map(str::to_owned),
                feedback,
                ..StudentInfo::default()
            },
            ..Self::default()
        }
    }
}
