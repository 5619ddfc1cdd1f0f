//! The YAML in which cargo-compete keeps the tests of `src/bin/NAME.rs`.

use std::path::Path;
use std::time::Duration;

use super::saved::{INTERACTIVE, NEEDS_INTERACTOR, SavedTests};
use crate::formats::folder::Folder;
use crate::formats::pairs::PairPattern;
use crate::formats::yaml::Yaml;
use crate::problem::units::{MAX_TIME, parse_time};
use crate::problem::{CaseRules, Comparer, Fault, KattisFlags, OutputCheck};

/// Reads `testcases/STEM.yml` in `project`, if it is there.
pub(super) fn find(project: &Path, stem: &str) -> Result<Option<SavedTests>, Fault> {
    // cargo-compete writes the name with hyphens.
    let stems = [stem.to_owned(), stem.replace('_', "-")];
    let paths = stems.map(|stem| project.join(format!("testcases/{stem}.yml")));
    let path = paths.iter().find(|path| path.is_file());
    path.map(|path| read(path)).transpose()
}

fn read(path: &Path) -> Result<SavedTests, Fault> {
    let file = Yaml::read(path)?;
    let kinds = [("Batch", false), ("Interactive", true)];
    if file.read_key("type", |kind| kind.one_of(&kinds))? == Some(true) {
        return Err(Fault::at(path, INTERACTIVE).help(NEEDS_INTERACTOR));
    }
    let mut saved = SavedTests {
        file: path.to_owned(),
        format: "cargo-compete",
        ..SavedTests::default()
    };
    saved.limits.time = file.read_key("timelimit", time)?;
    saved.task.checker = comparer(&file, &mut saved)
        .map(|it| it.map(OutputCheck::Comparer))?
        .unwrap_or_default();
    for (case, number) in file.list("cases").iter().zip(1..) {
        let name = case
            .read_key("name", Yaml::text)?
            .unwrap_or(format!("{number}"));
        let input = case.read_key("in", Yaml::as_written)?;
        let input = input.ok_or_else(|| case.fault("this case lacks its `in`"))?;
        let mut rules = CaseRules {
            comparer: comparer(case, &mut saved)?,
            ..CaseRules::default()
        };
        rules.limits.time = case.read_key("timelimit", time)?;
        saved.add(name, input, case.read_key("out", Yaml::as_written)?, rules);
    }
    for more in file.list("extend") {
        extend(&more, path.parent().unwrap_or(path), &mut saved)?;
    }
    Ok(saved)
}

/// A time such as `2s` or `2s 500ms`.
fn time(value: &Yaml) -> Result<Duration, Fault> {
    let parts = value
        .words()?
        .iter()
        .map(|part| parse_time(part))
        .collect::<Result<Vec<_>, _>>();
    let sum = parts
        .map_err(|cause| value.fault(cause))?
        .into_iter()
        .reduce(|a, b| (a + b).min(MAX_TIME));
    sum.ok_or_else(|| value.must_be("a time, like `2s`"))
}

/// What the `match` of `holder` asks for.
fn comparer(holder: &Yaml, saved: &mut SavedTests) -> Result<Option<Comparer>, Fault> {
    let Some(value) = holder.get("match") else {
        return Ok(None);
    };
    if let Some(float) = value.get("Float") {
        return Ok(Some(Comparer::Kattis(KattisFlags {
            case_sensitive: true,
            absolute_tolerance: float.read_key("absolute_error", Yaml::number)?,
            relative_tolerance: float.read_key("relative_error", Yaml::number)?,
            ..KattisFlags::default()
        })));
    }
    if value.get("Checker").is_some() {
        let fault = value.fault("a `Checker` is a shell command, which assize does not run");
        saved.needs_checker = Some(fault.help("choose a checker with --checker"));
        return Ok(None);
    }
    let names = [
        ("Exact", Comparer::Exact),
        ("Lines", Comparer::Lines),
        ("SplitWhitespace", Comparer::Tokens),
    ];
    value.one_of(&names).map(Some)
}

/// Adds the tests in files that an item of `extend` names, with paths from `folder`.
fn extend(item: &Yaml, folder: &Path, saved: &mut SavedTests) -> Result<(), Fault> {
    let text = |key| {
        item.read_key(key, Yaml::text)
            .map(Option::unwrap_or_default)
    };
    let side = |key| text(key).map(|glob| glob.trim_start_matches('/').replacen('*', "{}", 1));
    let pattern = format!("{}:{}", side("in")?, side("out")?);
    let has_own_rules = item.get("match").is_some() || item.get("timelimit").is_some();
    let is_plain = text("type")? == "Text" && !has_own_rules && !pattern.contains(['*', '?', '[']);
    let folder = folder.join(text("path")?);
    match pattern.parse::<PairPattern>().ok().filter(|_| is_plain) {
        // cargo-compete names the folder before any such tests are fetched.
        Some(_) if !folder.exists() => {}
        Some(pattern) => {
            let found = pattern.read(&Folder::open(&folder)?, "");
            found.faults.into_iter().next().map_or(Ok(()), Err)?;
            saved.pairs.extend(found.pairs);
        }
        None => saved
            .left_out
            .push("it has an item in `extend` that assize does not read".to_owned()),
    }
    Ok(())
}
