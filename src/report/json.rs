//! The JSON report.

use std::io::{self, Write};

use serde::Serialize;

pub(crate) fn write(out: &mut dyn Write, report: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, report)?;
    writeln!(out)
}
