//! Finds the cases under `data/`, together with those that `generators.yaml` declares there.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::sync::Arc;

use super::data::{ARGUMENT_KEYS, DataFolder, Extras, GRADER_KEYS, Item, RULE_KEYS, TestData};
use super::generators::{CaseFinder, DeclaredGroup, DeclaredTree, Rule};
use super::reader::KattisReader;
use crate::formats::folder::{Folder, FolderEntry};
use crate::formats::kinds;
use crate::formats::package::unsupported;
use crate::formats::yaml::Yaml;
use crate::problem::{Answer, Case, CaseRules, Fault, Input, Problem};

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
pub(crate) const ILLUSTRATIONS: [&str; 3] = ["interaction", "statement", "download"];

/// One walk over `data/`, and over what `generators.yaml` says that it holds.
struct DataWalk<'a> {
    reader: &'a KattisReader<'a>,
    problem: &'a mut Problem,
    faults: &'a mut Vec<Fault>,
    data: TestData,
    /// Stands in until the scheme says what each case is worth.
    rules: Arc<CaseRules>,
    declared: &'a DeclaredTree,
    finder: CaseFinder<'a>,
    /// The folders of `data/` that it goes into.
    tops: &'a [&'a str],
}

/// What a folder has under one name.
enum Member<'a> {
    /// It is there, or it is declared, or both.
    Folder(Option<&'a FolderEntry>),
    File(&'a FolderEntry),
    DeclaredCase(&'a Rule),
}

/// Adds the cases to `problem`, with no rules yet.
pub(super) fn read(
    reader: &KattisReader,
    declared: &DeclaredTree,
    problem: &mut Problem,
    faults: &mut Vec<Fault>,
) -> Result<TestData, Fault> {
    let data = read_folders(reader, declared, &["sample", "secret"], problem, faults)?;
    let is_secret = |case: &Case| case.name.starts_with("secret/");
    if problem.cases.is_empty() || problem.cases.iter().any(is_secret) {
        return Ok(data);
    }
    // DOMjudge takes a problem that has only samples, but this one may have lost the rest.
    let folder = reader.package.root.join("data");
    let is_emptied = folder.join("secret").is_dir() && !folder.join("secret/.gitkeep").exists();
    if declared.rules().next().is_none()
        && (is_emptied || reader.package.find("generators")?.is_some())
    {
        let fault = Fault::at(&folder, "it has samples, but no cases in secret/");
        faults.push(fault.help("restore or generate them"));
    } else {
        problem.warnings.push("it has only samples".to_owned());
    }
    Ok(data)
}

/// Adds the cases of the folders `tops` of `data/`.
pub(super) fn read_folders(
    reader: &KattisReader,
    declared: &DeclaredTree,
    tops: &[&str],
    problem: &mut Problem,
    faults: &mut Vec<Fault>,
) -> Result<TestData, Fault> {
    let mut walk = DataWalk {
        reader,
        problem,
        faults,
        data: TestData::default(),
        rules: Arc::default(),
        declared,
        finder: CaseFinder::new(reader, declared),
        tops,
    };
    walk.folder(reader.package.folder("data")?.as_ref(), String::new(), None)?;
    walk.finder.report_differences(walk.problem);
    Ok(walk.data)
}

/// By file name, and so in the order that they have once all are generated.
fn members<'a>(
    folder: Option<&'a Folder>,
    declared: Option<&'a DeclaredGroup>,
) -> BTreeMap<OsString, Member<'a>> {
    let mut members = BTreeMap::new();
    for name in declared.iter().flat_map(|group| &group.groups) {
        members.insert(name.into(), Member::Folder(None));
    }
    for entry in folder.iter().flat_map(|folder| &folder.entries) {
        let member = match entry.is_folder() && !entry.name().ends_with(".files") {
            true => Member::Folder(Some(entry)),
            false if members.contains_key(&entry.file_name) => Member::Folder(Some(entry)),
            false => Member::File(entry),
        };
        members.insert(entry.file_name.clone(), member);
    }
    for (name, rule) in declared.iter().flat_map(|group| &group.cases) {
        members.insert(format!("{name}.in").into(), Member::DeclaredCase(rule));
        for extension in ["ans", "out"] {
            members.remove(OsStr::new(&format!("{name}.{extension}")));
        }
    }
    members
}

