//! The tree under `data/`: its cases, and the settings of its folders.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::reader::KattisReader;
use crate::files::config;
use crate::formats::folder::{Folder, FolderEntry};
use crate::formats::package::UNSUPPORTED;
use crate::formats::yaml::Yaml;
use crate::problem::{Answer, Case, CaseRules, Fault, Input, Problem};

/// The folders under `data/`, each before its subfolders, and `data/` itself first.
#[derive(Default)]
pub(super) struct TestData {
    pub nodes: Vec<DataFolder>,
    /// By case, for those that have more than an input and an answer.
    pub extras: HashMap<usize, Extras>,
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
const KEYS: [&str; 9] = [
    "max_score",
    "score_aggregation",
    "require_pass",
    "scoring",
    "args",
    "input_validator_args",
    "input_validator_flags",
    "output_validator_args",
    "output_validator_flags",
];
const IDLE_KEYS: [&str; 7] = [
    "input_visualizer_args",
    "output_visualizer_args",
    "static_validator_args",
    "full_feedback",
    "hint",
    "description",
    "desc",
];

/// The extensions of the files that only illustrate the statement.
const ILLUSTRATIONS: [&str; 3] = [".interaction", ".statement", ".download"];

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

/// One walk over `data/`.
struct DataWalk<'a> {
    reader: &'a KattisReader<'a>,
    problem: &'a mut Problem,
    faults: &'a mut Vec<Fault>,
    data: TestData,
    /// Stands in until the scheme says what each case is worth.
    rules: Arc<CaseRules>,
}

/// Adds the cases to `problem`, with no rules yet.
pub(super) fn read(
    reader: &KattisReader,
    problem: &mut Problem,
    faults: &mut Vec<Fault>,
) -> Result<TestData, Fault> {
    let Some(folder) = reader.package.folder("data")? else {
        return Ok(TestData::default());
    };
    let mut walk = DataWalk {
        reader,
        problem,
        faults,
        data: TestData::default(),
        rules: Arc::default(),
    };
    walk.folder(&folder, String::new(), None)?;
    let is_secret = |case: &Case| case.name.starts_with("secret/");
    if !walk.problem.cases.is_empty() && !walk.problem.cases.iter().any(is_secret) {
        // DOMjudge takes a problem that has only samples, but this one has lost the rest.
        if folder.has_folder("secret") || reader.package.find("generators")?.is_some() {
            let fault = Fault::at(&folder.path, "it has samples, but no cases in secret/");
            walk.faults.push(fault.help("restore or generate them"));
        } else {
            walk.problem.warnings.push("it has only samples".to_owned());
        }
    }
    // It may declare more cases than data/ has.
    if let Ok(Some(path)) = reader.package.find("generators/generators.yaml") {
        let reason = "it is not read, so only the cases that are already in data/ are graded";
        walk.problem.leave_out(&path, reason);
    }
    Ok(walk.data)
}

