//! Reads the ICPC problem package format, as Kattis and DOMjudge use it: the legacy
//! version, and 2025-09 with its drafts.
//!
//! Packages mix the versions freely, so each file and key is taken wherever it is found.

mod cases;
mod data;
mod declared;
mod domjudge;
mod generators;
mod grades;
mod meta;
mod programs;
mod reader;
mod rules;
mod scoring;
mod submissions;
mod toolchain;
mod validator_tests;
mod walk;

use super::layout::{DOMJUDGE_INI, PROBLEM_YAML};
use super::package::Package;
use crate::problem::{Fault, Problem};
pub(crate) use generators::check_written_settings;
use meta::Meta;
use reader::KattisReader;
pub(crate) use walk::ILLUSTRATIONS;

/// The settings, and the folders whose files only look like tests.
const NOT_TESTS: [&str; 12] = [
    PROBLEM_YAML,
    DOMJUDGE_INI,
    "submissions/submissions.yaml",
    "statement",
    "problem_statement",
    "problem_slide",
    "solution",
    "attachments",
    "include",
    "generators",
    "input_visualizer",
    "output_visualizer",
];

pub(super) fn read(package: &Package, faults: &mut Vec<Fault>) -> Result<Problem, Fault> {
    let mut problem = Problem {
        answers_may_be_data: true,
        ..Problem::default()
    };
    package.set_apart(&mut problem, &NOT_TESTS);
    let mut reader = KattisReader {
        package,
        languages: package.languages()?,
        meta: Meta::read(package, &mut problem)?,
        toolchain: toolchain::read(package, &mut problem),
    };
    problem.solution_build.judge = reader.toolchain.clone();
    programs::add_jury(&reader, &mut problem)?;
    programs::add_validators(&reader, &mut problem)?;
    programs::add_includes(&reader, &mut problem)?;
    let declared = generators::read(&reader, &mut problem)?;
    let data = walk::read(&reader, &declared, &mut problem, faults)?;
    if problem.cases.is_empty() {
        return Ok(problem);
    }
    scoring::settle_type(&mut reader.meta, &data, &mut problem)?;
    let scores = scoring::add_scheme(&reader.meta, &data, &mut problem)?;
    cases::add_rules(&reader.meta, &data, &scores, &mut problem)?;
    programs::add_aggregator(&reader, &mut problem)?;
    submissions::add_submissions(&reader, &mut problem, faults)?;
    validator_tests::add(&reader, &declared, &data, &mut problem);
    generators::settle_solutions(&reader, &declared, &mut problem);
    Ok(problem)
}
