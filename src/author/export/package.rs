//! What the writer of a format returns: a package, or the reasons why there is none.

use super::contents::Contents;
use crate::exec::Halt;
use crate::problem::Fault;

/// A package that is yet to be written.
pub(super) struct Package {
    pub contents: Contents,
    pub summary: String,
    pub notes: Vec<String>,
}

/// Why a problem is not exported. After an interrupt there may be no fault.
#[derive(Default)]
pub(super) struct Refusals(pub Vec<Fault>);

impl Refusals {
    pub fn into_result(self) -> Result<(), Self> {
        match self.0.is_empty() {
            true => Ok(()),
            false => Err(self),
        }
    }
}

impl From<Fault> for Refusals {
    fn from(fault: Fault) -> Self {
        Self(vec![fault])
    }
}

impl From<Halt> for Refusals {
    fn from(halt: Halt) -> Self {
        Self(Vec::from_iter(halt.fault()))
    }
}
