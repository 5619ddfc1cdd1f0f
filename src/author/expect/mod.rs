//! Writes the expected outputs that are missing or stale, each only after a clean run within the
//! limits.

mod checker_data;
mod write;

use std::collections::HashMap;
use std::path::PathBuf;

use self::write::{AnswerOutcome, AnswerWriter, Need};
use super::recorder::Recorder;
use super::written::FileChange;
use crate::context::{Context, Stage};
use crate::exec::Halt;
use crate::files::relative;
use crate::prepare::records::Records;
use crate::prepare::{PlannedRun, prepare};
use crate::problem::units::counted;
use crate::problem::{Answer, AnswerMaker, Case, CaseResult, Fault, Problem, Program, Verdict};
use crate::program::BuildError;
use crate::workflow::OverwriteGuard;

/// What `expect` did, in the order of the cases.
#[derive(Debug, Default)]
pub(crate) struct WrittenAnswers {
    pub files: Vec<(PathBuf, FileChange)>,
    /// Why a file was rewritten, or why it was kept though it may be stale.
    pub reasons: HashMap<PathBuf, String>,
    /// By problem: the runs that gave no output to trust. A CE is named for its solution.
    pub failures: Vec<(String, CaseResult)>,
    pub errors: Vec<Fault>,
}

/// An answer that is kept as the jury's data, and why.
type Refused<'a> = (&'a Problem, PathBuf, &'static str);

/// Writes the missing and the stale expected outputs of `runs`. With `force` it rewrites the others
/// too, unless they are a checker's data.
pub(crate) fn write_answers(context: &Context, runs: &[PlannedRun], force: bool) -> WrittenAnswers {
    let (mut done, mut refused) = (WrittenAnswers::default(), Vec::new());
    let writer = AnswerWriter {
        guard: OverwriteGuard::new(context.problems, context.options),
        records: Records::default(),
        recorder: Recorder::default(),
    };
    let (mut wanted, mut needs) = (Vec::new(), Vec::new());
    for run in runs {
        let problem = &context.problems[run.problem];
        let cases = with_answer_files(problem, run, force, &mut done, &mut refused);
        let (cases, own): (Vec<_>, Vec<_>) =
            find_needs(context, &writer, run, &cases, force, &mut done)
                .into_iter()
                .unzip();
        if !cases.is_empty() && problem.is_archive {
            let fault = Fault::at(&problem.path, "a zip cannot be written to");
            done.errors.push(fault.help("unpack it first"));
        } else if !cases.is_empty() {
            needs.push(own);
            wanted.push(PlannedRun {
                cases: cases.into(),
                ..run.clone()
            });
        }
    }

    run_and_write(context, &writer, &wanted, &needs, &mut done, &mut refused);
    let by_problem = refused.chunk_by(|a, b| a.0.name == b.0.name);
    done.errors.extend(by_problem.map(refusal));
    // A case that was not looked at may be a renamed one, whose entry is still under its old name.
    let is_whole = context.options.filters.is_empty() && !context.state.cancel.is_set();
    if is_whole && done.errors.is_empty() {
        writer.recorder.prune();
    }
    done.errors.extend(writer.recorder.save(context.state));
    done
}

