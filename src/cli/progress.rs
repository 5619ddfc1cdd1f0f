//! Shows a command's events while it works.

use crate::context::RunState;
use crate::exec::Cancel;
use crate::report::progress::Progress;

pub(super) fn with_progress<T>(cancel: &Cancel, work: impl FnOnce(&RunState) -> T) -> T {
    let progress = Progress::new();
    work(&RunState::new(cancel, &|event| progress.show(event)))
}
