//! The example submissions.

use std::collections::BTreeSet;
use std::iter::repeat;
use std::path::PathBuf;
use std::sync::Arc;

use super::meta::Version;
use super::reader::KattisReader;
use super::rules::{self, Declaration, PathGlob};
use super::{declared, generators, grades};
use crate::formats::package::or_leave_out;
use crate::formats::parts::undeclared;
use crate::formats::yaml::Yaml;
use crate::language::{Detected, Imports, Language};
use crate::problem::units::show_time;
use crate::problem::{DerivedTime, Expectation, Fault, MustFit, Problem, Solution, Verdict};

/// A file or a folder in a folder of `submissions/`.
struct Submission<'a> {
    folder: &'a str,
    name: String,
    path: PathBuf,
    /// The entries of `submissions.yaml` that match it.
    rules: Vec<&'a Yaml>,
}

impl Submission<'_> {
    fn setting(&self, key: &str) -> Result<Option<String>, Fault> {
        let value = self.rules.iter().rev().find_map(|rule| rule.get(key));
        value.map(|value| value.text()).transpose()
    }
}

/// What is gathered from the submissions as they are read.
#[derive(Default)]
struct Gathered {
    must_fit: Vec<MustFit>,
    /// How well suited the problem's reference is.
    reference: Option<Suitability>,
}

/// How well a submission is suited to write the answers, from least to most.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Suitability {
    Accepted,
    /// C and C++ are the likeliest to be both installed and quick.
    AcceptedInC,
    ModelSolution,
}

pub(super) fn add_submissions(
    reader: &KattisReader,
    problem: &mut Problem,
    faults: &mut Vec<Fault>,
) -> Result<(), Fault> {
    let package = reader.package;
    let mut rules = Vec::new();
    for rule in package.yaml("submissions/submissions.yaml")?.entries()? {
        rules.push((PathGlob::of_key(&rule)?, rule));
    }
    let mut gathered = Gathered::default();
    let top = package.folder("submissions")?;
    let folders = top.iter().flat_map(|top| repeat(top).zip(&top.entries));
    for (top, entry) in folders.filter(|(_, entry)| !entry.is_file()) {
        package.check(top, entry)?;
        let (folder, folder_name) = (top.enter(entry)?, entry.name());
        for entry in &folder.entries {
            let name = format!("{folder_name}/{}", entry.name());
            let matching = rules.iter().filter(|(glob, _)| glob.covers(&name));
            let submission = Submission {
                folder: &folder_name,
                rules: matching.map(|(_, rule)| rule).collect(),
                path: folder.path_of(entry),
                name,
            };
            let added = (package.check(&folder, entry))
                .and_then(|()| add_submission(reader, &submission, problem, &mut gathered));
            faults.extend(added.err());
        }
    }
    keep_declared_messages(problem);
    match reader.meta.derivation {
        Some(_) if gathered.must_fit.is_empty() => problem.warnings.push(format!(
            "there is no time limit, and no accepted solution to derive one from; \
             it is {} unless --time-limit sets it",
            show_time(problem.limits.time)
        )),
        Some((multiplier, resolution)) => {
            problem.derived_time = Some(DerivedTime {
                solutions: gathered.must_fit,
                multiplier,
                resolution,
            });
        }
        None => {}
    }
    Ok(())
}

/// Tells each case what its checker's message will be searched for.
fn keep_declared_messages(problem: &mut Problem) {
    let claims = problem
        .solutions
        .iter()
        .flat_map(|it| &it.expectation.cases);
    let messages: BTreeSet<_> = claims.filter_map(|it| it.message.clone()).collect();
    for case in problem.cases.iter_mut().filter(|_| !messages.is_empty()) {
        Arc::make_mut(&mut case.rules).declared_messages = messages.iter().cloned().collect();
    }
}

fn add_submission(
    reader: &KattisReader,
    submission: &Submission,
    problem: &mut Problem,
    gathered: &mut Gathered,
) -> Result<(), Fault> {
    let (package, name) = (reader.package, &submission.name);
    let leave_out = |problem: &mut Problem, why: &str| {
        problem.leave_out(&submission.path, why);
        Ok(())
    };
    let files = package.files(&submission.path)?;
    let language = match submission.setting("language")? {
        Some(code) => Some(Detected::by_kattis_code(reader.languages, &code)),
        None => Detected::by_files(reader.languages, &files),
    };
    let Some(language) = language else {
        return leave_out(problem, "it is not source in a known language");
    };
    let Some(language) = or_leave_out(language, &submission.path, problem) else {
        return Ok(());
    };
    let (meta, accepted) = (&reader.meta, submission.folder == "accepted");
    let declared = match declared::annotated(&files) {
        Err(cause) => return leave_out(problem, &cause),
        Ok(None) => rules::declaration(meta, submission.folder, &submission.rules, problem)?,
        Ok(Some(expectation)) => {
            let is_right = accepted || (meta.version == Version::Final && expectation.is_plain());
            let fits = match submission.setting("use_for_time_limit")?.as_deref() {
                Some("lower") => true,
                Some("false" | "upper") => false,
                _ => is_right && !expectation.overall.contains(&Verdict::TimeLimit),
            };
            Declaration {
                expectation: Some(expectation),
                must_fit: (0..problem.cases.len()).filter(|_| fits).collect(),
            }
        }
    };
    let expectation = match grades::declared(&files) {
        Some(grades) => grades::add(&grades, name, accepted, declared.expectation, problem),
        None => declared.expectation,
    };
    if expectation.is_none() && !undeclared::can_run(language, &submission.path, problem) {
        return Ok(());
    }
    let expectation = expectation.unwrap_or_else(Expectation::undeclared);
    let mut source = package.source(submission.path.clone(), Some(language));
    source.entry = (submission.setting("entrypoint")?)
        .or_else(|| first_script(submission, &files, language, problem));
    // BAPCtools leaves submissions as they are, and a package that has its file is run by it.
    if package.find(generators::FILE)?.is_none() {
        source.build.constants = reader.meta.constants.clone();
    }

    if !declared.must_fit.is_empty() {
        gathered.must_fit.push(MustFit {
            solution: problem.solutions.len(),
            cases: declared.must_fit,
        });
    }
    let is_model = submission.setting("model_solution")?.as_deref() == Some("true");
    let suitability = match language.imports {
        _ if is_model => Some(Suitability::ModelSolution),
        _ if !accepted || expectation.compile_error => None,
        Imports::C => Some(Suitability::AcceptedInC),
        _ => Some(Suitability::Accepted),
    };
    if suitability > gathered.reference {
        gathered.reference = suitability;
        problem.reference = Some(source.clone().into());
    }
    let solution = Solution::declared(name.clone(), source.into(), expectation);
    problem.solutions.push(solution);
    Ok(())
}

/// The file that a folder of scripts starts from when none is called `main`: the first.
fn first_script(
    submission: &Submission,
    files: &[PathBuf],
    language: &Language,
    problem: &Problem,
) -> Option<String> {
    let included = problem.solution_build.extras.iter().map(|it| &it.name);
    let mut stems = files.iter().chain(included).filter_map(|it| it.file_stem());
    let has_main = stems.any(|stem| stem.eq_ignore_ascii_case("main") || stem == "__main__");
    if has_main || files.len() < 2 || !language.is_interpreted() {
        return None;
    }
    let first = files.iter().find(|path| language.owns(path))?;
    let relative = first.strip_prefix(&submission.path).ok()?;
    Some(relative.display().to_string())
}
