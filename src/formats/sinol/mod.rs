//! Reads a sinolpack, the package of SIO2 and Szkopuł.

mod cases;
mod defaults;
mod programs;
mod reader;
mod scoring;

use std::path::Path;
use std::time::Duration;

use super::layout::CONFIG_YML;
use super::package::Package;
use super::yaml::Yaml;
use crate::problem::units::MIB;
use crate::problem::{Fault, Problem, Program};
use reader::SinolReader;

/// The settings, and the folders whose files only look like tests.
const NOT_TESTS: [&str; 8] = [
    CONFIG_YML,
    "makefile.in",
    "doc",
    "attachments",
    "public",
    "dlazaw",
    "cache",
    "export",
];

/// The package's `ingen`. A fault on the way to it is for [`read`] to report.
pub(super) fn case_generator(package: &Package) -> Option<Program> {
    programs::ingen(&SinolReader::open(package).ok()?).ok()?
}

/// `generated` is the folder of what the case generator wrote.
pub(super) fn read(
    package: &Package,
    generated: Option<&Path>,
    faults: &mut Vec<Fault>,
) -> Result<Problem, Fault> {
    let reader = SinolReader::open(package)?;
    let mut problem = Problem {
        title: reader.config.read_key("title", Yaml::text)?,
        ..Problem::default()
    };
    package.set_apart(&mut problem, &NOT_TESTS);
    problem.limits.checker_time = Duration::from_secs(30);
    // The package sets none, so this only stops endless output.
    problem.limits.output = 256 * MIB;
    programs::add_jury(&reader, &mut problem)?;
    programs::add_solution_build(&reader, &mut problem)?;
    let groups = cases::add_cases(&reader, generated, &mut problem, faults)?;
    if !problem.cases.is_empty() {
        problem.scheme = scoring::scheme(&reader.config, &groups)?;
        programs::add_solutions(&reader, &mut problem, faults)?;
    }
    Ok(problem)
}
