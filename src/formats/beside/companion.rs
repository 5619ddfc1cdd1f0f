//! The JSON that the browser extension Competitive Companion sends, as people save it, and as
//! the editor plug-in cph keeps it in `.cph/`.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::owners::{Neighbours, starts_with_word};
use super::saved::{INTERACTIVE, NEEDS_INTERACTOR, SavedTests};
use crate::files::is_bare_name;
use crate::files::{config, json};
use crate::formats::folder::Folder;
use crate::language::source_text;
use crate::problem::units::{MIB, size_from_bytes, time_from_seconds};
use crate::problem::{CaseRules, Fault};

/// Every file in `.cph/`, with the name of the source that it is for.
pub(super) fn cph_files(folder: &Path) -> Vec<(String, PathBuf)> {
    let items = fs::read_dir(folder.join(".cph"))
        .into_iter()
        .flatten()
        .flatten();
    let named = |item: fs::DirEntry| {
        let name = item.file_name().into_string().ok()?;
        let (source, _digest) = name
            .strip_prefix('.')?
            .strip_suffix(".prob")?
            .rsplit_once('_')?;
        Some((source.to_owned(), item.path()))
    };
    items.filter_map(named).collect()
}

/// The file that cph keeps for `source`. Its name has a digest of the source's path, so a folder
/// that was moved has several: then the one for this path counts, or else the newest.
pub(super) fn in_cph(source: &Path) -> Result<Option<SavedTests>, Fault> {
    let mut files = cph_files(source.parent().unwrap_or(source));
    files.retain(|(name, _)| source.ends_with(name));
    let merit = |(_, file): &&(String, PathBuf)| {
        let is_for_path = parse(file).is_ok_and(|it| it["srcPath"].as_str() == source.to_str());
        (
            is_for_path,
            fs::metadata(file).and_then(|it| it.modified()).ok(),
            file.clone(),
        )
    };
    let best = files.iter().max_by_key(merit);
    best.map(|(_, file)| read(file, &parse(file)?, "cph"))
        .transpose()
}

/// The saved JSON in `folder` that is named for the source, or else the only one that is not
/// another source's; and all the others.
pub(super) fn in_json(
    folder: &Folder,
    neighbours: &Neighbours,
) -> Result<(Option<SavedTests>, Vec<PathBuf>), Fault> {
    let (mut own, mut unowned, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for entry in folder.entries.iter().filter(|entry| entry.is_file()) {
        let (name, path) = (entry.name(), folder.path_of(entry));
        let Some(stem) = name.strip_suffix(".json") else {
            continue;
        };
        let start = source_text(&path);
        if !start.contains("\"tests\"") || !start.contains("\"timeLimit\"") {
            continue;
        }
        let problem = parse(&path);
        let text = |pointer| problem.as_ref().ok()?.pointer(pointer)?.as_str();
        let names = [Some(stem), text("/name"), text("/languages/java/taskClass")];
        let is_for = |source: &str| {
            names
                .iter()
                .flatten()
                .any(|it| starts_with_word(it, source))
        };
        let is_another_letter = names
            .iter()
            .flatten()
            .any(|it| neighbours.is_another_problem(it));
        if is_for(&neighbours.own) {
            own.push((path, problem));
        } else if is_another_letter || neighbours.others.iter().any(|it| is_for(it)) {
            others.push(path);
        } else {
            unowned.push((path, problem));
        }
    }
    let mut found = if own.is_empty() { unowned } else { own };
    if let [(first, _), (second, _), ..] = &found[..] {
        let second = second.file_name().unwrap_or_default().display();
        let fault = Fault::at(
            first,
            format!("both this and {second} could hold the tests"),
        );
        return Err(fault.help(format!("name only one of them {}.json", neighbours.own)));
    }
    let saved = found
        .pop()
        .map(|(path, problem)| read(&path, &problem?, "companion"));
    Ok((saved.transpose()?, others))
}

fn parse(path: &Path) -> Result<Value, Fault> {
    let text = config::read_text(path)?;
    json::read(&mut text.as_bytes()).map_err(|error| {
        let fault = Fault::at(path, format!("cannot read it as JSON: {error}"));
        fault
            .at_line(&text, error.line() as u64)
            .help("fetch the problem again")
    })
}

fn read(path: &Path, problem: &Value, format: &'static str) -> Result<SavedTests, Fault> {
    let fault = |cause: &str| Fault::at(path, cause).help("mend it, or fetch the problem again");
    if problem["interactive"] == true {
        return Err(Fault::at(path, INTERACTIVE).help(NEEDS_INTERACTOR));
    }
    let limit = |key: &str| match &problem[key] {
        Value::Null => Ok(None),
        // Zero stands for a limit that the page did not give.
        value => (value.as_f64().map(|it| (it != 0.0).then_some(it)))
            .ok_or_else(|| fault(&format!("`{key}` must be a number"))),
    };
    let file = |key: &str| match problem[key]["fileName"].as_str() {
        _ if problem[key]["type"] != "file" => Ok(None),
        Some(name) if is_bare_name(name) => Ok(Some(name.to_owned())),
        _ => Err(fault(&format!("`{key}` must name a file, with no folder"))),
    };
    let mut saved = SavedTests {
        file: path.to_owned(),
        format,
        title: problem["name"].as_str().map(Into::into),
        ..SavedTests::default()
    };
    let time = limit("timeLimit")?.map(|ms| time_from_seconds(ms / 1000.0));
    let memory = limit("memoryLimit")?.map(|mib| size_from_bytes(mib * MIB as f64));
    saved.limits.time = time.transpose().map_err(|cause| fault(&cause))?;
    saved.limits.memory = memory.transpose().map_err(|cause| fault(&cause))?;
    (saved.task.input_file, saved.task.output_file) = (file("input")?, file("output")?);
    if problem["customCheckerPath"]
        .as_str()
        .is_some_and(|it| !it.trim().is_empty())
    {
        let cause = "it names a checker of cph's own kind, which assize cannot run";
        saved.needs_checker = Some(Fault::at(path, cause).help("choose one with --checker"));
    }
    let tests = problem["tests"].as_array();
    for (test, number) in tests
        .ok_or_else(|| fault("it lacks a list of `tests`"))?
        .iter()
        .zip(1..)
    {
        let input = test["input"].as_str();
        let input = input.ok_or_else(|| fault(&format!("its test {number} lacks an `input`")))?;
        let answer = test["output"].as_str().filter(|it| !it.is_empty());
        saved.add(
            format!("{number}"),
            input.to_owned(),
            answer.map(Into::into),
            CaseRules::default(),
        );
    }
    Ok(saved)
}
