//! Reads the answer of a finished checker, interactor or manager.

use std::fs;
use std::io::Read;
use std::path::PathBuf;

use super::protocol::{self, CheckerReply, Quotable, ScoreRules};
use super::{CheckResult, Checker, Data};
use crate::exec::{Bounds, FinishedProcess};
use crate::files::data::Normalization;
use crate::files::open_untrusted;
use crate::problem::units::{KIB, MIB};
use crate::problem::{CaseRules, CheckerScore, Fault, text};

pub(super) const NEXT_PASS: &str = "nextpass.in";
/// The most that is read of a message or a score.
const FEEDBACK_BYTES: u64 = 128 * KIB;
/// The most that is searched for a declared message.
const SEARCHED_BYTES: u64 = 8 * MIB;

/// What it takes to read the answer of a finished program.
pub(super) struct ReplyReader<'a> {
    /// As the harness reaches it.
    pub feedback: PathBuf,
    pub rules: &'a CaseRules,
    pub bounds: Bounds,
    pub answer: Data<'a>,
}

impl ReplyReader<'_> {
    /// What a finished run of `checker` says of the solution's `output`. A fault is the jury's.
    pub fn result(
        &self,
        checker: &Checker,
        ran: &FinishedProcess,
        stdout: &[u8],
        output: &dyn Fn() -> Vec<u8>,
    ) -> Result<CheckResult, Fault> {
        let feedback = |name: &str| self.feedback(name, FEEDBACK_BYTES);
        let goes_on = self.feedback(NEXT_PASS, 0).is_some();
        let mut rules = ScoreRules {
            points: checker.points,
            worth: self.rules.worth,
            score: self.rules.checker_score,
        };
        // Only the last pass owes a score.
        if goes_on {
            rules.score = CheckerScore::Optional;
        }
        let answer = || {
            self.answer
                .open(Normalization::Encoding)
                .map(read_all)
                .unwrap_or_default()
        };
        let decode = || {
            let reply = CheckerReply {
                status: ran.usage.status(&self.bounds).map_err(Fault::new)?,
                stdout,
                stderr: &ran.stderr.kept(),
                feedback: &feedback,
                output: Quotable::new(output),
                answer: Quotable::new(&answer),
            };
            match protocol::decode(checker.protocol, &reply, rules)? {
                result if goes_on && result.rejects() => {
                    Err(Fault::new("rejected, yet asked for another pass"))
                }
                result => Ok(self.with_declared_messages(result)),
            }
        };
        decode().map_err(|mut fault| {
            let error_file = feedback("judgeerror.txt").unwrap_or_default();
            let said = text::tail(&[ran.stderr.tail(), error_file].concat(), 8);
            let label = &checker.built.label;
            let cause = format!("the {} {label} {}\n{said}", checker.role, fault.cause);
            cause.trim_end().clone_into(&mut fault.cause);
            fault
        })
    }

    /// Declared messages are sought in the result's message, but only `judgemessage.txt` counts.
    /// So this adds those that a summary of it leaves out, and drops a message from elsewhere.
    fn with_declared_messages(&self, mut result: CheckResult) -> CheckResult {
        let declared = &self.rules.declared_messages;
        if declared.is_empty() {
            return result;
        }
        let said = self.feedback("judgemessage.txt", SEARCHED_BYTES);
        let said = String::from_utf8_lossy(said.as_deref().unwrap_or_default());
        for text in declared {
            let shown = text::visible(text);
            match (said.contains(text), result.message.contains(&shown)) {
                (true, false) => result.message += &format!(" … {shown}"),
                (false, true) if said.is_empty() => {
                    "the jury's program wrote nothing to judgemessage.txt"
                        .clone_into(&mut result.message);
                }
                _ => {}
            }
        }
        result
    }

    pub fn feedback(&self, name: &str, most: u64) -> Option<Vec<u8>> {
        fs::symlink_metadata(&self.feedback)
            .ok()
            .filter(fs::Metadata::is_dir)?;
        let (file, _) = open_untrusted(&self.feedback.join(name)).ok()?;
        let mut bytes = Vec::new();
        file.take(most).read_to_end(&mut bytes).ok()?;
        Some(bytes)
    }
}

/// As much of `stream` as can be read.
pub(super) fn read_all(mut stream: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    let _ = stream.read_to_end(&mut bytes);
    bytes
}
