//! Why a program was not built.

use crate::exec::Halt;
use crate::problem::Fault;

#[derive(Debug, Clone)]
pub(crate) enum BuildError {
    /// The program's own fault, with the compiler's message.
    Compile(String),
    Halt(Halt),
}

impl BuildError {
    /// What went wrong, without a remedy.
    pub(super) fn cause(&self) -> String {
        match self {
            Self::Compile(message) => message.clone(),
            Self::Halt(Halt::Fault(fault)) => fault.cause.clone(),
            Self::Halt(Halt::Cancelled) => "it was interrupted".to_owned(),
        }
    }
}

impl From<Halt> for BuildError {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

impl From<Fault> for BuildError {
    fn from(fault: Fault) -> Self {
        Self::Halt(fault.into())
    }
}
