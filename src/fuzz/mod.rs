//! The fuzz targets. They exist only under `--cfg fuzzing` and in tests, and are no part of the
//! interface. Each panics on an input that shows a fault, and none runs a program.

mod archives;
mod classes;
mod input;
mod problems;

use std::fs;
use std::path::Path;

use crate::files::ANSWER_RECORD;
use crate::files::answer_record::Record;
use crate::files::names::NameEncoding;
use crate::problem::Fault;
use crate::{check, judge, program, report, workflow};
use input::Input;

/// A fault is the reader's refusal of the input, which is as good an end as any.
type Target = fn(&[u8], &Path) -> Result<(), Fault>;

/// The seeds of each are in the folder of its name in `fuzz/seeds`.
const TARGETS: &[(&str, Target)] = &[
    #[cfg(fuzzing)]
    ("scanner", |data, _| {
        never_refused(assize_fast::solvers::fuzz::scanner, data)
    }),
    #[cfg(fuzzing)]
    ("solvers", |data, _| {
        never_refused(assize_fast::solvers::fuzz::solvers, data)
    }),
    ("comparers", |data, _| {
        never_refused(check::compare::fuzz::comparers, data)
    }),
    ("judges", |data, _| {
        never_refused(check::compare::fuzz::judges, data)
    }),
    ("replies", |data, _| {
        never_refused(check::fuzz_replies, data)
    }),
    ("crashes", |data, _| {
        never_refused(judge::fuzz::crashes, data)
    }),
    ("imports", |data, _| {
        never_refused(program::fuzz::imports, data)
    }),
    ("dep-info", |data, _| {
        never_refused(program::fuzz::dep_info, data)
    }),
    ("names", |data, _| never_refused(names, data)),
    ("native", problems::read),
    ("kattis", problems::read),
    ("polygon", problems::read),
    ("sinol", problems::read),
    ("cms", problems::read),
    ("tps", problems::read),
    ("dmoj", problems::read),
    ("hydro", problems::read),
    ("uoj", problems::read),
    ("pairs", problems::read),
    ("beside", problems::read),
    ("program", problems::resolve),
    ("archive", archives::unpack),
    ("record", record),
    ("class", classes::read),
    ("worksheet", classes::read),
    ("report", reports),
];

/// The names of the targets.
pub fn targets() -> impl Iterator<Item = &'static str> {
    TARGETS.iter().map(|&(name, _)| name)
}

/// Gives `data` to the target of this name, which may write files in the empty folder `scratch`.
pub fn run(name: &str, data: &[u8], scratch: &Path) -> Result<(), Fault> {
    let found = TARGETS.iter().find(|(known, _)| *known == name);
    found.expect("no target has this name").1(data, scratch)
}

fn never_refused(check: fn(&[u8]), data: &[u8]) -> Result<(), Fault> {
    check(data);
    Ok(())
}

/// Each line is a name in an archive. Decoding must not change which folders it lies in.
fn names(data: &[u8]) {
    let names: Vec<_> = data.split(|&byte| byte == b'\n').collect();
    let encoding = NameEncoding::guess(&names);
    for name in &names {
        let slashes = name.iter().filter(|&&byte| byte == b'/').count();
        let text = NameEncoding::decode(encoding, name);
        assert_eq!(text.matches('/').count(), slashes, "{encoding:?}");
    }
    let named = String::from_utf8_lossy(names[0]).parse().ok();
    for encoding in encoding.into_iter().chain(named) {
        assert_eq!(encoding.to_string().parse(), Ok(encoding));
    }
}

/// Reads a record of answers. Once saved, it must read back and be saved as the same bytes.
fn record(data: &[u8], scratch: &Path) -> Result<(), Fault> {
    let path = scratch.join(ANSWER_RECORD);
    fs::write(&path, data).unwrap();
    Record::read(scratch)?.save().unwrap();
    let (saved, again) = (fs::read(&path).unwrap(), Record::read(scratch).unwrap());
    assert!(!again.has_conflict);
    again.save().unwrap();
    assert_eq!(fs::read(&path).unwrap(), saved);
    Ok(())
}

/// Merges the files as saved reports, and writes the result in every format.
fn reports(data: &[u8], scratch: &Path) -> Result<(), Fault> {
    let merged = workflow::merge(&Input::parse(data).write(&scratch.join("saved")));
    report::fuzz::write_all(&merged, &scratch.join("feedback"));
    merged.errors.into_iter().next().map_or(Ok(()), Err)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A seed that is refused would leave most of its reader unfuzzed.
    #[test]
    fn every_seed_is_accepted() {
        let seeds = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds");
        let mut refused = Vec::new();
        for name in targets() {
            for seed in fs::read_dir(seeds.join(name)).expect(name) {
                let (seed, scratch) = (seed.unwrap().path(), tempfile::tempdir().unwrap());
                let scratch = scratch.path().canonicalize().unwrap();
                let outcome = run(name, &fs::read(&seed).unwrap(), &scratch);
                refused.extend(outcome.err().map(|it| format!("{}: {it}", seed.display())));
            }
        }
        assert!(refused.is_empty(), "{}", refused.join("\n"));
    }
}
