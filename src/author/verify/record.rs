//! Was each recorded answer made from the input and the reference as they are now?

use super::audit::{Finding, Flaw, Mark, as_flaw};
use super::inputs::CaseInput;
use crate::context::Stage;
use crate::exec::Halt;
use crate::files::ANSWER_RECORD;
use crate::judge::ProblemJudge;
use crate::prepare::records::Records;
use crate::problem::units::counted;

/// `None` if no answer is recorded.
pub(super) fn examine(judge: &ProblemJudge, inputs: &[CaseInput]) -> Result<Option<Finding>, Halt> {
    const SUBJECT: &str = "record";
    let (context, problem, records) = (judge.context, judge.problem, Records::default());
    let found = context.pool.stage(Stage::Checking, inputs, |input| {
        context.state.cancel.check()?;
        records.find(context, problem, input.case)
    });
    let (reference, mut total, mut flaws) = (problem.answer_maker(), 0, Vec::new());
    for (CaseInput { case, .. }, tracked) in inputs.iter().zip(found) {
        let tracked = match as_flaw(ANSWER_RECORD, tracked)? {
            Ok(Some(tracked)) => tracked,
            Ok(None) => continue,
            Err(flaw) => {
                let finding = Finding::new(SUBJECT, Mark::Warning, "it cannot be used");
                return Ok(Some(Finding {
                    flaws: vec![flaw],
                    ..finding
                }));
            }
        };
        total += 1;
        let writer = (reference.as_ref())
            .map(|it| records.writer(context, problem, &it.program, &tracked.record));
        let help = match tracked.is_edited() {
            true => "a person wrote it; `assize expect` compares it with the reference's output",
            false => "`assize expect` brings it up to date",
        };
        flaws.extend(tracked.staleness(case, writer.as_ref()).map(|why| Flaw {
            help: Some(help.to_owned()),
            ..Flaw::new(
                &case.name,
                format!("{} after its answer was recorded", why.describe()),
            )
        }));
    }
    let answers = counted(total, "answer");
    let sound = Finding::sound(SUBJECT, format!("{answers} up to date"));
    Ok((total > 0).then(|| sound.unless(flaws, Mark::Warning, &format!("of {answers} stale"))))
}
