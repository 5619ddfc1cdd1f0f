//! Writes expected outputs, each only after a clean run within the limits.

use std::path::{Path, PathBuf};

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
        let is_wanted = |&index: &usize| match &problem.cases[index].answer {
            answer if problem.task.is_interactive() || problem.passes.is_some() => {
                if let Answer::Missing(path) = answer {
                    let fault = Fault::at(
                        path,
                        "a dialogue or several passes give no one output to expect",
                    );
                    done.errors.push(
                        fault.help("write what the jury's program needs there; it may be empty"),
                    );
                }
                false
            }
            Answer::File(path) if !force => {
                done.files.push((path.clone(), FileChange::Kept));
                false
            }
            answer => destination(answer).is_some(),
        };
        let cases: std::sync::Arc<[_]> = run.cases.iter().copied().filter(is_wanted).collect();
        if !cases.is_empty() && problem.is_archive {
            done.errors.push(
                Fault::at(&problem.path, "a zip cannot be written to").help("unpack it first"),
            );
        } else if !cases.is_empty() {
            wanted.push(PlannedRun {
                cases,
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
                let mut result = CaseResult::new(
                    &run.solution.name,
                    Verdict::CompileError,
                    "it does not compile",
                );
                result.detail_mut().stderr = message;
                done.failures.push((problem.name.clone(), result));
            }
        }
    }
    let outcomes = context
        .pool
        .stage(Stage::Writing, &tasks, |(judge, solution, case)| {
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

fn destination(answer: &Answer) -> Option<&Path> {
    match answer {
        Answer::File(path) | Answer::Missing(path) => Some(path),
        Answer::Generated { .. } | Answer::Unused => None,
    }
}

fn write_answer(
    judge: &ProblemJudge,
    solution: &Built,
    case: &Case,
    force: bool,
) -> Result<Result<(PathBuf, FileChange), CaseResult>, Halt> {
    let path =
        destination(&case.answer).ok_or_else(|| Fault::new("the case takes no expected output"))?;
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
