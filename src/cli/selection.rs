//! The flags that say which problems and cases are read.

use std::path::{Path, PathBuf};

use crate::context::Options;
use crate::exec::Cancel;
use crate::workflow::Suite;

/// Which problems and cases.
#[derive(Debug, clap::Args)]
pub(super) struct SelectionFlags {
    /// Folders or zips to search for problems [default: problems/ if it exists, else .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,

    /// Only the cases whose names match, such as 'small/*' (repeatable)
    #[arg(long, value_name = "GLOB")]
    pub filter: Vec<String>,
}

impl SelectionFlags {
    pub fn paths(&self) -> Vec<PathBuf> {
        match self.paths.is_empty() {
            true if Path::new("problems").is_dir() => vec!["problems".into()],
            true => vec![".".into()],
            false => self.paths.clone(),
        }
    }

    pub fn add_to(&self, options: &mut Options) {
        options.filters.clone_from(&self.filter);
    }

    /// Adds these flags to `options`, and loads the problems.
    pub fn load(&self, options: &mut Options, cancel: &Cancel) -> Suite {
        self.add_to(options);
        Suite::read(&self.paths(), options, cancel)
    }
}
