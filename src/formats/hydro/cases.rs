//! The subtasks of a Hydro problem, with their cases, limits and scores.

use std::path::PathBuf;
use std::sync::Arc;

use super::file_names;
use super::reader::{self, HydroReader};
use crate::formats::package::unsupported;
use crate::formats::parts::{self, subtasks};
use crate::formats::yaml::Yaml;
use crate::problem::units::{MAX_SIZE, MAX_TIME};
use crate::problem::{
    Answer, Case, CaseRules, Fault, Group, Input, LimitOverrides, Limits, Problem, Rule, order,
};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Min,
    Max,
    Sum,
}

struct Subtask {
    id: usize,
    kind: Kind,
    /// Empty if only the names of files tell of it.
    settings: Yaml,
    cases: Vec<ListedCase>,
}

struct ListedCase {
    number: usize,
    settings: Yaml,
    input: Option<PathBuf>,
    answer: Option<PathBuf>,
}

/// Adds the cases and their scheme, and returns the number that each has within its subtask.
pub(super) fn add_cases(reader: &HydroReader, problem: &mut Problem) -> Result<Vec<usize>, Fault> {
    let mut all = listed(reader, problem)?;
    if all.iter().all(|it| it.cases.is_empty()) {
        add_named(reader, &mut all, !problem.task.is_interactive())?;
    }
    order::sort_by_key(&mut all, |it| it.id);
    let (mut groups, mut numbers) = (Vec::new(), Vec::new());
    let scores = shares(100.0, all.iter().map(|it| &it.settings))?;
    for (subtask, score) in all.iter().zip(scores) {
        let first = problem.cases.len();
        let worths = worths(subtask, score)?;
        for (listed, &worth) in subtask.cases.iter().zip(&worths) {
            let case = case(
                reader,
                [&subtask.settings, &listed.settings],
                listed,
                worth,
                problem,
            )?;
            problem.cases.push(case);
            numbers.push(listed.number);
        }
        let (name, cases) = (
            subtask.id.to_string(),
            (first..problem.cases.len()).collect(),
        );
        let mut group = match subtask.kind {
            Kind::Sum => Group {
                name,
                hidden: all.len() == 1,
                ..subtasks::single_cases(first, worths)
            },
            Kind::Min => subtasks::group(name, worths[0].min(score), Rule::Min, &cases),
            Kind::Max => subtasks::group(name, worths[0], Rule::Max, &cases),
        };
        for id in subtask.settings.list("if") {
            let index = all
                .iter()
                .position(|it| id.count().is_ok_and(|id| id == it.id));
            group
                .requires
                .push(index.ok_or_else(|| id.must_be("the ids of other subtasks"))?);
        }
        groups.push(Group {
            rounds_down: true,
            ..group
        });
    }
    parts::make_names_unique(&mut problem.cases);
    problem.scheme = subtasks::sum_of(groups);
    let cycle = |index: usize| {
        all[index]
            .settings
            .fault("through `if`, this subtask depends on itself")
    };
    problem.scheme.order().map_err(cycle)?;
    Ok(numbers)
}

fn listed(reader: &HydroReader, problem: &mut Problem) -> Result<Vec<Subtask>, Fault> {
    let (top, mut all) = (listed_cases(reader, &reader.config, problem)?, Vec::new());
    if !top.is_empty() {
        return Ok(vec![Subtask {
            id: 1,
            kind: Kind::Sum,
            settings: Yaml::default(),
            cases: top,
        }]);
    }
    for (index, settings) in reader.config.list("subtasks").into_iter().enumerate() {
        let kinds = [("min", Kind::Min), ("max", Kind::Max), ("sum", Kind::Sum)];
        all.push(Subtask {
            id: settings.read_key("id", Yaml::count)?.unwrap_or(index + 1),
            kind: settings
                .read_key("type", |it| it.one_of(&kinds))?
                .unwrap_or(Kind::Min),
            cases: listed_cases(reader, &settings, problem)?,
            settings,
        });
    }
    for subtask in &all {
        let keys = ["id", "type", "score", "if", "cases", "time", "memory"];
        subtask
            .settings
            .check_keys(&keys, &[], &mut problem.warnings)?;
    }
    Ok(all)
}

/// The `cases` of `holder`, which is the file or a subtask.
fn listed_cases(
    reader: &HydroReader,
    holder: &Yaml,
    problem: &mut Problem,
) -> Result<Vec<ListedCase>, Fault> {
    let mut all = Vec::new();
    for (index, settings) in holder.list("cases").into_iter().enumerate() {
        settings.check_keys(
            &["input", "output", "score", "time", "memory", "id"],
            &[],
            &mut problem.warnings,
        )?;
        let file = |key| match settings.get(key) {
            Some(name) if !matches!(&*name.text()?, "" | "/dev/null") => {
                reader.file(&name).map(Some)
            }
            _ => Ok(None),
        };
        let [input, answer] = ["input", "output"].map(file);
        let number = settings.read_key("id", Yaml::count)?.unwrap_or(index + 1);
        all.push(ListedCase {
            number,
            settings,
            input: input?,
            answer: answer?,
        });
    }
    Ok(all)
}

