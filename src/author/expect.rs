//! Writes expected outputs, each only after a clean run within the limits.

use std::path::PathBuf;

use super::checker_data;
use super::written::{FileChange, change_of, install};
use crate::context::{Context, Stage};
use crate::exec::Halt;
use crate::files::relative;
use crate::judge::ProblemJudge;
use crate::prepare::{CaseFiles, PlannedRun, prepare};
use crate::problem::units::counted;
use crate::problem::{Answer, AnswerMaker, Case, CaseResult, Fault, Problem, Program, Verdict};
use crate::program::{BuildError, Built};
use crate::workflow::{OutputKind, OverwriteGuard};

/// What `expect` did, in the order of the cases.
#[derive(Debug, Default)]
pub(crate) struct WrittenAnswers {
    pub files: Vec<(PathBuf, FileChange)>,
    /// By problem: the runs that gave no output to trust. A CE is named for its solution.
    pub failures: Vec<(String, CaseResult)>,
    pub errors: Vec<Fault>,
}

/// What came of one case.
enum AnswerOutcome {
    Done(PathBuf, FileChange),
    /// The run gave no output to trust.
    Failed(Box<CaseResult>),
    /// The file is kept as a checker's data, for this reason.
    Refused(PathBuf, &'static str),
}

/// Writes the missing expected outputs of `runs`; with `force`, all that are outputs.
pub(crate) fn write_answers(context: &Context, runs: &[PlannedRun], force: bool) -> WrittenAnswers {
    let mut done = WrittenAnswers::default();
    let (mut wanted, mut refused) = (Vec::new(), Vec::new());
    for run in runs {
        let problem = &context.problems[run.problem];
        let is_dialogue = problem.task.is_interactive() || problem.passes.is_some();
        let mut cases = Vec::new();
        for &index in run.cases.iter() {
            let case = &problem.cases[index];
            match &case.answer {
                Answer::Missing(path) if is_dialogue => {
                    let cause = "a dialogue or several passes give no one output to expect";
                    let help = "write what the jury's program needs there; it may be empty";
                    done.errors.push(Fault::at(path, cause).help(help));
                }
                Answer::File(path) if is_dialogue && force => {
                    let why = "a dialogue or several passes give no one output to expect";
                    refused.push((problem, path.clone(), why));
                }
                _ if is_dialogue => {}
                Answer::File(path) if !force => done.files.push((path.clone(), FileChange::Kept)),
                Answer::File(path) if run.is_jury && !is_made_by(case, &run.solution.program) => {
                    let why = "generators.yaml does not have this solution make it";
                    refused.push((problem, path.clone(), why));
                }
                Answer::File(_) | Answer::Missing(_) => cases.push(index),
                Answer::Text(_) | Answer::Generated { .. } | Answer::Unused => {}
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
    let guard = OverwriteGuard::new(context.problems, context.options);
    let outcomes = pool.stage(Stage::Writing, &tasks, |(judge, solution, case)| {
        write_answer(judge, &guard, solution, case, force)
    });
    for ((judge, ..), outcome) in tasks.iter().zip(outcomes) {
        match outcome {
            Ok(AnswerOutcome::Done(path, change)) => done.files.push((path, change)),
            Ok(AnswerOutcome::Failed(failure)) => {
                done.failures.push((judge.problem.name.clone(), *failure))
            }
            Ok(AnswerOutcome::Refused(path, why)) => refused.push((judge.problem, path, why)),
            Err(halt) => done.errors.extend(halt.fault()),
        }
    }
    let by_problem = refused.chunk_by(|a, b| a.0.name == b.0.name);
    done.errors.extend(by_problem.map(refusal));
    done
}

/// Whether the package leaves the answer of `case` to `reference`.
fn is_made_by(case: &Case, reference: &Program) -> bool {
    match case.answer_maker() {
        AnswerMaker::Reference => true,
        AnswerMaker::Solution(own) => matches!((own, reference),
            (Program::Source(own), Program::Source(it)) if own.path == it.path),
        AnswerMaker::None | AnswerMaker::Unneeded => false,
    }
}

/// One error for all the answers of a problem that are kept as the jury's data.
fn refusal(answers: &[(&Problem, PathBuf, &str)]) -> Fault {
    let (_, path, why) = &answers[0];
    let others = match answers.len() - 1 {
        0 => String::new(),
        more => format!(" (and {})", counted(more, "more answer")),
    };
    let cause = format!("it may be data for the jury's program, so it was kept{others}: {why}");
    let help = "edit it by hand; if it is an output, remove it and run `assize expect`";
    Fault::at(relative(path), cause).help(help)
}

fn write_answer(
    judge: &ProblemJudge,
    guard: &OverwriteGuard,
    solution: &Built,
    case: &Case,
    force: bool,
) -> Result<AnswerOutcome, Halt> {
    let (Answer::File(path) | Answer::Missing(path)) = &case.answer else {
        return Err(Fault::new("the case takes no expected output").into());
    };
    let files = CaseFiles::without_answer(judge, case)?;
    // It has no name, so a killed run leaves nothing of it.
    let mut output = tempfile::tempfile()
        .map_err(|error| Fault::io("write in", &std::env::temp_dir(), &error))?;
    let case = files.for_solution(judge, solution);
    let result = judge.produce(solution, &case, &mut output)?;
    if result.verdict != Verdict::Accepted {
        return Ok(AnswerOutcome::Failed(Box::new(result)));
    }
    let change = match change_of(&output, path)? {
        FileChange::Rewritten if !force => FileChange::Kept,
        change => change,
    };
    if change == FileChange::Rewritten {
        guard.check(path, OutputKind::Answer)?;
        if let Some(why) = checker_data::objection(judge, &case, path, &output)? {
            return Ok(AnswerOutcome::Refused(path.clone(), why));
        }
    }
    if matches!(change, FileChange::Created | FileChange::Rewritten) {
        install(&output, path)?;
    }
    Ok(AnswerOutcome::Done(path.clone(), change))
}
