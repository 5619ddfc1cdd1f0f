//! task-maker's `gen/gen.toml`, which goes with a `task.toml`.

use std::path::Path;

use super::plan::TestPlan;
use super::reader::{self, CmsReader, VALIDATED_FILE};
use crate::formats::parts::subtasks::TestSet;
use crate::formats::yaml::Yaml;
use crate::problem::{Fault, Source};

/// The most tests that `repeat` may lead to.
const MOST_TESTS: usize = 100_000;

pub(super) fn read(reader: &CmsReader, path: &Path) -> Result<TestPlan, Fault> {
    let (top, mut plan) = (Yaml::read_by_extension(path)?, TestPlan::default());
    add_samples(reader, &top.require("samples")?, &mut plan)?;
    // A test may name one more set that it belongs to.
    let mut memberships = Vec::new();
    let subtasks = top.require("subtask")?.entries()?;
    let groups = top
        .section("group")?
        .entries()?
        .into_iter()
        .map(|it| Ok((it, None)));
    let scored = subtasks
        .iter()
        .map(|it| Ok::<_, Fault>((it.clone(), Some(it.require("score")?.points()?))));
    for table in groups.chain(scored) {
        let (table, points) = table?;
        plan.sets.push(TestSet {
            name: table.key().to_owned(),
            points,
            tests: Vec::new(),
            includes: table.read_key("include", Yaml::texts)?.unwrap_or_default(),
        });
        for path in table.read_key("copy", Yaml::texts)?.unwrap_or_default() {
            plan.add_test(reader.copy(&path));
        }
        for test in table.list("testcases") {
            let levels = [&test, &table, &top];
            let generator = program(reader, &levels, "generator");
            let args = if test.is_map() {
                test.require("args")?
            } else {
                test.clone()
            };
            let repeat = levels[..2].iter().find_map(|it| it.get("repeat"));
            for _ in 0..repeat.as_ref().map_or(Ok(1), Yaml::count)? {
                let number = plan.tests.len();
                if number >= MOST_TESTS {
                    return Err(test.fault(format!("there are over {MOST_TESTS} tests")));
                }
                memberships.extend(
                    test.read_key("group_name", Yaml::text)?
                        .map(|name| (name, number)),
                );
                let args = filled_in(&args, &levels[1..], &[("#", &number.to_string())])?;
                plan.add_test(reader::generated(&generator, args));
            }
        }
    }
    merge_sets(&mut plan, memberships);
    for (index, table) in subtasks.iter().enumerate() {
        let (levels, name) = ([table, &top], table.key());
        let args = match levels.iter().find_map(|it| it.get("validator_args")) {
            Some(args) => filled_in(
                &args,
                &levels,
                &[("FILENAME#", VALIDATED_FILE), ("SUBTASK_NAME#", name)],
            )?,
            None => vec![VALIDATED_FILE.to_owned(), name.to_owned()],
        };
        let source = program(reader, &levels, "validator");
        plan.validators
            .push(reader::validator(&source, args, (index, Some(name))));
    }
    plan.checked(path)
}

fn add_samples(reader: &CmsReader, samples: &Yaml, plan: &mut TestPlan) -> Result<(), Fault> {
    let name = samples.text_or("group_name", "samples")?;
    plan.sets.push(TestSet {
        name,
        ..TestSet::default()
    });
    let usual = format!("statement/{}.input$#.txt", reader.task_name()?);
    let pattern = samples.read_key("pattern", Yaml::text)?.unwrap_or(usual);
    let count = if samples.is_map() {
        samples.require("num")?
    } else {
        samples.clone()
    };
    for index in 0..count.count()?.min(MOST_TESTS) {
        plan.add_test(reader.copy(&pattern.replace("$#", &index.to_string())));
    }
    Ok(())
}

/// Makes one set of those that have one name, where the last is the subtask if any is.
fn merge_sets(plan: &mut TestPlan, memberships: Vec<(String, usize)>) {
    let named = memberships.into_iter().map(|(name, test)| TestSet {
        name,
        tests: vec![test],
        ..TestSet::default()
    });
    let mut merged: Vec<TestSet> = Vec::new();
    for mut set in named.chain(std::mem::take(&mut plan.sets)) {
        if let Some(index) = merged.iter().position(|it| it.name == set.name) {
            let earlier = merged.remove(index);
            set.tests.extend(earlier.tests);
            set.includes.extend(earlier.includes);
        }
        merged.push(set);
    }
    plan.sets = merged;
}

/// The program in `gen/` that the first of `levels` to have the key `role` names.
fn program(reader: &CmsReader, levels: &[&Yaml], role: &str) -> Result<Source, Fault> {
    let name = levels
        .iter()
        .find_map(|it| it.get(role))
        .map_or(Ok(role.to_owned()), |it| it.text())?;
    let missing = || {
        Fault::at(
            &reader.package.root.join("gen"),
            format!("there is no {role} `{name}` here"),
        )
    };
    reader
        .program(&[&format!("gen/{name}")], role)?
        .ok_or_else(missing)
}

/// The words of `args`, where `$NAME` is one of `special` or a key of one of `levels`.
fn filled_in(
    args: &Yaml,
    levels: &[&Yaml],
    special: &[(&str, &str)],
) -> Result<Vec<String>, Fault> {
    let fill_in = |word: String| {
        let Some(name) = word.strip_prefix('$') else {
            return Ok(word);
        };
        match (
            special.iter().find(|it| it.0 == name),
            levels.iter().find_map(|it| it.get(name)),
        ) {
            (Some((_, value)), _) => Ok((*value).to_owned()),
            (None, Some(value)) => value.text(),
            (None, None) => Err(args.fault(format!("nothing defines `{word}`"))),
        }
    };
    args.words()?.into_iter().map(fill_in).collect()
}
