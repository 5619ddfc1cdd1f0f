//! Every export of the library. Most of this is checked by compiling it.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::time::Duration;

use assize::{
    CaseResult, Fault, GroupResult, Options, Problem, Report, RunResult, SandboxMode, Solution,
    SolveError, Solver, Suite, Verdict,
};
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{fixture, project};
use crate::common::with_own_settings;

/// Compiles only if each type has all the traits.
macro_rules! implement {
    ($($kind:ty),+: $($bounds:tt)+) => {
        const _: () = {
            const fn has<T: $($bounds)+>() {}
            $(has::<$kind>();)+
        };
    };
}

implement!(
    CaseResult, Fault, GroupResult, Options, Problem, Report, RunResult, SandboxMode, Solution,
    SolveError, Solver, Suite, Verdict: Debug + Send + Sync + Unpin + 'static
);
implement!(
    CaseResult, Fault, GroupResult, Options, Problem, Report, RunResult, SandboxMode, Solution,
    Solver, Suite, Verdict: UnwindSafe + RefUnwindSafe
);
implement!(
    CaseResult, Fault, GroupResult, Report, RunResult, Verdict:
    Clone + PartialEq + Serialize + DeserializeOwned + JsonSchema
);
implement!(Options, Problem, Solution: Clone);
implement!(Options, Problem, SandboxMode: Default);
implement!(SandboxMode, Solver, Verdict: Copy + Eq + Hash);
implement!(Solver, Verdict: Display);
implement!(Fault, SolveError: Error);
implement!(Fault: Eq);
implement!(Verdict: Ord);

/// Names the type of each field, and gives all their values as JSON.
macro_rules! fields {
    ($value:expr, $($field:ident: $kind:ty),+) => {
        serde_json::json!({ $(stringify!($field): (&$value.$field as &$kind)),+ })
    };
}

/// Checks that `fields` has the values that `saved` has under the same names.
#[track_caller]
fn assert_fields(fields: serde_json::Value, saved: &serde_json::Value) {
    for (name, value) in fields.as_object().unwrap() {
        let is_default = ["null", "false", "[]", "\"\""].contains(&&value.to_string()[..]);
        match saved.get(name) {
            Some(saved) => super::assert_keeps(value, saved, &[], name),
            None => assert!(is_default, "{name} is {value}"),
        }
    }
}

#[test]
fn a_saved_report_fills_every_field() {
    for (name, code) in [
        ("plain", 0_u8),
        ("class", 1),
        ("errors", 2),
        ("interrupted", 130),
    ] {
        let text = fixture(&format!("reports/{name}.json"));
        let report: Report = serde_json::from_str(&text).unwrap();
        let saved: serde_json::Value = text.parse().unwrap();
        assert_eq!(report.exit_code(), code);
        let fields = fields!(report, schema: u32, passed: bool, interrupted: bool,
            runs: Vec<RunResult>, errors: Vec<Fault>, warnings: Vec<String>);
        assert_fields(fields, &saved);
        for (at, fault) in report.errors.iter().enumerate() {
            let fields = fields!(fault, file: Option<String>, line: Option<u64>,
                quote: Option<String>, cause: String, help: Option<String>);
            assert_fields(fields, &saved["errors"][at]);
            assert!(fault.to_string().contains(&fault.cause));
        }
        for (at, run) in report.runs.iter().enumerate() {
            let saved = &saved["runs"][at];
            let fields = fields!(run, problem: String, solution: String, student: Option<String>,
                verdict: Verdict, passed: bool, expected: Option<String>, message: String,
                score: f64, max_score: Option<f64>, scored: bool, partial: bool,
                groups: Vec<GroupResult>, cases: Vec<CaseResult>);
            assert_fields(fields, saved);
            for (at, group) in run.groups.iter().enumerate() {
                let fields = fields!(group, name: String, verdict: Verdict, score: f64,
                    max_score: Option<f64>);
                assert_fields(fields, &saved["groups"][at]);
            }
            for (at, case) in run.cases.iter().enumerate() {
                let fields = fields!(case, name: String, verdict: Verdict, cpu_ms: f64,
                    wall_ms: f64, memory_kib: u64, time_limit_ms: f64, memory_limit_kib: u64,
                    message: String, fraction: Option<f64>, points: Option<f64>, rerun: bool,
                    reused: bool);
                assert_fields(fields, &saved["cases"][at]);
            }
        }
    }
}

