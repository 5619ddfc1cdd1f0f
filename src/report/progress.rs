//! The progress bar, and notes and warnings that do not tear it. All go to stderr.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{PoisonError, RwLock};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::table::{Tone, inert, plain};
use crate::author::stress::extent;
use crate::context::{Event, Stage};
use crate::files::relative;
use crate::problem::text;
use crate::problem::units::{counted, show_ms, show_time};

const TEMPLATE: &str = "{prefix:.bold} {bar:30.cyan/dim} {pos}/{len} {elapsed:.dim} {msg:.red}";
const OPEN_TEMPLATE: &str = "{prefix:.bold} {spinner:.cyan} {pos} {elapsed:.dim} {msg}";

/// Shows a bar when stderr is a terminal, and costs next to nothing when it is not.
pub(crate) struct Progress {
    on_terminal: bool,
    bar: RwLock<Option<ProgressBar>>,
    failures: AtomicU64,
}

impl Progress {
    pub fn new() -> Self {
        Self {
            on_terminal: io::stderr().is_terminal(),
            bar: RwLock::new(None),
            failures: AtomicU64::new(0),
        }
    }

    pub fn show(&self, event: Event) {
        match event {
            Event::Started(stage, steps) => {
                self.finish();
                match steps {
                    Some(0) => {}
                    Some(steps) => self.start(name(stage), TEMPLATE, steps as u64),
                    None => self.start(name(stage), OPEN_TEMPLATE, u64::MAX),
                }
            }
            Event::Step { failed } => self.advance(failed),
            Event::Built(_) => {}
            Event::Shrunk(input) => {
                if let Some(bar) = self.current() {
                    bar.set_message(extent(input));
                }
            }
            Event::FileNormalized(file, form) => {
                let name = relative(file).display();
                let form = form.describe().unwrap_or_default();
                self.note(&format!("{name} {form}; it is read as plain UTF-8"));
            }
            Event::MoreFilesNormalized => {
                self.note("more test files are saved in such ways, and are read alike")
            }
            Event::TimeLimitDerived {
                problem,
                limit,
                slowest_ms,
            } => {
                let (limit, slowest) = (show_time(limit), show_ms(slowest_ms));
                self.note(&format!(
                    "{problem}: a time limit of {limit}, derived from the slowest case ({slowest})"
                ));
            }
            Event::TimingBeyondFilter { problem, runs } => self.note(&format!(
                "{problem}: finding the time limit takes {} of the jury's solutions, whatever \
                 --filter selects; it is done once, and a --time-limit of your own skips it",
                counted(runs, "run")
            )),
            Event::LazyWouldSave {
                cases,
                saved_ms,
                total_ms,
            } => self.note(&format!(
                "--lazy would have saved {} of {}, by skipping {} that could no longer change \
                 the outcome",
                show_ms(saved_ms),
                show_ms(total_ms),
                counted(cases, "case")
            )),
            Event::RightSolutionTooSlow { problem, solution } => self.note(&format!(
                "{problem}: {solution} is declared right and got TLE; if this machine is slower \
                 than the judge's, add --time-scale auto"
            )),
            Event::KeptInOneShard { problem } => self.note(&format!(
                "{problem}: it stays in one shard, since its time limit is measured; \
                 --time-limit without --time-scale auto lets it be split"
            )),
            Event::Warning(text) => self.say(Tone::Warning, "warning:", text),
        }
    }

    fn start(&self, text: &str, template: &str, total: u64) {
        if !self.on_terminal {
            return;
        }
        let style = ProgressStyle::with_template(template);
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(total).with_prefix(plain(text));
        bar.set_style(style.progress_chars("━╸─"));
        bar.enable_steady_tick(Duration::from_millis(100));
        self.failures.store(0, Ordering::Relaxed);
        *self.bar.write().unwrap_or_else(PoisonError::into_inner) = Some(bar);
    }

    fn advance(&self, failed: bool) {
        let Some(bar) = self.current() else { return };
        bar.inc(1);
        if failed {
            let failures = self.failures.fetch_add(1, Ordering::Relaxed) + 1;
            bar.set_message(format!("{failures} failed"));
        }
    }

    pub fn note(&self, text: &str) {
        self.say(Tone::Expected, "note:", text);
    }

    /// Sets what follows apart from what came before.
    pub fn divide(&self, text: &str) {
        let title = Tone::Plain.strong(&format!("── {} ──", plain(text)));
        to_stderr(&format!("\n{title}\n\n"));
    }

    /// Takes the bar off the screen.
    pub fn finish(&self) {
        let mut bar = self.bar.write().unwrap_or_else(PoisonError::into_inner);
        if let Some(bar) = bar.take() {
            bar.finish_and_clear();
        }
    }

    fn current(&self) -> Option<ProgressBar> {
        self.on_terminal.then(|| self.bar.read().ok()?.clone())?
    }

    fn say(&self, tone: Tone, label: &str, text: &str) {
        let text = inert(text::visible_lines(text)).replace('\n', "\n  | ");
        let line = format!("{} {text}\n", tone.strong(label));
        match self.current() {
            Some(bar) => bar.suspend(|| to_stderr(&line)),
            None => to_stderr(&line),
        }
    }
}

fn to_stderr(text: &str) {
    // A failure to write to stderr has nowhere to be reported.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

fn name(stage: Stage) -> &'static str {
    match stage {
        Stage::Building => "building",
        Stage::Generating => "generating",
        Stage::Timing => "timing",
        Stage::Grading => "grading",
        Stage::TimingAgain => "timing again",
        Stage::Writing => "writing",
        Stage::Validating => "validating",
        Stage::Checking => "checking",
        Stage::Regenerating => "regenerating",
        Stage::Stressing => "stressing",
        Stage::Shrinking => "shrinking",
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.finish();
    }
}
