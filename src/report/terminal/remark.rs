//! What `--verbose` shows besides the failures: the stderr of each case that passed, and the
//! compiler's warnings where no failure shows them.

use std::io::{self, Write};

use super::failure::{WARNINGS, write_section, write_title};
use crate::problem::{CaseResult, Report, RunResult, Verdict};
use crate::report::run_status::{RunFailure, RunStatus};

/// At most `limit` remarks in the report's order, and how many were left out.
pub(in crate::report) fn remarks(report: &Report, limit: usize) -> (Vec<Remark<'_>>, usize) {
    let mut all: Vec<_> = report.runs.iter().flat_map(of_run).collect();
    let left_out = all.len().saturating_sub(limit);
    all.truncate(limit);
    (all, left_out)
}

fn of_run(run: &RunResult) -> Vec<Remark<'_>> {
    let has_warnings = !run.compiler_warnings.is_empty() && !RunStatus::of(run).is_failure();
    let passed = run.cases_with(Verdict::Accepted);
    let printed =
        passed.filter(|case| case.detail.as_ref().is_some_and(|it| !it.stderr.is_empty()));
    let cases = has_warnings
        .then_some(None)
        .into_iter()
        .chain(printed.map(Some));
    cases.map(|case| Remark { run, case }).collect()
}

/// A case's stderr or, without a case, the compiler's warnings.
pub(in crate::report) struct Remark<'a> {
    run: &'a RunResult,
    case: Option<&'a CaseResult>,
}

impl Remark<'_> {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { run, case } = *self;
        let subject = RunFailure { run, case };
        let tone = RunStatus::of(run).tone_of(subject.verdict());
        write_title(out, tone, subject.verdict(), &subject.subject())?;
        match case.and_then(|case| case.detail.as_deref()) {
            Some(detail) => write_section(out, "stderr", &detail.stderr),
            None => write_section(out, WARNINGS, &run.compiler_warnings),
        }
    }
}