#[test]
fn verdicts_keep_their_codes_and_their_order() {
    let all = [
        (Verdict::Accepted, "AC"),
        (Verdict::Partial, "PA"),
        (Verdict::WrongAnswer, "WA"),
        (Verdict::TimeLimit, "TLE"),
        (Verdict::MemoryLimit, "MLE"),
        (Verdict::OutputLimit, "OLE"),
        (Verdict::RuntimeError, "RE"),
        (Verdict::CompileError, "CE"),
        (Verdict::JudgeError, "JE"),
        (Verdict::Skipped, "SKIP"),
    ];
    assert!(all.is_sorted());
    let code_of: fn(Verdict) -> &'static str = Verdict::code;
    for (verdict, code) in all {
        assert_eq!(code_of(verdict), code);
        assert_eq!(format!("{verdict:>5}"), format!("{code:>5}"));
        assert_eq!(serde_json::to_value(verdict).unwrap(), code);
    }
}

#[test]
fn solvers_are_named_parsed_and_called() {
    const ALL: &[Solver] = Solver::ALL;
    let name_of: fn(Solver) -> &'static str = Solver::name;
    for (solver, name) in [
        (Solver::Courier, "courier"),
        (Solver::Teleport, "teleport"),
        (Solver::Netsrv, "netsrv"),
        (Solver::Attractions, "attractions"),
    ] {
        assert!(ALL.contains(&solver));
        assert_eq!([name_of(solver), &solver.to_string()], [name; 2]);
        assert_eq!(name.parse::<Solver>().unwrap(), solver);
    }
    let unknown: SolveError = "other".parse::<Solver>().unwrap_err();
    assert_eq!(unknown.line(), None::<u64>);

    let mut answer = Vec::new();
    let mut solve = |input: &str| -> Result<(), SolveError> {
        Solver::Attractions.solve(input.as_bytes(), &mut answer)
    };
    solve("2 1 0\n1 2 7\n0\n").unwrap();
    assert_eq!(solve("2 1 0\n1 x\n").unwrap_err().line(), Some(2));
    assert_eq!(answer, b"7\n");
}

#[test]
fn a_suite_shows_what_it_loaded() {
    with_own_settings(|| {
        let project = project();
        let folder = project.path("problems/scored");
        let suite: Suite = Suite::load([&folder, &project.path("absent")]);
        let (problems, errors): (&[Problem], &[Fault]) = (suite.problems(), suite.errors());
        assert_eq!((problems.len(), errors.len()), (1, 1));
        let problem = &problems[0];
        let facts: (&str, Option<&str>, &Path) = (problem.name(), problem.title(), problem.path());
        assert_eq!(facts, ("scored", Some("Scored sums"), &*folder));
        let cases: Vec<&str> = problem.case_names().collect();
        assert_eq!(cases, ["large/1", "large/2", "small/1"]);
        assert_eq!(Problem::default().case_names().count(), 0);

        let report: Report = suite.grade(&Options::default());
        let scores: Vec<_> = report.runs.iter().map(|run| run.score).collect();
        assert_eq!(scores, [100.0, 55.0, 0.0]);
        assert_eq!((&report.errors[..], report.exit_code()), (errors, 2));
    });
}

#[test]
fn every_option_and_every_kind_of_solution_is_graded() {
    with_own_settings(|| {
        let project = project();
        project.file("seven.sh", "echo 7\n");
        let folder = project.path("problems/builtin");
        let suite = Suite::load(vec![folder.to_str().unwrap().to_owned()]);
        let verdicts = |report: &Report| -> Vec<Verdict> {
            let cases = report.runs.iter().flat_map(|run| &run.cases);
            cases.map(|case| case.verdict).collect()
        };
        let file: PathBuf = project.path("seven.sh");
        let options = Options::default()
            .solution(Solution::builtin(Solver::Attractions))
            .solution(Solution::file(file.to_str().unwrap()))
            .solution(Solution::command(["echo", "7"]))
            .solution(Solution::command(vec!["seq".to_owned(), "99".to_owned()]))
            .jobs(1_usize)
            .time_limit(Duration::from_secs(3))
            .memory_limit(200_u64 << 20)
            .output_limit(100_u64)
            .filter("1")
            .filter(String::from("1*"));
        assert_eq!(SandboxMode::default(), SandboxMode::Auto);
        for mode in [SandboxMode::Auto, SandboxMode::Required, SandboxMode::Off] {
            let report = suite.grade(&options.clone().sandbox(mode));
            let right = Verdict::Accepted;
            let expected = [right, right, right, Verdict::OutputLimit];
            assert_eq!(verdicts(&report), expected, "{report:?}");
            let case = &report.runs[0].cases[0];
            assert_eq!(
                (case.time_limit_ms, case.memory_limit_kib),
                (3000.0, 200 << 10)
            );
        }
        let wrong = Options::default().solution(Solution::command(["true"]));
        let report = suite.grade(&wrong.jobs(1).fail_fast(true));
        assert_eq!(verdicts(&report), [Verdict::WrongAnswer, Verdict::Skipped]);
        let by_path = Options::default().solution(Solution::file(file));
        assert!(suite.grade(&by_path.filter("1")).passed);
    });
}
