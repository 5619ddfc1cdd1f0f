//! Builds each program once, however many threads ask for it.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

use super::compile::{Compiler, Toolchains};
use super::error::BuildError;
use super::resolver::{ProgramDependencies, Resolved, Resolver};
use super::{Built, Environment, builtin, command};
use crate::exec::{Halt, Policy, Sandbox};
use crate::files::cache::Cache;
use crate::files::dependencies::Dependencies;
use crate::files::stamp;
use crate::problem::{Fault, Program};

type BuildResult = Result<Arc<Built>, BuildError>;
/// The first thread to ask fills it, and the others wait.
type Slot = Arc<OnceLock<BuildResult>>;

pub(crate) struct Builder {
    pub sandbox: Sandbox,
    pub cache: Arc<Cache>,
    resolver: Resolver,
    toolchains: Toolchains,
    compiling: RwLock<()>,
    /// What every program may read.
    base: Arc<Policy>,
    /// The names in the user's folder through which granted paths are reached.
    granted_links: Vec<PathBuf>,
    done: Mutex<HashMap<(Program, bool), Slot>>,
}

impl ProgramDependencies for Builder {
    fn dependencies(&self, program: &Program, is_jury: bool) -> Arc<Dependencies> {
        match self.build(program, is_jury) {
            Ok(built) => Arc::clone(&built.dependencies),
            Err(_) => self.resolver.dependencies(program, is_jury),
        }
    }
}

impl Builder {
    pub fn new(sandbox: Sandbox, cache: Arc<Cache>, given: Environment) -> Result<Self, Fault> {
        Ok(Self {
            base: Arc::new(sandbox.base_policy(&given.secrets)?),
            granted_links: command::granted_links(&given.grants),
            toolchains: Toolchains::new(&given.languages),
            resolver: Resolver::new(given),
            sandbox,
            cache,
            compiling: RwLock::default(),
            done: Mutex::default(),
        })
    }

    /// `is_jury` lets a problem's own programs import each other.
    pub fn build(&self, program: &Program, is_jury: bool) -> BuildResult {
        // A file is its own entry point, so one build of it serves every problem.
        let key = match program {
            Program::Source(source) if !source.path.is_dir() => program.clone().for_problem(None),
            _ => program.clone(),
        };
        let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = Arc::clone(done.entry((key, is_jury)).or_default());
        drop(done);
        // What fails after an interrupt is put down to that, a compile error included.
        let build = || {
            let built = self.build_anew(program, is_jury);
            if built.is_err() {
                self.sandbox.cancel().check()?;
            }
            built
        };
        slot.get_or_init(build).clone()
    }

    fn build_anew(&self, program: &Program, is_jury: bool) -> BuildResult {
        let (resolved, known) = self.resolver.resolve(program, is_jury)?;
        let environment = &self.resolver.environment;
        let mut built = Built {
            label: program.label(),
            dependencies: Arc::new(known),
            policy: Arc::clone(&self.base),
            ..Built::default()
        };
        let compiler = Compiler {
            environment,
            sandbox: &self.sandbox,
            cache: &self.cache,
            toolchains: &self.toolchains,
            compiling: &self.compiling,
        };
        match resolved {
            Resolved::Builtin(role, solver) => {
                builtin::fill_in(&mut built, role, solver, self.sandbox.executable());
                built.depend_locally_on(self.own_dependencies());
                return Ok(Arc::new(built));
            }
            Resolved::Command(command) => command.fill_in(&mut built, environment)?,
            Resolved::Scripted(sources) => compiler.scripted(&mut built, &sources)?,
            Resolved::InLanguage(program) => compiler.in_language(&mut built, &program)?,
            Resolved::Project(project) => project.build(&compiler, &mut built)?,
            Resolved::Either(attempts) => attempts.build(&compiler, &mut built)?,
        }
        built.depend_locally_on(environment.used(&built.libraries));
        built.depend_locally_on(Arc::clone(&environment.wide_grants));
        built.links.extend(self.granted_links.iter().cloned());
        Ok(Arc::new(built))
    }

    /// Builds one of the jury's programs, whose `role` a failure names.
    pub fn build_jury(&self, program: &Program, role: &str) -> Result<Arc<Built>, Halt> {
        self.build(program, true).map_err(|error| match error {
            BuildError::Compile(message) => {
                let label = program.label();
                Fault::new(format!("the {role} {label} does not compile:\n{message}")).into()
            }
            BuildError::Halt(halt) => halt,
        })
    }

    /// The assize that runs the programs, whose time stamp costs less than its digest.
    pub fn own_dependencies(&self) -> Dependencies {
        Dependencies::on((stamp(&self.sandbox.executable()), self.sandbox.is_on()))
    }

    /// Those of every program that has been built so far.
    pub fn all_dependencies(&self) -> Dependencies {
        let done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
        let built = done.values().filter_map(|slot| slot.get()?.as_ref().ok());
        let parts = built.map(|it| Arc::clone(&it.dependencies));
        parts.fold(Dependencies::default(), Dependencies::with)
    }
}
