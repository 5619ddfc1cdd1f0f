//! Makes sure that the folder of `--save-outputs` is used for nothing else.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::overwrite::{OutputKind, OverwriteGuard};
use super::plan::RunPlan;
use super::suite::Suite;
use crate::context::Options;
use crate::files::outputs::{self, MARKER};
use crate::files::{as_argument, atomic, is_clutter, relative};
use crate::problem::{Fault, Program};

/// The path that `folder` has, or will have once it is made, with no links in it.
pub(crate) fn real_folder(folder: &Path) -> Result<PathBuf, Fault> {
    let full = std::path::absolute(folder).map_err(|error| Fault::unwritable(folder, &error))?;
    let mut real = PathBuf::new();
    for step in full.components() {
        real.push(step);
        match fs::canonicalize(&real) {
            Ok(found) => real = found,
            Err(error) if real.ends_with("..") => return Err(Fault::unwritable(folder, &error)),
            Err(_) => {}
        }
    }
    Ok(real)
}

/// Makes and marks `folder`, which is a real path, and hides it from the programs of `plan`.
pub(super) fn claim(
    folder: &Path,
    plan: &mut RunPlan,
    suite: &Suite,
    options: &Options,
    submissions: Option<&Path>,
) -> Result<(), Fault> {
    let refuse = |cause: String| Err(refusal(folder, cause));
    if folder.exists() && !folder.is_dir() {
        return refuse("it is not a folder".to_owned());
    }
    let mut items = fs::read_dir(folder).into_iter().flatten().flatten();
    let has_files = items.any(|item| !is_clutter(&item.file_name().to_string_lossy()));
    // This is asked second, since another shard may be marking and filling the folder meanwhile.
    let is_marked = outputs::is_marked(folder);
    if has_files && !is_marked {
        return refuse("it holds files that are not saved outputs".to_owned());
    }
    check_apart(folder, plan, suite, options, submissions)?;

    let (guard, mut names) = (
        OverwriteGuard::new(&suite.problems, options),
        HashSet::new(),
    );
    for run in &plan.runs {
        let (problem, solution) = (&suite.problems[run.problem], &run.solution.name);
        if !names.insert((&problem.name, solution)) {
            return refuse(format!(
                "two runs of `{solution}` on `{}` would share their files",
                problem.name
            ));
        }
        for &case in run.cases.iter().filter(|_| is_marked) {
            for path in outputs::paths(folder, [&problem.name, solution, &problem.cases[case].name])
            {
                guard.check(&path, OutputKind::SavedOutput)?;
            }
        }
    }
    if !is_marked {
        let note =
            "`assize run --save-outputs` writes this folder, and looks for no tests in it.\n";
        fs::create_dir_all(folder).map_err(|error| Fault::unwritable(relative(folder), &error))?;
        atomic::write(&folder.join(MARKER), |out| out.write_all(note.as_bytes()))?;
    }
    plan.hidden.push(folder.to_owned());
    Ok(())
}

/// An error if `folder` lies in one that is read as a whole, or holds what programs are to read.
fn check_apart(
    folder: &Path,
    plan: &RunPlan,
    suite: &Suite,
    options: &Options,
    submissions: Option<&Path>,
) -> Result<(), Fault> {
    let refuse = |cause: String| Err(refusal(folder, cause));
    // These folders are read whole, so that saved outputs would become a part of them.
    let sources = plan
        .runs
        .iter()
        .filter_map(|run| match &run.solution.program {
            Program::Source(source) => Some(source.path.as_path()),
            _ => None,
        });
    let cases = suite.problems.iter().flat_map(|problem| &problem.cases);
    let given = cases.filter_map(|case| case.rules.files.as_deref());
    let included = options.include.iter().map(PathBuf::as_path);
    let whole: HashSet<_> = sources.chain(given).chain(submissions).collect();
    for real in whole.iter().flat_map(fs::canonicalize) {
        if folder.starts_with(&real) {
            let other = as_argument(&real);
            return refuse(format!(
                "it lies in {other}, all of which is graded or given to solutions"
            ));
        }
    }
    let grants = &options.sandbox.grants;
    let granted = grants
        .read
        .iter()
        .chain(&grants.write)
        .map(PathBuf::as_path);
    let mut read = whole
        .into_iter()
        .chain(granted)
        .chain(included)
        .flat_map(fs::canonicalize);
    if let Some(inner) = read.find(|real| real.starts_with(folder)) {
        return refuse(format!(
            "programs are to read {}, but may not read saved outputs",
            relative(&inner).display()
        ));
    }
    Ok(())
}

fn refusal(folder: &Path, cause: String) -> Fault {
    let help = "give --save-outputs a new or empty folder apart from what is graded";
    Fault::at(relative(folder), cause).help(help)
}
