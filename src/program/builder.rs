//! Builds each program once, however many threads ask for it.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::compile::{Compiler, Toolchains};
use super::error::BuildError;
use super::resolver::{KnowsPrograms, Resolved, Resolver};
use super::{Built, builtin, command};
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
    /// What every program may read.
    base: Policy,
    /// The names in the user's folder through which granted paths are reached.
    granted_links: Vec<PathBuf>,
    done: Mutex<HashMap<(Program, bool), Slot>>,
}

impl KnowsPrograms for Builder {
    fn dependencies(&self, program: &Program, is_jury: bool) -> Arc<Dependencies> {
        match self.build(program, is_jury) {
            Ok(built) => Arc::clone(&built.dependencies),
            Err(_) => self.resolver.dependencies(program, is_jury),
        }
    }
}

impl Builder {
    pub fn new(sandbox: Sandbox, cache: Arc<Cache>, resolver: Resolver) -> Result<Self, Fault> {
        let environment = &resolver.environment;
        Ok(Self {
            base: sandbox.base_policy(&environment.secrets)?,
            granted_links: command::granted_links(&environment.grants),
            toolchains: Toolchains::new(&environment.languages),
            resolver,
            sandbox,
            cache,
            done: Mutex::default(),
        })
    }

    /// `is_jury` lets a problem's own programs import each other.
    pub fn build(&self, program: &Program, is_jury: bool) -> BuildResult {
        let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = Arc::clone(done.entry((program.clone(), is_jury)).or_default());
        drop(done);
        slot.get_or_init(|| self.build_anew(program, is_jury))
            .clone()
    }

    fn build_anew(&self, program: &Program, is_jury: bool) -> BuildResult {
        let (resolved, known) = self.resolver.resolve(program, is_jury)?;
        let (environment, base) = (&self.resolver.environment, self.base.clone());
        let compiler = Compiler {
            environment,
            sandbox: &self.sandbox,
            cache: &self.cache,
            toolchains: &self.toolchains,
        };
        let (mut built, dependencies) = match resolved {
            Resolved::Builtin(role, solver) => {
                let built = builtin::built(role, solver, self.sandbox.executable(), base);
                (built, known.local(self.own_dependencies()))
            }
            Resolved::Command(command) => command.admit(environment, base, known)?,
            Resolved::Scripted(sources) => compiler.scripted(&sources, base, known)?,
            Resolved::InLanguage(language, sources, flags) => {
                compiler.in_language(language, &sources, &flags, base, known)?
            }
        };
        built.label = program.label();
        built.dependencies = self.resolver.with_wide_grants(program, dependencies);
        built.links.extend(self.granted_links.iter().cloned());
        built.links.sort();
        built.links.dedup();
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
        built.fold(Dependencies::default(), |all, it| {
            all.with(Arc::clone(&it.dependencies))
        })
    }
}
