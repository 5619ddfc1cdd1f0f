//! The jury's programs of a Hydro problem, and what solutions are built with.

use super::reader::HydroReader;
use crate::formats::package::unsupported;
use crate::formats::parts::{self, jury};
use crate::formats::yaml::Yaml;
use crate::language::source_text;
use crate::problem::{
    CheckerSpec, Communication, Comparer, Fault, JudgeComparer, JudgeToolchain, OutputCheck,
    PointScale, Problem, Protocol, Source, Validator,
};

/// The program under `key`, which is a file's name or a map with one.
fn program(reader: &HydroReader, key: &str, problem: &mut Problem) -> Result<Source, Fault> {
    let given = reader.config.require(key)?;
    let path = reader.file(&if given.is_map() {
        given.require("file")?
    } else {
        given
    })?;
    let mut source = jury::program(
        reader.package,
        path,
        key,
        &JudgeToolchain::any_current_cpp(2017),
    )?;
    jury::add_working_files(&mut source, reader.files("judge_extra_files")?);
    jury::supply_testlib(reader.package, &mut source, problem)?;
    Ok(source)
}

fn testlib(source: Source) -> CheckerSpec {
    CheckerSpec::new(source, Protocol::Testlib).with_points(PointScale::FractionOrPercent)
}

pub(super) fn checker(reader: &HydroReader, problem: &mut Problem) -> Result<OutputCheck, Fault> {
    let kind = reader.config.get("checker_type").unwrap_or_default();
    let given = reader.config.get("checker").unwrap_or_default();
    let name = given
        .get("file")
        .unwrap_or(given.clone())
        .text()
        .unwrap_or_default();
    let kind_name = reader.config.text_or("checker_type", "default")?;
    if matches!(&*kind_name, "default" | "strict") && !name.is_empty() {
        problem.warnings.push(format!(
            "`{name}` is not used, as on Hydro, since `checker_type` is {kind_name}"
        ));
    }
    let mut source = || program(reader, "checker", problem);
    let spec = match &*kind_name {
        "default" => return Ok(OutputCheck::Comparer(Comparer::Lines)),
        "strict" => {
            return Ok(OutputCheck::Comparer(Comparer::Judge(
                JudgeComparer::HydroStrict,
            )));
        }
        "testlib" if !name.is_empty() && !name.contains('.') => {
            return parts::stock_checker(&name, &given).map(OutputCheck::Comparer);
        }
        "testlib" => testlib(source()?),
        "kattis" => CheckerSpec::new(source()?, Protocol::Kattis),
        "hustoj" => CheckerSpec::new(source()?, Protocol::Hustoj),
        "qduoj" => {
            CheckerSpec::new(source()?, Protocol::Hustoj).with_args(&["{input}", "{output}"])
        }
        "lemon" => CheckerSpec::new(source()?, Protocol::Lemon),
        "syzoj" => CheckerSpec::new(source()?, Protocol::Syzoj),
        other => return Err(unsupported(&kind, format!("the checker type `{other}`"))),
    };
    let reads_code = |text: String| {
        text.contains("user_code\"")
            || (spec.protocol == Protocol::Syzoj && text.contains("\"code\""))
    };
    if reads_code(source_text(
        &reader.file(&given.get("file").unwrap_or(given.clone()))?,
    )) {
        return Err(unsupported(
            &given,
            "a checker that reads the solution's source",
        ));
    }
    Ok(spec.into())
}

pub(super) fn interactor(
    reader: &HydroReader,
    problem: &mut Problem,
) -> Result<CheckerSpec, Fault> {
    program(reader, "interactor", problem).map(testlib)
}

pub(super) fn communication(
    reader: &HydroReader,
    problem: &mut Problem,
) -> Result<Communication, Fault> {
    Ok(Communication {
        processes: parts::process_count(&reader.config, 2)?,
        always_numbers: true,
        adds_times: false,
        ..Communication::new(CheckerSpec::new(
            program(reader, "manager", problem)?,
            Protocol::Cms,
        ))
    })
}

pub(super) fn add_validator(reader: &HydroReader, problem: &mut Problem) {
    if reader.config.get("validator").is_some() {
        let source = program(reader, "validator", problem);
        parts::add_validator(problem, source.map(|it| Validator::new("validator", it)));
    }
}

pub(super) fn add_solution_build(reader: &HydroReader, problem: &mut Problem) -> Result<(), Fault> {
    let (config, build) = (&reader.config, &mut problem.solution_build);
    build.judge = JudgeToolchain::any_current_cpp(2020);
    for path in reader.files("user_extra_files")? {
        if path.ends_with("compile.sh") || path.ends_with("execute.sh") {
            let name = path.file_name().unwrap_or_default().display();
            return Err(unsupported(
                &config.require("user_extra_files")?,
                format!("{name}, which replaces the judge's own command,"),
            ));
        }
        build.extras.push(parts::beside(path));
        build.uses_workdir = true;
    }
    for key in config.read_key("langs", Yaml::texts)?.unwrap_or_default() {
        build
            .languages
            .get_or_insert_default()
            .extend(reader.language_names(&key)?);
    }
    Ok(())
}
