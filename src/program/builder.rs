//! Builds each program once, however many threads ask for it.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

use super::compile::Compiler;
use super::error::BuildError;
use super::judge_toolchain::{JudgeBuild, KnownFlags};
use super::precompiled::{self, Demand, Store, Wanted};
use super::resolver::{ProgramDependencies, Resolved, Resolver};
use super::standalone::Standalone;
use super::toolchain::Toolchains;
use super::{Built, Environment, builtin, command, outputs};
use crate::exec::{Halt, Policy, Sandbox};
use crate::files::cache::Cache;
use crate::files::dependencies::Dependencies;
use crate::files::stamp;
use crate::language::Languages;
use crate::problem::{Fault, Program};

type BuildResult = Result<Arc<Built>, BuildError>;
/// The first thread to ask fills it, and the others wait.
type Slot = Arc<OnceLock<BuildResult>>;

pub(crate) struct Builder {
    pub sandbox: Sandbox,
    pub cache: Arc<Cache>,
    resolver: Resolver,
    toolchains: Toolchains,
    known_flags: KnownFlags,
    compiling: RwLock<()>,
    /// What every program may read.
    base: Arc<Policy>,
    /// The names in the user's folder through which granted paths are reached.
    granted_links: Vec<PathBuf>,
    done: Mutex<HashMap<(Program, bool), Slot>>,
    /// The programs that will be built, and that `demand` has not yet counted.
    expected: Mutex<Vec<(Program, bool)>>,
    demand: Demand,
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
            known_flags: KnownFlags::default(),
            resolver: Resolver::new(given),
            sandbox,
            cache,
            compiling: RwLock::default(),
            done: Mutex::default(),
            expected: Mutex::default(),
            demand: Demand::default(),
        })
    }

    /// Announces programs, each with whether it is the jury's, so that what many of them share
    /// can be compiled once.
    pub fn expect(&self, programs: &[(Program, bool)]) {
        let mut expected = self.expected.lock().unwrap_or_else(PoisonError::into_inner);
        expected.extend_from_slice(programs);
    }

    /// Takes the expected programs, and says what each could use.
    fn wanted(&self) -> Vec<Wanted> {
        let mut expected = self.expected.lock().unwrap_or_else(PoisonError::into_inner);
        let programs: HashSet<_> = expected.drain(..).map(once_for_all_problems).collect();
        let wanted = |(program, is_jury): &(Program, bool)| {
            let plain = match self.resolver.resolve(program, *is_jury).ok()?.0 {
                Resolved::InLanguage(plain) => plain,
                Resolved::Either(attempts) if !attempts.is_project_first => attempts.plain,
                _ => return None,
            };
            let (language, sources) = (plain.language, &plain.sources);
            let toolchain = self.toolchains.of(language).ok()?;
            let standard = match program {
                Program::Source(it) => {
                    self.known_flags
                        .of_judge(toolchain, &plain, &it.build.judge)
                }
                _ => Vec::new(),
            };
            let for_judge = standard.first().map(|flag| language.in_standard(flag));
            let language = for_judge.as_ref().unwrap_or(language);
            let flags = precompiled::flags(language, toolchain, sources, &plain.flags.words);
            precompiled::wanted(language, toolchain, sources, &flags)
        };
        programs.iter().filter_map(wanted).collect()
    }

    /// `is_jury` lets a problem's own programs import each other.
    pub fn build(&self, program: &Program, is_jury: bool) -> BuildResult {
        let key = once_for_all_problems((program.clone(), is_jury));
        let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = Arc::clone(done.entry(key).or_default());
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
            precompiled: Store {
                environment,
                cache: &self.cache,
                base: &self.base,
                demand: &self.demand,
                expected: &|| self.wanted(),
            },
        };
        match resolved {
            Resolved::Builtin(role, solver) => {
                builtin::fill_in(&mut built, role, solver, self.sandbox.executable());
                built.depend_locally_on(self.own_dependencies());
                return Ok(Arc::new(built));
            }
            Resolved::Outputs(source) => {
                outputs::fill_in(&mut built, &source, &self.cache, &environment.secrets)?;
                return Ok(Arc::new(built));
            }
            Resolved::Command(command) => command.fill_in(&mut built, environment)?,
            Resolved::Scripted(sources) => compiler.scripted(&mut built, &sources)?,
            Resolved::InLanguage(found) if let Program::Source(source) = program => {
                let for_judge = JudgeBuild {
                    compiler: &compiler,
                    known_flags: &self.known_flags,
                    judge: &source.build.judge,
                };
                for_judge.build(&mut built, &found)?
            }
            Resolved::InLanguage(program) => compiler.in_language(&mut built, &program)?,
            Resolved::Project(project) => project.build(&compiler, &mut built)?,
            Resolved::Either(attempts) => attempts.build(&compiler, &mut built)?,
        }
        built.depend_locally_on(environment.used(&built.libraries));
        built.depend_locally_on(Arc::clone(&environment.wide_grants));
        if let Program::Source(source) = program {
            built.env.extend_from_slice(&source.build.env);
        }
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

    /// The files that one of the jury's programs is made of, with its headers and imports.
    /// Nothing is built.
    pub fn sources(&self, program: &Program) -> BTreeSet<PathBuf> {
        self.resolver.dependencies(program, true).own_files()
    }

    /// The files of `program`, for another machine to build. The inner error says why it has none.
    pub fn standalone(&self, program: &Program) -> Result<Result<Standalone<'_>, String>, Fault> {
        Standalone::of(&self.resolver, program)
    }

    pub fn languages(&self) -> &Languages {
        &self.resolver.environment.languages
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

/// A file is its own entry point, so one build of it serves every problem.
fn once_for_all_problems((program, is_jury): (Program, bool)) -> (Program, bool) {
    match &program {
        Program::Source(source) if !source.path.is_dir() && source.build.outputs.is_empty() => {
            (program.for_problem(None), is_jury)
        }
        _ => (program, is_jury),
    }
}
