//! The programs of a Polygon package, and what the tags of its solutions mean.

use std::path::PathBuf;

use super::reader::PolygonReader;
use super::toolchain;
use super::xml::Element;
use crate::formats::package::{Package, UNSUPPORTED, needed, or_leave_out};
use crate::formats::parts::subtasks::FAILURES;
use crate::formats::parts::{self, undeclared};
use crate::language::{Detected, Imports, Language, source_text};
use crate::problem::Verdict::{self, *};
use crate::problem::{
    Answer, CaseClaim, CheckerSpec, Expectation, Fault, JudgeToolchain, LanguageFilter,
    OutputCheck, PointScale, Problem, Program, Protocol, Solution, TaskType, Validator, either,
};

/// The file and the language of the `<source>` in `holder`.
fn source<'a>(
    reader: &PolygonReader<'a>,
    holder: Element,
    role: &str,
) -> Result<(PathBuf, Detected<'a>), Fault> {
    let source = holder.child("source")?;
    let path = path_in(reader.package, source, role)?;
    let language = match source.get("type") {
        Some(kind) => Detected::by_polygon_type(reader.languages, kind),
        None => Detected::by_file(reader.languages, &path)
            .ok_or_else(|| source.fault("it lacks a `type`"))?,
    };
    Ok((path, language))
}

/// How the `<source>` in `holder` is built.
fn toolchain_of(holder: Element) -> JudgeToolchain {
    let kind = holder.first("source").and_then(|it| it.get("type"));
    toolchain::of_type(kind.unwrap_or_default())
}

/// Where the `<source>` in `holder` is said to be, or else the file that fails to say so.
fn declared_path(reader: &PolygonReader, holder: Element) -> PathBuf {
    let path = holder.first("source").and_then(|source| source.get("path"));
    path.map_or(holder.path.to_owned(), |it| {
        reader.package.root.join(it.replace('\\', "/"))
    })
}

fn path_in(package: &Package, element: Element, role: &str) -> Result<PathBuf, Fault> {
    let path = element.require("path")?.replace('\\', "/");
    package.require(path, format!("this {role}"))
}

pub(super) fn jury_program(
    reader: &PolygonReader,
    holder: Element,
    role: &str,
) -> Result<Program, Fault> {
    let (path, language) = source(reader, holder, role)?;
    // The jury's programs are not timed, so they need no variant such as PyPy.
    let base = needed(language, role, &path)?.base_name();
    let language = reader.languages.named(base)?;
    let mut source = reader.package.source(path, Some(language));
    let headers = reader.package.find("files")?;
    source.build.include_dirs.extend(headers);
    source.build.judge = toolchain_of(holder);
    if language.imports == Imports::Java {
        toolchain::add_java_libraries(reader, &mut source)?;
    }
    Ok(source.into())
}

pub(super) fn add_jury(reader: &PolygonReader, problem: &mut Problem) -> Result<(), Fault> {
    let points = reader.point_scale();
    let jury = |holder: Element, role: &str| {
        if let Some(kind) = holder.get("type").filter(|kind| *kind != "testlib") {
            let cause = format!("a {role} of type `{kind}` is not supported");
            return Err(holder.fault(cause).help(UNSUPPORTED));
        }
        Ok(
            CheckerSpec::new(jury_program(reader, holder, role)?, Protocol::Testlib)
                .with_points(points),
        )
    };
    if let Some(interactor) = reader.root.first("assets/interactor") {
        problem.task = TaskType::interactive(jury(interactor, "interactor")?);
    }
    if !problem.task.is_interactive() || reader.root.first("assets/checker").is_some() {
        let holder = reader.root.child("assets/checker")?;
        let checker = OutputCheck::Programs(vec![jury(holder, "checker")?]);
        let refuse = |why| holder.fault(why);
        problem.task.set_checker(checker).map_err(refuse)?;
    }
    if let Some(scorer) = reader.root.first("assets/scorer") {
        return Err(scorer.fault("a scorer is not supported").help(UNSUPPORTED));
    }
    for holder in reader.root.all("assets/validators/validator") {
        // Only `verify` needs them, so a broken one does not stop grading.
        match jury_program(reader, holder, "validator") {
            Ok(program) => problem.validators.push(Validator {
                takes_group: true,
                ..Validator::new(program.label(), program)
            }),
            Err(fault) => problem.leave_out(&declared_path(reader, holder), fault.cause),
        }
    }
    for (path, role) in [
        ("checker", "checker"),
        ("validators/validator", "validator"),
    ] {
        for own in reader.root.all(&format!("assets/{path}/testset")) {
            if own.first("tests/test").is_some() {
                let folder = reader
                    .package
                    .root
                    .join(format!("files/tests/{role}-tests"));
                problem.leave_out(&folder, format!("assize does not run a {role}'s own tests"));
            }
        }
    }
    Ok(())
}

