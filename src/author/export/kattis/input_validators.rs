//! The input validators. One of another protocol gets a `run` script that calls it as `verify` does.

use std::collections::BTreeSet;

use super::folder::Folder;
use super::names::{UniqueNames, allowed};
use super::programs::{self, ProgramFolder};
use super::subtasks::PlacedCase;
use super::target::Target;
use crate::author::export::contents::{Contents, PackageFile};
use crate::author::export::source::TestFiles;
use crate::files::data::Normalization;
use crate::files::digest::sha256_of;
use crate::files::is_within;
use crate::problem::text::shell_line;
use crate::problem::{Fault, Validator, ValidatorCall};

/// Checktestdata and VIVA, which the format has and assize does not run.
const SCRIPT_EXTENSIONS: [&str; 2] = [".ctd", ".viva"];

/// For each validator, its runs on one case.
type Calls = Vec<Vec<ValidatorCall>>;

pub(super) struct InputValidators {
    pub contents: Contents,
    validators: Vec<Validator>,
    /// Each way in which they are called, with the flag that asks the scripts for it. It is empty
    /// if they have no scripts.
    choices: Vec<(String, Calls)>,
    /// In the legacy version, samples can have no subfolders, and so must all be called alike.
    samples: Vec<PlacedCase>,
}

impl InputValidators {
    pub fn new(target: &Target, top: &Folder, tests: &[TestFiles]) -> Result<Self, Fault> {
        let mut all = Self {
            contents: Contents::default(),
            validators: Vec::new(),
            choices: Vec::new(),
            samples: Vec::new(),
        };
        let samples = top
            .subfolder("sample")
            .filter(|_| target.is_legacy() && !target.keeps_groups());
        (all.samples).extend(samples.into_iter().flat_map(Folder::cases).cloned());
        if let Some(fault) = &target.problem.validator_fault {
            return Err(fault.clone());
        }
        for validator in &target.problem.validators {
            match target.program(&validator.program)? {
                Ok(_) => all.validators.push(validator.clone()),
                Err(why) => target.note(format!(
                    "the validator {} is left out, since {why}",
                    validator.program.label()
                )),
            }
        }
        let placed = top.cases();
        if !placed
            .iter()
            .all(|it| all.shared_args(target, it).is_some())
        {
            placed.iter().for_each(|it| all.add_choice(target, it));
        }
        let mut names = UniqueNames::default();
        for (index, validator) in all.validators.iter().enumerate() {
            let files = match all.choices.is_empty() {
                true => programs::as_it_is(target, &validator.program)?,
                false => all.with_script(target, index)?,
            };
            let name = names.take(&allowed(&validator.name).replace('.', "_"));
            all.contents
                .add_all(&format!("input_validators/{name}"), files);
        }
        for (path, _) in &target.problem.left_out {
            let name = allowed(&path.file_name().unwrap_or_default().to_string_lossy());
            let is_script = SCRIPT_EXTENSIONS.iter().any(|it| name.ends_with(it));
            if is_script && is_within(path, &target.problem.root) && path.is_file() {
                let entry = PackageFile::File(path.clone(), Normalization::EncodingAndLineEnds);
                all.contents.add(format!("input_validators/{name}"), entry);
            }
        }
        if !target.problem.validator_tests.is_empty() {
            target.note("the cases that test the validators are left out");
        }
        if all.contents.0.is_empty() {
            target.note("the format needs an input validator, so there is one that accepts only the exported inputs");
            all.contents
                .add("input_validators/known_inputs.py", known_inputs(tests)?);
        }
        Ok(all)
    }

    pub fn flags(&self, target: &Target, placed: &PlacedCase) -> Vec<String> {
        match self.choices.len() {
            0 => self.shared_args(target, placed).unwrap_or_default(),
            1 => Vec::new(),
            _ => {
                let calls = self.calls(target, placed);
                let found = self.choices.iter().find(|(_, known)| *known == calls);
                Vec::from_iter(found.map(|(flag, _)| flag.clone()))
            }
        }
    }

    /// Of a sample, only the runs that all samples have.
    fn calls(&self, target: &Target, placed: &PlacedCase) -> Calls {
        let mut calls = self.own_calls(target, placed);
        for other in self
            .samples
            .iter()
            .filter(|_| self.samples.contains(placed))
        {
            for (own, other) in calls.iter_mut().zip(self.own_calls(target, other)) {
                own.retain(|call| other.contains(call));
            }
        }
        calls
    }

