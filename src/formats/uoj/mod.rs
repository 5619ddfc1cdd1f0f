//! Reads a problem of UOJ: a `problem.conf` among its tests.

mod conf;
mod scoring;

use std::sync::Arc;
use std::time::Duration;

use super::package::Package;
use super::parts::{self, graders, jury};
use super::yaml::Yaml;
use crate::problem::units::MIB;
use crate::problem::{
    Answer, Batch, Case, CaseRules, CheckerSpec, Comparer, Expectation, Fault, Input,
    JudgeToolchain, LimitOverrides, OutputCheck, Problem, Protocol, Source, TaskType, Validator,
};
use conf::Conf;

pub(super) fn read(package: &Package) -> Result<Problem, Fault> {
    let mut problem = Problem::default();
    package.set_apart(&mut problem, &["download"]);
    let conf = Conf::new(package.settings("problem.conf", &mut problem)?)?;
    (problem.limits.time, problem.limits.memory) = (Duration::from_secs(1), 256 * MIB);
    let general = limits(&conf, None)?;
    parts::set_limits(&mut problem, general, "problem.conf");
    if let Some(time) = conf.0.read_key("checker_time_limit", Yaml::seconds)? {
        problem.limits.checker_time = problem.limits.checker_time.max(time);
    }
    problem.task = task(package, &conf, &mut problem)?;
    add_programs(package, &conf, &mut problem)?;

    let count = conf.0.read_key("n_tests", Yaml::count)?.unwrap_or(10);
    let has_extra = !matches!(problem.task, TaskType::OutputOnly(_));
    let extra = conf
        .0
        .read_key("n_ex_tests", Yaml::count)?
        .filter(|_| has_extra)
        .unwrap_or(0);
    problem.cases = cases(package, &conf, count, extra)?;
    problem.scheme = scoring::scheme(&conf, count, extra, &mut problem.warnings)?;
    Ok(problem)
}

/// The `count` tests, and then the `extra` ones, of which the first may be samples.
fn cases(package: &Package, conf: &Conf, count: usize, extra: usize) -> Result<Vec<Case>, Fault> {
    let word = |key, usual| conf.0.text_or(key, usual);
    let input = (word("input_pre", "input")?, word("input_suf", "txt")?);
    let output = (word("output_pre", "output")?, word("output_suf", "txt")?);
    // In the keys of its limits, an extra test has a negative number.
    let case = |prefix: &str, sign: &str, number: usize| {
        let file = |(start, end): &(String, String), role| {
            package.require(format!("{prefix}{start}{number}.{end}"), role)
        };
        let rules = CaseRules {
            limits: limits(conf, Some(&format!("{sign}{number}")))?,
            worth: Some(1.0),
            ..CaseRules::default()
        };
        Ok(Case::new(
            format!("{prefix}{}{number}", input.0),
            Input::File(file(&input, "this input")?),
            Answer::File(file(&output, "this expected output")?),
            Arc::new(rules),
        ))
    };
    let main = (1..=count).map(|number| case("", "", number));
    let all = main.chain((1..=extra).map(|number| case("ex_", "-", number)));
    let mut cases = all.collect::<Result<Vec<_>, Fault>>()?;
    let samples = conf.0.get("n_sample_tests").and_then(|it| it.count().ok());
    for case in cases[count..].iter_mut().take(samples.unwrap_or(0)) {
        case.is_sample = true;
    }
    Ok(cases)
}

/// Those of the test of this number, or else those of all.
fn limits(conf: &Conf, test: Option<&str>) -> Result<LimitOverrides, Fault> {
    let value = |key| test.map_or_else(|| conf.0.get(key), |test| conf.numbered(key, test));
    Ok(LimitOverrides {
        time: value("time_limit")
            .as_ref()
            .map(Yaml::seconds)
            .transpose()?,
        memory: value("memory_limit")
            .as_ref()
            .map(Yaml::mebibytes)
            .transpose()?,
        output: value("output_limit")
            .as_ref()
            .map(Yaml::mebibytes)
            .transpose()?,
    })
}

fn program(
    package: &Package,
    stem: &str,
    role: &str,
    problem: &mut Problem,
) -> Result<Source, Fault> {
    // A name such as chk11.cpp asks for a standard.
    let stems = ["", "11", "14", "17", "20"].map(|year| format!("{stem}{year}"));
    let path = jury::require(package, &stems.each_ref().map(String::as_str), role)?;
    let mut source = jury::program(
        package,
        path,
        role,
        &JudgeToolchain::offering("cpp", &[2014, 2020]),
    )?;
    jury::supply_testlib(package, &mut source, problem)?;
    Ok(source)
}

fn task(package: &Package, conf: &Conf, problem: &mut Problem) -> Result<TaskType, Fault> {
    if conf.is_on("interaction_mode") {
        let interactor = CheckerSpec::new(
            program(package, "interactor", "interactor", problem)?,
            Protocol::Uoj,
        );
        return Ok(TaskType::interactive(interactor.with_args(&[
            "{input}",
            "/dev/stdin",
            "{answer}",
        ])));
    }
    let checker = match conf.0.get("use_builtin_checker") {
        None => {
            CheckerSpec::new(program(package, "chk", "checker", problem)?, Protocol::Uoj).into()
        }
        Some(given) => OutputCheck::Comparer(match &*given.text()? {
            "bcmp" => Comparer::Exact,
            name => parts::stock_checker(name, &given)?,
        }),
    };
    let batch = Batch {
        checker,
        token: conf.0.read_key("token", Yaml::text)?,
        ..Batch::default()
    };
    Ok(match conf.is_on("submit_answer") {
        true => TaskType::output_only(batch),
        false => TaskType::Batch(batch),
    })
}

fn add_programs(package: &Package, conf: &Conf, problem: &mut Problem) -> Result<(), Fault> {
    problem.solution_build.judge = JudgeToolchain::offering("cpp", &[2020, 2014, 2011]);
    let required = package
        .find("require")?
        .map(|it| package.files(&it))
        .transpose()?
        .unwrap_or_default();
    if conf.is_on("with_implementer") {
        let unit = conf
            .0
            .read_key("answer_unit_name", Yaml::file_name)?
            .unwrap_or("answer".to_owned());
        let served = graders::add(package, required, ("implementer", &unit), problem)?;
        if served.is_empty() {
            package.require("require/implementer.cpp", "the implementer")?;
        }
        problem.solution_build.languages = Some(served);
    } else {
        problem
            .solution_build
            .extras
            .extend(required.into_iter().map(parts::beside));
    }
    if let Some(path) = jury::find(package, &["std"])? {
        let added = graders::add_solution(package, path, Some(Expectation::default()), problem)?;
        problem.reference = added.map(|it| it.program.clone());
    }
    if jury::find(package, &["val"])?.is_some() {
        let source = program(package, "val", "validator", problem);
        parts::add_validator(problem, source.map(|it| Validator::new("val", it)));
    }
    Ok(())
}