/// Older versions of testlib take `--group` for a file's name, so a checker is told
/// only if it asks.
pub(super) fn checker_asks_for_group(reader: &PolygonReader) -> Result<bool, Fault> {
    let Some(checker) = reader.root.first("assets/checker") else {
        return Ok(false);
    };
    let (path, _) = source(reader, checker, "checker")?;
    let text = source_text(&path);
    let asks = text.contains("checker.group()") || text.contains("checker.testset()");
    if asks && reader.root.first("assets/interactor").is_some() {
        let cause = "a checker that asks for the group is not supported with an interactor";
        return Err(checker.fault(cause).help(UNSUPPORTED));
    }
    Ok(asks)
}

/// The resources that are built with every solution.
pub(super) fn add_graders(reader: &PolygonReader, problem: &mut Problem) -> Result<(), Fault> {
    let build = &mut problem.solution_build;
    for file in reader.root.all("files/resources/file") {
        let lists = |path, name| {
            let items = file.all(path);
            items.iter().any(|item| item.get("name") == Some(name))
        };
        if !lists("assets/asset", "solution") {
            continue;
        }
        let path = path_in(reader.package, file, "resource")?;
        let library = |languages| parts::library(path.clone(), languages);
        let kinds = file.get("for-types").unwrap_or("*").split([';', ',']);
        for kind in kinds.map(str::trim) {
            let found = Detected::by_polygon_type(reader.languages, kind);
            // Modules and jars are there as it runs; a language that is not run needs nothing.
            let is_not_python = |language: &Language| language.imports != Imports::Python;
            let is_data = kind == "*" || found.known().is_some_and(is_not_python);
            let is_jar = path.extension() == Some("jar".as_ref());
            if lists("stages/stage", "run") && is_data && !is_jar {
                let cause = "a resource that solutions read as they run is not supported";
                return Err(file.fault(cause).help(UNSUPPORTED));
            }
            if kind == "*" {
                build.extras.push(library(LanguageFilter::All));
            } else {
                for language in found.with_variants(reader.languages) {
                    build.extras.push(library(LanguageFilter::Only(language)));
                }
            }
        }
    }
    // Polygon starts `main.py` in place of a solution, which that imports as `solution`.
    let graders = || {
        build
            .extras
            .iter()
            .filter(|it| it.name.as_os_str() == "main.py")
    };
    for language in reader.languages.all() {
        if language.imports == Imports::Python
            && graders().any(|it| it.languages.include(&language.name))
        {
            build
                .file_names
                .push((language.name.clone(), "solution.py".to_owned()));
        }
    }
    Ok(())
}

/// `groups` has the group of each case.
pub(super) fn add_solutions(
    reader: &PolygonReader,
    groups: &[Option<&str>],
    problem: &mut Problem,
    faults: &mut Vec<Fault>,
) -> Result<(), Fault> {
    for holder in reader.root.all("assets/solutions/solution") {
        faults.extend(add_solution(reader, holder, groups, problem).err());
    }
    // Any other solution is likeliest to be in the main one's standard, if that is still offered.
    let holders = reader.root.all("assets/solutions/solution");
    let main = holders.into_iter().find(|it| it.get("tag") == Some("main"));
    let year = main.and_then(|it| toolchain_of(it).years_of("cpp").find(|&year| year >= 2017));
    problem.solution_build.judge = JudgeToolchain::any_current_cpp(year.unwrap_or(2020));
    if faults.is_empty() {
        for path in undeclared::sources(reader.package, "solutions", problem)? {
            undeclared::add(reader.package.source(path, None), reader.languages, problem);
        }
    }
    let lacks_answers = (problem.cases.iter()).any(|case| !matches!(case.answer, Answer::File(_)));
    if lacks_answers && problem.reference.is_none() {
        let cause = "answers are missing, and there is no main solution that assize can run";
        let help = "get the full package, which holds every answer";
        return Err(Fault::at(reader.root.path, cause).help(help));
    }
    Ok(())
}

