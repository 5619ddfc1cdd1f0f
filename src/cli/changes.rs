//! Says which files a command wrote.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::PathBuf;

use crate::author::written::FileChange;
use crate::files::relative;
use crate::problem::text::visible;

/// A line for each file that changed or that has one of the `reasons`, and a count of each kind of change in words.
pub(super) fn write(
    out: &mut dyn Write,
    files: &[(PathBuf, FileChange)],
    reasons: &HashMap<PathBuf, String>,
) -> io::Result<Vec<String>> {
    for (path, change) in files {
        let reason = reasons.get(path).map(|it| format!(": {}", visible(it)));
        let verb = match change {
            FileChange::Created => "wrote",
            FileChange::Rewritten => "rewrote",
            FileChange::Kept if reason.is_some() => "kept",
            FileChange::Unchanged | FileChange::Current | FileChange::Kept => continue,
        };
        let name = visible(relative(path).as_os_str().as_encoded_bytes());
        writeln!(out, "{verb} {name}{}", reason.unwrap_or_default())?;
    }
    let kinds = [
        (FileChange::Created, "written"),
        (FileChange::Rewritten, "changed"),
        (FileChange::Unchanged, "unchanged"),
        (FileChange::Current, "up to date"),
        (FileChange::Kept, "kept (--force rewrites)"),
    ];
    let counted = |(kind, words)| {
        let count = files.iter().filter(|(_, change)| *change == kind).count();
        (count > 0 || kind == FileChange::Created).then(|| format!("{count} {words}"))
    };
    Ok(kinds.into_iter().filter_map(counted).collect())
}
