//! The tests of a TPS task: those in `tests/`, and those that `gen/data` says how to make.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::iter::repeat;
use std::path::Path;

use super::programs;
use crate::files::config;
use crate::formats::package::Package;
use crate::formats::parts::subtasks::{self, TestSet};
use crate::formats::parts::{self, jury};
use crate::problem::{Answer, Case, CaseSet, Fault, Input, Problem, Recipe, TaskType};

const DATA: &str = "gen/data";
const MAPPING: &str = "tests/mapping";

/// What `gen/data` declares.
#[derive(Default)]
struct Declared {
    /// Each with its name. The fault counts only if its file is not there already.
    tests: Vec<(String, Result<Input, Fault>)>,
    /// The names of the tests in each subtask.
    subtasks: BTreeMap<String, Vec<String>>,
}

/// Adds the cases, and returns those of each subtask.
pub(super) fn add_cases(
    package: &Package,
    is_output_only: bool,
    problem: &mut Problem,
) -> Result<BTreeMap<String, CaseSet>, Fault> {
    let mut declared = match package.find(DATA)? {
        Some(path) => read_data(package, &path, is_output_only)?,
        None => Declared::default(),
    };
    if let Some(path) = package.find(MAPPING)? {
        declared = with_mapping(package, &path, declared)?;
        problem.set_apart.push(path);
    }
    let (rules, mut index_of) = (parts::rules_worth(1.0), HashMap::new());
    for (name, made) in declared.tests {
        let shipped = package.find(format!("tests/{name}.in"))?;
        let answer = package.find(format!("tests/{name}.out"))?;
        let input = parts::shipped_or_made(shipped, made, problem)?;
        if index_of.insert(name.clone(), problem.cases.len()).is_some() {
            let fault = Fault::at(
                &package.root.join(DATA),
                format!("two tests are named `{name}`"),
            );
            return Err(fault.help("rename one of the test sets"));
        }
        let answer = answer.map_or(Answer::Generated { digest: None }, Answer::File);
        problem
            .cases
            .push(Case::new(name, input, answer, rules.clone()));
    }
    if let TaskType::OutputOnly(task) = &mut problem.task {
        task.file_names = problem
            .cases
            .iter()
            .map(|it| vec![format!("output_{}.txt", it.name)])
            .collect();
    }
    let cases = |names: Vec<String>| names.iter().map(|name| index_of[name]).collect();
    Ok(declared
        .subtasks
        .into_iter()
        .map(|(name, tests)| (name, cases(tests)))
        .collect())
}

/// What is `declared`, if the mapping at `path` agrees with it; or what the mapping lists, if no
/// test is declared.
fn with_mapping(package: &Package, path: &Path, declared: Declared) -> Result<Declared, Fault> {
    let (tests, subtasks) = read_mapping(path)?;
    if declared.tests.is_empty() {
        let missing = |name: String| {
            let input = package.root.join(format!("tests/{name}.in"));
            let fault = Fault::at(&input, "this input is missing");
            (
                name,
                Err(fault.help("restore it, or the gen/data that makes it")),
            )
        };
        let tests = tests.into_iter().map(missing).collect();
        return Ok(Declared { tests, subtasks });
    }
    if memberships(&subtasks) != memberships(&declared.subtasks) {
        let fault = Fault::at(path, "it does not list the tests that gen/data does");
        return Err(fault.help("remove tests/, so that they are generated; or run `tps gen` again"));
    }
    Ok(declared)
}

/// Each subtask's name with that of each of its tests.
fn memberships(subtasks: &BTreeMap<String, Vec<String>>) -> BTreeSet<(&String, &String)> {
    let all = subtasks.iter();
    all.flat_map(|(subtask, tests)| repeat(subtask).zip(tests))
        .collect()
}

/// Once it is known whether there is a model solution to make the answers.
pub(super) fn settle_answers(package: &Package, problem: &mut Problem) {
    parts::settle_answers(problem, &|_, name| {
        package.root.join(format!("tests/{name}.out"))
    });
}

/// The names of all tests in their order, and those of each subtask.
type Mapping = (Vec<String>, BTreeMap<String, Vec<String>>);

fn read_mapping(path: &Path) -> Result<Mapping, Fault> {
    let (text, (mut tests, mut subtasks)) = (config::read_text(path)?, Mapping::default());
    let mut seen = HashSet::new();
    for (number, line) in (1..).zip(text.lines()) {
        match Vec::from_iter(line.split_whitespace())[..] {
            [] => {}
            [subtask, test] => {
                tests.extend(seen.insert(test).then(|| test.to_owned()));
                subtasks
                    .entry(subtask.to_owned())
                    .or_default()
                    .push(test.to_owned());
            }
            _ => {
                return Err(
                    Fault::at(path, "a line must be a subtask and a test").at_line(&text, number)
                );
            }
        }
    }
    Ok((tests, subtasks))
}

