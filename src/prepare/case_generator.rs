//! Runs a generator that makes the input of one case, and may make its answer.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use crate::context::Context;
use crate::exec::{self, Bounds, Halt, Stdin, Stopped};
use crate::files::open_untrusted;
use crate::formats::check_written_settings;
use crate::problem::text::shell_line;
use crate::problem::units::{MIB, show_size};
use crate::problem::{CaseGenerator, Fault, Recipe, SeededArgs};
use crate::program::{Built, WORKSPACE};

pub(crate) const INPUT: &str = "testcase.in";
pub(crate) const ANSWER: &str = "testcase.ans";
const SETTINGS: &str = "testcase.yaml";
/// An answer on stderr is held in memory.
const LONGEST_ANSWER: u64 = 256 * MIB;

/// Leaves [`INPUT`] in `folder`, and [`ANSWER`] if the generator wrote it.
pub(crate) fn run_into(
    context: &Context,
    generator: &Built,
    recipe: &Recipe,
    bounds: Bounds,
    folder: &Path,
) -> Result<(), Halt> {
    match &recipe.whole_case {
        Some(CaseGenerator::Bapctools { args, has_settings }) => {
            run_as_bapctools(context, generator, (args, *has_settings), bounds, folder)
        }
        Some(CaseGenerator::Dmoj { stdin }) => run_as_dmoj(
            context,
            generator,
            (&recipe.args, stdin.as_deref()),
            bounds,
            folder,
        ),
        None => Err(Fault::new("this generator makes only an input").into()),
    }
}

/// A generator's label with its arguments, for messages.
pub(crate) fn command_line(label: &str, args: &[String]) -> String {
    let line = format!("{label} {}", shell_line(args));
    line.trim_end().to_owned()
}

pub(super) fn describe(generator: &Built, args: &[String]) -> String {
    format!("the generator {}", command_line(&generator.label, args))
}

/// Copies what a generator prints to `sink`.
pub(super) fn copy_to<W: io::Write + ?Sized>(
    sink: &mut W,
) -> impl FnOnce(&mut dyn io::Read) -> io::Result<u64> {
    |stdout| io::copy(&mut io::BufReader::with_capacity(1 << 18, stdout), sink)
}

fn run_as_dmoj(
    context: &Context,
    generator: &Built,
    (args, stdin): (&[String], Option<&Path>),
    bounds: Bounds,
    folder: &Path,
) -> Result<(), Halt> {
    let unwritable = |error| Fault::unwritable(folder, &error);
    let mut launcher = context.sandbox().lease(WORKSPACE)?;
    let mut job = generator.job(&launcher, args, bounds)?;
    job.kept = LONGEST_ANSWER as usize + 1;
    let mut input = File::create(folder.join(INPUT)).map_err(unwritable)?;
    let stdin = stdin.map_or(Stdin::Empty, Stdin::File);
    let (ran, copied) = exec::run(&mut launcher, &job, stdin, copy_to(&mut input))?;
    copied.map_err(unwritable)?;
    let (name, answer) = (describe(generator, args), ran.stderr.head());
    ran.check(&job, &name)?;
    if answer.len() as u64 > LONGEST_ANSWER {
        let cause = format!(
            "{name} printed an answer of over {}",
            show_size(LONGEST_ANSWER)
        );
        return Err(Fault::new(cause).into());
    }
    Ok(fs::write(folder.join(ANSWER), answer).map_err(unwritable)?)
}

fn run_as_bapctools(
    context: &Context,
    generator: &Built,
    (seeded, has_settings): (&SeededArgs, bool),
    bounds: Bounds,
    folder: &Path,
) -> Result<(), Halt> {
    let (input, mut tried) = (folder.join(INPUT), 0);
    let unwritable = |error| Fault::unwritable(&input, &error);
    loop {
        let args = seeded.of_try(tried);
        tried += 1;
        let mut launcher = context.sandbox().lease(WORKSPACE)?;
        let mut job = generator.job(&launcher, &args, bounds)?;
        // BAPCtools' `validation.h` makes a generator of a validator that is started from there.
        generator.start_from_folder("generators", &mut job, &launcher)?;
        let mut printed = File::create(&input).map_err(unwritable)?;
        let (ran, copied) = exec::run(&mut launcher, &job, Stdin::Empty, copy_to(&mut printed))?;
        let is_silent = copied.map_err(unwritable)? == 0;
        let (name, written) = (&describe(generator, &args), launcher.scratch());
        let fault = match ran.check(&job, name) {
            Ok(()) if is_silent && !written.join(INPUT).is_file() => {
                Fault::new(format!("{name} printed nothing, and wrote no {INPUT}"))
            }
            Ok(()) => return Ok(keep_files(has_settings, written, folder, name)?),
            Err(fault) => fault,
        };
        // Another seed is tried only where it would be on any machine.
        let is_final = ran.usage.stopped.is_some_and(|it| it != Stopped::Memory)
            || ran.usage.was_killed_from_outside();
        if is_final || tried == seeded.tries {
            return Err(match tried {
                1 => fault,
                _ => Fault::new(format!("in the last of {tried} tries, {}", fault.cause)),
            }
            .into());
        }
    }
}

/// An input that was written replaces the one that was printed.
fn keep_files(has_settings: bool, written: &Path, folder: &Path, name: &str) -> Result<(), Fault> {
    for file in [INPUT, ANSWER, SETTINGS] {
        let (from, to) = (written.join(file), folder.join(file));
        if fs::symlink_metadata(&from).is_err() {
            continue;
        }
        let unreadable = |error| Fault::new(format!("cannot read the {file} of {name}: {error}"));
        let (mut content, _) = open_untrusted(&from).map_err(unreadable)?;
        let copied = File::create(&to).and_then(|mut copy| io::copy(&mut content, &mut copy));
        copied.map_err(|error| Fault::unwritable(&to, &error))?;
        if file == SETTINGS && !has_settings {
            check_written_settings(&to).map_err(|mut fault| {
                fault.cause.insert_str(0, &format!("{name}: "));
                fault
            })?;
        }
    }
    Ok(())
}
