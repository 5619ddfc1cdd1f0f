//! Which reports to write, and where: `--report FORMAT[=FILE]`.

use std::path::PathBuf;
use std::str::FromStr;

use super::earlier::holds_a_report;
use crate::problem::{Fault, text};
use crate::workflow::{OutputKind, OverwriteGuard};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Table,
    Json,
    Junit,
    Github,
    Markdown,
    Csv,
    Html,
    Feedback,
    Worksheet,
    Gradescope,
}

const FORMATS: &[(&str, Format)] = &[
    ("table", Format::Table),
    ("json", Format::Json),
    ("junit", Format::Junit),
    ("github", Format::Github),
    ("markdown", Format::Markdown),
    ("csv", Format::Csv),
    ("html", Format::Html),
    ("feedback", Format::Feedback),
    ("worksheet", Format::Worksheet),
    ("gradescope", Format::Gradescope),
];

/// One report to write.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct ReportTarget {
    pub(super) format: Format,
    /// `None` is stdout.
    pub(super) file: Option<PathBuf>,
}

impl ReportTarget {
    /// An error if it would replace a file that the command reads.
    pub(super) fn check_against(&self, guard: &OverwriteGuard) -> Result<(), Fault> {
        match &self.file {
            Some(file) if holds_a_report(file) => guard.check(file, OutputKind::NewerReport),
            Some(file) => guard.check(file, OutputKind::Report),
            None => Ok(()),
        }
    }
}

impl FromStr for ReportTarget {
    type Err = String;

    fn from_str(spec: &str) -> Result<Self, String> {
        let (name, file) = spec.split_once('=').unwrap_or((spec, "-"));
        let Some(&(_, format)) = FORMATS.iter().find(|(known, _)| *known == name) else {
            return Err(unknown_format(name));
        };
        let file = match file {
            "" | "-" | "/dev/stdout" if format == Format::Feedback => {
                return Err("name a folder for the pages, as in `feedback=DIR`".to_owned());
            }
            "" => return Err(format!("name a file after `{name}=`, or leave out the `=`")),
            "-" | "/dev/stdout" => None,
            _ => Some(file.into()),
        };
        Ok(Self { format, file })
    }
}

fn unknown_format(name: &str) -> String {
    let names = || FORMATS.iter().map(|&(name, _)| name);
    let shown = text::visible(name);
    let guess = match name.rsplit_once('.') {
        Some((_, "xml")) => Some(format!("junit={shown}")),
        Some((_, "md")) => Some(format!("markdown={shown}")),
        Some((_, end)) if names().any(|name| name == end) => Some(format!("{end}={shown}")),
        _ => text::nearest(name, names()).map(str::to_owned),
    };
    let guess = guess.map_or_else(String::new, |guess| format!("; did you mean `{guess}`?"));
    let all = names().collect::<Vec<_>>().join(", ");
    format!("`{shown}` is not a report format ({all}){guess}")
}
