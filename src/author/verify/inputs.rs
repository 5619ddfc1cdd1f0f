//! Are the inputs valid, and all different?

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::audit::{Finding, Flaw, Mark};
use crate::author::validate::Validators;
use crate::check::Data;
use crate::context::Stage;
use crate::exec::Halt;
use crate::files::digest::Key;
use crate::judge::{ProblemJudge, input_normalization};
use crate::problem::{Answer, Case};

/// A case whose input is at hand.
pub(super) struct CaseInput<'a> {
    pub index: usize,
    pub case: &'a Case,
    pub path: Cow<'a, Path>,
}

pub(super) fn validity(
    judge: &ProblemJudge,
    validators: &Validators,
    inputs: &[CaseInput],
) -> Result<Finding, Halt> {
    const SUBJECT: &str = "inputs";
    if validators.is_empty() {
        return Ok(Finding::unchecked(SUBJECT, "no validator is declared"));
    }
    let context = judge.context;
    let rejections = context.pool.stage(Stage::Validating, inputs, |input| {
        context.state.cancel.check()?;
        validators.rejection(Data::File(&input.path), &input.case.rules)
    });
    let mut flaws = Vec::new();
    for (input, rejection) in inputs.iter().zip(rejections) {
        flaws.extend(rejection?.map(|rejection| Flaw::new(&input.case.name, rejection)));
    }
    let names = judge.problem.validators.iter().map(|it| it.name.as_str());
    let mut seen = HashSet::new();
    let names = Vec::from_iter(names.filter(|&name| seen.insert(name))).join(", ");
    let total = inputs.len();
    let sound = Finding::sound(SUBJECT, format!("{total} of {total} valid by {names}"));
    Ok(sound.unless(flaws, Mark::Fault, &format!("of {total} not valid")))
}

/// A link to another case's input is meant, and is no duplicate.
pub(super) fn duplicates(judge: &ProblemJudge, inputs: &[CaseInput]) -> Result<Finding, Halt> {
    let (context, problem) = (judge.context, judge.problem);
    let keys = context.pool.map(inputs, |CaseInput { case, path, .. }| {
        context.state.cancel.check()?;
        let (data, rules) = (Data::File(path), &case.rules);
        let content = Key::of_stream(data.open(input_normalization(problem, rules))?);
        // An interactor's secret may be in either file.
        let secret = match &case.answer {
            Answer::File(path) if problem.task.is_interactive() => Some(Key::of_file(path)?),
            Answer::Text(text) if problem.task.is_interactive() => {
                Key::of_stream(text.as_bytes()).ok()
            }
            _ => None,
        };
        let rules = (&rules.args, &rules.checker_args, &rules.files);
        let content = content.map_err(|error| data.unreadable(&error))?;
        Ok::<_, Halt>(Key::of((content, secret, rules)))
    });
    let (mut firsts, mut flaws) = (HashMap::new(), Vec::new());
    for (input, key) in inputs.iter().zip(keys) {
        let first = *firsts.entry(key?).or_insert(input);
        let is_repeat = first.index != input.index;
        if is_repeat && first.path.canonicalize().ok() != input.path.canonicalize().ok() {
            let message = format!("the same input as {}", first.case.name);
            flaws.push(Flaw::new(&input.case.name, message));
        }
    }
    let words = format!("of {} with the input of an earlier case", inputs.len());
    Ok(Finding::sound("duplicates", "none").unless(flaws, Mark::Warning, &words))
}
