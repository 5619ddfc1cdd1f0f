//! Grades planned runs: prepares them, runs all their cases on the pool, and scores each.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::SystemTime;

use super::run::{ActiveRun, unbuilt};
use crate::context::{Context, Event, Stage};
use crate::exec::Halt;
use crate::files::{outputs, relative};
use crate::judge::SavedOutputs;
use crate::prepare::{PlannedRun, prepare};
use crate::problem::units::counted;
use crate::problem::{Answer, CaseResult, Fault, Problem, Report, Verdict, order};
use crate::program::BuildError;

/// Pairs of a problem's name and a case's.
pub(crate) type CaseNames = HashSet<(String, String)>;

/// A run, and the index of one of its problem's cases.
type RunCase<'r, 'a> = (&'r ActiveRun<'a>, usize);

struct Scheduler<'a> {
    context: &'a Context<'a>,
    /// `--fail-fast` has seen its failure.
    stopped: AtomicBool,
    started: SystemTime,
    /// The first failure to save a case's outputs.
    unsaved: OnceLock<Fault>,
}

/// The cases in `first` go before all others. `errors` are those found before, and the report
/// starts with them.
pub(crate) fn grade(
    context: &Context,
    planned: &[PlannedRun],
    first: &CaseNames,
    mut errors: Vec<Fault>,
) -> Report {
    let prepared = prepare(context, planned);
    errors.extend(missing_answers(context.problems, planned));
    let mut runs = Vec::new();
    for run in planned {
        let built = prepared.get(run);
        if let Err(BuildError::Halt(Halt::Fault(fault))) = &built
            && !errors.contains(fault)
        {
            errors.push(fault.clone());
        }
        runs.push(match built {
            Ok((problem, solution)) => Ok(ActiveRun::new(run, problem, solution)),
            Err(error) => Err(unbuilt(&context.problems[run.problem], run, error)),
        });
    }
    let mut unbuilt_runs = runs.iter().filter_map(|run| run.as_ref().err());
    let stopped = context.options.fail_fast && unbuilt_runs.any(|run| !run.passed);
    let mut cases: Vec<RunCase> = Vec::new();
    for run in runs.iter().flatten() {
        cases.extend(run.planned.cases.iter().map(|&case| (run, case)));
    }
    if !stopped {
        generate(context, &cases);
    }
    let state = context.state;
    state.emit(Event::Built(&context.builder.all_dependencies()));
    sort(context, &mut cases, first);
    let scheduler = Scheduler {
        context,
        stopped: AtomicBool::new(stopped),
        started: SystemTime::now(),
        unsaved: OnceLock::new(),
    };
    // What an earlier grading saved must not pass for the output of a solution that was not run.
    for (run, _) in planned.iter().zip(&runs).filter(|(_, run)| run.is_err()) {
        for &case in run.cases.iter() {
            scheduler.finish_saving(scheduler.saved_outputs(run, case).as_ref());
        }
    }
    scheduler.run(&cases);
    errors.extend(scheduler.unsaved.into_inner());

    let finish = |run: Result<_, _>| run.map_or_else(|unbuilt| unbuilt, ActiveRun::finish);
    let runs = runs.into_iter().map(finish).collect();
    let mut report = Report::new(runs, errors, state.cancel.is_set());
    report.warnings = state.warnings();
    report
}

fn generate(context: &Context, cases: &[RunCase]) {
    let mut seen = HashSet::new();
    let is_wanted = |&&(run, case): &&RunCase| {
        run.problem.cases[case].is_generated() && seen.insert((run.planned.problem, case))
    };
    let wanted: Vec<_> = cases.iter().filter(is_wanted).collect();
    let make = |&&(run, case): &&RunCase| drop(run.prepared.files(case));
    context.pool.stage(Stage::Generating, &wanted, make);
}

/// Long cases go first, so that none is left to end the run alone. Where the first failure
/// is wanted soonest, the problem's order stands.
fn sort(context: &Context, cases: &mut [RunCase], first: &CaseNames) {
    if context.pool.jobs > 1 && !context.options.fail_fast {
        // The size of its files is the best guess at how long a case takes.
        order::sort_by_key(cases, |&(run, case)| {
            let files = run.prepared.files(case).into_iter();
            let paths = files.flat_map(|files| files.answer.into_iter().chain([files.input]));
            let sizes = paths.flat_map(std::fs::metadata).map(|it| it.len());
            Reverse(sizes.sum::<u64>())
        });
    }
    if !first.is_empty() {
        order::sort_by_key(cases, |&(ActiveRun { problem, .. }, case)| {
            !first.contains(&(problem.name.clone(), problem.cases[case].name.clone()))
        });
    }
}

