//! Which reports to write, and where: `--report FORMAT[=FILE]`.

use std::fs;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::earlier::holds_a_report;
use crate::files::atomic;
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
}

const FORMATS: &[(&str, Format)] = &[
    ("table", Format::Table),
    ("json", Format::Json),
    ("junit", Format::Junit),
    ("github", Format::Github),
    ("markdown", Format::Markdown),
    ("csv", Format::Csv),
    ("html", Format::Html),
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
    pub(crate) fn check_against(&self, guard: &OverwriteGuard) -> Result<(), Fault> {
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

/// Finds, before any grading, what would keep the reports from being written.
/// Returns the real paths of their files.
pub(crate) fn check(targets: &[ReportTarget]) -> Result<Vec<PathBuf>, Fault> {
    let on_stdout = targets.iter().filter(|target| target.file.is_none());
    if on_stdout.count() > 1 {
        return Err(Fault::new("more than one report would go to stdout")
            .help("give all but one a file: --report FORMAT=FILE"));
    }
    if targets.iter().any(|target| target.format == Format::Github) {
        super::github::check()?;
    }
    let mut taken = Vec::new();
    for file in targets.iter().filter_map(|target| target.file.as_deref()) {
        atomic::probe(file)?;
        let real = real_path(file);
        if taken.contains(&real) {
            return Err(Fault::at(file, "two reports would be written to it")
                .help("give each --report a file of its own"));
        }
        taken.push(real);
    }
    Ok(taken)
}

/// The same for all spellings of a path, whether or not the file exists yet.
fn real_path(file: &Path) -> PathBuf {
    let through_parent = || {
        let absolute = std::path::absolute(file).ok()?;
        let parent = fs::canonicalize(absolute.parent()?).ok()?;
        Some(parent.join(absolute.file_name()?))
    };
    let real = fs::canonicalize(file).ok().or_else(through_parent);
    real.unwrap_or_else(|| file.to_owned())
}