fn add_solution(
    reader: &PolygonReader,
    holder: Element,
    groups: &[Option<&str>],
    problem: &mut Problem,
) -> Result<(), Fault> {
    let Some(verdicts) = verdicts_of_tag(holder)? else {
        problem.leave_out(&declared_path(reader, holder), "its tag is `do-not-run`");
        return Ok(());
    };
    let (path, language) = source(reader, holder, "solution")?;
    let name = path.file_name().unwrap_or_default().display().to_string();
    let Some(language) = or_leave_out(language, &path, problem) else {
        return Ok(());
    };
    // Polygon counts a test with a part of its points as passed.
    let has_parts = problem.scheme.is_scored() || reader.point_scale() == PointScale::Percent;
    let tolerated: &[Verdict] = match has_parts {
        true => &[Partial],
        false => &[],
    };
    let lacks_pypy = language.name == "pypy" && !language.is_installed();
    let language = match lacks_pypy {
        true => reader.languages.named(language.base_name())?,
        false => language,
    };
    let mut source = reader.package.source(path, Some(language));
    source.build.judge = JudgeToolchain {
        uses_pypy: lacks_pypy,
        ..toolchain_of(holder)
    };
    let program = Program::from(source);
    let mut expectation = match verdicts {
        [Accepted] => Expectation::one_of(&[], tolerated),
        _ => Expectation {
            label: label(verdicts),
            ..Expectation::one_of(verdicts, tolerated)
        },
    };
    for extra in holder.all("extra-tags/extra-tag") {
        let (group, testset) = (extra.get("group"), extra.get("testset"));
        let applies = testset.is_none() || testset == reader.testset.get("name");
        let verdicts = verdicts_of_tag(extra)?.filter(|_| applies && !expectation.is_plain());
        if let Some(verdicts) = verdicts {
            let cases = (0..groups.len()).filter(|&case| group.is_none() || groups[case] == group);
            let name = group.map_or("the testset".to_owned(), |name| format!("group {name}"));
            expectation.label += &format!("; {} in {name}", label(verdicts));
            let claim = CaseClaim::one_of(verdicts, tolerated);
            expectation.cases.push(claim.within(name, cases.collect()));
        }
    }
    if holder.get("tag") == Some("main") {
        problem.reference = Some(program.clone());
    }
    let solution = Solution::declared(name, program, expectation);
    problem.solutions.push(solution);
    Ok(())
}

fn label(verdicts: &[Verdict]) -> String {
    match verdicts {
        FAILURES => "any failure".to_owned(),
        _ => either(verdicts),
    }
}

/// One of these must occur, and no other failure may; `None` is not to be run.
fn verdicts_of_tag(element: Element) -> Result<Option<&'static [Verdict]>, Fault> {
    Ok(Some(match element.require("tag")? {
        "main" | "accepted" => &[Accepted],
        "wrong-answer" | "presentation-error" => &[WrongAnswer],
        "time-limit-exceeded" => &[TimeLimit],
        "time-limit-exceeded-or-accepted" => &[TimeLimit, Accepted],
        "time-limit-exceeded-or-memory-limit-exceeded" => &[TimeLimit, MemoryLimit],
        "memory-limit-exceeded" => &[MemoryLimit],
        "runtime-error" => &[RuntimeError],
        "rejected" | "failed" => FAILURES,
        "do-not-run" => return Ok(None),
        other => {
            let fault = element.fault(format!("the tag `{other}` is not supported"));
            return Err(fault.help(UNSUPPORTED));
        }
    }))
}
