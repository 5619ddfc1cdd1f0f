//! Judges an output by a built-in comparer.

use std::cell::RefCell;
use std::io::Read;
use std::path::Path;

use assize_fast::compare::{Buffers, ReadError};

use super::case::PreparedCase;
use crate::check::{CheckResult, Data, compare};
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
    thread_local!(static BUFFERS: RefCell<Buffers> = RefCell::default());
    // The comparers take either line end; where line ends count, so does every byte.
    let normalization = match case.normalization {
        Normalization::EncodingAndLineEnds => Normalization::Encoding,
        Normalization::Encoding | Normalization::Nothing => Normalization::Nothing,
    };
    let mut expected = match case.answer {
        Data::File(path) => Box::new(open_noting(context, path, normalization)?),
        Data::Bytes(_) => case.answer.open(normalization)?,
    };
    let run = |buffers: &mut Buffers| compare::compare(comparer, &mut expected, output, buffers);
    let mut detail = Detail::default();
    let result = match BUFFERS.with_borrow_mut(run) {
        Err(ReadError::Expected(error)) => return Err(case.answer.unreadable(&error)),
        Err(ReadError::Actual(error)) => return Err(Fault::system("read the output", &error)),
        Ok(None) => CheckResult::accepted(),
        Ok(Some(difference)) => {
            detail.diff = Some(difference.diff);
            if difference.only_whitespace {
                detail.hint = "--checker tokens ignores whitespace".to_owned();
            } else if difference.expected_is_not_utf8
                && case.normalization != Normalization::Nothing
            {
                detail.hint = "the expected output is not UTF-8; save it as UTF-8".to_owned();
            }
            CheckResult::new(Verdict::WrongAnswer, difference.message)
        }
    };
    Ok((result, detail))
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
