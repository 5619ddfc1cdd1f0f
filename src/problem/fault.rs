//! The one error type: something that stops assize from judging.

use std::fmt;
use std::io;
use std::path::Path;

use assize_fast::solvers::SolveError;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::text;

/// Why something could not be judged: where, the cause, and the remedy.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Fault {
    /// The file or folder at fault.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The line in that file, counted from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<u64>,
    /// The text of that line.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub quote: Option<String>,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
}

impl Fault {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self {
            file: None,
            line: None,
            quote: None,
            cause: cause.to_string(),
            help: None,
        }
    }

    pub(crate) fn at(file: &Path, cause: impl fmt::Display) -> Self {
        Self {
            file: Some(file.display().to_string()),
            ..Self::new(cause)
        }
    }

    /// A failed attempt to `action` ("read", "start") a file, with the usual remedy.
    pub(crate) fn io(action: &str, file: &Path, error: &io::Error) -> Self {
        Self {
            help: remedy(error).map(str::to_owned),
            ..Self::at(file, format!("cannot {action} it: {error}"))
        }
    }

    /// A failed attempt to write a file, which need not exist yet.
    pub(crate) fn unwritable(file: &Path, error: &io::Error) -> Self {
        let fault = Self::io("write", file, error);
        match error.kind() {
            io::ErrorKind::NotFound => fault.help("create its folder first"),
            _ => fault,
        }
    }

    /// A failed attempt to `action` ("start a launcher") that concerns no file.
    pub(crate) fn system(action: &str, error: &io::Error) -> Self {
        Self {
            help: remedy(error).map(str::to_owned),
            ..Self::new(format!("cannot {action}: {error}"))
        }
    }

    /// A built-in program's error, with its remedy kept apart.
    pub(crate) fn of_solver(error: &SolveError) -> Self {
        let (cause, help) = error.cause_and_remedy();
        Self {
            help,
            ..Self::new(cause)
        }
    }

    pub(crate) fn help(self, help: impl fmt::Display) -> Self {
        Self {
            help: Some(help.to_string()),
            ..self
        }
    }

    /// The place and the cause's first line, safe to print.
    pub(crate) fn headline(&self) -> String {
        let cause = text::visible_lines(self.cause.split('\n').next().unwrap_or_default());
        match (self.file.as_deref().map(text::visible), self.line) {
            (Some(file), Some(line)) => format!("{file}:{line}: {cause}"),
            (Some(file), None) => format!("{file}: {cause}"),
            (None, _) => cause,
        }
    }

    /// The cause's further lines, which quote a program; safe to print.
    pub(crate) fn quoted_output(&self) -> Option<String> {
        Some(text::visible_lines(self.cause.split_once('\n')?.1))
    }

    /// Points at the line of `source`, the file's text, that holds byte `offset`.
    pub(crate) fn at_offset(self, source: &str, offset: usize) -> Self {
        let before = &source.as_bytes()[..offset.min(source.len())];
        let line_breaks = memchr::memchr_iter(b'\n', before).count();
        self.at_line(source, line_breaks as u64 + 1)
    }

    /// Points at a line of `source`, the file's text, counted from 1.
    pub(crate) fn at_line(self, source: &str, line: u64) -> Self {
        let quote = source.lines().nth(line.saturating_sub(1) as usize);
        Self {
            line: Some(line),
            quote: quote.map(|quote| text::clipped(quote, 160)),
            ..self
        }
    }
}

fn remedy(error: &io::Error) -> Option<&'static str> {
    match error.raw_os_error()? {
        libc::ENOENT => Some("check the path"),
        libc::EACCES | libc::EPERM | libc::EROFS => Some("check its permissions and its folder's"),
        libc::ENOSPC | libc::EDQUOT => Some("free some disk space"),
        libc::EMFILE | libc::ENFILE => Some("raise the open-files limit (ulimit -n), or lower -j"),
        libc::ELOOP => Some("a symbolic link leads back to itself; remove it"),
        _ => None,
    }
}

/// Safe to print: control characters from files and names are made visible.
impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.headline())?;
        if let Some(said) = self.quoted_output() {
            write!(f, "\n  | {}", said.replace('\n', "\n  | "))?;
        }
        if let (Some(line), Some(quote)) = (self.line, &self.quote) {
            write!(f, "\n  {line} | {}", text::visible(quote))?;
        }
        if let Some(help) = &self.help {
            write!(f, "\n  help: {}", text::visible(help))?;
        }
        Ok(())
    }
}

impl std::error::Error for Fault {}
