//! Tells an answer file that holds a checker's data from one that holds an output.

use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::Path;

use crate::check::Data;
use crate::exec::Halt;
use crate::judge::{PreparedCase, ProblemJudge};
use crate::problem::{Fault, Verdict};

/// No checker that reads its answer file can make sense of this.
const NONSENSE: &[u8] = b"?! not-an-answer\n";

/// Why `output` must not take the place of the answer at `path`, if it must not.
///
/// Where the format does not say, the checker is asked. An answer that is merely out of date
/// may be replaced: the checker then rejects the new output against it.
pub(super) fn objection(
    judge: &ProblemJudge,
    case: &PreparedCase,
    path: &Path,
    mut output: &File,
) -> Result<Option<&'static str>, Halt> {
    let problem = judge.problem;
    if problem.comparer(case.rules).is_some() || fs::metadata(path).is_ok_and(|it| it.len() == 0) {
        return Ok(None);
    }
    if problem.answers_may_be_data {
        return Ok(Some(
            "this format lets an answer hold any data for the package's validator",
        ));
    }
    let mut bytes = Vec::new();
    (output
        .rewind()
        .and_then(|()| output.read_to_end(&mut bytes)))
    .map_err(|error| Fault::system("read the output back", &error))?;
    let (old, new) = (Data::File(path), Data::Bytes(&bytes));
    let accepts = |output: Data, answer: Data| {
        let verdict = verdict_by(judge, case, answer, &mut output.open(case.normalization)?)?;
        Ok::<_, Halt>(verdict.is_some_and(Verdict::is_accepted))
    };
    if !accepts(new, new)? {
        return Ok(Some(
            "the checker does not accept the new output with that output as the answer",
        ));
    }
    let is_data =
        !accepts(old, old)? && accepts(new, old)? && !accepts(new, Data::Bytes(NONSENSE))?;
    Ok(is_data.then_some("the checker works with the answer, but does not accept it as an output"))
}

/// What `output` gets if `answer` takes the place of the case's own. `None` if the checker fails.
pub(super) fn verdict_by(
    judge: &ProblemJudge,
    case: &PreparedCase,
    answer: Data,
    output: &mut dyn Read,
) -> Result<Option<Verdict>, Halt> {
    match judge.check_output(&PreparedCase { answer, ..*case }, output) {
        Ok(result) => Ok(Some(result.verdict)),
        Err(Halt::Fault(_)) => Ok(None),
        Err(halt) => Err(halt),
    }
}
