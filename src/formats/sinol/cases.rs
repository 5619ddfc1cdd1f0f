//! The tests of a sinolpack, shipped or generated, and their limits.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::reader::SinolReader;
use super::{defaults, programs};
use crate::formats::folder::Folder;
use crate::formats::parts;
use crate::formats::yaml::Yaml;
use crate::problem::units::{KIB, show_size, show_time};
use crate::problem::{Answer, Case, CaseRules, Fault, Input, LimitOverrides, Problem, Recipe};

/// A test's group, and its name without the task's id: `(12, "12b")`.
type TestId = (u32, String);

/// Adds the cases, and returns the group of each.
pub(super) fn add_cases(
    reader: &SinolReader,
    generated: Option<&Path>,
    problem: &mut Problem,
    faults: &mut Vec<Fault>,
) -> Result<Vec<u32>, Fault> {
    let mut inputs = generated_inputs(reader, generated, faults)?;
    // A shipped input wins: the shipped answer is for that one.
    for (key, path) in shipped_files(reader, "in", faults)? {
        inputs.insert(key, Input::File(path));
    }
    let mut answers = shipped_files(reader, "out", faults)?;
    let general = limits(&reader.config, None)?;
    let stated = match general.memory {
        Some(_) => None,
        None => defaults::stated_memory(reader)?,
    };
    problem.limits.time = defaults::TIME;
    problem.limits.memory = stated.unwrap_or(defaults::MEMORY);
    problem.limits = problem.limits.with(&general);
    let mut groups = Vec::new();
    let (mut lacks_time, mut lacks_memory) = (false, false);
    for (key, input) in inputs {
        let name = format!("{}{}", reader.id, key.1);
        let answer =
            (answers.remove(&key)).map_or(Answer::Generated { digest: None }, Answer::File);
        let mut rules = case_rules(reader, &key)?;
        lacks_time |= rules.limits.time.is_none();
        lacks_memory |= rules.limits.memory.or(stated).is_none();
        rules.validator_args = vec![(None, vec![format!("{name}.in")])];
        groups.push(key.0);
        let case = Case::new(name, input, answer, Arc::new(rules));
        let is_sample = key.0 == 0;
        problem.cases.push(Case { is_sample, ..case });
    }
    parts::settle_answers(problem, &|_, name| {
        reader.package.root.join(format!("out/{name}.out"))
    });
    for path in answers.values() {
        let fault = Fault::at(path, "this expected output has no input");
        faults.push(fault.help("add the input to in/, or remove it"));
    }
    let usual = [
        (lacks_time, "time", show_time(problem.limits.time)),
        (lacks_memory, "memory", show_size(problem.limits.memory)),
    ];
    for (_, kind, limit) in usual.iter().filter(|(lacks, ..)| *lacks) {
        let warning = format!(
            "the package gives some tests no {kind} limit, so it is SIO2's default, {limit}"
        );
        problem.warnings.push(warning);
    }
    Ok(groups)
}

/// What `ingen` writes. It runs even beside shipped tests, which may be only a few.
fn generated_inputs(
    reader: &SinolReader,
    folder: Option<&Path>,
    faults: &mut Vec<Fault>,
) -> Result<BTreeMap<TestId, Input>, Fault> {
    let mut inputs = BTreeMap::new();
    let (Some(generator), Some(folder)) = (programs::ingen(reader)?, folder) else {
        return Ok(inputs);
    };
    for entry in Folder::open(folder)?.entries {
        let name = entry.name();
        if !name.ends_with(".in") {
            continue;
        }
        let mut recipe = Recipe::new(generator.clone(), Vec::new());
        recipe.files.push(name.to_string());
        match test_id(reader, &name, &reader.package.root.join("in").join(&*name)) {
            Ok(key) => inputs.extend([(key, Input::generated(recipe))]),
            Err(fault) => faults.push(fault),
        }
    }
    Ok(inputs)
}

/// The files in the folder `kind` whose extension is `kind` too.
fn shipped_files(
    reader: &SinolReader,
    kind: &str,
    faults: &mut Vec<Fault>,
) -> Result<BTreeMap<TestId, PathBuf>, Fault> {
    let mut files = BTreeMap::new();
    let Some(folder) = reader.package.folder(kind)? else {
        return Ok(files);
    };
    let extension = format!(".{kind}");
    let entries = folder.entries.iter();
    for entry in entries.filter(|entry| entry.name().to_ascii_lowercase().ends_with(&extension)) {
        let key = (reader.package.check(&folder, entry))
            .and_then(|()| test_id(reader, &entry.name(), &folder.path_of(entry)));
        match key {
            Ok(key) => files.extend([(key, folder.real_path_of(entry))]),
            Err(fault) => faults.push(fault),
        }
    }
    Ok(files)
}

fn test_id(reader: &SinolReader, file_name: &str, path: &Path) -> Result<TestId, Fault> {
    let parse = || {
        let test = file_name.rsplit_once('.')?.0.strip_prefix(&reader.id)?;
        let suffix = test.trim_start_matches(|c: char| c.is_ascii_digit());
        let group = test[..test.len() - suffix.len()].parse().ok()?;
        let group = if suffix.ends_with("ocen") { 0 } else { group };
        Some((group, test.to_owned()))
    };
    parse().ok_or_else(|| {
        let id = &reader.id;
        let cause = format!("a test's name must be `{id}` and its group, like `{id}1a`");
        Fault::at(path, cause).help("rename it, or set `sinol_task_id` in config.yml")
    })
}

fn case_rules(reader: &SinolReader, key: &TestId) -> Result<CaseRules, Fault> {
    let mut rules = CaseRules {
        limits: limits(&reader.config, Some(key))?,
        worth: Some(100.0),
        ..CaseRules::default()
    };
    for section in reader.config.section("override_limits")?.entries()? {
        let limits = limits(&section, Some(key))?;
        for name in reader.language_names(section.key()) {
            rules.language_limits.push((name, limits));
        }
    }
    Ok(rules)
}

/// The limits that `section` sets for a test, its group, or else for all.
fn limits(section: &Yaml, test: Option<&TestId>) -> Result<LimitOverrides, Fault> {
    let value = |name: &str| {
        let specific = section.section(&format!("{name}s"))?;
        let own =
            test.and_then(|(group, id)| specific.get(id).or(specific.get(&group.to_string())));
        Ok::<_, Fault>(own.or(section.get(name)))
    };
    Ok(LimitOverrides {
        time: value("time_limit")?
            .map(|it| it.milliseconds())
            .transpose()?,
        memory: value("memory_limit")?
            .map(|it| it.size_in(KIB))
            .transpose()?,
        output: None,
    })
}
