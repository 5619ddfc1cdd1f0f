//! Do the validators and the checker pass the tests that the package has for them?

use super::audit::{Finding, Mark, as_flaw};
use crate::author::validate::Validators;
use crate::check::Data;
use crate::context::Stage;
use crate::exec::Halt;
use crate::files::data::Normalization;
use crate::judge::ProblemJudge;
use crate::prepare::{CaseFiles, generate};
use crate::problem::units::counted;
use crate::problem::{Content, Fault, ValidatorClaim, ValidatorTest, Verdict};
use crate::program::Built;

/// `None` if the problem has no such tests.
pub(super) fn examine(
    judge: &ProblemJudge,
    validators: &Validators,
) -> Result<Option<Finding>, Halt> {
    let (context, tests) = (judge.context, &judge.problem.validator_tests);
    let outcomes = context.pool.stage(Stage::Validating, tests, |test| {
        context.state.cancel.check()?;
        run(judge, validators, test)
    });
    let mut flaws = Vec::new();
    for (test, outcome) in tests.iter().zip(outcomes) {
        flaws.extend(as_flaw(&test.case.name, outcome)?.err());
    }
    let total = counted(tests.len(), "test");
    let sound = Finding::sound("validators", format!("they pass their {total}"));
    let finding = sound.unless(flaws, Mark::Fault, &format!("of their {total} failed"));
    Ok((!tests.is_empty()).then_some(finding))
}

/// The file under test is given byte for byte, since its line ends may be what is wrong with it.
fn run(judge: &ProblemJudge, validators: &Validators, test: &ValidatorTest) -> Result<(), Halt> {
    let ValidatorClaim::Output { output, is_valid } = &test.claim else {
        let (input, rules) = (
            generate::input(judge.context, &test.case)?,
            &test.case.rules,
        );
        return match validators.rejection_of(Data::File(&input), Normalization::Nothing, rules)? {
            Some(_) => Ok(()),
            None => Err(Fault::new("no validator rejects this invalid input").into()),
        };
    };
    let output = match output {
        Content::File(path) => Data::File(path),
        Content::Text(text) => Data::Bytes(text.as_bytes()),
    };
    let files = CaseFiles::new(judge, &test.case)?;
    let case = files.for_solution(judge, &Built::default());
    let result = judge.check_output(&case, &mut output.open(Normalization::Nothing)?)?;
    if result.verdict != Verdict::JudgeError && result.verdict.is_accepted() == *is_valid {
        return Ok(());
    }
    let kind = if *is_valid { "valid" } else { "invalid" };
    let said = format!(
        "the checker gives this {kind} output {}\n{}",
        result.verdict, result.message
    );
    Err(Fault::new(said.trim_end()).into())
}
