//! Grades planned runs: prepares them, runs all their cases on the pool, and scores each.

use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use super::order::{CaseNames, RunCase, in_order};
use super::run::{ActiveRun, unbuilt};
use super::{answer_faults, lazy, slow_machine, stale_answers};
use crate::context::{Context, Event, Stage};
use crate::exec::Halt;
use crate::files::{outputs, relative};
use crate::judge::SavedOutputs;
use crate::prepare::records::Records;
use crate::prepare::{PlannedRun, PreparedRuns, prepare, result_of_repeat};
use crate::problem::text::{WIDTH, clipped, shell_line};
use crate::problem::units::counted;
use crate::problem::{Answer, CaseResult, Fault, Problem, Report, RunResult, Verdict};
use crate::program::BuildError;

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
    let mut runs = start_runs(context, &prepared, planned, &mut errors);
    let mut unbuilt_runs = runs.iter().filter_map(|run| run.as_ref().err());
    let stopped = context.options.fail_fast && unbuilt_runs.any(|run| !run.passed);
    if !stopped {
        let mut active: Vec<_> = runs.iter_mut().flatten().collect();
        generate(context, &active);
        (active.chunk_by_mut(|a, b| a.planned.problem == b.planned.problem))
            .for_each(find_same_cases);
    }
    let state = context.state;
    state.emit(Event::Built(&context.builder.all_dependencies()));
    let cases = in_order(context, runs.iter().flatten(), first);
    let scheduler = Scheduler {
        context,
        stopped: AtomicBool::new(stopped),
        started: SystemTime::now(),
        unsaved: OnceLock::new(),
    };
    // What an earlier grading saved must not pass for the output of a solution that was not run.
    for (run, _) in planned.iter().zip(&runs).filter(|(_, run)| run.is_err()) {
        for &case in run.cases.iter() {
            scheduler.remove_saved(run, case);
        }
    }
    scheduler.run(&cases);
    runs.iter()
        .flatten()
        .for_each(|run| scheduler.drop_unneeded(run));
    errors.extend(scheduler.unsaved.into_inner());
    let (active, records) = (Vec::from_iter(runs.iter().flatten()), Records::default());
    for runs in active.chunk_by(|a, b| a.planned.problem == b.planned.problem) {
        answer_faults::warn(state, runs);
        stale_answers::point_out(context, &records, runs);
    }

    let finish = |run: Result<_, _>| run.map_or_else(|unbuilt| unbuilt, ActiveRun::finish);
    let runs: Vec<_> = runs.into_iter().map(finish).collect();
    if context.options.strict {
        errors.extend(runs.iter().filter_map(slow_machine::refuse_undecided));
    }
    let mut report = Report::new(runs, errors, state.cancel.is_set());
    report.warnings = state.warnings();
    report
}

/// For each planned run: itself, ready for its cases, or else the result that it ends with
/// unbuilt. The faults behind those results are added to `errors`.
fn start_runs<'a>(
    context: &Context,
    prepared: &'a PreparedRuns<'a>,
    planned: &'a [PlannedRun],
    errors: &mut Vec<Fault>,
) -> Vec<Result<ActiveRun<'a>, RunResult>> {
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
            Err(error) => Err(unbuilt(context, run, error)),
        });
    }
    runs
}

fn generate(context: &Context, runs: &[&mut ActiveRun]) {
    let (mut seen, mut wanted) = (HashSet::new(), Vec::new());
    for run in runs {
        let is_wanted = |&&case: &&usize| {
            run.problem.cases[case].is_generated() && seen.insert((run.planned.problem, case))
        };
        let cases = run.planned.cases.iter().filter(is_wanted);
        wanted.extend(cases.map(|&case| (&**run, case)));
    }
    let make = |&(run, case): &RunCase| drop(run.prepared.files(case));
    context.pool.stage(Stage::Generating, &wanted, make);
}

/// `runs` are all of one problem.
fn find_same_cases(runs: &mut [&mut ActiveRun]) {
    let mut is_selected = vec![false; runs[0].problem.cases.len()];
    for &case in runs.iter().flat_map(|run| run.planned.cases.iter()) {
        is_selected[case] = true;
    }
    let cases: Vec<_> = (0..is_selected.len())
        .filter(|&it| is_selected[it])
        .collect();
    let same_cases = Arc::new(runs[0].prepared.same_cases(&cases));
    for run in runs {
        run.set_same_cases(Arc::clone(&same_cases));
    }
}

