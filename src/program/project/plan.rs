//! What all kinds of project have in common.

use std::path::PathBuf;
use std::time::Duration;

use crate::files::dependencies::Dependencies;
use crate::files::relative;
use crate::language::Language;
use crate::problem::{Fault, text};
use crate::program::compilation::{BuildTool, Compilation, build_bounds};
use crate::program::compile::Compiler;
use crate::program::flags::BuildFlags;
use crate::program::load::Owner;
use crate::program::sources::Sources;
use crate::program::tree::SourceTree;
use crate::program::{BuildError, Built, hints};

/// How one kind of project is built.
pub(in crate::program) trait Plan {
    /// For messages.
    fn tool(&self) -> &'static str;

    /// Changes when more has been downloaded, so that a build which failed may now succeed.
    fn downloads(&self) -> Dependencies {
        Dependencies::default()
    }

    /// Builds into the cache, and returns the entry and the program in it.
    fn build(
        &self,
        compiler: &Compiler,
        built: &mut Built,
        project: &ProjectFiles,
    ) -> Result<(PathBuf, PathBuf), BuildError>;
}

/// A project whose files have been read.
pub(in crate::program) struct Gathered<'s> {
    /// Its folder is the one in which the tool runs.
    pub tree: SourceTree<'s>,
    pub plan: Box<dyn Plan>,
    /// The tool is tried before the plain compiler, and not only after that has failed.
    pub is_first: bool,
    /// The source that it starts from, if that is known.
    pub main: Option<PathBuf>,
}

pub(in crate::program) struct ProjectFiles<'a> {
    pub language: &'a Language,
    pub sources: Sources,
    pub flags: BuildFlags,
}

pub(in crate::program) struct Project<'a> {
    pub files: ProjectFiles<'a>,
    pub plan: Box<dyn Plan>,
}

impl<'a> Project<'a> {
    pub fn new(
        language: &'a Language,
        sources: Sources,
        flags: BuildFlags,
        plan: Box<dyn Plan>,
    ) -> Self {
        let files = ProjectFiles {
            language,
            sources,
            flags,
        };
        Self { files, plan }
    }

    pub fn build(&self, compiler: &Compiler, built: &mut Built) -> Result<(), BuildError> {
        let files = &self.files;
        // Nothing says what a project's build read.
        compiler.prepare(built, files.language, &files.sources, &files.flags, true)?;
        built.depend_on(Dependencies::on(self.plan.tool()));
        let made = self.plan.build(compiler, built, files);
        let (entry, program) = made.map_err(|error| hints::explained(error, &files.sources))?;
        built.finish(
            &entry,
            vec![program.into()],
            files.language,
            &files.sources.notes,
        );
        Ok(())
    }
}

impl ProjectFiles<'_> {
    /// A run of `tool` that gets `time`, or the language's own limit if that is more.
    pub fn compilation<'a>(
        &'a self,
        compiler: &'a Compiler,
        built: &'a Built,
        tool: &'a dyn BuildTool,
        time: Duration,
    ) -> Compilation<'a> {
        let time = self.language.compile_time.map_or(time, |own| own.max(time));
        let bounds = build_bounds(time, self.language.compile_memory);
        Compilation {
            tool: Some(tool),
            ..compiler.compilation(built, &self.sources, bounds)
        }
    }
}

/// Where a project lies, and whose it is.
pub(super) struct Origin {
    folder: PathBuf,
    owner: Owner,
}

impl Origin {
    pub fn of(tree: &SourceTree) -> Self {
        Self {
            folder: tree.folder.clone(),
            owner: tree.owner,
        }
    }

    /// Says where to run `command`.
    pub fn advice(&self, command: &str) -> String {
        let folder = relative(&self.folder).to_string_lossy();
        let folder = if folder.is_empty() {
            ".".into()
        } else {
            folder
        };
        format!(
            "run `{command}` in {}",
            text::visible(text::shell_line(&[folder]))
        )
    }

    /// A dependency that was never downloaded is no fault of the source. But a student can name
    /// any dependency, and must not be able to leave a grade open by that.
    pub fn not_downloaded(&self, said: &str, command: &str) -> BuildError {
        let cause = "a dependency is not in the download cache, and builds have no network";
        let advice = self.advice(command);
        match self.owner {
            Owner::Student => BuildError::Compile(format!("{said}\nnote: {cause}; {advice}")),
            Owner::User => Fault::at(&self.folder, format!("{cause}:\n{said}"))
                .help(advice)
                .into(),
        }
    }
}
