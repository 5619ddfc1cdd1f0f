//! Builds a package's program as its judge would: in that standard of its language, or for PyPy.
//!
//! Each way is the language's entry in the table with another `compile` command. The table's own
//! way comes last, so a program that builds outside a package builds in one too.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::compile::{Compiler, InLanguage};
use super::toolchain::Toolchain;
use super::{BuildError, Built};
use crate::files::cache::write_in_entry;
use crate::files::dependencies::Dependencies;
use crate::language::Language;
use crate::problem::{JudgeToolchain, PyPy, order, text};

/// The file that holds the index of the first standard in which a program compiled.
const CHOICE: &str = "choice";

/// Whether a language's compiler takes a flag, asked once.
#[derive(Default)]
pub(super) struct KnownFlags(Mutex<HashMap<(String, String), bool>>);

impl KnownFlags {
    /// The flags of the standards that `judge` offers, or of the nearest that the compiler has.
    /// There are none if the user's command or the program's flags choose a standard.
    pub fn of_judge<'a>(
        &self,
        toolchain: &Toolchain,
        program: &InLanguage<'a>,
        judge: &JudgeToolchain,
    ) -> Vec<&'a String> {
        fn option(flag: &str) -> Option<&str> {
            flag.trim_start_matches('-').split('=').next()
        }
        let (language, given) = (program.language, &program.flags.words);
        let is_open = |usual: &&String| given.iter().all(|it| option(it) != option(usual));
        let Some(usual) = language.usual_standard().filter(is_open) else {
            return Vec::new();
        };
        let mut flags = Vec::new();
        for year in judge.years_of(&language.name) {
            let is_known = |it: &&String| *it == usual || self.has(toolchain, language, it);
            let nearest = by_distance(language, year).into_iter().find(is_known);
            flags.extend(nearest.filter(|it| !flags.contains(it)));
        }
        flags
    }

    fn has(&self, toolchain: &Toolchain, language: &Language, flag: &str) -> bool {
        let ask = || {
            let rest = language.standard_test.iter().map(String::as_str);
            let args: Vec<&str> = [flag].into_iter().chain(rest).collect();
            toolchain.ask(&args).is_ok()
        };
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (language.name.clone(), flag.to_owned());
        *known.entry(key).or_insert_with(ask)
    }
}

pub(super) struct JudgeBuild<'a> {
    pub compiler: &'a Compiler<'a>,
    pub known_flags: &'a KnownFlags,
    pub judge: &'a JudgeToolchain,
}

impl JudgeBuild<'_> {
    pub fn build(&self, built: &mut Built, program: &InLanguage) -> Result<(), BuildError> {
        let language = program.language;
        if self.judge.uses_pypy && language.name == "python" && !language.has_own_commands {
            return self.for_pypy(built, program);
        }
        let toolchain = self.compiler.toolchains.of(language)?;
        let flags = self.known_flags.of_judge(toolchain, program, self.judge);
        match language.usual_standard() {
            Some(usual) if !flags.is_empty() => self.in_standards(built, program, flags, usual),
            _ => self.compiler.in_language(built, program),
        }
    }

    /// What `built` becomes if `language` stands in for the program's own.
    fn attempt(
        &self,
        built: &Built,
        program: &InLanguage,
        language: &Language,
    ) -> Result<Built, BuildError> {
        let program = InLanguage {
            language,
            sources: program.sources.clone(),
            flags: program.flags.clone(),
        };
        let mut built = built.clone();
        self.compiler.in_language(&mut built, &program)?;
        Ok(built)
    }

    fn for_pypy(&self, built: &mut Built, program: &InLanguage) -> Result<(), BuildError> {
        let pypy = self.compiler.environment.languages.named("pypy")?;
        built.pypy = if self.compiler.toolchains.of(pypy).is_err() {
            PyPy::Missing
        } else {
            let tested = Language {
                compile: pypy.variant_test.clone(),
                ..pypy.clone()
            };
            match self.attempt(built, program, &tested) {
                Ok(done) => {
                    *built = done;
                    built.pypy = PyPy::Used;
                    return Ok(());
                }
                Err(BuildError::Compile(why)) => PyPy::Unfit(text::head(why.as_bytes(), 1)),
                Err(halt) => return Err(halt),
            }
        };
        // A stored result has the remark that goes with this.
        built.depend_locally_on(Dependencies::on(&built.pypy));
        self.compiler.in_language(built, program)
    }

    /// Tries the judge's `flags`, and then the `usual` one.
    fn in_standards<'f>(
        &self,
        built: &mut Built,
        program: &InLanguage,
        mut flags: Vec<&'f String>,
        usual: &'f String,
    ) -> Result<(), BuildError> {
        let judges = flags.len();
        flags.extend(Some(usual).filter(|it| !flags.contains(it)));
        let attempt =
            |flag: &String| self.attempt(built, program, &program.language.in_standard(flag));
        let (index, done) = self.first_that_compiles(built, program, &flags, &attempt)?;
        *built = done;
        if index >= judges {
            let (label, wanted) = (text::visible(&built.label), flags[0]);
            built.departure = Some(format!(
                "{label} does not compile with {wanted}, which its judge uses, so it was compiled \
                 with {usual}"
            ));
        } else if index > 0 {
            let (used, first) = (flags[index], flags[0]);
            let note = format!("it was compiled with {used}, since {first} failed");
            built.notes.push(note);
        }
        Ok(())
    }

    /// The cache keeps which of `flags` that was, so that one which fails is not tried on every run.
    fn first_that_compiles(
        &self,
        built: &Built,
        program: &InLanguage,
        flags: &[&String],
        attempt: &dyn Fn(&String) -> Result<Built, BuildError>,
    ) -> Result<(usize, Built), BuildError> {
        let search = || {
            let mut first_error = None;
            for (index, flag) in flags.iter().enumerate() {
                match attempt(flag) {
                    Ok(done) => return Ok((index, done)),
                    Err(BuildError::Compile(message)) => drop(first_error.get_or_insert(message)),
                    Err(halt) => return Err(halt),
                }
                self.compiler.sandbox.cancel().check()?;
            }
            let (message, first) = (first_error.unwrap_or_default(), flags[0]);
            Err(BuildError::Compile(format!(
                "{message}\nnote: it was compiled with {first}, as for the package's judge"
            )))
        };
        let mut known = built.clone();
        let (language, sources) = (program.language, &program.sources);
        (self.compiler).prepare(&mut known, language, sources, &program.flags, true)?;
        let depends_on = Dependencies::on((CHOICE, flags)).with(known.dependencies);
        let mut found = None;
        let remember = |entry: &Path| {
            let (index, _) = found.insert(search()?);
            Ok(write_in_entry(entry, CHOICE, &index.to_string())?)
        };
        let entry = self.compiler.cached(&depends_on, remember)?;
        let remembered = || {
            let index: usize = fs::read_to_string(entry.join(CHOICE)).ok()?.parse().ok()?;
            Some((index, attempt(flags.get(index)?).ok()?))
        };
        found.or_else(remembered).map_or_else(search, Ok)
    }
}

/// The flags of a language's standards, the nearest to `year` first; of two as near, the later.
fn by_distance(language: &Language, year: u16) -> Vec<&String> {
    let dated = language.standards.iter();
    let dated = dated.filter_map(|(own, flag)| Some((own.parse::<u16>().ok()?, flag)));
    let mut dated: Vec<_> = dated.collect();
    order::sort_by_key(&mut dated, |&(own, _)| (own.abs_diff(year), own < year));
    dated.into_iter().map(|(_, flag)| flag).collect()
}
