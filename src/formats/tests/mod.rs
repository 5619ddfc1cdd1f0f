//! Reads small trees and packages that each test writes for itself.

mod account;
mod archives;
mod discovery;
mod foreign;
mod kattis;
mod manifest;
mod others;
mod pairs;

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{Discovery, LazyLanguages, ReadSettings, discover};
use crate::files::cache::Cache;
use crate::language::Languages;
use crate::problem::{Fault, LeftOut, Problem};

/// A folder of files, and a cache beside it.
struct Fixture {
    dir: TempDir,
    cache: Cache,
}

struct Found {
    problems: Vec<Problem>,
    faults: Vec<Fault>,
    /// `path: reason`, with paths from the top of the tree.
    left_out: Vec<String>,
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
        self.find_with(paths, &ReadSettings::default())
    }

    fn find_with(&self, paths: &[&str], settings: &ReadSettings) -> Found {
        let paths: Vec<_> = paths.iter().map(|path| self.path(path)).collect();
        let languages = LazyLanguages::new(Languages::built_in);
        let Discovery {
            found,
            read,
            mut faults,
            searched,
        } = discover(&paths, settings, &self.cache, &languages);
        let problems = found.into_iter().filter_map(|found| {
            // Every generator has written what the test put in `.generated`.
            let generated = found.case_generator().map(|_| self.path(".generated"));
            found.read(Ok(generated), &mut faults)
        });
        let problems: Vec<_> = problems.chain(read).collect();
        let top = format!("{}/", self.path("").display());
        let shown = |it: &LeftOut| format!("{}: {}", it.path.replace(&top, ""), it.reason);
        let left_out = searched
            .left_out(&problems, &faults)
            .iter()
            .map(shown)
            .collect();
        Found {
            problems,
            faults,
            left_out,
        }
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

    fn left_out(&self) -> Vec<String> {
        self.find(&[""]).left_out
    }

    /// The paths that are left out, with spaces between them.
    fn left_out_paths(&self) -> String {
        let path = |line: &String| line.split(": ").next().unwrap().to_owned();
        self.left_out()
            .iter()
            .map(path)
            .collect::<Vec<_>>()
            .join(" ")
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
