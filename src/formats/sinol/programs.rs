//! The programs in a sinolpack's `prog/`, whose names give their roles.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::reader::SinolReader;
use super::scoring;
use crate::formats::package::{UNSUPPORTED, needed, or_leave_out};
use crate::formats::parts;
use crate::language::{Detected, Imports};
use crate::problem::{
    CheckerSpec, Communication, Comparer, Extra, Fault, JudgeToolchain, LanguageFilter,
    OutputCheck, PointScale, Problem, Program, Protocol, Solution, Source, TaskType, Validator,
};

/// A source file in `prog/`.
struct ProgFile<'a> {
    name: String,
    /// What stands between the task's id and the extension.
    role: String,
    path: PathBuf,
    language: Detected<'a>,
}

/// The sources whose role is `wanted`.
fn sources<'a>(
    reader: &SinolReader<'a>,
    wanted: impl Fn(&str) -> bool,
) -> Result<Vec<ProgFile<'a>>, Fault> {
    let mut files = Vec::new();
    let Some(prog) = &reader.prog else {
        return Ok(files);
    };
    for entry in &prog.entries {
        let (name, path) = (entry.name(), prog.path_of(entry));
        let rest = name.strip_prefix(&reader.id).unwrap_or_default();
        if let Some((role, _)) = rest.rsplit_once('.').filter(|(role, _)| wanted(role)) {
            reader.package.check(prog, entry)?;
            let language = Detected::by_file(reader.languages, &path);
            files.extend(language.map(|language| ProgFile {
                name: name.to_string(),
                role: role.to_owned(),
                path,
                language,
            }));
        }
    }
    Ok(files)
}

/// The program with this role. Of several, a script is first, and one that assize
/// cannot run is last.
fn program(reader: &SinolReader, role: &str, description: &str) -> Result<Option<Source>, Fault> {
    let rank = |file: &ProgFile| match file.language.known() {
        Some(language) => u8::from(!language.uses_workdir),
        None => 2,
    };
    let files = sources(reader, |found| found == role)?;
    let Some(file) = files.into_iter().min_by_key(rank) else {
        return Ok(None);
    };
    let language = needed(file.language, description, &file.path)?;
    let mut source = reader.package.source(file.path, Some(language));
    source.build.judge = toolchain();
    Ok(Some(source))
}

/// The standards in which sinol-make builds.
fn toolchain() -> JudgeToolchain {
    JudgeToolchain {
        standards: vec![("cpp", 2023), ("c", 1999), ("rust", 2024)],
        uses_pypy: false,
    }
}

pub(super) fn ingen(reader: &SinolReader) -> Result<Option<Program>, Fault> {
    let Some(mut source) = program(reader, "ingen", "generator")? else {
        return Ok(None);
    };
    for language in reader.languages.all().filter(|it| it.imports == Imports::C) {
        let flags = vec!["-D_INGEN".to_owned()];
        source.build.flags.push((language.name.clone(), flags));
    }
    // A script may build and run anything beside it.
    let language = reader.languages.of_file(&source.path);
    if language.is_some_and(|it| it.uses_workdir) {
        source.scripts = true;
        let prog = reader.package.root.join("prog");
        let mut others = reader.package.files(&prog)?;
        others.retain(|path| *path != source.path);
        for path in others {
            source.build.extras.push(Extra {
                name: path.strip_prefix(&prog).unwrap_or(&path).to_owned(),
                ..parts::beside(path)
            });
        }
    }
    Ok(Some(source.into()))
}

/// Adds the checker, the interactor, the validator and the model solution.
pub(super) fn add_jury(reader: &SinolReader, problem: &mut Problem) -> Result<(), Fault> {
    let interactor = program(reader, "soc", "interactor")?;
    let spec = |source| CheckerSpec::new(source, Protocol::Sio2).with_points(PointScale::Percent);
    let processes = parts::process_count(&reader.config, 1)?;
    problem.task = match (interactor, program(reader, "chk", "checker")?) {
        (Some(soc), _) if processes > 1 => TaskType::Communication(Communication {
            processes,
            adds_times: false,
            ..Communication::new(spec(soc))
        }),
        (Some(soc), _) => TaskType::interactive(spec(soc)),
        (None, _) if processes > 1 => {
            let cause = format!(
                "`num_processes` needs an interactor, prog/{}soc.cpp",
                reader.id
            );
            let fault = reader
                .config
                .get("num_processes")
                .unwrap_or_default()
                .fault(cause);
            return Err(fault.help("restore it, or remove the key"));
        }
        (None, Some(chk)) => TaskType::batch(spec(chk).into()),
        (None, None) => TaskType::batch(OutputCheck::Comparer(Comparer::LineTokens)),
    };
    // Grading does without these two, so a broken one does not stop it.
    match program(reader, "inwer", "validator") {
        Ok(Some(source)) => problem.validators.push(Validator::new("inwer", source)),
        Ok(None) => {}
        Err(fault) => {
            let path = fault
                .file
                .map_or(reader.package.root.clone(), PathBuf::from);
            problem.leave_out(&path, fault.cause);
        }
    }
    // Of the programs with one role, only one is run.
    let used: Vec<PathBuf> = problem.other_files().into_iter().map(Into::into).collect();
    let jury = sources(reader, |role| matches!(role, "soc" | "chk" | "inwer"));
    for file in jury
        .unwrap_or_default()
        .iter()
        .filter(|it| !used.contains(&it.path))
    {
        problem.leave_out(&file.path, "another program has its role");
    }
    let model = program(reader, "", "model solution").unwrap_or_default();
    problem.reference = model.map(Into::into);
    Ok(())
}

