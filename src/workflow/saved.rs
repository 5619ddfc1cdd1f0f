//! Reads a JSON report back.

use std::fs::File;
use std::path::Path;

use serde_json::error::Category;

use crate::files::json;
use crate::problem::text::clipped;
use crate::problem::{Fault, Report, SCHEMA};

/// `path` may be a pipe, as with `<(git show main:report.json)`.
pub(super) fn read(path: &Path) -> Result<Report, Fault> {
    let file = File::open(path).map_err(|error| Fault::io("read", path, &error))?;
    let mut report: Report = json::read(&mut &file).map_err(|error| match error.classify() {
        Category::Io => Fault::io("read", path, &error.into()),
        Category::Eof => Fault::at(path, "the report is truncated")
            .help("write it again, or copy it again if it was cut short on the way"),
        Category::Syntax | Category::Data => {
            let cause = clipped(&error.to_string(), 200);
            Fault::at(path, format!("it is not a report of assize: {cause}"))
                .help("name a file written with --report json=FILE")
        }
    })?;
    if report.schema != SCHEMA {
        let cause = format!(
            "it has schema {}, and this assize reads {SCHEMA}",
            report.schema
        );
        return Err(Fault::at(path, cause).help("write it again with this version"));
    }
    report.settle();
    Ok(report)
}
