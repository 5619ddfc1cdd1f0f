//! Runs the solution on one case, and decides whether its output becomes the answer.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};

use assize_fast::compare::prompts::likely_prompt;

use super::checker_data;
use crate::author::recorder::Recorder;
use crate::author::written::{FileChange, change_of, install};
use crate::check::Data;
use crate::exec::Halt;
use crate::files::ANSWER_RECORD;
use crate::files::answer_record::RecordedAnswer;
use crate::judge::{PreparedCase, ProblemJudge};
use crate::prepare::records::{Records, Staleness, Tracked};
use crate::prepare::{CaseFiles, provenance};
use crate::problem::{Answer, Case, CaseResult, Comparer, Fault, Program, Verdict};
use crate::program::Built;
use crate::workflow::{OutputKind, OverwriteGuard};

/// Why the solution is run on a case.
pub(super) enum Need {
    Missing,
    Forced(Option<Tracked>),
    /// A program wrote the answer, for something that has changed since.
    Stale(Tracked, Staleness),
    /// A person wrote it, for something that has changed since. It is only compared with the output.
    Doubted(Tracked, Staleness),
}

/// What came of one case.
pub(super) enum AnswerOutcome {
    /// With the reason, if it needs one.
    Done(PathBuf, FileChange, Option<String>),
    /// The run gave no output to trust.
    Failed(Box<CaseResult>),
    /// The file is kept as a checker's data, for this reason.
    Refused(PathBuf, &'static str),
}

pub(super) struct AnswerWriter<'a> {
    pub guard: OverwriteGuard<'a>,
    pub records: Records,
    pub recorder: Recorder,
}

impl AnswerWriter<'_> {
    pub fn write(
        &self,
        judge: &ProblemJudge,
        (program, built): (&Program, &Built),
        case: &Case,
        need: &Need,
    ) -> Result<AnswerOutcome, Halt> {
        let (Answer::File(path) | Answer::Missing(path)) = &case.answer else {
            return Err(Fault::new("the case takes no expected output").into());
        };
        let (problem, files) = (judge.problem, CaseFiles::without_answer(judge, case)?);
        // These are taken before the run, so that a change during it leaves the answer stale.
        let mut digests = provenance::of_case(problem, &case.rules, &files.input, String::new())?;
        let record = self.records.of_answer(problem, path).ok();
        let by =
            (record.as_ref()).map(|it| self.records.writer(judge.context, problem, program, it));
        // It has no name, so a killed run leaves nothing of it.
        let mut output = tempfile::tempfile()
            .map_err(|error| Fault::io("write in", &std::env::temp_dir(), &error))?;
        let prepared = files.for_solution(judge, built);
        let result = judge.produce(built, &prepared, &mut output)?;
        let is_clean = result.verdict == Verdict::Accepted;
        let done = |change, reason| Ok(AnswerOutcome::Done(path.clone(), change, reason));
        let verbatim = provenance::is_verbatim(problem, &case.rules);
        digests.answer = provenance::of_output(&output, verbatim)?;

        let (mut change, mut reason) = (change_of(&output, path)?, None);
        let mut is_own = false;
        match need {
            Need::Doubted(tracked, why) => {
                let is_same = digests.answer == tracked.now.answer;
                if is_clean && (is_same || is_accepted(judge, &prepared, path, &output)?) {
                    self.recorder.set(&tracked.record, tracked.as_edited());
                    return done(FileChange::Kept, None);
                }
                return done(FileChange::Kept, Some(doubt(*why, &built.label)));
            }
            _ if !is_clean => return Ok(AnswerOutcome::Failed(Box::new(result))),
            Need::Missing if change == FileChange::Rewritten => {
                return done(FileChange::Kept, None);
            }
            Need::Missing | Need::Forced(None) => {}
            Need::Forced(Some(tracked)) => is_own = by.as_ref().is_some_and(|it| tracked.is_by(it)),
            Need::Stale(tracked, why) => {
                let there = provenance::of_file(path, verbatim)?;
                if there == digests.answer {
                    change = FileChange::Unchanged;
                } else if there != tracked.now.answer {
                    let why = "it was edited while the solution ran";
                    return done(FileChange::Kept, Some(why.to_owned()));
                }
                is_own = by.as_ref().is_some_and(|it| tracked.is_by(it));
                reason = (change == FileChange::Rewritten).then(|| why.describe().to_owned());
            }
        }
        if change == FileChange::Rewritten {
            self.guard.check(path, OutputKind::Answer)?;
            // What the same program wrote before is no more a checker's data than its new output.
            if !is_own && let Some(why) = checker_data::objection(judge, &prepared, path, &output)?
            {
                return Ok(AnswerOutcome::Refused(path.clone(), why));
            }
        }
        let entry = record.map(|record| {
            let file = record.name_of(path);
            (record, RecordedAnswer { file, digests, by })
        });
        if change != FileChange::Unchanged {
            (entry.iter()).try_for_each(|(record, entry)| self.recorder.append(record, entry))?;
            install(&output, path)?;
            if problem.comparer(&case.rules) == Some(Comparer::Prompts) && has_prompt(&output) {
                judge.context.state.warn(format!(
                    "{}: {} seems to print prompts. They are now part of the expected output, so \
                     every solution must print the same words. If it need not, remove the prompts \
                     and run `assize expect` again",
                    problem.name, built.label
                ));
            }
        }
        if let Some((record, entry)) = entry {
            self.recorder.set(&record, entry);
        }
        done(change, reason)
    }
}

/// Whether the checker accepts `output` by the answer at `path`.
fn is_accepted(
    judge: &ProblemJudge,
    case: &PreparedCase,
    path: &Path,
    mut output: &File,
) -> Result<bool, Halt> {
    (output.rewind()).map_err(|error| Fault::system("read the output back", &error))?;
    let verdict = checker_data::verdict_by(judge, case, Data::File(path), &mut output)?;
    Ok(verdict == Some(Verdict::Accepted))
}

/// Whether the start of `output` has what looks like a prompt.
fn has_prompt(mut output: &File) -> bool {
    let mut start = Vec::new();
    let read = (output.rewind()).and_then(|()| output.take(1 << 16).read_to_end(&mut start));
    let mut lines = start.split(|&byte| byte == b'\n');
    read.is_ok() && lines.any(|line| likely_prompt(line).is_some())
}

fn doubt(why: Staleness, solution: &str) -> String {
    format!(
        "it was edited by hand, but {} and {solution} does not agree with it; correct it, \
         replace it with --force, or if it is right remove its line from {ANSWER_RECORD}",
        why.describe()
    )
}
