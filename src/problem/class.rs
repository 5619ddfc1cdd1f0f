//! What a report says of a class besides its results, so that feedback and grade sheets can be
//! written from a saved report too.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The class that was graded.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub(crate) struct ClassInfo {
    /// The platform that the submissions were downloaded from, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub platform: Option<Platform>,
    /// The assignment's name on that platform, where the export gives it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assignment: Option<String>,
    /// The names and titles of the problems.
    pub titles: Vec<String>,
    /// A problem or a case could not be read, a filter left a whole problem out, grading could not
    /// start, or none of several students has a program. No total is then a grade for the assignment.
    pub incomplete: bool,
    /// `--student` chose whom to grade.
    pub is_selection: bool,
    /// Everyone who handed something in, even if `--student` left them out.
    pub students: Vec<StudentInfo>,
}

/// A learning platform.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Platform {
    Moodle,
    Canvas,
    Blackboard,
}

/// One student, or one team.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub(crate) struct StudentInfo {
    /// What the runs have as their `student`; no two students share it.
    pub student: String,
    /// The name, as the platform or the folder gives it.
    pub name: String,
    /// The platform's id.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// The platform marks the work as late.
    pub late: bool,
    /// The path of the student's page in a folder of feedback.
    pub feedback: String,
    /// The choices that were made among the student's files.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The sources that were graded.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sources: Vec<SourceListing>,
}

/// The text of one of a student's files.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct SourceListing {
    /// The problem that it was graded on.
    pub problem: String,
    /// Its path among the student's files.
    pub file: String,
    /// Its text, which says so if it is cut short.
    pub text: String,
}
