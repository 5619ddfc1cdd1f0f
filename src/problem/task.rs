//! The kinds of task: how a solution is run on a case, and what judges it.

use super::checker::{CheckerSpec, Comparer, OutputCheck, PointScale, Protocol};
use super::program::Program;

#[derive(Debug, Clone)]
pub(crate) enum TaskType {
    Batch(Batch),
    Interactive(Interactive),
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
}

/// The solution talks to an interactor over stdin and stdout.
#[derive(Debug, Clone)]
pub(crate) struct Interactive {
    pub interactor: Program,
    pub protocol: InteractorProtocol,
    /// The problem's output limit holds for what the solution says to the interactor.
    pub limits_output: bool,
}

#[derive(Debug, Clone)]
pub(crate) enum InteractorProtocol {
    Testlib {
        points: PointScale,
        /// Judges the file that the interactor wrote, once the interactor has accepted.
        checker: Option<CheckerSpec>,
    },
    Kattis,
    Sio2,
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

    pub fn interactive(interactor: Program, protocol: InteractorProtocol) -> Self {
        Self::Interactive(Interactive {
            interactor,
            protocol,
            limits_output: true,
        })
    }

    pub fn is_interactive(&self) -> bool {
        matches!(self, Self::Interactive(_))
    }

    /// `None` where programs judge.
    pub fn comparer(&self) -> Option<Comparer> {
        match self {
            Self::Batch(Batch {
                checker: OutputCheck::Comparer(comparer),
                ..
            }) => Some(*comparer),
            _ => None,
        }
    }

    pub fn checkers(&self) -> &[CheckerSpec] {
        match self {
            Self::Batch(batch) => batch.checker.programs(),
            Self::Interactive(task) => task.checker().map_or(&[], std::slice::from_ref),
        }
    }

    /// The interactor, if there is one, and the checkers.
    pub fn programs(&self) -> impl Iterator<Item = &Program> {
        let interactor = match self {
            Self::Batch(_) => None,
            Self::Interactive(task) => Some(&task.interactor),
        };
        let checkers = self.checkers().iter().map(|checker| &checker.program);
        interactor.into_iter().chain(checkers)
    }

    /// Puts `new` in place of the checker; case stays ignored if `new` can do that. The error
    /// says why it would never be asked.
    pub fn set_checker(&mut self, new: OutputCheck) -> Result<(), &'static str> {
        match self {
            Self::Batch(batch) => {
                batch.ignore_case &= new.can_ignore_case().is_ok();
                batch.checker = new;
            }
            Self::Interactive(task) => match (&mut task.protocol, new.programs()) {
                (InteractorProtocol::Testlib { checker, .. }, [new]) => {
                    *checker = Some(new.clone());
                }
                (_, []) => return Err("an interactor leaves no output for a comparer"),
                _ => return Err("only a testlib interactor is followed by a checker"),
            },
        }
        Ok(())
    }

    pub fn ignores_case(&self) -> bool {
        matches!(self, Self::Batch(batch) if batch.ignore_case)
    }

    /// Has the comparer ignore letter case. The error says why that would have no effect.
    pub fn ignore_case(&mut self) -> Result<(), &'static str> {
        let Self::Batch(batch) = self else {
            return Err("the interactor decides whether letter case counts");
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
            Self::Batch(batch) => {
                batch.input_file = input.or(batch.input_file.take());
                batch.output_file = output.or(batch.output_file.take());
            }
            Self::Interactive(_) if input.is_none() && output.is_none() => {}
            Self::Interactive(_) => {
                return Err("an interactor talks to solutions over stdin and stdout");
            }
        }
        Ok(())
    }
}

impl Interactive {
    pub fn checker(&self) -> Option<&CheckerSpec> {
        match &self.protocol {
            InteractorProtocol::Testlib { checker, .. } => checker.as_ref(),
            InteractorProtocol::Kattis | InteractorProtocol::Sio2 => None,
        }
    }
}

impl InteractorProtocol {
    /// An interactor answers as a checker of this protocol does.
    pub fn of_answer(&self) -> (Protocol, PointScale) {
        match *self {
            Self::Testlib { points, .. } => (Protocol::Testlib, points),
            Self::Kattis => (Protocol::Kattis, PointScale::Absolute),
            Self::Sio2 => (Protocol::Sio2, PointScale::Percent),
        }
    }
}
