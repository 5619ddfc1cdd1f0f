//! A built checker, interactor or manager.

use std::sync::Arc;

use crate::exec::Halt;
use crate::problem::{CheckerSpec, PointScale, Protocol};
use crate::program::{Builder, Built};

/// A checker. An interactor or a manager answers as one does.
pub(crate) struct Checker {
    pub(super) built: Arc<Built>,
    /// What messages call it.
    pub(super) role: &'static str,
    pub protocol: Protocol,
    pub(super) points: PointScale,
    pub(super) args: Option<Vec<String>>,
}

impl Checker {
    pub fn build(builder: &Builder, spec: &CheckerSpec, role: &'static str) -> Result<Self, Halt> {
        Ok(Self {
            built: builder.build_jury(&spec.program, role)?,
            role,
            protocol: spec.protocol,
            points: spec.points,
            args: spec.args.clone(),
        })
    }
}