fn add_named(
    reader: &HydroReader,
    all: &mut Vec<Subtask>,
    needs_answer: bool,
) -> Result<(), Fault> {
    for found in file_names::find(reader, needs_answer)? {
        let id = found.subtask.unwrap_or(1);
        let index = all.iter().position(|it| it.id == id).unwrap_or_else(|| {
            let kind = if found.subtask.is_some() {
                Kind::Min
            } else {
                Kind::Sum
            };
            all.push(Subtask {
                id,
                kind,
                settings: Yaml::default(),
                cases: Vec::new(),
            });
            all.len() - 1
        });
        let (number, input, answer) = (found.number, Some(found.input), found.answer);
        all[index].cases.push(ListedCase {
            number,
            settings: Yaml::default(),
            input,
            answer,
        });
    }
    Ok(())
}

/// The `score` of each map. Those with none, or with 0, share what is left of `total` in whole
/// numbers, and the last of them get one more.
fn shares<'y>(total: f64, maps: impl Iterator<Item = &'y Yaml>) -> Result<Vec<f64>, Fault> {
    let given = maps.map(|map| Ok(map.read_key("score", Yaml::points)?.unwrap_or(0.0)));
    let mut scores = given.collect::<Result<Vec<f64>, Fault>>()?;
    let left = (total - scores.iter().sum::<f64>()).max(0.0);
    let count = scores.iter().filter(|&&it| it == 0.0).count() as f64;
    for (index, score) in scores.iter_mut().filter(|it| **it == 0.0).enumerate() {
        *score = (left / count).floor() + f64::from(index as f64 >= count - left % count);
    }
    Ok(scores)
}

/// What each case of `subtask` can earn.
fn worths(subtask: &Subtask, score: f64) -> Result<Vec<f64>, Fault> {
    let maps = subtask.cases.iter().map(|it| &it.settings);
    let worths = match subtask.kind {
        Kind::Sum => shares(score, maps)?,
        _ => shares(0.0, maps)?
            .into_iter()
            .map(|own| if own > 0.0 { own } else { score })
            .collect(),
    };
    match worths.first() {
        None => Err(subtask
            .settings
            .fault(format!("subtask {} has no cases", subtask.id))),
        Some(first) if subtask.kind != Kind::Sum && worths.iter().any(|it| it != first) => {
            Err(unsupported(
                &subtask.settings,
                "a min or max subtask whose cases differ in their scores",
            ))
        }
        Some(_) => Ok(worths),
    }
}

/// `levels` may set limits, the later over the earlier.
fn case(
    reader: &HydroReader,
    levels: [&Yaml; 2],
    listed: &ListedCase,
    worth: f64,
    problem: &Problem,
) -> Result<Case, Fault> {
    let [outer, own] = [reader::limits(levels[0])?, reader::limits(levels[1])?];
    let limits = LimitOverrides {
        time: own.time.or(outer.time),
        memory: own.memory.or(outer.memory),
        output: None,
    };
    let language_limits = by_language(reader, problem.limits.with(&limits))?;
    let rules = CaseRules {
        limits,
        language_limits,
        worth: Some(worth),
        ..CaseRules::default()
    };
    let name = parts::case_name(listed.input.as_deref(), problem.cases.len());
    let input = listed
        .input
        .clone()
        .map_or(Input::Text(String::new()), Input::File);
    let answer = match &listed.answer {
        Some(path) => Answer::File(path.clone()),
        None if problem.task.comparer().is_some() => Answer::Text(String::new()),
        None => Answer::Unused,
    };
    Ok(Case::new(name, input, answer, Arc::new(rules)))
}

/// The limits of the languages that have a factor on `usual`.
fn by_language(
    reader: &HydroReader,
    usual: Limits,
) -> Result<Vec<(String, LimitOverrides)>, Fault> {
    let mut all = Vec::new();
    for (key, is_time) in [("time_limit_rate", true), ("memory_limit_rate", false)] {
        for entry in reader.config.section(key)?.entries()? {
            let rate = Some(entry.number()?).filter(|it| (0.01..=1000.0).contains(it));
            let rate = rate.ok_or_else(|| entry.must_be("a factor from 0.01 to 1000"))?;
            let limits = LimitOverrides {
                time: is_time.then(|| usual.time.mul_f64(rate).min(MAX_TIME)),
                memory: (!is_time).then(|| ((usual.memory as f64 * rate) as u64).min(MAX_SIZE)),
                output: None,
            };
            all.extend(
                reader
                    .language_names(entry.key())?
                    .into_iter()
                    .map(|name| (name, limits)),
            );
        }
    }
    Ok(all)
}
