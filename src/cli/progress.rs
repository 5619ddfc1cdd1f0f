//! Shows a command's events while it works.

use crate::context::{Context, Options, RunState};
use crate::exec::Cancel;
use crate::problem::Fault;
use crate::report::progress::Progress;
use crate::workflow::Suite;

pub(super) fn with_progress<T>(cancel: &Cancel, work: impl FnOnce(&RunState) -> T) -> T {
    let progress = Progress::new();
    work(&RunState::new(cancel, &|event| progress.show(event)))
}

/// [`with_progress`] for work that needs the sandbox, which may fail to start.
pub(super) fn with_context<T>(
    suite: &Suite,
    options: &Options,
    cancel: &Cancel,
    work: impl FnOnce(&Context) -> T,
) -> Result<T, Fault> {
    with_progress(cancel, |state| Ok(work(&suite.context(options, state)?)))
}
