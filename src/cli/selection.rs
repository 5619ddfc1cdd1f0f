//! The flags that say which problems and cases are read.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::context::Options;
use crate::exec::Cancel;
use crate::formats::{self, Format, PairPattern};
use crate::workflow::Suite;

/// Which problems and cases.
#[derive(Debug, clap::Args)]
pub(super) struct SelectionFlags {
    /// Folders or archives to search for problems [default: problems/ if it exists, else .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,

    /// Only the cases whose names match, such as 'small/*' (repeatable)
    #[arg(long, value_name = "GLOB")]
    pub filter: Vec<String>,

    /// Read the problems in this format; plain takes only the pairs of input and answer files, and
    /// ignores any judge's settings [default: detected]
    #[arg(long, value_name = "NAME", value_parser = format_parser())]
    format: Option<Format>,

    /// How the test files are named, with {} for the case's name, such as 'in{}.txt:ans{}.txt'
    #[arg(long, value_name = "INPUT:ANSWER")]
    pairs: Option<PairPattern>,

    /// Exit with 2 if a test, a jury's program or a judge's setting is found but not used
    #[arg(long)]
    strict: bool,
}

impl SelectionFlags {
    pub fn paths(&self) -> Vec<PathBuf> {
        match self.paths.is_empty() {
            true if Path::new("problems").is_dir() => vec!["problems".into()],
            true => vec![".".into()],
            false => self.paths.clone(),
        }
    }

    /// The paths to search, and the source files among those given. If there are only sources,
    /// `options` is told to look for their tests beside them.
    pub fn split_off_sources(&self, options: &mut Options) -> (Vec<PathBuf>, Vec<PathBuf>) {
        let (sources, paths): (Vec<_>, Vec<_>) = self
            .paths()
            .into_iter()
            .partition(|it| formats::is_source(it));
        if paths.is_empty() {
            options.reading.sources.clone_from(&sources);
        }
        (paths, sources)
    }

    pub fn add_to(&self, options: &mut Options) {
        options.filters.clone_from(&self.filter);
        options.strict = self.strict;
        (options.reading.format, options.reading.pairs) = (self.format, self.pairs.clone());
        if let Some(format) = self.format {
            options
                .rerun_flags
                .push(format!("--format={}", format.name()));
        }
        if let Some(pattern) = &self.pairs {
            options.rerun_flags.push(format!("--pairs={pattern}"));
        }
    }

    /// Adds these flags to `options`, and loads the problems.
    pub fn load(&self, options: &mut Options, cancel: &Cancel) -> Suite {
        self.add_to(options);
        Suite::read(&self.paths(), options, cancel)
    }
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let named = |name: String| Format::all().find(|format| format.name() == name);
    PossibleValuesParser::new(Format::all().map(Format::name))
        .try_map(move |name| named(name).ok_or("there is no such format"))
}
