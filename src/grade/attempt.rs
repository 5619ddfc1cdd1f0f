//! One run of one solution on one case, through all its passes.

use std::fs::{self, File};
use std::io::{self, Read};

use super::court::{Sink, jury_scratch, opening};
use super::{Court, Trial, ending};
use crate::check::{Data, Desk, Judge, Ruling};
use crate::exec::{self, Exit, Halt, Job, Launcher, Party, Ran, Sandbox, Stdin, Stopped};
use crate::files::data::{Form, Tidy};
use crate::files::{copy_regular_files, open_untrusted, stamp};
use crate::problem::fault::Fault;
use crate::problem::jury::{Comparer, Protocol};
use crate::problem::outcome::{CaseResult, Detail};
use crate::problem::text;
use crate::problem::units::{KIB, millis};
use crate::problem::verdict::Verdict;
use crate::program::Built;

/// An input up to this size is handed over in memory, which spares a ruleset of its own.
const SMALL_INPUT: u64 = 64 * KIB;

pub(super) enum Purpose<'a> {
    Judge,
    Keep(&'a mut dyn Sink),
}

pub(super) struct Attempt<'a> {
    pub court: &'a Court<'a>,
    pub solution: &'a Built,
    pub trial: &'a Trial<'a>,
}

/// How one pass went.
struct Pass {
    ran: Ran,
    ruling: Ruling,
    detail: Detail,
}

impl Pass {
    fn new(ran: Ran, ruling: Ruling) -> Self {
        Self {
            ran,
            ruling,
            detail: Detail::default(),
        }
    }
}

fn failed((verdict, message): (Verdict, String)) -> Ruling {
    Ruling::new(verdict, message)
}

/// An SIO2 interactor says that the solution has gone by ending silently with SIGPIPE, or
/// with the status that a shell gives that.
fn was_left(interactor: &Ran, said: &[u8]) -> bool {
    let ends = [
        Exit::Signal(libc::SIGPIPE),
        Exit::Status(128 + libc::SIGPIPE),
    ];
    said.trim_ascii().is_empty() && ends.contains(&interactor.usage.exit)
}

fn accepted() -> Ruling {
    Ruling::new(Verdict::Accepted, "")
}

