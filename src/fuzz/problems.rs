//! The readers of problems, and the search for a program's files.

use std::collections::HashSet;
use std::path::Path;

use super::archives;
use super::input::Input;
use crate::context::{self, Options};
use crate::files::cache::Cache;
use crate::formats::{self, LazyLanguages, ReadSettings};
use crate::language::Languages;
use crate::problem::units::{MAX_SIZE, MAX_TIME};
use crate::problem::{CaseResult, Expectation, Fault, Problem, Program, RunResult, Verdict};
use crate::program::ProgramDependencies;
use crate::score::score;

/// Reads the files as problems. The argument may have the lines `--pairs PATTERN`,
/// `--source FILE`, and `--zip FILE` for an archive that holds all the files once more.
pub(super) fn read(data: &[u8], scratch: &Path) -> Result<(), Fault> {
    let (input, root) = (Input::parse(data), scratch.join("sum"));
    input.write(&root);
    if let Some(path) = input.path_of("--zip", &root) {
        drop(std::fs::write(path, archives::zip(&input)));
    }
    let pairs = input.flag("--pairs").map(str::parse).transpose();
    let source = input.path_of("--source", &root);
    let settings = ReadSettings {
        pairs: pairs.map_err(Fault::new)?,
        sources: Vec::from_iter(source.filter(|it| it.is_file())),
        ..ReadSettings::default()
    };
    let cache = Cache::new(Some(scratch.join("cache")));
    let languages = LazyLanguages::new(Languages::built_in);
    let discovery = formats::discover(&[root], &settings, &cache, &languages);
    let (mut problems, mut faults) = (discovery.read, discovery.faults);
    for found in discovery.found {
        problems.extend(found.read(Ok(None), &mut faults));
    }
    discovery.searched.left_out(&problems, &faults);
    problems.iter().for_each(assert_sound);
    assert!(faults.iter().all(|fault| !fault.to_string().is_empty()));
    faults.into_iter().next().map_or(Ok(()), Err)
}

/// What grading takes for granted.
fn assert_sound(problem: &Problem) {
    let mut names = HashSet::new();
    for case in &problem.cases {
        assert!(names.insert(&case.name), "two cases are `{}`", case.name);
        let limits = problem.limits.with(&case.rules.limits);
        assert!(
            !limits.time.is_zero() && limits.time <= MAX_TIME,
            "{limits:?}"
        );
        assert!((1..=MAX_SIZE).contains(&limits.memory), "{limits:?}");
    }
    let scheme = &problem.scheme;
    assert!(scheme.fits(problem.cases.len()), "{scheme:?}");
    assert!(scheme.max_score().is_none_or(f64::is_finite), "{scheme:?}");
    let declared = problem.solutions.iter().map(|it| &it.expectation);
    for expectation in declared.chain([&Expectation::default()]) {
        for wrong in [None, Some(0), Some(1)] {
            let result = |(index, name)| match wrong == Some(index % 2) {
                true => Some(CaseResult::new(name, Verdict::WrongAnswer, "")),
                false => Some(CaseResult::new(name, Verdict::Accepted, "")),
            };
            let cases = problem.case_names().enumerate().map(result).collect();
            let mut run = RunResult::new(&problem.name, "solution", Verdict::Skipped);
            score(&mut run, scheme, expectation, cases, None);
            assert!(run.score.is_finite(), "{scheme:?}");
        }
    }
}

/// Finds the files of a program: its imports, its entry point, and its Cargo, Go or make project.
/// It is all the files, or the one that the argument's line `--source FILE` names.
pub(super) fn resolve(data: &[u8], scratch: &Path) -> Result<(), Fault> {
    let (input, root) = (Input::parse(data), scratch.join("sum"));
    input.write(&root);
    let program = Program::at(input.path_of("--source", &root).unwrap_or(root));
    let cache = Cache::new(Some(scratch.join("cache")));
    let resolver = context::resolver(&[], &cache, &Options::default(), &[])?;
    resolver.dependencies(&program, false);
    Ok(())
}
