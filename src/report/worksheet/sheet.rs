//! The grade sheet that a teacher downloaded, and the column that the grades go into.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::csv_text::{CsvText, Row};
use super::layout::{Layout, number};
use crate::problem::units::{MIB, show_size};
use crate::problem::{ClassInfo, Fault};

const MAX_BYTES: u64 = 64 * MIB;
const DOWNLOAD: &str = "download Moodle's grading worksheet, or the gradebook of Canvas or \
    Blackboard, as CSV, and name that file";

#[derive(Debug)]
pub(crate) struct Sheet {
    pub path: PathBuf,
    pub(super) text: CsvText,
    pub(super) rows: Vec<Row>,
    pub(super) layout: Layout,
    /// The column that the user has named.
    named: Option<usize>,
}

impl Sheet {
    /// `column` is the heading of the column for the grades, or a part of it.
    pub fn read(path: &Path, column: Option<&str>) -> Result<Self, Fault> {
        let (mut bytes, refuse) = (Vec::new(), |cause: &str| {
            Fault::at(path, cause).help(DOWNLOAD)
        });
        let file = std::fs::File::open(path);
        let read = file.and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes));
        if read.map_err(|error| Fault::io("read", path, &error))? as u64 > MAX_BYTES {
            return Err(refuse(&format!(
                "it is over the cap of {}",
                show_size(MAX_BYTES)
            )));
        }
        let text = CsvText::new(bytes).ok_or_else(|| refuse("it is not a CSV file"))?;
        let readings = [b',', b';', b'\t'].map(|separator| text.rows(separator));
        let unclosed = readings.iter().find_map(|it| it.as_ref().err().copied());
        let laid_out = readings
            .into_iter()
            .flatten()
            .filter_map(|it| Some((Layout::of(&it)?, it)));
        let widest = laid_out.max_by_key(|(layout, rows)| rows[layout.header].cells().len());
        let (layout, rows) = widest.ok_or_else(|| match unclosed {
            Some(_) => Fault {
                line: unclosed,
                ..refuse("a quote is not closed")
            },
            None => refuse("it is not a grade sheet of Moodle, Canvas or Blackboard"),
        })?;
        let mut sheet = Self {
            path: path.to_owned(),
            text,
            rows,
            layout,
            named: None,
        };
        sheet.named = column.map(|it| sheet.column_named(it)).transpose()?;
        Ok(sheet)
    }

    pub(super) fn headings(&self) -> &Row {
        &self.rows[self.layout.header]
    }

    /// The rows that have an id.
    pub(super) fn students(&self) -> impl Iterator<Item = &Row> {
        let below = self.rows[self.layout.header + 1..].iter();
        below.filter(|row| !self.layout.id(row).is_empty())
    }

    /// The column for grades that `fits`, if exactly one does.
    fn only_column(&self, fits: &dyn Fn(usize) -> bool) -> Option<usize> {
        let all = self.layout.grade_columns.iter().copied();
        let mut found = all.filter(|&it| fits(it));
        found.next().filter(|_| found.next().is_none())
    }

    fn column_named(&self, name: &str) -> Result<usize, Fault> {
        let (headings, lower) = (self.headings(), name.trim().to_lowercase());
        let only = |fits: &dyn Fn(&str) -> bool| self.only_column(&|it| fits(headings.get(it)));
        let whole = headings
            .find(name.trim())
            .filter(|it| !self.layout.id_columns.contains(it));
        (whole.or_else(|| only(&|it| plain(title(it)) == plain(name))))
            .or_else(|| only(&|it| it.to_lowercase().contains(&lower)))
            .ok_or_else(|| self.ask(&format!("`{name}` names no one column for grades")))
    }

    fn ask(&self, cause: &str) -> Fault {
        let headings = self
            .layout
            .grade_columns
            .iter()
            .map(|&it| self.headings().get(it));
        let help = match headings
            .map(|it| format!("`{it}`"))
            .collect::<Vec<_>>()
            .join(", ")
        {
            none if none.is_empty() => {
                "give the assignment a number of points, and download the sheet again".to_owned()
            }
            all => format!("give --worksheet-column one of {all}"),
        };
        Fault {
            line: Some(self.headings().line),
            ..Fault::at(&self.path, cause).help(help)
        }
    }

    /// The column for the grades of `class`, and why it is that one, if there are several.
    pub(super) fn column_for(
        &self,
        class: &ClassInfo,
    ) -> Result<(usize, Option<&'static str>), Fault> {
        let (own, all) = (self.layout.platform, &self.layout.grade_columns);
        if let Some(other) = class.platform.filter(|&it| it != own) {
            let cause = format!("it is a sheet of {own:?}, but the submissions are from {other:?}");
            return Err(Fault::at(&self.path, cause).help("download both from the same assignment"));
        }
        if let Some(column) = self.named.or_else(|| self.only_column(&|_| true)) {
            return Ok((column, None));
        }
        let is_titled =
            |column, name: &String| plain(title(self.headings().get(column))) == plain(name);
        let by_name = self
            .only_column(&|it| class.assignment.iter().any(|name| is_titled(it, name)))
            .or_else(|| {
                self.only_column(&|it| class.titles.iter().any(|name| is_titled(it, name)))
            });
        let is_empty = |column| self.students().all(|row| number(row.get(column)).is_none());
        // The column of students who are graded again has grades already.
        match (
            by_name,
            self.only_column(&is_empty).filter(|_| !class.is_selection),
        ) {
            (Some(column), _) => Ok((column, Some("it is named like the assignment"))),
            (None, Some(column)) => Ok((column, Some("it is the only one with no grades yet"))),
            _ if all.is_empty() => Err(self.ask("it has no column that takes points")),
            _ => Err(self.ask("it has several columns that the grades could be meant for")),
        }
    }
}

/// A heading without the id and the points that the platform adds.
fn title(heading: &str) -> &str {
    let opening = if heading.ends_with(')') { '(' } else { '[' };
    let start = heading
        .rsplit_once(opening)
        .or_else(|| heading.rsplit_once('|'));
    start.map_or(heading, |(title, _)| title)
}

fn plain(name: &str) -> String {
    name.to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
}
