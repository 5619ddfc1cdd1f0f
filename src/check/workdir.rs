//! Runs the jury's programs for one case: lays out their files, and collects their answers.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::protocol::{self, CheckerFiles, ScoreRules, sio2};
use super::replies::{NEXT_PASS, ReplyReader, read_all};
use super::{CheckResult, Checker, Data};
use crate::exec::{
    self, Bounds, Connection, Excerpt, FinishedProcess, Halt, Interaction, Job, Launcher, Lease,
    Party, Relay, Sandbox, Stdin,
};
use crate::files::data::{DataFile, Form, Normalization};
use crate::files::open_untrusted;
use crate::problem::units::MIB;
use crate::problem::{CaseRules, Fault, Limits, Protocol};
use crate::program::WORKSPACE;

const OUTPUT: &str = "output";
const FEEDBACK: &str = "feedback";
const NEXT_PASS_BYTES: u64 = 256 * MIB;

/// A scratch folder that holds one case's files, for all its passes.
pub(crate) struct CheckerWorkdir<'a> {
    launcher: Lease<'a>,
    files: CheckerFiles,
    replies: ReplyReader<'a>,
    /// The role of a program that ended by a signal which assize did not send.
    pub killed: Option<&'static str>,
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
        write(&self.launcher.scratch().join(OUTPUT), output).map_err(unprepared)
    }

    /// The output: the solution's, or the file that a testlib interactor wrote.
    pub fn output(&self) -> Option<File> {
        let (file, _) = open_untrusted(&self.launcher.scratch().join(OUTPUT)).ok()?;
        Some(file)
    }

    /// The arguments that `checker` declares, or else the `usual` ones, with the case's files.
    fn args(&self, checker: &Checker, usual: &[&str]) -> Vec<OsString> {
        let worth = self.replies.rules.worth;
        let worth = ScoreRules {
            worth,
            ..ScoreRules::default()
        }
        .full_score();
        let fill_in = |word: &str| self.files.fill_in(word, worth);
        match &checker.args {
            Some(own) => own.iter().map(|word| fill_in(word)).collect(),
            None => usual.iter().copied().map(fill_in).collect(),
        }
    }

    /// Gives `target` this name too in the working folder, unless that has such a file.
    fn link(&self, name: impl AsRef<Path>, target: impl AsRef<Path>) -> Result<(), Fault> {
        match std::os::unix::fs::symlink(target, self.launcher.scratch().join(name)) {
            Err(error) if error.kind() != io::ErrorKind::AlreadyExists => Err(unprepared(error)),
            _ => Ok(()),
        }
    }

    fn job(&self, checker: &Checker, mut args: Vec<OsString>) -> Result<Job, Fault> {
        args.extend(self.replies.rules.checker_args.iter().map(Into::into));
        for (name, file) in protocol::named_files(checker.protocol) {
            self.link(name, self.files.fill_in(file, 0.0))?;
        }
        let own = checker.built.workdir_files.iter().flat_map(fs::read_dir);
        for file in own.flatten().flatten() {
            self.link(file.file_name(), file.path())?;
        }
        let mut job = checker
            .built
            .job(&self.launcher, args, self.replies.bounds)?;
        job.also_read = vec![self.files.input.clone(), self.files.answer.clone()];
        job.kept = Excerpt::SEARCHED;
        Ok(job)
    }

    /// Runs a checker on the stored output.
    pub fn check(&mut self, checker: &Checker) -> Result<CheckResult, Halt> {
        let job = self.job(
            checker,
            self.args(checker, protocol::args(checker.protocol)),
        )?;
        let stdin = match checker.protocol {
            Protocol::Kattis => Stdin::File(&self.files.output),
            _ => Stdin::Empty,
        };
        let keep = |stdout: &mut dyn Read| Excerpt::of(stdout, job.kept);
        let (ran, stdout) = exec::run(&mut self.launcher, &job, stdin, keep)?;
        self.killed = role_if_killed(checker, &ran).or(self.killed);
        let output = || self.output().map(read_all).unwrap_or_default();
        Ok(self
            .replies
            .result(checker, &ran, &stdout.kept(), &output)?)
    }

    /// How an interactor or a manager talks to this many processes, and its arguments.
    fn connect(
        &self,
        jury: &Checker,
        processes: usize,
    ) -> Result<(Connection, Vec<OsString>), Fault> {
        Ok(match jury.protocol {
            Protocol::Sio2 => {
                let args = sio2::interactor_args(processes);
                (
                    Connection::Descriptors,
                    args.into_iter().map(Into::into).collect(),
                )
            }
            Protocol::Cms => {
                // A manager may read its input under this name in place of stdin.
                self.link("input.txt", &self.files.input)?;
                let fifos = (0..processes).flat_map(|it| Connection::fifos(&self.launcher, it));
                let args = fifos.map(Into::into).chain(self.args(jury, &[]));
                (Connection::Fifos, args.collect())
            }
            protocol => (
                Connection::Streams,
                self.args(jury, protocol::args(protocol)),
            ),
        })
    }

    /// Runs the processes of a solution against an interactor or a manager. The inner error is
    /// that program's fault. If it `prints_output`, its stdout is stored for a checker, and it
    /// accepts by ending well.
    pub fn interact<'p>(
        &'p mut self,
        jury: &Checker,
        solution: Vec<Party<'p>>,
        prints_output: bool,
    ) -> Result<(Interaction, Result<CheckResult, Fault>), Halt> {
        self.set_output(&mut io::empty())?;
        let (connection, args) = self.connect(jury, solution.len())?;
        let is_interactor = connection != Connection::Fifos && solution.len() == 1;
        let (job, stored) = (self.job(jury, args)?, self.launcher.scratch().join(OUTPUT));
        let party = Party {
            job: job.clone(),
            launcher: &mut self.launcher,
            connection,
            stdin: Stdin::File(&self.files.input),
        };
        let mut relay = Relay::start(party, solution)?;
        relay.eof_waits_for_exit = jury.protocol == Protocol::Kattis;
        relay.closing_is_ending = is_interactor;
        let (ran, stdout) = relay.wait_for_jury()?;
        self.killed = role_if_killed(jury, &ran).or(self.killed);
        let (output, printed) = (|| relay.said_by_solution(), stdout.kept());
        let left = (jury.protocol == Protocol::Sio2)
            .then(|| sio2::solution_left(ran.usage.exit, &printed));
        let store = || {
            let name = format!("the {} {}", jury.role, jury.built.label);
            ran.check(&job, &name)?;
            if stdout.gap().is_some() {
                return Err(Fault::new(format!(
                    "{name} printed too much for its checker"
                )));
            }
            write(&stored, &mut &printed[..]).map_err(unprepared)
        };
        let result = match left.flatten() {
            Some(rejection) => Ok(rejection),
            None if prints_output => store().map(|()| CheckResult::accepted()),
            None => self.replies.result(jury, &ran, &printed, &output),
        };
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

fn role_if_killed(checker: &Checker, ran: &FinishedProcess) -> Option<&'static str> {
    (ran.usage.may_have_been_killed_from_outside()).then_some(checker.role)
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
    write(
        &launcher.scratch().join(name),
        &mut data.open(normalization)?,
    )
    .map_err(|error| data.unreadable(&error))?;
    Ok(launcher.scratch_inside().join(name))
}

/// Never writes through a link that an earlier program left under that name.
fn write(path: &Path, content: &mut dyn Read) -> io::Result<()> {
    let _ = fs::remove_file(path);
    let mut content = io::BufReader::with_capacity(1 << 16, content);
    io::copy(&mut content, &mut File::create_new(path)?).map(drop)
}

fn unprepared(error: io::Error) -> Fault {
    Fault::system("prepare the checker's files", &error)
}
