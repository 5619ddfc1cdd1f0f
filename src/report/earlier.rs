//! Tells a report that assize wrote from any other file, so that it can be written again.

use std::io;
use std::os::unix::fs::FileExt;
use std::path::Path;

use crate::files::open_regular;

/// How much of a file's start and of its end is looked at.
const WINDOW: u64 = 64 << 10;
const OUTCOMES: [&str; 4] = ["PASSED", "FAILED", "ERROR", "INTERRUPTED"];

/// Whether `path` holds a report in any format.
pub(super) fn holds_a_report(path: &Path) -> bool {
    ends_of(path).is_ok_and(|[start, end]| is_report(&start, &end))
}

fn ends_of(path: &Path) -> io::Result<[String; 2]> {
    let (file, about) = open_regular(path)?;
    let length = about.len().min(WINDOW);
    let text_at = |offset| {
        let mut bytes = vec![0; length as usize];
        let read = file.read_exact_at(&mut bytes, offset);
        read.map(|()| String::from_utf8_lossy(&bytes).into_owned())
    };
    Ok([text_at(0)?, text_at(about.len() - length)?])
}

fn is_report(start: &str, end: &str) -> bool {
    let first = start.lines().next().unwrap_or_default();
    let last = end.lines().next_back().unwrap_or_default();
    let has = |text| start.contains(text);
    let is_table = |word: &&str| {
        last.strip_prefix(word)
            .is_some_and(|it| it.starts_with("  "))
    };
    let is_markdown = |word: &&str| first.starts_with("## ") && first.ends_with(word);
    (first.starts_with('{') && has("\"schema\"") && has("\"passed\""))
        || (first == "{" && has("\"stdout_visibility\"") && has("\"test_name_format\""))
        || (first.starts_with("<?xml") && has("<testsuites name=\"assize\""))
        || (first == "<!DOCTYPE html>" && has(" · assize</title>"))
        || first.starts_with("problem,solution,case,verdict,")
        || (first.starts_with("student,") && first.contains(",total,max_total,"))
        || (last.starts_with("::") && last.contains(" title=assize::"))
        || OUTCOMES.iter().any(|it| is_table(it) || is_markdown(it))
}