fn read_data(package: &Package, path: &Path, is_output_only: bool) -> Result<Declared, Fault> {
    let (text, mut declared) = (config::read_text(path)?, Declared::default());
    let [header, footer] = ["gen/input.header", "gen/input.footer"].map(|it| package.find(it));
    let (header, footer) = (header?.map(Input::File), footer?.map(Input::File));
    let framed = |input: Input| match (&header, &footer) {
        (None, None) => input,
        _ => {
            let parts = [header.clone(), Some(input), footer.clone()];
            Input::Joined(parts.into_iter().flatten().collect())
        }
    };
    let (mut sets, mut prefix) = (Vec::<TestSet>::new(), String::new());
    for (number, line) in (1..).zip(text.lines()) {
        let fault = |cause: String| Fault::at(path, cause).at_line(&text, number);
        let is_known = |name: &&str| sets.iter().any(|set| set.name == *name);
        match Vec::from_iter(line.split_whitespace())[..] {
            [] => {}
            [first, ..] if first.starts_with('#') => {}
            [kind @ ("@subtask" | "@testset"), name, ..] => {
                let is_subtask = kind == "@subtask";
                let position = sets.iter().filter(|it| it.points.is_some()).count();
                prefix = if is_subtask {
                    position.to_string()
                } else {
                    name.to_owned()
                };
                let (name, points) = (name.to_owned(), is_subtask.then_some(0.0));
                sets.push(TestSet {
                    name,
                    points,
                    ..TestSet::default()
                });
            }
            _ if sets.is_empty() => {
                return Err(fault(
                    "no @subtask or @testset comes before this line".to_owned(),
                ));
            }
            ["@include", ref names @ ..] => {
                if let Some(name) = names.iter().find(|it| !is_known(it)) {
                    return Err(fault(format!(
                        "no test set `{name}` comes before this line"
                    )));
                }
                let set = sets.len() - 1;
                sets[set]
                    .includes
                    .extend(names.iter().map(|&it| it.to_owned()));
            }
            [first, ..] if first.starts_with('@') => {
                return Err(fault(format!("`{first}` is not understood"))
                    .help("write @subtask NAME, @testset NAME or @include NAME"));
            }
            _ => {
                let set = sets.len() - 1;
                sets[set].tests.push(declared.tests.len());
                let name = match is_output_only {
                    true => format!("{:02}", declared.tests.len() + 1),
                    false => format!("{prefix}-{:02}", sets[set].tests.len()),
                };
                let words =
                    shlex::split(line).ok_or_else(|| fault("a quote is not closed".to_owned()));
                let input = words.and_then(|it| input(package, &it)).map(framed);
                declared.tests.push((name, input));
            }
        }
    }
    declared.subtasks = tests_of_subtasks(&sets, &declared);
    Ok(declared)
}

/// The names of the tests in each of `sets` that is a subtask, with those that it includes.
fn tests_of_subtasks(sets: &[TestSet], declared: &Declared) -> BTreeMap<String, Vec<String>> {
    let mut all = BTreeMap::<_, Vec<_>>::new();
    let numbered = sets.iter().enumerate();
    for (index, set) in numbered.filter(|(_, it)| it.points.is_some()) {
        let tests = subtasks::all_tests(sets, index).unwrap_or_default();
        let names = tests.iter().map(|test| declared.tests[test].0.clone());
        all.entry(set.name.clone()).or_default().extend(names);
    }
    all
}

fn input(package: &Package, words: &[String]) -> Result<Input, Fault> {
    let file = |path: String| {
        package
            .require(parts::without_dots(path.as_ref()), "this input")
            .map(Input::File)
    };
    match words {
        [command, name] if command == "manual" => file(format!("gen/manual/{name}")),
        [command, path] if command == "copy" => file(format!("gen/{path}")),
        _ => {
            let (name, args) = (
                words.first().map_or("", String::as_str),
                words.get(1..).unwrap_or_default(),
            );
            let mut generator = programs::required(package, &format!("gen/{name}"), "generator")?;
            jury::add_named_files(package, &mut generator, "gen", args);
            Ok(Input::generated(Recipe::new(
                generator.into(),
                args.to_vec(),
            )))
        }
    }
}
