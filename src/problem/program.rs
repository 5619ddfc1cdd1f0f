//! Programs as they are declared, before anything is built.

use std::path::PathBuf;

use assize_fast::solvers::Solver;

use super::reach::Reach;
use super::toolchain::JudgeToolchain;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Program {
    /// A part of this binary, for one of the built-in problems.
    Builtin(BuiltinRole, Solver),
    Source(Box<Source>),
    /// A program and its arguments; relative paths start from the current directory.
    Command(Vec<String>),
}

impl Program {
    /// A source file, a folder of sources or an executable, with nothing added.
    pub fn at(path: impl Into<PathBuf>) -> Self {
        Self::from(Source {
            path: path.into(),
            ..Source::default()
        })
    }

    /// This program with `more` added to its build, if it has one.
    pub fn with_build(&self, more: &Build) -> Self {
        let mut program = self.clone();
        if let Self::Source(source) = &mut program {
            // A package always names the language; the user does so to choose it.
            let is_chosen = source.language.is_some() && source.confine.is_none();
            let (build, more) = (&mut source.build, more.clone());
            if build.judge.standards.is_empty() {
                build.judge.standards = more.judge.standards;
            }
            build.judge.uses_pypy |= more.judge.uses_pypy && !is_chosen;
            build.file_names.extend(more.file_names);
            build.preambles.extend(more.preambles);
            build.env.extend(more.env);
            build.include_dirs.extend(more.include_dirs);
            build.extras.extend(more.extras);
            build.flags.extend(more.flags);
            build.by_language.extend(more.by_language);
            build.user_flags.extend(more.user_flags);
            build.debug |= more.debug;
            build.uses_workdir |= more.uses_workdir;
            build.constants.extend(more.constants);
            build.languages = more.languages.or(build.languages.take());
            build.max_bytes = more.max_bytes.or(build.max_bytes);
        }
        program
    }

    /// This program as a solution of the problem of this name, or of none in particular.
    pub fn for_problem(mut self, name: Option<&str>) -> Self {
        if let Self::Source(source) = &mut self {
            source.build.problem = name.map(str::to_owned);
        }
        self
    }

    /// A short name for messages.
    pub fn label(&self) -> String {
        match self {
            Self::Builtin(_, solver) => format!("builtin:{}", solver.name()),
            Self::Source(source) => {
                let name = source.path.file_name().unwrap_or(source.path.as_os_str());
                name.to_string_lossy().into_owned()
            }
            Self::Command(words) => super::text::shell_line(words),
        }
    }
}

impl From<Source> for Program {
    fn from(source: Source) -> Self {
        Self::Source(Box::new(source))
    }
}

/// What each built-in problem comes with.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum BuiltinRole {
    Solver,
    Generator,
    Validator,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Source {
    /// A source file, a folder of sources, or an executable.
    pub path: PathBuf,
    /// It is no program, but a folder or an archive of outputs.
    pub is_outputs: bool,
    /// A name from the language table; by default the file's extension decides.
    pub language: Option<String>,
    /// The main file of a folder, or the main class.
    pub entry: Option<String>,
    /// A folder's `build` and `run` scripts are used where it has them.
    pub scripts: bool,
    /// Files of a folder that are a part of the program only if it imports them.
    pub set_aside: Vec<PathBuf>,
    /// The folder that its local headers and modules must lie in.
    pub confine: Option<PathBuf>,
    /// For a package's own program: where its links, headers and modules may lie besides.
    pub reach: Reach,
    pub build: Build,
}

impl Source {
    /// This source with what its build has for `language` alone, if it has any such.
    pub fn in_language(&self, language: &str) -> Option<Self> {
        let mut source = (!self.build.by_language.is_empty()).then(|| self.clone())?;
        let all = std::mem::take(&mut source.build.by_language);
        for own in all.into_iter().filter(|it| it.language == language) {
            source.build.include_dirs.extend(own.include_dirs);
            source.entry = own.entry.or(source.entry);
        }
        Some(source)
    }
}

/// What a package or the user adds to a build, and demands of it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Build {
    /// Searched for C and C++ headers.
    pub include_dirs: Vec<PathBuf>,
    pub extras: Vec<Extra>,
    /// Compiler flags, by language name.
    pub flags: Vec<(String, Vec<String>)>,
    pub by_language: Vec<LanguageBuild>,
    pub judge: JudgeToolchain,
    /// By language name: what a program of one file is renamed to, for a grader to import it.
    pub file_names: Vec<(String, String)>,
    /// By language name: lines that are put before each of its own sources.
    pub preambles: Vec<(String, String)>,
    /// Environment variables that it runs with.
    pub env: Vec<(String, String)>,
    /// What outputs are called, if a folder of those may be handed in instead of a program.
    pub outputs: Vec<OutputNames>,
    /// Compiler flags for any language, which come after all others.
    pub user_flags: Vec<String>,
    /// It is built and run with the language's checks for mistakes.
    pub debug: bool,
    /// It finds its files and the extras in its working folder, whatever its language.
    pub uses_workdir: bool,
    /// Text to replace in every source file, and its replacement.
    pub constants: Vec<(String, String)>,
    /// The languages allowed; any other is CE.
    pub languages: Option<Vec<String>>,
    /// The most source allowed, extras aside; more is CE.
    pub max_bytes: Option<u64>,
    /// The name of the problem, after which the entry point of a folder may be named.
    pub problem: Option<String>,
}

impl Build {
    /// Leaves a file that is not text as it is.
    pub fn replace_constants(&self, file: &mut Vec<u8>) {
        for (name, value) in &self.constants {
            if let Ok(text) = str::from_utf8(file) {
                *file = text.replace(name, value).into_bytes();
            }
        }
    }
}

/// What the file with the output of one case may be called.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct OutputNames {
    pub case: String,
    /// The ends of paths, the likeliest first. No other case has any of them.
    pub files: Vec<String>,
}

/// The part of a [`Build`] that holds only if the program is in this language.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct LanguageBuild {
    pub language: String,
    pub include_dirs: Vec<PathBuf>,
    /// Replaces [`Source::entry`].
    pub entry: Option<String>,
}

/// A file put beside the source, replacing any of the same name.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Extra {
    /// Relative to the source's folder.
    pub name: PathBuf,
    pub content: Content,
    pub languages: LanguageFilter,
    /// It is one of the program's sources, if it is in the program's language.
    pub compile: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Content {
    File(PathBuf),
    Text(String),
}

/// The languages that an [`Extra`] is for.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum LanguageFilter {
    All,
    Only(String),
    Except(Vec<String>),
}

impl LanguageFilter {
    pub fn include(&self, language: &str) -> bool {
        match self {
            Self::All => true,
            Self::Only(name) => name == language,
            Self::Except(names) => !names.iter().any(|name| name == language),
        }
    }
}
