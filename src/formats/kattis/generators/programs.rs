//! The generators and the solutions that `generators.yaml` names.

use std::path::PathBuf;

use super::tree::DeclaredTree;
use crate::formats::kattis::programs::has_scripts;
use crate::formats::kattis::reader::KattisReader;
use crate::formats::package::needed;
use crate::formats::parts;
use crate::formats::yaml::Yaml;
use crate::language::Detected;
use crate::problem::{AnswerMaker, Fault, LanguageFilter, Problem, Program, Source};

/// The generator that a command at `place` names.
pub(super) fn generator(
    reader: &KattisReader,
    tree: &DeclaredTree,
    name: &str,
    place: &Yaml,
) -> Result<Program, Fault> {
    let Some(list) = tree.generators.get(name) else {
        let path = require(reader, &format!("generators/{name}"), "generator", place)?;
        return Ok(source(reader, path, "generator")?.into());
    };
    let mut files = Vec::new();
    for item in list.items() {
        let name = format!("generators/{}", item.text()?);
        files.push(require(reader, &name, "generator's file", &item)?);
    }
    let script = (files.iter()).find(|it| it.ends_with("build") || it.ends_with("run"));
    let is_source = |it: &&PathBuf| Detected::by_file(reader.languages, it).is_some();
    let first = files.iter().find(is_source).map(PathBuf::as_path);
    let start = script.and_then(|it| it.parent()).or(first);
    let start = start.ok_or_else(|| list.must_be("a list of files with a source among them"))?;
    let mut source = source(reader, start.to_owned(), "generator")?;
    // BAPCtools copies them all into one folder, and starts from the first.
    for file in &files {
        let name = PathBuf::from(file.file_name().unwrap_or_default());
        if file != start {
            let extra = parts::library(file.clone(), LanguageFilter::All);
            source.build.extras.push(extra);
        } else if name.extension() != Some("java".as_ref()) {
            source.entry = Some(name.display().to_string());
        }
    }
    Ok(source.into())
}

/// The program that the value of a `solution` key names.
pub(super) fn solution(reader: &KattisReader, value: &Yaml) -> Result<Program, Fault> {
    let [name] = &value.words()?[..] else {
        return Err(value.must_be("one path; a solution with arguments is not supported"));
    };
    let path = require(reader, name, "solution", value)?;
    Ok(source(reader, path, "solution")?.into())
}

/// Once the submissions are read: a solution that is one of them is built as that one is, and the
/// solution for the whole file becomes the reference if it is declared right.
pub(in crate::formats::kattis) fn settle_solutions(
    reader: &KattisReader,
    tree: &DeclaredTree,
    problem: &mut Problem,
) {
    let path_of = |program: &Program| match program {
        Program::Source(source) => Some(source.path.clone()),
        _ => None,
    };
    let submission = |program: &Program| {
        let path = path_of(program);
        (problem.solutions.iter()).find(|it| path_of(&it.program) == path)
    };
    let declarations = problem.cases.iter_mut();
    for declaration in declarations.filter_map(|case| case.declaration.as_mut()) {
        if let AnswerMaker::Solution(program) = &mut declaration.answer_maker
            && let Some(same) = submission(program)
        {
            *program = same.program.clone();
        }
    }
    let Some(Ok(named)) = tree.solution.as_ref().map(|it| solution(reader, it)) else {
        return;
    };
    problem.reference = match submission(&named) {
        Some(same) if same.expectation.is_plain() => Some(same.program.clone()),
        Some(_) => problem.reference.take(),
        None => problem.reference.take().or(Some(named)),
    };
}

fn source(reader: &KattisReader, path: PathBuf, role: &str) -> Result<Source, Fault> {
    let language = match Detected::by_files(reader.languages, &reader.package.files(&path)?) {
        _ if has_scripts(&path) => None,
        Some(found) => Some(needed(found, role, &path)?),
        None => {
            let cause = format!("the {role} is in no language that assize knows");
            let help = "give it the extension of its language, or a folder with a `run` script";
            return Err(Fault::at(&path, cause).help(help));
        }
    };
    let mut source = reader.package.source(path, language);
    source.scripts = true;
    source.build.constants = reader.meta.constants.clone();
    Ok(source)
}

fn require(reader: &KattisReader, name: &str, role: &str, place: &Yaml) -> Result<PathBuf, Fault> {
    reader.package.find(from_root(name))?.ok_or_else(|| {
        let cause = format!("the {role} `{}` is missing", name.trim_start_matches('/'));
        place.fault(cause).help("restore it, or correct its name")
    })
}

/// A path as the package takes it: with no `/` in front, and no `..` that can be avoided.
pub(super) fn from_root(name: &str) -> PathBuf {
    parts::without_dots(name.trim_start_matches('/').as_ref())
}
