//! A batch task: the solution reads an input, and its output is compared or checked.

use std::fs::File;
use std::io::Read;

use super::attempt::{Attempt, Pass};
use super::case::{OutputUse, PreparedCase, keep, opening};
use super::comparison::{compare, open_noting};
use super::{ending, file_hint, scratch};
use crate::check::{CheckResult, Checker, CheckerWorkdir, Data};
use crate::context::Context;
use crate::exec::{self, FinishedProcess, Halt, Job, Launcher, Lease, Sandbox, Stdin, Stopped};
use crate::files::data::Form;
use crate::files::{open_untrusted, stamp};
use crate::problem::units::KIB;
use crate::problem::{Batch, Comparer, Detail, Fault, Verdict};

/// An input up to this size is handed over in memory, which spares a ruleset of its own.
const SMALL_INPUT: u64 = 64 * KIB;

pub(super) struct BatchJudge<'a> {
    task: &'a Batch,
    checkers: Vec<Checker>,
}

/// A finished run, and the launcher that still has its scratch folder.
struct Execution<'l> {
    ran: FinishedProcess,
    launcher: Lease<'l>,
}

impl<'a> BatchJudge<'a> {
    pub fn new(context: &Context, task: &'a Batch) -> Result<Self, Halt> {
        let specs = task.checker.programs().iter();
        let checkers = specs.map(|spec| Checker::build(&context.builder, spec, "checker"));
        let checkers = checkers.collect::<Result<_, _>>()?;
        Ok(Self { task, checkers })
    }

    pub fn run(&self, attempt: &Attempt, output: &mut OutputUse) -> Result<Pass, Halt> {
        let (context, case) = (attempt.context, attempt.case);
        match (output, attempt.problem.comparer(case.rules)) {
            (OutputUse::Keep(sink), _) => {
                let (execution, kept) = self.execute(attempt, case.input, |it| keep(it, *sink))?;
                let result = kept.err().unwrap_or_else(CheckResult::accepted);
                Ok(self.conclude(attempt, execution, result, Detail::default()))
            }
            (OutputUse::Check, Some(comparer)) => {
                let compare = |output: &mut dyn Read| compare(context, comparer, case, output);
                let (execution, compared) = self.execute(attempt, case.input, compare)?;
                let (result, detail) = compared.unwrap_or_else(|it| (it, Detail::default()));
                Ok(self.conclude(attempt, execution, result, detail))
            }
            (OutputUse::Check, None) => attempt.passes(|input, workdir| {
                let (execution, stored) =
                    self.execute(attempt, input, |it| workdir.set_output(it))?;
                let (result, detail) = match stored {
                    Ok(()) => self.check_stored(workdir)?,
                    Err(failure) => (failure, Detail::default()),
                };
                Ok(self.conclude(attempt, execution, result, detail))
            }),
        }
    }

    /// The scratch folder is looked into only after a failure, so that a pass costs nothing more.
    fn conclude(
        &self,
        attempt: &Attempt,
        execution: Execution,
        result: CheckResult,
        mut detail: Detail,
    ) -> Pass {
        let Execution { ran, launcher } = execution;
        if result.verdict.is_failure()
            && result.verdict != Verdict::Partial
            && let Some(hint) = file_hint::hint(attempt, self.task, &launcher, &ran)
        {
            detail.hint = hint;
        }
        let mut pass = Pass::new(ran, result);
        pass.detail = detail;
        pass
    }

    /// Judges an output that is already there; by `comparer`, if the case has one.
    pub fn check_output(
        &self,
        context: &Context,
        comparer: Option<Comparer>,
        case: &PreparedCase,
        output: &mut dyn Read,
    ) -> Result<(CheckResult, Detail), Halt> {
        if let Some(comparer) = comparer {
            return Ok(compare(context, comparer, case, output)?);
        }
        let mut workdir = case.workdir(context.sandbox())?;
        workdir.set_output(output)?;
        self.check_stored(&mut workdir)
    }

    /// The verdict of the checkers, with the start of an output that they do not accept.
    fn check_stored(&self, workdir: &mut CheckerWorkdir) -> Result<(CheckResult, Detail), Halt> {
        let (result, mut detail) = (self.run_checkers(workdir)?, Detail::default());
        if result.verdict.is_failure()
            && let Some(mut file) = workdir.output()
        {
            detail.output = opening(&mut file);
        }
        Ok((result, detail))
    }

    /// All must accept; the lowest score stands.
    fn run_checkers(&self, workdir: &mut CheckerWorkdir) -> Result<CheckResult, Halt> {
        let share = |result: &CheckResult| result.fraction.unwrap_or(1.0);
        let mut lowest: Option<CheckResult> = None;
        for checker in &self.checkers {
            let result = workdir.check(checker)?;
            if result.rejects() {
                return Ok(result);
            }
            if lowest.as_ref().is_none_or(|it| share(&result) <= share(it)) {
                lowest = Some(result);
            }
        }
        Ok(lowest.ok_or_else(|| Fault::new("the problem has no checker"))?)
    }

