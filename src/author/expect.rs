//! Writes expected outputs, each only after a clean run within the limits.

use std::path::PathBuf;

use super::written::{FileChange, install};
use crate::context::{Context, Stage};
use crate::exec::Halt;
use crate::judge::ProblemJudge;
use crate::prepare::{CaseFiles, PlannedRun, prepare};
use crate::problem::{Answer, Case, CaseResult, Fault, Verdict};
use crate::program::{BuildError, Built};

/// What `expect` did, in the order of the cases.
#[derive(Debug, Default)]
pub(crate) struct WrittenAnswers {
    pub files: Vec<(PathBuf, FileChange)>,
    /// By problem: the runs that gave no output to trust. A CE is named for its solution.
    pub failures: Vec<(String, CaseResult)>,
    pub errors: Vec<Fault>,
}

/// Writes the missing expected outputs of `runs`; with `force`, all of them.
pub(crate) fn write_answers(context: &Context, runs: &[PlannedRun], force: bool) -> WrittenAnswers {
    let mut done = WrittenAnswers::default();
    let mut wanted = Vec::new();
    for run in runs {
        let problem = &context.problems[run.problem];
        let is_dialogue = problem.task.is_interactive() || problem.passes.is_some();
        let mut cases = Vec::new();
        for &index in run.cases.iter() {
            match &problem.cases[index].answer {
                Answer::Missing(path) if is_dialogue => {
                    let cause = "a dialogue or several passes give no one output to expect";
                    let help = "write what the jury's program needs there; it may be empty";
                    done.errors.push(Fault::at(path, cause).help(help));
                }
                _ if is_dialogue => {}
                Answer::File(path) if !force => done.files.push((path.clone(), FileChange::Kept)),
                Answer::File(_) | Answer::Missing(_) => cases.push(index),
                Answer::Generated { .. } | Answer::Unused => {}
            }
        }
        if !cases.is_empty() && problem.is_archive {
            let fault = Fault::at(&problem.path, "a zip cannot be written to");
            done.errors.push(fault.help("unpack it first"));
        } else if !cases.is_empty() {
            wanted.push(PlannedRun {
                cases: cases.into(),
                ..run.clone()
            });
        }
    }

    let prepared = prepare(context, &wanted);
    let mut tasks = Vec::new();
    for run in &wanted {
        let problem = &context.problems[run.problem];
        match prepared.get(run) {
            Ok((prepared, built)) => {
                let task = |&case: &usize| (&prepared.judge, built.clone(), &problem.cases[case]);
                tasks.extend(run.cases.iter().map(task));
            }
            Err(BuildError::Halt(halt)) => done.errors.extend(halt.fault()),
            Err(BuildError::Compile(message)) => {
                let (name, verdict) = (&run.solution.name, Verdict::CompileError);
                let mut result = CaseResult::new(name, verdict, "it does not compile");
                result.detail_mut().stderr = message;
                done.failures.push((problem.name.clone(), result));
            }
        }
    }
    let pool = &context.pool;
    let outcomes = pool.stage(Stage::Writing, &tasks, |(judge, solution, case)| {
        write_answer(judge, solution, case, force)
    });
    for ((judge, ..), outcome) in tasks.iter().zip(outcomes) {
        match outcome {
            Ok(Ok(file)) => done.files.push(file),
            Ok(Err(failure)) => done.failures.push((judge.problem.name.clone(), failure)),
            Err(halt) => done.errors.extend(halt.fault()),
        }
    }
    done
}

fn write_answer(
    judge: &ProblemJudge,
    solution: &Built,
    case: &Case,
    force: bool,
) -> Result<Result<(PathBuf, FileChange), CaseResult>, Halt> {
    let (Answer::File(path) | Answer::Missing(path)) = &case.answer else {
        return Err(Fault::new("the case takes no expected output").into());
    };
    let files = CaseFiles::without_answer(judge, case)?;
    // It has no name, so a killed run leaves nothing of it.
    let mut output = tempfile::tempfile()
        .map_err(|error| Fault::io("write in", &std::env::temp_dir(), &error))?;
    let result = judge.produce(solution, &files.for_solution(judge, solution), &mut output)?;
    if result.verdict != Verdict::Accepted {
        return Ok(Err(result));
    }
    Ok(Ok((path.to_owned(), install(&output, path, force)?)))
}
