//! The jury's programs, and the files that are included with every submission.

use std::path::{Path, PathBuf};

use super::meta::{Meta, Version};
use super::reader::KattisReader;
use crate::formats::package::{UNSUPPORTED, needed, or_leave_out};
use crate::language::Detected;
use crate::problem::{
    Build, CheckerSpec, Comparer, Content, Extra, Fault, Interactive, KattisFlags, LanguageFilter,
    OutputCheck, Problem, Program, Protocol, TaskType, Validator,
};

/// The folder of the input validators, and its older name.
pub(super) const INPUT_VALIDATORS: [&str; 2] = ["input_validators", "input_format_validators"];

/// A program of the jury's, in a language or with scripts of its own.
struct JuryProgram<'a> {
    path: PathBuf,
    language: Option<Detected<'a>>,
}

pub(super) fn has_scripts(path: &Path) -> bool {
    path.join("build").is_file() || path.join("run").is_file()
}

pub(super) fn add_jury(reader: &KattisReader, problem: &mut Problem) -> Result<(), Fault> {
    let (package, meta) = (reader.package, &reader.meta);
    if let Some(path) = package.find("static_validator")? {
        return Err(Fault::at(&path, "static validation is not supported").help(UNSUPPORTED));
    }
    let mut found = programs_in(reader, "output_validator", true)?;
    if found.is_empty() {
        found = programs_in(reader, "output_validators", false)?;
    }
    keep_named_by_domjudge(meta, &mut found, problem)?;
    let is_asked_for = meta.custom || meta.interactive || meta.multi_pass;
    if is_asked_for && found.is_empty() {
        let fault = Fault::at(&package.root, "the output validator is missing");
        return Err(fault.help("problem.yaml asks for one; add it in output_validator/"));
    }
    if !is_asked_for && meta.version == Version::Legacy && !found.is_empty() {
        for unused in found.drain(..) {
            problem.leave_out(&unused.path, "problem.yaml lacks `validation: custom`");
        }
    }
    if meta.interactive && found.len() > 1 {
        let fault = Fault::at(&found[1].path, "only one validator can talk to a solution");
        return Err(fault.help("remove the others"));
    }
    let mut checkers = Vec::new();
    for found in found {
        let program = program(reader, found, "output validator")?;
        checkers.push(CheckerSpec::new(program, Protocol::Kattis));
    }
    let default = Comparer::Kattis(KattisFlags::default());
    problem.task = match checkers.first() {
        None => TaskType::batch(OutputCheck::Comparer(default)),
        Some(only) if meta.interactive => TaskType::Interactive(Interactive {
            interactor: only.clone(),
            checker: None,
            // Neither problemtools nor BAPCtools limits the dialogue.
            limits_output: false,
        }),
        Some(_) => TaskType::batch(OutputCheck::Programs(checkers)),
    };
    Ok(())
}

/// Leaves in `found` the output validator that `domjudge-problem.ini` names, if it names one.
fn keep_named_by_domjudge(
    meta: &Meta,
    found: &mut Vec<JuryProgram>,
    problem: &mut Problem,
) -> Result<(), Fault> {
    let settings = &meta.domjudge;
    let Some(wanted) = settings.run.as_ref().or(settings.compare.as_ref()) else {
        return Ok(());
    };
    let is_wanted = |it: &JuryProgram| {
        it.path
            .file_stem()
            .is_some_and(|stem| *stem == *wanted.name)
            || it.path.ends_with(&wanted.name)
    };
    if found.iter().any(is_wanted) {
        for other in found.extract_if(.., |it| !is_wanted(it)) {
            problem.leave_out(&other.path, "domjudge-problem.ini names another validator");
        }
        return Ok(());
    }
    // On import, the package's validator takes the place of the server's. A `special_run` that
    // is no interactor has no such substitute.
    match found.is_empty() || (settings.run.is_some() && !meta.interactive) {
        true => Err(wanted.absent.clone()),
        false => Ok(()),
    }
}

