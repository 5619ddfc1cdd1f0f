//! Runs the jury's programs for one case: lays out their files, and collects their answers.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::protocol::{self, CheckerFiles, CheckerReply, Invocation, Quotable, ScoreRules};
use super::{CheckResult, Data};
use crate::exec::{
    self, Bounds, Excerpt, FinishedProcess, Halt, Interaction, Job, Launcher, Lease, Relay,
    Sandbox, Stdin,
};
use crate::files::data::{DataFile, Form, Normalization};
use crate::files::open_untrusted;
use crate::problem::units::{KIB, MIB};
use crate::problem::{
    CaseRules, CheckerScore, Fault, InteractorProtocol, Limits, PointScale, Protocol, text,
};
use crate::program::{Built, WORKSPACE};

const OUTPUT: &str = "output";
const FEEDBACK: &str = "feedback";
const NEXT_PASS: &str = "nextpass.in";
/// The most that is read of a message or a score.
const FEEDBACK_BYTES: u64 = 128 * KIB;
/// The most that is searched for a declared message.
const SEARCHED_BYTES: u64 = 8 * MIB;
const NEXT_PASS_BYTES: u64 = 256 * MIB;

/// A checker, built. An interactor answers as one does.
pub(crate) struct Checker {
    pub built: Arc<Built>,
    /// What messages call it.
    pub role: &'static str,
    pub protocol: Protocol,
    pub points: PointScale,
}

/// A scratch folder that holds one case's files, for all its passes.
pub(crate) struct CheckerWorkdir<'a> {
    launcher: Lease<'a>,
    files: CheckerFiles,
    replies: ReplyReader<'a>,
    /// The role of a program that ended by a signal which assize did not send.
    pub killed: Option<&'static str>,
}

/// What it takes to read the answer of a finished program.
struct ReplyReader<'a> {
    /// As the harness reaches it.
    feedback: PathBuf,
    rules: &'a CaseRules,
    bounds: Bounds,
    answer: Data<'a>,
}

impl<'a> CheckerWorkdir<'a> {
    pub fn new(
        sandbox: &'a Sandbox,
        rules: &'a CaseRules,
        limits: &Limits,
        [input, answer]: [Data<'a>; 2],
        normalization: Normalization,
    ) -> Result<Self, Fault> {
        let launcher = sandbox.lease(WORKSPACE.max(limits.output * 2))?;
        let files = CheckerFiles {
            input: place(&launcher, "input", input, normalization)?,
            answer: place(&launcher, "answer", answer, normalization)?,
            output: launcher.scratch_inside().join(OUTPUT),
            feedback: launcher.scratch_inside().join(FEEDBACK).join(""),
        };
        let replies = ReplyReader {
            feedback: launcher.scratch().join(FEEDBACK),
            rules,
            bounds: Bounds::checker(limits),
            answer,
        };
        fs::create_dir(&replies.feedback).map_err(unprepared)?;
        Ok(Self {
            launcher,
            files,
            replies,
            killed: None,
        })
    }

    /// Stores the output that a checker is to judge.
    pub fn set_output(&self, output: &mut dyn Read) -> Result<(), Fault> {
        write(&self.launcher, OUTPUT, output).map_err(unprepared)
    }

    /// The output: the solution's, or the file that a testlib interactor wrote.
    pub fn output(&self) -> Option<File> {
        let (file, _) = open_untrusted(&self.launcher.scratch().join(OUTPUT)).ok()?;
        Some(file)
    }

    fn job(&self, checker: &Checker, invocation: &Invocation) -> Result<Job, Fault> {
        let more = self.replies.rules.checker_args.iter().map(OsStr::new);
        let args = invocation.args.map(Path::as_os_str).into_iter().chain(more);
        let bounds = self.replies.bounds;
        let mut job = checker.built.job(&self.launcher, args, bounds)?;
        job.also_read = vec![self.files.input.clone(), self.files.answer.clone()];
        job.kept = Excerpt::SEARCHED;
        Ok(job)
    }

    /// Runs a checker on the stored output.
    pub fn check(&mut self, checker: &Checker) -> Result<CheckResult, Halt> {
        let invocation = protocol::checker(checker.protocol, &self.files);
        let job = self.job(checker, &invocation)?;
        let stdin = invocation.stdin.map_or(Stdin::Empty, Stdin::File);
        let keep = |stdout: &mut dyn Read| Excerpt::of(stdout, job.kept);
        let (ran, stdout) = exec::run(&mut self.launcher, &job, stdin, keep)?;
        if ran.usage.may_have_been_killed_from_outside() {
            self.killed = Some(checker.role);
        }
        let output = || self.output().map(read_all).unwrap_or_default();
        Ok(self
            .replies
            .result(checker, &ran, &stdout.kept(), &output)?)
    }

    /// Runs the solution against an interactor. The inner error is the interactor's fault.
    pub fn interact(
        &mut self,
        interactor: &Checker,
        protocol: &InteractorProtocol,
        launcher: &mut Launcher,
        mut job: Job,
    ) -> Result<(Interaction, Result<CheckResult, Fault>), Halt> {
        self.set_output(&mut io::empty())?;
        let invocation = protocol::interactor(protocol, &self.files);
        job.args
            .extend(invocation.solution_args.iter().map(Into::into));
        let own_job = self.job(interactor, &invocation)?;
        let stdin = invocation.stdin.map(Stdin::File);
        let mut relay = Relay::start(launcher, job, &mut self.launcher, own_job, stdin)?;
        relay.eof_waits_for_exit = matches!(protocol, InteractorProtocol::Kattis);
        let (ran, stdout, output) = relay.wait_for_interactor()?;
        if ran.usage.may_have_been_killed_from_outside() {
            self.killed = Some(interactor.role);
        }
        let (stdout, output) = (stdout.kept(), || output.kept());
        let result = protocol::solution_left(protocol, ran.usage.exit, &stdout).map_or_else(
            || self.replies.result(interactor, &ran, &stdout, &output),
            Ok,
        );
        let dialogue = relay.finish(result.as_ref().is_ok_and(|it| !it.rejects()))?;
        Ok((dialogue, result))
    }

    /// Takes the input that the jury has left for another pass, and makes it the case's.
    pub fn next_pass(&mut self) -> Result<Option<Vec<u8>>, Fault> {
        let Some(input) = self.replies.feedback(NEXT_PASS, NEXT_PASS_BYTES + 1) else {
            return Ok(None);
        };
        if input.len() as u64 > NEXT_PASS_BYTES {
            return Err(Fault::new(format!("{NEXT_PASS} is over 256 MiB")));
        }
        fs::remove_file(self.replies.feedback.join(NEXT_PASS)).map_err(unprepared)?;
        let data = Data::Bytes(&input);
        self.files.input = place(&self.launcher, "input", data, Normalization::Nothing)?;
        Ok(Some(input))
    }
}

impl ReplyReader<'_> {
    /// What a finished run of `checker` says of the solution's `output`. A fault is the jury's.
    fn result(
        &self,
        checker: &Checker,
        ran: &FinishedProcess,
        stdout: &[u8],
        output: &dyn Fn() -> Vec<u8>,
    ) -> Result<CheckResult, Fault> {
        let feedback = |name: &str| self.feedback(name, FEEDBACK_BYTES);
        let goes_on = self.feedback(NEXT_PASS, 0).is_some();
        let mut rules = ScoreRules {
            points: checker.points,
            worth: self.rules.worth,
            score: self.rules.checker_score,
        };
        // Only the last pass owes a score.
        if goes_on {
            rules.score = CheckerScore::Optional;
        }
        let answer = || {
            self.answer
                .open(Normalization::Encoding)
                .map(read_all)
                .unwrap_or_default()
        };
        let decode = || {
            let reply = CheckerReply {
                status: ran.usage.status(&self.bounds).map_err(Fault::new)?,
                stdout,
                stderr: &ran.stderr.kept(),
                feedback: &feedback,
                output: Quotable::new(output),
                answer: Quotable::new(&answer),
            };
            match protocol::decode(checker.protocol, &reply, rules)? {
                result if goes_on && result.rejects() => {
                    Err(Fault::new("rejected, yet asked for another pass"))
                }
                result => Ok(self.with_declared_messages(result)),
            }
        };
        decode().map_err(|mut fault| {
            let error_file = feedback("judgeerror.txt").unwrap_or_default();
            let said = text::tail(&[ran.stderr.tail(), error_file].concat(), 8);
            let label = &checker.built.label;
            let cause = format!("the {} {label} {}\n{said}", checker.role, fault.cause);
            cause.trim_end().clone_into(&mut fault.cause);
            fault
        })
    }

