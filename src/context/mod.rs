//! What all work of one run shares: its settings, its state, its builds and its threads.

mod event;
mod jobs;
mod options;
mod pool;
mod state;

use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use event::{Event, Stage};
pub use options::Options;
pub(crate) use state::RunState;

use crate::check::compare::tolerance_warning;
use crate::exec::{self, Sandbox, SandboxMode, Secrets};
use crate::files::cache::Cache;
use crate::language::Languages;
use crate::problem::units::show_size;
use crate::problem::{Answer, AnswerMaker, Fault, Problem, Program};
use crate::program::{Builder, Environment, Resolver};
use pool::Pool;

pub(crate) struct Context<'a> {
    pub problems: &'a [Problem],
    pub options: &'a Options,
    pub state: &'a RunState<'a>,
    pub builder: Builder,
    pub pool: Pool<'a>,
}

impl<'a> Context<'a> {
    /// No program may read what is `hidden`, nor the answers, other solutions or the cache.
    pub fn new(
        problems: &'a [Problem],
        cache: &Arc<Cache>,
        options: &'a Options,
        state: &'a RunState<'a>,
        hidden: &[PathBuf],
    ) -> Result<Self, Fault> {
        let (secrets, in_use) = secrets(problems, cache, options, hidden);
        let limit = |problem| jobs::highest_memory_limit(problem, options);
        let limits: Vec<_> = problems.iter().map(limit).collect();
        let limit = limits.iter().copied().max().unwrap_or(0);
        let look_around = || {
            let memory = exec::memory_allowance();
            let jobs = (options.jobs).unwrap_or_else(|| jobs::default_jobs(limit, memory));
            (Languages::load(), memory, jobs)
        };
        // These files are read while the first launcher starts, and so cost no time.
        let mut found = None;
        let meanwhile = &mut || found = Some(look_around());
        let sandbox = Sandbox::new(&options.sandbox, &in_use, &state.cancel, meanwhile)?;
        let (languages, memory, jobs) = found.unwrap_or_else(look_around);
        let languages = languages?.including(&options.include);
        let environment = Environment::new(languages, secrets, &options.sandbox, cache.location())?;
        let context = Self {
            builder: Builder::new(sandbox, Arc::clone(cache), environment)?,
            pool: Pool::new(jobs.min(exec::most_jobs()), state),
            problems,
            options,
            state,
        };
        context.warn_of_surroundings(limit);
        if let Some(warning) = jobs::memory_warning(problems, &limits, memory) {
            state.warn(warning);
        }
        context.warn_of_problems();
        Ok(context)
    }

    fn warn_of_surroundings(&self, memory: u64) {
        let (state, jobs) = (self.state, self.pool.jobs);
        if self.options.build.debug {
            let warning = "--debug widens the time and memory limits, so it does not test them";
            state.warn(warning.to_owned());
        }
        if let Some(shortfall) = self.sandbox().shortfall() {
            state.warn(shortfall);
        }
        if self.options.jobs.is_some_and(|asked| asked > jobs) {
            let warning = format!("the open-files limit (ulimit -n) allows only -j {jobs}");
            state.warn(warning);
        }
        if exec::stack_ceiling() < memory.min(exec::physical_memory() / 2) {
            let ceiling = show_size(exec::stack_ceiling());
            let limit = "the hard limit here (ulimit -Hs)";
            state.warn(format!("the stack can grow only to {ceiling}, {limit}"));
        }
    }

    fn warn_of_problems(&self) {
        let state = self.state;
        for problem in self.problems {
            match (tolerance_warning(problem), &self.options.checker) {
                (Some(warning), Some(_)) => state.warn(format!("--checker: {warning}")),
                (Some(warning), None) => state.warn(format!("{}: {warning}", problem.name)),
                (None, _) => {}
            }
            for warning in &problem.warnings {
                state.warn(format!("{}: {warning}", problem.name));
            }
        }
    }

    pub fn sandbox(&self) -> &Sandbox {
        &self.builder.sandbox
    }
}

/// Finds programs' files as a [`Context`] of the same arguments would, and starts nothing.
pub(crate) fn resolver(
    problems: &[Problem],
    cache: &Cache,
    options: &Options,
    hidden: &[PathBuf],
) -> Result<Resolver, Fault> {
    let (secrets, _) = secrets(problems, cache, options, hidden);
    let (languages, cache) = (
        Languages::load()?.including(&options.include),
        cache.location(),
    );
    Environment::new(languages, secrets, &options.sandbox, cache).map(Resolver::new)
}

/// What no program may read, and the places that programs will read from.
fn secrets(
    problems: &[Problem],
    cache: &Cache,
    options: &Options,
    hidden: &[PathBuf],
) -> (Secrets, Vec<PathBuf>) {
    let declared = problems.iter().flat_map(Problem::listed_solutions);
    let solutions = (options.solutions.iter().chain(declared)).map(|it| &it.program);
    let (mut hidden, mut in_use): (HashSet<_>, Vec<_>) = (hidden.iter().collect(), Vec::new());
    let references = problems.iter().flat_map(|it| &it.reference);
    let cases = problems.iter().flat_map(|problem| &problem.cases);
    let of_cases = cases.clone().filter_map(|case| match case.answer_maker() {
        AnswerMaker::Solution(program) => Some(program),
        _ => None,
    });
    for program in solutions.chain(references).chain(of_cases) {
        match program {
            Program::Source(source) => drop(hidden.insert(&source.path)),
            Program::Command(words) => in_use.extend(words.iter().flat_map(fs::canonicalize)),
            Program::Builtin(..) => {}
        }
    }
    let hidden = hidden.into_iter().flat_map(fs::canonicalize);
    let (hidden, cache): (Vec<_>, _) = (hidden.collect(), cache.location());
    in_use.extend(problems.iter().map(|problem| problem.root.clone()));
    in_use.extend(hidden.iter().chain(&cache).cloned());
    in_use.extend(std::env::current_dir());
    if options.sandbox.mode == SandboxMode::Off {
        return (Secrets::default(), in_use);
    }
    let answers = cases.filter_map(|case| match &case.answer {
        Answer::File(path) => Some(path.as_path()),
        _ => None,
    });
    let saved = problems.iter().filter_map(|it| it.saved_tests.as_deref());
    let answers: Vec<_> = answers.chain(saved).collect();
    (Secrets::new(&answers, hidden, cache.as_deref()), in_use)
}
