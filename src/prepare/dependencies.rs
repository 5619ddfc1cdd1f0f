//! What each part of a grading depends on. The parts nest: a result depends on its case, and
//! a whole grading on everything that its results do.

use std::path::Path;
use std::sync::Arc;

use crate::files::dependencies::Dependencies;
use crate::problem::{
    Answer, AnswerMaker, Case, CaseGenerator, CaseRules, Input, OutputOnly, Problem, Program,
    Recipe, TaskType,
};
use crate::program::{Built, ProgramDependencies};

/// How a solution is run and its output judged.
pub(crate) fn of_task(programs: &dyn ProgramDependencies, problem: &Problem) -> Dependencies {
    let own = match &problem.task {
        TaskType::Batch(task) | TaskType::OutputOnly(OutputOnly { batch: task, .. }) => {
            format!("{:?}", (&task.input_file, &task.output_file, &task.token))
        }
        TaskType::Interactive(task) => format!("{:?}", task.limits_output),
        TaskType::Communication(it) => {
            format!(
                "{:?}",
                (
                    it.processes,
                    it.uses_fifos,
                    it.always_numbers,
                    it.adds_times
                )
            )
        }
    };
    let jury = problem.task.jury();
    let protocols: Vec<_> = jury.map(|it| (it.protocol, it.points, &it.args)).collect();
    let comparer = (problem.task.comparer(), problem.task.ignores_case());
    let checks = format!("{:?}", (comparer, protocols));
    let settings = Dependencies::on((own, checks, problem.passes, problem.binary));
    (problem.task.programs()).fold(settings, |all, it| {
        all.with(programs.dependencies(it, true))
    })
}

pub(super) fn of_rules(rules: &CaseRules) -> Dependencies {
    let without_path = CaseRules {
        files: None,
        ..rules.clone()
    };
    let settings = Dependencies::on(format!("{without_path:?}"));
    (rules.files.iter()).fold(settings, |all, folder| all.file(folder))
}

pub(super) fn of_generated_input(
    programs: &dyn ProgramDependencies,
    recipe: &Recipe,
) -> Dependencies {
    let settings = Dependencies::on(("input", &recipe.args, &recipe.files, &recipe.digest));
    let settings = match &recipe.whole_case {
        Some(CaseGenerator::Dmoj { stdin }) => {
            (stdin.iter()).fold(settings.value("stderr"), |all, it| all.file(it))
        }
        Some(other) => settings.value(other),
        None => settings,
    };
    match (&recipe.generator, &recipe.digest) {
        // A pinned input of a built-in generator outlasts the binary that made it.
        (Program::Builtin(..), Some(_)) => settings.value(&recipe.generator),
        _ => settings.with(programs.dependencies(&recipe.generator, true)),
    }
}

pub(super) fn of_input(programs: &dyn ProgramDependencies, input: &Input) -> Dependencies {
    match input {
        Input::Joined(parts) => (parts.iter()).fold(Dependencies::on("joined"), |all, it| {
            all.with(of_input(programs, it))
        }),
        Input::File(path) => Dependencies::default().file(path),
        Input::Text(text) => Dependencies::on(text),
        Input::Generated(recipe) => of_generated_input(programs, recipe),
    }
}

/// The programs that may make the answer of this case alone.
fn of_own_answer(
    programs: &dyn ProgramDependencies,
    problem: &Problem,
    case: &Case,
) -> Dependencies {
    let recipe = case.declaration.iter().flat_map(|it| &it.recipe);
    let all = recipe.fold(Dependencies::default(), |all, recipe| {
        all.with(of_generated_input(programs, recipe))
    });
    match case.answer_maker() {
        AnswerMaker::Solution(it) => {
            all.with(programs.dependencies(&problem.as_solution(it), true))
        }
        _ => all,
    }
}

/// What a solution makes of an input: its output, its verdict and its time.
pub(super) fn of_output(
    task: &Arc<Dependencies>,
    solution: &Built,
    input: &Path,
    rules: &CaseRules,
) -> Dependencies {
    let programs = Dependencies::default()
        .with(Arc::clone(task))
        .with(Arc::clone(&solution.dependencies));
    programs.file(input).with(of_rules(rules))
}

/// A problem's cases and how they are judged and scored, whichever solution runs.
pub(crate) fn of_problem(programs: &dyn ProgramDependencies, problem: &Problem) -> Dependencies {
    let settings = (
        problem.limits,
        &problem.derived_time,
        &problem.time_scales,
        &problem.scheme,
    );
    let settings = format!("{settings:?}");
    let mut all = Dependencies::on((&problem.name, settings)).with(of_task(programs, problem));
    all = (problem.saved_tests.iter()).fold(all, |all, file| all.file(file));
    let is_made = |case: &Case| {
        matches!(case.answer, Answer::Generated { .. })
            && matches!(case.answer_maker(), AnswerMaker::Reference)
    };
    let needs_maker = problem.cases.iter().any(is_made);
    let maker = problem.answer_maker().filter(|_| needs_maker);
    let timed = problem.derived_time.iter().flat_map(|it| &it.solutions);
    for solution in maker
        .iter()
        .chain(timed.map(|it| &problem.solutions[it.solution]))
    {
        all = all.with(programs.dependencies(&problem.as_solution(&solution.program), true));
    }
    if let Some(aggregator) = &problem.aggregator {
        all = all.with(programs.dependencies(aggregator, true));
    }
    for case in &problem.cases {
        let (input, rules) = (of_input(programs, &case.input), of_rules(&case.rules));
        all = all.value(&case.name).with(input).with(rules);
        all = match &case.answer {
            Answer::File(path) | Answer::Missing(path) => all.file(path),
            Answer::Text(text) => all.value(text),
            Answer::Generated { digest } => {
                (all.value(digest)).with(of_own_answer(programs, problem, case))
            }
            Answer::Unused => all,
        };
    }
    all
}
