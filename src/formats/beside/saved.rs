//! Tests that an editor or a tool keeps inside one file.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::files::cache::{Cache, CacheKind};
use crate::files::dependencies::Dependencies;
use crate::formats::pairs::Pair;
use crate::problem::{Batch, CaseRules, Fault, LimitOverrides};

#[derive(Default)]
pub(super) struct SavedTests {
    pub file: PathBuf,
    /// What `list` shows as the format.
    pub format: &'static str,
    pub title: Option<String>,
    pub limits: LimitOverrides,
    pub task: Batch,
    pub tests: Vec<SavedTest>,
    /// Tests in files of their own, which it names.
    pub pairs: Vec<Pair>,
    /// Why it cannot be graded unless a flag names the checker.
    pub needs_checker: Option<Fault>,
    /// What it declares and is not used.
    pub left_out: Vec<String>,
}

pub(super) struct SavedTest {
    pub name: String,
    pub input: String,
    pub answer: String,
    pub rules: Arc<CaseRules>,
}

impl SavedTests {
    /// Adds a test, or leaves it out if nobody has filled in its expected output.
    pub fn add(&mut self, name: String, input: String, answer: Option<String>, rules: CaseRules) {
        match answer {
            Some(answer) => self.tests.push(SavedTest {
                name,
                input,
                answer,
                rules: Arc::new(CaseRules {
                    worth: Some(1.0),
                    ..rules
                }),
            }),
            None => self
                .left_out
                .push(format!("its test `{name}` has no expected output")),
        }
    }

    /// Writes the tests into the cache, and returns each one's input and answer.
    pub fn write(&self, cache: &Cache) -> Result<Vec<[PathBuf; 2]>, Fault> {
        let texts: Vec<_> = self
            .tests
            .iter()
            .map(|it| [&it.input, &it.answer])
            .collect();
        let files =
            |folder: &Path, index| ["in", "out"].map(|it| folder.join(format!("{index}.{it}")));
        let key = Dependencies::on(("saved tests", &texts));
        let folder = cache.entry(CacheKind::Packages, &key, |folder| {
            for (index, texts) in texts.iter().enumerate() {
                for (path, text) in files(folder, index).iter().zip(texts) {
                    fs::write(path, text).map_err(|error| Fault::unwritable(path, &error))?;
                }
            }
            Ok::<_, Fault>(())
        })?;
        Ok((0..texts.len())
            .map(|index| files(&folder, index))
            .collect())
    }
}

pub(super) const INTERACTIVE: &str =
    "the problem is interactive, so its samples cannot judge a solution";
pub(super) const NEEDS_INTERACTOR: &str = "write an interactor, and name it in a problem.toml";
