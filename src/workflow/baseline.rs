//! Compares a grading with an earlier report: changed verdicts, and slowdowns that persist.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::plan::RunPlan;
use super::saved;
use super::suite::Suite;
use crate::context::{Event, Options, RunState, Stage};
use crate::prepare::PlannedRun;
use crate::problem::{CaseResult, Change, Comparison, Fault, Report, RunResult, Verdict};

/// How often a case that looks slower is run again, alone, before that is believed.
const RERUNS: usize = 3;

/// When a case counts as slower, and whether that fails the run.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SlowdownLimit {
    /// A share of the old time.
    pub threshold: f64,
    pub floor_ms: f64,
    pub enforced: bool,
}

impl SlowdownLimit {
    fn is_exceeded(self, old_ms: f64, new_ms: f64) -> bool {
        new_ms - old_ms > self.floor_ms.max(old_ms * self.threshold)
    }
}

pub(crate) struct Baseline {
    file: String,
    limit: SlowdownLimit,
    /// By problem, then by solution.
    runs: HashMap<String, HashMap<String, OldRun>>,
}

pub(super) struct OldRun {
    verdict: Verdict,
    student: Option<String>,
    /// Those that were not skipped.
    pub cases: HashMap<String, CaseResult>,
}

impl Baseline {
    pub fn read(file: &Path, limit: SlowdownLimit) -> Result<Self, Fault> {
        let mut runs: HashMap<_, HashMap<_, _>> = HashMap::new();
        let report = saved::read(file)?;
        for run in report.runs.into_iter().filter(|run| run.absent.is_none()) {
            let graded = run.cases.into_iter().filter(is_graded);
            let old = OldRun {
                verdict: run.verdict,
                student: run.student,
                cases: graded.map(|case| (case.name.clone(), case)).collect(),
            };
            let of_problem = runs.entry(run.problem).or_default();
            of_problem.insert(run.solution, old);
        }
        Ok(Self {
            file: file.display().to_string(),
            limit,
            runs,
        })
    }

    /// The run of the same solution or else, if the problem had only one, that.
    pub(super) fn nearest_run(&self, problem: &str, solution: &str) -> Option<&OldRun> {
        let runs = self.runs.get(problem)?;
        let is_only = |run: &&OldRun| runs.len() == 1 && run.student.is_none();
        runs.get(solution).or(runs.values().next().filter(is_only))
    }

    /// Pairs each run of the whole `plan` with its run in the baseline, by problem and
    /// solution. A problem's only solution may have been renamed.
    pub fn match_up(&mut self, plan: &RunPlan, suite: &Suite) {
        for runs in plan.runs.chunk_by(|a, b| a.problem == b.problem) {
            if let [planned] = runs
                && planned.student.is_none()
                && let Some(runs) = self.runs.get_mut(&suite.problems[planned.problem].name)
                && runs.len() == 1
            {
                let renamed = |(_, run)| (planned.solution.name.clone(), run);
                *runs = runs.drain().map(renamed).collect();
            }
        }
    }

    /// Adds the comparison to `report`, whose runs are those of `plan`, one for one.
    pub fn compare(
        &self,
        report: &mut Report,
        plan: &RunPlan,
        suite: &Suite,
        options: &Options,
        state: &RunState,
    ) {
        let mut comparison = Comparison {
            file: self.file.clone(),
            threshold: self.limit.threshold,
            floor_ms: self.limit.floor_ms,
            enforced: self.limit.enforced,
            compared: 0,
            unmatched: 0,
            changes: Vec::new(),
        };
        for run in &report.runs {
            self.compare_run(run, &mut comparison);
        }

        let alone = Options {
            jobs: Some(1),
            reuse: false,
            save_outputs: None,
            fail_fast: false,
            lazy: false,
            ..options.clone()
        };
        let progress_only = |event: Event| match event {
            Event::Started(Stage::Grading, steps) => {
                state.emit(Event::Started(Stage::TimingAgain, steps))
            }
            Event::Started(..) | Event::Step { .. } => state.emit(event),
            _ => {}
        };
        let state = RunState::new(&state.cancel, &progress_only);
        for _ in 0..RERUNS {
            let slower_cases = slower_cases(&comparison, plan, suite);
            if slower_cases.runs.is_empty() {
                break;
            }
            let again = suite.grade_plan(&slower_cases, &alone, &state);
            self.keep_best_times(&mut comparison, &again);
            if again.interrupted {
                report.interrupted = true;
                comparison.changes.retain(|change| !change.is_slowdown());
            }
        }
        report.baseline = Some(comparison);
    }

    fn compare_run(&self, run: &RunResult, comparison: &mut Comparison) {
        let of_problem = self.runs.get(&run.problem);
        let old_run = of_problem.and_then(|runs| runs.get(&run.solution));
        let changes = &mut comparison.changes;
        let change = |case, (old_verdict, old_cpu_ms), (verdict, cpu_ms)| Change {
            problem: run.problem.clone(),
            solution: run.solution.clone(),
            case,
            old_verdict,
            verdict,
            old_cpu_ms,
            cpu_ms,
        };
        if let Some(old) = old_run
            && (old.cases.is_empty() || run.cases.is_empty())
            && old.verdict != run.verdict
            && ![old.verdict, run.verdict].contains(&Verdict::Skipped)
        {
            changes.push(change(None, (old.verdict, 0.0), (run.verdict, 0.0)));
        }
        for case in run.cases.iter().filter(|case| is_graded(case)) {
            let Some(old) = old_run.and_then(|old| old.cases.get(&case.name)) else {
                comparison.unmatched += 1;
                continue;
            };
            comparison.compared += 1;
            let is_slower = case.verdict == Verdict::Accepted
                && self.limit.is_exceeded(old.cpu_ms, case.cpu_ms);
            if is_slower || old.verdict != case.verdict {
                let (before, now) = ((old.verdict, old.cpu_ms), (case.verdict, case.cpu_ms));
                changes.push(change(Some(case.name.clone()), before, now));
            }
        }
    }

    /// Keeps each slower case's best time, and drops those that are no longer too slow.
    fn keep_best_times(&self, comparison: &mut Comparison, again: &Report) {
        let mut times = HashMap::new();
        for run in &again.runs {
            for case in run.cases_with(Verdict::Accepted) {
                let names = (&*run.problem, &*run.solution, Some(&*case.name));
                times.insert(names, case.cpu_ms);
            }
        }
        comparison.changes.retain_mut(|change| {
            if let Some(time) = times.get(&change.names()).copied() {
                change.cpu_ms = change.cpu_ms.min(time);
            }
            !change.is_slowdown() || self.limit.is_exceeded(change.old_cpu_ms, change.cpu_ms)
        });
    }
}

fn is_graded(case: &CaseResult) -> bool {
    case.verdict != Verdict::Skipped
}

/// The part of `plan` that looks slower.
fn slower_cases(comparison: &Comparison, plan: &RunPlan, suite: &Suite) -> RunPlan {
    let slower: HashSet<_> = comparison.slowdowns().map(Change::names).collect();
    let narrowed = plan.runs.iter().map(|planned| {
        let problem = &suite.problems[planned.problem];
        let is_slower = |&case: &usize| {
            let name = Some(&*problem.cases[case].name);
            slower.contains(&(&*problem.name, &*planned.solution.name, name))
        };
        PlannedRun {
            cases: planned.cases.iter().copied().filter(is_slower).collect(),
            ..planned.clone()
        }
    });
    RunPlan {
        runs: narrowed.filter(|run| !run.cases.is_empty()).collect(),
        hidden: plan.hidden.clone(),
        ..RunPlan::default()
    }
}
