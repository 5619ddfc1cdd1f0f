//! Decides which solutions run on which cases.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use globset::Glob;

use crate::context::Options;
use crate::files::dependencies::Dependencies;
use crate::prepare::{PlannedRun, dependencies};
use crate::problem::{Fault, Problem, Program, Solution, TaskType};
use crate::program::{ProgramDependencies, Resolver};
use crate::schedule::CaseNames;

/// An index into the suite's problems, and ascending indices into its cases.
pub(super) type Selected = (usize, Arc<[usize]>);

#[derive(Debug, Default)]
pub(crate) struct RunPlan {
    /// In the order of reports.
    pub runs: Vec<PlannedRun>,
    /// What stands in the way of other runs.
    pub errors: Vec<Fault>,
    /// Submissions, which no program may read whatever is granted.
    pub hidden: Vec<PathBuf>,
    /// The cases to run before all others.
    pub first: CaseNames,
}

/// What is run on a problem when the options name no solution.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DefaultSolutions {
    /// Its solver and its solutions, or else what writes its answers.
    Declared,
    AnswerMaker,
}

impl RunPlan {
    pub(super) fn add(
        &mut self,
        problem: &Problem,
        (index, cases): Selected,
        options: &Options,
        default: DefaultSolutions,
    ) {
        let (is_jury, mut solutions) = (options.solutions.is_empty(), options.solutions.clone());
        // A source whose tests were sought beside it runs only on those.
        let sources = &options.reading.sources;
        solutions.retain(|solution| match &solution.program {
            Program::Source(it) if sources.contains(&it.path) => problem.sources.contains(&it.path),
            _ => true,
        });
        if is_jury && default == DefaultSolutions::Declared {
            solutions.extend(problem.solver.clone().map(Solution::of));
            solutions.extend(problem.solutions.iter().cloned());
        }
        if solutions.is_empty() {
            solutions.extend(problem.answer_maker());
        }
        if solutions.is_empty() {
            let declare = match default {
                DefaultSolutions::Declared => "declare one",
                DefaultSolutions::AnswerMaker => "set `reference`",
            };
            let help = match problem.task {
                TaskType::OutputOnly(_) if default == DefaultSolutions::Declared => {
                    "name a folder of outputs with --outputs DIR, or a program with -s FILE"
                        .to_owned()
                }
                _ => format!(
                    "name one with -s FILE, -c 'COMMAND' or --solver NAME, or {declare} in problem.toml"
                ),
            };
            let fault = Fault::at(&problem.path, "there is no solution to run");
            self.errors.push(fault.help(help));
        }
        for mut solution in solutions {
            let own = declaration_of(problem, &solution.program).filter(|_| !is_jury);
            solution.program = own.unwrap_or(&solution.program).with_build(&options.build);
            self.runs.push(PlannedRun {
                problem: index,
                is_jury: is_jury || own.is_some(),
                solution,
                student: None,
                cases: cases.clone(),
            });
        }
    }

    /// What the results of the runs depend on, as far as that is known before any build.
    pub(super) fn dependencies(
        &self,
        problems: &[Problem],
        options: &Options,
        resolver: &Resolver,
    ) -> Dependencies {
        let limits = (&options.limits, options.time_scale, options.auto_time_scale);
        let mut all = Dependencies::on((format!("{limits:?}"), options.lazy));
        for runs in self.runs.chunk_by(|a, b| a.problem == b.problem) {
            let problem = &problems[runs[0].problem];
            all = all.with(dependencies::of_problem(resolver, problem));
            for run in runs {
                let (solution, name) = (&run.solution, &run.solution.name);
                let expectation = format!("{:?}", solution.expectation);
                let program = problem.as_solution(&solution.program);
                all = all.value((run.problem, &run.cases, name, expectation));
                all = all.with(resolver.dependencies(&program, run.is_jury));
            }
        }
        all
    }
}

/// Each problem that the filters leave any cases of, with those cases.
pub(super) fn select(problems: &[Problem], filters: &[String]) -> Result<Vec<Selected>, Fault> {
    let unfiltered = |problem: &Problem| vec![filters.is_empty(); problem.cases.len()];
    let mut chosen: Vec<_> = problems.iter().map(unfiltered).collect();
    for filter in filters {
        choose(problems, filter, &mut chosen)?;
    }
    let indices = |chosen: Vec<bool>| (0..chosen.len()).filter(|&case| chosen[case]).collect();
    let all = chosen.into_iter().map::<Arc<[_]>, _>(indices).enumerate();
    Ok(all.filter(|(_, cases)| !cases.is_empty()).collect())
}

/// A filter is first tried as a case's exact name, then as a glob over names. Only if that
/// finds nothing may it name `PROBLEM/CASE`, a whole problem or a folder of cases.
fn choose(problems: &[Problem], filter: &str, chosen: &mut [Vec<bool>]) -> Result<(), Fault> {
    let mut mark = |matches: &dyn Fn(&Problem, &str) -> bool| {
        let mut any = false;
        for (problem, chosen) in problems.iter().zip(&mut *chosen) {
            for (name, chosen) in problem.case_names().zip(chosen) {
                if matches(problem, name) {
                    (*chosen, any) = (true, true);
                }
            }
        }
        any
    };
    if mark(&|_, name| name == filter) {
        return Ok(());
    }
    let invalid =
        |error| Fault::new(format!("--filter: {error}")).help("write a glob such as 'small/*'");
    let glob = Glob::new(filter.trim_end_matches('/')).map_err(invalid)?;
    let glob = glob.compile_matcher();
    let with_parents = |name: &str| Path::new(name).ancestors().any(|part| glob.is_match(part));
    let is_under = |problem: &Problem, name: &str| {
        with_parents(name) || with_parents(&format!("{}/{name}", problem.name))
    };
    if mark(&|_, name| glob.is_match(name)) || mark(&is_under) {
        return Ok(());
    }
    let mut names = problems.iter().flat_map(Problem::case_names);
    let example = names.next().unwrap_or_default();
    let help = format!("names look like `{example}`; `assize list --cases` shows them all");
    Err(Fault::new(format!("the filter `{filter}` matches no case")).help(help))
}

/// How the problem builds `program`, if that is plainly one of its own solutions' files.
fn declaration_of<'a>(problem: &'a Problem, program: &Program) -> Option<&'a Program> {
    let file = |program: &Program| match program {
        Program::Source(source) => source.path.canonicalize().ok(),
        _ => None,
    };
    let is_plain = matches!(program, Program::Source(source) if source.language.is_none());
    let wanted = file(program).filter(|_| is_plain)?;
    let mut programs = problem.listed_solutions().map(|solution| &solution.program);
    programs.find(|own| file(own).as_ref() == Some(&wanted))
}
