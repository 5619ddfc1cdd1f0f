//! One run of one solution on one case: what every kind of task has in common.

use std::cell::Cell;

use super::case::PreparedCase;
use super::evidence::Evidence;
use super::saved::SavedOutputs;
use super::{ending, hint, scratch};
use crate::check::{CheckResult, CheckerWorkdir, Data};
use crate::context::Context;
use crate::exec::{Excerpt, FinishedProcess, Halt, Job, Launcher, Lease, Sandbox, Usage};
use crate::problem::units::{GIB, KIB, millis};
use crate::problem::{CaseResult, Detail, Fault, Problem, Verdict};
use crate::program::Built;

pub(super) struct Attempt<'a> {
    pub context: &'a Context<'a>,
    pub problem: &'a Problem,
    pub solution: &'a Built,
    pub case: &'a PreparedCase<'a>,
    pub saved: Option<&'a SavedOutputs>,
    pub keeps_all_stderr: bool,
    /// The role of a jury's program that ended by a signal which assize did not send.
    pub jury_killed: Cell<Option<&'static str>>,
}

/// How the solution's last pass went. Most cases have only one.
pub(super) struct Pass {
    pub ran: FinishedProcess,
    pub result: CheckResult,
    pub detail: Detail,
    /// What the passes before it used.
    earlier: Vec<Usage>,
}

impl Pass {
    pub fn new(ran: FinishedProcess, result: CheckResult) -> Self {
        Self {
            ran,
            result,
            detail: Detail::default(),
            earlier: Vec::new(),
        }
    }

    /// `is_unchecked` says that its output was kept and not judged.
    pub fn into_result(mut self, attempt: &Attempt, is_unchecked: bool) -> CaseResult {
        let (context, solution, name) = (attempt.context, attempt.solution, attempt.case.name);
        let mut result = CaseResult::new(name, self.result.verdict, self.result.message);
        (result.fraction, result.points) = (self.result.fraction, self.result.points);
        // Of several passes, the most demanding counts.
        for usage in self.earlier.iter().chain([&self.ran.usage]) {
            result.cpu_ms = result.cpu_ms.max(millis(usage.cpu));
            result.wall_ms = result.wall_ms.max(millis(usage.wall));
            result.memory_kib = result.memory_kib.max(usage.memory / KIB);
        }
        if result.verdict.is_failure() {
            let is_limit = matches!(result.verdict, Verdict::TimeLimit | Verdict::MemoryLimit);
            if self.detail.hint.is_empty() && !is_limit {
                let sandboxed = context.sandbox().is_on();
                let hint = hint::find(&self.ran, attempt.problem, solution, sandboxed);
                self.detail.hint = hint.unwrap_or_default();
            }
            if self.detail.hint.is_empty() {
                let hint = hint::of_pypy(&self.ran, solution, result.verdict);
                self.detail.hint = hint.unwrap_or_default();
            }
            result.detail = Some(Box::new(self.detail));
        }
        let evidence = Evidence {
            context,
            solution,
            ran: &self.ran,
            limits: &attempt.case.limits,
            is_unchecked,
        };
        evidence.add_to(&mut result);
        result
    }
}

impl Attempt<'_> {
    /// A launcher whose scratch folder has the solution's own files, and `room` bytes more
    /// than usual.
    pub fn launcher(&self, room: u64) -> Result<Lease<'_>, Fault> {
        let mut launcher = self.unrecorded_launcher(room)?;
        launcher.recording = self.saved.and_then(|it| it.start(self.case.limits.output));
        Ok(launcher)
    }

    /// [`Self::launcher`] for a process whose streams `--save-outputs` does not keep.
    pub fn unrecorded_launcher(&self, room: u64) -> Result<Lease<'_>, Fault> {
        let room = room + scratch::room_for_own_files(self.solution);
        let launcher = self.context.sandbox().lease(Sandbox::SCRATCH_STEP + room)?;
        scratch::add_own_files(self.solution, launcher.scratch())?;
        Ok(launcher)
    }

    /// Adds the case's files to the scratch folder. No file that the solution writes may exceed `file_bytes`.
    pub fn job(
        &self,
        launcher: &Launcher,
        file_bytes: u64,
        uses_files: bool,
    ) -> Result<Job, Fault> {
        let PreparedCase { rules, limits, .. } = self.case;
        if let Some(folder) = &rules.files {
            scratch::add_case_files(folder, launcher.scratch())?;
        }
        for (name, stream) in &rules.stream_links {
            let link = std::os::unix::fs::symlink(stream, launcher.scratch().join(name));
            link.map_err(|error| Fault::system("prepare the scratch folder", &error))?;
        }
        let bounds = ending::bounds(limits, file_bytes);
        let mut job = self.solution.job(launcher, &rules.args, bounds)?;
        job.kept = match self.keeps_all_stderr {
            true => Excerpt::TRACE.max(limits.output.min(GIB) as usize),
            false => Excerpt::TRACE,
        };
        let has_files = rules.files.is_some() || !rules.stream_links.is_empty();
        let needs_scratch = uses_files || has_files || self.context.sandbox().is_on();
        if let Some(origin) = self.solution.origin.as_ref().filter(|_| !needs_scratch) {
            job.directory.clone_from(origin);
        }
        Ok(job)
    }

    /// Repeats `run` on each input that a checker or an interactor leaves for another pass.
    pub fn passes(
        &self,
        mut run: impl FnMut(Data, &mut CheckerWorkdir) -> Result<Pass, Halt>,
    ) -> Result<Pass, Halt> {
        let mut workdir = self.case.workdir(self.context.sandbox())?;
        let most = self.problem.passes.unwrap_or(1);
        let (mut next_input, mut earlier) = (None::<Vec<u8>>, Vec::new());
        for number in 1..=most {
            let input = next_input.as_deref().map_or(self.case.input, Data::Bytes);
            let pass = run(input, &mut workdir);
            self.jury_killed.set(workdir.killed);
            let mut pass = pass?;
            let is_accepted = pass.result.verdict.is_accepted();
            if !is_accepted && most > 1 {
                pass.result.message = format!("pass {number}: {}", pass.result.message);
            }
            next_input = match is_accepted {
                true => workdir.next_pass()?,
                false => None,
            };
            if next_input.is_none() {
                return Ok(Pass { earlier, ..pass });
            }
            earlier.push(pass.ran.usage);
        }
        let cause = format!("the jury's program asks for more passes than the {most} allowed");
        Err(Fault::new(cause).into())
    }
}
