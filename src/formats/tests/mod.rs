//! Reads small trees and packages that each test writes for itself.

mod archives;
mod discovery;
mod kattis;
mod manifest;
mod others;

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{LazyLanguages, discover};
use crate::files::cache::Cache;
use crate::language::Languages;
use crate::problem::{Fault, Problem};

/// A folder of files, and a cache beside it.
struct Fixture {
    dir: TempDir,
    cache: Cache,
}

struct Found {
    problems: Vec<Problem>,
    faults: Vec<Fault>,
}

impl Fixture {
    /// With a small file at each of these paths, which spaces separate.
    fn with(paths: &str) -> Self {
        let dir = tempfile::tempdir().unwrap();
        let cache = Cache::new(Some(dir.path().join("cache")));
        let fixture = Self { dir, cache };
        fs::create_dir(fixture.path("")).unwrap();
        for path in paths.split_whitespace() {
            fixture.write(path, "1\n");
        }
        fixture
    }

    fn path(&self, relative: &str) -> PathBuf {
        let top = self.dir.path().canonicalize().unwrap().join("top");
        top.join(relative).components().collect()
    }

    fn place(&self, relative: &str) -> PathBuf {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    fn write(&self, relative: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.place(relative), content).unwrap();
        self
    }

    fn link(&self, relative: &str, target: impl AsRef<Path>) -> &Self {
        std::os::unix::fs::symlink(target, self.place(relative)).unwrap();
        self
    }

    fn find(&self, paths: &[&str]) -> Found {
        let paths: Vec<_> = paths.iter().map(|path| self.path(path)).collect();
        let languages = LazyLanguages::new(Languages::built_in);
        let (found, mut faults) = discover(&paths, &self.cache, &languages);
        let problems = found.into_iter().filter_map(|found| {
            // Every generator has written what the test put in `.generated`.
            let generated = found.case_generator().map(|_| self.path(".generated"));
            found.read(Ok(generated), true, &mut faults)
        });
        let problems = problems.collect();
        Found { problems, faults }
    }

    /// `name: case case` for each problem under `paths`, which must be free of faults.
    fn outline(&self, paths: &[&str]) -> Vec<String> {
        let found = self.find(paths);
        assert_eq!(found.faults, []);
        found.problems.iter().map(outline).collect()
    }

    /// The only problem, which must be free of faults.
    fn problem(&self) -> Problem {
        let mut found = self.find(&[""]);
        assert_eq!((&found.faults[..], found.problems.len()), (&[][..], 1));
        found.problems.remove(0)
    }

    /// The only fault, as it is shown, with paths from the top of the tree.
    fn fault(&self) -> String {
        let faults = self.find(&[""]).faults;
        assert_eq!(faults.len(), 1, "{faults:#?}");
        let top = format!("{}/", self.path("").display());
        faults[0].to_string().replace(&top, "")
    }

    #[track_caller]
    fn refuses(&self, words: &str) {
        let fault = self.fault();
        assert!(fault.contains(words), "`{words}` is not in: {fault}");
    }
}

fn outline(problem: &Problem) -> String {
    let cases: Vec<&str> = problem.case_names().collect();
    format!("{}: {}", problem.name, cases.join(" "))
}

/// `name=label` for each solution.
fn declared(problem: &Problem) -> Vec<String> {
    let shown = |solution: &crate::Solution| {
        let label = solution.expectation.describe();
        format!("{}={}", solution.name, label.as_deref().unwrap_or("plain"))
    };
    problem.solutions.iter().map(shown).collect()
}
