//! How a contest's judge builds programs: as its `languages.yaml` says, or as the tools do.
//!
//! The file's commands are never run. Only the standards and the kind of Python are taken from them.

use crate::formats::package::Package;
use crate::formats::yaml::Yaml;
use crate::problem::{Fault, JudgeToolchain, Problem};

/// What problemtools and BAPCtools build C++ in.
const USUAL_CPP: u16 = 2023;
/// The priority of their own entry for Python 3, which runs PyPy.
const USUAL_PRIORITY: f64 = 850.0;

/// A file that cannot be read is left out, since the package can be graded without it.
pub(super) fn read(package: &Package, problem: &mut Problem) -> JudgeToolchain {
    let usual = JudgeToolchain {
        uses_pypy: true,
        ..JudgeToolchain::offering("cpp", &[USUAL_CPP])
    };
    let mut paths = (package.contest_folders.iter()).map(|it| it.join("languages.yaml"));
    let Some(path) = paths.find(|it| it.is_file()) else {
        return usual;
    };
    let declared = Yaml::read(&path).and_then(|file| declared(&file));
    declared.unwrap_or_else(|fault| {
        problem.leave_out(&path, fault.cause);
        usual
    })
}

fn declared(file: &Yaml) -> Result<JudgeToolchain, Fault> {
    let standard = |language| -> Result<_, Fault> {
        let command = file.section(language)?.read_key("compile", Yaml::words)?;
        Ok(command.iter().flatten().rev().find_map(|it| year_of(it)))
    };
    let mut standards = vec![("cpp", standard("cpp")?.unwrap_or(USUAL_CPP))];
    standards.extend(standard("c")?.map(|year| ("c", year)));
    Ok(JudgeToolchain {
        standards,
        uses_pypy: uses_pypy(file)?,
    })
}

/// The year in a flag such as `-std=gnu++17`, `-std=c++2a` or `-std=c99`.
fn year_of(flag: &str) -> Option<u16> {
    let name = flag.trim_start_matches('-').strip_prefix("std=")?;
    let version = name.strip_prefix("gnu").or(name.strip_prefix('c'))?;
    Some(match version.trim_start_matches('+') {
        "0x" | "1x" => 2011,
        "1y" => 2014,
        "1z" => 2017,
        "2a" => 2020,
        "2b" | "2x" => 2023,
        "2c" => 2026,
        digits => match digits.parse::<u8>().ok().map(u16::from)? {
            year @ 89.. => 1900 + year,
            year => 2000 + year,
        },
    })
}

/// Of the entries that run a `.py` file as Python 3, the one with the highest priority decides.
fn uses_pypy(file: &Yaml) -> Result<bool, Fault> {
    let (mut highest, mut uses_pypy) = (f64::MIN, true);
    if (file.section("python3")?.get("run")).is_none() {
        highest = USUAL_PRIORITY;
    }
    for entry in file.entries()? {
        let run = entry.read_key("run", Yaml::words)?.unwrap_or_default();
        let program = run.first().and_then(|it| it.rsplit('/').next());
        let is_pypy = match program.unwrap_or_default() {
            name if name.starts_with("pypy3") => true,
            name if name.starts_with("python3") => false,
            _ => continue,
        };
        let files = entry.read_key("files", Yaml::words)?;
        let priority = entry.read_key("priority", Yaml::number)?;
        let priority = priority.unwrap_or(USUAL_PRIORITY);
        if priority > highest && files.is_none_or(|it| it.iter().any(|glob| glob == "*.py")) {
            (highest, uses_pypy) = (priority, is_pypy);
        }
    }
    Ok(uses_pypy)
}
