//! `assize run --watch`.

use std::path::PathBuf;
use std::time::SystemTime;

use super::exit::{CommandResult, INTERRUPTED};
use super::report_flags::ReportFlags;
use crate::context::{Event, Options, RunState};
use crate::exec::Cancel;
use crate::files::relative;
use crate::problem::{Fault, Report, Verdict, order};
use crate::report::progress::Progress;
use crate::schedule::CaseNames;
use crate::workflow::{BuildFiles, Watcher};

/// Grades, and again after each change, until the user interrupts. A grading that a change
/// has overtaken is stopped, and not reported. An error of `grade` ends the watch.
pub(super) fn watch(
    paths: &[PathBuf],
    options: &Options,
    reporting: &ReportFlags,
    cancel: &Cancel,
    grade: impl Fn(CaseNames, &RunState) -> Result<Report, Fault>,
) -> CommandResult {
    let (built, progress) = (BuildFiles::default(), Progress::new());
    let mut failures = CaseNames::new();
    let mut watcher = Watcher::new(paths, options, cancel, &built);
    loop {
        let (obsolete, started) = (Cancel::default(), SystemTime::now());
        let listener = |event: Event| match event {
            Event::Built(dependencies) => built.add(dependencies, started),
            _ => progress.show(event),
        };
        let changed = std::thread::scope(|scope| {
            let waiting = scope.spawn(|| watcher.next_change(&obsolete));
            // Should grading panic, the scope must not go on waiting for a change.
            let _guard = StopOnPanic(cancel);
            let report = grade(failures.clone(), &RunState::new(&obsolete, &listener));
            progress.finish();
            let report = report.inspect_err(|_| cancel.set())?;
            remember(&mut failures, &report);
            if !obsolete.is_set() {
                reporting.conclude(&report, &Cancel::default());
                progress.note("waiting for a change; Ctrl-C ends");
            }
            Ok::<_, Fault>(waiting.join().ok().flatten())
        })?;
        match changed {
            Some(files) => progress.divide(&describe(&files)),
            None => return Ok(INTERRUPTED),
        }
    }
}

struct StopOnPanic<'a>(&'a Cancel);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.set();
        }
    }
}

/// A case stays a failure until it has been seen to pass.
fn remember(failures: &mut CaseNames, report: &Report) {
    let results = report.runs.iter().flat_map(|run| {
        let cases = run.cases.iter();
        cases.map(|case| ((run.problem.clone(), case.name.clone()), case.verdict))
    });
    for (case, verdict) in results.clone() {
        if verdict == Verdict::Accepted {
            failures.remove(&case);
        }
    }
    let failed = results.filter(|(_, verdict)| verdict.is_failure());
    failures.extend(failed.map(|(case, _)| case));
}

fn describe(files: &[PathBuf]) -> String {
    let mut names: Vec<_> = files.iter().map(|file| relative(file)).collect();
    order::sort_by(&mut names, Ord::cmp);
    names.dedup();
    match names[..] {
        [] => "the problem changed".to_owned(),
        [name] => format!("{} changed", name.display()),
        [name, ..] => format!("{} and {} more changed", name.display(), names.len() - 1),
    }
}