    fn own_calls(&self, target: &Target, placed: &PlacedCase) -> Calls {
        let rules = &*target.problem.cases[placed.case].rules;
        let group = placed.group.as_ref().filter(|it| rules.groups.contains(it));
        let in_group = group.map(|it| rules.in_groups([&**it]));
        let rules = in_group.as_ref().unwrap_or(rules);
        self.validators.iter().map(|it| it.calls(rules)).collect()
    }

    /// The arguments of all validators, if the format can call them as they are.
    fn shared_args(&self, target: &Target, placed: &PlacedCase) -> Option<Vec<String>> {
        let is_plain = |it: &Validator| {
            it.valid_status == Validator::KATTIS_VALID
                && it.env.is_empty()
                && it.input_file.is_none()
        };
        let calls = self.calls(target, placed);
        let first = calls.first().and_then(|it| it.first());
        let args = first.map_or(&[][..], |it| &it.args);
        let is_same = |own: &Vec<ValidatorCall>| matches!(&own[..], [only] if only.args == args);
        // The format adds the solution's arguments by itself.
        let args_of_solution = &target.problem.cases[placed.case].rules.args;
        let shared = args
            .strip_suffix(&args_of_solution[..])
            .or(first.is_none().then_some(args))?;
        (self.validators.iter().all(is_plain) && calls.iter().all(is_same)).then(|| shared.to_vec())
    }

    fn add_choice(&mut self, target: &Target, placed: &PlacedCase) {
        let calls = self.calls(target, placed);
        if self.choices.iter().any(|(_, known)| *known == calls) {
            return;
        }
        let groups: BTreeSet<_> = calls
            .iter()
            .flatten()
            .flat_map(|it| it.group.as_deref())
            .collect();
        let name = match Vec::from_iter(groups).join("_") {
            none if none.is_empty() => "any".to_owned(),
            groups => allowed(&groups),
        };
        let is_taken = self.choices.iter().any(|(flag, _)| *flag == name);
        let flag = if is_taken {
            format!("{name}+{}", self.choices.len() + 1)
        } else {
            name
        };
        self.choices.push((flag, calls));
    }

    fn with_script(&self, target: &Target, index: usize) -> Result<Contents, Fault> {
        let (validator, mut folder) = (&self.validators[index], ProgramFolder::default());
        let start = folder.add(target, &validator.program, "validator", &validator.env)?;
        let (mut script, mut input) = (String::new(), "");
        if validator.input_file.is_some()
            || self.choices.iter().any(|(_, calls)| calls[index].len() > 1)
        {
            let name = shell_line(&[validator.input_file.unwrap_or(".input")]);
            script += &format!(
                "work=$(mktemp -d) || exit 1\ntrap 'rm -rf \"$work\"' EXIT\ninput=$work/{name}\n\
                 cat >\"$input\" || exit 1\nln -s \"$PWD\"/* \"$work\" 2>/dev/null\ncd \"$work\" || exit 1\n"
            );
            input = " <\"$input\"";
        }
        let valid = validator.valid_status;
        script += &format!(
            "check() {{\n  sh \"$here/{start}\" \"$@\"{input}\n  [ $? -eq {valid} ] || exit 43\n}}\n"
        );
        let commands = |calls: &Calls| {
            let check = |call: &ValidatorCall| {
                format!("check {}", shell_line(&call.args))
                    .trim_end()
                    .to_owned()
            };
            Vec::from_iter(calls[index].iter().map(check)).join("; ")
        };
        match &self.choices[..] {
            [(_, only)] => script += &format!("{}\n", commands(only)),
            several => {
                script += "case $1 in\n";
                several.iter().for_each(|(flag, calls)| {
                    script += &format!("  {flag}) {} ;;\n", commands(calls))
                });
                script +=
                    "  *) echo \"there are no limits for the flag '$1'\" >&2; exit 1 ;;\nesac\n";
            }
        }
        Ok(folder.finish(&format!("{script}exit {}\n", Validator::KATTIS_VALID)))
    }
}

fn known_inputs(tests: &[TestFiles]) -> Result<PackageFile, Fault> {
    let mut digests = BTreeSet::new();
    for test in tests {
        digests.insert(sha256_of(&test.input.to_bytes()?));
    }
    let script = include_str!("adapter/known_inputs.py");
    Ok(PackageFile::text(
        script.replace("{digests}", &Vec::from_iter(digests).join("\n")),
    ))
}
