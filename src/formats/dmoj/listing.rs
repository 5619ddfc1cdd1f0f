//! The cases and batches that `init.yml` lists, or that patterns find in its archive.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::reader::{self, DmojReader};
use crate::formats::regex::NamePattern;
use crate::formats::yaml::Yaml;
use crate::problem::{Fault, Problem};

/// What follows `in` or `out` in the patterns that DMOJ uses unless others are given.
const NUMBERS: &str = r".*?(?:(?:^|\W)(?P<batch>\d+)[^\d\s]+)?(?P<case>\d+)[^\d\s]*$";

/// A batch, or a case that is in none.
pub(super) struct Entry {
    pub is_batch: bool,
    pub points: f64,
    /// The `dependencies` of a batch.
    pub dependencies: Vec<Yaml>,
    pub cases: Vec<ListedCase>,
}

pub(super) struct ListedCase {
    /// The maps that its keys are taken from, its own first.
    levels: Vec<Yaml>,
    pub input: Option<PathBuf>,
    pub answer: Option<PathBuf>,
}

impl ListedCase {
    pub fn get(&self, key: &str) -> Option<Yaml> {
        inherited(&self.levels, key)
    }
}

fn inherited(levels: &[Yaml], key: &str) -> Option<Yaml> {
    levels
        .iter()
        .find_map(|level| level.get_or_null(key))
        .filter(|it| !it.is_blank())
}

fn points(levels: &[Yaml]) -> Result<f64, Fault> {
    inherited(levels, "points").map_or(Ok(1.0), |it| it.points())
}

/// Pretests come first, and are worth nothing.
pub(super) fn entries(reader: &DmojReader, problem: &mut Problem) -> Result<Vec<Entry>, Fault> {
    let mut entries = listed(
        reader,
        &reader.config.get("pretest_test_cases").unwrap_or_default(),
        problem,
    )?;
    entries.iter_mut().for_each(|it| it.points = 0.0);
    entries.extend(match reader.config.get("test_cases").unwrap_or_default() {
        list if list.is_list() => listed(reader, &list, problem)?,
        patterns => matched(reader, &patterns)?,
    });
    Ok(entries)
}

fn listed(reader: &DmojReader, list: &Yaml, problem: &mut Problem) -> Result<Vec<Entry>, Fault> {
    let mut entries = Vec::new();
    for item in list.items() {
        let (batch, outer) = (
            item.get_or_null("batched"),
            [item.clone(), reader.config.clone()],
        );
        reader::check_keys(&item, problem)?;
        let mut entry = Entry {
            is_batch: batch.is_some(),
            points: points(&outer)?,
            dependencies: item
                .get("dependencies")
                .filter(|_| batch.is_some())
                .unwrap_or_default()
                .items(),
            cases: Vec::new(),
        };
        for own in batch.as_ref().map_or(vec![Yaml::default()], Yaml::items) {
            reader::check_keys(&own, problem)?;
            let levels = [std::slice::from_ref(&own), &outer].concat();
            if let Some(inner) = own.get("batched") {
                return Err(inner.fault("a batch cannot lie in another"));
            }
            // The site scores a batch by its least points out of its most.
            match own.read_key("points", Yaml::points)? {
                Some(points) if entry.cases.is_empty() => entry.points = points,
                _ if points(&levels)? != entry.points => {
                    let cause = "the cases of this batch differ in their points, so no solution could earn them all";
                    return Err(own
                        .fault(cause)
                        .help("give the points once, beside `batched`"));
                }
                _ => {}
            }
            let [input, answer] = ["in", "out"].map(|key| {
                inherited(&levels, key)
                    .map(|it| reader.file(&it))
                    .transpose()
            });
            entry.cases.push(ListedCase {
                levels,
                input: input?,
                answer: answer?,
            });
        }
        if entry.cases.is_empty() {
            return Err(item.fault("this batch has no cases"));
        }
        entries.push(entry);
    }
    Ok(entries)
}

