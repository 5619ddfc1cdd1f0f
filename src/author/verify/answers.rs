//! Does the checker accept each expected output, and reject nonsense?

use std::io::Read;

use super::audit::{Finding, Flaw, Mark, as_flaw};
use super::inputs::CaseInput;
use crate::check::Data;
use crate::context::Stage;
use crate::exec::Halt;
use crate::files::data::Normalization;
use crate::judge::{PreparedCase, ProblemJudge};
use crate::prepare::CaseFiles;
use crate::problem::units::counted;
use crate::problem::{Answer, Case, Fault, Program, Verdict};
use crate::program::Built;

const GARBAGE: &str = "?! garbage @#$ nothing-like-an-answer";
/// Outputs that no checker should give points for, with their names.
const NONSENSE: [(&str, &[u8]); 3] = [
    ("an empty output", b""),
    ("garbage", GARBAGE.as_bytes()),
    ("bytes that are not text", b"\xfe\x01\x80\x00\xff\x1b\n"),
];

pub(super) struct AnswerChecks {
    pub acceptance: Finding,
    pub strictness: Finding,
    /// The cases on which solutions can be judged.
    pub usable: Vec<usize>,
}

/// What was found on a case on which solutions can be judged.
#[derive(Default)]
struct CaseFindings {
    /// The checker was asked about its answer.
    is_checked: bool,
    doubt: Option<Flaw>,
    leniency: Option<Flaw>,
}

pub(super) fn examine(
    judge: &ProblemJudge,
    inputs: &[CaseInput],
    errors: &mut Vec<Fault>,
) -> Result<AnswerChecks, Halt> {
    let problem = judge.problem;
    let outcomes = judge.context.pool.stage(Stage::Checking, inputs, |input| {
        judge.context.state.cancel.check()?;
        examine_case(judge, input.case)
    });
    let (mut faults, mut doubts, mut lenient) = (Vec::new(), Vec::new(), Vec::new());
    let (mut usable, mut checked) = (Vec::new(), 0);
    for (input, outcome) in inputs.iter().zip(outcomes) {
        match outcome? {
            Ok(found) => {
                usable.push(input.index);
                checked += usize::from(found.is_checked);
                doubts.extend(found.doubt);
                lenient.extend(found.leniency);
            }
            Err(flaw) => faults.push(flaw),
        }
    }
    let is_missing = |input: &&CaseInput| matches!(input.case.answer, Answer::Missing(_));
    let missing = inputs.iter().filter(is_missing).count();
    if missing > 0 {
        let cause = format!("no expected output for {}", counted(missing, "case"));
        errors.push(Fault::at(&problem.path, cause).help("write them with `assize expect`"));
    }

    let total = inputs.len();
    let acceptance = match checked {
        0 if let Some((_, role)) = problem.task.partner() => {
            Finding::unchecked("answers", format!("the {role} judges"))
        }
        0 => Finding::unchecked("answers", "there are none that the checker could judge"),
        _ => Finding::sound("answers", format!("{checked} of {total} pass the checker")),
    };
    let doubted = format!("of {total} not fully accepted by the checker");
    let refused = format!("of {total} missing, or not accepted by the checker");
    let acceptance = acceptance.unless(doubts, Mark::Warning, &doubted);

    let labels: Vec<_> = problem.task.programs().map(Program::label).collect();
    let (subject, name) = match (problem.task.partner(), problem.task.comparer()) {
        (Some((spec, role)), _) => (role, spec.program.label()),
        (_, Some(comparer)) => ("checker", comparer.to_string()),
        (_, None) => ("checker", labels.join(" with ")),
    };
    let summary = format!("`{name}` rejects empty and garbage outputs");
    let strictness = match usable.len() {
        0 => Finding::unchecked(subject, "there is no case to try it on"),
        _ => Finding::sound(subject, summary),
    };
    let words = format!("of {} let nonsense through", counted(total, "case"));
    Ok(AnswerChecks {
        acceptance: acceptance.unless(faults, Mark::Fault, &refused),
        strictness: strictness.unless(lenient, Mark::Fault, &words),
        usable,
    })
}

