//! The tree under `data/`: its cases, and the settings of its folders.

use std::collections::HashMap;
use std::path::PathBuf;

use crate::formats::yaml::Yaml;

/// The folders under `data/`, each before its subfolders, and `data/` itself first.
#[derive(Default)]
pub(super) struct TestData {
    pub nodes: Vec<DataFolder>,
    /// By case, for those that have more than an input and an answer.
    pub extras: HashMap<usize, Extras>,
    /// The names of the folders beside `sample` and `secret` that test the validators.
    pub validator_tests: Vec<String>,
}

pub(super) struct DataFolder {
    /// Its path under `data/`.
    pub name: String,
    pub path: PathBuf,
    pub parent: Option<usize>,
    pub settings: Option<Yaml>,
    /// In the order in which they are judged. Folders with no cases are left out.
    pub items: Vec<Item>,
}

#[derive(Clone, Copy)]
pub(super) enum Item {
    Case(usize),
    Folder(usize),
}

pub(super) struct Extras {
    pub settings: Option<Yaml>,
    pub files: Option<PathBuf>,
}

/// The settings that only a legacy grader reads.
pub(super) const GRADER_KEYS: [&str; 6] = [
    "on_reject",
    "grading",
    "grader_flags",
    "accept_score",
    "reject_score",
    "range",
];

/// The settings by which later versions score a group.
pub(super) const RULE_KEYS: [&str; 4] =
    ["max_score", "score_aggregation", "require_pass", "scoring"];

/// The settings that give a solution or a validator its arguments.
pub(super) const ARGUMENT_KEYS: [&str; 5] = [
    "args",
    "input_validator_args",
    "input_validator_flags",
    "output_validator_args",
    "output_validator_flags",
];

impl TestData {
    /// The settings in force in a folder, nearest first.
    pub fn settings(&self, node: usize) -> impl Iterator<Item = &Yaml> {
        let chain = std::iter::successors(Some(node), |&node| self.nodes[node].parent);
        chain.filter_map(|node| self.nodes[node].settings.as_ref())
    }

    pub fn subfolders(&self, node: usize) -> impl Iterator<Item = usize> {
        self.nodes[node].items.iter().filter_map(|item| match item {
            Item::Folder(index) => Some(*index),
            Item::Case(_) => None,
        })
    }

    /// The cases of a folder, without those of its subfolders.
    pub fn own_cases(&self, node: usize) -> impl Iterator<Item = usize> {
        self.nodes[node].items.iter().filter_map(|item| match item {
            Item::Case(index) => Some(*index),
            Item::Folder(_) => None,
        })
    }

    /// The cases of a folder at any depth.
    pub fn cases(&self, node: usize) -> Vec<usize> {
        let nested = self.subfolders(node).flat_map(|inner| self.cases(inner));
        self.own_cases(node).chain(nested).collect()
    }
}
