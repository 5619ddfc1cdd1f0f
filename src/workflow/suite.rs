//! Loads problems, and grades them: the library's two entry points.

use std::cell::LazyCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::plan::{self, DefaultSolutions, RunPlan, Selected};
use crate::context::{self, Context, Options, RunState};
use crate::exec::{Cancel, Halt};
use crate::files::cache::Cache;
use crate::files::dependencies::Dependencies;
use crate::formats::{self, LazyLanguages, ReadSettings};
use crate::language::Languages;
use crate::prepare::generate;
use crate::problem::{Fault, LeftOut, Problem, Program, Report, Solution, TaskType};
use crate::schedule;

/// The problems under some paths, and what is wrong with those that could not be read.
#[derive(Debug)]
pub struct Suite {
    pub(crate) problems: Vec<Problem>,
    pub(crate) errors: Vec<Fault>,
    pub(crate) left_out: Vec<LeftOut>,
    /// Holds unpacked archives, and keeps them from being cleaned away.
    pub(super) cache: Arc<Cache>,
}

impl Suite {
    /// Finds every problem at or under `paths`, in any format that assize reads. A package
    /// that ships a generator in place of its cases has it run in the sandbox.
    pub fn load(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self::load_with(paths, &Options::default())
    }

    /// [`Suite::load`], with the sandbox and the launcher of `options` for such a generator.
    pub fn load_with(paths: impl IntoIterator<Item = impl AsRef<Path>>, options: &Options) -> Self {
        let paths: Vec<_> = paths.into_iter().map(|it| it.as_ref().to_owned()).collect();
        Self::read(&paths, options, &Cancel::default())
    }

    pub(crate) fn read(paths: &[PathBuf], options: &Options, cancel: &Cancel) -> Self {
        let mut suite = Self::empty(cancel);
        let cache = Arc::clone(&suite.cache);
        let languages = LazyLanguages::new(Languages::load);
        let state = RunState::silent(cancel);
        let context = LazyCell::new(|| Context::new(&[], &cache, options, &state, paths));
        let run = |generator: Program| {
            let context = context.as_ref().map_err(Clone::clone)?;
            let cause = format!("interrupted while {} was running", generator.label());
            let fault = |halt: Halt| halt.fault().unwrap_or_else(|| Fault::new(cause));
            generate::files(context, &generator, &[]).map_err(fault)
        };
        let settings = ReadSettings {
            granted: options.sandbox.grants.read.clone(),
            has_checker: options.checker.is_some(),
            ..options.reading.clone()
        };
        let discovery = formats::discover(paths, &settings, &cache, &languages);
        let (mut problems, mut errors) = (discovery.read, discovery.faults);
        for found in discovery.found {
            let generated = found.case_generator().map(run).transpose();
            // An interrupted generator is no fault of the problem's.
            if generated.is_ok() || !cancel.is_set() {
                problems.extend(found.read(generated, &mut errors));
            }
        }
        for problem in problems {
            errors.extend(suite.add(problem, options).err());
        }
        let mut seen = HashSet::new();
        errors.retain(|fault| seen.insert(fault.to_string()));
        let left_out = discovery.searched.left_out(&suite.problems, &errors);
        if let Some(first) = left_out.first().filter(|_| options.strict) {
            let cause = format!("--strict allows nothing to be left out, but {first}");
            errors.push(Fault::new(cause).help("mend or remove what is left out"));
        }
        Self {
            errors,
            left_out,
            ..suite
        }
    }

    pub(crate) fn empty(cancel: &Cancel) -> Self {
        let mut cache = Cache::from_env();
        cache.give_up = Arc::clone(&cancel.0);
        Self {
            problems: Vec::new(),
            errors: Vec::new(),
            left_out: Vec::new(),
            cache: Arc::new(cache),
        }
    }

