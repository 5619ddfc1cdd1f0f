//! Runs a generator as BAPCtools does: it prints the input, or writes the files of one case.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use crate::context::Context;
use crate::exec::{self, Bounds, Halt, Stdin, Stopped};
use crate::files::open_untrusted;
use crate::formats::check_written_settings;
use crate::problem::text::shell_line;
use crate::problem::{CaseGenerator, Fault};
use crate::program::{Built, WORKSPACE};

pub(crate) const INPUT: &str = "testcase.in";
pub(crate) const ANSWER: &str = "testcase.ans";
const SETTINGS: &str = "testcase.yaml";

/// Leaves [`INPUT`] in `folder`, and [`ANSWER`] if the generator wrote it.
pub(crate) fn run_into(
    context: &Context,
    generator: &Built,
    how: &CaseGenerator,
    bounds: Bounds,
    folder: &Path,
) -> Result<(), Halt> {
    let (input, mut tried) = (folder.join(INPUT), 0);
    let unwritable = |error| Fault::unwritable(&input, &error);
    loop {
        let args = how.args.of_try(tried);
        tried += 1;
        let mut launcher = context.sandbox().lease(WORKSPACE)?;
        let mut job = generator.job(&launcher, &args, bounds)?;
        // BAPCtools' `validation.h` makes a generator of a validator that is started from there.
        generator.start_from_folder("generators", &mut job, &launcher)?;
        let mut printed = File::create(&input).map_err(unwritable)?;
        let copy = |stdout: &mut dyn io::Read| {
            io::copy(
                &mut io::BufReader::with_capacity(1 << 18, stdout),
                &mut printed,
            )
        };
        let (ran, copied) = exec::run(&mut launcher, &job, Stdin::Empty, copy)?;
        let is_silent = copied.map_err(unwritable)? == 0;
        let name = format!("the generator {} {}", generator.label, shell_line(&args));
        let (name, written) = (name.trim_end(), launcher.scratch());
        let fault = match ran.check(&job, name) {
            Ok(()) if is_silent && !written.join(INPUT).is_file() => {
                Fault::new(format!("{name} printed nothing, and wrote no {INPUT}"))
            }
            Ok(()) => return Ok(keep_files(how, written, folder, name)?),
            Err(fault) => fault,
        };
        // Another seed is tried only where it would be on any machine.
        let is_final = ran.usage.stopped.is_some_and(|it| it != Stopped::Memory)
            || ran.usage.was_killed_from_outside();
        if is_final || tried == how.args.tries {
            return Err(match tried {
                1 => fault,
                _ => Fault::new(format!("in the last of {tried} tries, {}", fault.cause)),
            }
            .into());
        }
    }
}

/// An input that was written replaces the one that was printed.
fn keep_files(how: &CaseGenerator, written: &Path, folder: &Path, name: &str) -> Result<(), Fault> {
    for file in [INPUT, ANSWER, SETTINGS] {
        let (from, to) = (written.join(file), folder.join(file));
        if fs::symlink_metadata(&from).is_err() {
            continue;
        }
        let unreadable = |error| Fault::new(format!("cannot read the {file} of {name}: {error}"));
        let (mut content, _) = open_untrusted(&from).map_err(unreadable)?;
        let copied = File::create(&to).and_then(|mut copy| io::copy(&mut content, &mut copy));
        copied.map_err(|error| Fault::unwritable(&to, &error))?;
        if file == SETTINGS && !how.has_settings {
            check_written_settings(&to).map_err(|mut fault| {
                fault.cause.insert_str(0, &format!("{name}: "));
                fault
            })?;
        }
    }
    Ok(())
}