impl Scheduler<'_> {
    fn run(&self, cases: &[RunCase]) {
        let (options, state, pool) = (self.context.options, self.context.state, &self.context.pool);
        state.emit(Event::Started(Stage::Grading, Some(cases.len())));
        pool.map(cases, |&(run, case)| self.grade_case(run, case));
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

    fn grade_case(&self, run: &ActiveRun, case: usize) {
        let saved = self.saved_outputs(run.planned, case);
        let result = self.result(run, case, saved.as_ref()).ok();
        let is_failure = result.as_ref().is_some_and(|it| it.verdict.is_failure());
        let failures = match (&run.lazy, &result) {
            (Some(lazy), _) => lazy.record(case, result.clone()),
            (None, Some(result)) => {
                run.skips.record(case, result);
                Vec::from_iter(is_failure.then_some(case))
            }
            (None, None) => Vec::new(),
        };
        let expectation = &run.planned.solution.expectation;
        let failed = failures.iter().any(|&it| !expectation.allows_failure(it));
        if failed && self.context.options.fail_fast {
            self.stopped.store(true, Ordering::Relaxed);
        }
        let Some(mut result) = result else { return };
        if is_failure {
            result.detail_mut().command = run.rerun_command(&result.name);
            let arguments = shell_line(&run.problem.cases[case].rules.args);
            result.detail_mut().arguments = clipped(&arguments, WIDTH);
            if let Some(stdout) = saved.as_ref().map(|it| &it.paths[0])
                && stdout.exists()
            {
                result.detail_mut().saved = relative(stdout).display().to_string();
            }
        }
        run.results()[case] = Some(result);
        self.context.state.emit(Event::Step { failed });
    }

    /// Skips the case, shares the run of one that is the same, or runs it. The error is only ever
    /// [`Halt::Cancelled`].
    fn result(
        &self,
        run: &ActiveRun,
        case: usize,
        saved: Option<&SavedOutputs>,
    ) -> Result<CaseResult, Halt> {
        let is_wanted = match &run.lazy {
            Some(lazy) => lazy.needs(case),
            None => !run.skips.is_ruled_out(case),
        };
        self.context.state.cancel.check()?;
        if !is_wanted || self.stopped.load(Ordering::Relaxed) {
            self.finish_saving(saved);
            let (name, message) = (
                &run.problem.cases[case].name,
                "not run after an earlier failure",
            );
            return Ok(CaseResult::new(name, Verdict::Skipped, message));
        }
        if let Some(first) = run.same_cases.first(case)
            && let Some(shared) = run.shared.get(&first)
        {
            let result = shared.get_or_init(|| self.run_case(run, first, None));
            if case == first {
                return result.clone();
            }
            let result = result.as_ref().map_err(Halt::clone)?;
            if let Some(result) = result_of_repeat(&run.prepared.judge, [first, case], result) {
                return Ok(result);
            }
        }
        self.run_case(run, case, saved)
    }

    /// What `--lazy` did not need is SKIP, even where a job had already started on it.
    fn drop_unneeded(&self, run: &ActiveRun) {
        for case in run.lazy.iter().flat_map(lazy::LazyRun::unneeded) {
            self.remove_saved(run.planned, case);
            run.results()[case] = Some(lazy::skipped(&run.problem.cases[case].name));
        }
    }

    /// Finds the case's result among those that are kept, or else runs it.
    fn run_case(
        &self,
        run: &ActiveRun,
        index: usize,
        saved: Option<&SavedOutputs>,
    ) -> Result<CaseResult, Halt> {
        let (judge, name) = (&run.prepared.judge, &run.problem.cases[index].name);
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
        let timed = run.prepared.timed_result(&run.solution, index);
        let result = match timed.filter(|_| saved.is_none()) {
            Some(result) => result,
            None => {
                let case = files.for_solution(judge, &run.solution);
                judge.judge_saving(&run.solution, &case, saved)?
            }
        };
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

    /// Removes the saved outputs of a case whose run does not count, or did not take place.
    fn remove_saved(&self, run: &PlannedRun, case: usize) {
        self.finish_saving(self.saved_outputs(run, case).as_ref());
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
