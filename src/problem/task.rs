//! The kinds of task: how a solution is run on a case, and what judges it.

use super::checker::{CheckerSpec, Comparer, OutputCheck, Protocol};
use super::program::Program;

#[derive(Debug, Clone)]
pub(crate) enum TaskType {
    Batch(Batch),
    Interactive(Interactive),
    Communication(Communication),
    OutputOnly(OutputOnly),
}

/// The solution reads an input and writes an output, which is then checked.
#[derive(Debug, Clone, Default)]
pub(crate) struct Batch {
    pub checker: OutputCheck,
    /// Only ever set with a comparer other than `exact`.
    pub ignore_case: bool,
    /// The file that solutions read in place of stdin.
    pub input_file: Option<String>,
    /// The file that solutions write in place of stdout.
    pub output_file: Option<String>,
    /// A line that the grader prints first, and that is no part of the output.
    pub token: Option<String>,
}

/// The solution talks to an interactor over stdin and stdout.
#[derive(Debug, Clone)]
pub(crate) struct Interactive {
    pub interactor: CheckerSpec,
    /// Judges the file that a testlib interactor wrote, once that has accepted.
    pub checker: Option<CheckerSpec>,
    /// The problem's output limit holds for what the solution says to the interactor.
    pub limits_output: bool,
}

/// Processes of the solution each talk to a manager, and cannot reach one another.
#[derive(Debug, Clone)]
pub(crate) struct Communication {
    /// It has the input on stdin. On SIO2 it talks on descriptors, and otherwise on FIFOs.
    pub manager: CheckerSpec,
    /// Judges what the manager prints, which then gives no verdict of its own.
    pub checker: Option<CheckerSpec>,
    /// From 1 to [`Self::MAX_PROCESSES`].
    pub processes: usize,
    /// A process is given the paths of two FIFOs, and does not talk on stdin and stdout.
    pub uses_fifos: bool,
    /// A process is given its number even if it is the only one.
    pub always_numbers: bool,
    /// The time limit is for all processes together, and not for each.
    pub adds_times: bool,
}

/// A submission is one output for each case. A program is run as in a batch task to make them.
#[derive(Debug, Clone, Default)]
pub(crate) struct OutputOnly {
    pub batch: Batch,
    /// What the format calls the output of each case; empty if it does not say.
    pub file_names: Vec<Vec<String>>,
}

impl Communication {
    pub const MAX_PROCESSES: usize = 100;

    /// One process on the standard streams, under the rules of CMS.
    pub fn new(manager: CheckerSpec) -> Self {
        Self {
            manager,
            checker: None,
            processes: 1,
            uses_fifos: false,
            always_numbers: false,
            adds_times: true,
        }
    }

    /// The error says why there cannot be that many processes.
    pub fn process_count(count: f64) -> Result<usize, String> {
        let most = Self::MAX_PROCESSES;
        match (1.0..=most as f64).contains(&count) && count.fract() == 0.0 {
            true => Ok(count as usize),
            false => Err(format!("the number of processes must be from 1 to {most}")),
        }
    }
}

impl Default for TaskType {
    fn default() -> Self {
        Self::Batch(Batch::default())
    }
}

impl TaskType {
    /// A batch task on stdin and stdout.
    pub fn batch(checker: OutputCheck) -> Self {
        Self::Batch(Batch {
            checker,
            ..Batch::default()
        })
    }

    pub fn output_only(batch: Batch) -> Self {
        Self::OutputOnly(OutputOnly {
            batch,
            file_names: Vec::new(),
        })
    }

    pub fn interactive(interactor: CheckerSpec) -> Self {
        Self::Interactive(Interactive {
            interactor,
            checker: None,
            limits_output: true,
        })
    }