pub(super) fn add_validators(reader: &KattisReader, problem: &mut Problem) -> Result<(), Fault> {
    for folder in INPUT_VALIDATORS {
        // Only `verify` needs them, so a broken one does not stop grading.
        let all = programs_in(reader, folder, false).unwrap_or_else(|fault| {
            problem.leave_out(&reader.package.root.join(folder), &fault.cause);
            problem.validator_fault.get_or_insert(fault);
            Vec::new()
        });
        for found in all {
            let stem = found.path.file_stem().unwrap_or_default();
            let name = stem.display().to_string();
            let is_run = |language| or_leave_out(language, &found.path, problem).is_some();
            if found.language.clone().is_none_or(is_run) {
                let in_own_folder = Build {
                    uses_workdir: true,
                    ..Build::default()
                };
                let program = program(reader, found, "input validator")?.with_build(&in_own_folder);
                problem.validators.push(Validator {
                    valid_status: Validator::KATTIS_VALID,
                    ..Validator::new(name, program)
                });
            }
        }
    }
    Ok(())
}

pub(super) fn add_aggregator(reader: &KattisReader, problem: &mut Problem) -> Result<(), Fault> {
    if !problem.scheme.uses_aggregator() {
        return Ok(());
    }
    let mut found = programs_in(reader, "graders", false)?;
    let (Some(only), None) = (found.pop(), found.pop()) else {
        let cause = "`grading: custom` needs exactly one program here";
        return Err(Fault::at(&reader.package.root.join("graders"), cause));
    };
    problem.aggregator = Some(program(reader, only, "score aggregator")?);
    Ok(())
}

/// The programs in a folder. One that is `single` is itself the program, unless its
/// sources lie one level further down.
fn programs_in<'a>(
    reader: &KattisReader<'a>,
    name: &str,
    single: bool,
) -> Result<Vec<JuryProgram<'a>>, Fault> {
    let Some(folder) = reader.package.folder(name)? else {
        return Ok(Vec::new());
    };
    let mut paths = Vec::new();
    for entry in &folder.entries {
        reader.package.check(&folder, entry)?;
        paths.push(folder.path_of(entry));
    }
    if has_scripts(&folder.path)
        || (single && Detected::by_files(reader.languages, &paths).is_some())
    {
        paths = vec![folder.path.clone()];
    }
    let mut found = Vec::new();
    for path in paths {
        let language = Detected::by_files(reader.languages, &reader.package.files(&path)?);
        let is_scripted = has_scripts(&path);
        if is_scripted || language.is_some() {
            let language = language.filter(|_| !is_scripted);
            found.push(JuryProgram { path, language });
        }
    }
    if found.is_empty() && single && !folder.entries.is_empty() {
        let cause = "it holds no program in a language that assize knows";
        return Err(Fault::at(&folder.path, cause).help("add `build` and `run` scripts"));
    }
    Ok(found)
}

fn program(reader: &KattisReader, found: JuryProgram, role: &str) -> Result<Program, Fault> {
    let language = found.language.map(|it| needed(it, role, &found.path));
    let mut source = reader.package.source(found.path, language.transpose()?);
    source.scripts = true;
    // Only a solution is timed, and CPython has more of what a jury's programs import.
    source.build.judge.standards = reader.toolchain.standards.clone();
    source.build.constants = reader.meta.constants.clone();
    Ok(source.into())
}

pub(super) fn add_includes(reader: &KattisReader, problem: &mut Problem) -> Result<(), Fault> {
    problem.solution_build.uses_workdir = true;
    let Some(include) = reader.package.folder("include")? else {
        return Ok(());
    };
    let folders = || include.entries.iter().filter(|entry| entry.is_folder());
    let names_of = |code: &str| {
        Detected::by_kattis_code(reader.languages, code).with_variants(reader.languages)
    };
    let with_own: Vec<String> = folders().flat_map(|it| names_of(&it.name())).collect();
    for entry in folders() {
        reader.package.check(&include, entry)?;
        let (code, folder) = (entry.name(), include.path_of(entry));
        let named = names_of(&code).into_iter().map(LanguageFilter::Only);
        let audiences = match &*code {
            "default" => vec![LanguageFilter::Except(with_own.clone())],
            _ => named.collect(),
        };
        for file in reader.package.files(&folder)? {
            let extras = audiences.iter().map(|languages| Extra {
                name: file.strip_prefix(&folder).unwrap_or(&file).to_owned(),
                content: Content::File(file.clone()),
                languages: languages.clone(),
                compile: true,
            });
            problem.solution_build.extras.extend(extras);
        }
    }
    if !problem.solution_build.extras.is_empty() {
        problem.solution_build.constants = reader.meta.constants.clone();
    }
    Ok(())
}
