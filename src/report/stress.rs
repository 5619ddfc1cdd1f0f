//! What a stress test found, for a terminal.

use std::io::{self, Write};

use super::summary::write_last_line;
use super::table::{Tone, plain};
use super::terminal::{write_remark, write_section, write_streams};
use crate::author::stress::{Ending, Reduction, Search, StressSettings, Variety, extent};
use crate::problem::text::{clipped, head};
use crate::problem::units::{counted, show_time};

const INPUT_LINES: usize = 40;
const OUTPUT_LINES: usize = 12;

/// Who was tested against whom.
pub(crate) struct Parties<'a> {
    pub problem: Option<&'a str>,
    pub solution: &'a str,
    pub reference: Option<String>,
    pub is_interactive: bool,
}

impl Parties<'_> {
    pub fn write_heading(&self, out: &mut dyn Write) -> io::Result<()> {
        if let Some(problem) = self.problem {
            write!(out, "{} · ", Tone::Plain.strong(&plain(problem)))?;
        }
        write!(out, "{}", plain(self.solution))?;
        if let Some(reference) = &self.reference {
            let against = format!("(against {})", plain(reference));
            write!(out, "  {}", Tone::Faint.paint(&against))?;
        }
        writeln!(out)
    }
}

/// `  label  text`, with the labels in a column.
fn write_fact(out: &mut dyn Write, label: &str, text: &str) -> io::Result<()> {
    let label = Tone::Faint.paint(&format!("{label:<6}"));
    writeln!(out, "  {label}  {}", plain(text))
}

fn write_variety(out: &mut dyn Write, variety: Variety) -> io::Result<()> {
    let runs = counted(variety.runs as usize, "run");
    write_fact(
        out,
        "inputs",
        &format!("{} distinct in {runs}", variety.distinct),
    )
}

/// How the input came about, the input, both outputs, and the `commands` with their labels.
pub(crate) fn write_found(
    out: &mut dyn Write,
    parties: &Parties,
    found: &Reduction,
    variety: Variety,
    origin: &str,
    commands: &[(&str, String)],
) -> io::Result<()> {
    let best = &found.best;
    let original = extent(&found.original);
    write_variety(out, variety)?;
    write_fact(out, "found", &format!("{original}, {origin}"))?;
    let effort = format!("{} tried in {}", found.tries, show_time(found.time));
    let note = match found.ending {
        Ending::Skipped => None,
        Ending::Settled => Some(effort),
        Ending::OutOfTime => Some(effort + "; out of time, --shrink-for allows more"),
        Ending::Interrupted => Some(effort + "; interrupted, this is the best so far"),
    };
    if let Some(note) = note {
        write_fact(out, "shrunk", &format!("{} ({note})", extent(&best.input)))?;
    }

    let result = &best.result;
    let message = plain(&clipped(result.message.trim_end(), 400));
    let verdict = Tone::Bad.strong(result.verdict.code());
    writeln!(out, "\n{verdict}  {message}")?;
    write_data(out, "input", &best.input, INPUT_LINES)?;
    if !parties.is_interactive {
        write_data(out, "expected", &best.answer, OUTPUT_LINES)?;
        write_data(out, "got", &best.output, OUTPUT_LINES)?;
    }
    let detail = result.detail.clone().unwrap_or_default();
    write_streams(out, &detail)?;
    let doubt = "there is no validator, so the shrunk input may be invalid; --validator names one";
    if !found.is_validated && best.input != found.original {
        writeln!(out, "  {} {doubt}", Tone::Warning.paint("warning:"))?;
    }
    write_remark(out, "hint:", &detail.hint)?;
    for (label, text) in commands {
        write_remark(out, label, text)?;
    }
    Ok(())
}

fn write_data(out: &mut dyn Write, label: &str, data: &[u8], lines: usize) -> io::Result<()> {
    match data.trim_ascii().is_empty() {
        true => writeln!(out, "  {}", Tone::Faint.paint(&format!("{label}: nothing"))),
        false => write_section(out, label, &head(data, lines)),
    }
}

/// The seeds, sizes and inputs of the runs that passed.
pub(crate) fn write_range(
    out: &mut dyn Write,
    settings: &StressSettings,
    variety: Variety,
) -> io::Result<()> {
    let runs = variety.runs;
    if runs == 0 {
        return Ok(());
    }
    let (first, last) = (settings.args_of(0), settings.args_of(runs - 1));
    let next = settings.args_of(runs).seed;
    let seeds = format!("{} to {} (--seed {next} goes on)", first.seed, last.seed);
    write_fact(out, "seeds", &seeds)?;
    let sizes = format!("{} to {}", first.size, settings.largest_size(runs));
    write_fact(out, "sizes", &sizes)?;
    write_variety(out, variety)
}

/// The last line. Its first word follows from the exit code alone. There is no `search` if the
/// solution does not compile.
pub(crate) fn write_summary(
    out: &mut dyn Write,
    code: u8,
    search: Option<&Search>,
) -> io::Result<()> {
    writeln!(out)?;
    let Some(search) = search else {
        return write_last_line(out, code, "the solution does not compile");
    };
    let (Variety { runs, distinct }, time) = (search.variety, show_time(search.time));
    let text = match &search.found {
        Some(found) => format!("{} on run {runs}, after {time}", found.best.result.verdict),
        None => {
            let runs = counted(runs as usize, "run");
            let inputs = counted(distinct as usize, "distinct input");
            format!("no failure in {runs} on {inputs} ({time})")
        }
    };
    write_last_line(out, code, &text)
}
