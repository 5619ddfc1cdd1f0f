//! What happens on the way to a report. Nothing prints but the listener.

use std::path::Path;
use std::time::Duration;

use crate::files::data::Form;
use crate::files::dependencies::Dependencies;

pub(crate) type Listener<'a> = &'a (dyn Fn(Event) + Sync);

#[derive(Debug, Clone, Copy)]
pub(crate) enum Event<'a> {
    /// With the number of its steps, if that is known.
    Started(Stage, Option<usize>),
    Step {
        failed: bool,
    },
    /// The programs are built, and turned out to depend on this.
    Built(&'a Dependencies),
    /// A smaller failing input was found.
    Shrunk(&'a [u8]),
    /// A test file saved in this form is read as plain UTF-8.
    FileNormalized(&'a Path, Form),
    /// So are others, which are not named.
    MoreFilesNormalized,
    TimeLimitDerived {
        problem: &'a str,
        limit: Duration,
        slowest_ms: f64,
    },
    /// Finding the time limit takes this many runs, though a filter selects only some cases.
    TimingBeyondFilter {
        problem: &'a str,
        runs: usize,
    },
    /// Most of the time went on cases that `--lazy` leaves out.
    LazyWouldSave {
        cases: usize,
        saved_ms: f64,
        total_ms: f64,
    },
    /// A solution that is declared right got TLE.
    RightSolutionTooSlow {
        problem: &'a str,
        solution: &'a str,
    },
    /// A problem is not split among shards, since its time limit is measured.
    KeptInOneShard {
        problem: &'a str,
    },
    /// The report has it too.
    Warning(&'a str),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Stage {
    Building,
    Generating,
    Timing,
    Grading,
    TimingAgain,
    Writing,
    Validating,
    Checking,
    Regenerating,
    Stressing,
    Shrinking,
}