    /// What `list` calls it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Batch(_) => "batch",
            Self::Interactive(_) => "interactive",
            Self::Communication(_) => "communication",
            Self::OutputOnly(_) => "output-only",
        }
    }

    /// How an output is made and checked, unless solutions hold a dialogue instead.
    pub fn as_batch(&self) -> Option<&Batch> {
        match self {
            Self::Batch(batch) | Self::OutputOnly(OutputOnly { batch, .. }) => Some(batch),
            Self::Interactive(_) | Self::Communication(_) => None,
        }
    }

    /// The program that solutions talk to, and what messages call it.
    pub fn partner(&self) -> Option<(&CheckerSpec, &'static str)> {
        match self {
            Self::Batch(_) | Self::OutputOnly(_) => None,
            Self::Interactive(task) => Some((&task.interactor, "interactor")),
            Self::Communication(task) => Some((&task.manager, "manager")),
        }
    }

    /// Solutions talk to an interactor or a manager.
    pub fn is_interactive(&self) -> bool {
        self.partner().is_some()
    }

    /// `None` where programs judge.
    pub fn comparer(&self) -> Option<Comparer> {
        match self.as_batch()?.checker {
            OutputCheck::Comparer(comparer) => Some(comparer),
            OutputCheck::Programs(_) => None,
        }
    }

    pub fn checkers(&self) -> &[CheckerSpec] {
        match self {
            Self::Interactive(task) => task.checker.as_slice(),
            Self::Communication(task) => task.checker.as_slice(),
            _ => self.as_batch().map_or(&[], |it| it.checker.programs()),
        }
    }

    /// The interactor or the manager, if there is one, and the checkers.
    pub fn jury(&self) -> impl Iterator<Item = &CheckerSpec> {
        let partner = self.partner().map(|(spec, _)| spec);
        partner.into_iter().chain(self.checkers())
    }

    pub fn programs(&self) -> impl Iterator<Item = &Program> {
        self.jury().map(|spec| &spec.program)
    }

    /// Puts `new` in place of the checker; case stays ignored if `new` can do that. The error
    /// says why it would never be asked.
    pub fn set_checker(&mut self, new: OutputCheck) -> Result<(), &'static str> {
        match self {
            Self::Batch(batch) | Self::OutputOnly(OutputOnly { batch, .. }) => {
                batch.ignore_case &= new.can_ignore_case().is_ok();
                batch.checker = new;
            }
            Self::Interactive(task) => match (task.interactor.protocol, new.programs()) {
                (Protocol::Testlib, [new]) => task.checker = Some(new.clone()),
                (_, []) => return Err("an interactor leaves no output for a comparer"),
                _ => return Err("only a testlib interactor is followed by a checker"),
            },
            Self::Communication(_) => return Err("the verdict comes from the manager"),
        }
        Ok(())
    }

    pub fn ignores_case(&self) -> bool {
        self.as_batch().is_some_and(|batch| batch.ignore_case)
    }

    /// Has the comparer ignore letter case. The error says why that would have no effect.
    pub fn ignore_case(&mut self) -> Result<(), &'static str> {
        let batch = match self {
            Self::Batch(batch) | Self::OutputOnly(OutputOnly { batch, .. }) => batch,
            Self::Interactive(_) => {
                return Err("the interactor decides whether letter case counts");
            }
            Self::Communication(_) => return Err("the manager decides whether letter case counts"),
        };
        batch.checker.can_ignore_case()?;
        batch.ignore_case = true;
        Ok(())
    }

    /// The comparer as people are shown it, if one judges.
    pub fn comparer_label(&self) -> Option<String> {
        let comparer = self.comparer()?;
        Some(match self.ignores_case() {
            true => format!("{comparer}, ignoring case"),
            false => comparer.to_string(),
        })
    }

    /// Replaces the names that are given. The error says why they would have no effect.
    pub fn set_files(
        &mut self,
        input: Option<String>,
        output: Option<String>,
    ) -> Result<(), &'static str> {
        match self {
            Self::Batch(batch) | Self::OutputOnly(OutputOnly { batch, .. }) => {
                batch.input_file = input.or(batch.input_file.take());
                batch.output_file = output.or(batch.output_file.take());
                Ok(())
            }
            _ if input.is_none() && output.is_none() => Ok(()),
            Self::Interactive(_) => Err("an interactor talks to solutions over stdin and stdout"),
            Self::Communication(_) => Err("solutions get all their input from the manager"),
        }
    }
}
