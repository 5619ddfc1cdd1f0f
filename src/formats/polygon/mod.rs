//! Reads a Codeforces Polygon package. A full one holds every test; what a standard one
//! lacks is made by its generators and its main solution.

mod groups;
mod programs;
mod reader;
mod testset;
mod toolchain;
mod xml;

use super::layout::PROBLEM_XML;
use super::package::{Package, UNSUPPORTED};
use crate::files::config;
use crate::files::is_bare_name;
use crate::problem::units::{MIB, size_from_bytes, time_from_seconds};
use crate::problem::{Batch, Fault, Problem, TaskType};
use reader::PolygonReader;
use xml::Element;

/// The settings, and the folders whose files only look like tests.
const NOT_TESTS: [&str; 5] = [
    PROBLEM_XML,
    "statements",
    "statement-sections",
    "files",
    "scripts",
];

pub(super) fn read(package: &Package, faults: &mut Vec<Fault>) -> Result<Problem, Fault> {
    let path = package.require(PROBLEM_XML, "the package's description")?;
    let text = config::read_text(&path)?;
    let document = config::parse_xml(&path, &text)?;
    let root = Element {
        path: &path,
        node: document.root_element(),
    };
    let judging = root.child("judging")?;
    if judging.get("run-count").is_some_and(|count| count != "1") {
        let cause = "a `run-count` above 1, for solutions that run twice, is not supported";
        return Err(judging.fault(cause).help(UNSUPPORTED));
    }
    let mut problem = Problem {
        title: title(root),
        task: TaskType::Batch(Batch {
            input_file: file_name(judging, "input-file", "stdin")?,
            output_file: file_name(judging, "output-file", "stdout")?,
            ..Batch::default()
        }),
        ..Problem::default()
    };
    package.set_apart(&mut problem, &NOT_TESTS);
    let testsets = judging.all("testset");
    let main = testsets.iter().find(|set| set.get("name") == Some("tests"));
    let testset = main.copied().map_or_else(|| judging.child("testset"), Ok)?;
    for other in testsets.iter().filter(|set| set.node != testset.node) {
        let name = other.get("name").unwrap_or_default();
        let reason = format!("the testset `{name}` is not graded");
        problem.leave_out(
            &testset::folder(package, *other).unwrap_or(path.clone()),
            reason,
        );
    }
    let limits = &mut problem.limits;
    limits.time = (testset.child("time-limit")?).quantity(|ms| time_from_seconds(ms / 1000.0))?;
    limits.memory = testset.child("memory-limit")?.quantity(size_from_bytes)?;
    // The package sets none, so this only stops endless output.
    limits.output = 256 * MIB;

    let reader = PolygonReader {
        package,
        languages: package.languages()?,
        root,
        testset,
    };
    programs::add_jury(&reader, &mut problem)?;
    programs::add_graders(&reader, &mut problem)?;
    let tests = testset::add_tests(&reader, &mut problem, faults)?;
    groups::add_groups(&reader, &tests, &mut problem)?;
    let groups: Vec<_> = tests.iter().map(|test| test.group).collect();
    programs::add_solutions(&reader, &groups, &mut problem, faults)?;
    Ok(problem)
}

fn title(root: Element) -> Option<String> {
    let names = root.all("names/name");
    let is_english = |name: &&Element| name.get("language") == Some("english");
    let name = names.iter().find(is_english).or(names.first())?;
    name.get("value").map(str::to_owned)
}

fn file_name(judging: Element, key: &str, stream: &str) -> Result<Option<String>, Fault> {
    match judging.get(key).filter(|name| *name != stream) {
        Some(name) if !is_bare_name(name) => {
            Err(judging.fault(format!("`{key}` must be a file's name, with no folder")))
        }
        name => Ok(name.map(str::to_owned)),
    }
}