/// The libraries and flags that every solution is built with.
pub(super) fn add_solution_build(reader: &SinolReader, problem: &mut Problem) -> Result<(), Fault> {
    let library = |name: &str, languages| {
        let path = Path::new("prog").join(name);
        let found = reader.package.require(path, "this library");
        found.map(|path| parts::library(path, languages))
    };
    let is_file = |arg: &&String| reader.prog.iter().any(|prog| prog.get(arg).is_some());
    let build = &mut problem.solution_build;
    build.judge = toolchain();
    for section in reader.config.section("extra_compilation_args")?.entries()? {
        let args = section.words()?;
        for language in reader.language_names(section.key()) {
            for name in args.iter().filter(is_file) {
                let only = LanguageFilter::Only(language.clone());
                build.extras.push(library(name, only)?);
            }
            let flags = args.iter().filter(|arg| !is_file(arg)).cloned().collect();
            build.flags.push((language, flags));
        }
    }
    let mut beside = BTreeSet::new();
    for key in ["extra_compilation_files", "extra_execution_files"] {
        let value = reader.config.get(key).unwrap_or_default();
        let lists = match value.is_map() {
            true => value.entries()?,
            false => vec![value],
        };
        for list in lists {
            for name in list.texts()? {
                let language = reader.languages.of_file(name.as_ref());
                let is_module = language.is_some_and(|it| it.imports == Imports::Python);
                if key == "extra_execution_files" && !is_module {
                    let cause = format!("`{key}` is supported only for Python modules");
                    return Err(list.fault(cause).help(UNSUPPORTED));
                }
                beside.insert(name);
            }
        }
    }
    for name in beside {
        // Where it is compiled, it is there already.
        let compiled = build.extras.iter().filter(|it| it.name == Path::new(&name));
        let languages = compiled.filter_map(|extra| match &extra.languages {
            LanguageFilter::Only(language) => Some(language.clone()),
            _ => None,
        });
        let languages = LanguageFilter::Except(languages.collect());
        build.extras.push(Extra {
            compile: false,
            ..library(&name, languages)?
        });
    }
    Ok(())
}

pub(super) fn add_solutions(
    reader: &SinolReader,
    problem: &mut Problem,
    faults: &mut Vec<Fault>,
) -> Result<(), Fault> {
    let declared = reader.config.section("sinol_expected_scores")?;
    let files = sources(reader, |role| solution_letter(role).is_some())?;
    for entry in declared.entries()? {
        if !files.iter().any(|file| file.name == entry.key()) {
            let fault = entry.fault(format!("there is no solution `{}` in prog/", entry.key()));
            faults.push(fault.help("restore it, or remove its expected scores"));
        }
    }
    for file in files {
        let name = file.name;
        let Some(language) = or_leave_out(file.language, &file.path, problem) else {
            continue;
        };
        let expectation = match declared.get(&name) {
            Some(entry) => scoring::expectation(&reader.config, &entry, &problem.scheme)?,
            None => scoring::expectation_of_name(solution_letter(&file.role).flatten()),
        };
        let mut source = reader.package.source(file.path, Some(language));
        source.build.judge = toolchain();
        let solution = Solution::declared(name, source.into(), expectation);
        problem.solutions.push(solution);
    }
    Ok(())
}

/// The `b` or `s` in the role of a solution, which may also have numbers around that letter and
/// a description after `_`. `None` is no solution's role.
fn solution_letter(role: &str) -> Option<Option<char>> {
    let kind = role.split('_').next()?;
    match kind.trim_matches(|c: char| c.is_ascii_digit()) {
        "" => Some(None),
        letter @ ("b" | "s") => Some(letter.chars().next()),
        _ => None,
    }
}