/// The inner error says why no solution can be judged on `case`.
fn examine_case(judge: &ProblemJudge, case: &Case) -> Result<Result<CaseFindings, Flaw>, Halt> {
    let problem = judge.problem;
    let files = match as_flaw(&case.name, CaseFiles::new(judge, case))? {
        Ok(files) => files,
        Err(flaw) => return Ok(Err(flaw)),
    };
    let prepared = files.for_solution(judge, &Built::default());
    let mut found = CaseFindings::default();
    let is_dialogue = problem.is_dialogue();
    if files.answer.is_some() && !is_dialogue {
        found.is_checked = true;
        // Kattis lets an answer file hold anything that its validator needs.
        let may_be_other = problem.answers_may_be_data && problem.comparer(&case.rules).is_none();
        match as_flaw(&case.name, own_answer(judge, &prepared))? {
            Ok(doubt) => found.doubt = doubt.map(|said| Flaw::new(&case.name, said)),
            Err(flaw) if may_be_other => found.doubt = Some(flaw),
            Err(flaw) => return Ok(Err(flaw)),
        }
    }
    let leniency = match is_dialogue {
        true => nonsense_programs(judge, &prepared),
        false => nonsense_outputs(judge, &prepared),
    };
    found.leniency = as_flaw(&case.name, leniency)?.err();
    Ok(Ok(found))
}

/// A fault if the checker rejects the case's own answer; a doubt if it gives a part of the score.
fn own_answer(judge: &ProblemJudge, case: &PreparedCase) -> Result<Option<String>, Halt> {
    // Where every byte counts, the answer is compared as it was saved.
    let normalization = match case.normalization {
        Normalization::Encoding => Normalization::Nothing,
        normalization => normalization,
    };
    let result = judge.check_output(case, &mut case.answer.open(normalization)?)?;
    let said = format!("the checker gives its expected output {}", result.verdict);
    let said = [said, result.message.clone()].join(": ");
    match result.verdict {
        Verdict::Accepted => Ok(None),
        Verdict::Partial => Ok(Some(said)),
        _ => Err(Fault::new(said).into()),
    }
}

fn nonsense_outputs(judge: &ProblemJudge, case: &PreparedCase) -> Result<(), Halt> {
    let answer = opening(case.answer)?;
    for (name, mut output) in NONSENSE {
        if answer.trim_ascii() == output.trim_ascii() {
            continue;
        }
        let mut result = judge.check_output(case, &mut output);
        if let Err(Halt::Fault(fault)) = &mut result {
            fault.cause.insert_str(0, &format!("given {name}, "));
        }
        let result = result?;
        if earns_points(result.verdict, result.points.or(result.fraction)) {
            let cause = format!("the checker gives {} to {name}", result.verdict);
            return Err(Fault::new(cause).into());
        }
    }
    Ok(())
}

/// An interactor takes no output file, so this runs programs that print the nonsense.
fn nonsense_programs(judge: &ProblemJudge, case: &PreparedCase) -> Result<(), Halt> {
    let programs: [(&str, &[&str]); 2] = [("nothing", &["true"]), ("garbage", &["echo", GARBAGE])];
    for (name, words) in programs {
        let program = Program::Command(words.iter().map(|&word| word.to_owned()).collect());
        let built = judge.context.builder.build_jury(&program, "command")?;
        let case = PreparedCase {
            limits: judge.limits(case.rules, &built),
            ..*case
        };
        let result = judge.judge(&built, &case)?;
        let earns = earns_points(result.verdict, result.points.or(result.fraction));
        if earns || result.verdict == Verdict::JudgeError {
            let said = format!("a solution that prints {name} gets {}", result.verdict);
            let said = format!("{said}\n{}", result.message);
            return Err(Fault::new(said.trim_end()).into());
        }
    }
    Ok(())
}

fn earns_points(verdict: Verdict, score: Option<f64>) -> bool {
    verdict.is_accepted() && score != Some(0.0)
}

/// Enough of an answer to tell it from each kind of nonsense.
fn opening(answer: Data) -> Result<Vec<u8>, Fault> {
    let mut start = Vec::new();
    let reader = answer.open(Normalization::Nothing)?;
    let read = reader.take(4096).read_to_end(&mut start);
    read.map_err(|error| answer.unreadable(&error))?;
    let unmarked = start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&start);
    Ok(unmarked.to_vec())
}
