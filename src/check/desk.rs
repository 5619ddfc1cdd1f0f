//! Runs the jury's programs for one case: lays out their files, and collects their answers.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::reply::{Reply, Scale};
use super::{Data, Ruling};
use crate::exec::{self, Bounds, Dialogue, Excerpt, Halt, Job, Launcher, Party, Ran, Stdin};
use crate::files::data::{DataFile, Form, Tidy};
use crate::files::open_untrusted;
use crate::problem::case::{CaseRules, CheckerScore};
use crate::problem::fault::Fault;
use crate::problem::jury::{Jury, PointScale, Protocol};
use crate::problem::text;
use crate::problem::units::{KIB, MIB};
use crate::program::Built;

const OUTPUT: &str = "output";
const FEEDBACK: &str = "feedback";
const NEXT_PASS: &str = "nextpass.in";
/// The most that is read of a message or a score.
const FEEDBACK_BYTES: u64 = 128 * KIB;
const NEXT_PASS_BYTES: u64 = 256 * MIB;

/// A checker or an interactor, built.
#[derive(Debug, Clone)]
pub(crate) struct Judge {
    pub built: Arc<Built>,
    role: &'static str,
    pub protocol: Protocol,
    points: PointScale,
}

impl Judge {
    pub fn new(built: Arc<Built>, role: &'static str, jury: &Jury) -> Self {
        Self {
            built,
            role,
            protocol: jury.protocol,
            points: jury.points,
        }
    }

    pub fn identity(&self) -> Result<impl std::hash::Hash, Fault> {
        Ok((
            self.built.identity()?,
            self.protocol as u8,
            self.points as u8,
        ))
    }
}

/// A scratch folder that holds one case's files, for all its passes.
pub(crate) struct Desk<'a> {
    launcher: &'a mut Launcher,
    rules: &'a CaseRules,
    bounds: Bounds,
    /// As the jury's programs see them.
    input: PathBuf,
    answer: PathBuf,
}

impl<'a> Desk<'a> {
    pub fn new(
        launcher: &'a mut Launcher,
        rules: &'a CaseRules,
        bounds: Bounds,
        [input, answer]: [Data; 2],
        tidy: Tidy,
    ) -> Result<Self, Fault> {
        let mut desk = Self {
            launcher,
            rules,
            bounds,
            input: PathBuf::new(),
            answer: PathBuf::new(),
        };
        desk.input = desk.place("input", input, tidy)?;
        desk.answer = desk.place("answer", answer, tidy)?;
        fs::create_dir(desk.outside(FEEDBACK)).map_err(unprepared)?;
        Ok(desk)
    }

    /// Replaces the input with that of the next pass.
    pub fn set_input(&mut self, input: &[u8]) -> Result<(), Fault> {
        self.input = self.place("input", Data::Bytes(input), Tidy::Nothing)?;
        Ok(())
    }

    /// Stores the output that a checker is to judge.
    pub fn set_output(&self, output: &mut dyn Read) -> Result<(), Fault> {
        self.write(OUTPUT, output).map_err(unprepared)
    }

    /// The output: the solution's, or the file that a testlib interactor wrote.
    pub fn output(&self) -> Option<File> {
        open_untrusted(&self.outside(OUTPUT))
            .ok()
            .map(|(file, _)| file)
    }

    /// A file that needs no tidying is read where it is.
    fn place(&self, name: &str, data: Data, tidy: Tidy) -> Result<PathBuf, Fault> {
        if let Data::File(path) = data
            && DataFile::open(path, tidy)?.changed == Form::default()
        {
            return Ok(path.to_owned());
        }
        self.write(name, &mut data.open(tidy)?)
            .map_err(|error| data.unreadable(&error))?;
        Ok(self.inside(name))
    }

    /// Never writes through a link that an earlier program left under that name.
    fn write(&self, name: &str, content: &mut dyn Read) -> io::Result<()> {
        let path = self.outside(name);
        let _ = fs::remove_file(&path);
        let mut content = io::BufReader::with_capacity(1 << 16, content);
        io::copy(&mut content, &mut File::create_new(path)?).map(drop)
    }

    fn outside(&self, name: &str) -> PathBuf {
        self.launcher.scratch().join(name)
    }

    fn inside(&self, name: &str) -> PathBuf {
        self.launcher.scratch_inside().join(name)
    }

    fn job(&self, judge: &Judge, args: &[&Path]) -> Result<Job, Fault> {
        let own = args.iter().map(OsString::from);
        let mut job = judge.built.job(
            self.launcher,
            own.chain(self.rules.checker_args.iter().map(OsString::from)),
            self.bounds,
        )?;
        job.also_read = vec![self.input.clone(), self.answer.clone()];
        Ok(job)
    }

    /// Runs a checker on the stored output.
    pub fn check(&mut self, checker: &Judge) -> Result<Ruling, Halt> {
        let (output, feedback) = (self.inside(OUTPUT), self.inside(FEEDBACK).join(""));
        let (input, answer) = (self.input.as_path(), self.answer.as_path());
        let (args, stdin) = match checker.protocol {
            Protocol::Testlib | Protocol::Sio2 => ([input, &output, answer], Stdin::Empty),
            Protocol::Cms => ([input, answer, &output], Stdin::Empty),
            Protocol::Kattis => ([input, answer, &feedback], Stdin::File(&output)),
        };
        let job = self.job(checker, &args)?;
        let (ran, stdout) = exec::run_briefly(self.launcher, &job, stdin)?;
        Ok(self.ruling(checker, &ran, &stdout)?)
    }