/// Runs each of `wanted` on its cases. `needs` has, for each run, an item for each case.
fn run_and_write<'a>(
    context: &'a Context<'a>,
    writer: &AnswerWriter,
    wanted: &[PlannedRun],
    needs: &[Vec<Need>],
    done: &mut WrittenAnswers,
    refused: &mut Vec<Refused<'a>>,
) {
    let prepared = prepare(context, wanted);
    let mut tasks = Vec::new();
    for (run, needs) in wanted.iter().zip(needs) {
        let problem = &context.problems[run.problem];
        match prepared.get(run) {
            Ok((prepared, built)) => {
                for (&case, need) in run.cases.iter().zip(needs) {
                    tasks.push((
                        &prepared.judge,
                        run,
                        built.clone(),
                        &problem.cases[case],
                        need,
                    ));
                }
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
    let outcomes = context
        .pool
        .stage(Stage::Writing, &tasks, |(judge, run, built, case, need)| {
            writer.write(judge, (&run.solution.program, built), case, need)
        });
    for ((judge, ..), outcome) in tasks.iter().zip(outcomes) {
        match outcome {
            Ok(AnswerOutcome::Done(path, change, reason)) => {
                done.reasons.extend(reason.map(|it| (path.clone(), it)));
                done.files.push((path, change));
            }
            Ok(AnswerOutcome::Failed(failure)) => {
                done.failures.push((judge.problem.name.clone(), *failure))
            }
            Ok(AnswerOutcome::Refused(path, why)) => refused.push((judge.problem, path, why)),
            Err(Halt::Fault(fault)) => add_once(&mut done.errors, fault),
            Err(Halt::Cancelled) => {}
        }
    }
}

/// The cases of `run` whose answer is a file that its solution could write.
fn with_answer_files<'a>(
    problem: &'a Problem,
    run: &PlannedRun,
    force: bool,
    done: &mut WrittenAnswers,
    refused: &mut Vec<Refused<'a>>,
) -> Vec<usize> {
    const DIALOGUE: &str = "a dialogue or several passes give no one output to expect";
    let is_dialogue = problem.is_dialogue();
    let mut cases = Vec::new();
    for &index in run.cases.iter() {
        let case = &problem.cases[index];
        match &case.answer {
            Answer::Missing(path) if is_dialogue => {
                let help = "write what the jury's program needs there; it may be empty";
                done.errors.push(Fault::at(path, DIALOGUE).help(help));
            }
            Answer::File(path) if is_dialogue && force => {
                refused.push((problem, path.clone(), DIALOGUE));
            }
            _ if is_dialogue => {}
            Answer::File(path) if run.is_jury && !is_made_by(case, &run.solution.program) => {
                let why = "generators.yaml does not have this solution make it";
                match force {
                    true => refused.push((problem, path.clone(), why)),
                    false => done.files.push((path.clone(), FileChange::Kept)),
                }
            }
            Answer::File(_) | Answer::Missing(_) => cases.push(index),
            Answer::Text(_) | Answer::Generated { .. } | Answer::Unused => {}
        }
    }
    cases
}

/// Those of `cases` that the solution has to be run on. The others are added to `done`.
fn find_needs(
    context: &Context,
    writer: &AnswerWriter,
    run: &PlannedRun,
    cases: &[usize],
    force: bool,
    done: &mut WrittenAnswers,
) -> Vec<(usize, Need)> {
    let (problem, records) = (&context.problems[run.problem], &writer.records);
    let found = context.pool.stage(Stage::Checking, cases, |&case| {
        context.state.cancel.check()?;
        records.find(context, problem, &problem.cases[case])
    });
    let mut needs = Vec::new();
    for (&index, tracked) in cases.iter().zip(found) {
        let case = &problem.cases[index];
        let (Answer::File(path) | Answer::Missing(path)) = &case.answer else {
            continue;
        };
        // This reads the program before it is built, so that a later edit leaves its answers stale.
        let own = (records.of_answer(problem, path))
            .map(|record| records.writer(context, problem, &run.solution.program, &record));
        let tracked = match (own, tracked) {
            (Ok(own), Ok(tracked)) => tracked.zip(Some(own)),
            (_, Err(Halt::Cancelled)) => continue,
            // Without its record, the problem is treated as one that has none.
            (Err(fault), _) => {
                add_once(&mut done.errors, fault);
                None
            }
            // The run will say what is wrong with the input.
            (Ok(_), Err(_)) if force => None,
            (Ok(_), Err(Halt::Fault(fault))) => {
                add_once(&mut done.errors, fault);
                continue;
            }
        };
        let Some((tracked, own)) = tracked else {
            match case.answer {
                _ if force => needs.push((index, Need::Forced(None))),
                Answer::Missing(_) => needs.push((index, Need::Missing)),
                _ => done.files.push((path.clone(), FileChange::Kept)),
            }
            continue;
        };
        if !problem.is_archive {
            writer.recorder.set(&tracked.record, tracked.entry.clone());
        }
        match tracked.staleness(case, Some(&own)) {
            _ if force => needs.push((index, Need::Forced(Some(tracked)))),
            Some(why) if tracked.is_edited() => needs.push((index, Need::Doubted(tracked, why))),
            Some(why) => needs.push((index, Need::Stale(tracked, why))),
            None if tracked.is_by(&own) => done.files.push((path.clone(), FileChange::Current)),
            None => done.files.push((path.clone(), FileChange::Kept)),
        }
    }
    needs
}

fn add_once(errors: &mut Vec<Fault>, fault: Fault) {
    if !errors.contains(&fault) {
        errors.push(fault);
    }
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
fn refusal(answers: &[Refused]) -> Fault {
    let (_, path, why) = &answers[0];
    let others = match answers.len() - 1 {
        0 => String::new(),
        more => format!(" (and {})", counted(more, "more answer")),
    };
    let cause = format!("it may be data for the jury's program, so it was kept{others}: {why}");
    let help = "edit it by hand; if it is an output, remove it and run `assize expect`";
    Fault::at(relative(path), cause).help(help)
}
