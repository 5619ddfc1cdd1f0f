//! The programs that say whether an input is valid, and how each is called.

use super::case::CaseRules;
use super::program::Program;

/// A program that reads an input on stdin and says whether it is valid.
#[derive(Debug, Clone)]
pub(crate) struct Validator {
    pub name: String,
    pub program: Program,
    /// The exit status that means valid.
    pub valid_status: i32,
    /// These come before any that the case has for it.
    pub args: Vec<String>,
    pub env: Vec<(String, String)>,
    /// It finds the input under this name in its working folder too.
    pub input_file: Option<&'static str>,
    /// It is run only on the cases of this group.
    pub group: Option<String>,
    /// By the name of a group: further arguments for the cases of that group.
    pub group_args: Vec<(String, Vec<String>)>,
    /// It is given `--group NAME`, as testlib reads it.
    pub takes_group: bool,
}

/// One run of a validator on a case.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct ValidatorCall {
    /// The group whose limits it checks; `None` if it is the same for any group.
    pub group: Option<String>,
    /// All the arguments.
    pub args: Vec<String>,
}

impl Validator {
    pub const GROUP_FLAG: &str = "--group";
    /// The exit status with which the validators of a Kattis package accept.
    pub const KATTIS_VALID: i32 = 42;

    /// A validator of every case, which exits with 0 if the input is valid.
    pub fn new(name: impl Into<String>, program: impl Into<Program>) -> Self {
        Self {
            name: name.into(),
            program: program.into(),
            valid_status: 0,
            args: Vec::new(),
            env: Vec::new(),
            input_file: None,
            group: None,
            group_args: Vec::new(),
            takes_group: false,
        }
    }

    /// The runs that must all accept a case with these rules: none if the validator is for
    /// another group, and else one for each of the case's groups that has arguments of its own.
    pub fn calls(&self, rules: &CaseRules) -> Vec<ValidatorCall> {
        if rules.groups.is_empty() && self.group.is_none() {
            return vec![self.call(rules, None)];
        }
        let is_checked = |name: &&String| self.group.as_ref().is_none_or(|own| own == *name);
        let mut calls: Vec<ValidatorCall> = Vec::new();
        for group in rules.groups.iter().filter(is_checked) {
            let call = self.call(rules, Some(group));
            if calls.iter().all(|other| other.args != call.args) {
                calls.push(call);
            }
        }
        calls
    }

    fn call(&self, rules: &CaseRules, group: Option<&String>) -> ValidatorCall {
        let mut args = self.args.clone();
        for (name, more) in &rules.validator_args {
            if name.as_ref().is_none_or(|it| *it == self.name) {
                args.extend_from_slice(more);
            }
        }
        let shared = args.len();
        if let Some(group) = group {
            let own = self.group_args.iter().filter(|(name, _)| name == group);
            args.extend(own.flat_map(|(_, more)| more).cloned());
            let is_flag = |arg: &String| arg.split('=').next() == Some(Self::GROUP_FLAG);
            if self.takes_group && !args.iter().any(is_flag) {
                args.extend([Self::GROUP_FLAG.to_owned(), group.clone()]);
            }
        }
        let is_for_group = self.group.is_some() || args.len() > shared;
        ValidatorCall {
            group: group.filter(|_| is_for_group).cloned(),
            args,
        }
    }
}
