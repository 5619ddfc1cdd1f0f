//! Writing to stdout and stderr, with colours only where they are wanted.

use std::io::{self, BufWriter, Write};

use anstream::{AutoStream, ColorChoice};

use super::table::{Tone, inert, plain};
use crate::problem::Fault;

/// Prints what `fill` writes, without its colours where they are not wanted.
/// A closed pipe is no fault.
pub(crate) fn print(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Fault> {
    if AutoStream::choice(&io::stdout()) == ColorChoice::Never {
        to_stdout(|out| out.write_all(unstyled(fill).as_bytes()))
    } else {
        to_stdout(fill)
    }
}

/// The columns of the terminal on stdout; without one, `COLUMNS`, or else any number fit.
pub(super) fn terminal_width() -> usize {
    // SAFETY: zero is valid for `winsize`, which is the structure that this request fills.
    let columns = unsafe {
        let mut size: libc::winsize = std::mem::zeroed();
        libc::ioctl(libc::STDOUT_FILENO, libc::TIOCGWINSZ, &mut size);
        size.ws_col
    };
    match columns {
        0 => (std::env::var("COLUMNS").ok().and_then(|it| it.parse().ok()))
            .filter(|&columns| columns > 0)
            .unwrap_or(usize::MAX),
        columns => columns.into(),
    }
}

pub(super) fn to_stdout(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Fault> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match fill(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Fault::system("write to stdout", &error))
        }
        _ => Ok(()),
    }
}

/// What `fill` writes, without its colours.
pub(super) fn unstyled(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut styled = Vec::new();
    // Writing to a `Vec` cannot fail.
    let _ = fill(&mut styled);
    anstream::adapter::strip_str(&String::from_utf8_lossy(&styled)).to_string()
}

/// Prints `error: ...` on stderr.
pub(crate) fn print_fault(fault: &Fault) {
    // A failure to write to stderr has nowhere to be reported.
    let _ = write_fault(&mut anstream::stderr().lock(), fault);
}

/// Prints `warning: ...` on stderr.
pub(super) fn print_warning(text: &str) {
    // A failure to write to stderr has nowhere to be reported.
    let _ = write_warning(&mut anstream::stderr().lock(), &plain(text));
}

/// `text` must be safe to print.
pub(super) fn write_warning(out: &mut dyn Write, text: &str) -> io::Result<()> {
    writeln!(out, "{} {text}", Tone::Warning.strong("warning:"))
}

pub(super) fn write_fault(out: &mut dyn Write, fault: &Fault) -> io::Result<()> {
    let text = inert(fault.to_string());
    writeln!(out, "{} {text}", Tone::Bad.strong("error:"))
}
