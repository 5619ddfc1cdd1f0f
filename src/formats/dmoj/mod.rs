//! Reads a problem of DMOJ: an `init.yml`, with its tests beside it or in an archive.

mod cases;
mod checkers;
mod listing;
mod programs;
mod reader;

use super::package::{Package, unsupported};
use super::parts;
use super::yaml::Yaml;
use crate::problem::units::MIB;
use crate::problem::{Fault, LimitOverrides, Problem};
use reader::DmojReader;

pub(super) fn read(package: &Package) -> Result<Problem, Fault> {
    let mut problem = Problem::default();
    let reader = DmojReader::open(package, &mut problem)?;
    let config = &reader.config;
    if let Some(module) = config.get("custom_judge") {
        return Err(unsupported(
            &module,
            "`custom_judge`, a Python module that runs inside DMOJ,",
        ));
    }
    // The limits on time and memory are in the site's database, and not in the package.
    let limits = LimitOverrides {
        output: Some(24 * MIB),
        ..LimitOverrides::default()
    };
    parts::set_limits(&mut problem, limits, "init.yml");
    problem.binary = config.is_on("binary_data", false)?;
    problem.solution_build.judge = programs::toolchain(None);
    if config.is_on("unbuffered", false)? {
        programs::unbuffer(&mut problem.solution_build);
    }
    if let Some(grader) = config.get("signature_grader") {
        programs::add_signature_grader(&reader, &grader, &mut problem)?;
    }
    let checkers = cases::add_cases(&reader, &mut problem)?;
    checkers::set_task(&reader, &checkers, &mut problem)?;
    if let Some(files) = config.get("file_io") {
        let [input, output] = ["input", "output"].map(|key| files.read_key(key, Yaml::file_name));
        problem
            .task
            .set_files(input?, output?)
            .map_err(|why| files.fault(why))?;
    }
    reader.account_for_archive(&mut problem);
    Ok(problem)
}