impl DataWalk<'_> {
    /// Returns the folder's node, if it holds cases. `folder` is `None` if it is only declared.
    fn folder(
        &mut self,
        folder: Option<&Folder>,
        name: String,
        parent: Option<usize>,
    ) -> Result<Option<usize>, Fault> {
        let (index, declared) = (self.data.nodes.len(), self.declared.groups.get(&name));
        let settings = self.group_settings(folder, declared)?;
        let prefix = parent.map_or(String::new(), |_| format!("{name}/"));
        let mut path = self.reader.package.root.join("data");
        path.extend(parent.map(|_| &name));
        self.data.nodes.push(DataFolder {
            name,
            path: path.clone(),
            parent,
            settings,
            items: Vec::new(),
        });
        for (file_name, member) in members(folder, declared) {
            let name = format!("{prefix}{}", file_name.display());
            let item = match (member, folder) {
                (member, _) if parent.is_none() && !self.tops.contains(&&*name) => {
                    self.pass_over(&path, &name, matches!(member, Member::Folder(_)));
                    Ok(None)
                }
                (Member::Folder(Some(entry)), Some(folder)) => {
                    self.reader.package.check(folder, entry)?;
                    let node = self.folder(Some(&folder.enter(entry)?), name, Some(index))?;
                    Ok(node.map(Item::Folder))
                }
                (Member::File(entry), Some(folder)) => self.file(folder, entry, &prefix),
                (Member::DeclaredCase(rule), _) => self.declared_case(&name, rule),
                _ => Ok(self.folder(None, name, Some(index))?.map(Item::Folder)),
            };
            match item {
                Ok(item) => self.data.nodes[index].items.extend(item),
                // One missing generator is a fault of all its cases.
                Err(fault) if self.faults.last() == Some(&fault) => {}
                Err(fault) => self.faults.push(fault),
            }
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
    fn pass_over(&mut self, data: &Path, name: &str, is_folder: bool) {
        let path = data.join(name);
        if is_folder && (name.contains("valid_") || name == "bad") {
            self.data.validator_tests.push(name.to_owned());
        } else if is_folder || name.ends_with(".in") || name.ends_with(".ans") {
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
            if ILLUSTRATIONS.contains(&kinds::extension(&name))
                || name.strip_suffix(".out").is_some_and(is_beside_input)
            {
                self.problem.set_apart.push(folder.path_of(entry));
            }
            if name.to_ascii_lowercase().ends_with(".in") {
                let fault = Fault::at(&folder.path_of(entry), "this format wants `.in` and `.ans`");
                return Err(fault.help("put the extensions in lower case"));
            }
            if name
                .strip_suffix(".ans")
                .is_some_and(|stem| !is_beside_input(stem))
            {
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
        let settings = beside("yaml")?.map(|file| self.settings_file(folder, file));
        let extras = Extras {
            settings: settings.transpose()?,
            files: beside("files")?.map(|files| folder.real_path_of(files)),
        };
        let input = Input::File(folder.real_path_of(entry));
        let case = Case::new(format!("{prefix}{stem}"), input, answer, self.rules.clone());
        self.add(case, extras)
    }

    /// `input` is the path of its input under `data/`.
    fn declared_case(&mut self, input: &str, rule: &Rule) -> Result<Option<Item>, Fault> {
        let (package, name) = (self.reader.package, &input[..input.len() - ".in".len()]);
        for extension in ["in", "ans", "out", "yaml"] {
            package.set_apart(self.problem, &[&format!("data/{name}.{extension}")]);
        }
        let Some((case, settings)) = self.finder.case(name, rule, self.rules.clone())? else {
            return Ok(None);
        };
        let extras = Extras {
            settings: settings.map(|it| self.checked(it)).transpose()?,
            files: package.find(format!("data/{name}.files"))?,
        };
        self.add(case, extras)
    }

    fn add(&mut self, case: Case, extras: Extras) -> Result<Option<Item>, Fault> {
        if let Some(files) = &extras.files {
            self.reader.package.files(files)?;
        }
        let index = self.problem.cases.len();
        if extras.settings.is_some() || extras.files.is_some() {
            self.data.extras.insert(index, extras);
        }
        self.problem.cases.push(case);
        Ok(Some(Item::Case(index)))
    }

    /// What `generators.yaml` sets for a group comes before the group's own file.
    fn group_settings(
        &mut self,
        folder: Option<&Folder>,
        declared: Option<&DeclaredGroup>,
    ) -> Result<Option<Yaml>, Fault> {
        let mut own = None;
        if let Some(folder) = folder
            && let Some(file) = (folder.get("test_group.yaml")).or(folder.get("testdata.yaml"))
        {
            own = Some((self.settings_file(folder, file)?, folder.path_of(file)));
        }
        let Some(declared) = declared.and_then(|group| group.settings.as_ref()) else {
            return Ok(own.map(|(settings, _)| settings));
        };
        let declared = declared.replacing(&self.reader.meta.constants);
        let outdated = own.filter(|(settings, _)| !settings.is_same_as(&declared));
        self.finder.outdated.extend(outdated.map(|(_, path)| path));
        match declared.is_blank() || declared.entries()?.is_empty() {
            true => Ok(None),
            false => self.checked(declared).map(Some),
        }
    }

    fn settings_file(&mut self, folder: &Folder, file: &FolderEntry) -> Result<Yaml, Fault> {
        self.reader.package.check(folder, file)?;
        let path = folder.path_of(file);
        let settings = self.reader.settings_file(&path)?;
        self.problem.set_apart.push(path);
        self.checked(settings)
    }

    fn checked(&mut self, settings: Yaml) -> Result<Yaml, Fault> {
        if let Some(value) = settings.get("static_validation_score") {
            return Err(unsupported(&value, "static validation"));
        }
        let known = [&RULE_KEYS[..], &ARGUMENT_KEYS, &GRADER_KEYS].concat();
        settings.check_keys(&known, &IDLE_KEYS, &mut self.problem.warnings)?;
        Ok(settings)
    }
}
