//! The tests and subtasks that a file in `gen/` declares.

use std::path::Path;

use crate::formats::parts::subtasks::{self, TestSet};
use crate::problem::{Fault, Input, Validator};

/// A fault in here counts only when the test has to be made, or the validator run.
#[derive(Default)]
pub(super) struct TestPlan {
    pub tests: Vec<Result<Input, Fault>>,
    /// Empty if there are no subtasks.
    pub sets: Vec<TestSet>,
    pub validators: Vec<Result<Validator, Fault>>,
}

impl TestPlan {
    /// Opens a subtask. One with no name goes by its number, from 1.
    pub fn add_subtask(&mut self, points: f64, name: Option<String>) {
        self.sets.push(TestSet {
            name: name.unwrap_or_else(|| (self.sets.len() + 1).to_string()),
            points: Some(points),
            ..TestSet::default()
        });
    }

    /// Adds a test to the last set.
    pub fn add_test(&mut self, input: Result<Input, Fault>) {
        if let Some(set) = self.sets.last_mut() {
            set.tests.push(self.tests.len());
        }
        self.tests.push(input);
    }

    /// Makes sure that the subtasks in the file at `path` hold together.
    pub fn checked(self, path: &Path) -> Result<Self, Fault> {
        for (index, set) in self.sets.iter().enumerate() {
            let name = &set.name;
            let cause = match subtasks::all_tests(&self.sets, index) {
                Err(other) => format!(
                    "subtask `{name}` takes the tests of `{other}`, and nothing has that name"
                ),
                Ok(tests) if tests.is_empty() && set.points > Some(0.0) => {
                    format!("subtask `{name}` has no tests")
                }
                _ if self.sets[..index].iter().any(|it| it.name == *name) => {
                    format!("two subtasks are named `{name}`")
                }
                _ => continue,
            };
            return Err(Fault::at(path, cause).help("correct its subtasks"));
        }
        Ok(self)
    }
}

/// The points of a subtask; the error is the cause of a fault.
pub(super) fn points(word: &str) -> Result<f64, String> {
    let points = word
        .trim()
        .parse()
        .ok()
        .filter(|it| (0.0..1e18).contains(it));
    points.ok_or_else(|| format!("`{}` is not a number of points", word.trim()))
}
