//! Runs a problem's input validators.

use std::sync::Arc;

use crate::check::Data;
use crate::exec::{self, Bounds, Halt, Sandbox, Stdin};
use crate::files::data::Normalization;
use crate::judge::{self, ProblemJudge, input_normalization};
use crate::problem::{CaseRules, Fault, Validator, text};
use crate::program::Built;

/// All the validators of one problem, built.
pub(super) struct Validators<'a> {
    judge: &'a ProblemJudge<'a>,
    all: Vec<(&'a Validator, Arc<Built>)>,
}

impl<'a> Validators<'a> {
    pub fn new(judge: &'a ProblemJudge<'a>) -> Result<Self, Halt> {
        if let Some(fault) = &judge.problem.validator_fault {
            return Err(fault.clone().into());
        }
        let (builder, mut all) = (&judge.context.builder, Vec::new());
        for validator in &judge.problem.validators {
            let built = builder.build_jury(&validator.program, "validator")?;
            all.push((validator, built));
        }
        Ok(Self { judge, all })
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Why `input` is not valid, in the words of the first validator that says so.
    pub fn rejection(&self, input: Data, rules: &CaseRules) -> Result<Option<String>, Halt> {
        // They get the input as solutions do.
        self.rejection_of(input, input_normalization(self.judge.problem, rules), rules)
    }

    /// [`Self::rejection`], with a say in what is done to the input first.
    pub fn rejection_of(
        &self,
        input: Data,
        normalization: Normalization,
        rules: &CaseRules,
    ) -> Result<Option<String>, Halt> {
        let bounds = Bounds::checker(&self.judge.problem.limits);
        let applies = |it: &Validator| it.group.iter().all(|name| rules.groups.contains(name));
        for (validator, built) in self.all.iter().filter(|(it, _)| applies(it)) {
            let own = rules.validator_args.iter();
            let own = own.filter(|(name, _)| name.as_ref().is_none_or(|it| *it == validator.name));
            let room = Sandbox::SCRATCH_STEP + judge::room_for_own_files(built);
            let mut launcher = self.judge.context.sandbox().lease(room)?;
            judge::add_own_files(built, launcher.scratch())?;
            if let Some(folder) = &rules.files {
                judge::add_case_files(folder, launcher.scratch())?;
            }
            if let Some(name) = validator.input_file {
                let copy = judge::add_input(
                    &mut input.open(normalization)?,
                    &launcher.scratch().join(name),
                );
                copy.map_err(|error| input.unreadable(&error))?;
            }
            let args = validator.args.iter().chain(own.flat_map(|(_, args)| args));
            let mut job = built.job(&launcher, args, bounds)?;
            job.env.extend_from_slice(&validator.env);
            let mut reader = input.open(normalization)?;
            let (ran, stdout) = exec::run_briefly(&mut launcher, &job, Stdin::Data(&mut reader))?;
            if ran.usage.was_killed_from_outside() {
                let cause = format!("the validator {} was killed from outside", built.label);
                return Err(Fault::new(cause).help("run again").into());
            }
            let what = match ran.usage.status(&bounds) {
                Ok(status) if status == validator.valid_status => continue,
                Ok(status) => format!("rejects it (status {status})"),
                Err(what) => what,
            };
            let said = text::tail(&[stdout, ran.stderr.tail()].concat(), 6);
            let of_group = validator
                .group
                .iter()
                .map(|name| format!(" of group {name}"));
            let rejection = format!(
                "the validator {}{} {what}\n{said}",
                built.label,
                String::from_iter(of_group)
            );
            return Ok(Some(rejection.trim_end().to_owned()));
        }
        Ok(None)
    }
}
