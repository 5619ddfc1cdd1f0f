//! Runs a problem's input validators.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use crate::check::Data;
use crate::exec::{self, Bounds, Halt, Lease, Sandbox, Stdin};
use crate::files::data::Normalization;
use crate::files::open_untrusted;
use crate::judge::{self, ProblemJudge, input_normalization};
use crate::language::source_text;
use crate::problem::units::MIB;
use crate::problem::{CaseRules, Fault, Validator, ValidatorCall, text};
use crate::program::Built;

const OVERVIEW_FLAG: &str = "--testOverviewLogFileName";
const OVERVIEW_FILE: &str = "assize-overview.log";

/// What testlib says of the bounds that one input reaches.
pub(super) struct Overview {
    pub validator: String,
    pub group: Option<String>,
    pub log: String,
}

/// All the validators of one problem, built.
pub(super) struct Validators<'a> {
    judge: &'a ProblemJudge<'a>,
    all: Vec<(&'a Validator, Arc<Built>)>,
}

/// A call of the validator with this index.
type Call = (usize, ValidatorCall);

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

    /// [`Self::rejection`], where the caller chooses how the input is normalized.
    pub fn rejection_of(
        &self,
        input: Data,
        normalization: Normalization,
        rules: &CaseRules,
    ) -> Result<Option<String>, Halt> {
        self.first_rejection(&self.calls(rules), input, normalization, rules)
    }

    /// [`Self::rejection`] for an input that is no case yet. If `rules` put it in no group, it is
    /// also valid if it is so in any one group.
    pub fn rejection_of_new(&self, input: Data, rules: &CaseRules) -> Result<Option<String>, Halt> {
        let problem = self.judge.problem;
        if problem.is_package || problem.scheme.groups.is_empty() {
            return self.rejection(input, rules);
        }
        let groups = problem.scheme.groups.iter().rev();
        let in_groups = groups.map(|group| rules.in_groups([&*group.name]));
        let in_none = Some(rules.clone()).filter(|it| self.any_is_for(it));
        let (mut tried, mut first) = (Vec::new(), None);
        for rules in in_none.into_iter().chain(in_groups) {
            let calls = self.calls(&rules);
            if !tried.contains(&calls) {
                let Some(rejection) = self.rejection(input, &rules)? else {
                    return Ok(None);
                };
                first.get_or_insert(rejection);
                tried.push(calls);
            }
        }
        Ok(first)
    }

    /// Some validator checks more in one group than in another.
    pub fn tell_groups_apart(&self) -> bool {
        let groups = self.judge.problem.scheme.groups.iter();
        let rules = CaseRules::default().in_groups(groups.map(|it| &*it.name));
        self.calls(&rules)
            .iter()
            .any(|(_, call)| call.group.is_some())
    }

    pub fn any_is_for(&self, rules: &CaseRules) -> bool {
        !self.calls(rules).is_empty()
    }

    /// [`Self::rejection`] by the calls that the groups named `more` would add.
    pub fn rejection_in(
        &self,
        more: &[&str],
        input: Data,
        rules: &CaseRules,
    ) -> Result<Option<String>, Halt> {
        let (own, rules) = (self.calls(rules), rules.in_groups(more.iter().copied()));
        let mut calls = self.calls(&rules);
        calls.retain(|call| call.1.group.is_some() && !own.contains(call));
        let normalization = input_normalization(self.judge.problem, &rules);
        self.first_rejection(&calls, input, normalization, &rules)
    }

    /// The names of the validators that can write testlib's overview log.
    pub fn with_overview(&self) -> Vec<&'a str> {
        let builder = &self.judge.context.builder;
        let can = |it: &&Validator| {
            let sources = builder.sources(&it.program);
            sources
                .iter()
                .any(|file| source_text(file).contains(OVERVIEW_FLAG))
        };
        let all = self.all.iter().map(|(it, _)| *it);
        all.filter(can).map(|it| &*it.name).collect()
    }

    /// The logs that the validators with these `names` write for `input`. These are runs of their
    /// own, so that the flag has no bearing on what is valid.
    pub fn overviews(
        &self,
        names: &[&str],
        input: Data,
        rules: &CaseRules,
    ) -> Result<Vec<Overview>, Halt> {
        let (mut all, normalization) = (Vec::new(), input_normalization(self.judge.problem, rules));
        for (index, mut call) in self.calls(rules) {
            let validator = self.all[index].0.name.clone();
            if names.contains(&&*validator) {
                call.args
                    .extend([OVERVIEW_FLAG, OVERVIEW_FILE].map(str::to_owned));
                let group = call.group.clone();
                let mut launcher = self.lease(index)?;
                let rejection =
                    self.run(&mut launcher, &(index, call), input, normalization, rules)?;
                if rejection.is_none()
                    && let Some(log) = read_overview(launcher.scratch())
                {
                    all.push(Overview {
                        validator,
                        group,
                        log,
                    });
                }
            }
        }
        Ok(all)
    }

    fn first_rejection(
        &self,
        calls: &[Call],
        input: Data,
        normalization: Normalization,
        rules: &CaseRules,
    ) -> Result<Option<String>, Halt> {
        for call in calls {
            let mut launcher = self.lease(call.0)?;
            if let Some(rejection) = self.run(&mut launcher, call, input, normalization, rules)? {
                return Ok(Some(rejection));
            }
        }
        Ok(None)
    }

    fn calls(&self, rules: &CaseRules) -> Vec<Call> {
        let mut calls = Vec::new();
        for (index, (validator, _)) in self.all.iter().enumerate() {
            calls.extend(validator.calls(rules).into_iter().map(|call| (index, call)));
        }
        calls
    }

    /// A launcher for one call of the validator with this index.
    fn lease(&self, index: usize) -> Result<Lease<'_>, Fault> {
        let room = Sandbox::SCRATCH_STEP + judge::room_for_own_files(&self.all[index].1);
        self.judge.context.sandbox().lease(room)
    }

    /// The rejection, if the call rejects `input`.
    fn run(
        &self,
        launcher: &mut Lease,
        (index, call): &Call,
        input: Data,
        normalization: Normalization,
        rules: &CaseRules,
    ) -> Result<Option<String>, Halt> {
        let (validator, built) = &self.all[*index];
        let bounds = Bounds::checker(&self.judge.problem.limits);
        judge::add_own_files(built, launcher.scratch())?;
        if let Some(folder) = &rules.files {
            judge::add_case_files(folder, launcher.scratch())?;
        }
        if let Some(name) = validator.input_file {
            let path = launcher.scratch().join(name);
            let copy = judge::add_input(&mut input.open(normalization)?, &path);
            copy.map_err(|error| input.unreadable(&error))?;
        }
        let mut job = built.job(launcher, &call.args, bounds)?;
        job.env.extend_from_slice(&validator.env);
        let mut reader = input.open(normalization)?;
        let (ran, stdout) = exec::run_briefly(launcher, &job, Stdin::Data(&mut reader))?;
        if ran.usage.was_killed_from_outside() {
            let cause = format!("the validator {} was killed from outside", built.label);
            return Err(Fault::new(cause).help("run again").into());
        }
        let what = match ran.usage.status(&bounds) {
            Ok(status) if status == validator.valid_status => return Ok(None),
            Ok(status) => format!("rejects it (status {status})"),
            Err(what) => what,
        };
        let said = text::tail(&[stdout, ran.stderr.tail()].concat(), 6);
        let of_group = String::from_iter(call.group.iter().map(|it| format!(" of group {it}")));
        let rejection = format!("the validator {}{of_group} {what}\n{said}", built.label);
        Ok(Some(rejection.trim_end().to_owned()))
    }
}

fn read_overview(scratch: &Path) -> Option<String> {
    let (file, _) = open_untrusted(&scratch.join(OVERVIEW_FILE)).ok()?;
    let mut log = Vec::new();
    file.take(MIB).read_to_end(&mut log).ok()?;
    Some(String::from_utf8_lossy(&log).into_owned())
}
