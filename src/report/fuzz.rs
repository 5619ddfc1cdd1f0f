//! What the fuzz targets do with a report.

use std::path::Path;

use super::target::Format;
use super::{Sheet, feedback, gradescope, worksheet, write};
use crate::problem::{Fault, Report};

/// Writes every format, and the feedback into `folder`. Returns the pages that were not written.
pub(crate) fn write_all(report: &Report, folder: &Path) -> Vec<Fault> {
    use Format::*;
    for format in [Table, Json, Junit, Github, Markdown, Csv, Html] {
        let mut bytes = Vec::new();
        write(&mut bytes, format, report, true).unwrap();
        let text = String::from_utf8(bytes).unwrap();
        assert!(!text.contains('\x1b'), "{format:?}");
        match format {
            Junit => drop(roxmltree::Document::parse(&text).unwrap()),
            Github => assert!(text.lines().all(|line| line.starts_with("::"))),
            Table | Markdown => assert!(!text.lines().any(|line| line.starts_with("::"))),
            _ => {}
        }
    }
    drop(gradescope::results(report));
    feedback::write(folder, report)
}

/// Fills in `sheet`. Nothing but the cells of one column may change.
pub(crate) fn fill(sheet: &Sheet, report: &Report) -> Result<(), Fault> {
    let filled = worksheet::fill(sheet, report)?.bytes;
    worksheet::assert_one_column_changed(sheet, filled);
    Ok(())
}
