//! One solution on one problem while its cases come in, and the result that it ends as.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::lazy::LazyRun;
use super::reuse::StoredResult;
use super::slow_machine;
use crate::context::Context;
use crate::exec::Halt;
use crate::files::dependencies::Dependencies;
use crate::files::{as_argument, relative, stamp};
use crate::judge::SavedOutputs;
use crate::prepare::{CaseFiles, PlannedRun, PreparedProblem, SameCases};
use crate::problem::text::shell_line;
use crate::problem::{CaseResult, Problem, Program, RunResult, Verdict};
use crate::program::{BuildError, Built};
use crate::score::{Settlement, SkipTracker, score};

/// A run whose solution and jury are built.
pub(super) struct ActiveRun<'a> {
    pub planned: &'a PlannedRun,
    pub problem: &'a Problem,
    pub prepared: &'a PreparedProblem<'a>,
    pub solution: Arc<Built>,
    pub skips: SkipTracker,
    /// With `--lazy`, this stands in for `skips`.
    pub lazy: Option<LazyRun<'a>>,
    pub same_cases: Arc<SameCases>,
    /// The one run of several cases that are the same, by the first of them.
    pub shared: HashMap<usize, OnceLock<Result<CaseResult, Halt>>>,
    /// Aligned with the problem's cases.
    results: Mutex<Vec<Option<CaseResult>>>,
}

impl<'a> ActiveRun<'a> {
    pub fn new(
        planned: &'a PlannedRun,
        prepared: &'a PreparedProblem<'a>,
        solution: Arc<Built>,
    ) -> Self {
        let (problem, expectation) = (prepared.judge.problem, &planned.solution.expectation);
        let settlement = || Settlement::new(&problem.scheme, expectation, problem.cases.len());
        let settlement = prepared
            .judge
            .context
            .options
            .lazy
            .then(settlement)
            .flatten();
        Self {
            lazy: settlement.map(|it| LazyRun::new(it, &planned.cases)),
            same_cases: Arc::default(),
            shared: HashMap::new(),
            planned,
            problem,
            prepared,
            solution,
            skips: SkipTracker::new(&problem.scheme, problem.cases.len()),
            results: Mutex::new(vec![None; problem.cases.len()]),
        }
    }

    pub fn set_same_cases(&mut self, same_cases: Arc<SameCases>) {
        // Cases that are the same may have been handed different outputs.
        if self.solution.outputs.is_some() {
            return;
        }
        // Each case has files of its own to save, and so a run of its own.
        if self.prepared.judge.context.options.save_outputs.is_none() {
            let firsts = self
                .planned
                .cases
                .iter()
                .filter_map(|&it| same_cases.first(it));
            self.shared = firsts.map(|first| (first, OnceLock::new())).collect();
        }
        self.same_cases = same_cases;
    }

    pub fn results(&self) -> MutexGuard<'_, Vec<Option<CaseResult>>> {
        self.results.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// With `saved`, a result is found only while its files are the ones that were saved with it.
    pub fn stored_result(
        &self,
        files: &CaseFiles,
        saved: Option<&SavedOutputs>,
    ) -> Option<StoredResult> {
        let mut dependencies = self.prepared.dependencies_of_result(&self.solution, files);
        if let Some(SavedOutputs { paths, .. }) = saved {
            let stamps = paths.each_ref().map(|path| stamp(path));
            dependencies = dependencies.local(Dependencies::on((paths, stamps)));
        }
        StoredResult::new(&self.prepared.judge.context.builder.cache, dependencies)
    }

    /// The command that runs one case again.
    pub fn rerun_command(&self, case: &str) -> String {
        let (mut words, program) = (
            vec!["assize".into(), "run".into()],
            &self.planned.solution.program,
        );
        match program {
            Program::Source(it) if self.problem.sources.contains(&it.path) => {
                words.push(as_argument(&it.path))
            }
            _ => {
                words.push(as_argument(&self.problem.path));
                words.extend(solution_flags(program));
            }
        }
        match case.starts_with('-') {
            true => words.push(format!("--filter={case}")),
            false => words.extend(["--filter".to_owned(), case.to_owned()]),
        }
        words.extend_from_slice(&self.prepared.judge.context.options.rerun_flags);
        shell_line(&words)
    }

    pub fn finish(self) -> RunResult {
        let (problem, solution) = (self.problem, &self.planned.solution);
        let mut run = RunResult::new(&problem.name, &solution.name, Verdict::Skipped);
        run.student.clone_from(&self.planned.student);
        let (context, main) = (self.prepared.judge.context, self.solution.main.as_deref());
        run.file = file_of(context, &solution.program, main);
        run.compiler_warnings = self.solution.warnings();
        let cases = std::mem::take(&mut *self.results());
        let is_cut_short = self.planned.cases.iter().any(|&case| cases[case].is_none());
        let judge = Some(&self.prepared.judge);
        let (scheme, expectation) = (&problem.scheme, &solution.expectation);
        let stretched = (self.prepared.judge.stretch > 1.0).then(|| cases.clone());
        score(&mut run, scheme, expectation, cases, judge);
        if let Some(cases) = stretched {
            slow_machine::mark_undecided(&mut run, &self.prepared.judge, expectation, &cases);
        }
        if self.planned.is_jury {
            slow_machine::suggest_scale(&run, &self.prepared.judge, solution);
        }
        if is_cut_short && run.passed {
            (run.passed, run.message) = (false, "interrupted".to_owned());
            run.unfinished = true;
        }
        run
    }
}

/// The flag that names `solution`, and its value.
pub(crate) fn solution_flags(solution: &Program) -> [String; 2] {
    match solution {
        Program::Builtin(_, solver) => ["--solver".to_owned(), solver.name().to_owned()],
        Program::Source(it) if it.is_outputs => ["--outputs".to_owned(), as_argument(&it.path)],
        Program::Source(source) => ["-s".to_owned(), as_argument(&source.path)],
        Program::Command(command) => ["-c".to_owned(), shell_line(command)],
    }
}

/// What [`RunResult::file`] holds. `main` is the source that a folder was found to start from.
fn file_of(context: &Context, solution: &Program, main: Option<&Path>) -> Option<String> {
    let Program::Source(source) = solution else {
        return None;
    };
    let main = main
        .map(|it| source.path.join(it))
        .filter(|it| it.is_file());
    let real = main.as_ref().unwrap_or(&source.path).canonicalize().ok()?;
    let cache = context.builder.cache.location();
    let is_unpacked = cache.is_some_and(|cache| real.starts_with(cache));
    let shown = relative(&real).to_str().filter(|it| !it.is_empty());
    shown.filter(|_| !is_unpacked).map(str::to_owned)
}

/// The result of a run that never got to its cases.
pub(super) fn unbuilt(context: &Context, planned: &PlannedRun, error: BuildError) -> RunResult {
    let problem = &context.problems[planned.problem];
    let expectation = &planned.solution.expectation;
    let (verdict, message) = match error {
        BuildError::Compile(message) => (Verdict::CompileError, message),
        BuildError::Halt(Halt::Cancelled) => (Verdict::Skipped, "interrupted".to_owned()),
        BuildError::Halt(Halt::Fault(fault)) => (Verdict::JudgeError, fault.headline()),
    };
    RunResult {
        file: file_of(context, &planned.solution.program, None),
        student: planned.student.clone(),
        passed: verdict == Verdict::CompileError && expectation.compile_error,
        expected: expectation.describe(),
        message,
        ..RunResult::without_cases(problem, &planned.solution.name, verdict)
    }
}
