//! An output that was handed in as a file. Nothing is run but the checker.

use std::path::PathBuf;

use super::batch::BatchJudge;
use super::case::PreparedCase;
use crate::check::CheckResult;
use crate::context::Context;
use crate::exec::Halt;
use crate::files::open_regular;
use crate::problem::units::show_size;
use crate::problem::{CaseResult, Comparer, Detail, Fault, Verdict};

/// The error in `file` says why the case has none.
pub(super) fn judge(
    context: &Context,
    task: &BatchJudge,
    comparer: Option<Comparer>,
    case: &PreparedCase,
    file: &Result<PathBuf, String>,
) -> Result<CaseResult, Halt> {
    let failure = |verdict, message: &str| (CheckResult::new(verdict, message), Detail::default());
    let (checked, detail) = match file {
        Err(why) => failure(Verdict::WrongAnswer, why),
        Ok(path) => match open_regular(path).map_err(|error| Fault::io("read", path, &error))? {
            (_, about) if about.len() > case.limits.output => {
                let limit = show_size(case.limits.output);
                failure(
                    Verdict::OutputLimit,
                    &format!("it is over the output limit of {limit}"),
                )
            }
            (mut output, _) => task.check_output(context, comparer, case, &mut output)?,
        },
    };
    let mut result = CaseResult::new(case.name, checked.verdict, checked.message);
    (result.fraction, result.points) = (checked.fraction, checked.points);
    result.detail = result.verdict.is_failure().then(|| Box::new(detail));
    Ok(result)
}
