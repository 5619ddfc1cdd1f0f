//! The flags that name a class.

use std::path::PathBuf;

use crate::files::names::NameEncoding;
use crate::workflow::Submissions;

#[derive(Debug, clap::Args)]
pub(super) struct ClassFlags {
    /// Grade a class: a download from Moodle, Canvas or Blackboard, or a folder that holds a
    /// folder for each student
    #[arg(long, value_name = "DIR|ZIP", conflicts_with_all = ["solution", "command", "solver", "fail_fast"])]
    submissions: Option<PathBuf>,

    /// Grade only the students whose name or id matches (repeatable)
    #[arg(long, value_name = "GLOB", requires = "submissions")]
    student: Vec<String>,

    /// The encoding of the submissions' file names if they are not UTF-8, such as cp866
    /// [default: guessed]
    #[arg(long, value_name = "NAME", requires = "submissions")]
    name_encoding: Option<NameEncoding>,
}

impl ClassFlags {
    pub fn submissions(&self) -> Option<Submissions<'_>> {
        Some(Submissions {
            path: self.submissions.as_deref()?,
            students: &self.student,
            encoding: self.name_encoding,
        })
    }
}
