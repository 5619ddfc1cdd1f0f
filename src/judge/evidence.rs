//! Adds to a case's result what the solution printed, and the cause of a crash.

use super::crash::Crash;
use super::printed::Printed;
use super::{ending, own_files};
use crate::context::Context;
use crate::exec::{Exit, FinishedProcess};
use crate::problem::{CaseResult, Limits, Verdict};
use crate::program::Built;

/// How many lines are shown of either end of a stream.
const STDERR_LINES: usize = 10;
const STDOUT_LINES: usize = 5;

/// One finished run of a solution.
pub(super) struct Evidence<'a> {
    pub context: &'a Context<'a>,
    pub solution: &'a Built,
    pub ran: &'a FinishedProcess,
    pub limits: &'a Limits,
    /// Its output was kept and not judged.
    pub is_unchecked: bool,
}

impl Evidence<'_> {
    pub fn add_to(&self, result: &mut CaseResult) {
        use Verdict::{MemoryLimit, OutputLimit, RuntimeError, TimeLimit};
        let real_tmp = self.context.sandbox().real_tmp();
        if matches!(
            result.verdict,
            RuntimeError | TimeLimit | MemoryLimit | OutputLimit
        ) {
            result.detail_mut().output =
                Printed::new(&self.ran.stdout).show(STDOUT_LINES, None, None);
        }
        if self.ran.stderr.is_blank() {
            return;
        }
        // Every report of a thread's crash has one of these words.
        let names_thread = || self.ran.stderr.mentions(&["thread", "Thread"]);
        let may_have_crashed = result.verdict.is_failure() || (self.is_unchecked && names_thread());
        let stderr = match may_have_crashed {
            true => Printed::new(&self.ran.stderr),
            false => Printed::ends(&self.ran.stderr),
        };
        let crash = may_have_crashed
            .then(|| Crash::find(&stderr.lines))
            .flatten();
        if let Some(crash) = &crash {
            self.name_cause(crash, result);
        }
        let report = crash.map(|crash| crash.start);
        result.detail_mut().stderr = stderr.show(STDERR_LINES, report, real_tmp);
    }

    fn name_cause(&self, crash: &Crash, result: &mut CaseResult) {
        let usage = &self.ran.usage;
        let files = own_files::list(self.context, self.solution);
        let names = files.iter().filter_map(|file| file.file_name()?.to_str());
        let cause = crash.describe(&names.map(str::to_owned).collect::<Vec<_>>());
        let exited_well = usage.stopped.is_none() && usage.exit == Exit::Status(0);
        let exit = usage.exit.to_string();
        match result.verdict {
            Verdict::RuntimeError if result.message.ends_with(&exit) => {
                result.message.truncate(result.message.len() - exit.len());
                result.message += &cause;
                result.detail_mut().exit = exit;
            }
            Verdict::MemoryLimit if usage.stopped.is_none() => {
                result.message += &format!(" ({cause})")
            }
            Verdict::TimeLimit if crash.may_be_in_thread => {
                result.message += &format!("; a thread had crashed ({cause})");
            }
            // An output that nothing has checked may be cut short, and must not become an answer.
            Verdict::WrongAnswer | Verdict::Accepted if exited_well && crash.may_be_in_thread => {
                (result.verdict, result.message) =
                    match ending::out_of_memory(self.ran, self.limits) {
                        Some(message) => (Verdict::MemoryLimit, format!("{message} ({cause})")),
                        None => (Verdict::RuntimeError, cause),
                    };
                (result.fraction, result.points, result.only_thread_crashed) = (None, None, true);
                result.detail_mut().exit = format!("{exit}, but one of its threads had crashed");
            }
            _ => {}
        }
    }
}