impl DataWalk<'_> {
    /// Returns the folder's node, if it holds cases.
    fn folder(
        &mut self,
        folder: &Folder,
        name: String,
        parent: Option<usize>,
    ) -> Result<Option<usize>, Fault> {
        let index = self.data.nodes.len();
        let file = (folder.get("test_group.yaml")).or(folder.get("testdata.yaml"));
        let settings = file.map(|file| self.settings(folder, file)).transpose()?;
        let prefix = parent.map_or(String::new(), |_| format!("{name}/"));
        self.data.nodes.push(DataFolder {
            name,
            path: folder.path.clone(),
            parent,
            settings,
            items: Vec::new(),
        });
        for entry in &folder.entries {
            let name = entry.name();
            let item = if parent.is_none() && !matches!(&*name, "sample" | "secret") {
                self.pass_over(folder, entry);
                None
            } else if entry.is_folder() && !name.ends_with(".files") {
                self.reader.package.check(folder, entry)?;
                let inner = folder.enter(entry)?;
                let node = self.folder(&inner, format!("{prefix}{name}"), Some(index))?;
                node.map(Item::Folder)
            } else {
                self.file(folder, entry, &prefix).unwrap_or_else(|fault| {
                    self.faults.push(fault);
                    None
                })
            };
            self.data.nodes[index].items.extend(item);
        }
        if self.data.nodes[index].items.is_empty() && parent.is_some() {
            let node = self.data.nodes.swap_remove(index);
            if node.name.starts_with("secret/") && node.settings.is_some() {
                let fault = Fault::at(&node.path, "this group has no cases");
                let help = "restore them, or remove the group";
                self.faults.push(fault.help(help));
            }
            return Ok(None);
        }
        Ok(Some(index))
    }

    /// Notes what lies in `data/` beside the samples and the secret cases.
    fn pass_over(&mut self, folder: &Folder, entry: &FolderEntry) {
        let (name, path) = (entry.name(), folder.path_of(entry));
        if entry.is_folder() && (name.contains("valid_") || name == "bad") {
            self.problem
                .leave_out(&path, "assize does not run a validator's own tests");
        } else if entry.is_folder() || name.ends_with(".in") || name.ends_with(".ans") {
            self.problem
                .leave_out(&path, "cases belong in data/sample/ or data/secret/");
        }
    }

    fn file(
        &mut self,
        folder: &Folder,
        entry: &FolderEntry,
        prefix: &str,
    ) -> Result<Option<Item>, Fault> {
        let (package, name) = (self.reader.package, entry.name());
        let Some(stem) = name.strip_suffix(".in") else {
            let is_beside_input = |stem| folder.get(&format!("{stem}.in")).is_some();
            if ILLUSTRATIONS.iter().any(|it| name.ends_with(it))
                || name.strip_suffix(".out").is_some_and(is_beside_input)
            {
                self.problem.set_apart.push(folder.path_of(entry));
            }
            if name.to_ascii_lowercase().ends_with(".in") {
                let fault = Fault::at(&folder.path_of(entry), "this format wants `.in` and `.ans`");
                return Err(fault.help("put the extensions in lower case"));
            }
            let stem = name.strip_suffix(".ans");
            if stem.is_some_and(|stem| folder.get(&format!("{stem}.in")).is_none()) {
                let fault = Fault::at(&folder.path_of(entry), "this answer has no input");
                return Err(fault.help("add the input beside it, or remove it"));
            }
            // A broken link with no extension may have been a group.
            return match name.contains('.') {
                true => Ok(None),
                false => package.check(folder, entry).map(|()| None),
            };
        };
        let beside = |extension: &str| {
            let found = folder.get(&format!("{stem}.{extension}"));
            let checked = found.map(|entry| package.check(folder, entry).map(|()| entry));
            checked.transpose()
        };
        package.check(folder, entry)?;
        let answer = match beside("ans")? {
            Some(answer) => Answer::File(folder.real_path_of(answer)),
            // It only illustrates the statement.
            None if prefix == "sample/" && beside("interaction")?.is_some() => {
                self.problem.set_apart.push(folder.path_of(entry));
                return Ok(None);
            }
            None if self.reader.meta.interactive => Answer::Unused,
            None => Answer::Missing(folder.real.join(format!("{stem}.ans"))),
        };
        let settings = beside("yaml")?.map(|file| self.settings(folder, file));
        let extras = Extras {
            settings: settings.transpose()?,
            files: beside("files")?.map(|files| folder.real_path_of(files)),
        };
        if let Some(files) = &extras.files {
            package.files(files)?;
        }
        let input = Input::File(folder.real_path_of(entry));
        let case = Case::new(format!("{prefix}{stem}"), input, answer, self.rules.clone());
        let index = self.problem.cases.len();
        if extras.settings.is_some() || extras.files.is_some() {
            self.data.extras.insert(index, extras);
        }
        self.problem.cases.push(case);
        Ok(Some(Item::Case(index)))
    }

    fn settings(&mut self, folder: &Folder, file: &FolderEntry) -> Result<Yaml, Fault> {
        self.reader.package.check(folder, file)?;
        let path = folder.path_of(file);
        let mut text = config::read_text(&path)?;
        for (name, value) in &self.reader.meta.constants {
            text = text.replace(name, value);
        }
        let settings = Yaml::parse(&path, text)?;
        self.problem.set_apart.push(path);
        if let Some(value) = settings.get("static_validation_score") {
            let fault = value.fault("static validation is not supported");
            return Err(fault.help(UNSUPPORTED));
        }
        let known = [&KEYS[..], &GRADER_KEYS].concat();
        settings.check_keys(&known, &IDLE_KEYS, &mut self.problem.warnings)?;
        Ok(settings)
    }
}
