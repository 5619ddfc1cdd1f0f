//! One problem with its jury's programs built: the way to judge or run a solution on a case.

use std::cell::RefCell;
use std::io::{self, Read, Seek, Write};
use std::sync::PoisonError;
use std::sync::atomic::Ordering;

use super::attempt::{Attempt, Purpose};
use super::{Engine, ending};
use crate::check::compare::{self, Buffers, Difference, ReadError};
use crate::check::{Data, Desk, Judge, Ruling};
use crate::exec::{self, Bounds, Halt, Launcher, Stdin};
use crate::files::data::{DataFile, Tidy};
use crate::files::digest::Key;
use crate::problem::Problem;
use crate::problem::case::CaseRules;
use crate::problem::fault::Fault;
use crate::problem::jury::{Checker, Comparer, Jury};
use crate::problem::limits::Limits;
use crate::problem::outcome::CaseResult;
use crate::problem::text;
use crate::problem::units::{GIB, MAX_TIME};
use crate::problem::verdict::Verdict;
use crate::program::{Built, WORKSPACE};

pub(crate) struct Court<'a> {
    pub engine: &'a Engine<'a>,
    pub problem: &'a Problem,
    /// The problem's, with a derived time limit once that is known.
    pub(super) base_limits: Limits,
    pub(super) checkers: Vec<Judge>,
    pub(super) interactor: Option<Judge>,
}

/// One case, ready to be run.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Trial<'a> {
    pub name: &'a str,
    pub input: Data<'a>,
    pub answer: Data<'a>,
    pub rules: &'a CaseRules,
    pub limits: Limits,
}

/// Where an output is kept. A rerun starts it afresh.
pub(crate) trait Sink: Write {
    fn restart(&mut self) -> io::Result<()>;
}

impl Sink for Vec<u8> {
    fn restart(&mut self) -> io::Result<()> {
        self.clear();
        Ok(())
    }
}

impl Sink for std::fs::File {
    fn restart(&mut self) -> io::Result<()> {
        self.set_len(0).and_then(|()| self.rewind())
    }
}

impl<'a> Court<'a> {
    /// Builds the checkers and the interactor. A time limit that the problem leaves to be
    /// derived needs [`Court::derive_time_limit`] next.
    pub fn new(engine: &'a Engine<'a>, problem: &'a Problem) -> Result<Self, Halt> {
        let judge = |jury: &Jury, role| {
            Ok::<_, Halt>(Judge::new(
                engine.builder.build_jury(&jury.program, role)?,
                role,
                jury,
            ))
        };
        let checkers = match &problem.checker {
            Checker::Compare(_) => Vec::new(),
            Checker::Programs(all) => all
                .iter()
                .map(|jury| judge(jury, "checker"))
                .collect::<Result<_, _>>()?,
        };
        let interactor = problem
            .interactor
            .as_ref()
            .map(|jury| judge(jury, "interactor"))
            .transpose()?;
        Ok(Self {
            engine,
            problem,
            base_limits: problem.limits,
            checkers,
            interactor,
        })
    }

    /// The limits in force: flags before the language's, the case's and the problem's.
    pub fn limits(&self, rules: &CaseRules, solution: &Built) -> Limits {
        let options = self.engine.options;
        let for_language = rules
            .language_limits
            .iter()
            .filter(|(name, _)| Some(name) == solution.language.as_ref());
        let overrides = [&rules.limits]
            .into_iter()
            .chain(for_language.map(|(_, limits)| limits));
        let mut limits = overrides
            .chain([&options.limits])
            .fold(self.base_limits, Limits::with);
        if let Some(scale) = options.time_scale {
            limits.time = limits.time.mul_f64(scale).min(MAX_TIME);
            limits.checker_time = limits.checker_time.mul_f64(scale.max(1.0)).min(MAX_TIME);
        }
        limits
    }