impl Scheduler<'_> {
    fn run(&self, cases: &[RunCase]) {
        let (options, state, pool) = (self.context.options, self.context.state, &self.context.pool);
        state.emit(Event::Started(Stage::Grading, Some(cases.len())));
        pool.map(cases, |&(run, case)| {
            let saved = self.saved_outputs(run.planned, case);
            let Ok(mut result) = self.run_case(run, case, saved.as_ref()) else {
                return;
            };
            run.skips.record(case, &result);
            let solution = &run.planned.solution;
            let failed = result.verdict.is_failure() && !solution.expectation.allows_failure(case);
            if failed && options.fail_fast {
                self.stopped.store(true, Ordering::Relaxed);
            }
            if result.verdict.is_failure() {
                result.detail_mut().command = run.rerun_command(&result.name);
                if let Some(stdout) = saved
                    .as_ref()
                    .map(|it| &it.paths[0])
                    .filter(|it| it.exists())
                {
                    result.detail_mut().saved = relative(stdout).display().to_string();
                }
            }
            run.results()[case] = Some(result);
            state.emit(Event::Step { failed });
        });
        // An interrupted run can be resumed with `--reuse` even if it was not started so.
        if state.cancel.is_set() && !options.reuse {
            pool.map(cases, |&(run, case)| {
                let result = run.results()[case].clone();
                let result = result.filter(|it| it.verdict != Verdict::Skipped)?;
                let saved = self.saved_outputs(run.planned, case);
                let stored = run.stored_result(&run.prepared.files(case).ok()?, saved.as_ref())?;
                stored.store(&result, self.started);
                Some(())
            });
        }
    }

    /// The error is only ever [`Halt::Cancelled`].
    fn run_case(
        &self,
        run: &ActiveRun,
        index: usize,
        saved: Option<&SavedOutputs>,
    ) -> Result<CaseResult, Halt> {
        let (judge, name) = (&run.prepared.judge, &run.problem.cases[index].name);
        self.context.state.cancel.check()?;
        if self.stopped.load(Ordering::Relaxed) || run.skips.is_ruled_out(index) {
            self.finish_saving(saved);
            let message = "not run after an earlier failure";
            return Ok(CaseResult::new(name, Verdict::Skipped, message));
        }
        let files = match run.prepared.files(index) {
            Ok(files) => files,
            Err(halt) => {
                self.finish_saving(saved);
                return halt.into_result(name);
            }
        };
        let reuse = self.context.options.reuse;
        let stored = reuse.then(|| run.stored_result(&files, saved)).flatten();
        if let Some(result) = stored.as_ref().and_then(|stored| stored.load(name)) {
            return Ok(result);
        }
        let case = files.for_solution(judge, &run.solution);
        let result = judge.judge_saving(&run.solution, &case, saved)?;
        let is_saved = self.finish_saving(saved);
        let places = match saved {
            Some(_) if reuse && is_saved => [None, saved].map(|it| run.stored_result(&files, it)),
            Some(_) => [None, None],
            None => [stored, None],
        };
        for place in places.iter().flatten() {
            place.store(&result, self.started);
        }
        Ok(result)
    }

    fn saved_outputs(&self, run: &PlannedRun, case: usize) -> Option<SavedOutputs> {
        let folder = self.context.options.save_outputs.as_ref()?;
        let problem = &self.context.problems[run.problem];
        let names = [&problem.name, &run.solution.name, &problem.cases[case].name];
        Some(SavedOutputs::new(outputs::paths(
            folder,
            names.map(String::as_str),
        )))
    }

    /// False if it failed, which the report then lists among its errors.
    fn finish_saving(&self, saved: Option<&SavedOutputs>) -> bool {
        let finished = saved.map_or(Ok(()), SavedOutputs::finish);
        finished
            .map_err(|fault| drop(self.unsaved.set(fault)))
            .is_ok()
    }
}

/// One fault for each problem with selected cases that lack an expected output.
fn missing_answers(problems: &[Problem], runs: &[PlannedRun]) -> Vec<Fault> {
    let fault = |runs: &[PlannedRun]| {
        let problem = &problems[runs[0].problem];
        let is_selected = |index| runs.iter().any(|it| it.cases.binary_search(&index).is_ok());
        let cases = (problem.cases.iter().enumerate()).filter(|(index, case)| {
            matches!(case.answer, Answer::Missing(_)) && is_selected(*index)
        });
        let names: Vec<_> = cases.map(|(_, case)| case.name.as_str()).collect();
        let count = counted(names.len(), "case");
        let more = if names.len() > 5 { ", …" } else { "" };
        let first = names.chunks(5).next()?.join(", ");
        let cause = format!("no expected output for {count}: {first}{more}");
        let help = "add them beside the inputs, or write them with `assize expect`";
        Some(Fault::at(&problem.path, cause).help(help))
    };
    let by_problem = runs.chunk_by(|a, b| a.problem == b.problem);
    by_problem.filter_map(fault).collect()
}