    /// Declared messages are sought in the result's message, but only `judgemessage.txt` counts.
    /// So this adds those that a summary of it leaves out, and drops a message from elsewhere.
    fn with_declared_messages(&self, mut result: CheckResult) -> CheckResult {
        let declared = &self.rules.declared_messages;
        if declared.is_empty() {
            return result;
        }
        let said = self.feedback("judgemessage.txt", SEARCHED_BYTES);
        let said = String::from_utf8_lossy(said.as_deref().unwrap_or_default());
        for text in declared {
            let shown = text::visible(text);
            match (said.contains(text), result.message.contains(&shown)) {
                (true, false) => result.message += &format!(" … {shown}"),
                (false, true) if said.is_empty() => {
                    "the jury's program wrote nothing to judgemessage.txt"
                        .clone_into(&mut result.message);
                }
                _ => {}
            }
        }
        result
    }

    fn feedback(&self, name: &str, most: u64) -> Option<Vec<u8>> {
        fs::symlink_metadata(&self.feedback)
            .ok()
            .filter(fs::Metadata::is_dir)?;
        let (file, _) = open_untrusted(&self.feedback.join(name)).ok()?;
        let mut bytes = Vec::new();
        file.take(most).read_to_end(&mut bytes).ok()?;
        Some(bytes)
    }
}

/// Where a program finds `data`. A file that is already in normal form is read where it is.
fn place(
    launcher: &Launcher,
    name: &str,
    data: Data,
    normalization: Normalization,
) -> Result<PathBuf, Fault> {
    if let Data::File(path) = data
        && DataFile::open(path, normalization)?.changed == Form::default()
    {
        return Ok(path.to_owned());
    }
    write(launcher, name, &mut data.open(normalization)?)
        .map_err(|error| data.unreadable(&error))?;
    Ok(launcher.scratch_inside().join(name))
}

/// Never writes through a link that an earlier program left under that name.
fn write(launcher: &Launcher, name: &str, content: &mut dyn Read) -> io::Result<()> {
    let path = launcher.scratch().join(name);
    let _ = fs::remove_file(&path);
    let mut content = io::BufReader::with_capacity(1 << 16, content);
    io::copy(&mut content, &mut File::create_new(path)?).map(drop)
}

/// As much of `stream` as can be read.
fn read_all(mut stream: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    let _ = stream.read_to_end(&mut bytes);
    bytes
}

fn unprepared(error: io::Error) -> Fault {
    Fault::system("prepare the checker's files", &error)
}