    /// Runs `solution` and judges its output. `None` if grading was interrupted.
    pub fn judge(&self, solution: &Built, trial: &Trial) -> Option<CaseResult> {
        self.attempt(solution, trial, Purpose::Judge)
    }

    /// Runs `solution` and keeps its output; AC means only that it ran cleanly. Of an
    /// interaction, the output is the file that the interactor wrote.
    pub fn produce(
        &self,
        solution: &Built,
        trial: &Trial,
        sink: &mut dyn Sink,
    ) -> Option<CaseResult> {
        self.attempt(solution, trial, Purpose::Keep(sink))
    }

    fn attempt(&self, solution: &Built, trial: &Trial, mut purpose: Purpose) -> Option<CaseResult> {
        let floor = &self.engine.floor;
        let mut run = || {
            Attempt {
                court: self,
                solution,
                trial,
            }
            .run(&mut purpose)
        };
        let among_others = floor.read().unwrap_or_else(PoisonError::into_inner);
        let mut outcome = run();
        drop(among_others);
        let crowded = self.engine.crowd.load(Ordering::Relaxed) > 1;
        if let Ok((result, ran)) = &outcome
            && result.verdict == Verdict::TimeLimit
            && ending::is_doubtful(ran, crowded)
        {
            let _alone = floor.write().unwrap_or_else(PoisonError::into_inner);
            outcome = run().map(|(result, ran)| {
                (
                    CaseResult {
                        rerun: true,
                        ..result
                    },
                    ran,
                )
            });
        }
        let mut result = outcome.map_or_else(
            |halt| halt.into_result(trial.name),
            |(result, _)| Some(result),
        )?;
        result.time_limit_ms = crate::problem::units::millis(trial.limits.time);
        result.memory_limit_kib = trial.limits.memory / 1024;
        if result.verdict.is_failure()
            && let Ok(mut input) = trial.input.open(self.input_tidy(trial.rules))
        {
            result.detail_mut().input = opening(&mut input);
        }
        Some(result)
    }

    /// Judges an output that is already there, as if a solution had printed it.
    pub fn check_output(&self, trial: &Trial, output: &mut dyn Read) -> Result<Ruling, Halt> {
        if let Some(comparer) = self.comparer(trial.rules) {
            return Ok(match self.compare(comparer, trial.answer, output)? {
                None => Ruling::new(Verdict::Accepted, ""),
                Some(difference) => Ruling::new(Verdict::WrongAnswer, difference.message),
            });
        }
        let mut launcher = self.engine.sandbox().lease(jury_scratch(&trial.limits))?;
        let mut desk = self.desk(&mut launcher, trial)?;
        desk.set_output(output)?;
        self.consult_checkers(&mut desk)
    }

    /// The comparer for a case, unless programs check it.
    pub fn comparer(&self, rules: &CaseRules) -> Option<Comparer> {
        match self.problem.checker {
            Checker::Compare(comparer) => Some(rules.comparer.unwrap_or(comparer)),
            Checker::Programs(_) => None,
        }
    }

    /// How an input is evened out. Where line ends count in the output, they stay in the input.
    pub fn input_tidy(&self, rules: &CaseRules) -> Tidy {
        match self.comparer(rules) {
            _ if self.problem.binary => Tidy::Nothing,
            Some(Comparer::Exact) => Tidy::Encoding,
            _ => Tidy::EncodingAndLineEnds,
        }
    }

    pub(super) fn compare(
        &self,
        comparer: Comparer,
        answer: Data,
        output: &mut dyn Read,
    ) -> Result<Option<Difference>, Fault> {
        thread_local!(static BUFFERS: RefCell<Buffers> = RefCell::default());
        let tidy = if self.problem.binary || comparer == Comparer::Exact {
            Tidy::Nothing
        } else {
            Tidy::Encoding
        };
        let mut expected = match answer {
            Data::File(path) => Box::new(self.open_noting(path, tidy)?),
            Data::Bytes(_) => answer.open(tidy)?,
        };
        BUFFERS
            .with_borrow_mut(|buffers| compare::compare(comparer, &mut expected, output, buffers))
            .map_err(|error| match error {
                ReadError::Expected(error) => answer.unreadable(&error),
                ReadError::Actual(error) => Fault::system("read the output", &error),
            })
    }

