//! JUnit XML, as GitLab and Jenkins read it: one suite for each run.

use std::collections::HashSet;
use std::io::{self, Write};
use std::time::Duration;

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::changes;
use super::run_status::{RunFailure, RunStatus};
use super::summary::Summary;
use super::table::{inert, plain};
use crate::problem::units::MAX_TIME;
use crate::problem::{CaseResult, Report, RunResult, Verdict};

/// GitLab refuses a file of 30 MB, and escaping can make text six times as long.
const EVIDENCE_BYTES: usize = 3 << 20;

pub(super) fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let mut xml = quick_junit::Report::new("assize");
    let mut writer = SuiteWriter {
        classes: HashSet::new(),
        evidence_left: EVIDENCE_BYTES,
    };
    xml.add_test_suites(report.runs.iter().map(|run| writer.suite(run)));
    let own = own_suite(report, xml.failures + xml.errors > 0);
    if own.tests > 0 {
        xml.add_test_suite(own);
    }
    let cases = report.runs.iter().flat_map(|run| &run.cases);
    xml.set_time(cases.map(duration).sum());
    out.write_all(xml.to_string().map_err(io::Error::other)?.as_bytes())
}

struct SuiteWriter {
    classes: HashSet<String>,
    evidence_left: usize,
}

impl SuiteWriter {
    fn suite(&mut self, run: &RunResult) -> TestSuite {
        let run_status = RunStatus::of(run);
        let class = self.class_name(run);
        let mut suite = TestSuite::new(plain(&format!("{} · {}", run.problem, run.solution)));
        suite.set_time(run.cases.iter().map(duration).sum());

        let mut tests = Vec::new();
        let whole = match RunFailure::of_whole(run) {
            Some(failure) => Some(self.failure(&failure, run_status == RunStatus::JudgeError)),
            None if !run.cases.is_empty() => None,
            None if run_status == RunStatus::Unfinished => Some(TestCaseStatus::skipped()),
            None => Some(TestCaseStatus::success()),
        };
        tests.extend(whole.map(|status| TestCase::new("(solution)", status)));
        tests.extend(run.cases.iter().map(|case| self.test(run, case)));
        for mut test in tests {
            test.set_classname(&class);
            suite.add_test_case(test);
        }
        suite
    }

    fn test(&mut self, run: &RunResult, case: &CaseResult) -> TestCase {
        let failure = RunFailure {
            run,
            case: Some(case),
        };
        let mut test = TestCase::new(plain(&case.name), TestCaseStatus::success());
        test.set_time(duration(case));
        match case.verdict {
            Verdict::Accepted => {}
            Verdict::Skipped => {
                test.status = TestCaseStatus::skipped();
                test.status.set_message(failure.headline());
            }
            Verdict::JudgeError => test.status = self.failure(&failure, true),
            _ if run.passed => {
                test.set_system_out(format!("as expected, {}", failure.headline()));
            }
            _ => test.status = self.failure(&failure, false),
        }
        test
    }

    fn failure(&mut self, failure: &RunFailure, is_error: bool) -> TestCaseStatus {
        let headline = failure.headline();
        let text = match self.evidence_left {
            0 => headline.clone(),
            _ => super::terminal::failure_text(failure),
        };
        self.evidence_left = self.evidence_left.saturating_sub(text.len());
        let mut status = non_success(is_error, &headline, &text);
        status.set_type(failure.verdict().code());
        status
    }

    /// Jenkins splits it at the last dot, and GitLab drops tests whose names repeat.
    fn class_name(&mut self, run: &RunResult) -> String {
        let part = |name: &str| plain(name).replace('.', "_");
        let base = format!("{}.{}", part(&run.problem), part(&run.solution));
        let mut name = base.clone();
        let mut copy = 1;
        while !self.classes.insert(name.clone()) {
            copy += 1;
            name = format!("{base} ({copy})");
        }
        name
    }
}

/// What went wrong outside any run.
fn own_suite(report: &Report, already_red: bool) -> TestSuite {
    let mut suite = TestSuite::new("assize");
    let mut add = |name: &str, is_error: bool, text: &str| {
        let headline = text.lines().next().unwrap_or_default();
        let mut test = TestCase::new(name, non_success(is_error, headline, text));
        test.set_classname("assize.grading");
        suite.add_test_case(test);
    };
    for (index, fault) in report.errors.iter().enumerate() {
        let name = format!("error {}", index + 1);
        add(&name, true, &inert(fault.to_string()));
    }
    for (change, _) in changes::all(report).filter(|&(_, fails)| fails) {
        add(&changes::subject(change), false, &changes::describe(change));
    }
    let summary = Summary::of(report).to_string();
    if report.interrupted {
        add("interrupted", true, &summary);
    } else if report.exit_code() == 1 && !already_red {
        add("outcome", false, &summary);
    }
    suite
}

fn non_success(is_error: bool, message: &str, text: &str) -> TestCaseStatus {
    let mut status = TestCaseStatus::non_success(match is_error {
        true => NonSuccessKind::Error,
        false => NonSuccessKind::Failure,
    });
    // GitLab shows only the text; Jenkins shows the message first.
    status.set_message(message).set_description(text);
    status
}

fn duration(case: &CaseResult) -> Duration {
    let time = Duration::try_from_secs_f64(case.wall_ms / 1000.0);
    time.unwrap_or_default().min(MAX_TIME)
}
