//! The tests of a Polygon package, as files or as calls of its generators.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::programs;
use super::reader::PolygonReader;
use super::xml::Element;
use crate::formats::package::Package;
use crate::problem::{Answer, Case, Fault, Input, Problem, Recipe};

/// The most tests that a bare `test-count` may declare.
const MAX_TESTS: f64 = 1e6;

/// What `problem.xml` says of a case.
#[derive(Clone, Copy)]
pub(super) struct Test<'a> {
    pub group: Option<&'a str>,
    pub points: Option<f64>,
}

/// A path with one `%d` or `%02d` in it.
struct Pattern<'a> {
    before: &'a str,
    width: usize,
    after: &'a str,
}

impl<'a> Pattern<'a> {
    fn read(element: Element<'a>) -> Result<Self, Fault> {
        let parse = || {
            let (before, rest) = element.text().split_once('%')?;
            let (width, after) = rest.split_once('d')?;
            let width = format!("0{width}").parse().ok()?;
            (width < 20).then_some(Self {
                before,
                width,
                after,
            })
        };
        parse().ok_or_else(|| element.fault("the pattern must hold a number, like `tests/%02d`"))
    }

    fn number(&self, index: usize) -> String {
        format!("{index:0width$}", width = self.width)
    }

    fn path(&self, index: usize) -> String {
        format!("{}{}{}", self.before, self.number(index), self.after).replace('\\', "/")
    }
}

/// The folder that is named for a testset's inputs, if it is not the package's own or `tests`.
pub(super) fn folder(package: &Package, testset: Element) -> Option<PathBuf> {
    let first = Pattern::read(testset.first("input-path-pattern")?)
        .ok()?
        .path(1);
    let (folder, _) = first
        .rsplit_once('/')
        .filter(|(folder, _)| *folder != "tests")?;
    package.find(folder).ok()?
}

/// Adds the cases, with no rules yet, and returns an item for each.
pub(super) fn add_tests<'a>(
    reader: &PolygonReader<'a>,
    problem: &mut Problem,
    faults: &mut Vec<Fault>,
) -> Result<Vec<Test<'a>>, Fault> {
    let (package, testset) = (reader.package, reader.testset);
    let inputs = Pattern::read(testset.child("input-path-pattern")?)?;
    let answers = testset.first("answer-path-pattern").map(Pattern::read);
    let answers = answers.transpose()?;
    let elements = testset.all("tests/test");
    let count = count(testset, elements.len())?;
    let mut uses = HashMap::new();
    for command in elements.iter().filter_map(|test| test.get("cmd")) {
        *uses.entry(command).or_insert(0) += 1;
    }
    let rules = Arc::default();
    let mut tests = Vec::new();
    for index in 1..=count {
        let element = elements.get(index - 1).copied();
        let case = || {
            let generated = element.filter(|test| test.get("cmd").is_some());
            let input = match (package.find(inputs.path(index))?, generated) {
                (Some(path), _) => Input::File(path),
                (None, Some(test)) => recipe(reader, test, index, &uses)?,
                (None, None) => Input::File(package.require(inputs.path(index), "this test")?),
            };
            let answer = answers.as_ref().map(|it| package.find(it.path(index)));
            let answer = answer.transpose()?.flatten();
            let answer = answer.map_or(Answer::Generated { digest: None }, Answer::File);
            let name = inputs.number(index);
            Ok(Case {
                is_sample: element.is_some_and(|test| test.get("sample") == Some("true")),
                ..Case::new(name, input, answer, Arc::clone(&rules))
            })
        };
        match case() {
            Ok(case) => problem.cases.push(case),
            // A count with no list may be far off: one fault is enough.
            Err(fault) if element.is_none() => return Err(fault),
            Err(fault) => {
                faults.push(fault);
                continue;
            }
        }
        tests.push(Test {
            group: element.and_then(|test| test.get("group")),
            points: element.map(Element::points).transpose()?.flatten(),
        });
    }
    Ok(tests)
}

fn count(testset: Element, listed: usize) -> Result<usize, Fault> {
    let Some(element) = testset.first("test-count") else {
        return Ok(listed);
    };
    element.quantity(|count| match count {
        _ if listed > 0 && count != listed as f64 => {
            Err(format!("it declares {count} tests, but lists {listed}"))
        }
        0.0..=MAX_TESTS => Ok(count as usize),
        _ => Err(format!("the count must be from 0 to {MAX_TESTS}")),
    })
}

/// `uses` counts the tests of each command: one that makes several writes files.
fn recipe(
    reader: &PolygonReader,
    test: Element,
    index: usize,
    uses: &HashMap<&str, usize>,
) -> Result<Input, Fault> {
    let command = test.require("cmd")?;
    // Quotes group words, but a backslash is no escape: Polygon runs on Windows.
    let words = shlex::split(&command.replace('\\', "\\\\").replace('#', "\\#"))
        .filter(|_| command.contains('"'))
        .unwrap_or_else(|| command.split_whitespace().map(Into::into).collect());
    let Some((name, args)) = words.split_first() else {
        return Err(test.fault("the command is empty"));
    };
    let is_named = |executable: &Element| {
        let path = executable.first("source").and_then(|it| it.get("path"));
        path.is_some_and(|path| Path::new(path).file_stem() == Some(name.as_ref()))
    };
    let executables = reader.root.all("files/executables/executable");
    let Some(generator) = executables.into_iter().find(is_named) else {
        let fault = test.fault(format!("the generator `{name}` is not in the package"));
        return Err(fault.help("get the full package, which holds every test"));
    };
    let mut files: Vec<String> = test.get("from-file").into_iter().map(Into::into).collect();
    if !files.is_empty() || uses[command] > 1 {
        files.extend((1..=3).map(|width| format!("{index:0width$}")));
    }
    let generator = programs::jury_program(reader, generator, "generator")?;
    let recipe = Recipe::new(generator, args.to_vec());
    Ok(Input::generated(Recipe { files, ..recipe }))
}
