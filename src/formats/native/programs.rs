//! The programs that a `problem.toml` names.

use std::collections::HashSet;
use std::fmt::Display;
use std::fs;

use assize_fast::solvers::Solver;

use super::keys::{DeclaredVerdict, JuryValue, ManagerTable, SolutionTable};
use super::languages;
use super::reader::NativeReader;
use super::values::Short;
use crate::files::toml::At;
use crate::problem::{
    Build, BuiltinRole, CaseClaim, CheckerSpec, Communication, Expectation, Fault, OutputCheck,
    Program, Protocol, ScoreRange, Solution, Source, Verdict,
};

/// A path, or `builtin:NAME`.
pub(super) fn program(
    reader: &NativeReader,
    given: &At<String>,
    role: BuiltinRole,
) -> Result<Program, Fault> {
    program_at(reader, given, &given.value, role)
}

/// [`program`] for a path that is `written` inside another value.
pub(super) fn program_at<T>(
    reader: &NativeReader,
    at: &At<T>,
    written: &str,
    role: BuiltinRole,
) -> Result<Program, Fault> {
    match written.strip_prefix("builtin:") {
        Some(name) => builtin(reader, at, name, role),
        None => source(reader, at, written, role != BuiltinRole::Solver),
    }
}

pub(super) fn builtin<T>(
    reader: &NativeReader,
    at: &At<T>,
    name: &str,
    role: BuiltinRole,
) -> Result<Program, Fault> {
    let solver = name.parse::<Solver>().map_err(|error| {
        let Fault { cause, help, .. } = Fault::of_solver(&error);
        let fault = reader.fault(at, cause);
        Fault { help, ..fault }
    })?;
    Ok(Program::Builtin(role, solver))
}

fn source<T>(
    reader: &NativeReader,
    at: &At<T>,
    written: &str,
    scripts: bool,
) -> Result<Program, Fault> {
    let missing = |why: &dyn Display| {
        let fault = reader.fault(at, format!("cannot find the program `{written}`: {why}"));
        fault.help("paths are relative to problem.toml")
    };
    if written.is_empty() {
        return Err(missing(&"the path is empty"));
    }
    let path = reader.package.root.join(written);
    let real = fs::canonicalize(&path).map_err(|error| missing(&error))?;
    let confine = reader.package.archive.clone();
    if confine.as_ref().is_some_and(|zip| !real.starts_with(zip)) {
        return Err(missing(&"it is outside the archive"));
    }
    // A link keeps its own name, which gives the language.
    let folder = path.parent().and_then(|up| fs::canonicalize(up).ok());
    let path = folder.zip(path.file_name()).map(|(up, name)| up.join(name));
    Ok(Program::from(Source {
        path: path.unwrap_or(real),
        scripts,
        confine,
        build: Build {
            by_language: languages::libraries(reader)?,
            ..Build::default()
        },
        ..Source::default()
    }))
}

pub(super) fn checker(reader: &NativeReader, given: &JuryValue) -> Result<OutputCheck, Fault> {
    if let Short::Text(text) = &given.value {
        let is_comparer = text.starts_with("float") || text.starts_with("std:");
        let is_path = text.contains(['.', '/']) && !is_comparer;
        match text.parse() {
            Ok(comparer) => return Ok(OutputCheck::Comparer(comparer)),
            Err(_) if is_path || reader.package.root.join(text).exists() => {}
            Err(cause) => return Err(reader.fault(given, cause)),
        }
    }
    Ok(OutputCheck::Programs(vec![checker_spec(reader, given)?]))
}

pub(super) fn checker_spec(reader: &NativeReader, given: &JuryValue) -> Result<CheckerSpec, Fault> {
    let (path, protocol, points) = match &given.value {
        Short::Text(path) => (path, None, None),
        Short::Table(table) => (&table.program, table.protocol, table.points),
    };
    let protocol = protocol.unwrap_or_default();
    if points.is_some() && protocol != Protocol::Testlib {
        let fault = reader.fault(given, "`points` is only for the testlib protocol");
        return Err(fault.help("remove it: the other protocols fix their own scale"));
    }
    let spec = CheckerSpec::new(source(reader, given, path, true)?, protocol);
    Ok(spec.with_points(points.unwrap_or_default()))
}

pub(super) fn communication(
    reader: &NativeReader,
    given: &At<Short<ManagerTable>>,
) -> Result<Communication, Fault> {
    let (path, processes, uses_fifos) = match &given.value {
        Short::Text(path) => (path, None, false),
        Short::Table(table) => (&table.program, table.processes, table.fifos),
    };
    let processes = Communication::process_count(processes.unwrap_or(1).into());
    Ok(Communication {
        processes: processes.map_err(|cause| reader.fault(given, cause))?,
        uses_fifos,
        ..Communication::new(CheckerSpec::new(
            source(reader, given, path, true)?,
            Protocol::Cms,
        ))
    })
}

pub(super) fn solutions(
    reader: &NativeReader,
    tables: &[SolutionTable],
) -> Result<Vec<Solution>, Fault> {
    let mut names = HashSet::new();
    let solution = |table: &SolutionTable| {
        let mut name = table.path.value.trim_end_matches('/');
        while let Some(rest) = name.strip_prefix("../").or(name.strip_prefix("./")) {
            name = rest;
        }
        if !names.insert(name.to_owned()) {
            let fault = reader.fault(&table.path, format!("`{name}` is declared twice"));
            return Err(fault.help("remove or rename one of them"));
        }
        let program = program(reader, &table.path, BuiltinRole::Solver)?;
        let expectation = expectation(reader, table)?;
        Ok(Solution::declared(name.to_owned(), program, expectation))
    };
    tables.iter().map(solution).collect()
}

fn expectation(reader: &NativeReader, table: &SolutionTable) -> Result<Expectation, Fault> {
    let mut expectation = Expectation::default();
    if let Some(given) = &table.expect {
        let verdicts: Vec<Verdict> = given.value.0.iter().copied().map(verdict).collect();
        if verdicts.is_empty() {
            let fault = reader.fault(given, "the list of verdicts is empty");
            return Err(fault.help("remove `expect` if the solution should be AC"));
        }
        expectation = Expectation::one_of(&verdicts, &[]);
        if expectation.is_plain() && table.score.is_some() {
            expectation.label = Verdict::Accepted.to_string();
            expectation.cases.push(CaseClaim::one_of(&[], &[]));
        }
    }
    if let Some(given) = &table.score {
        let bounds = ScoreRange::of(&given.value.0).map_err(|cause| reader.fault(given, cause))?;
        expectation.score = Some(bounds);
        expectation.label = match expectation.label.as_str() {
            "" => format!("score {bounds}"),
            verdicts => format!("{verdicts}, score {bounds}"),
        };
    }
    Ok(expectation)
}

fn verdict(expected: DeclaredVerdict) -> Verdict {
    match expected {
        DeclaredVerdict::Ac => Verdict::Accepted,
        DeclaredVerdict::Pa => Verdict::Partial,
        DeclaredVerdict::Wa => Verdict::WrongAnswer,
        DeclaredVerdict::Tle => Verdict::TimeLimit,
        DeclaredVerdict::Mle => Verdict::MemoryLimit,
        DeclaredVerdict::Ole => Verdict::OutputLimit,
        DeclaredVerdict::Re => Verdict::RuntimeError,
        DeclaredVerdict::Ce => Verdict::CompileError,
    }
}
