//! Runs a solution on one input that has no expected output.

use crate::check::Data;
use crate::context::Context;
use crate::exec::Halt;
use crate::judge::ProblemJudge;
use crate::prepare::{PreparedProblem, build_all};
use crate::problem::{Batch, CaseResult, OutputCheck, Problem, Solution, TaskType, Verdict};
use crate::program::BuildError;

/// What a solution made of the input.
pub(crate) struct Tried {
    /// AC means only that it ran cleanly within the limits.
    pub result: CaseResult,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    /// What the compiler said of a build that succeeded.
    pub warnings: String,
}

/// Drops the checker, the interactor and the manager, which have nothing to judge.
pub(crate) fn without_jury(problem: &mut Problem) {
    let task = problem.task.as_batch().cloned().unwrap_or_default();
    let checker = OutputCheck::default();
    (problem.task, problem.passes) = (TaskType::Batch(Batch { checker, ..task }), None);
}

/// `problem` is `declared` after [`without_jury`].
pub(crate) fn try_input(
    context: &Context,
    problem: &Problem,
    declared: &Problem,
    solution: &Solution,
    input: &[u8],
) -> Result<Tried, Halt> {
    let program = problem.as_solution(&solution.program.with_build(&context.options.build));
    build_all(context, &[(program.clone(), false)]);
    let (mut stdout, mut stderr) = (Vec::new(), Vec::new());
    let (result, warnings) = match context.builder.build(&program, false) {
        Ok(built) => {
            let (mut judge, rules) = (ProblemJudge::new(context, problem)?, problem.stress_rules());
            take_measured_limit(&mut judge, declared)?;
            let data = [Data::Bytes(input), Data::Bytes(&[])];
            let case = judge.case(&solution.name, data, &rules, &built);
            let result = judge.produce_with_stderr(&built, &case, &mut stdout, &mut stderr)?;
            (result, built.warnings())
        }
        Err(BuildError::Compile(message)) => {
            let result = CaseResult::new(&solution.name, Verdict::CompileError, message);
            (result, String::new())
        }
        Err(BuildError::Halt(halt)) => return Err(halt),
    };
    Ok(Tried {
        result,
        stdout,
        stderr,
        warnings,
    })
}

/// Gives `judge` the time limit that `run` would find by timing the solutions of `declared`.
/// An input is worth trying even in a broken problem, so a failure is only a warning.
fn take_measured_limit(judge: &mut ProblemJudge, declared: &Problem) -> Result<(), Halt> {
    let (context, options) = (judge.context, judge.context.options);
    if options.derived_time(declared).is_none() && !options.auto_time_scale {
        return Ok(());
    }
    match PreparedProblem::new(context, declared, false) {
        Ok(prepared) => {
            judge.base_limits.time = prepared.judge.base_limits.time;
            judge.stretch = prepared.judge.stretch;
        }
        Err(Halt::Fault(fault)) => context.state.warn(format!(
            "the time limit could not be measured: {}",
            fault.headline()
        )),
        Err(halt) => return Err(halt),
    }
    Ok(())
}