    /// Runs the solution against an interactor; [`Desk::ruling`] reads the outcome.
    pub fn interact(&mut self, interactor: &Judge, solution: Party) -> Result<Dialogue, Halt> {
        let (output, feedback) = (self.inside(OUTPUT), self.inside(FEEDBACK).join(""));
        let (input, answer) = (self.input.clone(), self.answer.as_path());
        let (args, sio2_input) = match interactor.protocol {
            Protocol::Testlib => ([&*input, &output, answer], None),
            Protocol::Kattis => ([&*input, answer, &feedback], None),
            // One copy of the solution, and the descriptors from it and to it.
            Protocol::Sio2 => (["1", "3", "4"].map(Path::new), Some(Stdin::File(&input))),
            Protocol::Cms => {
                return Err(Fault::new("CMS interactors (managers) are not supported").into());
            }
        };
        self.set_output(&mut io::empty())?;
        let job = self.job(interactor, &args)?;
        let (protocol, bounds) = (interactor.protocol, self.bounds);
        let accepts = |ran: &Ran, stdout: &Excerpt| match (protocol, ran.usage.status(&bounds)) {
            (Protocol::Kattis, Ok(status)) => status == 42,
            (Protocol::Sio2, Ok(_)) => stdout.head().trim_ascii_start().starts_with(b"OK"),
            (_, Ok(status)) => {
                matches!(status, 0 | 7) || ran.stderr.mentions(&["partially correct ("])
            }
            (_, Err(_)) => false,
        };
        let (launcher, job) = (&mut *self.launcher, &job);
        let mut relay = exec::Relay::start(solution, Party { launcher, job }, sio2_input)?;
        let (ran, stdout) = relay.wait_for_interactor()?;
        let carry_on = accepts(&ran, stdout);
        relay.finish(carry_on)
    }

    /// What a finished run of `judge` says. A fault is the jury's.
    pub fn ruling(&self, judge: &Judge, ran: &Ran, stdout: &[u8]) -> Result<Ruling, Fault> {
        let stderr = &ran.stderr.kept();
        let read = |name| {
            self.feedback(name, FEEDBACK_BYTES)
                .filter(|_| judge.protocol == Protocol::Kattis)
        };
        let goes_on = self.feedback(NEXT_PASS, 0).is_some();
        let scale = Scale {
            points: judge.points,
            worth: self.rules.worth,
            // Only the last pass owes a score.
            score: if goes_on {
                CheckerScore::Optional
            } else {
                self.rules.checker_score
            },
        };
        let ruling = ran.usage.status(&self.bounds).and_then(|status| {
            let message_file = read("judgemessage.txt").filter(|text| !text.is_empty());
            let reply = Reply {
                status,
                stdout,
                stderr,
                message_file: message_file.or_else(|| read("teammessage.txt")),
                score_file: read("score.txt"),
                multiplier_file: read("score_multiplier.txt"),
            };
            match reply.ruling(judge.protocol, scale)? {
                ruling if goes_on && ruling.rejects() => {
                    Err("rejected, yet asked for another pass".to_owned())
                }
                ruling => Ok(ruling),
            }
        });
        ruling.map_err(|what| {
            let said = [
                ran.stderr.tail(),
                read("judgeerror.txt").unwrap_or_default(),
            ]
            .concat();
            let cause = format!(
                "the {} {} {what}\n{}",
                judge.role,
                judge.built.label,
                text::tail(&said, 8)
            );
            let fault = Fault::new(cause.trim_end());
            match what.contains("that is worth") && judge.protocol == Protocol::Testlib {
                true => fault
                    .help(r#"if it means a share, give it `points = "percent"` or `"fraction"`"#),
                false => fault,
            }
        })
    }

    /// Takes the input that the jury has left for another pass.
    pub fn take_next_pass(&self) -> Result<Option<Vec<u8>>, Fault> {
        let Some(input) = self.feedback(NEXT_PASS, NEXT_PASS_BYTES + 1) else {
            return Ok(None);
        };
        if input.len() as u64 > NEXT_PASS_BYTES {
            return Err(Fault::new(format!("{NEXT_PASS} is over 256 MiB")));
        }
        fs::remove_file(self.outside(FEEDBACK).join(NEXT_PASS)).map_err(unprepared)?;
        Ok(Some(input))
    }

    fn feedback(&self, name: &str, most: u64) -> Option<Vec<u8>> {
        let folder = self.outside(FEEDBACK);
        fs::symlink_metadata(&folder)
            .ok()
            .filter(fs::Metadata::is_dir)?;
        let mut bytes = Vec::new();
        open_untrusted(&folder.join(name))
            .ok()?
            .0
            .take(most)
            .read_to_end(&mut bytes)
            .ok()?;
        Some(bytes)
    }
}

fn unprepared(error: io::Error) -> Fault {
    Fault::system("prepare the checker's files", &error)
}
