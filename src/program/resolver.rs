//! Finds out what a program is made of, without running anything.

use std::collections::HashMap;
use std::fs;
use std::sync::{Arc, Mutex, PoisonError};

use assize_fast::solvers::Solver;

use super::attempts::Attempts;
use super::command::CommandLine;
use super::compile::InLanguage;
use super::environment::Environment;
use super::error::BuildError;
use super::flags::BuildFlags;
use super::local_files::LocalFiles;
use super::project::{self, Gathered, Project};
use super::sources::Sources;
use super::start::{self, Start};
use super::toolchain::is_executable;
use super::tree::SourceTree;
use super::{executable, outputs};
use crate::files::dependencies::Dependencies;
use crate::language::Language;
use crate::problem::units::show_size;
use crate::problem::{BuiltinRole, Fault, Program, Source};

pub(crate) struct Resolver {
    pub(super) environment: Environment,
    known: Mutex<HashMap<(Program, bool), Arc<Dependencies>>>,
}

pub(super) enum Resolved<'a> {
    Builtin(BuiltinRole, Solver),
    /// It is no program, but the outputs of one.
    Outputs(Box<Source>),
    /// It needs no build.
    Command(CommandLine),
    /// A folder with a `build` or a `run` script.
    Scripted(Sources),
    InLanguage(InLanguage<'a>),
    Project(Project<'a>),
    Either(Box<Attempts<'a>>),
}

/// The program, and what a build of it depends on.
type Resolution<'a> = Result<(Resolved<'a>, Dependencies), BuildError>;

/// Says what a program depends on: a [`Resolver`] before it is built, a builder after.
pub(crate) trait ProgramDependencies {
    fn dependencies(&self, program: &Program, is_jury: bool) -> Arc<Dependencies>;
}

impl ProgramDependencies for Resolver {
    fn dependencies(&self, program: &Program, is_jury: bool) -> Arc<Dependencies> {
        let find = || match (self.resolve(program, is_jury), program) {
            (Ok((_, own)), _) => own,
            // The build will say what is wrong with it.
            (Err(_), Program::Source(source)) => Dependencies::default().file(&source.path),
            (Err(_), _) => Dependencies::on(program),
        };
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = known.entry((program.clone(), is_jury));
        Arc::clone(slot.or_insert_with(|| Arc::new(find())))
    }
}

impl Resolver {
    pub fn new(environment: Environment) -> Self {
        let known = Mutex::default();
        Self { environment, known }
    }

    pub(super) fn resolve(&self, program: &Program, is_jury: bool) -> Resolution<'_> {
        let (resolved, own) = match program {
            Program::Builtin(role, solver) => {
                return Ok((Resolved::Builtin(*role, *solver), Dependencies::on(program)));
            }
            Program::Source(source) => self.source(source, is_jury)?,
            Program::Command(words) => {
                let command = CommandLine::of_words(&self.environment, words)?;
                let own = command.dependencies().value(words);
                (Resolved::Command(command), own)
            }
        };
        let given = Arc::clone(&self.environment.dependencies);
        Ok((resolved, own.with(given)))
    }

    fn source(&self, source: &Source, is_jury: bool) -> Resolution<'_> {
        let (path, build, languages) = (&source.path, &source.build, &self.environment.languages);
        fs::metadata(path).map_err(|error| Fault::io("read", path, &error))?;
        if outputs::are_handed_in(source) {
            let own = Dependencies::on(&build.outputs).file(path);
            return Ok((Resolved::Outputs(Box::new(source.clone())), own));
        }
        let named = source.language.as_deref().map(|name| languages.named(name));
        let by_extension = || languages.of_file(path).filter(|_| !path.is_dir());
        let language = named.transpose()?.or_else(by_extension);
        if language.is_none() && !path.is_dir() {
            if !is_executable(path) {
                let fault = Fault::at(path, "it is in no known language, and is not executable");
                let help = "name its language with --language, add one to languages.toml, or `chmod +x` it";
                return Err(fault.help(help).into());
            }
            executable::check(path).map_err(BuildError::Compile)?;
            let command = CommandLine::of_executable(&self.environment, path)?;
            let own = command.dependencies();
            return Ok((Resolved::Command(command), own));
        }
        let mut tree = SourceTree::read(source, &self.environment.secrets, is_jury)?;
        if source.scripts && ["build", "run"].iter().any(|it| path.join(it).is_file()) {
            tree.add_extras(None)?;
            let own = tree.dependencies();
            let sources = Sources::new(tree, Start::default()).map_err(BuildError::Compile)?;
            return Ok((Resolved::Scripted(sources), own));
        }
        let language = language.or_else(|| project::language_of(languages, &tree));
        let language =
            language.map_or_else(|| start::language_of_folder(languages, &mut tree), Ok)?;
        let name = &language.name;
        if let Some(own) = source.in_language(name) {
            return self.source(&own, is_jury);
        }
        if (build.languages.as_ref()).is_some_and(|allowed| !allowed.contains(name)) {
            let message = format!("the problem does not allow {name}");
            return Err(BuildError::Compile(message));
        }
        if let Some(most) = build.max_bytes.filter(|&most| tree.bytes > most) {
            let message = format!("the source is over the limit of {}", show_size(most));
            return Err(BuildError::Compile(message));
        }
        tree.add_extras(Some(language))?;
        LocalFiles::new(&self.environment, &mut tree, language).follow_imports()?;
        self.in_language(tree, language)
    }

    /// Decides between the plain compiler and the tool of a project.
    fn in_language<'a>(&'a self, mut tree: SourceTree, language: &'a Language) -> Resolution<'a> {
        let build = &tree.source.build;
        let flags = || BuildFlags::new(language, build);
        let mut own = (tree.dependencies()).value((&language.name, &build.user_flags, build.debug));
        let gathered = project::gather(&self.environment, &tree, language);
        let start = Start::find(&mut tree, language, &flags().words);
        let plain = |tree, start| {
            let sources = Sources::new(tree, start).map_err(BuildError::Compile)?;
            Ok::<_, BuildError>(InLanguage {
                language,
                sources,
                flags: flags(),
            })
        };
        let Gathered {
            tree: files,
            plan,
            is_first,
            main,
        } = match (gathered, &start) {
            (Ok(Some(gathered)), _) => gathered,
            (Err(error), Err(_)) => return Err(error),
            (unusable, _) => {
                if let Err(error) = unusable {
                    let cause = error.cause();
                    tree.notes.push(format!(
                        "it is compiled without its project's tool: {cause}"
                    ));
                }
                let start = start.map_err(BuildError::Compile)?;
                return Ok((Resolved::InLanguage(plain(tree, start)?), own));
            }
        };
        own = own.with(files.dependencies());
        let sources = Sources::new(files, Start::default()).map_err(BuildError::Compile)?;
        let project = Project::new(language, sources, flags(), plan);
        // The other way must lead to the same program.
        let start = start
            .ok()
            .filter(|it| main.as_ref().is_none_or(|main| it.starts_from(main)));
        let resolved = match start.and_then(|start| plain(tree, start).ok()) {
            Some(plain) => Resolved::Either(Box::new(Attempts {
                plain,
                project,
                is_project_first: is_first,
            })),
            None => Resolved::Project(project),
        };
        Ok((resolved, own))
    }
}
