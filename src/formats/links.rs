//! Decides which links out of a package are followed, and that none hands a secret to solutions.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::found::ProblemDir;
use super::layout;
use crate::files::{is_clutter, is_within};
use crate::problem::{Answer, Content, Fault, Problem, Program, Reach};

/// `searched` are the canonical folders that the user named, and `granted` what programs may read.
pub(super) fn reach(dir: &ProblemDir, searched: &[PathBuf], granted: &[PathBuf]) -> Reach {
    let mut reach = Reach {
        whole: vec![dir.root.clone()],
        visible: vec![dir.origin.start.clone()],
    };
    if !dir.origin.is_archive {
        reach
            .whole
            .extend(granted.iter().flat_map(fs::canonicalize));
        reach.visible.extend_from_slice(searched);
        reach
            .visible
            .extend(repository(&dir.root).map(Path::to_owned));
    }
    reach
}

/// The Git work tree that `folder` lies in. One that holds the home folder is somebody's
/// settings, and not a contest.
fn repository(folder: &Path) -> Option<&Path> {
    let top = folder.ancestors().find(|it| it.join(".git").exists())?;
    let holds_home = std::env::home_dir().is_some_and(|home| is_within(&home, top));
    (!holds_home && top.parent().is_some()).then_some(top)
}

/// Refuses a link out of the package at `root` by which a solution would get an answer or
/// another solution, of this problem or of a neighbour.
pub(super) fn check_handed_out(root: &Path, problem: &Problem) -> Result<(), Fault> {
    let declared = || {
        problem.solutions.iter().filter_map(|it| match &it.program {
            Program::Source(source) => Some(&*source.path),
            _ => None,
        })
    };
    let build = &problem.solution_build;
    let extras = build.extras.iter().filter_map(|it| match &it.content {
        Content::File(path) => Some(path),
        Content::Text(_) => None,
    });
    let of_cases = problem.cases.iter().flat_map(|case| &case.rules.files);
    let for_all = extras.chain(&build.include_dirs).chain(of_cases);
    let for_all = outside(root, for_all.map(|it| &**it));
    let for_one = outside(root, declared());
    if for_all.is_empty() && for_one.is_empty() {
        return Ok(());
    }
    let answers = problem.cases.iter().filter_map(|case| match &case.answer {
        Answer::File(path) => fs::canonicalize(path).ok(),
        _ => None,
    });
    let answers: HashSet<_> = answers.collect();
    let solutions: HashSet<_> = declared().flat_map(fs::canonicalize).collect();
    let is_answer = |real: &Path| {
        let is_named_so =
            (real.extension()).is_some_and(|it| it == "ans" || it == "out" || it == "a");
        answers.contains(real) || (is_named_so && layout::owner(real).is_some())
    };
    let is_solution = |real: &Path| {
        let mut own_folders = real.ancestors().take_while(|it| !root.starts_with(it));
        let names = ["submissions", "solutions", "sol"];
        own_folders.any(|it| solutions.contains(it) || names.iter().any(|name| it.ends_with(name)))
    };
    let refusal = |link: &Path, what: &str| {
        let cause = format!("a symbolic link here would let solutions read {what}");
        Err(Fault::at(link, cause).help("remove the link"))
    };
    if let Some((link, _)) = for_all.iter().chain(&for_one).find(|it| is_answer(&it.1)) {
        return refusal(link, "an answer");
    }
    // Two problems may well share a declared solution.
    match for_all.iter().find(|it| is_solution(&it.1)) {
        Some((link, _)) => refusal(link, "another solution"),
        None => Ok(()),
    }
}

/// The files at or under `paths` that really lie outside `root`, each with its canonical path.
fn outside<'a>(root: &Path, paths: impl Iterator<Item = &'a Path>) -> Vec<(PathBuf, PathBuf)> {
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    for path in paths.filter(|&path| seen.insert(path)) {
        let items = WalkDir::new(path).follow_links(true).into_iter();
        let is_listed = |item: &walkdir::DirEntry| {
            item.depth() == 0 || !is_clutter(&item.file_name().to_string_lossy())
        };
        for item in items.filter_entry(is_listed).flatten() {
            if item.file_type().is_file()
                && let Ok(real) = fs::canonicalize(item.path())
                && !real.starts_with(root)
            {
                found.push((item.into_path(), real));
            }
        }
    }
    found
}
