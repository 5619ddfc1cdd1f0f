//! Builds a program that can be built in two ways: by its project's tool, and by the plain compiler.

use std::fs;
use std::path::Path;

use super::compile::{Compiler, InLanguage};
use super::project::Project;
use super::{BuildError, Built, entry};
use crate::files::cache::write_in_entry;
use crate::files::dependencies::Dependencies;
use crate::files::stamp;
use crate::problem::text;

/// The file that says why the first way failed, if it did.
const FAILURE: &str = "failure";

pub(super) struct Attempts<'a> {
    pub plain: InLanguage<'a>,
    pub project: Project<'a>,
    pub is_project_first: bool,
}

impl Attempts<'_> {
    /// Takes the first way that works. The cache keeps which that was, so that a way which fails
    /// is not tried on every run.
    pub fn build(&self, compiler: &Compiler, built: &mut Built) -> Result<(), BuildError> {
        let attempt = |is_first: bool| {
            let mut built = built.clone();
            match is_first == self.is_project_first {
                true => self.project.build(compiler, &mut built)?,
                false => compiler.in_language(&mut built, &self.plain)?,
            }
            Ok::<_, BuildError>(built)
        };
        let mut done = None;
        let try_both = |entry: &Path| {
            let first = match attempt(true) {
                Ok(built) => {
                    done = Some(built);
                    return Ok(());
                }
                Err(error) => error,
            };
            compiler.sandbox.cancel().check()?;
            let cause = first.cause();
            if self.is_project_first && self.blames_other_program(&cause) {
                return Err(first);
            }
            done = Some(attempt(false).map_err(|second| self.failure(first, second))?);
            Ok(write_in_entry(entry, FAILURE, &cause)?)
        };
        let InLanguage {
            language,
            sources,
            flags,
        } = &self.plain;
        let mut known = built.clone();
        compiler.prepare(&mut known, language, sources, flags, true)?;
        // A way that failed for want of a tool or a library may work once that is installed.
        let installed = ["/usr/bin", "/usr/include", "/usr/local/bin"].map(|it| stamp(it.as_ref()));
        let choice = Dependencies::on((&self.project.files.sources, installed))
            .with(known.dependencies)
            .with(self.project.plan.downloads());
        let entry = compiler.cached(&choice, try_both)?;
        let failure = fs::read_to_string(entry.join(FAILURE)).ok();
        *built = done.map_or_else(|| attempt(failure.is_none()), Ok)?;
        if let Some(failure) = failure.filter(|_| self.is_project_first) {
            let (tool, failure) = (self.project.plan.tool(), text::head(failure.as_bytes(), 6));
            built.notes.push(format!(
                "it was compiled without {tool}, which failed:\n{failure}"
            ));
        }
        Ok(())
    }

    /// Whether the tool failed on a program that the plain build leaves out. That is then likely to
    /// be the one that was meant, and another must not be graded in its place.
    fn blames_other_program(&self, message: &str) -> bool {
        let InLanguage {
            language, sources, ..
        } = &self.plain;
        let files = sources
            .files
            .keys()
            .filter_map(|it| it.strip_prefix(&sources.folder).ok());
        let is_left_out = |file: &&Path| {
            language.owns(file)
                && !sources.compiled.iter().any(|it| it == file)
                && !entry::is_test(file, "".as_ref())
        };
        files.filter(is_left_out).any(|file| {
            let place = format!("{}:", file.display());
            message
                .lines()
                .any(|line| line.starts_with(&place) && line.contains("error"))
        })
    }

    /// The tool knows the program better than the plain compiler does.
    fn failure(&self, first: BuildError, second: BuildError) -> BuildError {
        match (self.is_project_first, first, second) {
            // The tool did not get as far as a compiler, so it has not said what is wrong with the source.
            (true, BuildError::Compile(first), BuildError::Compile(second))
                if !first.contains("error") =>
            {
                let tool = self.project.plan.tool();
                BuildError::Compile(format!(
                    "{first}\nnote: it does not compile without {tool} either:\n{second}"
                ))
            }
            (true, first, _) | (false, first, BuildError::Halt(_)) => first,
            (false, _, second) => second,
        }
    }
}