    /// Runs the solution on `input`, and gives its output to `consume`. The inner error is
    /// the solution's failure.
    fn execute<'l, T>(
        &self,
        attempt: &'l Attempt,
        input: Data,
        consume: impl FnOnce(&mut dyn Read) -> Result<T, Fault>,
    ) -> Result<(Execution<'l>, Result<T, CheckResult>), Halt> {
        let (context, limits) = (attempt.context, &attempt.case.limits);
        let (input_file, output_file) = (&self.task.input_file, &self.task.output_file);
        let (mut reader, size, in_place): (Box<dyn Read>, _, _) = match input {
            Data::Bytes(bytes) => (Box::new(bytes), bytes.len() as u64, None),
            Data::File(path) => {
                let file = open_noting(context, path, attempt.case.normalization)?;
                let (size, is_plain) = (file.len, file.changed == Form::default());
                let in_place = (is_plain && size > SMALL_INPUT).then_some(path);
                (Box::new(file), size, in_place)
            }
        };
        let output_bytes = output_file.as_ref().map(|_| limits.output);
        let room = input_file.as_ref().map_or(0, |_| size * 2) + output_bytes.unwrap_or(0);
        let mut launcher = attempt.launcher(room)?;
        let mut stdin = in_place.map_or(Stdin::Data(&mut reader), Stdin::File);
        if let Some(name) = input_file {
            let copy = scratch::add_input(&mut reader, &launcher.scratch().join(name));
            copy.map_err(|error| input.unreadable(&error))?;
            stdin = Stdin::Empty;
        }
        let file_bytes = output_bytes.unwrap_or(Sandbox::SCRATCH_STEP);
        let uses_files = input_file.is_some() || output_file.is_some();
        let job = attempt.job(&launcher, file_bytes, uses_files)?;
        let before = in_place.map(stamp);
        let consume = |output: &mut dyn Read| match &self.task.token {
            Some(token) if !starts_with_line(output, token) => {
                let message = "the output does not start with the token that the grader prints";
                Ok(Err(CheckResult::new(Verdict::WrongAnswer, message)))
            }
            _ => consume(output).map(Ok),
        };

        let (ran, consumed) = match output_file {
            None => exec::run(&mut launcher, &job, stdin, |stdout| Some(consume(stdout)))?,
            Some(name) => {
                let (ran, written) = run_writing_file(attempt, &mut launcher, &job, stdin, name)?;
                (ran, written.map(|mut file| consume(&mut file)))
            }
        };
        if let Some(path) = in_place.filter(|_| in_place.map(stamp) != before) {
            let fault = Fault::at(path, "it changed while the solution was reading it");
            return Err(fault.help("run again").into());
        }
        let outcome = match (ending::failure(&ran, limits), consumed.transpose()?) {
            (Some(failure), _) => Err(failure),
            (None, Some(consumed)) => consumed,
            (None, None) => {
                let name = output_file.as_deref().unwrap_or_default();
                let message = format!("it did not write the file {name}");
                Err(CheckResult::new(Verdict::WrongAnswer, message))
            }
        };
        Ok((Execution { ran, launcher }, outcome))
    }
}

/// Runs a solution whose output is the file `name`, and opens that if it was written.
fn run_writing_file(
    attempt: &Attempt,
    launcher: &mut Launcher,
    job: &Job,
    stdin: Stdin,
    name: &str,
) -> Result<(FinishedProcess, Option<File>), Halt> {
    let limit = attempt.case.limits.output;
    let path = launcher.scratch().join(name);
    scratch::remove(&path);
    let (mut ran, ()) = exec::run(launcher, job, stdin, |_| ())?;
    let mut written = open_untrusted(&path).ok();
    if let Some((saved, (file, _))) = attempt.saved.zip(written.as_mut()) {
        let added = saved.add_output_file(file, limit);
        added.map_err(|error| Fault::system("read the output", &error))?;
    }
    if (written.as_ref()).is_some_and(|(_, file)| file.len() > limit) {
        ran.usage.stopped = Some(Stopped::Output);
    }
    Ok((ran, written.map(|(file, _)| file)))
}

/// Reads as many bytes as `line` has with its line end.
fn starts_with_line(output: &mut dyn Read, line: &str) -> bool {
    let mut start = vec![0; line.len() + 1];
    output.read_exact(&mut start).is_ok() && start.strip_suffix(b"\n") == Some(line.as_bytes())
}
