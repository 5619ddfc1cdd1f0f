//! How many different inputs a search tried, and whether that is enough to trust a pass.

use super::inputs::StressSettings;
use crate::problem::Fault;

/// The inputs are few if each was tried this many times on average.
const MOST_REPEATS: u64 = 4;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Variety {
    pub runs: u64,
    pub distinct: u64,
}

impl Variety {
    /// Why a search that found no failure shows nothing. One run has no repeats.
    pub fn fault(self, settings: &StressSettings) -> Option<Fault> {
        let cause = format!(
            "all {} runs had the same input, so only one input was tested",
            self.runs
        );
        self.is_all_same()
            .then(|| Fault::new(cause).help(self.remedy(settings)))
    }

    pub(super) fn warning(self, settings: &StressSettings) -> Option<String> {
        let Self { runs, distinct } = self;
        if runs == 1 && settings.runs != Some(1) {
            return Some("there was time for only one input".to_owned());
        }
        let is_few = distinct > 1 && distinct * MOST_REPEATS <= runs;
        let remedy = self.remedy(settings);
        is_few.then(|| format!("only {distinct} of the {runs} inputs were distinct; {remedy}"))
    }

    fn is_all_same(self) -> bool {
        self.runs > 1 && self.distinct == 1
    }

    fn remedy(self, settings: &StressSettings) -> String {
        let seed = "seed the generator with its {seed} argument, as in srand(atoi(argv[1]))";
        let largest = settings.largest_size(self.runs);
        match largest < settings.sizes.1 {
            true => format!("{seed}, or raise --runs or --size: the size got only to {largest}"),
            false => format!("{seed}, or let it make larger inputs"),
        }
    }
}
