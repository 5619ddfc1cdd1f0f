//! Judges an output by a built-in comparer.

use std::cell::RefCell;
use std::io::Read;
use std::path::Path;

use assize_fast::compare::{Buffers, ReadError};

use super::case::{PreparedCase, opening};
use crate::check::compare::{self, OutputCopy, Rejected};
use crate::check::{CheckResult, Data};
use crate::context::Context;
use crate::files::data::{DataFile, Form, Normalization};
use crate::problem::{Comparer, Detail, Fault, Verdict};

/// The verdict, and the evidence for it.
pub(super) fn compare(
    context: &Context,
    comparer: Comparer,
    case: &PreparedCase,
    output: &mut dyn Read,
) -> Result<(CheckResult, Detail), Fault> {
    thread_local!(static BUFFERS: RefCell<(Buffers, Vec<u8>)> = RefCell::default());
    let (ignore_case, is_binary) = (
        case.ignore_case,
        case.normalization == Normalization::Nothing,
    );
    let normalization = compare::answer_normalization(comparer, is_binary);
    let mut expected = match case.answer {
        Data::File(path) => Box::new(open_noting(context, path, normalization)?),
        Data::Bytes(_) => case.answer.open(normalization)?,
    };
    BUFFERS.with_borrow_mut(|(buffers, kept)| {
        let mut output = OutputCopy::new(output, kept);
        let found = compare::compare(comparer, ignore_case, &mut expected, &mut output, buffers);
        let Some(difference) = found.map_err(|error| fault(case, error))? else {
            return Ok((CheckResult::accepted(), Detail::default()));
        };
        let rejected = Rejected {
            comparer,
            ignore_case,
            answer: case.answer,
            is_binary,
            output: kept,
            only: difference.only,
        };
        let mut detail = Detail {
            hint: rejected.hint(buffers).unwrap_or_default(),
            diff: difference.diff,
            ..Detail::default()
        };
        if detail.diff.is_none() {
            detail.output = opening(&mut kept.as_slice());
        }
        let mut message = difference.message;
        if difference.expected_is_not_utf8 && !is_binary && detail.hint.is_empty() {
            message.push_str("; the expected token is not UTF-8");
        }
        let result = match difference.share {
            0.0 => CheckResult::new(Verdict::WrongAnswer, message),
            share => CheckResult {
                fraction: Some(share),
                ..CheckResult::new(Verdict::Partial, message)
            },
        };
        Ok((result, detail))
    })
}

fn fault(case: &PreparedCase, error: ReadError) -> Fault {
    match (error, case.answer) {
        (ReadError::Expected(error), answer) => answer.unreadable(&error),
        (ReadError::Actual(error), _) => Fault::system("read the output", &error),
        (ReadError::Malformed { line, cause }, Data::File(path)) => Fault {
            line: Some(line),
            ..Fault::at(path, cause).help("correct the expected output, or choose another checker")
        },
        (ReadError::Malformed { line, cause }, Data::Bytes(_)) => {
            Fault::new(format!("line {line} of the reference's output: {cause}"))
                .help("correct the reference, or choose another checker")
        }
    }
}

pub(super) fn open_noting(
    context: &Context,
    path: &Path,
    normalization: Normalization,
) -> Result<DataFile, Fault> {
    let file = DataFile::open(path, normalization)?;
    if file.changed != Form::default() {
        context.state.note_form(path, file.changed);
    }
    Ok(file)
}
