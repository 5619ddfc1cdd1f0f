//! Runs the jury's solutions under a generous time limit, to learn what limit they need. The
//! results are kept, so that grading need not run the same solutions again.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::files::CaseFiles;
use super::same_cases::SameCases;
use super::{dependencies, generate};
use crate::context::{Event, Stage};
use crate::exec::Halt;
use crate::files::dependencies::Dependencies;
use crate::judge::{ProblemJudge, is_within_time};
use crate::problem::units::millis;
use crate::problem::{CaseResult, CaseSet, Fault, Solution, Verdict};
use crate::program::{BuildError, Built};

/// Some of the jury's solutions, and the cases that each is timed on.
pub(super) struct Timing<'t> {
    judge: &'t ProblemJudge<'t>,
    solutions: Vec<(Arc<Built>, CaseSet)>,
}

/// What timing found.
#[derive(Default)]
pub(super) struct TimedRuns(pub Vec<TimedRun>);

pub(super) struct TimedRun {
    pub solution: Arc<Built>,
    /// By the index of the case. Of several that are the same, only the first is here.
    pub results: HashMap<usize, CaseResult>,
    /// It timed out even so, and was not run further.
    pub timed_out: bool,
}

impl<'t> Timing<'t> {
    /// Builds the solutions. One that cannot be built is left out, with a warning that
    /// `consequence` ends.
    pub fn new(
        judge: &'t ProblemJudge,
        solutions: &[(&Solution, CaseSet)],
        consequence: &str,
    ) -> Result<Self, Halt> {
        let (context, problem) = (judge.context, judge.problem);
        let build = |(solution, _): &(&Solution, _)| {
            (context.builder).build(&problem.as_solution(&solution.program), true)
        };
        let built = context.pool.stage(Stage::Building, solutions, build);
        let mut usable: Vec<(Arc<Built>, CaseSet)> = Vec::new();
        for (built, (solution, cases)) in built.into_iter().zip(solutions) {
            match built {
                Ok(built) => usable.push((built, cases.clone())),
                Err(BuildError::Halt(Halt::Cancelled)) => return Err(Halt::Cancelled),
                Err(_) => context.state.warn(format!(
                    "{}: {} cannot be built, so {consequence}",
                    problem.name, solution.name
                )),
            }
        }
        Ok(Self {
            judge,
            solutions: usable,
        })
    }

    /// The figure that `measure` gives, kept in the cache under `name`, so that one machine
    /// gives the same limit every time.
    pub fn cached(
        &self,
        name: &str,
        measure: impl FnOnce() -> Result<f64, Halt>,
    ) -> Result<f64, Halt> {
        let made_from = self.dependencies().value(name);
        let file = generate::cached_file(self.judge.context, &made_from, None, "", |file| {
            let figure = measure()?;
            Ok(write!(file, "{figure}").map_err(|error| Fault::system("store a time", &error))?)
        })?;
        let stored = fs::read_to_string(&file).map_err(|error| Fault::io("read", &file, &error))?;
        Ok(stored.parse().map_err(|error| Fault::at(&file, error))?)
    }

    fn dependencies(&self) -> Dependencies {
        let (context, problem) = (self.judge.context, self.judge.problem);
        // Whatever can cut a run short counts.
        let limits = self.judge.base_limits.with(&context.options.limits);
        let task = dependencies::of_task(&context.builder, problem);
        let mut all = task.value((limits.memory, limits.output));
        for case in &problem.cases {
            all = all.with(dependencies::of_input(&context.builder, &case.input));
            all = all.with(dependencies::of_rules(&case.rules));
        }
        for (solution, cases) in &self.solutions {
            all = all.with(Arc::clone(&solution.dependencies));
            all = all.value(format!("{cases:?}"));
        }
        all
    }

    /// Each case is given the time that `generous` makes of its own limit.
    pub fn run(&self, generous: fn(Duration) -> Duration) -> Result<TimedRuns, Halt> {
        let (judge, context) = (self.judge, self.judge.context);
        let files = self.files();
        let same = SameCases::find(judge, &files);
        let files: HashMap<_, _> = files.into_iter().collect();
        // Case by case, so that one slow solution does not end the stage alone.
        let mut pairs = BTreeSet::new();
        for (solution, (_, cases)) in self.solutions.iter().enumerate() {
            let cases = cases.iter().filter(|case| files.contains_key(case));
            pairs.extend(cases.map(|case| (same.first(case).unwrap_or(case), solution)));
        }
        let pairs: Vec<_> = pairs.into_iter().collect();
        if !context.options.filters.is_empty() && !pairs.is_empty() {
            context.state.emit(Event::TimingBeyondFilter {
                problem: &judge.problem.name,
                runs: pairs.len(),
            });
        }
        // One that times out here is given up on: its own run will show the failure.
        let timed_out: Vec<_> = self
            .solutions
            .iter()
            .map(|_| AtomicBool::new(false))
            .collect();
        let results = context.pool.stage(Stage::Timing, &pairs, |&(case, index)| {
            if timed_out[index].load(Ordering::Relaxed) {
                return None;
            }
            let (solution, _) = &self.solutions[index];
            let mut case = files[&case].for_solution(judge, solution);
            case.limits.time = generous(case.limits.time);
            let result = judge.judge(solution, &case).ok()?;
            timed_out[index].fetch_or(result.verdict == Verdict::TimeLimit, Ordering::Relaxed);
            (result.verdict != Verdict::TimeLimit).then_some(result)
        });
        context.state.cancel.check()?;
        let start = |((solution, _), timed_out): (&(Arc<Built>, _), AtomicBool)| TimedRun {
            solution: Arc::clone(solution),
            results: HashMap::new(),
            timed_out: timed_out.into_inner(),
        };
        let mut runs: Vec<_> = self.solutions.iter().zip(timed_out).map(start).collect();
        for ((case, index), result) in pairs.into_iter().zip(results) {
            runs[index].results.extend(result.map(|it| (case, it)));
        }
        Ok(TimedRuns(runs))
    }

    /// Those of every case that some solution is timed on, but for any that cannot be made.
    fn files(&self) -> Vec<(usize, CaseFiles<'t>)> {
        let (judge, cases) = (self.judge, &self.judge.problem.cases);
        let is_timed = |&case: &usize| self.solutions.iter().any(|(_, own)| own.contains(case));
        let timed: Vec<_> = (0..cases.len()).filter(is_timed).collect();
        let find = |&case: &usize| Some((case, CaseFiles::new(judge, &cases[case]).ok()?));
        let files = judge.context.pool.stage(Stage::Generating, &timed, find);
        files.into_iter().flatten().collect()
    }
}

impl TimedRuns {
    /// The first result, in the problem's order, that says nothing of the solution's time.
    pub fn first_unjudged(&self) -> Option<&CaseResult> {
        let results = self.0.iter().flat_map(|run| &run.results);
        let unjudged =
            results.filter(|(_, it)| it.verdict == Verdict::JudgeError || it.killed_from_outside);
        unjudged.min_by_key(|(case, _)| **case).map(|(_, it)| it)
    }

    /// The result of `solution` on `case`, if it would have been the same under `limit`.
    pub fn result(
        &self,
        solution: &Arc<Built>,
        case: usize,
        limit: Duration,
    ) -> Option<CaseResult> {
        let mut runs = self
            .0
            .iter()
            .filter(|it| Arc::ptr_eq(&it.solution, solution));
        let result = runs.find_map(|run| run.results.get(&case))?;
        is_within_time(result, limit).then(|| CaseResult {
            time_limit_ms: millis(limit),
            ..result.clone()
        })
    }
}
