//! Makes the files of generated cases, and writes them out.

use std::path::{Path, PathBuf};

use super::written::{FileChange, change_of, install};
use crate::context::{Context, Stage};
use crate::exec::Halt;
use crate::files::{open_regular, relative};
use crate::judge::ProblemJudge;
use crate::prepare::{CaseFiles, generate};
use crate::problem::{Case, Fault, Problem};
use crate::workflow::{OutputKind, OverwriteGuard};

pub(crate) struct GenerateSettings<'a> {
    /// Files go to `PROBLEM/CASE.in` under it, and not into their problems.
    pub folder: Option<&'a Path>,
    /// Each case's answer goes there too.
    pub with_answers: bool,
    pub force: bool,
}

#[derive(Default)]
pub(crate) struct Generated {
    pub files: Vec<(PathBuf, FileChange)>,
    /// How many cases were only made ready for grading.
    pub ready: usize,
    pub errors: Vec<Fault>,
}

impl GenerateSettings<'_> {
    /// Whether there is anything to do for `case`.
    pub fn takes(&self, case: &Case) -> bool {
        self.with_answers || case.recipe().is_some() || case.declaration.is_some()
    }

    /// A package is never written to, but one that declares its cases can fill the cache.
    fn is_cache_for(&self, case: &Case) -> bool {
        self.folder.is_none() && case.declaration.is_some()
    }

    fn path(&self, problem: &Problem, case: &Case, extension: &str) -> Result<PathBuf, Fault> {
        let named = |out: &Path| {
            let name = format!("{}/{}.{extension}", problem.name, case.name);
            let parts = name.split('/').filter(|part| *part != "..");
            out.join(parts.collect::<PathBuf>())
        };
        let own = case.recipe().filter(|_| !problem.is_archive);
        let own = own.and_then(|recipe| recipe.destination.clone());
        self.folder.map(named).or(own).ok_or_else(|| {
            Fault::at(&problem.path, "a package is never written to")
                .help("name a folder for its inputs with --out")
        })
    }
}

/// `wanted` has problems, each with some of its cases.
pub(crate) fn generate_all(
    context: &Context,
    wanted: &[(&Problem, Vec<&Case>)],
    to: &GenerateSettings,
) -> Generated {
    let (mut done, mut tasks, mut judges) = (Generated::default(), Vec::new(), Vec::new());
    for (problem, cases) in wanted {
        let needs_answers = to.with_answers || cases.iter().any(|case| to.is_cache_for(case));
        let judge = needs_answers.then(|| ProblemJudge::new(context, problem));
        match judge.transpose() {
            Ok(judge) => judges.push((*problem, cases, judge)),
            Err(halt) => done.errors.extend(halt.fault()),
        }
    }
    for (problem, cases, judge) in &judges {
        tasks.extend(cases.iter().map(|case| (*problem, *case, judge.as_ref())));
    }
    let guard = OverwriteGuard::new(context.problems, context.options);
    let outcomes = context.pool.stage(Stage::Generating, &tasks, |task| {
        context.state.cancel.check()?;
        generate_case(context, &guard, to, *task)
    });
    for ((problem, case, _), outcome) in tasks.iter().zip(outcomes) {
        match outcome {
            Ok(files) if files.is_empty() => done.ready += 1,
            Ok(files) => done.files.extend(files),
            Err(halt) => done.errors.extend(halt.fault().map(|mut fault| {
                if fault.file.is_none() {
                    let name = format!("{}/{}: ", problem.name, case.name);
                    fault.cause.insert_str(0, &name);
                }
                fault
            })),
        }
    }
    done
}

/// Returns the files that were written out. Only with a judge is the answer made.
fn generate_case(
    context: &Context,
    guard: &OverwriteGuard,
    to: &GenerateSettings,
    (problem, case, judge): (&Problem, &Case, Option<&ProblemJudge>),
) -> Result<Vec<(PathBuf, FileChange)>, Halt> {
    let made = judge.map(|judge| CaseFiles::new(judge, case)).transpose()?;
    if to.is_cache_for(case) {
        return Ok(Vec::new());
    }
    let path = to.path(problem, case, "in")?;
    let input = match case.recipe().filter(|_| to.folder.is_none()) {
        // `input` would warn that the very file to be written differs.
        Some(recipe) => generate::made_input(context, &case.name, recipe)?.into(),
        None => generate::input(context, case)?,
    };
    let mut files = vec![copy(guard, &input, path, to.force)?];
    if let Some(answer) = made.and_then(|it| it.answer) {
        files.push(copy(
            guard,
            &answer,
            to.path(problem, case, "ans")?,
            to.force,
        )?);
    }
    Ok(files)
}

fn copy(
    guard: &OverwriteGuard,
    made: &Path,
    path: PathBuf,
    force: bool,
) -> Result<(PathBuf, FileChange), Fault> {
    let (content, _) = open_regular(made).map_err(|error| Fault::io("read", made, &error))?;
    let change = change_of(&content, &path)?;
    if change == FileChange::Rewritten {
        guard.check(&path, OutputKind::GeneratedInput)?;
        if !force {
            let fault = Fault::at(relative(&path), "it differs from what its generator makes");
            return Err(fault.help("--force replaces it"));
        }
    }
    if change != FileChange::Unchanged {
        install(&content, &path)?;
    }
    Ok((path, change))
}
