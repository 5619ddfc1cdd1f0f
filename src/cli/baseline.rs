//! The flags that compare a run with an earlier one.

use std::path::PathBuf;
use std::time::Duration;

use crate::problem::Fault;
use crate::problem::units::{millis, parse_time};
use crate::workflow::{Baseline, SlowdownLimit};

/// The slowdown that is shown when `--max-slowdown` sets none.
const THRESHOLD: f64 = 0.25;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Comparing with an earlier run")]
pub(super) struct BaselineFlags {
    /// Show the verdicts that changed, and the cases that became slower, since this JSON report
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,

    /// Exit with 1 if a case became slower by more than this, such as 25%
    #[arg(long, value_name = "PERCENT", requires = "baseline", value_parser = parse_slowdown)]
    max_slowdown: Option<f64>,

    /// A case counts as slower only if its time also grew by more than this
    #[arg(long, value_name = "TIME", requires = "baseline", default_value = "20ms", value_parser = parse_time)]
    noise_floor: Duration,
}

impl BaselineFlags {
    pub fn read(&self) -> Result<Option<Baseline>, Fault> {
        let tolerance = SlowdownLimit {
            threshold: self.max_slowdown.unwrap_or(THRESHOLD),
            floor_ms: millis(self.noise_floor),
            enforced: self.max_slowdown.is_some(),
        };
        let file = self.baseline.as_ref();
        file.map(|file| Baseline::read(file, tolerance)).transpose()
    }
}

fn parse_slowdown(text: &str) -> Result<f64, String> {
    let number = text.trim().strip_suffix('%').unwrap_or_default();
    match number.trim().parse::<f64>() {
        Ok(percent @ 0.0..=1e9) => Ok(percent / 100.0),
        _ => Err("write a percentage, such as 25%".to_owned()),
    }
}
