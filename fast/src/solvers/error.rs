//! The one error type of solvers, validators and generators.

use std::io;

/// Why a built-in solver gave no answer. It displays the line, the cause and a remedy.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct SolveError(Box<SolveErrorKind>);

#[derive(Debug, thiserror::Error)]
enum SolveErrorKind {
    #[error("line {line}: {cause}\nhelp: {remedy}")]
    Input {
        line: u64,
        cause: String,
        remedy: &'static str,
    },
    #[error("{cause}\nhelp: {remedy}")]
    Usage { cause: String, remedy: String },
    #[error("cannot read the input: {0}")]
    Read(io::Error),
    #[error("cannot write the output: {0}")]
    Write(io::Error),
}

impl SolveError {
    /// The line of the input, counted from 1, at which the fault showed; `None` if the input is
    /// not at fault.
    pub fn line(&self) -> Option<u64> {
        match *self.0 {
            SolveErrorKind::Input { line, .. } => Some(line),
            _ => None,
        }
    }

    #[doc(hidden)]
    pub fn cause_and_remedy(&self) -> (String, Option<String>) {
        match &*self.0 {
            SolveErrorKind::Input {
                line,
                cause,
                remedy,
            } => (format!("line {line}: {cause}"), Some((*remedy).to_owned())),
            SolveErrorKind::Usage { cause, remedy } => (cause.clone(), Some(remedy.clone())),
            other => (other.to_string(), None),
        }
    }

    /// Whether the only trouble is that the output's reader went away.
    #[doc(hidden)]
    pub fn is_broken_pipe(&self) -> bool {
        matches!(&*self.0, SolveErrorKind::Write(error) if error.kind() == io::ErrorKind::BrokenPipe)
    }

    pub(super) fn input(line: u64, cause: impl Into<String>, remedy: &'static str) -> Self {
        Self(Box::new(SolveErrorKind::Input {
            line,
            cause: cause.into(),
            remedy,
        }))
    }

    pub(super) fn usage(cause: String, remedy: String) -> Self {
        Self(Box::new(SolveErrorKind::Usage { cause, remedy }))
    }

    pub(super) fn read(error: io::Error) -> Self {
        Self(Box::new(SolveErrorKind::Read(error)))
    }

    pub(super) fn write(error: io::Error) -> Self {
        Self(Box::new(SolveErrorKind::Write(error)))
    }
}
