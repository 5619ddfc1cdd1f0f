//! The files of a case: found where they are, or generated into the cache.

use std::borrow::Cow;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::{case_generator, dependencies, generate};
use crate::check::Data;
use crate::exec::Halt;
use crate::files::digest::Key;
use crate::judge::{PreparedCase, ProblemJudge};
use crate::problem::units::GIB;
use crate::problem::{Answer, AnswerMaker, Case, Fault, Input, Program};
use crate::program::Built;

/// Where a case's input and answer are.
#[derive(Debug, Clone)]
pub(crate) struct CaseFiles<'a> {
    pub case: &'a Case,
    pub input: Cow<'a, Path>,
    /// `None` where the case needs none.
    pub answer: Option<Cow<'a, Path>>,
}

impl<'a> CaseFiles<'a> {
    /// Generates what need be.
    pub fn new(judge: &ProblemJudge, case: &'a Case) -> Result<Self, Halt> {
        let mut files = Self::without_answer(judge, case)?;
        files.answer = match &case.answer {
            Answer::File(path) => Some(path.into()),
            Answer::Text(text) => Some(generate::text_file(judge.context, text)?.into()),
            Answer::Unused => None,
            Answer::Missing(_) => {
                let fault = Fault::new("it has no expected output");
                return Err(fault.help("write it with `assize expect`").into());
            }
            Answer::Generated { digest } => {
                files.make_answer(judge, digest.as_deref())?.map(Cow::from)
            }
        };
        Ok(files)
    }

    pub fn without_answer(judge: &ProblemJudge, case: &'a Case) -> Result<Self, Halt> {
        Ok(Self {
            case,
            input: generate::input(judge.context, case)?,
            answer: None,
        })
    }

    pub fn for_solution(&self, judge: &ProblemJudge, solution: &Built) -> PreparedCase<'_> {
        let answer = self.answer.as_deref().map_or(Data::Bytes(&[]), Data::File);
        let data = [Data::File(&self.input), answer];
        judge.case(&self.case.name, data, &self.case.rules, solution)
    }

    /// `None` if it turns out that the case needs none.
    fn make_answer(
        &self,
        judge: &ProblemJudge,
        digest: Option<&str>,
    ) -> Result<Option<PathBuf>, Halt> {
        if let Some(written) = self.answer_from_generator(judge)? {
            return Ok(Some(written));
        }
        let maker = match self.case.answer_maker() {
            AnswerMaker::Reference => judge.problem.answer_maker().map(|it| it.program),
            AnswerMaker::Solution(program) => Some(program.clone()),
            AnswerMaker::None => None,
            AnswerMaker::Unneeded => return Ok(None),
        };
        let missing = || Fault::new("it has no answer, and no reference to make one");
        (self.answer_from(judge, &maker.ok_or_else(missing)?, digest)).map(Some)
    }

    fn answer_from_generator(&self, judge: &ProblemJudge) -> Result<Option<PathBuf>, Halt> {
        let Some(declaration) = &self.case.declaration else {
            return Ok(None);
        };
        let made = (declaration.recipe.as_ref()).map(|it| generate::case_files(judge.context, it));
        let made = made.transpose()?.flatten();
        let Some(folder) = made.filter(|it| it.join(case_generator::ANSWER).is_file()) else {
            return Ok(None);
        };
        if let Input::File(kept) = &self.case.input
            && declaration.makes_input
            && Key::of_file(kept)? != Key::of_file(&folder.join(case_generator::INPUT))?
        {
            let cause = "it has no answer, and its generator writes the answer to another input";
            let help = "remove it, so that both are generated";
            return Err(Fault::at(kept, cause).help(help).into());
        }
        Ok(Some(folder.join(case_generator::ANSWER)))
    }

    fn answer_from(
        &self,
        judge: &ProblemJudge,
        maker: &Program,
        digest: Option<&str>,
    ) -> Result<PathBuf, Halt> {
        let (builder, problem) = (&judge.context.builder, judge.problem);
        let reference = builder.build_jury(&problem.as_solution(maker), "reference")?;
        let task = Arc::new(dependencies::of_task(builder, problem));
        let made_from = dependencies::of_output(&task, &reference, &self.input, &self.case.rules);
        let label = format!("the answer that {} makes", reference.label);
        let fill = |file: &mut File| {
            let mut case = self.for_solution(judge, &reference);
            // Whether the reference is fast enough is for its own run to say.
            let time = (judge.base_limits.time * 10).max(Duration::from_secs(30));
            case.limits.time = case.limits.time.max(time);
            case.limits.memory = case.limits.memory.max(2 * GIB);
            case.limits.output = case.limits.output.max(GIB);
            let result = judge.produce(&reference, &case, file)?;
            if result.verdict.is_accepted() {
                return Ok(());
            }
            let (label, verdict, message) = (&reference.label, result.verdict, result.message);
            let cause = format!("the reference {label} made no answer: {verdict}, {message}");
            Err(Fault::new(cause).into())
        };
        generate::cached_file(
            judge.context,
            &made_from.value(digest),
            digest,
            &label,
            fill,
        )
    }
}
