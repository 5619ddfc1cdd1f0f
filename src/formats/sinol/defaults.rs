//! The limits that SIO2 takes where `config.yml` gives none.

use std::time::Duration;

use super::reader::SinolReader;
use crate::language::source_text;
use crate::problem::Fault;
use crate::problem::units::{KIB, size_from_bytes};

pub(super) const TIME: Duration = Duration::from_secs(10);
pub(super) const MEMORY: u64 = 66_000 * KIB;

/// The memory limit in the statement, if it has one.
pub(super) fn stated_memory(reader: &SinolReader) -> Result<Option<u64>, Fault> {
    let Some(path) = reader.package.find(format!("doc/{}zad.tex", reader.id))? else {
        return Ok(None);
    };
    let text = source_text(&path);
    let megabytes = |line: &str| {
        let (_, rest) = line.split('%').next()?.split_once("\\RAM{")?;
        rest.split_once('}')?.0.parse::<u32>().ok().map(f64::from)
    };
    let mut lines = text.lines().zip(1..);
    let Some((stated, line)) = lines.find_map(|(it, line)| Some((megabytes(it)?, line))) else {
        return Ok(None);
    };
    // SIO2 keeps an older judge's round numbers, such as 66000 KiB for 64 MB.
    let kib = (stated + (stated / 32.0).ceil()) * 1000.0;
    let size = size_from_bytes(kib * KIB as f64);
    size.map(Some)
        .map_err(|cause| Fault::at(&path, cause).at_line(&text, line))
}
