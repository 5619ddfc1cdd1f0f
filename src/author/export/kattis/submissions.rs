//! `submissions/`: each declared solution in the folder of its result.
//!
//! Where the declaration does not tell the folder, the solution is graded to find it.

use std::path::Path;

use super::folder::{Settings, listed, nested, quoted};
use super::names::{UniqueNames, allowed};
use super::results::{ACCEPTED, PARTIAL, declared_folder, folder_of_run};
use super::solution_files;
use super::subtasks::Scoring;
use super::target::Target;
use crate::author::export::contents::{Contents, PackageFile};
use crate::author::export::package::Refusals;
use crate::language::{Imports, Language};
use crate::problem::units::MIB;
use crate::problem::{CheckerSpec, Fault, PointScale, Protocol, RunResult, Solution, Total};
use crate::program::Standalone;

pub(super) struct DeclaredSolutions<'a>(Vec<DeclaredSolution<'a>>);

struct DeclaredSolution<'a> {
    solution: Solution,
    program: Standalone<'a>,
    language: &'a Language,
    /// By its declaration.
    folder: Option<&'static str>,
    run: Option<RunResult>,
}

pub(super) struct SubmissionFiles {
    pub contents: Contents,
    pub count: usize,
    /// The size of the largest, in bytes.
    pub largest: u64,
}

impl<'a> DeclaredSolutions<'a> {
    pub fn new(target: &Target<'a>) -> Result<Self, Refusals> {
        let mut all = Vec::new();
        for solution in target.source.solutions() {
            match target.program(&target.problem.as_solution(&solution.program))? {
                Ok(program) if let Some(language) = program.language => {
                    all.push(DeclaredSolution {
                        folder: declared_folder(target, &solution),
                        solution,
                        program,
                        language,
                        run: None,
                    })
                }
                Ok(_) => leave_out(target, &solution, "it is built by a script"),
                Err(why) => leave_out(target, &solution, &why),
            }
        }
        all.iter()
            .try_for_each(|it| check_surroundings(target, it))?;
        // The best solution shows whether the checker gives points that are declared nowhere.
        let is_open = |it: &CheckerSpec| {
            it.protocol == Protocol::Testlib
                && (it.points == PointScale::Uncapped
                    || target.problem.scheme.total == Total::Given)
        };
        let needs_best = target.problem.task.jury().any(is_open);
        let is_run = |&index: &usize| all[index].folder.is_none() || (needs_best && index == 0);
        let graded = Vec::from_iter((0..all.len()).filter(is_run));
        let solutions = Vec::from_iter(graded.iter().map(|&it| all[it].solution.clone()));
        for (index, run) in graded.into_iter().zip(target.source.grade(&solutions)?) {
            all[index].run = Some(run);
        }
        Ok(Self(all))
    }

    pub fn runs(&self) -> Vec<&RunResult> {
        self.0.iter().filter_map(|it| it.run.as_ref()).collect()
    }

    pub fn files(self, target: &Target, scoring: &Scoring) -> SubmissionFiles {
        let mut files = SubmissionFiles {
            contents: Contents::default(),
            count: 0,
            largest: 0,
        };
        let (mut names, mut rules, mut has_accepted) =
            (UniqueNames::default(), String::new(), false);
        for submission in self.0 {
            let solution = submission.solution.clone();
            let (folder, own, settings) = match submission.into_files(target, scoring) {
                Ok(exported) => exported,
                Err(why) => {
                    leave_out(target, &solution, why);
                    continue;
                }
            };
            files.largest = files
                .largest
                .max(own.0.values().map(PackageFile::size).sum());
            let path = place(&mut files.contents, &mut names, folder, &solution, own);
            if !settings.is_empty() {
                rules += &format!("{}:{}\n", quoted(&path), nested(&settings));
            }
            (files.count, has_accepted) = (files.count + 1, has_accepted || folder == ACCEPTED);
        }
        if !target.is_legacy() && !rules.is_empty() {
            files
                .contents
                .add("submissions/submissions.yaml", PackageFile::text(rules));
        }
        if !has_accepted {
            target.note("Kattis needs an accepted solution, and there is none; -s FILE adds one");
        }
        files
    }
}

impl DeclaredSolution<'_> {
    /// Its folder, its files, and its entry in `submissions.yaml`. The error completes "it is left
    /// out, since ...".
    fn into_files(
        self,
        target: &Target,
        scoring: &Scoring,
    ) -> Result<(&'static str, Contents, Settings), &'static str> {
        let (solution, mut settings) = (&self.solution, Settings::new());
        let by_run = || folder_of_run(target, scoring, self.run.as_ref()?);
        let folder = self.folder.or_else(by_run);
        let folder = folder.ok_or("it does not compile, and the format has no folder for that")?;
        if let Some(run) = self.run.filter(|it| !it.passed) {
            target.note(format!(
                "{} does not do what is declared of it, but gets {}",
                solution.name, run.verdict
            ));
        } else if let Some(score) = solution.expectation.score.filter(|_| scoring.is_scored) {
            settings.push(("score", format!("[{}, {}]", score.0, score.1)));
        }
        if folder == PARTIAL {
            settings.push(("permitted", listed(&["AC".to_owned()])));
        }
        let files =
            solution_files::files(target, solution, self.language, self.program, &mut settings)?;
        Ok((folder, files, settings))
    }
}

/// Refuses or notes what a solution gets here and would not get on the judge.
fn check_surroundings(target: &Target, submission: &DeclaredSolution) -> Result<(), Fault> {
    const FIRST_ARGUMENT: [&str; 6] = ["argv[1", "args[0", "Args[1", "args()", "ParamStr", "$1"];
    /// PyPy needs about half of this before it starts.
    const ROOM_FOR_PYPY: u64 = 128 * MIB;
    let (problem, program) = (target.problem, &submission.program);
    let reads_number = || FIRST_ARGUMENT.iter().any(|it| program.mentions(it));
    if target.is_legacy() && target.numbers_its_process() && reads_number() {
        let what = format!(
            "that {} is given its process number as an argument",
            submission.solution.name
        );
        return Err(target.refusal_in_this_version(what));
    }
    let is_python = submission.language.imports == Imports::Python;
    let memory = target.limits().memory;
    if is_python && !problem.solution_build.judge.uses_pypy && memory < ROOM_FOR_PYPY {
        target
            .note("Kattis and DOMjudge run Python on PyPy, which may not fit in the memory limit");
    }
    Ok(())
}

fn leave_out(target: &Target, solution: &Solution, why: &str) {
    target.note(format!(
        "the solution {} is left out, since {why}",
        solution.name
    ));
}

/// Adds `own` under `folder`, and returns its path there. One file needs no folder of its own,
/// unless it must keep a name that is not the solution's.
fn place(
    all: &mut Contents,
    names: &mut UniqueNames,
    folder: &str,
    solution: &Solution,
    own: Contents,
) -> String {
    let label = Path::new(&solution.name).file_stem().unwrap_or_default();
    let label = allowed(&label.to_string_lossy());
    let only = own.0.keys().next().filter(|_| own.0.len() == 1);
    if let Some(file) = only.filter(|it| Path::new(it).file_stem().is_some_and(|it| *it == *label))
        && names.is_free(&format!("{folder}/{file}"))
    {
        let path = names.take(&format!("{folder}/{file}"));
        all.add_all(&format!("submissions/{folder}"), own);
        return path;
    }
    let path = names.take(&format!("{folder}/{}", label.replace('.', "_")));
    all.add_all(&format!("submissions/{path}"), own);
    path
}