/// Words come before numbers.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Position {
    Word(String),
    Number(u64),
}

impl From<String> for Position {
    fn from(text: String) -> Self {
        text.parse().map_or(Self::Word(text), Self::Number)
    }
}

/// By the position of a case, its input and its answer.
type Found = BTreeMap<Position, [Option<PathBuf>; 2]>;

fn matched(reader: &DmojReader, settings: &Yaml) -> Result<Vec<Entry>, Fault> {
    let Some((archive, files)) = &reader.archive else {
        let fault = reader
            .config
            .fault("it has neither a list of `test_cases` nor an `archive`");
        return Err(fault.help("list the cases, as in `test_cases: [{in: 1.in, out: 1.out}]`"));
    };
    let found = by_position(reader, settings, files)?;
    let (levels, given) = (vec![reader.config.clone()], settings.get("case_points"));
    let (mut entries, needs_answer) = (Vec::new(), !is_judged_by_program(&reader.config));
    for (index, (is_batch, cases)) in found.into_values().enumerate() {
        let points = match &given {
            Some(list) => list
                .items()
                .get(index)
                .ok_or_else(|| list.must_be("a number for each case or batch"))?
                .points()?,
            None => points(&levels)?,
        };
        let mut entry = Entry {
            is_batch,
            points,
            dependencies: Vec::new(),
            cases: Vec::new(),
        };
        for files in cases.into_values() {
            if let [None, Some(file)] | [Some(file), None] = &files
                && (files[0].is_none() || needs_answer)
            {
                let cause = format!(
                    "`{}` has no partner in it",
                    file.file_name().unwrap_or_default().display()
                );
                return Err(Fault::at(archive, cause).help("add the input or the expected output"));
            }
            let [input, answer] = files;
            entry.cases.push(ListedCase {
                levels: levels.clone(),
                input,
                answer,
            });
        }
        entries.push(entry);
    }
    Ok(entries)
}

/// An interactor or a checker of the package's own judges, and may do without an answer.
fn is_judged_by_program(config: &Yaml) -> bool {
    let checker = config.get("checker").unwrap_or_default();
    let name = checker.get("name").unwrap_or(checker).text();
    config.get("interactive").is_some() || name.is_ok_and(|it| it == "bridged" || it.contains('.'))
}

/// The `files` of the archive that fit the patterns in `settings`: by the position of each batch or
/// single case, whether it is a batch, and its cases.
fn by_position(
    reader: &DmojReader,
    settings: &Yaml,
    files: &BTreeMap<String, PathBuf>,
) -> Result<BTreeMap<Position, (bool, Found)>, Fault> {
    settings.entries()?;
    let mut found: BTreeMap<Position, (bool, Found)> = BTreeMap::new();
    for (side, (key, word)) in [("input_format", "in"), ("output_format", "out")]
        .into_iter()
        .enumerate()
    {
        let pattern = settings
            .read_key(key, Yaml::text)?
            .unwrap_or(format!(r"^(?=.*?\.{word}|{word}){NUMBERS}"));
        let fault = |cause: &str| {
            settings
                .get(key)
                .unwrap_or(reader.config.clone())
                .fault(cause)
        };
        let pattern = NamePattern::new(&pattern, true).map_err(|cause| fault(&cause))?;
        for (name, path) in files {
            let Some([batch, case]) = pattern.groups(name, ["batch", "case"]) else {
                continue;
            };
            let case = Position::from(
                case.ok_or_else(|| fault("this pattern has no group named `case`"))?,
            );
            let (is_batch, cases) = found
                .entry(batch.clone().map_or(case.clone(), Into::into))
                .or_default();
            *is_batch |= batch.is_some();
            // A file beside init.yml comes before one of its name in the archive.
            cases.entry(case).or_default()[side] =
                Some(reader.package.find(name)?.unwrap_or(path.clone()));
        }
    }
    Ok(found)
}
