//! DMOJ's stock checkers, and the programs that it calls bridged: checkers and interactors.

use std::sync::Arc;

use super::programs;
use super::reader::DmojReader;
use crate::formats::package::unsupported;
use crate::formats::yaml::Yaml;
use crate::problem::{
    CheckerSpec, Comparer, Fault, JudgeComparer, OutputCheck, Problem, Protocol, TaskType,
};

/// `checkers` has the setting of each case.
pub(super) fn set_task(
    reader: &DmojReader,
    checkers: &[Yaml],
    problem: &mut Problem,
) -> Result<(), Fault> {
    if let Some(settings) = reader.config.get("interactive") {
        problem.task = TaskType::interactive(bridged(reader, &settings, true)?);
        return Ok(());
    }
    let first = checkers.first().cloned().unwrap_or_default();
    problem.task = TaskType::batch(checker(reader, &first, problem.binary)?);
    for (case, own) in problem
        .cases
        .iter_mut()
        .zip(checkers)
        .filter(|(_, it)| !it.is_same_as(&first))
    {
        match (
            problem.task.comparer(),
            checker(reader, own, problem.binary)?,
        ) {
            (Some(_), OutputCheck::Comparer(comparer)) => {
                Arc::make_mut(&mut case.rules).comparer = Some(comparer)
            }
            _ => {
                return Err(unsupported(
                    if own.is_null() { &first } else { own },
                    "a bridged checker for only some cases",
                ));
            }
        }
    }
    Ok(())
}

fn checker(reader: &DmojReader, given: &Yaml, is_binary: bool) -> Result<OutputCheck, Fault> {
    let name = match given {
        _ if given.is_null() => "standard".to_owned(),
        _ if given.is_map() => given.require("name")?.text()?,
        _ => given.text()?,
    };
    let args = given.section("args")?;
    let floats = |mode: Option<(bool, bool)>| {
        let modes = [
            ("default", (true, true)),
            ("absolute", (true, false)),
            ("relative", (false, true)),
        ];
        let (absolute, relative) = mode
            .or(args.read_key("error_mode", |it| it.one_of(&modes))?)
            .unwrap_or((true, true));
        let digits = args.read_key("precision", Yaml::number)?.unwrap_or(6.0) as i32;
        let most = format!("1e{}", digits.saturating_neg()).parse().ok();
        Ok::<_, Fault>(JudgeComparer::Floats {
            absolute: most.filter(|_| absolute),
            relative: most.filter(|_| relative),
        })
    };
    Ok(OutputCheck::Comparer(Comparer::Judge(match &*name {
        "bridged" => return Ok(bridged(reader, &given.require("args")?, false)?.into()),
        "identical" if is_binary => return Ok(OutputCheck::Comparer(Comparer::Exact)),
        "identical" => JudgeComparer::Identical,
        "standard" => JudgeComparer::Standard,
        "floats" => floats(None)?,
        "floatsabs" => floats(Some((true, false)))?,
        "floatsrel" => floats(Some((false, true)))?,
        "rstripped" => JudgeComparer::Rstripped {
            skips_empty_lines: args.is_on("filter_new_line", false)?,
        },
        "linecount" => JudgeComparer::LineCount,
        "linematches" => JudgeComparer::LineMatches {
            weights: weights(&args)?,
            needs_every_line: args.is_on("filler_lines_required", true)?,
        },
        "sorted" => JudgeComparer::Sorted {
            by_lines: args
                .read_key("split_on", |it| {
                    it.one_of(&[("lines", true), ("whitespace", false)])
                })?
                .unwrap_or(true),
        },
        "unordered" => JudgeComparer::Sorted { by_lines: false },
        "easy" => JudgeComparer::Easy,
        _ if name.contains('.') => {
            return Err(unsupported(
                given,
                format!("the checker {name}, a Python module that runs inside DMOJ,"),
            ));
        }
        _ => return Err(unsupported(given, format!("the checker `{name}`"))),
    })))
}

/// A comparer is copied freely, so its few weights are kept for good.
fn weights(args: &Yaml) -> Result<&'static [f64], Fault> {
    let Some(list) = args.get("point_distribution") else {
        return Ok(&[1.0]);
    };
    let weights = list
        .items()
        .iter()
        .map(Yaml::points)
        .collect::<Result<Vec<_>, _>>()?;
    match weights.iter().any(|&it| it > 0.0) {
        true => Ok(weights.leak()),
        false => Err(list.must_be("numbers that are not all 0")),
    }
}

fn bridged(
    reader: &DmojReader,
    settings: &Yaml,
    is_interactor: bool,
) -> Result<CheckerSpec, Fault> {
    let kind = settings.get("type").unwrap_or_default();
    let protocol = match settings.text_or("type", "default")?.as_str() {
        "default" => Protocol::Dmoj,
        "testlib" => Protocol::Testlib,
        "coci" => Protocol::Coci,
        "peg" if !is_interactor => Protocol::Peg,
        "cms" if !is_interactor => Protocol::Cms,
        other => return Err(unsupported(&kind, format!("the type `{other}` here"))),
    };
    let role = if is_interactor {
        "interactor"
    } else {
        "checker"
    };
    let mut source = programs::helper(reader, &settings.require("files")?, settings, role)?;
    if is_interactor && settings.is_on("unbuffered", true)? {
        programs::unbuffer(&mut source.build);
    }
    let mut spec = CheckerSpec::new(source, protocol);
    if let Some(format) = settings.get("args_format_string") {
        let line = ["input", "output", "answer"]
            .iter()
            .fold(format.text()?, |line, name| {
                line.replace(&format!("{{{name}_file}}"), &format!("{{{name}}}"))
            });
        spec.args = Some(shlex::split(&line).ok_or_else(|| format.fault("a quote is not closed"))?);
    } else if is_interactor && protocol != Protocol::Testlib {
        spec = spec.with_args(&["{input}", "{answer}"]);
    }
    Ok(spec)
}
