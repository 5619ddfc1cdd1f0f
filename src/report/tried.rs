//! What `try` shows: the solution's own streams, and then how it ended, on stderr.

use std::io::{self, IsTerminal, Write};

use super::output::to_stdout;
use super::table::Tone;
use super::tables;
use super::terminal::{write_failure, write_section};
use crate::author::try_input::Tried;
use crate::problem::text::visible_lines;
use crate::problem::units::show_ms;
use crate::problem::{Detail, Fault};

pub(crate) fn print(tried: &Tried) -> Result<(), Fault> {
    // A failure to write to stderr has nowhere to be reported.
    let _ = write_section(
        &mut anstream::stderr(),
        "the compiler says",
        &tried.warnings,
    );
    to_stdout(|out| pass_on(out, &tried.stdout, io::stdout().is_terminal()))?;
    let _ = pass_on(&mut io::stderr(), &tried.stderr, io::stderr().is_terminal());
    let _ = write_ending(&mut anstream::stderr(), tried);
    Ok(())
}

/// A file or a pipe gets the very bytes. A terminal gets text, and a closing line break.
fn pass_on(out: &mut dyn Write, bytes: &[u8], is_terminal: bool) -> io::Result<()> {
    if !is_terminal || bytes.is_empty() {
        return out.write_all(bytes);
    }
    writeln!(
        out,
        "{}",
        visible_lines(bytes.strip_suffix(b"\n").unwrap_or(bytes))
    )
}

fn write_ending(out: &mut dyn Write, tried: &Tried) -> io::Result<()> {
    let mut result = tried.result.clone();
    if result.verdict.is_failure() {
        // The user has seen the input and both streams.
        let hint = std::mem::take(&mut result.detail_mut().hint);
        *result.detail_mut() = Detail {
            hint,
            ..Detail::default()
        };
        return write_failure(out, &result);
    }
    if io::stderr().is_terminal() {
        let (time, memory) = (show_ms(result.cpu_ms), tables::memory(result.memory_kib));
        writeln!(
            out,
            "{}",
            Tone::Faint.paint(&format!("ran in {time} · peak {memory}"))
        )?;
    }
    Ok(())
}