    /// Adds `problem` with the flags that override it. Limits are applied later, per case.
    pub(crate) fn add(&mut self, mut problem: Problem, options: &Options) -> Result<(), Fault> {
        let refuse = |flags: &str, why| {
            Fault::at(&problem.path, format!("{flags} would be ignored: {why}"))
                .help("leave it out, or grade this problem by itself")
        };
        if let Some(checker) = options.checker.clone() {
            (problem.task.set_checker(checker)).map_err(|why| refuse("--checker", why))?;
            let cases = problem.cases.iter_mut();
            for case in cases.filter(|it| it.rules.comparer.is_some()) {
                Arc::make_mut(&mut case.rules).comparer = None;
            }
        }
        if options.ignore_case {
            (problem.task.ignore_case()).map_err(|why| refuse("--ignore-case", why))?;
        }
        let (input, output) = (options.input_file.clone(), options.output_file.clone());
        (problem.task.set_files(input, output))
            .map_err(|why| refuse("--input-file or --output-file", why))?;
        let is_outputs =
            |it: &Solution| matches!(&it.program, Program::Source(it) if it.is_outputs);
        if options.solutions.iter().any(is_outputs) {
            match &problem.task {
                TaskType::OutputOnly(_) => {}
                TaskType::Batch(_) => problem.warnings.push(
                    "this is no output-only task, and --outputs does not test its limits"
                        .to_owned(),
                ),
                TaskType::Interactive(_) | TaskType::Communication(_) => {
                    return Err(refuse("--outputs", "a dialogue has no output to hand in"));
                }
            }
        }
        self.problems.push(problem);
        Ok(())
    }

    /// The problems that could be read.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// What could not be read. These are errors of every report too.
    pub fn errors(&self) -> &[Fault] {
        &self.errors
    }

    /// What looks like a test, a jury's program or a judge's settings, and is in no problem.
    /// Every report lists these too.
    pub fn left_out(&self) -> &[LeftOut] {
        &self.left_out
    }

    /// Builds and runs the solutions. Whatever cannot be judged is in the report's errors.
    pub fn grade(&self, options: &Options) -> Report {
        let plan = self.plan(options, DefaultSolutions::Declared);
        self.grade_plan(&plan, options, &RunState::silent(&Cancel::default()))
    }

    /// Each problem that the filters leave any cases of, with those cases.
    pub(crate) fn select(&self, options: &Options) -> Result<Vec<Selected>, Fault> {
        match (&self.problems[..], &self.errors[..]) {
            ([], []) => {
                Err(Fault::new("there are no problems to grade")
                    .help("name a folder of test cases"))
            }
            ([], _) => Ok(Vec::new()),
            (problems, _) => plan::select(problems, &options.filters),
        }
    }

    pub(crate) fn plan(&self, options: &Options, default: DefaultSolutions) -> RunPlan {
        let mut plan = RunPlan::default();
        match self.select(options) {
            Ok(all) => {
                for selected in all {
                    plan.add(&self.problems[selected.0], selected, options, default);
                }
            }
            Err(fault) => plan.errors.push(fault),
        }
        plan
    }

    /// Starts the sandbox.
    pub(crate) fn context<'a>(
        &'a self,
        options: &'a Options,
        state: &'a RunState,
    ) -> Result<Context<'a>, Fault> {
        Context::new(&self.problems, &self.cache, options, state, &[])
    }

    pub(crate) fn grade_plan(&self, plan: &RunPlan, options: &Options, state: &RunState) -> Report {
        Report {
            left_out: self.left_out.clone(),
            ..self.run_plan(plan, options, state)
        }
    }

    fn run_plan(&self, plan: &RunPlan, options: &Options, state: &RunState) -> Report {
        let mut errors = [&self.errors[..], &plan.errors].concat();
        if !plan.runs.is_empty() {
            match Context::new(&self.problems, &self.cache, options, state, &plan.hidden) {
                Ok(context) => return schedule::grade(&context, &plan.runs, &plan.first, errors),
                Err(fault) => errors.push(fault),
            }
        }
        Report::new(Vec::new(), errors, state.cancel.is_set())
    }

    /// What grading `plan` depends on. It runs no program.
    pub(super) fn dependencies(
        &self,
        plan: &RunPlan,
        options: &Options,
    ) -> Result<Dependencies, Fault> {
        let resolver = context::resolver(&self.problems, &self.cache, options, &plan.hidden)?;
        Ok(plan.dependencies(&self.problems, options, &resolver))
    }
}
