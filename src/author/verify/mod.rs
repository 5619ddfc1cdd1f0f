//! Answers "is this problem sound?": its inputs, generators, answers, checker and solutions.

mod answers;
mod audit;
mod bounds;
mod generators;
mod groups;
mod inputs;
mod record;
mod solutions;
mod undeclared;
mod validator_tests;

use std::collections::HashSet;
use std::sync::Arc;

use super::jury_runs;
use super::validate::Validators;
use crate::context::Context;
use crate::exec::Halt;
use crate::judge::ProblemJudge;
use crate::prepare::build_all;
use crate::problem::{Case, Fault, Problem, Program};
pub(crate) use audit::{Audit, Finding, Flaw, Mark};
use generators::Generators;

/// The problems that could be examined, and what stood in the way of any check.
#[derive(Debug, Default)]
pub(crate) struct Verified {
    pub audits: Vec<Audit>,
    pub errors: Vec<Fault>,
}

/// Examines the `selected` problems, each on the cases that are selected of it.
pub(crate) fn verify(context: &Context, selected: &[(usize, Arc<[usize]>)]) -> Verified {
    let problems = selected.iter().map(|&(at, _)| &context.problems[at]);
    let mut seen = HashSet::new();
    let mut programs: Vec<_> = problems.flat_map(programs).map(|it| (it, true)).collect();
    programs.retain(|(program, _)| seen.insert(program.clone()));
    build_all(context, &programs);
    let mut verified = Verified::default();
    for (problem, cases) in selected {
        match examine(context, *problem, cases, &mut verified.errors) {
            Ok(audit) => verified.audits.push(audit),
            Err(Halt::Fault(fault)) => verified.errors.push(fault),
            Err(Halt::Cancelled) => break,
        }
    }
    verified
}

/// All of a problem's programs but its checker and its interactor.
fn programs(problem: &Problem) -> Vec<Program> {
    let solutions = problem.declared_solutions().into_iter();
    let solutions = solutions.map(|it| problem.as_solution(&it.program));
    let validators = problem.validators.iter().map(|it| it.program.clone());
    let generators = problem.cases.iter().flat_map(Case::generators).cloned();
    let stress = problem.stress.iter().map(|it| it.generator.clone());
    let all = solutions.chain(validators).chain(generators).chain(stress);
    all.collect()
}

fn examine(
    context: &Context,
    index: usize,
    cases: &[usize],
    errors: &mut Vec<Fault>,
) -> Result<Audit, Halt> {
    let problem = &context.problems[index];
    let judge = ProblemJudge::new(context, problem)?;
    let validators = Validators::new(&judge)?;
    let (generators, case_inputs) = Generators::run_once(&judge, &validators, cases)?;
    let validity = inputs::validity(&judge, &validators, &case_inputs)?;
    let limits = groups::limits(&judge, &validators, &case_inputs)?;
    let bounds = bounds::examine(&judge, &validators, &case_inputs)?;
    let record = record::examine(&judge, &case_inputs)?;
    let own_tests = validator_tests::examine(&judge, &validators)?;
    let duplicates = inputs::duplicates(&judge, &case_inputs)?;
    let answers = answers::examine(&judge, &case_inputs, errors)?;

    let mut declared = problem.declared_solutions();
    if answers.usable.is_empty() {
        declared.clear();
    }
    let report = jury_runs::grade(context, index, &declared, answers.usable.into())?;
    errors.extend(report.errors);
    errors.extend(solutions::judge_errors(problem, &report.runs));
    // This comes last, so that a seed taken from the clock has had time to change.
    let determinism = generators.run_again()?;

    let mut checks = vec![validity];
    let points = groups::points(problem, cases);
    checks.extend(
        [limits, bounds, points, own_tests, determinism]
            .into_iter()
            .flatten(),
    );
    checks.extend([duplicates, answers.acceptance]);
    checks.extend(record.into_iter().chain([answers.strictness]));
    checks.extend(solutions::checks(problem, &report.runs));
    checks.extend(undeclared::examine(context, problem, &programs(problem)));
    let package = problem.unchecked.iter();
    checks.extend(package.map(|what| Finding::unchecked("package", format!("not run: {what}"))));
    let mut right = report.runs;
    let wrong = right.split_off(declared.partition_point(|it| problem.is_right(it)));
    Ok(Audit {
        problem: problem.name.clone(),
        cases: cases.len(),
        checks,
        right,
        wrong,
    })
}