impl Attempt<'_> {
    /// The result, and the last run of the solution.
    pub fn run(&self, purpose: &mut Purpose) -> Result<(CaseResult, Ran), Halt> {
        let court = self.court;
        let mut result = CaseResult::new(self.trial.name, Verdict::Accepted, "");
        let pass = match (purpose, court.comparer(self.trial.rules), &court.interactor) {
            (Purpose::Keep(sink), _, None) => self.kept(*sink)?,
            (Purpose::Judge, Some(comparer), None) => self.compared(comparer)?,
            (purpose, ..) => self.before_jury(purpose, &mut result)?,
        };
        add_usage(&mut result, &pass.ran);
        let Pass {
            ran,
            ruling,
            mut detail,
        } = pass;
        if ruling.verdict.is_failure() {
            detail.stderr = text::tail(&ran.stderr.tail(), 12);
            let hint = ending::sandbox_hint(&ran).filter(|_| court.engine.sandbox().is_on());
            detail.hint = hint.map_or(detail.hint, str::to_owned);
            result.detail = Some(Box::new(detail));
        }
        let Ruling {
            verdict,
            message,
            fraction,
            points,
        } = ruling;
        Ok((
            CaseResult {
                verdict,
                message,
                fraction,
                points,
                ..result
            },
            ran,
        ))
    }

    fn kept(&self, sink: &mut dyn Sink) -> Result<Pass, Halt> {
        let (ran, outcome) = self.execute(self.trial.input, |output| keep(output, sink))?;
        Ok(Pass::new(ran, outcome.err().unwrap_or_else(accepted)))
    }

    fn compared(&self, comparer: Comparer) -> Result<Pass, Halt> {
        let compare =
            |output: &mut dyn Read| self.court.compare(comparer, self.trial.answer, output);
        Ok(match self.execute(self.trial.input, compare)? {
            (ran, Err(failure)) => Pass::new(ran, failure),
            (ran, Ok(None)) => Pass::new(ran, accepted()),
            (ran, Ok(Some(difference))) => {
                let mut pass =
                    Pass::new(ran, Ruling::new(Verdict::WrongAnswer, difference.message));
                pass.detail.diff = Some(difference.diff);
                if difference.only_whitespace {
                    pass.detail.hint = "--checker tokens ignores whitespace".to_owned();
                }
                pass
            }
        })
    }

    /// With a checker program or an interactor, either of which may ask for further passes.
    fn before_jury(&self, purpose: &mut Purpose, result: &mut CaseResult) -> Result<Pass, Halt> {
        let court = self.court;
        let mut launcher = court
            .engine
            .sandbox()
            .lease(jury_scratch(&self.trial.limits))?;
        let mut desk = court.desk(&mut launcher, self.trial)?;
        let most = court.problem.passes.unwrap_or(1);
        let mut next_input: Option<Vec<u8>> = None;
        for number in 1..=most {
            let input = next_input.as_deref().map_or(self.trial.input, Data::Bytes);
            let mut pass = match &court.interactor {
                Some(interactor) => self.interacted(interactor, &mut desk, purpose)?,
                None => self.checked(input, &mut desk)?,
            };
            if !matches!(pass.ruling.verdict, Verdict::Accepted | Verdict::Partial) {
                if most > 1 {
                    pass.ruling
                        .message
                        .insert_str(0, &format!("pass {number}: "));
                }
                return Ok(pass);
            }
            let Some(input) = desk.take_next_pass()? else {
                return Ok(pass);
            };
            desk.set_input(&input)?;
            next_input = Some(input);
            add_usage(result, &pass.ran);
        }
        Err(Fault::new(format!(
            "the jury's program asks for more passes than the {most} allowed"
        ))
        .into())
    }

    fn checked(&self, input: Data, desk: &mut Desk) -> Result<Pass, Halt> {
        let (ran, outcome) = self.execute(input, |output| desk.set_output(output))?;
        if let Err(failure) = outcome {
            return Ok(Pass::new(ran, failure));
        }
        let mut pass = Pass::new(ran, self.court.consult_checkers(desk)?);
        if pass.ruling.verdict.is_failure() {
            pass.detail.output = desk
                .output()
                .map(|mut file| opening(&mut file))
                .unwrap_or_default();
        }
        Ok(pass)
    }

    /// Whoever failed first decides; docs/checkers.md spells the rule out.
    fn interacted(
        &self,
        interactor: &Judge,
        desk: &mut Desk,
        purpose: &mut Purpose,
    ) -> Result<Pass, Halt> {
        let limits = &self.trial.limits;
        let mut launcher = self.court.engine.sandbox().lease(Sandbox::SCRATCH_STEP)?;
        let mut job = self.job(&launcher)?;
        if interactor.protocol == Protocol::Sio2 {
            // Its number among the copies.
            job.args.push("0".into());
        }
        let talk = desk.interact(
            interactor,
            Party {
                launcher: &mut launcher,
                job: &job,
            },
        )?;
        let said = talk.interactor_stdout.head();
        let ruling = if interactor.protocol == Protocol::Sio2 && was_left(&talk.interactor, said) {
            let message = "the solution ended before the dialogue did";
            Ok(Ruling::new(Verdict::WrongAnswer, message))
        } else {
            desk.ruling(interactor, &talk.interactor, said)
        };
        let timed_out = |ran: &Ran| matches!(ran.usage.stopped, Some(Stopped::Wall { .. }));
        let is_decided = ruling.as_ref().map_or(true, Ruling::rejects) && talk.interactor_first;
        let failure = if is_decided && ruling.is_ok() {
            ending::excess(&talk.solution, limits)
        } else if is_decided || (timed_out(&talk.solution) && timed_out(&talk.interactor)) {
            None
        } else {
            ending::failure(&talk.solution, limits)
        };
        let mut ruling = match failure {
            Some(failure) => failed(failure),
            None => ruling?,
        };
        if matches!(ruling.verdict, Verdict::Accepted | Verdict::Partial) {
            match purpose {
                Purpose::Keep(sink) => desk
                    .output()
                    .map_or(Ok(()), |mut file| keep(&mut file, *sink))?,
                Purpose::Judge
                    if interactor.protocol == Protocol::Testlib
                        && !self.court.checkers.is_empty() =>
                {
                    ruling = self.court.consult_checkers(desk)?;
                }
                Purpose::Judge => {}
            }
        }
        let mut pass = Pass::new(talk.solution, ruling);
        pass.detail.transcript = talk.transcript;
        if timed_out(&pass.ran) {
            pass.detail.hint = "flush the output after each message".to_owned();
        }
        Ok(pass)
    }

    /// Runs the solution on `input`, and gives its output to `consume`. The inner error is
    /// the solution's failure.
    fn execute<T>(
        &self,
        input: Data,
        consume: impl FnOnce(&mut dyn Read) -> Result<T, Fault>,
    ) -> Result<(Ran, Result<T, Ruling>), Halt> {
        let (problem, limits) = (self.court.problem, &self.trial.limits);
        let (mut reader, size, in_place): (Box<dyn Read>, _, _) = match input {
            Data::Bytes(bytes) => (input.open(Tidy::Nothing)?, bytes.len() as u64, None),
            Data::File(path) => {
                let file = self
                    .court
                    .open_noting(path, self.court.input_tidy(self.trial.rules))?;
                let (size, is_plain) = (file.len, file.changed == Form::default());
                (
                    Box::new(file),
                    size,
                    (is_plain && size > SMALL_INPUT).then_some(path),
                )
            }
        };
        let room = problem.input_file.as_ref().map_or(0, |_| size * 2)
            + problem.output_file.as_ref().map_or(0, |_| limits.output);
        let mut launcher = self
            .court
            .engine
            .sandbox()
            .lease(Sandbox::SCRATCH_STEP + room)?;
        let mut stdin = in_place.map_or(Stdin::Data(&mut reader), Stdin::File);
        if let Some(name) = &problem.input_file {
            let copy = File::create_new(launcher.scratch().join(name))
                .and_then(|mut file| io::copy(&mut reader, &mut file));
            copy.map_err(|error| input.unreadable(&error))?;
            stdin = Stdin::Empty;
        }
        let job = self.job(&launcher)?;
        let before = in_place.map(stamp);

        let (ran, consumed) = match &problem.output_file {
            None => exec::run(&mut launcher, &job, stdin, |stdout| Some(consume(stdout)))?,
            Some(name) => {
                let path = launcher.scratch().join(name);
                let _ = fs::remove_file(&path);
                let (mut ran, ()) = exec::run(&mut launcher, &job, stdin, |_| ())?;
                let written = open_untrusted(&path).ok();
                if written
                    .as_ref()
                    .is_some_and(|(_, metadata)| metadata.len() > limits.output)
                {
                    ran.usage.stopped = Some(Stopped::Output);
                }
                (ran, written.map(|(mut file, _)| consume(&mut file)))
            }
        };
        if let Some(path) = in_place.filter(|_| in_place.map(stamp) != before) {
            return Err(
                Fault::at(path, "it changed while the solution was reading it")
                    .help("run again")
                    .into(),
            );
        }
        let outcome = match (ending::failure(&ran, limits), consumed.transpose()?) {
            (Some(failure), _) => Err(failed(failure)),
            (None, Some(consumed)) => Ok(consumed),
            (None, None) => {
                let name = problem.output_file.as_deref().unwrap_or_default();
                Err(Ruling::new(
                    Verdict::WrongAnswer,
                    format!("it did not write the file {name}"),
                ))
            }
        };
        Ok((ran, outcome))
    }

    fn job(&self, launcher: &Launcher) -> Result<Job, Fault> {
        let (problem, Trial { rules, limits, .. }) = (self.court.problem, self.trial);
        // A shell script looks for its other files in the working folder.
        if let Some(own) = &self.solution.folder
            && self.solution.language.as_deref() == Some("shell")
            && own.read_dir().is_ok_and(|files| files.count() > 1)
        {
            copy_regular_files(own, launcher.scratch())?;
        }
        if let Some(folder) = &rules.files {
            copy_regular_files(folder, launcher.scratch())?;
        }
        let file = if problem.output_file.is_some() {
            limits.output
        } else {
            Sandbox::SCRATCH_STEP
        };
        let mut job = self
            .solution
            .job(launcher, &rules.args, ending::bounds(limits, file))?;
        let uses_files =
            rules.files.is_some() || problem.input_file.is_some() || problem.output_file.is_some();
        if let Some(origin) = self
            .solution
            .origin()
            .filter(|_| !uses_files && !self.court.engine.sandbox().is_on())
        {
            job.directory = origin.to_owned();
        }
        Ok(job)
    }
}

fn keep(output: &mut dyn Read, sink: &mut dyn Sink) -> Result<(), Fault> {
    let mut output = io::BufReader::with_capacity(1 << 16, output);
    let copied = sink.restart().and_then(|()| io::copy(&mut output, sink));
    copied
        .map(drop)
        .map_err(|error| Fault::system("store the output", &error))
}

/// Of several passes, the most demanding counts.
fn add_usage(result: &mut CaseResult, ran: &Ran) {
    result.cpu_ms = result.cpu_ms.max(millis(ran.usage.cpu));
    result.wall_ms = result.wall_ms.max(millis(ran.usage.wall));
    result.memory_kib = result.memory_kib.max(ran.usage.memory / KIB);
}
