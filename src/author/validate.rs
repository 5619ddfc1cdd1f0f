//! Runs a problem's input validators.

use std::sync::Arc;

use crate::check::Data;
use crate::exec::{self, Halt, Sandbox, Stdin};
use crate::grade::{Court, jury_bounds};
use crate::problem::case::CaseRules;
use crate::problem::fault::Fault;
use crate::problem::jury::Validator;
use crate::problem::text;
use crate::program::Built;

/// All the validators of one problem, built.
pub(super) struct Validators<'a> {
    court: &'a Court<'a>,
    all: Vec<(&'a Validator, Arc<Built>)>,
}

impl<'a> Validators<'a> {
    pub fn new(court: &'a Court<'a>) -> Result<Self, Halt> {
        let build = |validator: &'a Validator| {
            let builder = &court.engine.builder;
            Ok((
                validator,
                builder.build_jury(&validator.program, "validator")?,
            ))
        };
        let all = court.problem.validators.iter().map(build);
        Ok(Self {
            court,
            all: all.collect::<Result<_, Halt>>()?,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Why `input` is not valid, in the words of the first validator that says so.
    pub fn objection(&self, input: Data, rules: &CaseRules) -> Result<Option<String>, Halt> {
        let bounds = jury_bounds(&self.court.problem.limits);
        for (validator, built) in &self.all {
            let own = rules.validator_args.iter();
            let own = own.filter(|(name, _)| name.as_ref().is_none_or(|it| *it == validator.name));
            let mut launcher = self.court.engine.sandbox().lease(Sandbox::SCRATCH_STEP)?;
            let job = built.job(&launcher, own.flat_map(|(_, args)| args), bounds)?;
            // It gets the input as solutions do.
            let mut reader = input.open(self.court.input_tidy(rules))?;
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
            let objection = format!("the validator {} {what}\n{said}", built.label);
            return Ok(Some(objection.trim_end().to_owned()));
        }
        Ok(None)
    }
}