    pub(super) fn open_noting(
        &self,
        path: &std::path::Path,
        tidy: Tidy,
    ) -> Result<DataFile, Fault> {
        let file = DataFile::open(path, tidy)?;
        if let Some(form) = file.changed.describe() {
            self.engine.note_form(path, form);
        }
        Ok(file)
    }

    pub(super) fn desk<'d>(
        &self,
        launcher: &'d mut Launcher,
        trial: &Trial<'d>,
    ) -> Result<Desk<'d>, Fault> {
        let tidy = self.input_tidy(trial.rules);
        Desk::new(
            launcher,
            trial.rules,
            jury_bounds(&trial.limits),
            [trial.input, trial.answer],
            tidy,
        )
    }

    /// All must accept; the lowest score stands.
    pub(super) fn consult_checkers(&self, desk: &mut Desk) -> Result<Ruling, Halt> {
        let mut lowest: Option<Ruling> = None;
        for checker in &self.checkers {
            let ruling = desk.check(checker)?;
            if ruling.rejects() {
                return Ok(ruling);
            }
            if lowest.as_ref().is_none_or(|lowest| {
                ruling.fraction.unwrap_or(1.0) <= lowest.fraction.unwrap_or(1.0)
            }) {
                lowest = Some(ruling);
            }
        }
        Ok(lowest.ok_or_else(|| Fault::new("the problem has no checker"))?)
    }

    /// Runs the problem's own grader, and returns what it printed.
    pub(super) fn run_grader(&self, flags: &[String], lines: &str) -> Result<String, Halt> {
        let program = self
            .problem
            .grader
            .as_ref()
            .ok_or_else(|| Fault::new("the problem has no grader"))?;
        let grader = self.engine.builder.build_jury(program, "grader")?;
        let mut launcher = self.engine.sandbox().lease(WORKSPACE)?;
        let job = grader.job(&launcher, flags, jury_bounds(&self.base_limits))?;
        let (ran, stdout) =
            exec::run_briefly(&mut launcher, &job, Stdin::Data(&mut lines.as_bytes()))?;
        ran.check(&job, &format!("the grader {}", grader.label))?;
        Ok(String::from_utf8_lossy(&stdout).into_owned())
    }

    /// A digest of all on the jury's side, test files apart, that a result depends on.
    pub(super) fn identity(&self) -> Result<Key, Fault> {
        let judges: Result<Vec<_>, _> = self
            .checkers
            .iter()
            .chain(&self.interactor)
            .map(Judge::identity)
            .collect();
        let problem = self.problem;
        let files = (&problem.input_file, &problem.output_file, problem.binary);
        Ok(Key::of((
            judges?,
            self.interactor.is_some(),
            problem.passes,
            files,
        )))
    }
}

/// The bounds of a checker, an interactor, a validator or a grader.
pub(crate) fn jury_bounds(limits: &Limits) -> Bounds {
    Bounds::jury(
        limits.checker_time,
        limits.memory.max(2 * GIB),
        limits.output.max(GIB),
    )
}

pub(super) fn jury_scratch(limits: &Limits) -> u64 {
    WORKSPACE.max(limits.output * 2)
}

/// The first lines of a stream, for a person to read.
pub(super) fn opening(stream: &mut dyn Read) -> String {
    const BYTES: usize = 4096;
    const LINES: usize = 10;
    let mut start = Vec::new();
    let _ = stream.take(BYTES as u64).read_to_end(&mut start);
    if start.len() < BYTES {
        return text::head(&start, LINES);
    }
    let end = memchr::memchr_iter(b'\n', &start)
        .nth(LINES - 1)
        .unwrap_or(BYTES);
    text::head(&start[..end], LINES) + "\n… the rest is left out"
}
